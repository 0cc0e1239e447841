"""Messages, titles and other text for the label and the display."""

from dissectors.declaration import INFERRED, NOT_DOCUMENTED, READ, Command, Field, Int, Private, Range, Text
from dissectors.shtrih_print.fields import MESSAGE_CAPACITY, MESSAGE_LINES, PASSWORD, SINCE_1_6, getter, setter, setting
from dissectors.shtrih_print.reported import LINE_COUNT, MESSAGE_COUNT


def _free_text(size: int) -> Field:
    return Field("text", Text(size), "Text", "Текст", private=Private.CONTENT)


MESSAGE = Field("message", Int(2), "Message number", "Номер сообщения", limit=Range(1, MESSAGE_COUNT))
LINE = Field("line", Int(1), "Line number", "Номер строки", limit=Range(1, LINE_COUNT))
SHOP_NAME_LINE = LINE.limited(Range(1, 2))
MESSAGE_TEXT = _free_text(50)
TITLE = _free_text(28)
DISPLAY_TEXT = _free_text(22)
USER_TEXT = _free_text(30)
TEXT_NUMBER = Field("text_number", Int(1), "Text number", "Номер текста", limit=NOT_DOCUMENTED)
SHOP_NAME = Field("shop_name", Text(28), "Shop name", "Название магазина", private=Private.NAME)

COMMANDS = [
    Command(
        0x52, "Write message", "Записать сообщение", [PASSWORD, MESSAGE, LINE, MESSAGE_TEXT],
        summary=("message {message}, line {line}: {text}", "сообщение {message}, строка {line}: {text}"),
    ),
    Command(
        0x53, "Read message", "Получить сообщение", [PASSWORD, MESSAGE, LINE], [MESSAGE_TEXT],
        effect=READ, reply_summary="{text}",
        summary=("message {message}, line {line}", "сообщение {message}, строка {line}"),
    ),
    *setting(0x90, 0x91, "label title", "заголовок этикетки", TITLE),
    *setting(0x92, 0x93, "total label title", "заголовок итоговой этикетки", TITLE),
    Command(
        0x94, "Get shop name", "Получить название магазина", [PASSWORD, SHOP_NAME_LINE], [SHOP_NAME],
        effect=READ, summary=("line {line}", "строка {line}"), reply_summary="{shop_name}",
    ),
    Command(
        0x95, "Set shop name", "Записать название магазина", [PASSWORD, SHOP_NAME_LINE, SHOP_NAME],
        summary=("line {line}: {shop_name}", "строка {line}: {shop_name}"),
    ),
    *setting(0x96, 0x97, "advertising message", "рекламное сообщение", DISPLAY_TEXT),
    setter(0x98, "Show urgent message", "Показать срочное сообщение", DISPLAY_TEXT),
    Command(
        0x99, "Get user's text", "Получить пользовательский текст", [PASSWORD, TEXT_NUMBER], [USER_TEXT],
        effect=READ, evidence=INFERRED, summary="{text_number}", reply_summary="{text}", note=SINCE_1_6,
    ),
    Command(
        0x9A, "Set user's text", "Записать пользовательский текст", [PASSWORD, TEXT_NUMBER, USER_TEXT],
        evidence=INFERRED, summary="{text_number}: {text}", note=SINCE_1_6,
    ),
    getter(0xD1, "Get message capacity", "Запрос максимального количества сообщений", MESSAGE_CAPACITY,
           reports={MESSAGE_COUNT: MESSAGE_CAPACITY.key}),
    getter(0xD2, "Get number of lines in a message", "Запрос количества строк в сообщении", MESSAGE_LINES,
           reports={LINE_COUNT: MESSAGE_LINES.key}),
]  # fmt: skip
