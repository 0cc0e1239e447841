"""The plain notation, on the user's word that its lines are bare payloads."""

from collections.abc import Iterator

from captures.chunk import Chunk
from captures.text.document import Document
from captures.text.lines.log_reading import LogReader
from captures.text.logs import plain
from captures.text.mending import bare_payloads

SIGNATURE = plain.SIGNATURE


def read(document: Document) -> Iterator[Chunk]:
    return bare_payloads.joined(LogReader(document).chunks())
