"""A whole receipt in one command, with a place on the paper for each value."""

from dissectors.declaration import ANY_VALUE, Enum, Field, Group, Int, Repeat, Role
from dissectors.prim.fields import (
    BYTE,
    CASHIER,
    COPIES,
    FREE_TEXT,
    MONEY,
    OPERATION,
    PAYMENT_TYPE,
    WORD,
    B,
    command,
    undocumented,
)
from dissectors.prim.limits import CASHIER_WITH_INN, FREE_FIELD_LENGTH, MONEY_LIMITS
from dissectors.prim.shapes import TAGGED, ByShape
from dissectors.prim.text_tags import TextTags

_POSITION = [
    undocumented("line", WORD, "Line", "Строка"),
    undocumented("column", WORD, "Column", "Позиция в строке"),
    undocumented("font", BYTE, "Font", "Шрифт"),
]

_FREE_FIELD = [
    *_POSITION,
    Field("print_mode", Enum(B, {1: ("printed", "печатается"), 2: ("not printed", "не печатается")}), "Mode", "Режим"),
    undocumented(
        "journal_number", Int(B, names={0x1D: ("barcode", "штрихкод")}), "Number on the journal", "Номер на КЛ"
    ),
    ByShape(
        [TAGGED],
        [Field("tags", TextTags(), "Tag", "Тег", limit=FREE_FIELD_LENGTH)],
        [FREE_TEXT.limited(FREE_FIELD_LENGTH)],
    ),
]

# fmt: off
COMMANDS = [
    command(0x71, "Free-form fiscal document", "Произвольный фискальный документ", incomplete=True,
        note=("Only the text of an error names it, so its fields are not known.",
            "Команда упомянута лишь в тексте одной ошибки, поэтому её поля неизвестны.")),
    command(0x73, "Free-form fiscal receipt", "Произвольный фискальный чек",
        [
            OPERATION,
            PAYMENT_TYPE,
            undocumented("flip_or_font", BYTE, "Flip or font", "Поворот или шрифт"),
            COPIES,
            undocumented("copies_across", BYTE, "Copies across", "Копий по горизонтали"),
            undocumented("copies_down", BYTE, "Copies down", "Копий по вертикали"),
            undocumented("horizontal_step", WORD, "Horizontal step", "Шаг по горизонтали"),
            undocumented("vertical_step", WORD, "Vertical step", "Шаг по вертикали"),
            undocumented("line_gap", BYTE, "Line gap", "Интервал между строками"),
            Group("serial_number_position", _POSITION, "Place of the serial number", "Место заводского номера"),
            Group("document_number_position", _POSITION, "Place of the document number", "Место номера документа"),
            Group("date_position", _POSITION, "Place of the date", "Место даты"),
            Group("time_position", _POSITION, "Place of the time", "Место времени"),
            Group("inn_position", _POSITION, "Place of the INN", "Место ИНН"),
            Group("cashier_position", _POSITION, "Place of the cashier", "Место имени кассира"),
            CASHIER.limited(CASHIER_WITH_INN),
            Group("total_position", _POSITION, "Place of the total", "Место итога"),
            Field("total", MONEY, "Total", "Итог", limit=MONEY_LIMITS),
            Field("free_field_count", BYTE, "Number of free fields", "Число свободных полей", limit=ANY_VALUE),
            Repeat(Group("free_fields", _FREE_FIELD, "Free fields", "Свободные поля"), "free_field_count"),
        ],
        summary="{operation} {total}",
        note=("With a fiscal storage the cashier is name|INN, and a free field may be a tag: <105901> is item 1.",
            "У моделей с ФН кассир передаётся как имя|ИНН, а свободное поле может быть тегом: <105901> — позиция 1."),
            role=Role.WHOLE_RECEIPT),
]
# fmt: on
