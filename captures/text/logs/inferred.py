"""A log in a layout of its own, which is worked out from its lines; see `inference`."""

from collections.abc import Iterator

from captures.chunk import Chunk
from captures.text.document import Document, signature
from captures.text.lines.log_reading import LogReader
from captures.text.mending import bare_payloads, restoring

# No line is typical of it.
SIGNATURE = signature("(?!)")


def read(document: Document) -> Iterator[Chunk]:
    if not document.layout:
        return iter(())
    chunks = LogReader(document, document.layout).chunks()
    return bare_payloads.joined(chunks) if document.layout.has_bare_payloads else restoring.restored(chunks, document)
