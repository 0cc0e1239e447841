"""Images and barcodes."""

from dissectors.declaration import (
    ANY_ENCODING,
    ANY_VALUE,
    NOT_DOCUMENTED,
    WIRE,
    ByLength,
    Command,
    Enum,
    Field,
    Int,
    Length,
    Limit,
    Pattern,
    Private,
    Range,
    Raw,
    Relation,
    Reported,
    Satisfies,
    Switch,
    Tail,
    Text,
    When,
    in_order,
    sized,
)
from dissectors.shtrih_kkt.fields import GRAPHICS_FLAGS, OPERATOR, PASSWORD, REQUEST_SEEN
from dissectors.shtrih_kkt.reported import FIRST_LINE, LINE_BYTES, LINE_BYTES_512, LINES_512


def _lines(size: int, last: int | Reported) -> list[Field]:
    return [
        Field("first_line", Int(size), "First line", "Начальная линия", limit=Range(1, last)),
        Field("last_line", Int(size), "Last line", "Конечная линия", limit=Range(1, last)),
    ]


def _loaded_line(count: int) -> list[Limit]:
    """Models count the lines from 0 or from 1, and F7h says which."""
    first = FIRST_LINE.derived(lambda line: min(line, 1), *FIRST_LINE.label, widest=0)
    last = FIRST_LINE.derived(lambda line: min(line, 1) + count - 1, "the last line", "последняя линия", widest=count)
    return [Range(0, count), Range(first, last, firm=False)]


def _digits(least: int) -> Limit:
    """With the check digit or without. The lengths are the symbology's own, and not the document's."""
    most = least + 1
    return Pattern(f"[0-9]{{{least},{most}}}", f"{least} or {most} digits", f"{least} или {most} цифр", firm=False)


def _parameter(key: str, en: str, ru: str, limit: Limit = NOT_DOCUMENTED) -> Field:
    return Field(key, Int(1), en, ru, limit=limit)


def _unused(number: int) -> Field:
    return _parameter(f"parameter_{number}", f"Parameter {number}", f"Параметр {number}", ANY_VALUE)


_LINES = ("lines {first_line}–{last_line}", "линии {first_line}–{last_line}")
_LINE = ("line {line}", "линия {line}")
_VERTICAL = Field("vertical_scale", Int(1), "Vertical scale", "Масштаб по вертикали", limit=ANY_VALUE)
_HORIZONTAL = Field("horizontal_scale", Int(1), "Horizontal scale", "Масштаб по горизонтали", limit=ANY_VALUE)
_IN_ORDER = [in_order("first_line", "last_line")]
_WITHIN_BUFFER = [
    Relation(
        ("line_count", "line", "buffer"),
        lambda count, first, buffer: buffer or first + count - 1 <= 1200,
        "The lines must end within the buffer's 1200",
        "Линии должны уместиться в буфер из 1200 линий",
    ),
    Relation(
        ("line_count", "line", "buffer", LINES_512),
        lambda count, first, buffer, lines: not buffer or first + count - 1 <= lines,
        "The lines must end within the buffer of graphics-512",
        "Линии должны уместиться в буфер графики-512",
    ),
]
_BUFFER_LINE = When("buffer", {0: Range(1, 1200), 1: Range(1, LINES_512)})
_WHOLE_LINES = Satisfies(
    lambda image: image and len(bytes.fromhex(image)) % 40 == 0, "whole lines of 40 bytes", "целые линии по 40 байт"
)
_BLOCK = Range(0, 127)
# A picture may well be a QR code or a name.
_IMAGE = Field("image", Raw(), "Image data", "Графические данные", private=Private.CONTENT, limit=ANY_VALUE)
_PRINTED_LINE = _IMAGE.limited(Length(LINE_BYTES, least=1, firm=False))
_BUFFERS = {0: ("graphics", "графика"), 1: ("graphics-512", "графика-512")}
# One more than each width of a graphic line that devices report in F7h.
_FLAGS_AND_LINE_SIZES = (41, 49, 65, 73)

_CAPTION_POSITIONS = {
    0: ("not printed", "не печатается"),
    1: ("above", "сверху"),
    2: ("below", "снизу"),
    3: ("above and below", "сверху и снизу"),
}
_CAPTION_FONTS = {0: ("standard", "обычный"), 1: ("compressed", "сжатый")}
_PRINTER_SYMBOLOGIES = {
    0: "UPC-A",
    1: "UPC-E",
    2: "EAN-13",
    3: "EAN-8",
    4: "Code 39",
    5: "ITF",
    6: "Codabar",
    7: "Code 93",
    8: "Code 128",
    10: "PDF417",
    11: "GS1 DataBar Omnidirectional",
    12: "GS1 DataBar Truncated",
    13: "GS1 DataBar Limited",
    14: "GS1 DataBar Expanded",
    15: "GS1 DataBar Stacked",
    16: "GS1 DataBar Stacked Omnidirectional",
    17: "GS1 DataBar Expanded Stacked",
}
_PRINTER_BARCODE = [
    Field("height", Int(1), "Height", "Высота", limit=Range(1, 255)),
    Field("bar_width", Int(1), "Bar width", "Ширина штриха", limit=NOT_DOCUMENTED),
    Field("caption_position", Enum(1, _CAPTION_POSITIONS), "Caption position", "Положение подписи"),
    Field("caption_font", Enum(1, _CAPTION_FONTS), "Caption font", "Шрифт подписи"),
    Field(
        "symbology",
        Enum(1, {code: (name, name) for code, name in _PRINTER_SYMBOLOGIES.items()}),
        "Symbology",
        "Тип штрихкода",
    ),
    Field(
        "barcode",
        Text(),
        "Barcode",
        "Штрихкод",
        private=Private.CONTENT,
        limit=[ANY_ENCODING, Length(48, least=1), When("symbology", {0: _digits(11), 2: _digits(12), 3: _digits(7)})],
    ),
]

_PDF417, _DATA_MATRIX, _AZTEC, _QR, _MEASURED_QR = 0, 1, 2, 3, 131
_SYMBOLOGIES = {
    _PDF417: ("PDF417", "PDF417"),
    _DATA_MATRIX: ("Data Matrix", "Data Matrix"),
    _AZTEC: ("Aztec", "Aztec"),
    _QR: ("QR code", "QR-код"),
    _MEASURED_QR: ("QR code, with its size in the reply", "QR-код с размерами в ответе"),
}
_ENCODING = _parameter("encoding", "Encoding scheme", "Схема кодирования")
_DOT_SIZE = _parameter("dot_size", "Dot size", "Размер точки")
_SYMBOL_SIZE = _parameter("symbol_size", "Symbol size", "Размер символа")
_CORRECTION = _parameter("error_correction", "Error correction level", "Уровень коррекции ошибок")
_QR_PARAMETERS = [
    Field("version", Int(1, names={0: ("automatic", "автоматически")}), "Version", "Версия", limit=Range(0, 40)),
    _parameter("mask", "Mask", "Маска", Range(0, 8)),
    _DOT_SIZE.limited(Range(3, 8)),
    _unused(4),
    Field(_CORRECTION.key, Enum(1, {code: (level, level) for code, level in enumerate("LMQH")}), *_CORRECTION.label),
]
_PARAMETERS = Switch(
    "symbology",
    {
        _PDF417: [
            _parameter("columns", "Columns", "Количество столбцов"),
            _parameter("rows", "Rows", "Количество строк"),
            _parameter("module_width", "Module width", "Ширина модуля"),
            _parameter("module_height", "Module height", "Высота модуля"),
            _CORRECTION,
        ],
        _DATA_MATRIX: [_ENCODING, _parameter("rotation", "Rotation", "Поворот"), _DOT_SIZE, _SYMBOL_SIZE, _unused(5)],
        _AZTEC: [_ENCODING, _unused(2), _DOT_SIZE, _SYMBOL_SIZE, _CORRECTION],
        (_QR, _MEASURED_QR): _QR_PARAMETERS,
    },
    [_unused(number) for number in range(1, 6)],
)
_ALIGNMENTS = {0: ("left", "по левому краю"), 1: ("centre", "по центру"), 2: ("right", "по правому краю")}

COMMANDS = [
    Command(
        0x4D,
        "Print graphics-512",
        "Печать графики-512",
        [
            PASSWORD,
            *_lines(2, LINES_512),
            _VERTICAL.limited(Range(1, 255)),
            _HORIZONTAL.limited(Range(1, 6)),
            GRAPHICS_FLAGS,
        ],
        [OPERATOR],
        evidence=REQUEST_SEEN,
        summary=_LINES,
        limits=_IN_ORDER,
    ),
    Command(
        0x4E,
        "Load graphics-512",
        "Загрузка графики-512",
        [
            PASSWORD,
            Field(
                "line_bytes",
                Int(1),
                "Bytes in a line",
                "Длина линии",
                limit=When("buffer", {0: Range(1, 40), 1: Range(1, LINE_BYTES_512)}),
            ),
            Field("line", Int(2), "First line", "Начальная линия", limit=_BUFFER_LINE),
            Field("line_count", Int(2), "Lines", "Количество линий", limit=_BUFFER_LINE),
            Field("buffer", Enum(1, _BUFFERS), "Buffer", "Буфер"),
            _IMAGE,
        ],
        [OPERATOR],
        limits=[sized("image", "line_count", "line_bytes"), *_WITHIN_BUFFER],
        evidence=REQUEST_SEEN,
        summary=_LINE,
    ),
    Command(
        0x4F,
        "Print scaled graphics",
        "Печать графики с масштабированием",
        [PASSWORD, *_lines(1, 200), _VERTICAL, _HORIZONTAL],
        [OPERATOR],
        evidence=REQUEST_SEEN,
        summary=_LINES,
        limits=_IN_ORDER,
    ),
    Command(
        0xC0,
        "Load graphics",
        "Загрузка графики",
        [
            PASSWORD,
            Field("line", Int(1), "Line", "Номер линии", limit=_loaded_line(200)),
            Field(_IMAGE.key, Raw(40), *_IMAGE.label, private=Private.CONTENT),
        ],
        [OPERATOR],
        evidence=WIRE,
        summary=_LINE,
    ),
    Command(
        0xC1,
        "Print graphics",
        "Печать графики",
        [PASSWORD, *_lines(1, 200)],
        [OPERATOR],
        evidence=WIRE,
        summary=_LINES,
        limits=_IN_ORDER,
    ),
    Command(
        0xC2,
        "Print EAN-13 barcode",
        "Печать штрихкода EAN-13",
        [
            PASSWORD,
            Field("barcode", Int(5, shown_digits=(12,)), "Barcode", "Штрихкод", limit=Range(0, 999_999_999_999)),
        ],
        [OPERATOR],
        evidence=REQUEST_SEEN,
        summary="{barcode}",
    ),
    Command(
        0xC3,
        "Print extended graphics",
        "Печать расширенной графики",
        [PASSWORD, *_lines(2, 1200), Tail(GRAPHICS_FLAGS)],
        [OPERATOR],
        evidence=WIRE,
        summary=_LINES,
        limits=_IN_ORDER,
    ),
    Command(
        0xC4,
        "Load extended graphics",
        "Загрузка расширенной графики",
        [
            PASSWORD,
            Field("line", Int(2), "First line", "Начальная линия", limit=_loaded_line(1200)),
            _IMAGE.limited(_WHOLE_LINES),
        ],
        [OPERATOR],
        evidence=WIRE,
        summary=_LINE,
    ),
    Command(
        0xC5,
        "Print graphic line",
        "Печать графической линии",
        [
            PASSWORD,
            Field("repeats", Int(2), "Repeats", "Количество повторов", limit=Range(1, 1200)),
            ByLength({_FLAGS_AND_LINE_SIZES: [GRAPHICS_FLAGS, _PRINTED_LINE]}, [_PRINTED_LINE]),
        ],
        [OPERATOR],
        evidence=WIRE,
        summary=("height {repeats}", "высота {repeats}"),
        note=(
            "Only some models take the flags byte. It is assumed where the data is one byte longer than a whole line.",
            "Байт флагов принимают не все модели. Он предполагается, когда данные на байт длиннее целой линии.",
        ),
    ),
    Command(
        0xCB,
        "Print barcode by the printer",
        "Печать штрихкода средствами принтера",
        [PASSWORD, *_PRINTER_BARCODE],
        [OPERATOR],
        evidence=REQUEST_SEEN,
        summary="{symbology} {barcode}",
    ),
    Command(
        0xDD,
        "Load data",
        "Загрузка данных",
        [
            PASSWORD,
            Field("data_type", Enum(1, {0: ("2D barcode", "двумерный штрихкод")}), "Data type", "Тип данных"),
            Field("block", Int(1), "Block", "Номер блока", limit=_BLOCK),
            Field("data", Raw(), "Data", "Данные", private=Private.CONTENT, limit=Length(64)),
        ],
        [OPERATOR],
        evidence=WIRE,
        summary=("block {block}", "блок {block}"),
        note=(
            "A block has 64 bytes, but devices accept a shorter one.",
            "В блоке 64 байта, но ККТ принимает и более короткий.",
        ),
    ),
    Command(
        0xDE,
        "Print 2D barcode",
        "Печать многомерного штрихкода",
        [
            PASSWORD,
            Field("symbology", Enum(1, _SYMBOLOGIES), "Symbology", "Тип штрихкода"),
            Field("data_length", Int(2), "Data length", "Длина данных", limit=Range(1, 7089)),
            Field("block", Int(1), "First block", "Начальный блок", limit=_BLOCK),
            _PARAMETERS,
            Field("alignment", Enum(1, _ALIGNMENTS), "Alignment", "Выравнивание"),
        ],
        [
            OPERATOR,
            Tail(
                *_QR_PARAMETERS,
                Field("width", Int(2), "Width in dots", "Ширина в точках"),
                Field("height", Int(2), "Height in dots", "Высота в точках"),
            ),
        ],
        evidence=REQUEST_SEEN,
        summary="{symbology}",
    ),
]
