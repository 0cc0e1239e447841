"""Control bytes that a log writes as words, as in "TX: <ENQ>", "<- [ACK]" or "-> NAK"."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property

_CODES = {"ENQ": 0x05, "ACK": 0x06, "NAK": 0x15, "NACK": 0x15, "SYN": 0x16}
_NAMED = re.compile(r"(?<![^\s>:=\"'|;,])(?:<(?=\w+>)|\[|\()?(ENQ|ACK|NAC?K|SYN)[>\])]?(?=[\"'}\s]*$)")
_LINES_LOOKED_AT = 400


class NamedControls:
    def __init__(self, sample: str, example: str, bytes_in: Callable[[str], bytes]) -> None:
        """`example` shows how the log writes bytes, and `bytes_in` reads a line of it."""
        self._sample, self._example, self._bytes_in = sample, example, bytes_in

    def spellings(self, line: str) -> Iterator[str]:
        """The line with the byte in the place of its name, in each way that the log might write it."""
        named = _NAMED.search(line, max(0, len(line) - 16))
        if not named or self._bytes_in(line) or _CODES[named[1]] in self._written_as_bytes:
            return
        code = _CODES[named[1]]
        opening = re.match(r"\W*(?:0[xX]|[xu]0*(?=\w\w))?", self._example)
        prefix = opening[0] if opening else ""
        for byte in (f"{prefix}{code:02X}", f"{prefix}{code:02X}h", f"[{code:02X}]", str(code), f"[{code}]"):
            spelling = line[: named.start()] + byte + line[named.end() :]
            if self._bytes_in(spelling) == bytes([code]):
                yield spelling

    @cached_property
    def _written_as_bytes(self) -> set[int]:
        """Where the log has the byte as well, the word is a remark on it."""
        rows = map(self._bytes_in, self._sample.split("\n", _LINES_LOOKED_AT)[:_LINES_LOOKED_AT])
        return {row[0] for row in rows if row and row[0] in _CODES.values() and (len(row) == 1 or row[1] == 0x02)}
