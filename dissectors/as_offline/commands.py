"""Every request and its reply. A reply has a fixed length, so it carries its fields even beside an error."""

from dissectors.as_offline.fields import (
    ACTION,
    AMOUNTS_READ_AS,
    BARCODE,
    COUNTERS_READ_AS,
    CURRENT_DOCUMENT,
    DATE,
    DEPARTMENT,
    DOCUMENT_NUMBER,
    FONT,
    GROUP,
    IDENTIFIERS_READ_AS,
    INN,
    ITEM_CODE,
    LAST_LINE,
    NAME,
    QUANTITY,
    RATE,
    RECEIPT_FONT,
    SERIAL_NUMBER,
    STORED_FONT,
    TEXT,
    TIME,
    line,
    money,
    unused,
)
from dissectors.declaration import (
    NOT_DOCUMENTED,
    POLL,
    READ,
    Bit,
    Bits,
    Command,
    Enum,
    Field,
    Int,
    Node,
    Private,
    Range,
    Raw,
    Recalled,
    Role,
    State,
    Switch,
    Tail,
    When,
    by_code,
    reserved,
)

STATUS, RECEIPT_STEP, START_REPORT, NEXT_REPORT_LINE = b"uqrR"
LAST_DOCUMENT, START_DOCUMENT, NEXT_DOCUMENT_LINE = b"abd"
TEXT_PARAMETER, FORM, SET_INN, STORED_ITEM = b"pFNT"
# The operations of a receipt step.
ITEM, PAYMENT, PRINT_TEXT, ADJUSTMENT, CASH_IN, CASH_OUT, REFUND, CANCEL = range(8)
READING = 1

# fmt: off
_STATUS = Command(STATUS, "Get status", "Запрос состояния", [], [
    # The document gives only these initials.
    Field("mode", Enum(1, {1: ("mode R", "режим Р"), 2: ("mode A", "режим А"), 3: ("mode P", "режим П")}),
          "Mode", "Режим работы"),
    Field("fiscal_memory_error", Int(1), "Fiscal memory error code", "Код ошибки ФП",
          means={range(1, 256): State.HARDWARE_FAULT}),
    GROUP,
    Field("battery", Enum(1, {0: ("normal", "норма"), 1: ("failed", "авария")}), "Backup battery", "Батарейка",
          means={1: State.HARDWARE_FAULT}),
    CURRENT_DOCUMENT,
    COUNTERS_READ_AS,
    Field("document_state", Int(1, names={0: ("finished", "завершён")}), "Document state", "Состояние документа"),
    DATE,
    TIME,
    SERIAL_NUMBER,
    IDENTIFIERS_READ_AS,
    Field("charger", Enum(1, {0: ("absent", "нет"), 1: ("present", "есть")}), "Charger", "Зарядное устройство"),
    Field("charge", Int(1, unit=("of 6", "из 6")), "Battery charge", "Заряд аккумулятора", volatile=True),
    INN,
], effect=POLL, data_with_error=True, identifies={"serial": "{serial_number}"},
    reply_summary=("{mode}, document {document_number}{counters_read_as}",
                   "{mode}, документ {document_number}{counters_read_as}"),
    note=("The device does not check the network number here. The reply may start with 17h or with 18h.",
          "Логический номер в этой команде не проверяется. Ответ может начинаться как с 17h, так и с 18h."),
                  role=Role.TELLS_MODE | Role.TELLS_EARLIER_ERROR)

_OPERATIONS = {
    0: ("item", "товар"),
    1: ("payment", "оплата чека"),
    2: ("text", "текст"),
    3: ("discount or surcharge", "скидка или надбавка"),
    4: ("cash in", "внесение"),
    5: ("cash out", "инкассация"),
    REFUND: ("refund", "возврат"),
    7: ("cancel the document", "отмена документа"),
}
_PAYMENT_TYPES = {0: ("cash", "наличные"), 1: ("payment type 1", "оплата 1"), 2: ("payment type 2", "оплата 2")}
_ADJUSTMENTS = {0: ("discount", "скидка"), 1: ("surcharge", "надбавка")}
_UNDOCUMENTED_DATA = Field("data", Raw(35), "Data (not documented)", "Данные (не описаны)", private=Private.CONTENT)

_RECEIPT_STEP = Command(RECEIPT_STEP, "Receipt step", "Печать чека", [
    Field("operation", Enum(1, _OPERATIONS), "Operation", "Операция"),
    Switch("operation", {
        (0, REFUND): [RECEIPT_FONT, NAME, QUANTITY, AMOUNTS_READ_AS, money("price", 4, "Price", "Цена"),
                      DEPARTMENT, Field("vat", Int(1), "Tax group", "Налоговая группа", limit=NOT_DOCUMENTED)],
        1: [Field("payment_type", Enum(1, _PAYMENT_TYPES), "Payment type", "Вид оплаты"),
            money("amount", 4, "Amount paid", "Сумма оплаты"), AMOUNTS_READ_AS, unused(30)],
        2: [RECEIPT_FONT, TEXT, unused(10)],
        3: [Field("adjustment", Enum(1, _ADJUSTMENTS), "Discount or surcharge", "Скидка или надбавка"),
            RATE, AMOUNTS_READ_AS, unused(32)],
        (4, 5): [_UNDOCUMENTED_DATA],
        7: [Tail(unused(35))],
    }, [Tail(_UNDOCUMENTED_DATA)]),
], answered=False,
    summary="{operation}, {name}{payment_type}{adjustment}{text} {price}{amount}{rate}{amounts_read_as} × {quantity}",
    note=("Sent once for each step of a receipt. The document describes no reply, and no data for cash in, cash out "
          "or a refund; a refund is read as an item. The data has 35 bytes, though the document says 34.",
          "Посылается на каждый шаг чека. В документе не описаны ни ответ, ни данные внесения, инкассации и "
          "возврата; возврат читается как товар. Данные занимают 35 байт, хотя в документе указано 34."))

_REPORT_TYPES = {0: ("sales by item code", "отчёт по кодам товаров"), 1: ("journal", "контрольная лента")}

_REPORTS = [
    Command(START_REPORT, "Start a report", "Запрос отчёта",
            [Field("report_type", Enum(1, _REPORT_TYPES), "Report", "Тип отчёта")],
            [LAST_LINE, line("title", "Title", "Заголовок")],
            data_with_error=True, summary="{report_type}", reply_summary="{title}",
            note=("The reply holds the title, which says whether the totals are being cleared; R fetches the lines.",
                  "В ответе заголовок, из которого видно, идёт ли отчёт с гашением; строки читает команда R.")),
    Command(NEXT_REPORT_LINE, "Next report line", "Очередная строка отчёта",
            [reserved(1)], [Recalled("title", "Report", "Отчёт"), LAST_LINE, TEXT],
            effect=READ, data_with_error=True, reply_summary="{text}"),
]

_FINISHED = Field("finished", Enum(1, {0: ("no", "нет"), 1: ("yes", "да")}), "Finished", "Завершён")
_DOCUMENT_TYPE = Field("document_type", Enum(1, {0: ("sale", "продажа"), 1: ("refund", "возврат")}),
                       "Document type", "Тип документа")

_DOCUMENTS = [
    Command(LAST_DOCUMENT, "Get the last strict-accounting document", "Запрос последнего номера ДСО",
            [], [DOCUMENT_NUMBER, DATE, TIME, _FINISHED],
            effect=READ, data_with_error=True, reply_summary="{document_number}, {date} {time}"),
    Command(START_DOCUMENT, "Start reading a document", "Запрос документа по номеру",
            [DOCUMENT_NUMBER], [_DOCUMENT_TYPE, LAST_LINE, FONT, TEXT],
            effect=READ, data_with_error=True, summary="{document_number}", reply_summary="{document_type}, {text}"),
    Command(NEXT_DOCUMENT_LINE, "Next document line", "Очередная строка документа",
            [DOCUMENT_NUMBER], [reserved(1), LAST_LINE, FONT, TEXT],
            effect=READ, data_with_error=True, summary="{document_number}", reply_summary="{text}"),
]

_PARAMETER = [
    Field("parameter", Enum(1, {
        0: ("operator", "данные оператора"),
        1: ("document title", "название ДСО"),
        2: ("service name", "название услуги"),
        3: ("extra property", "дополнительный реквизит"),
        4: ("header", "клише"),
    }), "Parameter", "Параметр"),
    Field("parameter_number", Int(1), "Parameter number", "Номер параметра",
          limit=When("parameter", {(0, 2): Range(1, 8), 1: Range(1, 1), 3: Range(1, 15), 4: Range(1, 2)})),
]
_LINE_NUMBER = Field("line_number", Int(1), "Line number", "Номер строки",
                     limit=When("parameter", {(0, 2): Range(1, 2), 1: Range(1, 1), 3: Range(1, 3), 4: Range(1, 8)}))
_FLAGS = Field("flags", Bits(1, Bit(0, "writable", "not in use, may be written", "не используется, запись разрешена")),
               "Flags", "Флаги")

_FORM = Field("form", Int(1, names={0: ("not in use, may be written", "не используется, запись разрешена")}),
              "Form", "Номер формы")
_ASKED_FORM = Field("form", Int(1), "Form", "Номер формы", limit=Range(1, 8))
_NONE = {0: ("none", "нет")}
_FORM_SETTINGS = [
    Field("variant", Int(1), "Variant", "Номер варианта", limit=Range(1, 6)),
    Field("extra_property", Int(1, names=_NONE), "Extra property", "Дополнительный реквизит", limit=Range(0, 15)),
    Field("rate_type", Enum(1, _NONE | {1: ("discount", "скидка"), 2: ("tax", "налог"), 3: ("code", "код")}),
          "Rate type", "Признак ставки"),
]

_ITEM: list[Node] = [STORED_FONT, NAME, BARCODE, IDENTIFIERS_READ_AS, money("price", 5, "Price", "Цена"),
                     AMOUNTS_READ_AS, DEPARTMENT]

_PROGRAMMING = [
    Command(TEXT_PARAMETER, "Read or write a text parameter", "Программирование строковых параметров",
            [ACTION, *_PARAMETER, _LINE_NUMBER, Switch("action", {READING: [unused(25)]}, [STORED_FONT, TEXT])],
            [*_PARAMETER, _FLAGS, _LINE_NUMBER, FONT, TEXT],
            data_with_error=True, summary="{action}: {parameter} {parameter_number}/{line_number} {text}",
            reply_summary="{text}",
            note=("There are 8 operators and 8 services of 2 lines, 1 title line, 15 extra properties of 3 lines "
                  "and 2 headers of 8 lines, all numbered from 1.",
                  "Есть 8 операторов и 8 услуг по 2 строки, 1 строка названия, 15 дополнительных реквизитов по "
                  "3 строки и 2 клише по 8 строк; нумерация с 1.")),
    Command(FORM, "Read or write a form", "Программирование формы бланка",
            [ACTION, _ASKED_FORM, Switch("action", {READING: [unused(3)]}, _FORM_SETTINGS)],
            [_FORM, *_FORM_SETTINGS],
            data_with_error=True, summary="{action}: {form}",
            note=("The document gives the request a length of 15, though it has 16 bytes; either is accepted.",
                  "В документе длина запроса равна 15, хотя в нём 16 байт; принимаются оба значения.")),
    Command(SET_INN, "Set the INN", "Программирование ИНН",
            [Field("password", Raw(4), "Password", "Пароль", private=Private.PASSWORD), DATE, GROUP,
             INN, IDENTIFIERS_READ_AS],
            summary="{inn}{identifiers_read_as}"),
    Command(STORED_ITEM, "Read or write an item", "Программирование кода товара",
            [ACTION, ITEM_CODE, COUNTERS_READ_AS, Switch("action", {READING: [unused(37)]}, _ITEM)],
            [ITEM_CODE, COUNTERS_READ_AS, *_ITEM],
            data_with_error=True, summary="{action}: {item_code}{counters_read_as} {name} {price}{amounts_read_as}",
            reply_summary="{item_code}{counters_read_as} {name} {price}{amounts_read_as}"),
]
# fmt: on

COMMANDS = by_code([_STATUS, _RECEIPT_STEP], _REPORTS, _DOCUMENTS, _PROGRAMMING)
