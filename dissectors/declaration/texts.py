"""Field types for text, plain bytes and network addresses."""

import codecs
from ipaddress import IPv4Address
from typing import Any

from dissectors.declaration.compiler import Compiler
from dissectors.declaration.extents import REST, Extent
from dissectors.declaration.kind import Kind
from dissectors.language import Phrase, verbatim

_MOST_BYTES_SHOWN = 32


class Text(Kind):
    """Single-byte text without its padding: it ends at the first NUL, and trailing spaces are dropped."""

    def __init__(self, extent: int | Extent = REST, encoding: str = "cp1251", *, filler: bytes = b"\0") -> None:
        super().__init__(extent)
        self.encoding = encoding
        self.filler = filler
        self.always_valid = type(self).read is Text.read
        self._alphabet = bytes(range(256)).decode(encoding, "replace")

    def read(self, raw: bytes) -> Any:
        return codecs.charmap_decode(raw.partition(b"\0")[0].rstrip(b" "), "strict", self._alphabet)[0]

    def write(self, value: Any) -> bytes:
        return str(value or "").encode(self.encoding)

    def describe(self) -> Phrase:
        return Phrase("text, {name}", "текст, {name}").fill(name=self.encoding.upper())

    def inline(self, compiler: Compiler, variable: str) -> tuple[str, str]:
        if type(self).read is not Text.read:
            return super().inline(compiler, variable)
        decode, alphabet = compiler.bind(codecs.charmap_decode), compiler.bind(self._alphabet)
        return f"{self.extent.size}s", rf"{decode}({variable}.partition(b'\0')[0].rstrip(b' '), None, {alphabet})[0]"


class Raw(Kind):
    """Bytes with no inner structure (an image row, a signature, a reserved gap), as hex."""

    def __init__(self, extent: int | Extent = REST) -> None:
        super().__init__(extent)

    def read(self, raw: bytes) -> Any:
        return raw.hex()

    def write(self, value: Any) -> bytes:
        return value if isinstance(value, bytes) else bytes.fromhex(value or "")

    def describe(self) -> Phrase:
        return Phrase("bytes", "байты")

    def show(self, value: Any) -> Phrase:
        return show_bytes(self.write(value))


class Ipv4(Kind):
    """`order` lists, for each byte on the wire, which byte of the address it is."""

    def __init__(self, order: tuple[int, int, int, int] = (0, 1, 2, 3)) -> None:
        super().__init__(4)
        self.order = order

    def read(self, raw: bytes) -> Any:
        return ".".join(str(raw[self.order.index(place)]) for place in range(4))

    def write(self, value: Any) -> bytes:
        address = IPv4Address(value or 0).packed
        return bytes(address[place] for place in self.order)

    def describe(self) -> Phrase:
        return verbatim("IPv4")


def show_bytes(raw: bytes) -> Phrase:
    shown = raw[:_MOST_BYTES_SHOWN].hex(" ").upper()
    if len(raw) <= _MOST_BYTES_SHOWN:
        return verbatim(shown)
    return Phrase("{shown} … ({count} bytes)", "{shown} … (байт: {count})").fill(shown=shown, count=len(raw))
