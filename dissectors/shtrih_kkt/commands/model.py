"""What a device says it is, and what it can do."""

from dissectors.declaration import (
    NOT_DOCUMENTED,
    READ,
    WIRE,
    Bit,
    Bits,
    Command,
    Enum,
    Field,
    Int,
    Private,
    Raw,
    Switch,
    Tail,
    Text,
)
from dissectors.shtrih_kkt.fields import FONT, PASSWORD
from dissectors.shtrih_kkt.reported import FIRST_LINE, FONTS, LINE_BYTES, LINE_BYTES_512, LINES_512, unless_zero

REGISTER_TYPE = 0
MODEL_QUERY = 1

_DEVICE_TYPES = {REGISTER_TYPE: ("cash register", "ККТ"), 1: ("scale", "весы")}
_LANGUAGES = {
    0: ("Russian", "русский"),
    1: ("English", "английский"),
    2: ("Estonian", "эстонский"),
    3: ("Kazakh", "казахский"),
    4: ("Belarusian", "белорусский"),
    5: ("Armenian", "армянский"),
    6: ("Georgian", "грузинский"),
    7: ("Ukrainian", "украинский"),
    8: ("Kyrgyz", "киргизский"),
    9: ("Turkmen", "туркменский"),
    10: ("Moldovan", "молдавский"),
}

# Bits 11, 12, 40 and those from 43 up are known from drivers, save 50.
FEATURES = Bits(
    8,
    Bit(0, "journal_weight_sensor", "Journal roll weight sensor", "Весовой датчик контрольной ленты"),
    Bit(1, "receipt_weight_sensor", "Receipt roll weight sensor", "Весовой датчик чековой ленты"),
    Bit(2, "journal_optical_sensor", "Journal optical sensor", "Оптический датчик контрольной ленты"),
    Bit(3, "receipt_optical_sensor", "Receipt optical sensor", "Оптический датчик чековой ленты"),
    Bit(4, "cover_sensor", "Cover sensor", "Датчик крышки"),
    Bit(5, "journal_lever", "Journal head lever", "Рычаг термоголовки контрольной ленты"),
    Bit(6, "receipt_lever", "Receipt head lever", "Рычаг термоголовки чековой ленты"),
    Bit(7, "upper_slip_sensor", "Upper slip sensor", "Верхний датчик подкладного документа"),
    Bit(8, "lower_slip_sensor", "Lower slip sensor", "Нижний датчик подкладного документа"),
    Bit(9, "presenter", "Presenter", "Презентер"),
    Bit(10, "presenter_commands", "Presenter commands", "Команды презентера"),
    Bit(11, "eklz_full_flag", "Flag for a nearly full EKLZ", "Флаг заполнения ЭКЛЗ"),
    Bit(12, "eklz", "EKLZ", "ЭКЛЗ"),
    Bit(13, "cutter", "Cutter", "Отрезчик"),
    Bit(14, "drawer_flag_is_presenter", "Drawer flag shows the presenter", "Флаг ящика показывает бумагу в презентере"),
    Bit(15, "drawer_sensor", "Drawer sensor", "Датчик денежного ящика"),
    Bit(16, "presenter_entry_sensor", "Presenter entry sensor", "Датчик на входе в презентер"),
    Bit(17, "presenter_exit_sensor", "Presenter exit sensor", "Датчик на выходе из презентера"),
    Bit(18, "bill_acceptor", "Bill acceptor", "Купюроприёмник"),
    Bit(19, "inspector_keyboard", "Tax inspector's keyboard", "Клавиатура налогового инспектора"),
    Bit(20, "journal", "Journal tape", "Контрольная лента"),
    Bit(21, "slip", "Slip documents", "Подкладной документ"),
    Bit(22, "non_fiscal_documents", "Non-fiscal documents", "Нефискальные документы"),
    Bit(23, "cashcore", "Cashcore protocol", "Протокол кассового ядра"),
    Bit(24, "inn_leading_zeros", "Leading zeros in the INN", "Ведущие нули в ИНН"),
    Bit(25, "registration_leading_zeros", "Leading zeros in the registration number", "Ведущие нули в РНМ"),
    Bit(26, "reversed_line_bytes", "Graphic line bytes are reversed", "Переворот байтов при печати линии"),
    Bit(27, "inspector_lockout", "Locks on a wrong inspector's password", "Блокировка по неверному паролю инспектора"),
    Bit(28, "alternative_transport", "Alternative (8F) transport", "Альтернативный нижний уровень (8F)"),
    Bit(29, "text_line_feeds", "Line feeds in printed text", "Перевод строки в печатаемом тексте"),
    Bit(30, "text_font_codes", "Font codes in printed text", "Коды шрифтов в печатаемом тексте"),
    Bit(31, "receipt_line_feeds", "Line feeds in receipt commands", "Перевод строки в фискальных командах"),
    Bit(32, "receipt_font_codes", "Font codes in receipt commands", "Коды шрифтов в фискальных командах"),
    Bit(33, "senior_cashier", "Senior cashier may print reports", "Отчёты по паролю старшего кассира"),
    Bit(34, "card_slip", "Card slip printing and its result", "Печать слип-чека и её результат"),
    Bit(35, "graphics_blocks", "Several lines in one C4h", "Блочная загрузка графики в C4h"),
    Bit(36, "error_names", "Error names (6Bh)", "Названия ошибок (6Bh)"),
    Bit(37, "graphics_flags", "Print flags in C3h and C5h", "Флаги печати в C3h и C5h"),
    Bit(39, "mfp", "MFP module", "Модуль МФП"),
    Bit(40, "eklz_5", "EKLZ version 5", "ЭКЛЗ5"),
    Bit(41, "scaled_graphics", "Scaled graphics (4Fh)", "Графика с масштабированием (4Fh)"),
    Bit(42, "graphics_512", "Graphics-512 (4Dh, 4Eh)", "Графика-512 (4Dh, 4Eh)"),
    Bit(43, "fiscal_storage", "Fiscal storage", "Фискальный накопитель"),
    Bit(44, "ofd_through_host", "OFD exchange through the host", "Обмен с ОФД через хост"),
    Bit(47, "ffd_1_1", "FFD 1.1", "ФФД 1.1"),
    Bit(49, "error_details", "Details of the last error (6Bh)", "Подробности последней ошибки (6Bh)"),
    Bit(50, "extended_replies", "Extended replies to documents", "Расширенные ответы на формирование ФД"),
    Bit(52, "plain_transfer", "Plain transfer mode", "Режим простой передачи"),
    Bit(54, "long_error_codes", "Four-byte error codes", "Четырёхбайтовые коды ошибок"),
)

_FONT_WIDTH = Int(1, names={0: ("ask with 26h", "запросить командой 26h")})
_UNSUPPORTED = {0: ("not supported", "не поддерживается")}
_IF_SUPPORTED = Int(1, names=_UNSUPPORTED)

# Firmware appends fields as it grows, so a reply may stop after any of these.
_LATER_PARAMETERS = [
    Field("bluetooth_table", _IF_SUPPORTED, "Bluetooth table", "Таблица Bluetooth"),
    Field("tax_mode_field", _IF_SUPPORTED, "Tax calculation field", "Поле «Начисление налогов»"),
    Field(
        "longest_command", Int(2, names={0: ("default", "по умолчанию")}), "Longest command", "Наибольшая длина команды"
    ),
    Field("line_bytes", Int(1), "Bytes in a graphic line", "Байт в графической линии"),
    Field("line_bytes_512", _IF_SUPPORTED, "Bytes in a graphics-512 line", "Байт в линии графики-512"),
    Field("lines_512", Int(2, names=_UNSUPPORTED), "Lines of graphics-512", "Линий в буфере графики-512"),
    Field("storage_table", _IF_SUPPORTED, "Fiscal storage table", "Таблица ФН"),
    Field("ofd_table", _IF_SUPPORTED, "OFD table", "Таблица ОФД"),
    Field("internet_table", _IF_SUPPORTED, "Embedded and internet table", "Таблица встраиваемой и интернет-техники"),
    Field("ffd_table", _IF_SUPPORTED, "Table of the FFD version", "Таблица версии ФФД"),
    Field("ffd_field", _IF_SUPPORTED, "Field of the FFD version", "Поле версии ФФД"),
    Field("data", Raw(1), "Parameter of unknown meaning", "Параметр неизвестного назначения"),
]
_MODEL_PARAMETERS = [
    Field("features", FEATURES, "Features", "Возможности модели"),
    Field("font_1_width", _FONT_WIDTH, "Print width in font 1", "Ширина печати шрифтом 1"),
    Field("font_2_width", _FONT_WIDTH, "Print width in font 2", "Ширина печати шрифтом 2"),
    Field("first_graphics_line", Int(1), "First line of graphics", "Номер первой линии графики"),
    Field("inn_digits", Int(1), "Digits in the INN", "Цифр в ИНН"),
    Field("registration_digits", Int(1), "Digits in the registration number", "Цифр в РНМ"),
    Field("long_registration_digits", _IF_SUPPORTED, "Digits in the long registration number", "Цифр в длинном РНМ"),
    Field("long_serial_digits", _IF_SUPPORTED, "Digits in the long serial number", "Цифр в длинном заводском номере"),
    Field(
        "default_inspector_password",
        Int(4),
        "Default tax inspector's password",
        "Пароль налогового инспектора по умолчанию",
        private=Private.PASSWORD,
    ),
    Field(
        "default_admin_password",
        Int(4),
        "Default system administrator's password",
        "Пароль системного администратора по умолчанию",
        private=Private.PASSWORD,
    ),
    *(Tail(field) for field in _LATER_PARAMETERS),
]
_OTHER_QUERIES = tuple(query for query in range(256) if query != MODEL_QUERY)

EXTENDED_QUERY = Command(
    0xF7,
    "Extended query",
    "Расширенный запрос",
    [
        Field(
            "query",
            Enum(1, {MODEL_QUERY: ("model parameters", "параметры модели")}),
            "Query",
            "Тип запроса",
            limit=NOT_DOCUMENTED,
        )
    ],
    [Switch("query", {_OTHER_QUERIES: []}, _MODEL_PARAMETERS)],
    incomplete=True,
    effect=READ,
    evidence=WIRE,
    summary="{query}",
    reports={
        FIRST_LINE: "first_graphics_line",
        LINE_BYTES: unless_zero("line_bytes"),
        LINE_BYTES_512: unless_zero("line_bytes_512"),
        LINES_512: unless_zero("lines_512"),
    },
)
DEVICE_TYPE = Command(
    0xFC,
    "Device type",
    "Получить тип устройства",
    [],
    [
        Field("device_type", Enum(1, _DEVICE_TYPES), "Device type", "Тип устройства"),
        Field("device_subtype", Int(1), "Device subtype", "Подтип устройства"),
        Field("protocol_version", Int(1), "Protocol version", "Версия протокола"),
        Field("protocol_subversion", Int(1), "Protocol subversion", "Подверсия протокола"),
        Field("model", Int(1), "Model number", "Код модели"),
        Field("language", Enum(1, _LANGUAGES), "Language", "Язык"),
        Field("device_name", Text(), "Device name", "Название устройства"),
    ],
    effect=READ,
    evidence=WIRE,
    reply_summary="{device_name}",
    identifies={"model": "{device_name}"},
)

COMMANDS = [
    Command(
        0x0F,
        "Long serial and registration numbers",
        "Запрос длинных заводского номера и РНМ",
        [PASSWORD],
        [
            Field(
                "serial_number", Int(7, absent=2**56 - 1), "Serial number", "Заводской номер", private=Private.SERIAL
            ),
            Field(
                "registration_number", Int(7, absent=2**56 - 1), "Registration number", "РНМ", private=Private.SERIAL
            ),
        ],
        effect=READ,
        reply_summary="{serial_number}",
        identifies={"serial": "{serial_number}"},
    ),
    Command(
        0x26,
        "Font parameters",
        "Параметры шрифта",
        [PASSWORD, FONT],
        [
            Field("print_width", Int(2), "Print width in dots", "Ширина области печати в точках"),
            Field("character_width", Int(1), "Character width in dots", "Ширина символа в точках"),
            Field("character_height", Int(1), "Character height in dots", "Высота символа в точках"),
            Field("font_count", Int(1), "Fonts in the device", "Количество шрифтов"),
        ],
        effect=READ,
        evidence=WIRE,
        summary=("font {font}", "шрифт {font}"),
        reply_summary="{character_width} × {character_height}",
        reports={FONTS: unless_zero("font_count")},
    ),
    EXTENDED_QUERY,
    DEVICE_TYPE,
]
