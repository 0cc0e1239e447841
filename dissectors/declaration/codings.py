"""How an integer is written in bytes. A plain size stands for unsigned little-endian `Binary`."""

from abc import ABC, abstractmethod
from typing import Literal

from dissectors.declaration.compiler import Compiler
from dissectors.declaration.extents import Extent, as_extent

_STRUCT_CODES = {1: "B", 2: "H", 4: "I", 8: "Q"}


class Coding(ABC):
    signed = False

    def __init__(self, extent: int | Extent) -> None:
        self.extent = as_extent(extent)

    @abstractmethod
    def read(self, raw: bytes) -> int: ...

    @abstractmethod
    def write(self, number: int) -> bytes: ...

    @abstractmethod
    def describe(self) -> str: ...

    def inline(self, compiler: Compiler, variable: str) -> tuple[str, str]:
        return f"{self.extent.size}s", f"{compiler.bind(self.read)}({variable})"


class Binary(Coding):
    def __init__(self, extent: int | Extent, *, signed: bool = False, big_endian: bool = False) -> None:
        super().__init__(extent)
        self.signed = signed
        self.order: Literal["big", "little"] = "big" if big_endian else "little"

    def read(self, raw: bytes) -> int:
        # Beyond 64 bits JSON readers lose digits, and no device counts that far.
        if len(raw) > 8 and any(raw[8:] if self.order == "little" else raw[:-8]):
            raise ValueError("too long for a number")
        return int.from_bytes(raw, self.order, signed=self.signed)

    def write(self, number: int) -> bytes:
        size = self.extent.size or max(1, (number.bit_length() + 7 + self.signed) // 8)
        return number.to_bytes(size, self.order, signed=self.signed)

    def describe(self) -> str:
        return ("int" if self.signed else "uint") + (" BE" if self.order == "big" else "")

    def inline(self, compiler: Compiler, variable: str) -> tuple[str, str]:
        size = self.extent.size or 0
        if size in _STRUCT_CODES and self.order == "little":
            return _STRUCT_CODES[size].lower() if self.signed else _STRUCT_CODES[size], variable
        if size < 8 and not self.signed:
            return f"{size}s", f"{compiler.bind(int.from_bytes)}({variable}, {self.order!r})"
        return super().inline(compiler, variable)


class Bcd(Coding):
    """Packed decimal, two digits a byte."""

    def __init__(self, size: int, *, big_endian: bool = True) -> None:
        super().__init__(size)
        self.size = size
        self.big_endian = big_endian

    def read(self, raw: bytes) -> int:
        return int((raw if self.big_endian else raw[::-1]).hex())

    def write(self, number: int) -> bytes:
        raw = bytes.fromhex(f"{number:0{2 * self.size}}")
        return raw if self.big_endian else raw[::-1]

    def describe(self) -> str:
        return "BCD" if self.big_endian else "BCD LE"


class HexText(Coding):
    """`size` bytes, low byte first, each written as two hex digits."""

    def __init__(self, size: int, extent: Extent | None = None) -> None:
        super().__init__(extent or 2 * size)
        self.size = size

    def read(self, raw: bytes) -> int:
        if len(raw) != 2 * self.size or not raw.isalnum():
            raise ValueError("not the expected number of hex digits")
        return int.from_bytes(bytes.fromhex(raw.decode("ascii")), "little")

    def write(self, number: int) -> bytes:
        return number.to_bytes(self.size, "little").hex().upper().encode("ascii")

    def describe(self) -> str:
        return f"hex×{2 * self.size}"


def as_coding(coding: int | Coding) -> Coding:
    return Binary(coding) if isinstance(coding, int) else coding
