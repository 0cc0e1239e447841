"""Receipts and other documents that are printed command by command."""

from dissectors.declaration import DEVICE_DECIDES, Enum, Field, Listed, Printable, Repeat, Required, Role
from dissectors.prim.fields import (
    AMOUNT,
    BYTE,
    CASHIER,
    COPIES,
    DT,
    FREE_TEXT,
    LINE,
    MONEY,
    OPERATION,
    PAYMENT_TYPE,
    QUANTITY,
    TEXT,
    YES_NO,
    B,
    command,
    optional,
    private_text,
    undocumented,
)
from dissectors.prim.limits import MONEY_LIMITS, PRINTED_LINE, QUANTITY_LIMITS

_TEXT_POSITION = Enum(B, {0: ("none", "не печатать"), 2: ("printed", "печатать")})
_PRESENTER_ACTION = Enum(B, {0: ("none", "нет"), 1: ("move the receipt", "переместить чек"), 2: ("reset", "сброс")})

# fmt: off
COMMANDS = [
    command(0x10, "Open receipt", "Открытие чека",
        [
            DT,
            OPERATION,
            CASHIER,
            undocumented("table", TEXT, "Table", "Столик"),
            undocumented("seat", TEXT, "Seat", "Место"),
            COPIES,
            private_text("account_number", "Account number", "Номер счёта"),
            optional(FREE_TEXT),
        ],
        [Field("receipt_number", TEXT, "Receipt number, as sent", "Номер чека, как передан", volatile=True)],
        summary="{operation}", role=Role.OPENS_RECEIPT),
    command(0x11, "Item", "Товар",
        [
            Field("name", TEXT, "Name", "Наименование", limit=[Required(firm=False), Printable(), PRINTED_LINE]),
            undocumented("article", TEXT, "Article", "Артикул"),
            Field("price", MONEY, "Price", "Цена", limit=MONEY_LIMITS),
            Field("quantity", QUANTITY, "Quantity", "Количество", limit=QUANTITY_LIMITS),
            undocumented("unit", TEXT, "Unit", "Единица измерения"),
            Field("department", BYTE, "Department", "Отдел", limit=DEVICE_DECIDES),
            undocumented("section", TEXT, "Section name", "Название секции"),
            optional(FREE_TEXT),
        ],
        [AMOUNT, Field("total", MONEY, "Running total", "Текущий итог")],
        summary="{quantity} × {price} {name}", reply_summary=("total {total}", "итог {total}"), role=Role.ADDS_ITEM),
    command(0x12, "Total", "Итог"),
    command(0x13, "Payment", "Расчёт", [PAYMENT_TYPE, AMOUNT, private_text("card", "Card name", "Название карты")],
        summary=("{amount}, type {payment_type}", "{amount}, вид {payment_type}"), role=Role.PAYS),
    command(0x14, "Close receipt", "Закрытие чека", role=Role.CLOSES_RECEIPT),
    command(0x17, "Cancel document", "Аннулирование документа", [DT], role=Role.CANCELS_DOCUMENT),
    command(0x1A, "Barcode", "Штрихкод",
        [
            undocumented("barcode_type", BYTE, "Barcode type", "Тип штрихкода"),
            undocumented("text_position", _TEXT_POSITION, "Readable text", "Подпись"),
            undocumented("font", BYTE, "Font", "Шрифт"),
            undocumented("height", BYTE, "Height", "Высота"),
            undocumented("width", BYTE, "Width", "Ширина"),
            private_text("barcode", "Barcode", "Штрихкод"),
        ],
        summary="{barcode}",
        note=("The meaning of the first five fields is deduced from the values that one driver sends.",
            "Назначение первых пяти полей выведено из значений, которые передаёт один драйвер.")),
    command(0x1C, "Comment line", "Строка комментария", [FREE_TEXT.limited(PRINTED_LINE)], summary="{text}",
        note=("In any text | breaks the line, and a leading ~10, ~20 or ~30 doubles the height, the width or both.",
            "В любом тексте | переносит строку, а ~10, ~20 или ~30 в начале удваивает высоту, ширину или обе.")),
    command(0x3E, "Electronic document", "Электронный документ", incomplete=True,
        note=("A driver names it but never sends it, so its fields are not known.",
            "Драйвер упоминает команду, но не отправляет её, поэтому её поля неизвестны.")),
    command(0x50, "Open non-fiscal document", "Открытие нефискального документа", [DT], role=Role.OPENS_NON_FISCAL),
    command(0x51, "Non-fiscal line", "Строка нефискального документа", [FREE_TEXT], summary="{text}"),
    command(0x52, "Close non-fiscal document", "Закрытие нефискального документа", role=Role.CLOSES_NON_FISCAL),
    command(0x56, "Non-fiscal lines", "Строки нефискального документа", [Repeat(LINE)]),
    command(0x6F, "Presenter control", "Управление презентером",
        [
            Field("eject", YES_NO, "Eject rather than retract", "Вытолкнуть, а не втянуть"),
            Field("loop_off", YES_NO, "Turn the loop off", "Отключить петлю"),
            Field("action", _PRESENTER_ACTION, "Action", "Действие", limit=Listed(firm=False)),
        ],
        note=("Known values: 01 00 01 eject, 00 00 01 retract, 00 01 00 loop off, 00 00 00 loop on, 00 00 02 reset.",
            "Известные значения: 01 00 01 — вытолкнуть, 00 00 01 — втянуть, 00 01 00 — отключить петлю, "
            "00 00 00 — включить петлю, 00 00 02 — сброс принтера.")),
    command(0x70, "Enter printer mode", "Переход в режим принтера",
        note=("From here to ESC ESC the line carries ESC/POS and CP866 text; DLE requests still work.",
            "После неё и до ESC ESC по линии идут ESC/POS и текст в CP866; запросы DLE по-прежнему работают.")),
]
# fmt: on
