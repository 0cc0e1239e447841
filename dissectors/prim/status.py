"""The status that heads every reply, and that DLE requests ask for.

The permanent and the current status are table 5.5 of the vendor's OPOS manual; the printer's bytes are from drivers.
"""

from typing import NamedTuple

from dissectors.declaration import Bit, Bits, Field, State
from dissectors.declaration.codings import Coding
from dissectors.prim.fields import B, W
from dissectors.prim.kinds import StatusBits

DOCUMENT_STATES = {
    0: ("closed", "закрыт"),
    1: ("header", "заголовок"),
    2: ("item", "товар"),
    3: ("total", "итог"),
    4: ("payment", "расчёт"),
    5: ("completion", "завершение"),
    6: ("discount or surcharge on the total", "скидка или наценка на итог"),
    7: ("free-form document", "произвольный документ"),
}

# What bits 1, 2, 4, 5 and 6 mean on a model with a fiscal storage is not known.
PERMANENT_BITS = (
    Bit(0, "hardware_error", "Hardware error", "Аппаратная ошибка", means=State.HARDWARE_FAULT),
    Bit(1, "control_memory_fault", "Control memory fault", "Сбой контрольной памяти", means=State.MEMORY_NOTICE),
    Bit(2, "fiscal_memory_fault", "Fiscal memory fault", "Сбой фискальной памяти", means=State.MEMORY_NOTICE),
    Bit(3, "fiscal_mode", "Fiscal mode", "Фискальный режим"),
    Bit(
        4,
        "fiscal_memory_low",
        "Fiscal memory has under 30 shifts left",
        "В фискальной памяти менее 30 смен",
        means=State.MEMORY_NOTICE,
    ),
    Bit(5, "fiscal_memory_full", "Fiscal memory full", "Фискальная память заполнена", means=State.MEMORY_NOTICE),
    Bit(
        6,
        "no_reregistrations_left",
        "No re-registrations left",
        "Перерегистраций не осталось",
        means=State.MEMORY_NOTICE,
    ),
    Bit(7, "serial_number_assigned", "Serial number assigned", "Заводской номер присвоен"),
)

CURRENT_BITS = (
    Bit(0, "document_state", "Document", "Документ", width=3, names=DOCUMENT_STATES),
    Bit(4, "shift_must_close", "Shift must be closed", "Нужно закрыть смену", means=State.SHIFT_EXPIRED),
    Bit(5, "previous_not_recognised", "Previous command not recognised", "Предыдущая команда не распознана"),
    Bit(6, "previous_not_executed", "Previous command not executed", "Предыдущая команда не выполнена"),
    Bit(
        7,
        "wrong_inspector_password",
        "Wrong fiscal memory password",
        "Неверный пароль фискальной памяти",
        means=State.MEMORY_NOTICE,
    ),
    Bit(8, "session_open", "Session open", "Сеанс открыт"),
    # One driver reads this bit the other way round.
    Bit(9, "technological_mode", "Technological mode", "Технологический режим"),
    Bit(
        10,
        "document_buffer_low",
        "Document buffer nearly full",
        "Буфер документа почти заполнен",
        means=State.PRINTER_NOTICE,
    ),
    Bit(11, "shift_open", "Shift open", "Смена открыта"),
    Bit(
        12, "control_tape_low", "Control tape store (SKL) nearly full", "СКЛ почти заполнена", means=State.MEMORY_NOTICE
    ),
)

PERMANENT_STATUS = Field("permanent_status", Bits(B, *PERMANENT_BITS), "Permanent status", "Постоянный статус")
CURRENT_STATUS = Field("current_status", Bits(W, *CURRENT_BITS), "Current status", "Текущий статус")


class StatusByte(NamedTuple):
    """The same byte is two hex digits in a reply, and binary in the answer to DLE."""

    key: str
    label: tuple[str, str]
    bits: list[Bit]

    def field(self, coding: int | Coding) -> Field:
        return Field(self.key, StatusBits(coding, *self.bits), *self.label)


PROGRESS = StatusByte(
    "progress",
    ("Command progress", "Ход выполнения команды"),
    [
        Bit(2, "recognised", "Command recognised", "Команда распознана"),
        Bit(3, "reply_ready", "Reply ready", "Ответ готов"),
        Bit(5, "printer_ok", "Printer", "Принтер", names={0: ("error", "ошибка"), 1: ("no error", "без ошибок")}),
        Bit(6, "command_mode", "Mode", "Режим", names={0: ("printer", "принтер"), 1: ("commands", "команды")}),
    ],
)

PRINTER_BYTES = (
    StatusByte(
        "printer_state",
        ("Printer state", "Состояние принтера"),
        [
            Bit(2, "drawer_open", "Drawer open", "Денежный ящик открыт"),
            Bit(
                3,
                "offline",
                "Printer offline or faulty",
                "Принтер не на связи или неисправен",
                means=State.PRINTER_OFFLINE,
            ),
        ],
    ),
    StatusByte(
        "printer_stop_cause",
        ("Why the printer has stopped", "Причина остановки принтера"),
        [
            Bit(2, "cover_open", "Cover open", "Крышка открыта", means=State.COVER_OPEN),
            Bit(5, "paper_out", "Paper out", "Нет бумаги", means=State.NO_PAPER),
            Bit(6, "error", "Printer error", "Ошибка принтера", means=State.SOME_PRINTER_FAULT),
        ],
    ),
    StatusByte(
        "printer_errors",
        ("Printer errors", "Ошибки принтера"),
        [
            Bit(2, "mechanism", "Mechanism error", "Ошибка механизма", means=State.PRINTER_FAULT),
            Bit(3, "cutter", "Cutter error", "Ошибка отрезчика", means=State.PRINTER_FAULT),
            Bit(5, "unrecoverable", "Unrecoverable error", "Неустранимая ошибка", means=State.PRINTER_FAULT),
            Bit(
                6,
                "head_temperature",
                "Print head temperature",
                "Температура печатающей головки",
                means=State.PRINTER_FAULT,
            ),
        ],
    ),
    StatusByte(
        "printer_paper",
        ("Paper sensors", "Датчики бумаги"),
        [
            Bit(
                2,
                "journal_low",
                "Journal tape low (PRIM-07K)",
                "Контрольная лента заканчивается (ПРИМ-07К)",
                means=State.PRINTER_NOTICE,
            ),
            Bit(3, "receipt_low", "Receipt paper low", "Чековая лента заканчивается", means=State.PRINTER_NOTICE),
            Bit(
                5,
                "journal_out",
                "Journal tape out (PRIM-07K)",
                "Нет контрольной ленты (ПРИМ-07К)",
                means=State.PRINTER_NOTICE,
            ),
            Bit(6, "receipt_out", "Receipt paper out", "Нет чековой ленты", means=State.NO_PAPER),
        ],
    ),
    StatusByte(
        "printer_kiosk",
        ("Kiosk printer sensors", "Датчики киоск-принтера"),
        [
            Bit(5, "paper_in_presenter", "Paper in the presenter (PRIM-21K 03)", "Чек в презентере (ПРИМ-21К 03)"),
            Bit(
                6,
                "paper_low",
                "Paper low (PRIM-21K 01, 02)",
                "Бумага заканчивается (ПРИМ-21К 01, 02)",
                means=State.PRINTER_NOTICE,
            ),
        ],
    ),
)
