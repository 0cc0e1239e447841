"""Reading and changing the register's settings, and servicing it."""

from dissectors.declaration import (
    INFERRED,
    NOT_DOCUMENTED,
    PRESENT_DATE,
    READ,
    WIRE,
    Bit,
    ByLength,
    Command,
    Fact,
    Field,
    Int,
    Length,
    Private,
    Relation,
    Switch,
    Text,
)
from dissectors.pilot.fields import (
    CLOCK,
    HDATA,
    PASSWORD,
    RESERVED_MODE,
    SERIAL_NUMBER,
    SERVICE_KEY,
    TENDER,
    TENDER_SETTINGS,
    mode_bits,
    opaque,
)
from dissectors.pilot.kinds import ENCODING
from dissectors.pilot.limits import PRINT_MARKS, LineCount
from dissectors.pilot.parameters import PARAMETER_VALUE, READ_PARAMETER, WRITTEN_PARAMETER

_LINES = Field("text", Text(HDATA, ENCODING), "Text", "Текст", private=Private.CONTENT, limit=Length(512))
_TEN_LINES = _LINES.limited(Length(512), LineCount(10), PRINT_MARKS)
_DEFAULT_FORMS = (0, 1, 1, 1, 1, 3, 4, 2)
_FIXED_FORM = Relation(
    ("tender_form", "tender"),
    lambda form, tender: form == _DEFAULT_FORMS[tender],
    "A payment type keeps its form: 0 is cash, 1 to 4 cashless, 5 credit, 6 counter-provision, 7 prepayment",
    "Форму оплаты менять нельзя: тип 0 — наличные, 1–4 — безналичные, 5 — постоплата, 6 — встречное предоставление, "
    "7 — предоплата",
    firm=False,
)
_LOGO_PART = mode_bits(Bit(0, "first", "First part", "Первая часть"), Bit(1, "last", "Last part", "Последняя часть"))
_DRIVER_ONLY = (
    "The vendor's driver has this command; the document does not.",
    "Команда есть в драйвере производителя, но не описана в документации.",
)
_TWO_CODES = (
    "The document gives this command code 311, and the vendor's driver 312.",
    "В документации у этой команды код 311, в драйвере производителя — 312.",
)

GET_PARAMETER = Command(
    130, "Get parameter", "Запрос параметра", [READ_PARAMETER], [PARAMETER_VALUE],
    effect=READ, evidence=WIRE, summary="{parameter}", reply_summary="{value}",
    tells={Fact.LAST_ERROR: "value"},
)  # fmt: skip
SET_PARAMETER = Command(
    310, "Set parameter", "Установка параметра", [PASSWORD, WRITTEN_PARAMETER, PARAMETER_VALUE],
    summary="{parameter} = {value}",
)  # fmt: skip

COMMANDS = [
    GET_PARAMETER,
    SET_PARAMETER,
    Command(131, "Get payment type", "Запрос типа платежа",
            [ByLength({5: [PASSWORD]}), TENDER], TENDER_SETTINGS,
            effect=READ, evidence=WIRE, summary="{tender}", reply_summary="{tender_name}, {tender_form}",
            note=("The document puts a password first; the vendor's driver sends none.",
                  "По документации запрос начинается с пароля; драйвер производителя его не передаёт.")),
    Command(135, "Manage tracing", "Управление трассировкой",
            evidence=INFERRED, incomplete=True, note=_DRIVER_ONLY),
    Command(207, "Set serial number", "Запись заводского номера",
            [PASSWORD, RESERVED_MODE, SERIAL_NUMBER, SERVICE_KEY], summary="{serial_number}"),
    Command(288, "Firmware update", "Обновление прошивки",
            [PASSWORD, Field("mode", Int(1, in_hex=True), "Mode", "Режим", limit=NOT_DOCUMENTED),
             Switch("mode", {0x2A: [Field("argument", Int(2), "Argument", "Аргумент", limit=NOT_DOCUMENTED)]})],
            evidence=WIRE, incomplete=True, summary=("mode {mode}", "режим {mode}"),
            note=("Not in the document. Only mode 2Ah is known: the vendor's driver sends it in ordinary work, with "
                  "1500, and the register stays busy for a while.",
                  "В документации не описана. Известен только режим 2Ah: драйвер производителя передаёт его при "
                  "обычной работе, с числом 1500, и ККТ некоторое время остаётся занятой.")),
    Command(289, "Service command", "Сервисная команда",
            [PASSWORD], evidence=INFERRED, incomplete=True, note=_DRIVER_ONLY),
    Command(301, "Set clock", "Установка часов", [PASSWORD, CLOCK.limited(PRESENT_DATE)],
            evidence=WIRE, summary="{datetime}",
            note=("The clock cannot go back past the last fiscal document, nor move over 5 minutes in an open shift.",
                  "Часы нельзя перевести раньше последнего ФД, а в открытой смене — больше чем на 5 минут.")),
    Command(302, "Set password", "Смена пароля",
            [PASSWORD, Field("new_password", PASSWORD.kind, "New password", "Новый пароль", private=Private.PASSWORD)]),
    Command(304, "Set header", "Установка клише", [PASSWORD, _TEN_LINES], summary="{text}"),
    Command(306, "Set footer", "Установка подвала", [PASSWORD, _TEN_LINES], summary="{text}"),
    Command(307, "Load logo", "Загрузка логотипа", [PASSWORD, _LOGO_PART, opaque("data", "Image", "Изображение")]),
    Command(308, "Set the receipt's last line", "Установка последней строки чека",
            [PASSWORD, RESERVED_MODE, _LINES], summary="{text}"),
    Command(309, "Set payment type", "Настройка типа платежа",
            [PASSWORD, TENDER, *TENDER_SETTINGS], summary="{tender}: {tender_name}, {tender_form}",
            limits=[_FIXED_FORM]),
    Command(311, "Set up the printer", "Настройка принтера", [PASSWORD], note=_TWO_CODES),
    Command(312, "Set up the printer", "Настройка принтера", [PASSWORD], evidence=INFERRED, note=_TWO_CODES),
]  # fmt: skip
