"""The ways of writing bytes as text, and which of them a sample may be using."""

import binascii
import codecs
import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

from captures.text.hexpairs import PAIR, SIGN_EXTENSION

_GLUES_TRIED = 3
# What stands between the digits of one byte and those of the next: "h ", "-", ", 0x", "][", "\x".
_GLUE = r"[hH]?[^\w\n]{1,4}(?:0[xX]|[xXH])?"
_VALUE = r"-?[0-9A-Fa-f]{1,8}"
_GLUED = re.compile(rf"[0-9A-Fa-f]({_GLUE}){_VALUE}(?:\1{_VALUE}){{2,64}}")
_GLUE_PARTS = re.compile(r"([hH]?)(.*?)(0[xX]|\\*[xX]|&H|#?\$|[#%]|)")
# Cheap to search for, and true of nearly any text that holds a frame.
MANY_BYTES = re.compile(
    rf"[0-9](?:[0-9A-Fa-f]{{9}}|[A-Fa-f]?({_GLUE}){_VALUE}\1{_VALUE}\1{_VALUE}|\\x[0-9a-f]{{2}}"
    rf"|[A-Fa-f]?(?:\\u00|0x{PAIR}0x|, ?\(byte\)))"
)

_NOT_A_COUNT = r"(?! ?(?i:bytes?\b|байт|ms\b|мс\b))"
# Dumps part their rows into groups.
_WIDE_SPACE = r"(?:[ \t]{1,4}|-| [-|] )"
_DECIMAL = r"(?:-?(?:25[0-5]|2[0-4][0-9]|[01]?[0-9]{1,2}))"
_HEX_VALUE = re.compile(r"(?:0[xX])?([0-9A-Fa-f]+)")
_DECIMAL_VALUE = re.compile(r"-?[0-9]+")
_BASE64 = r"(?<![\w+/])(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{4}|[A-Za-z0-9+/]{3}=|[A-Za-z0-9+/]{2}==)(?![\w+/=])"
_PADDED_BASE64 = re.compile(r"[A-Za-z0-9+/]{2}=(?![\w'\"]\w)=?(?:\W|$)")
_ESCAPE = rf"""\\x{PAIR}|\\[\\'"nrt]"""
_PYTHON_BYTES = rf"""(?<!\w)b(?:'(?:{_ESCAPE}|[ -&(-\[\]-~])+'|"(?:{_ESCAPE}|[ !#-\[\]-~])+")"""

# Bytes as source code and JSON have them: what shows the notation, one byte, and what parts two.
_SPELLED_OUT = (
    (rf"(?:\\u00{PAIR}){{3}}", rf"\\u00{PAIR}", ""),
    (rf"(?:0x{PAIR}){{3}}", rf"0x{PAIR}", ""),
    (r"\(byte\) ?0x", r"(?:\(byte\) ?)?0x[0-9A-Fa-f]{1,2}\b", ", *"),
)


class Notation(NamedTuple):
    # The pattern of a run of bytes. It has no groups.
    run: str
    decode: Callable[[str], bytes]
    # The pattern of what parts two bytes; empty if nothing does.
    separator: str = ""

    def before_a_number(self) -> "Notation":
        """For a log that has a number behind the bytes, such as their count, which would pass for one more."""
        return self._replace(run=rf"{self.run}(?={self.separator}[0-9])")


def _from_pairs(glue: str, text: str) -> bytes:
    try:
        is_widened = "FFFFFF" in text or "ffffff" in text
        return _from_hex_values(text) if is_widened else bytes.fromhex(text.replace(glue, " "))
    except ValueError:
        return _from_hex_values(text)


def _from_hex_values(text: str) -> bytes:
    return bytes(int(value[-2:], 16) for value in _HEX_VALUE.findall(text))


def _from_decimals(text: str) -> bytes:
    return bytes(int(value) & 0xFF for value in _DECIMAL_VALUE.findall(text))


def _from_python(text: str) -> bytes:
    return codecs.decode(text[2:-1], "unicode_escape").encode("latin-1")


def _from_spelled(byte: str, text: str) -> bytes:
    return bytes(int(re.split("[xXu]", each)[-1], 16) for each in re.findall(byte, text))


def _joined(byte: str, separator: str, decode: Callable[[str], bytes]) -> Notation:
    return Notation(rf"(?<!\w){byte}(?:{separator}{byte})*(?!\w){_NOT_A_COUNT}", decode, separator)


# Behind four bytes, half a byte is a cut and no longer a sign that the digits are something else.
_UNSPACED = Notation(
    rf"(?<!\w)(?:0[xX])?(?:{PAIR})++(?:(?!\w)|(?<=[0-9A-Fa-f]{{8}})(?=[0-9A-Fa-f](?!\w))){_NOT_A_COUNT}",
    lambda text: bytes.fromhex(text[2:] if text[1] in "xX" else text),
)
_WIDENED_BYTE = re.compile(rf"[Ff]{{6}}(?=[89A-Fa-f])({PAIR})|({PAIR})")
_UNSPACED_WIDENED = _UNSPACED._replace(
    decode=lambda text: bytes.fromhex(_WIDENED_BYTE.sub(r"\1\2", text).lower().removeprefix("0x"))
)
_GROUPED = _joined(rf"(?:{PAIR})++", " ", bytes.fromhex)
_GROUPS = re.compile(r"\b[0-9A-Fa-f]{4,8} (?:[0-9A-Fa-f]{2}){1,4} [0-9A-Fa-f]{2}")


@lru_cache(256)
def _notations_with(glue: str) -> list[tuple[Notation, re.Pattern[str]]]:
    """Each with a pattern that a text in it would show, which spares trying it on others."""
    parts = _GLUE_PARTS.fullmatch(glue)
    suffix, between, prefix = parts.groups() if parts else ("", glue, "")
    separator = (
        " " if between == " " else "".join(" +" if each == " " else re.escape(each) for each in _squeezed(between))
    )
    before = re.escape(prefix)
    pair = f"{before}(?:{SIGN_EXTENSION})?{PAIR}{suffix}"
    from_pairs = partial(_from_pairs, glue)
    found = [(_joined(pair, separator, from_pairs), pair)]
    if between == " ":
        found.append((_joined(pair, _WIDE_SPACE, from_pairs), rf"{pair} {pair}(?:  |\t|-| [-|]) {{0,2}}{pair} {pair}"))
    loose = f"{separator} *"
    short = f"{before}(?:{SIGN_EXTENSION})?[0-9A-Fa-f]{{1,2}}{suffix}"
    found.append((_joined(short, loose, _from_hex_values), f"{loose}{before}[0-9A-Fa-f]{suffix}{loose}{short}"))
    if not suffix and prefix in ("", "#") and "-" not in between:
        unlike_pairs = f"{loose}{before}(?:[0-9]|[0-9]{{3}}){loose}{before}{_DECIMAL}"
        found.append((_joined(before + _DECIMAL, loose, _from_decimals), unlike_pairs))
    return [(notation, re.compile(sign)) for notation, sign in found]


def _squeezed(text: str) -> str:
    return re.sub(" +", " ", text)


def notations_in(text: str) -> list[Notation]:
    """The notations that the text may be in, the plainest first."""
    counts: Counter[str] = Counter()
    for match in _GLUED.finditer(text):
        counts[_squeezed(match[1]).replace(" -", " ").replace(",-", ",")] += len(match[0])
    glues = [glue for glue, _ in counts.most_common(_GLUES_TRIED)]
    found = [
        notation
        for glue in dict.fromkeys([*glues, " ", " 0x"])
        for notation, sign in _notations_with(glue)
        if sign.search(text)
    ]
    found.append(_UNSPACED)
    if re.search(rf"{PAIR}[Ff]{{6}}[89A-Fa-f]", text):
        found.append(_UNSPACED_WIDENED)
    if _GROUPS.search(text):
        found.append(_GROUPED)
    for sign, byte, separator in _SPELLED_OUT:
        if re.search(sign, text):
            found.append(Notation(rf"{byte}(?:{separator}{byte})*", partial(_from_spelled, byte), separator))
    if "b'" in text:
        found.append(Notation(_PYTHON_BYTES, _from_python))
    if _PADDED_BASE64.search(text):
        found.append(Notation(_BASE64, binascii.a2b_base64))
    return found
