"""What travels outside frames and takes more than a first byte to recognise."""

from dissectors.declaration import Enum, Field, Int, Layout, Private, Raw
from dissectors.framings.base import Control
from dissectors.language import Phrase
from dissectors.prim.kinds import Digits, PrinterText
from dissectors.prim.status import PRINTER_BYTES, PROGRESS

DLE, ESC = 0x10, 0x1B

# By the digit that follows DLE.
_STATUS_BYTES = dict(enumerate([PROGRESS, *PRINTER_BYTES]))
_ASKED = Enum(Digits(1), {digit: byte.label for digit, byte in _STATUS_BYTES.items()})

STATUS_REQUEST = Control(
    "status-request",
    Phrase("Status request", "Запрос состояния"),
    from_host=True,
    size=2,
    layout=Layout(
        [Field("dle", Int(1, in_hex=True), "DLE", "DLE", hidden=True), Field("asked", _ASKED, "Asks for", "Запрошено")]
    ),
)

# The answer to each status request, by the request's bytes.
STATUSES = {
    b"%c%d" % (DLE, digit): Control("status", Phrase(*byte.label), from_host=False, layout=Layout([byte.field(1)]))
    for digit, byte in _STATUS_BYTES.items()
}
PROGRESS_STATUS = STATUSES[b"%c0" % DLE]

LEAVE_PRINTER_MODE = Control(
    "leave-printer-mode",
    Phrase("Leave printer mode", "Выход из режима принтера"),
    from_host=True,
    size=2,
    draws_reply=True,
)

# The size of these two is set when they are claimed.
PRINTER_DATA = Control(
    "printer-data",
    Phrase("Data for the printer", "Данные для принтера"),
    from_host=True,
    layout=Layout([Field("text", PrinterText(), "Text", "Текст", private=Private.CONTENT)]),
)
BITMAP = Control(
    "bitmap",
    Phrase("Graphic header bitmap", "Изображение графического заголовка"),
    from_host=True,
    draws_reply=True,
    layout=Layout([Field("bitmap", Raw(), "Bitmap", "Изображение", private=Private.CONTENT)]),
)
