"""Text, paper and the drawer."""

from dissectors.declaration import INFERRED, READ, WIRE, Command, Enum, Field, Int, Private, Role, Text
from dissectors.shtrih_kkt.fields import FONT, OPERATOR, PASSWORD, PRINT_FLAGS, RUNNING_NUMBER, TEXT

_CUTS = {0: ("full", "полная"), 1: ("partial", "неполная")}

COMMANDS = [
    Command(
        0x12, "Print bold line", "Печать жирной строки", [PASSWORD, PRINT_FLAGS, TEXT], [OPERATOR], summary="{text}"
    ),
    Command(0x13, "Beep", "Гудок", [PASSWORD], [OPERATOR]),
    Command(0x17, "Print line", "Печать строки", [PASSWORD, PRINT_FLAGS, TEXT], [OPERATOR], summary="{text}"),
    Command(
        0x18,
        "Print document header",
        "Печать заголовка документа",
        [
            PASSWORD,
            Field("text", Text(30), "Document title", "Наименование документа", private=Private.CONTENT),
            Field("printed_number", Int(2), "Number to print", "Номер документа", volatile=True),
        ],
        [OPERATOR, RUNNING_NUMBER],
        summary="{text}",
    ),
    Command(
        0x19,
        "Start test run",
        "Тестовый прогон",
        [PASSWORD, Field("period", Int(1, unit=("min", "мин")), "Period", "Период")],
        [OPERATOR],
        summary="{period}",
    ),
    Command(
        0x25,
        "Cut receipt",
        "Отрезка чека",
        [PASSWORD, Field("cut", Enum(1, _CUTS), "Cut", "Тип отрезки")],
        [OPERATOR],
        evidence=WIRE,
        summary="{cut}",
    ),
    Command(
        0x28,
        "Open drawer",
        "Открыть денежный ящик",
        [PASSWORD, Field("drawer", Int(1), "Drawer", "Номер ящика")],
        [OPERATOR],
        summary=("drawer {drawer}", "ящик {drawer}"),
    ),
    Command(
        0x29,
        "Feed paper",
        "Протяжка",
        [PASSWORD, PRINT_FLAGS, Field("lines", Int(1), "Lines", "Количество строк")],
        [OPERATOR],
        summary=("lines: {lines}", "строк: {lines}"),
    ),
    Command(0x2B, "Stop test run", "Прерывание тестового прогона", [PASSWORD], [OPERATOR]),
    Command(
        0x2F,
        "Print line in a font",
        "Печать строки данным шрифтом",
        [PASSWORD, PRINT_FLAGS, FONT, TEXT],
        [OPERATOR],
        evidence=WIRE,
        summary="{text}",
    ),
    Command(0x52, "Print header", "Печать клише", [PASSWORD], [OPERATOR]),
    Command(
        0x53,
        "End document",
        "Конец документа",
        [PASSWORD, Field("advertising", Int(1), "Advertising text", "Рекламный текст")],
        [OPERATOR],
        note=(
            "In protocols 1.12 and 2.0 and in javapos, 1 prints the advertising text; protocol 1.17 says the opposite.",
            "В протоколах 1.12 и 2.0 и в javapos значение 1 печатает рекламный текст; в протоколе 1.17 — наоборот.",
        ),
    ),
    Command(0x54, "Print advertising text", "Печать рекламного текста", [PASSWORD], [OPERATOR]),
    Command(0xB0, "Continue printing", "Продолжение печати", [PASSWORD], [OPERATOR], role=Role.CONTINUES_PRINTING),
    Command(
        0xC9,
        "Read print buffer line",
        "Получить строку буфера печати",
        [PASSWORD, Field("line", Int(2), "Line", "Номер строки")],
        [TEXT],
        effect=READ,
        evidence=INFERRED,
        summary="{line}",
        reply_summary="{text}",
    ),
    Command(0xCA, "Clear print buffer", "Очистить буфер печати", [PASSWORD], evidence=INFERRED),
    Command(
        0xE2,
        "Open non-fiscal document",
        "Открыть нефискальный документ",
        [PASSWORD],
        [OPERATOR],
        role=Role.OPENS_NON_FISCAL,
    ),
    Command(
        0xE3,
        "Close non-fiscal document",
        "Закрыть нефискальный документ",
        [PASSWORD],
        [OPERATOR],
        role=Role.CLOSES_NON_FISCAL,
    ),
    Command(
        0xE4,
        "Print attribute",
        "Печать реквизита",
        [PASSWORD, Field("attribute", Int(1), "Attribute number", "Номер реквизита"), TEXT],
        [OPERATOR],
        evidence=INFERRED,
        summary="{text}",
    ),
]
