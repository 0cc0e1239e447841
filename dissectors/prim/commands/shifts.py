"""Sessions, shifts, cash, reports and counters."""

from dissectors.declaration import POLL, READ, Enum, Field, Int, Private, Range, Repeat, Role, Switch, in_order
from dissectors.fiscal.inn import INN_LIMITS
from dissectors.prim.fields import (
    AMOUNT,
    BYTE,
    CASHIER,
    CLOCK,
    DAY,
    DOCUMENT_NUMBER,
    DT,
    FREE_TEXT,
    INN,
    MONEY,
    REGISTRATION_NUMBER,
    SHIFT_NUMBER,
    TEXT,
    WORD,
    YES_NO,
    B,
    command,
    date_and_time,
    optional,
    private_text,
    undocumented,
    unexplained,
)
from dissectors.prim.kinds import Digits
from dissectors.prim.limits import CASHIER_WITH_INN, MONEY_LIMITS, SixDigitDate
from dissectors.prim.shapes import ANY, MONEY_LIKE, ByShape

# What a model with a fiscal storage takes when a shift is opened or closed.
_SHIFT_REPORT = [
    CASHIER.limited(CASHIER_WITH_INN),
    private_text("message", "Message", "Сообщение"),
    private_text("extra_property", "Additional property", "Дополнительный реквизит"),
]
_Z_OUTPUT = Enum(B, {0: ("print", "напечатать"), 1: ("store", "сохранить в буфере")})
_COUNTER = Field("counters", MONEY, "Money counters", "Денежные счётчики", volatile=True)

_CASH = AMOUNT.limited(*MONEY_LIMITS, Range("0.01", None, firm=False))
# An amount and a cashier's number may look like a badly written date and time.
_DT_BEFORE_MONEY = ByShape([MONEY_LIKE], [], [DT])

_INSPECTOR_PASSWORD = Field(
    "inspector_password", TEXT, "Inspector's password", "Пароль инспектора", private=Private.PASSWORD
)
_BY_DATES = [
    date_and_time(fields_after=3),
    _INSPECTOR_PASSWORD,
    Field("first_date", DAY, "First date", "Начальная дата", limit=SixDigitDate()),
    Field("last_date", DAY, "Last date", "Конечная дата", limit=SixDigitDate()),
]
_BY_SHIFTS = [
    date_and_time(fields_after=3),
    _INSPECTOR_PASSWORD,
    undocumented("first_shift", Int(Digits(width=4)), "First shift", "Начальная смена"),
    undocumented("last_shift", Int(Digits(width=4)), "Last shift", "Конечная смена"),
]
_DATES = "{first_date} – {last_date}"
_SHIFTS = "{first_shift} – {last_shift}"
_DECIMAL_SHIFTS = (
    "The one driver that sends it writes shift numbers in decimal digits, though elsewhere they are hex.",
    "Единственный драйвер с этой командой пишет номера смен десятичными цифрами, хотя в других командах они "
    "шестнадцатеричные.",
)

# fmt: off
COMMANDS = [
    command(0x01, "Start session", "Начало сеанса", [DT]),
    command(0x02, "Open shift", "Открытие смены",
        [DT, ByShape([ANY] * 4, [*_SHIFT_REPORT, FREE_TEXT], [optional(FREE_TEXT)])], summary="{cashier}",
            role=Role.OPENS_SHIFT),
    command(0x03, "Get resources", "Запрос ресурсов", [DT],
        [
            Field("reregistrations_left", BYTE, "Re-registrations left", "Осталось перерегистраций"),
            unexplained(2),
            Switch("has_storage", {
                False: [SHIFT_NUMBER],
                True: [
                    Field("shift_opened_time", CLOCK, "Shift opened at", "Время открытия смены", volatile=True),
                    Field("shift_opened_date", DAY, "Shift opened on", "Дата открытия смены", volatile=True),
                ],
            }, [
                Field("shift_number_or_time", TEXT, "Last shift number or time of opening, by model",
                    "Номер последней смены или время её открытия, смотря по модели", volatile=True),
            ]),
        ],
        effect=POLL,
        note=("The third field depends on the model, so it is interpreted only after a reply to 97h.",
            "Третье поле зависит от модели, поэтому расшифровывается только после ответа на 97h.")),
    command(0x04, "Fiscalise", "Фискализация",
        [
            date_and_time(fields_after=6),
            Field("old_password", TEXT, "Old password", "Старый пароль", private=Private.PASSWORD),
            Field("new_password", TEXT, "New password", "Новый пароль", private=Private.PASSWORD),
            REGISTRATION_NUMBER,
            INN.limited(*INN_LIMITS),
            undocumented("group", BYTE, "Group", "Группа"),
            Field("keep_purchase_totals", YES_NO, "Keep purchase totals", "Накапливать суммы покупок"),
        ]),
    command(0x05, "Short fiscal report by dates", "Краткий фискальный отчёт по датам", _BY_DATES,
        summary=_DATES, limits=[in_order("first_date", "last_date")], role=Role.LONG_REPORT),
    command(0x06, "Short fiscal report by shifts", "Краткий фискальный отчёт по сменам", _BY_SHIFTS,
        summary=_SHIFTS, note=_DECIMAL_SHIFTS,
        limits=[in_order("first_shift", "last_shift")], role=Role.LONG_REPORT),
    command(0x07, "Full fiscal report by dates", "Полный фискальный отчёт по датам", _BY_DATES,
        summary=_DATES, limits=[in_order("first_date", "last_date")], role=Role.LONG_REPORT),
    command(0x08, "Full fiscal report by shifts", "Полный фискальный отчёт по сменам", _BY_SHIFTS,
        summary=_SHIFTS, note=_DECIMAL_SHIFTS,
        limits=[in_order("first_shift", "last_shift")], role=Role.LONG_REPORT),
    command(0x30, "X report", "X-отчёт", [DT]),
    command(0x31, "Close shift (Z report)", "Закрытие смены (Z-отчёт)",
        [DT, ByShape([ANY] * 4,
            [*_SHIFT_REPORT, Field("output", _Z_OUTPUT, "Report", "Отчёт")],
            [optional(undocumented("store", BYTE, "Store instead of printing", "Сохранить вместо печати"))],
        )],
        summary="{cashier}",
        note=("A model without a fiscal storage stores the report if the last field is there at all.",
            "Модель без ФН сохраняет отчёт в буфере, если последнее поле вообще передано."), role=Role.CLOSES_SHIFT),
    command(0x32, "Cash in", "Внесение", [DT, _CASH], summary="{amount}", role=Role.CASH_IN),
    command(0x33, "Cash out", "Инкассация", [_DT_BEFORE_MONEY, _CASH, optional(CASHIER)],
        summary="{amount}", role=Role.CASH_OUT),
    command(0x34, "Electronic report", "Электронный отчёт", [DT], [Repeat(_COUNTER)], effect=READ,
        note=("The cash in the drawer is counter 19, or 27 from FFD 1.05 on.",
            "Наличные в кассе — счётчик 19, а начиная с ФФД 1.05 — счётчик 27.")),
    command(0x35, "Get document numbers", "Запрос номеров документов", [DT],
        [Field("receipt_number", WORD, "Last receipt number", "Номер последнего чека", volatile=True)],
        effect=READ, reply_summary="{receipt_number}"),
    command(0x37, "Get money counters", "Запрос денежных счётчиков", [],
        [Repeat(_COUNTER, 14), Field("cash", MONEY, "Cash in the drawer", "Наличные в кассе", volatile=True)],
        effect=READ, reply_summary="{cash}"),
    command(0x3F, "Get the last check code (KPK) number", "Запрос номера последнего КПК", [], [DOCUMENT_NUMBER],
        effect=READ, reply_summary="{document_number}"),
    command(0x49, "Clear stored Z reports", "Очистка буфера Z-отчётов"),
    command(0x7C, "Print a stored Z report", "Печать Z-отчёта из буфера", [SHIFT_NUMBER], summary="{shift_number}"),
    command(0x85, "Clear the control tape store", "Очистка СКЛ", [DT],
        note=("The one driver that uses it sends it twice.", "Единственный драйвер с этой командой шлёт её дважды.")),
    command(0x8C, "Print a past shift", "Печать прошлой смены", [SHIFT_NUMBER], summary="{shift_number}"),
]
# fmt: on
