"""Bytes as people paste them: spaced or not, with 0x or h, in brackets, or at the end of a log line."""

import re

from analyzer.explanations.spellings import in_latin

_BYTES = r"(?:(?:0x|\\x|\$)(?:[0-9a-f]{2})+|0x[0-9a-f]|(?:[0-9a-f]{2})+h?)"
_TOKEN = re.compile(_BYTES, re.IGNORECASE)
_SEPARATORS = re.compile(r"[\s,;|\-\[\](){}<>\"'`]+|(?=\\x)")
_PLAIN_DIGITS = re.compile(r"^(?:0x|\\x|\$)|h$", re.IGNORECASE)
_WITH_COLONS = re.compile(r"(?:[0-9a-f]{2}:){3,}[0-9a-f]{2}", re.IGNORECASE)
# Java prints a signed byte as a whole word.
_SIGN_EXTENDED = re.compile(r"ffffff(?=[89a-f][0-9a-f]$)", re.IGNORECASE)


def bytes_in(text: str) -> tuple[bytes, bool]:
    """The bytes that the lines end in, and whether the text holds nothing else."""
    data, nothing_else = b"", True
    for line in in_latin(text).splitlines():
        spaced = _WITH_COLONS.sub(lambda found: found[0].replace(":", " "), line)
        tokens = [token for token in _SEPARATORS.split(spaced) if token]
        start = len(tokens)
        while start and _TOKEN.fullmatch(tokens[start - 1]):
            start -= 1
        nothing_else &= not start
        for token in tokens[start:]:
            digits = _PLAIN_DIGITS.sub("", token)
            data += bytes.fromhex((digits[6:] if _SIGN_EXTENDED.match(digits) else digits).zfill(2))
    return data, nothing_else
