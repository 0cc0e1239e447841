"""The printer and its settings."""

from dissectors.declaration import POLL, Bit, Bits, Command, Enum, Field, Int, OneOf, Range, State
from dissectors.shtrih_print.commands.weighing import COST, WEIGHT_OR_PIECES
from dissectors.shtrih_print.fields import FORBIDDEN_ALLOWED, GOODS_TYPE, GRAMS, OFF_ON, PASSWORD, setter, setting
from dissectors.shtrih_print.reported import MAX_GRAMS, PLU_COUNT

PRINT_MODES = {0: ("no printing", "печать выключена"), 1: ("printing allowed", "печать разрешена"),
               2: ("auto-print", "автопечать")}  # fmt: skip
# A step is one dot, an eighth of a millimetre.
OFFSETS = {steps: (f"{-steps / 8:g} mm", f"{-steps / 8:g} мм") for steps in range(8)}
CONTRASTS = {0: ("normal", "нормальная"), 1: ("1 (lightest)", "1 (наименьшая)"), 8: ("8 (normal)", "8 (нормальная)"),
             15: ("15 (darkest)", "15 (наибольшая)")}  # fmt: skip
REWINDING = {1: ("normal rewinding", "обычная подмотка")}
MEDIA = {0: ("labels", "этикетки"), 1: ("continuous tape", "непрерывная лента")}

_STATE_BITS = Bits(
    1,
    Bit(0, "paper_present", "paper present", "бумага есть", means={0: State.NO_LABELS}),
    Bit(1, "label_waiting", "a printed label is waiting", "напечатанная этикетка не снята"),
    Bit(2, "label_positioned", "label in position", "этикетка спозиционирована"),
    Bit(3, "head_open", "print head open", "печатающая головка открыта", means=State.PRINTER_NOTICE),
    Bit(4, "copy_possible", "a copy can be printed", "можно напечатать копию"),
)

PRINTER_STATE = Field("printer_state", _STATE_BITS, "Printer", "Печатающее устройство")
PRINT_MODE = Field("print_mode", Enum(1, PRINT_MODES), "Print mode", "Режим печати")
AUTO_PRINT_WEIGHT = Field(
    "auto_print_weight", Int(2, unit=GRAMS), "Auto-print weight", "Вес автопечати", limit=Range(0, MAX_GRAMS)
)
OFFSET = Field("print_offset", Enum(1, OFFSETS), "Print offset", "Смещение печати")
CONTRAST = Field("contrast", Int(1, names=CONTRASTS), "Print contrast", "Яркость печати", limit=Range(0, 15))
REWINDER = Field("rewinder", Int(1, names=REWINDING), "Rewinder", "Подмотчик", limit=OneOf(1))
PRINT_ON_ADD = Field(
    "print_on_add", Enum(1, FORBIDDEN_ALLOWED), "Print on P+ or on PLU selection", "Печать по П+ или по выбору ПЛУ"
)
MEDIUM = Field("medium", Enum(1, MEDIA), "Prints on", "Носитель")
LABEL_CHECK = Field("label_check", Enum(1, OFF_ON), "Label check", "Проверка этикетки")
REPORT_PLU = Field(
    "plu",
    Int(2, names={0: ("all goods", "общий отчёт")}),
    "PLU to report on",
    "ПЛУ для отчёта",
    limit=Range(1, PLU_COUNT),
)

_COUNTS_AS_PRINTED = (
    "Error 09h is only a warning here: the label counts as printed.",
    "Ошибка 09h здесь лишь предупреждение: этикетка считается напечатанной.",
)
_KEPT_FOR_OLD_HOSTS = (
    "Kept for old hosts: since protocol 1.2 the only value is 1.",
    "Оставлена для совместимости: начиная с протокола 1.2 допустимо только значение 1.",
)
_BY_VARIANT = (
    "A Shtrih-Print S prints when a PLU is selected, the other variants when P+ is pressed.",
    "Штрих-Принт С печатает при выборе ПЛУ, остальные исполнения — по клавише П+.",
)

COMMANDS = [
    setter(0x27, "Set print mode", "Изменение режима печати", PRINT_MODE),
    setter(0x28, "Set auto-print weight", "Записать вес автопечати", AUTO_PRINT_WEIGHT),
    Command(0x40, "Feed paper", "Промотка", [PASSWORD]),
    Command(
        0x41, "Print label", "Печать этикетки", [PASSWORD], [COST, WEIGHT_OR_PIECES, GOODS_TYPE],
        reply_summary="{weight_or_pieces} ({goods_type}): {amount}", data_with_error=True, note=_COUNTS_AS_PRINTED,
    ),
    Command(0x42, "Print total label", "Печать итоговой этикетки", [PASSWORD], note=_COUNTS_AS_PRINTED),
    Command(0x43, "Print copy", "Печать копии", [PASSWORD], note=_COUNTS_AS_PRINTED),
    Command(0x44, "Print test label", "Печать тестовой этикетки", [PASSWORD], note=_COUNTS_AS_PRINTED),
    setter(0x45, "Print sales report", "Печать отчёта по итогам учёта", REPORT_PLU, _COUNTS_AS_PRINTED),
    *setting(0x46, 0x47, "print offset", "смещение печати", OFFSET),
    *setting(0x48, 0x49, "print contrast", "яркость печати", CONTRAST),
    Command(
        0x4A, "Get printer status", "Запрос состояния печатающего устройства", [PASSWORD], [PRINTER_STATE],
        effect=POLL, reply_summary="{printer_state}",
    ),
    *setting(0x4B, 0x4C, "rewinder setting", "настройку подмотчика", REWINDER, _KEPT_FOR_OLD_HOSTS),
    *setting(
        0x78, 0x79, "printing on P+ or PLU selection", "настройку печати по П+ или выбору ПЛУ", PRINT_ON_ADD,
        _BY_VARIANT,
    ),
    *setting(0x7A, 0x7B, "continuous tape setting", "настройку печати на непрерывной ленте", MEDIUM),
    *setting(0x7C, 0x7D, "label check setting", "настройку проверки этикетки", LABEL_CHECK),
]  # fmt: skip
