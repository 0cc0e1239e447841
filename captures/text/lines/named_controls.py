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
        if not named or self._bytes_in(line) or self._is_written_too(_CODES[named[1]], line[: named.start()]):
            return
        code = _CODES[named[1]]
        opening = re.match(r"\W*(?:0[xX]|[xu]0*(?=\w\w))?", self._example)
        prefix = opening[0] if opening else ""
        for byte in (f"{prefix}{code:02X}", f"{prefix}{code:02X}h", f"[{code:02X}]", str(code), f"[{code}]"):
            spelling = line[: named.start()] + byte + line[named.end() :]
            if self._bytes_in(spelling) == bytes([code]):
                yield spelling

    def _is_written_too(self, code: int, before: str) -> bool:
        """Where the log has the byte as well, alone or before a frame of the same side, the word is a remark on it."""
        marker = before.rstrip().rpartition(" ")[2]
        return any(row[0] == code and (len(row) == 1 or marker in line) for row, line in self._rows_with_controls)

    @cached_property
    def _rows_with_controls(self) -> list[tuple[bytes, str]]:
        rows = ((self._bytes_in(line), line) for line in self._sample.split("\n", _LINES_LOOKED_AT)[:_LINES_LOOKED_AT])
        return [(row, line) for row, line in rows if row and row[0] in _CODES.values() and row[1:2] in (b"", b"\x02")]
