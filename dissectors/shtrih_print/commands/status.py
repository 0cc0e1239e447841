"""What the device is, and what state it is in."""

from dissectors.declaration import (
    INFERRED,
    POLL,
    READ,
    Bit,
    Bits,
    Command,
    Enum,
    Field,
    Group,
    Int,
    Moment,
    Money,
    Private,
    Role,
    State,
    Text,
)
from dissectors.shtrih_print.commands import printing, settings, weighing
from dissectors.shtrih_print.fields import (
    GOODS_TYPE,
    MESSAGE_CAPACITY,
    MESSAGE_LINES,
    PASSWORD,
    PLU_CAPACITY,
    PRICE,
    SINCE_1_6,
)
from dissectors.shtrih_print.reported import IN_DEVICE_TYPE, IN_STATUS, PAK110

GET_STATUS = 0x11
GET_DEVICE_TYPE = 0xFC

SCALE = 1
LABELLING_SCALE = 1
VARIANT_S = 1

_VARIANTS = {
    0: ("Shtrih-Print", "Штрих-Принт"),
    VARIANT_S: ("Shtrih-Print S", "Штрих-Принт С"),
    2: ("Shtrih-Print M", "Штрих-Принт М"),
    3: ("Shtrih-Print F", "Штрих-Принт Ф"),
}
_DISPLAYS = {0: ("not identified", "не определён"), 1: ("D1", "Д1"), 2: ("D2", "Д2")}
_DEVICE_TYPES = {0: ("cash register", "ККМ"), SCALE: ("scale", "весы")}
_SUBTYPES = {LABELLING_SCALE: ("labelling system", "комплекс этикетирования")}
MODELS = {0: ("Shtrih-Print", "Штрих-Принт"), PAK110: ("Shtrih-PAK110", "Штрих-ПАК110")}
_LANGUAGES = {0: ("Russian", "русский"), 1: ("English", "английский"), 2: ("Ukrainian", "украинский")}

MODE_BITS = Bits(
    2,
    Bit(0, "programming_hot_key", "programming a hot key", "запись клавиши быстрого доступа"),
    Bit(1, "adding_to_basket", "adding to the running total", "добавление в сумматор"),
    Bit(2, "undoing_addition", "undoing an addition to the running total", "отмена добавления в сумматор"),
    Bit(3, "counting_change", "counting change", "расчёт сдачи"),
    Bit(4, "showing_total", "showing the total", "итоговая стоимость"),
    Bit(5, "editing_clock", "editing the date or time", "редактирование даты или времени"),
    Bit(6, "editing_exchange_rate", "editing the exchange rate", "редактирование курса валюты"),
    Bit(7, "printing_copy", "printing a copy of a label", "печать копии этикетки"),
    Bit(8, "editing_auto_print", "setting up auto-print or prepacking", "настройка автопечати или фасовки"),
    Bit(9, "advertising", "advertising line", "рекламная строка"),
    Bit(10, "calibrating", "calibration", "градуировка"),
    Bit(11, "entering_password", "entering a password", "ввод пароля"),
    Bit(12, "system_menu", "system menu", "системное меню"),
    Bit(13, "editing_plu_price", "storing a PLU price", "запись цены ПЛУ"),
    Bit(14, "fast_upload", "fast upload", "быстрая загрузка"),
)
_SUBMODE_BITS = Bits(
    1,
    Bit(0, "clearing_goods", "clearing the goods database", "очистка базы товаров", means=State.CLEARING),
    Bit(1, "clearing_totals", "clearing the sales totals", "очистка итогов учёта", means=State.CLEARING),
    Bit(2, "urgent_message", "urgent message", "срочное сообщение"),
    Bit(
        3,
        "clearing_goods_failed",
        "clearing the goods database failed",
        "ошибка очистки базы товаров",
        means=State.CLEARING_FAILED,
    ),
    Bit(
        4,
        "clearing_totals_failed",
        "clearing the sales totals failed",
        "ошибка очистки итогов учёта",
        means=State.CLEARING_FAILED,
    ),
    Bit(5, "editing_pieces", "editing the number of pieces", "ввод количества штук"),
    Bit(6, "broadcast_allowed", "broadcast allowed", "широковещание разрешено"),
)
_KEYBOARD_BITS = Bits(
    1,
    Bit(0, "upper_case", "upper case", "верхний регистр"),
    Bit(1, "latin", "Latin layout", "латинская раскладка"),
    Bit(2, "hot_keys", "keys act as hot keys", "клавиши быстрого доступа"),
    Bit(3, "locked", "locked", "заблокирована"),
)
_DIVISION_BITS = Bits(
    1, *(Bit(index, f"step_{grams}_g", f"{grams} g", f"{grams} г") for index, grams in enumerate((1, 2, 5, 10)))
)

MODE = Field("mode", MODE_BITS, "Mode", "Режим")
SUBMODE = Field("submode", _SUBMODE_BITS, "Submode", "Подрежим")
LANGUAGE = Field("language", Enum(1, _LANGUAGES), "Language", "Язык")

_STATUS = [
    Field("firmware_major", Text(1), "Firmware version", "Версия ПО"),
    Field("firmware_minor", Text(1), "Firmware subversion", "Подверсия ПО"),
    Field("variant", Enum(2, _VARIANTS), "Variant", "Конструктивное исполнение"),
    Field("firmware_date", Moment("DMY"), "Firmware date", "Дата ПО"),
    PLU_CAPACITY,
    MESSAGE_CAPACITY,
    MESSAGE_LINES,
    Field("max_weight", Int(1, unit=("kg", "кг")), "Maximum weight", "Наибольший предел взвешивания"),
    Field("divisions", _DIVISION_BITS, "Scale divisions", "Дискретность"),
    settings.SCALE_NUMBER,
    Field("label_number", Int(2), "Label number", "Номер этикетки", volatile=True),
    MODE,
    SUBMODE,
    Field("keyboard", _KEYBOARD_BITS, "Keyboard", "Клавиатура"),
    settings.DATE,
    settings.TIME,
    settings.DATE_FORMAT,
    settings.TIME_FORMAT,
    LANGUAGE,
    settings.DECIMAL_PLACES,
    settings.PREPACKING,
    settings.SOUND,
    printing.PRINT_MODE,
    printing.AUTO_PRINT_WEIGHT,
    printing.PRINTER_STATE,
    weighing.WEIGHING_STATE,
    weighing.WEIGHT_OR_PIECES,
    weighing.TARE,
    PRICE,
    weighing.COST,
    weighing.SELECTED_PLU,
    GOODS_TYPE,
    weighing.CURRENCY_CONVERSION,
    settings.EXCHANGE_RATE,
    Field("currency_amount", Money(4), "Cost in the second currency", "Стоимость в валюте", volatile=True),
    Group("basket", weighing.BASKET, "Running total", "Сумматор"),
    Field("collisions", Int(1), "Ethernet collisions", "Коллизий Ethernet", volatile=True),
    Field("late_collisions", Int(1), "Late Ethernet collisions", "Поздних коллизий Ethernet", volatile=True),
    Field("display_type", Enum(1, _DISPLAYS), "Display type", "Тип дисплея"),
]

_DEVICE = [
    Field("device_type", Enum(1, _DEVICE_TYPES), "Device type", "Тип устройства"),
    Field("device_subtype", Enum(1, _SUBTYPES), "Device subtype", "Подтип устройства"),
    Field("protocol_version", Int(1), "Protocol version", "Версия протокола"),
    Field("protocol_subversion", Int(1), "Protocol subversion", "Подверсия протокола"),
    Field("model", Enum(1, MODELS), "Model", "Модель"),
    LANGUAGE,
    Field("device_name", Text(), "Device name", "Название устройства"),
]

_MODE_SUMMARY = ("mode: {mode}; submode: {submode}", "режим: {mode}; подрежим: {submode}")

COMMANDS = [
    Command(
        GET_STATUS, "Get status", "Запрос состояния весов", [], _STATUS,
        effect=POLL, reply_summary=_MODE_SUMMARY, identifies={"firmware": "{firmware_major}.{firmware_minor}"},
        data_with_error=True,
        reports=IN_STATUS,
        note=(
            "The status also comes with errors A5h and A8h. The PAK110 reports no scale divisions. "
            "That the exchange rate is an IEEE 754 single is inferred; see 2Bh.",
            "Состояние передаётся и с ошибками A5h и A8h. ПАК110 не сообщает дискретность. "
            "Формат курса (IEEE 754) выведен косвенно, см. 2Bh.",
        ),
        role=Role.TELLS_MODE,
    ),
    Command(
        0x12, "Get current mode", "Запрос текущего режима весов", [], [MODE, SUBMODE],
        effect=POLL, reply_summary=_MODE_SUMMARY,
        note=(
            "The way to learn when the clearing that 18h or 19h began has ended, and how.",
            "По этой команде видно, когда и чем закончилась очистка, начатая командой 18h или 19h.",
        ),
        role=Role.TELLS_MODE,
    ),
    Command(0x13, "Beep", "Гудок"),
    Command(
        0x1A, "Get serial number", "Получить заводской номер",
        [PASSWORD], [Field("serial_number", Int(2), "Serial number", "Заводской номер", private=Private.SERIAL)],
        effect=READ, evidence=INFERRED, reply_summary="{serial_number}", identifies={"serial": "{serial_number}"},
        note=SINCE_1_6,
    ),
    Command(
        GET_DEVICE_TYPE, "Get device type", "Получить тип устройства", [], _DEVICE,
        effect=READ, identifies={"model": "{device_name}"}, reports=IN_DEVICE_TYPE,
        reply_summary=(
            "{device_name}, protocol {protocol_version}.{protocol_subversion}",
            "{device_name}, протокол {protocol_version}.{protocol_subversion}",
        ),
    ),
]  # fmt: skip
