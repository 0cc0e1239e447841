"""The plain notation: a line that ends in an arrow and hex pairs. The Shtrih drivers' logs are written in it."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk, Side
from captures.text import bare_payloads
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, is_mostly_pairs, leading_pairs, loose_hex
from captures.text.prefixes import Origin, Prefixes
from captures.text.stamps import StampReader

# The text column of a dump's row can hold an arrow too.
_DUMP_ROW = rf"[0-9a-f]{{6,8}}:? {{1,2}}(?:{PAIR} {{0,2}}){{8}}"
SIGNATURE = signature(
    rf"(?<![^\n])(?![> \t]{{0,16}}(?:#|{_DUMP_ROW}))(?P<prefix>[^\n]{{0,400}}?)(?:->|<-)[ \t]{{0,8}}\[?(?:0x)?"
    rf"(?P<hex>{PAIR}(?:,?[ \t]{{1,4}}(?:0x)?{PAIR}\b|[0-9a-f]*+[ \t]*+(?:$|#|//)))"
)

_MAX_PREFIXES = 4096
_REPLY = re.compile(rf"<-[ \t]{{0,8}}{PAIR}\b")
_REMARK = re.compile(r"#|//|[(;`\"'*|]|<[a-z/]|(?:- )?\[?(?:ENQ|ACK|NAK|SYN)\b")
_WRAPPED = re.compile(rf"[> \t]*+({PAIR}(?: [0-9A-Fa-f ]*+)?)$")


def has_traffic(text: str) -> bool:
    """Whether a text's typical lines are more than remarks such as "mode 2 -> 04"."""
    if _REPLY.search(text):
        return True
    document = Document("", [])
    stamps, prefixes = StampReader(document), Prefixes(document)
    for line in SIGNATURE.finditer(text):
        origin, digits = prefixes.origin(stamps.split(line["prefix"])[1]), line["hex"].rstrip()
        if origin and (not origin.in_prose or digits == "05" or digits[2:3] in (" ", ",")):
            return True
    return False


def read(document: Document) -> Iterator[Chunk]:
    return bare_payloads.joined_if_bare(read_lines(document))


def read_lines(document: Document) -> Iterator[Chunk]:
    """A chunk for each line of traffic. This loop is hot, so all that is rare happens in other functions."""
    stamps, prefixes = StampReader(document), Prefixes(document)
    origins: dict[str, Origin | None] = {}
    file, split_stamp, from_hex = document.path, stamps.split, bytes.fromhex
    side: Side = HOST
    origin = time = last_prefix = None
    next_line = 0
    for number, line in document.lines():
        if "->" in line or "<-" in line:
            prefix, arrow, text = line.rpartition("->")
            side = HOST
            if not arrow or "<-" in text:
                prefix, _, text = line.rpartition("<-")
                side = DEVICE
            if line[0] == "#":
                continue
            if prefix != last_prefix:
                last_prefix = prefix
                time, label = split_stamp(prefix)
                try:
                    origin = origins[label]
                except KeyError:
                    if len(origins) >= _MAX_PREFIXES:
                        origins.clear()
                    origin = origins[label] = prefixes.origin(label)
        elif number == next_line and (wrapped := _WRAPPED.match(line)):
            # A mail program has broken a long line in two.
            text = " " + wrapped[1]
        else:
            continue
        if origin is None:
            continue
        link, repair, in_prose = origin
        try:
            data, whole = from_hex(text), True
        except ValueError:
            data, whole = _salvage(document, number, text, in_prose)
        if in_prose and text.strip()[2:3].isalnum():
            continue
        if link.resolution != stamps.resolution:
            stamps.describe(link)
        if data:
            next_line = number + 1
            if repair is None or (data := repair(side, data)):
                yield Chunk(link, side, data, time, number, file)
        if not whole:
            yield document.damaged(link, side, time, number)


def _salvage(document: Document, number: int, text: str, in_prose: bool) -> tuple[bytes, bool]:
    """What a text that is not clean hex holds, and whether that is all it was meant to hold."""
    data, rest = leading_pairs(text)
    if data and _REMARK.match(rest) and not is_mostly_pairs(rest) and (len(data) > 1 or not in_prose):
        return data, True
    if not in_prose and (decorated := loose_hex(text)):
        return decorated, True
    ends_in_half_byte = len(rest) == 1 and loose_hex(rest + "0") and (data or document.is_cut(number)) and not in_prose
    if ends_in_half_byte or is_mostly_pairs(text):
        return data, False
    if data and not in_prose:
        document.warn(
            f"line {number} was left out: other text follows its hex. Put # before a remark.",
            f"строка {number} пропущена: после байтов идёт другой текст. Ставьте # перед примечанием.",
            topic="text after hex",
        )
    return b"", True
