"""The plain notation: a line that ends in an arrow and hex pairs. The Shtrih drivers' logs are written in it."""

import re
from collections.abc import Iterator

from captures.chunk import Chunk
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR
from captures.text.lines.log_reading import LogReader
from captures.text.lines.prefixes import Prefixes
from captures.text.mending import bare_payloads, restoring
from captures.text.stamps import StampReader

# The text column of a dump's row can hold an arrow too.
_DUMP_ROW = rf"[0-9a-f]{{6,8}}:? {{1,2}}(?:{PAIR} {{0,2}}){{8}}"
SIGNATURE = signature(
    rf"(?<![^\n])(?![> \t]{{0,16}}(?:#|{_DUMP_ROW}))(?P<prefix>[^\n]{{0,400}}?)(?:->|<-)[ \t]{{0,8}}\[?(?:0x)?"
    rf"(?P<hex>{PAIR}(?:,?[ \t]{{1,4}}(?:0x)?{PAIR}\b|[0-9a-f]*+[ \t]*+(?:$|#|//)))"
)

_REPLY = re.compile(rf"<-[ \t]{{0,8}}{PAIR}\b")


def has_traffic(text: str) -> bool:
    """Whether a text's typical lines are more than remarks such as "mode 2 -> 04"."""
    if _REPLY.search(text):
        return True
    document = Document("", [])
    stamps, prefixes = StampReader(document), Prefixes(document)
    for line in SIGNATURE.finditer(text):
        writer, digits = prefixes.writer(stamps.split(line["prefix"])[1]), line["hex"].rstrip()
        if writer and (not writer.in_prose or digits == "05" or digits[2:3] in (" ", ",")):
            return True
    return False


def read(document: Document) -> Iterator[Chunk]:
    return restoring.restored(bare_payloads.joined_if_bare(LogReader(document).chunks()), document)
