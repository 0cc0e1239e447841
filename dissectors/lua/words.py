"""What the runtime says in its own words. A `{name}` is filled in by `text.fill`, never by a format string."""

from dissectors.code_book import UNKNOWN_COMMAND
from dissectors.declaration.kind import NOT_SET
from dissectors.language import Phrase

WORDS = {
    "not_set": NOT_SET,
    "yes": Phrase("yes", "да"),
    "no": Phrase("no", "нет"),
    "none_set": Phrase("none", "нет"),
    "other_bits": Phrase("Other bits", "Прочие биты"),
    "unknown_number": Phrase("{number} (unknown)", "{number} (неизвестно)"),
    "invalid": Phrase("{raw} (not a valid value)", "{raw} (недопустимое значение)"),
    "many_bytes": Phrase("{shown} … ({count} bytes)", "{shown} … (байт: {count})"),
    "all_zero": Phrase("all zero", "все суммы нулевые"),
    "printed_as": Phrase("{raw} (printed as {printed})", "{raw} (на чеке {printed})"),
    "rest_of_block": Phrase("Rest of the block", "Остаток блока"),
    "no_tags": Phrase("no tags", "нет тегов"),
    "more_tags": Phrase("{count} more", "ещё {count}"),
    "unknown_tag": Phrase("{number} Unknown tag", "{number} Неизвестный тег"),
    "cut_tag": Phrase("{raw} (cut short)", "{raw} (обрезано)"),
    "of_item": Phrase("{title} (item {number})", "{title} (позиция {number})"),
    "request": Phrase("Request", "Запрос"),
    "reply": Phrase("Reply", "Ответ"),
    "ok": Phrase("OK", "ОК"),
    "error": Phrase("error {code}: {text}", "ошибка {code}: {text}"),
    "no_error": Phrase("no error", "ошибок нет"),
    "unknown_error": Phrase("Unknown error code", "Неизвестный код ошибки"),
    "unknown_command": UNKNOWN_COMMAND,
    "no_command": Phrase("Frame with no command", "Кадр без команды"),
    "empty_packet": Phrase("Empty packet (number sync)", "Пустой пакет (синхронизация номера)"),
    "bad_checksum": Phrase("[bad checksum]", "[неверная контрольная сумма]"),
    "cut_short": Phrase("[cut short]", "[оборван]"),
    "correct": Phrase("{found} (correct)", "{found} (верна)"),
    "wrong": Phrase("{found} (wrong, expected {expected})", "{found} (неверна, ожидалась {expected})"),
    "missing": Phrase("The data ends before this field: {label}", "Данные закончились перед полем: {label}"),
    "part": Phrase("[part of a frame]", "[часть кадра]"),
    "reassembled": Phrase("Reassembled frame", "Собранный кадр"),
    "unescaped": Phrase("Payload without escapes", "Данные без байт-стаффинга"),
    "host": Phrase("host", "хост"),
    "device": Phrase("device", "устройство"),
}
