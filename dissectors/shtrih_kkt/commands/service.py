"""Maintenance: dumps, ports, the clock, resets, firmware, and the FEh service commands."""

from dissectors.declaration import (
    ANY_VALUE,
    INFERRED,
    NOT_DOCUMENTED,
    PRESENT_DATE,
    READ,
    WIRE,
    ByLength,
    Command,
    Enum,
    Fact,
    Field,
    Int,
    Money,
    Private,
    Raw,
    Repeat,
    Required,
    Role,
    Switch,
    Tail,
    Text,
    reserved,
)
from dissectors.shtrih_kkt.fields import DATE, PASSWORD, PORT, TIME, named_only
from dissectors.shtrih_kkt.line import SOCKET_PORT, SPEEDS, tcp_port, timeout_ms

_DUMP_SOURCES = {
    0x03: ("clock", "часы"),
    0x04: ("non-volatile memory", "энергонезависимая память"),
    0x06: ("program memory", "память программ"),
    0x07: ("RAM", "оперативная память"),
    0x08: ("file system image", "образ файловой системы"),
    0x09: ("uLinux image", "образ uLinux"),
    0x0A: ("firmware executable", "исполняемый файл ПО"),
    0x86: ("program memory, in long blocks", "память программ длинными блоками"),
}
_DUMP_SOURCE = Field("source", Enum(1, _DUMP_SOURCES, in_hex=True), "Source", "Устройство")
_BLOCK = Field("block", Int(2), "Block", "Номер блока", limit=ANY_VALUE)


def _data(size: int) -> Field:
    return Field("data", Raw(size), "Data", "Данные", private=Private.CONTENT, volatile=True)


_SPEEDS = {code: (f"{speed} baud", f"{speed} бод") for code, speed in enumerate(SPEEDS)}
_TCP_PORTS = {code: (f"TCP port {tcp_port(code)}", f"TCP-порт {tcp_port(code)}") for code in range(256)}
_TIMEOUTS = {code: (f"{timeout_ms(code)} ms", f"{timeout_ms(code)} мс") for code in range(256)}
_PORT_SETTINGS = [
    Switch(
        "port",
        {SOCKET_PORT: [Field("tcp_port_code", Enum(1, _TCP_PORTS), "TCP port", "TCP-порт")]},
        [Field("speed_code", Enum(1, _SPEEDS), "Speed", "Скорость")],
    ),
    Field("timeout_code", Enum(1, _TIMEOUTS), "Byte timeout", "Тайм-аут приёма байта"),
]
_PORT_SUMMARY = "{speed_code}{tcp_port_code}, {timeout_code}"

_FIRMWARE_FILES = {0: ("loader", "загрузчик"), 1: ("firmware", "прошивка")}

_BY_OPERATION = 0
_TOTAL_SELECTORS = {_BY_OPERATION: ("by operation", "по признакам расчёта")}
_TOTALS_BY_OPERATION = [
    Field("sales", Money(8), "Sales", "Приход", volatile=True),
    Field("sale_returns", Money(8), "Sale returns", "Возврат прихода", volatile=True),
    Field("purchases", Money(8), "Purchases", "Расход", volatile=True),
    Field("purchase_returns", Money(8), "Purchase returns", "Возврат расхода", volatile=True),
]
_OTHER_TOTALS = Repeat(Field("totals", Money(8), "Totals", "Суммы", volatile=True))

_PING_RESULT = [
    Field("result", Int(1, names={0: ("answered", "узел ответил")}), "Result", "Результат"),
    Tail(Field("round_trip", Int(4), "Response time", "Время отклика", volatile=True)),
]

SET_PORT = Command(
    0x14,
    "Set port parameters",
    "Установка параметров обмена",
    [PASSWORD, PORT, *_PORT_SETTINGS],
    evidence=WIRE,
    summary=_PORT_SUMMARY,
    note=("The ACK and the reply still come at the old speed.", "ACK и ответ приходят ещё на прежней скорости."),
)

COMMANDS = [
    Command(
        0x01,
        "Start dump",
        "Запрос дампа",
        [PASSWORD, _DUMP_SOURCE],
        [Field("block_count", Int(2), "Blocks", "Количество блоков")],
        summary="{source}",
    ),
    Command(
        0x02,
        "Read dump block",
        "Запрос данных",
        [PASSWORD],
        [_DUMP_SOURCE, _BLOCK, ByLength({248: [_data(248)]}, [_data(32)])],
        effect=READ,
        reply_summary=("block {block}", "блок {block}"),
    ),
    Command(0x03, "Stop dump", "Прерывание выдачи данных", [PASSWORD]),
    SET_PORT,
    Command(
        0x15,
        "Read port parameters",
        "Чтение параметров обмена",
        [PASSWORD, PORT],
        _PORT_SETTINGS,
        effect=READ,
        summary=("port {port}", "порт {port}"),
        reply_summary=_PORT_SUMMARY,
    ),
    Command(0x16, "Technological reset", "Технологическое обнуление"),
    Command(0x21, "Set time", "Программирование времени", [PASSWORD, TIME], summary="{time}"),
    Command(
        0x22,
        "Set date",
        "Программирование даты",
        [PASSWORD, DATE.limited(Required(), PRESENT_DATE)],
        summary="{date}",
        role=Role.CHANGES_MODE,
    ),
    Command(0x23, "Confirm date", "Подтверждение даты", [PASSWORD, DATE], summary="{date}", role=Role.CHANGES_MODE),
    Command(0x27, "Clear all totals", "Общее гашение", [PASSWORD]),
    Command(
        0x6B,
        "Error name",
        "Возврат названия ошибки",
        [Tail(Field("error_code", Int(1, in_hex=True), "Error asked about", "Запрошенная ошибка", limit=ANY_VALUE))],
        [Field("text", Text(), "Error name", "Название ошибки")],
        effect=READ,
        evidence=WIRE,
        summary="{error_code}",
        reply_summary="{text}",
        note=(
            "With no code, newer firmware describes the last error in detail.",
            "Без кода ошибки новые прошивки возвращают подробное описание последней ошибки.",
        ),
        tells={Fact.LAST_ERROR: "text"},
    ),
    Command(
        0xF3,
        "Set service centre's password",
        "Установить пароль ЦТО",
        [PASSWORD, Field("new_password", Int(4), "New password", "Новый пароль", private=Private.PASSWORD)],
        evidence=INFERRED,
    ),
    Command(
        0xFF4E,
        "Write firmware block to the SD card",
        "Запись блока прошивки на SD-карту",
        [PASSWORD, Field("file", Enum(1, _FIRMWARE_FILES), "File", "Файл"), _BLOCK, _data(128)],
        summary=("{file}, block {block}", "{file}, блок {block}"),
    ),
    Command(
        0xFF65,
        "Get random sequence",
        "Получить случайную последовательность",
        [PASSWORD],
        [Field("challenge", Raw(16), "Random sequence", "Случайная последовательность", volatile=True)],
        effect=READ,
    ),
    Command(
        0xFF66,
        "Authorize",
        "Авторизоваться",
        [
            PASSWORD,
            Field(
                "response", Raw(16), "Authorization data", "Данные авторизации", private=Private.PASSWORD, volatile=True
            ),
        ],
    ),
    Command(
        0xFF,
        "Two-byte command",
        "Двухбайтовая команда",
        evidence=(INFERRED, WIRE),
        note=(
            "A register with no fiscal storage takes FFh for the whole code, and refuses any FFxx command with FF 37.",
            "ККТ без фискального накопителя считает FFh полным кодом и на любую команду FFxx отвечает FF 37.",
        ),
    ),
    Command(
        0xFE,
        "Service command",
        "Сервисная команда",
        evidence=(INFERRED, WIRE),
        incomplete=True,
        note=(
            "A reply to FExx echoes only FEh, so it cannot be read without its request.",
            "В ответе на FExx повторяется только FEh, поэтому без запроса его не разобрать.",
        ),
    ),
    named_only(0xFE03, "Load font character", "Загрузка символа шрифта"),
    named_only(0xFE05, "Turn plain transfer on", "Включить простую передачу"),
    named_only(0xFE06, "Turn plain transfer off", "Выключить простую передачу"),
    named_only(0xFEE6, "Write feature licences", "Запись функциональных лицензий"),
    named_only(0xFEE7, "Read feature licences", "Чтение функциональных лицензий", effect=READ),
    named_only(0xFEEB, "Printer version", "Версия принтера", effect=READ),
    Command(
        0xFEEC,
        "Loader version",
        "Версия загрузчика",
        [reserved(4)],
        [Field("loader_version", Int(4), "Loader version", "Версия загрузчика")],
        effect=READ,
        evidence=INFERRED,
        reply_summary="{loader_version}",
    ),
    Command(
        0xFEED,
        "Enter firmware update mode (DFU)",
        "Переход в режим обновления ПО (DFU)",
        [reserved(4)],
        evidence=INFERRED,
    ),
    named_only(0xFEEE, "Write register's licences", "Запись лицензий ККТ"),
    named_only(0xFEEF, "Read register's licences", "Чтение лицензий ККТ", effect=READ),
    named_only(0xFEF0, "Processor's unique id", "Уникальный номер процессора", effect=READ),
    Command(
        0xFEF2,
        "Ping",
        "Пинг",
        [Field("address", Text(), "Address", "Адрес", private=Private.CONTENT, limit=Required())],
        _PING_RESULT,
        effect=READ,
        evidence=INFERRED,
        summary="{address}",
        reply_summary="{result}",
    ),
    Command(0xFEF3, "Reboot", "Перезагрузка", [reserved(4)], evidence=INFERRED, answered=False),
    Command(
        0xFEF4,
        "Read grand totals",
        "Запрос необнуляемых сумм",
        [Field("selector", Int(4, names=_TOTAL_SELECTORS), "Totals", "Вид сумм", limit=NOT_DOCUMENTED)],
        [Switch("selector", {_BY_OPERATION: _TOTALS_BY_OPERATION}, [_OTHER_TOTALS])],
        effect=READ,
        evidence=WIRE,
        summary="{selector}",
        reply_summary="{sales}",
        note=(
            "Selectors 1 to 4 give sixteen totals, and 5 gives four. What they count is not known.",
            "При значениях 1–4 возвращаются шестнадцать сумм, при 5 — четыре. Их назначение неизвестно.",
        ),
    ),
]
