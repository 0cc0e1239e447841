"""Field types for dates and times. Values are ISO 8601 text with no zone, since devices keep local wall time."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from dissectors.declaration.compiler import Compiler
from dissectors.declaration.kind import Kind
from dissectors.language import Phrase, verbatim

_EPOCH = datetime(1970, 1, 1)
_CENTURY = 2000


class Moment(Kind):
    """A byte for each letter of `order`, from Y M D h m s: "DMY", "hms", "YMDhm". An all-zero date reads as None."""

    def __init__(self, order: str, *, bcd: bool = False) -> None:
        super().__init__(len(order))
        self.order = order
        self.bcd = bcd
        self._text = lru_cache(maxsize=64)(self._text_anew)

    def read(self, raw: bytes) -> Any:
        return self._text(raw)

    def inline(self, compiler: Compiler, variable: str) -> tuple[str, str]:
        return f"{len(self.order)}s", f"{compiler.bind(self._text)}({variable})"

    def _text_anew(self, raw: bytes) -> str | None:
        part = dict(zip(self.order, (int(f"{byte:x}") if self.bcd else byte for byte in raw), strict=True))
        pieces = []
        if "D" in part:
            if not any(raw):
                return None
            if part["Y"] > 99:
                raise ValueError("the year has two digits")
            pieces.append(date(_CENTURY + part["Y"], part["M"], part["D"]).isoformat())
        if "h" in part:
            pieces.append(time(part["h"], part["m"], part.get("s", 0)).isoformat("auto" if "s" in part else "minutes"))
        return " ".join(pieces)

    def write(self, value: Any) -> bytes:
        if value is None:
            return bytes(len(self.order))
        moment = datetime.fromisoformat(str(value) if "D" in self.order else f"{_CENTURY}-01-01 {value}")
        part = dict(zip("YMDhms", (moment.year - _CENTURY, *moment.timetuple()[1:6]), strict=True))
        return bytes(int(str(part[letter]), 16) if self.bcd else part[letter] for letter in self.order)

    def describe(self) -> Phrase:
        return verbatim(f"{self.order}, BCD" if self.bcd else self.order)


class UnixTime(Kind):
    """Seconds since 1970, little-endian. Zero reads as None."""

    def __init__(self) -> None:
        super().__init__(4)

    def read(self, raw: bytes) -> Any:
        seconds = int.from_bytes(raw, "little")
        return str(_EPOCH + timedelta(seconds=seconds)) if seconds else None

    def write(self, value: Any) -> bytes:
        moment = _EPOCH if value is None else datetime.fromisoformat(str(value))
        return int((moment - _EPOCH).total_seconds()).to_bytes(4, "little")

    def describe(self) -> Phrase:
        return Phrase("Unix time", "время Unix")
