"""The goods table and its sales totals."""

from dissectors.declaration import INFERRED, READ, Command, Enum, Field, Int, Money, Range, Role
from dissectors.shtrih_print.fields import (
    GOODS_CODE,
    OFF_ON,
    PASSWORD,
    PLU,
    PLU_CAPACITY,
    SINCE_1_6,
    setter,
    setting,
)
from dissectors.shtrih_print.plu import BASIC_RECORD, EXTENDED_RECORD, RECORD_BLOCK
from dissectors.shtrih_print.reported import PLU_COUNT

WRITE_BLOCK, WRITE_EXTENDED, READ_EXTENDED = 0x55, 0x57, 0x58
CLEAR_GOODS, WRITE_BASIC, CLEAR_PLU = 0x18, 0x50, 0x54
WRITES_PLUS = (WRITE_BASIC, WRITE_BLOCK, WRITE_EXTENDED)
GET_GROUP_CODE_USE = 0x8C
SET_GROUP_CODE_USE = 0x8D
AS_PRODUCTION_DATE = 1

_GROUP_CODE_USES = {0: ("group code", "групповой код"), AS_PRODUCTION_DATE: ("production date", "дата изготовления")}

GROUP_CODE_USE = Field("group_code_use", Enum(1, _GROUP_CODE_USES), "The field holds", "Содержимое поля")
FAST_UPLOAD = Field("fast_upload", Enum(1, OFF_ON), "Fast upload", "Быстрая загрузка")
NAME_LINES = Field("name_lines", Int(1), "Lines in a goods name", "Строк в наименовании товара", limit=Range(0, 2))
PLU_TOTALS = [
    Field("total", Money(4), "Total", "Итог по сумме", volatile=True),
    Field("weight_or_pieces", Int(4), "Total in grams or pieces", "Итог в граммах или штуках", volatile=True),
    Field("sales", Int(2), "Number of sales", "Количество продаж", volatile=True),
]
GRAND_TOTALS = [
    Field("unlisted_weighed_total", Money(4), "Weighed goods with no PLU", "Весовые товары вне базы", volatile=True),
    Field("unlisted_piece_total", Money(4), "Piece goods with no PLU", "Штучные товары вне базы", volatile=True),
    Field("plu_total", Money(4), "All PLUs", "Все ПЛУ", volatile=True),
]

_PLU = ("PLU {plu}", "ПЛУ {plu}")
_CLEARS_IN_BACKGROUND = (
    "Only starts the clearing. Until it ends the scale takes just 12h, whose submode shows the outcome.",
    "Лишь запускает очистку. До её окончания весы принимают только 12h; результат виден по подрежиму.",
)
_FORMAT_BY_VERSION = (
    "Protocol 1.6 re-uses the price's fourth byte, the image byte and the group code. "
    "They are read that way once the scale has shown that version: in FCh, or by taking what only 1.6 allows. "
    "With a shelf life other than 0, the sell-by date is where that begins; with no date, it begins at packing.",
    "В протоколе 1.6 иначе используются четвёртый байт цены, байт изображения и групповой код. "
    "Так они читаются, когда весы показали эту версию: ответом на FCh или приняв допустимое только в 1.6. "
    "При ненулевом сроке годности он отсчитывается от даты реализации, а без даты — от момента упаковки.",
)
_LIKE_OTHER_SETTINGS = (
    "Protocol 1.6. The layout is deduced from the other settings.",
    "Протокол 1.6. Формат выведен по аналогии с другими настройками.",
)

COMMANDS = [
    Command(
        CLEAR_GOODS, "Clear goods and messages", "Очистить базу товаров и сообщений", [PASSWORD],
        note=_CLEARS_IN_BACKGROUND, role=Role.CHANGES_MODE,
    ),
    Command(0x19, "Clear sales totals", "Обнуление итогов", [PASSWORD], note=_CLEARS_IN_BACKGROUND,
            role=Role.CHANGES_MODE),
    Command(
        WRITE_BASIC, "Write PLU", "Записать ПЛУ", [PASSWORD, PLU, *BASIC_RECORD],
        summary=("PLU {plu}: {name_1}, {price}", "ПЛУ {plu}: {name_1}, {price}"),
    ),
    Command(
        0x51, "Read PLU", "Получить ПЛУ", [PASSWORD, PLU], BASIC_RECORD,
        effect=READ, summary=_PLU, reply_summary="{name_1}, {price}",
    ),
    Command(CLEAR_PLU, "Clear PLU", "Очистить ПЛУ", [PASSWORD, PLU], summary=_PLU),
    Command(
        WRITE_BLOCK, "Write block of extended PLUs", "Записать блок ПЛУ расширенного формата",
        [PASSWORD, *RECORD_BLOCK], [PLU],
        summary=("records: {count}", "записей: {count}"), reply_summary=_PLU, data_with_error=True,
        note=(
            "LEN is always FFh; the count gives the length: up to 5 records, or 6 in newer firmware. "
            "A bad record ends the block: those before it are stored, and the error comes with its number.",
            "В байте длины всегда FFh, а длину задаёт количество записей: до 5, в новых прошивках до 6. "
            "На неверной записи весы останавливаются, сохраняют предыдущие и возвращают её номер вместе с ошибкой.",
        ),
    ),
    setter(
        0x56, "Turn fast upload on or off", "Управление быстрой загрузкой", FAST_UPLOAD,
        note=("While it is on, the scale does not weigh.", "Пока она включена, весы не взвешивают."),
        role=Role.CHANGES_MODE,
    ),
    Command(
        WRITE_EXTENDED, "Write extended PLU", "Записать ПЛУ расширенного формата", [PASSWORD, PLU, *EXTENDED_RECORD],
        summary=("PLU {plu}: {name_1}", "ПЛУ {plu}: {name_1}"), note=_FORMAT_BY_VERSION,
    ),
    Command(
        READ_EXTENDED, "Read extended PLU", "Получить ПЛУ расширенного формата", [PASSWORD, PLU], EXTENDED_RECORD,
        effect=READ, summary=_PLU, reply_summary="{name_1}", note=_FORMAT_BY_VERSION,
    ),
    Command(
        0x59, "Block command of protocol 1.6", "Блочная команда протокола 1.6",
        [PASSWORD], evidence=INFERRED, incomplete=True,
        note=(
            "Its purpose and layout are not known, only that its LEN is FFh.",
            "Назначение и формат неизвестны; известно лишь, что в байте длины стоит FFh.",
        ),
    ),
    Command(
        0x5A, "Find PLU by goods code", "Получить номер ПЛУ по коду товара", [PASSWORD, GOODS_CODE], [PLU],
        effect=READ, evidence=INFERRED, summary="{goods_code}", reply_summary=_PLU, note=SINCE_1_6,
    ),
    Command(
        0x5B, "Find first empty PLU", "Получить номер первого пустого ПЛУ", [PASSWORD], [PLU],
        effect=READ, evidence=INFERRED, reply_summary=_PLU, note=SINCE_1_6,
    ),
    Command(
        0x60, "Get sales totals of a PLU", "Запрос итогов учёта по ПЛУ", [PASSWORD, PLU], PLU_TOTALS,
        effect=READ, summary=_PLU, reply_summary=("{total}, sales: {sales}", "{total}, продаж: {sales}"),
    ),
    Command(
        0x61, "Get overall sales totals", "Запрос общих итогов учёта", [PASSWORD], GRAND_TOTALS,
        effect=READ, reply_summary="{plu_total}",
    ),
    Command(
        GET_GROUP_CODE_USE, "Get use of the group code", "Получить назначение группового кода",
        [PASSWORD], [GROUP_CODE_USE],
        effect=READ, evidence=INFERRED, reply_summary="{group_code_use}", note=_LIKE_OTHER_SETTINGS,
    ),
    Command(
        SET_GROUP_CODE_USE, "Set use of the group code", "Записать назначение группового кода",
        [PASSWORD, GROUP_CODE_USE],
        evidence=INFERRED, summary="{group_code_use}", note=_LIKE_OTHER_SETTINGS,
    ),
    Command(
        0xD0, "Get PLU capacity", "Запрос максимального количества ПЛУ", [PASSWORD], [PLU_CAPACITY],
        effect=READ, reply_summary="{plu_capacity}", reports={PLU_COUNT: "plu_capacity"},
    ),
    *setting(0xD3, 0xD4, "number of lines in a goods name", "количество строк в наименовании товара", NAME_LINES),
]  # fmt: skip
