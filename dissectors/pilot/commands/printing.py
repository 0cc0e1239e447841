"""Non-fiscal documents, the printer, the cash drawer and the buzzer."""

from dissectors.declaration import ANY_VALUE, WIRE, Bit, Command, Enum, Field, Int, Length, Private, Range, Role
from dissectors.pilot.fields import (
    CUT,
    DRAWER,
    DRAWER_STATE,
    ENDING,
    ENDING_OR_PAPERLESS,
    MILLISECONDS,
    NEXT_HEADER,
    PASSWORD,
    PCHAR,
    RESERVED_MODE,
    mode_bits,
    opaque,
)
from dissectors.pilot.limits import PRINT_MARKS

_DOCUMENT_TYPES = {
    1: ("cash in", "внесение"),
    2: ("cash out", "изъятие"),
    3: ("free-form report", "произвольный отчёт"),
}
_BARCODE_MODES = {
    1: ("restore the alignment afterwards", "затем восстановить выравнивание"),
    9: ("leave the printer as it is", "оставить настройки принтера"),
}
_BUSY_MODES = {0x20: ("heed BUSY", "проверять BUSY"), 0x2D: ("ignore BUSY", "не проверять BUSY")}
_LAST_DETAILS = Bit(1, "fiscal_details", "Print the last document's fiscal details", "Печатать реквизиты последнего ФД")
_PRINTER_COMMANDS = opaque("data", "Printer commands", "Команды принтера")

COMMANDS = [
    Command(420, "Open non-fiscal document", "Открытие нефискального документа",
            [PASSWORD, RESERVED_MODE,
             Field("document_type", Enum(1, _DOCUMENT_TYPES), "Document type", "Тип документа"),
             Field("text", PCHAR, "Title of the report", "Название отчёта", private=Private.CONTENT, limit=Length(80))],
            summary="{document_type} {text}", role=Role.OPENS_NON_FISCAL),
    Command(421, "Close non-fiscal document", "Закрытие нефискального документа", [PASSWORD, ENDING],
            role=Role.CLOSES_NON_FISCAL),
    Command(422, "Print text", "Печать текста",
            [PASSWORD,
             Field("mode", Int(1, names={0: ("normal", "обычная")}), "Print mode", "Режим печати", limit=Range(0, 3)),
             Field("text", PCHAR, "Text", "Текст", private=Private.CONTENT, limit=PRINT_MARKS)],
            evidence=WIRE, summary="{text}",
            note=("Marks in the text steer the printer: [u+] underline, [e+] bold, [r+] inverse, [s+] smoothing, "
                  "[d+] upside down (a minus ends each), [fWH] size, [pN] picture, [hl] [hc] [hr] alignment.",
                  "Метки в тексте управляют печатью: [u+] подчёркивание, [e+] жирный, [r+] инверсия, [s+] сглаживание, "
                  "[d+] переворот (минус отменяет), [fWH] размер, [pN] картинка, [hl] [hc] [hr] выравнивание.")),
    Command(423, "Print barcode", "Печать штрихкода",
            [PASSWORD, Field("mode", Enum(1, _BARCODE_MODES), "Mode", "Режим"),
             _PRINTER_COMMANDS.limited(Length(999))]),
    Command(424, "Open cash drawer", "Открытие денежного ящика",
            [PASSWORD, DRAWER], [DRAWER_STATE], summary="{drawer}", reply_summary="{drawer_state}"),
    Command(425, "Beep", "Звуковой сигнал",
            [PASSWORD,
             Field("sound", Int(1, unit=MILLISECONDS), "Sound", "Звучание", limit=Range(1, 255)),
             Field("pause", Int(1, unit=MILLISECONDS), "Pause", "Пауза", limit=Range(1, 255)),
             Field("count", Int(1), "Repeats", "Число повторов", limit=Range(1, 255))],
            summary="{count} × {sound}"),
    Command(426, "Print header", "Печать клише", [PASSWORD, mode_bits(CUT)],
            misprinted_as=253),
    Command(427, "Print footer", "Печать подвала", [PASSWORD, mode_bits(CUT, _LAST_DETAILS, NEXT_HEADER)]),
    Command(430, "X report", "X-отчёт", [PASSWORD, ENDING_OR_PAPERLESS]),
    Command(493, "Send to the printer", "Прямая печать",
            [PASSWORD, Field("mode", Enum(1, _BUSY_MODES, in_hex=True), "Mode", "Режим"),
             Field("timeout", Int(2, unit=MILLISECONDS, names={0: ("do not wait", "не ждать")}),
                   "Wait for the printer's answer", "Ожидание ответа принтера", limit=ANY_VALUE),
             _PRINTER_COMMANDS],
            [opaque("data", "The printer's answer", "Ответ принтера")]),
]  # fmt: skip
