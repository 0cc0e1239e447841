"""Images and currency signs."""

from dissectors.declaration import (
    ANY_VALUE,
    NOT_DOCUMENTED,
    READ,
    Command,
    Enum,
    Field,
    Int,
    Length,
    Prefixed,
    Private,
    Range,
    Raw,
    Relation,
    When,
)
from dissectors.shtrih_print.fields import HEIGHT, MILLIMETRES, PASSWORD, X, Y
from dissectors.shtrih_print.reported import LAST_IMAGE, NEWER, VERSION

_PRINTED_SIGNS = {1: ("main currency", "основная валюта"), 2: ("second currency", "дополнительная валюта")}
_DISPLAY_SIGNS = {
    1: ("main currency, display 1", "основная валюта, дисплей 1"),
    2: ("second currency, display 1", "дополнительная валюта, дисплей 1"),
    3: ("main currency, display 2", "основная валюта, дисплей 2"),
    4: ("second currency, display 2", "дополнительная валюта, дисплей 2"),
}

IMAGE = Field("image", Int(1), "Image number", "Номер изображения", limit=Range(1, LAST_IMAGE))
SIZE = [Field("width", Int(1, unit=MILLIMETRES), "Width", "Ширина", limit=ANY_VALUE), HEIGHT.limited(ANY_VALUE)]
IMAGE_BLOCK = [
    Field("block", Int(1), "Block number", "Номер блока", limit=When(VERSION, {NEWER: NOT_DOCUMENTED}, Range(1, 4))),
    Field("bitmap", Raw(100), "Pixels", "Пиксели", private=Private.CONTENT),
]
DISPLAY_SIGN = Field("sign", Enum(1, _DISPLAY_SIGNS), "Currency sign", "Символ валюты")
PRINTED_SIGN = Field("sign", Enum(1, _PRINTED_SIGNS), "Currency sign", "Символ валюты")
GLYPH = Field("bitmap", Raw(Prefixed()), "Size and pixels", "Размер и пиксели")
# A row of pixels takes whole bytes: 5×7 and 8×18 on the displays, 12×24 in print.
DISPLAY_GLYPH = GLYPH.limited(When("sign", {(1, 2): Length(7, least=7), (3, 4): Length(18, least=18)}))
PRINTED_GLYPH = GLYPH.limited(Length(48, least=48))

# A millimetre is 8 pixels.
_FITS_IN_MEMORY = Relation(
    ("width", "height"),
    lambda width, height: width * height * 64 <= 3200,
    "“{0}” × “{1}” must not exceed 50 square millimetres, which is 3200 pixels",
    "Произведение «{0}» × «{1}» не должно превышать 50 кв. мм, то есть 3200 точек",
)

_IMAGE = ("image {image}", "изображение {image}")

COMMANDS = [
    Command(
        0xC0, "Load image", "Загрузка графического изображения", [PASSWORD, *SIZE, IMAGE, *IMAGE_BLOCK],
        summary=("image {image}, block {block}", "изображение {image}, блок {block}"), limits=[_FITS_IN_MEMORY],
        note=(
            "At most four blocks, the last one padded with zeros. Rows run from the top, the high bit is on the left.",
            "Не более четырёх блоков, последний дополняется нулями. Строки идут сверху вниз, старший бит слева.",
        ),
    ),
    Command(
        0xC1, "Load currency sign for the display", "Загрузка символов валюты для экрана",
        [PASSWORD, DISPLAY_SIGN, DISPLAY_GLYPH], summary="{sign}",
        note=(
            "5×7 pixels on display 1, 8×18 on display 2. Unlike in printed images, a row fills from the low bit.",
            "5×7 точек для дисплея 1, 8×18 для дисплея 2. В отличие от печати, строка заполняется с младшего бита.",
        ),
    ),
    Command(
        0xC2, "Load currency sign for printing", "Загрузка символов валюты для печати",
        [PASSWORD, PRINTED_SIGN, PRINTED_GLYPH], summary="{sign}",
    ),
    Command(
        0xC3, "Set image position", "Записать собственные координаты изображения", [PASSWORD, IMAGE, X, Y],
        summary=("image {image} at {x}, {y}", "изображение {image}: {x}, {y}"),
        note=("With zeros, the label format places the image.", "При нулях положение задаёт формат этикетки."),
    ),
    Command(
        0xC4, "Get image position", "Получить собственные координаты изображения", [PASSWORD, IMAGE], [X, Y],
        effect=READ, summary=_IMAGE, reply_summary="{x}, {y}",
    ),
    Command(
        0xC5, "Get image size", "Получить размеры изображения", [PASSWORD, IMAGE], SIZE,
        effect=READ, summary=_IMAGE, reply_summary="{width} × {height}",
    ),
]  # fmt: skip
