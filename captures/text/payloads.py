"""The plain notation, on the user's word that its lines are bare payloads."""

from collections.abc import Iterator

from captures.chunk import Chunk
from captures.text import bare_payloads, plain
from captures.text.document import Document
from captures.text.log_reading import LogReader

SIGNATURE = plain.SIGNATURE


def read(document: Document) -> Iterator[Chunk]:
    return bare_payloads.joined(LogReader(document).chunks())
