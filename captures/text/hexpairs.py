"""Hex as logs and people write it."""

import re

PAIR = "[0-9A-Fa-f]{2}"
# What comes before a negative byte that is printed as an int or a long.
SIGN_EXTENSION = "(?:[Ff]{6}|[Ff]{14})"
DUMP_ROW_BYTES = 16
# More bytes than a date, a time or a MAC address has.
HEX_ROW = re.compile(
    r"\b(?:0x)?[0-9A-Fa-f]{2}(?:(,? (?:0x)?)[0-9A-Fa-f]{2}(?:\1[0-9A-Fa-f]{2}){3}|(?:[-:|;,][0-9A-Fa-f]{2}){7})\b"
    r"|(?:(?<=[TR]X[: ])|(?<=[TR]X: )|(?<=-> )|(?<=<- ))(?:[0-9A-Fa-f]{2}){6,}\b"
)

# What a logger writes in place of bytes that it keeps to itself.
MASKED = re.compile(
    r"[ ,:|-]+(?:(?:0x)?(?:\*{2,}|[Xx]{2}|\?\?|__)(?:[ ,:|\]-]|$)|(?:\.\.|##|--)[ ,:-](?:\.\.|##|--)(?![^ ,:-])"
    r"|[(<\[*]+(?i:masked|hidden|redacted|truncated|скрыт|обрезан|\+?\d+ more|ещё \d))"
)

_DECORATION = re.compile(r"\b0[xX]|\\x|#?\$|(?<=[0-9A-Fa-f]{2})[hH]\b|[,;]")
_SHORT_BYTE = re.compile(r"\b0[xX](?=[0-9A-Fa-f]\b)")
_PADDED_BYTE = re.compile(r"0[xX]0[0-9A-Fa-f]")
# .NET joins pairs with hyphens and Wireshark with colons. Three pairs would be a date or a time.
_JOINED = re.compile(rf"{PAIR}([-:]){PAIR}\1{PAIR}\1{PAIR}")
_LEADING_PAIRS = re.compile(rf"(?:[ \t]*+{PAIR}(?![^ \t.…*<`\"|])){{0,1024}}")
_WORD_PAIR = re.compile(rf"(?<!\S){PAIR}(?!\S)")
_ROW = re.compile(rf"[ \t]*+({PAIR}(?: {{1,2}}{PAIR}){{0,15}})(?![^ \t])")


def loose_hex(text: str) -> bytes | None:
    """The bytes of a text that is nothing but hex: spaced or not, with commas, brackets, quotes, 0x, \\x, $ or h."""
    text = text.strip(" \t{}[]()\"'`;,")
    if joined := _JOINED.match(text):
        text = text.replace(joined[1], " ")
    # Where other bytes have their leading zero, a short one has been cut.
    if not _PADDED_BYTE.search(text):
        text = _SHORT_BYTE.sub(" 0", text)
    try:
        return bytes.fromhex(_DECORATION.sub(" ", text))
    except ValueError:
        return None


def leading_pairs(text: str) -> tuple[bytes, str]:
    """The spaced pairs that a text begins with, and the rest of it."""
    end = 0
    # Bounded steps keep the pattern's memory small on a line of megabytes.
    while (match := _LEADING_PAIRS.match(text, end)) and match.end() > end:
        end = match.end()
    return bytes.fromhex(text[:end]), text[end:].strip()


def is_mostly_pairs(text: str) -> bool:
    """Whether a text that is not clean hex was meant to be."""
    start = text[:400]
    pairs = len(_WORD_PAIR.findall(start))
    return pairs >= 2 and pairs * 2 > len(start.split())


def spaced_row(text: str) -> tuple[bytes, bool]:
    """The pairs that a text begins with, and whether they are all of it."""
    data, rest = leading_pairs(text)
    return data, not rest


def dump_row(text: str) -> tuple[bytes, bool]:
    """The bytes of a row of up to 16, and whether the row is whole.

    The text column can look like hex too. It stands behind a sixteenth byte, or behind the padding of a shorter row.
    """
    match = _ROW.match(text)
    if not match:
        return b"", False
    data, rest = bytes.fromhex(match[1]), text[match.end() :].rstrip()
    return data, len(data) == DUMP_ROW_BYTES or not rest or rest.startswith(("   ", "  |", "\t", " >", "  >"))
