"""A barcode scanner on the scale's serial port: 13 ASCII digits, then CR, LF, or both in either order."""

import re

from dissectors.declaration import Enum, Field, Layout, Text
from dissectors.framings.base import Control
from dissectors.language import Phrase

CR, LF = b"\r\n"
DIGITS = frozenset(b"0123456789")

_LINE_END = Field("line_end", Enum(1, {CR: ("CR", "CR"), LF: ("LF", "LF")}), "Line end", "Конец строки", hidden=True)

SCAN = Control(
    "scanner",
    Phrase("Barcode from a scanner", "Штрихкод со сканера"),
    from_host=True,
    size=14,
    layout=Layout([Field("barcode", Text(13), "EAN-13 barcode", "Штрихкод EAN-13"), _LINE_END]),
)
# The second byte of a line end stands alone, since a scan is complete without it.
SCAN_END = Control(
    "scanner-end", Phrase("End of the scanner's line", "Конец строки сканера"), True, layout=Layout([_LINE_END])
)

_SCAN_SO_FAR = re.compile(rb"\d{13}[\r\n]|\d{1,13}\Z")


def may_be_scan(data: bytes, start: int) -> bool:
    """The bytes are a scan, or the beginning of one and all that has come."""
    return _SCAN_SO_FAR.match(data, start) is not None
