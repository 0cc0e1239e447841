"""Pages that open over the app: the help, and the messages."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.screen import ModalScreen

from analyzer.reports.marked import SIGNS
from dissectors.language import Language, Phrase
from tui.app.keys import bind
from tui.app.page import Page, PageEntry, Writer
from tui.app.row_text import CHECKSUM_SIGN, CHECKSUM_TITLE, FOLD_SIGN, PENDING_SIGN

HELP_TITLE = Phrase("Help · Esc closes", "Справка · Esc закрывает")
MESSAGES_TITLE = Phrase("Messages · Esc closes", "Сообщения · Esc закрывает")

_NO_MESSAGES = Phrase("There are no messages.", "Сообщений нет.")
_HELP = {
    Phrase("Keys", "Клавиши"): {
        "1 … 5": Phrase("Exchanges, Timing, Problems, Receipts, Devices", "Обмены, Время, Проблемы, Чеки, Устройства"),
        "↑ ↓ PgUp PgDn": Phrase("move; also j k and the mouse", "перемещение; также j k и мышь"),
        "Home End": Phrase("first, last; End follows a live capture", "в начало, в конец; End следит за захватом"),
        "Enter Tab Esc": Phrase(
            "open; next pane; back, or drop the filter", "открыть; другая панель; назад, снять фильтр"
        ),
        "n N": Phrase("next, previous problem", "следующая, предыдущая проблема"),
        "f": Phrase("filter", "фильтр"),
        "/ s S": Phrase("search; next, previous match", "поиск; следующее, предыдущее совпадение"),
        "z": Phrase("fold or unfold polling", "свернуть или развернуть опрос"),
        "Space": Phrase("pause the screen; the capture goes on", "пауза экрана; захват продолжается"),
        "e": Phrase("export the rows shown to pcapng", "сохранить показанные строки в pcapng"),
        "c C": Phrase("copy the frame as hex, the exchange as text", "копировать кадр в hex, обмен текстом"),
        "m": Phrase("messages about the capture", "сообщения о записи"),
        "l t": Phrase("English or Russian; dark or light", "русский или английский; тёмная или светлая тема"),
        "q": Phrase("quit", "выход"),
    },
    Phrase("Signs", "Знаки"): {
        " ".join(reversed(SIGNS.values())): Phrase("error, warning, note", "ошибка, предупреждение, замечание"),
        f"{PENDING_SIGN} {FOLD_SIGN}": Phrase("still open; a run of polls", "обмен не завершён; серия опросов"),
        f"{CHECKSUM_TITLE} {CHECKSUM_SIGN} {SIGNS['error']}": Phrase(
            "checksum: right, wrong", "контрольная сумма: верна, неверна"
        ),
    },
}
_FILTERS_TITLE = Phrase("Filters", "Фильтры")
FILTER_EXAMPLES = (
    "error or latency > 2s",
    "command = 80h and price > 100",
    "protocol = pilot and not poll",
    "finding = bad-checksum",
    '"Чай"',
)
_KEY_COLUMNS = 16


def help_entries(language: Language, width: int) -> Iterator[PageEntry]:
    for title, keys in _HELP.items():
        yield PageEntry([("strong", title.say(language))])
        for key, meaning in keys.items():
            yield PageEntry(
                [("accent", f"{key:{_KEY_COLUMNS}}"), ("plain", meaning.say(language))], None, 2, _KEY_COLUMNS
            )
    yield PageEntry([("strong", _FILTERS_TITLE.say(language))])
    for example in FILTER_EXAMPLES:
        yield PageEntry([("accent", example)], indent=2)


def message_entries(messages: Sequence[Phrase], language: Language, width: int) -> list[PageEntry]:
    entries = [PageEntry([("faint", "• "), ("plain", message.say(language))], hang=2) for message in messages]
    return entries or [PageEntry([("faint", _NO_MESSAGES.say(language))])]


class Sheet(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [bind("escape m question_mark f1", "dismiss")]

    def __init__(self, title: Phrase, write: Writer) -> None:
        super().__init__()
        self.page = Page("sheet", title, write)

    def compose(self) -> ComposeResult:
        yield self.page
