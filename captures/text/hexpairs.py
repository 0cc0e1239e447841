"""Hex as logs and people write it."""

import re

PAIR = "[0-9A-Fa-f]{2}"

_DECORATION = re.compile(r"\b0[xX]|\\x|\$|(?<=[0-9A-Fa-f]{2})[hH]\b|[,;]")
_LEADING_PAIRS = re.compile(rf"(?:[ \t]*+{PAIR}(?![^ \t.…])){0, 1024}")
_WORD_PAIR = re.compile(rf"(?<!\S){PAIR}(?!\S)")
_ROW = re.compile(rf"[ \t]*+({PAIR}(?: {{1,2}}{PAIR}){{0,15}})(?![^ \t])")


def loose_hex(text: str) -> bytes | None:
    """The bytes of a text that is nothing but hex: spaced or not, with commas, 0x, \\x, $ or h."""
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


def dump_row(text: str) -> bytes:
    """The bytes of a row of up to 16, without the text column, which can look like hex too.

    That column stands behind a sixteenth byte, or behind the padding of a shorter row.
    """
    match = _ROW.match(text)
    return bytes.fromhex(match[1]) if match else b""
