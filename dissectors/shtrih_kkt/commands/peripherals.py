"""What only some models have: a slip station, a presenter, a bill acceptor, a port for another device."""

from dissectors.declaration import (
    ANY_VALUE,
    INFERRED,
    NOT_DOCUMENTED,
    POLL,
    READ,
    Command,
    Enum,
    Field,
    Int,
    Private,
    Raw,
    Repeat,
)
from dissectors.fiscal.storage import NO_YES
from dissectors.shtrih_kkt.fields import OPERATOR, PASSWORD, TEXT, named_only

_LINE = Field("line", Int(1), "Line", "Номер строки", limit=NOT_DOCUMENTED)
_DIRECTION = Field("direction", Enum(1, {0: ("down", "вниз"), 1: ("up", "вверх")}), "Direction", "Направление")

_SHUTTER = Field("shutter", Enum(1, {0: ("closed", "закрыта"), 1: ("open", "открыта")}), "Shutter", "Заслонка")
_DELIVERIES = {0: ("eject", "выбросить"), 1: ("hold at the exit", "удерживать на выходе")}
_DELIVERY = Field("delivery", Enum(1, _DELIVERIES), "Delivery", "Тип выдачи")

_BILL_PERIODS = {0: ("in the receipt", "в чеке"), 1: ("in the shift", "за смену"), 2: ("in all", "всего")}
_BILL_PERIOD = Field("period", Enum(1, _BILL_PERIODS), "Bills counted", "Набор регистров")
_BILLS = Repeat(Field("bills", Int(4), "Bills of each type", "Купюр каждого типа", volatile=True), 24)
_ACCEPTOR_STATUS = [
    Field("polling", NO_YES, "Being polled", "Идёт опрос"),
    Field("poll_reply", Raw(2), "Last reply to the CCNet poll", "Последний ответ на опрос CCNet", volatile=True),
]

_PORT_DATA = [
    Field("port", Int(1), "Port", "Порт", limit=NOT_DOCUMENTED),
    Field("data", Raw(), "Data to send", "Передаваемые данные", private=Private.CONTENT, limit=ANY_VALUE),
]

COMMANDS = [
    Command(
        0x2A, "Eject slip", "Выброс подкладного документа", [PASSWORD, _DIRECTION], [OPERATOR],
        evidence=INFERRED, summary="{direction}",
    ),
    named_only(0x70, "Open fiscal slip", "Открыть фискальный подкладной документ", PASSWORD),
    named_only(0x71, "Open standard fiscal slip", "Открыть стандартный фискальный подкладной документ", PASSWORD),
    named_only(0x72, "Item on a slip", "Операция на подкладном документе", PASSWORD),
    named_only(0x73, "Standard item on a slip", "Стандартная операция на подкладном документе", PASSWORD),
    named_only(0x74, "Discount on a slip", "Скидка на подкладном документе", PASSWORD),
    named_only(0x75, "Standard discount on a slip", "Стандартная скидка на подкладном документе", PASSWORD),
    named_only(0x76, "Close receipt on a slip", "Закрытие чека на подкладном документе", PASSWORD),
    named_only(0x77, "Standard close on a slip", "Стандартное закрытие чека на подкладном документе", PASSWORD),
    named_only(0x78, "Configure slip", "Конфигурация подкладного документа", PASSWORD),
    named_only(0x79, "Set standard slip configuration", "Стандартная конфигурация подкладного документа", PASSWORD),
    Command(
        0x7A, "Put a line in the slip buffer", "Записать строку в буфер подкладного документа",
        [PASSWORD, _LINE, TEXT], [OPERATOR], evidence=INFERRED, summary="{text}",
    ),
    Command(
        0x7B, "Clear a line of the slip buffer", "Очистить строку буфера подкладного документа",
        [PASSWORD, _LINE], [OPERATOR], evidence=INFERRED, summary="{line}",
    ),
    Command(
        0x7C, "Clear the slip buffer", "Очистить буфер подкладного документа", [PASSWORD], [OPERATOR], evidence=INFERRED
    ),
    named_only(0x7D, "Print slip", "Печать подкладного документа", PASSWORD),
    named_only(0x7E, "General slip configuration", "Общая конфигурация подкладного документа", PASSWORD),
    Command(0xE1, "Resume slip printing", "Допечатать подкладной документ", [PASSWORD], [OPERATOR], evidence=INFERRED),
    Command(
        0xE5, "Bill acceptor status", "Запрос состояния купюроприёмника", [PASSWORD], [OPERATOR, *_ACCEPTOR_STATUS],
        effect=POLL, evidence=INFERRED,
    ),
    Command(
        0xE6, "Bill acceptor registers", "Запрос регистров купюроприёмника",
        [PASSWORD, _BILL_PERIOD], [OPERATOR, _BILL_PERIOD, _BILLS], effect=READ, evidence=INFERRED, summary="{period}",
    ),
    Command(0xE7, "Bill acceptor report", "Отчёт по купюроприёмнику", [PASSWORD], [OPERATOR], evidence=INFERRED),
    Command(
        0xF0, "Move the shutter", "Управление заслонкой", [PASSWORD, _SHUTTER], [OPERATOR],
        evidence=INFERRED, summary="{shutter}",
    ),
    Command(
        0xF1, "Present receipt", "Выдать чек", [PASSWORD, _DELIVERY], [OPERATOR],
        evidence=INFERRED, summary="{delivery}",
    ),
    Command(
        0xFD, "Send to an external device", "Передать данные внешнему устройству", [PASSWORD, *_PORT_DATA], [OPERATOR],
        evidence=INFERRED, summary=("port {port}", "порт {port}"),
    ),
]  # fmt: skip
