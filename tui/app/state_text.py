"""The device's state at an exchange: what the exchange changed, and what else was known."""

from collections.abc import Iterator

from analyzer.exchange import Exchange
from analyzer.state import StateRow
from dissectors.language import Language, Phrase
from tui.app.page import PageEntry
from tui.app.text import Part

_CHANGED = Phrase("Changed", "Изменилось")
_STATE = Phrase("State", "Состояние")


def state_entries(exchange: Exchange, language: Language) -> Iterator[PageEntry]:
    state, before = exchange.state, exchange.state_before
    # What a reply shows for the first time has not changed; it has only become known.
    learnt = {aspect.key for aspect, known in state.known.items() if aspect not in before.known and not known.caused}
    rows = state.rows(before)
    changed = [row for row in rows if row.was.en and row.key not in learnt]
    if changed:
        yield _listed(_CHANGED, [[("accent", row.change.say(language))] for row in changed], language)
    if rest := [row for row in rows if row not in changed]:
        yield _listed(_STATE, [_value(row, language) for row in rest], language)


def _value(row: StateRow, language: Language) -> list[Part]:
    return [("faint", f"{row.label.say(language)}: "), ("plain", row.text.say(language))]


def _listed(title: Phrase, items: list[list[Part]], language: Language) -> PageEntry:
    line: list[Part] = [("strong", title.say(language))]
    for number, item in enumerate(items):
        line += [("faint", " · " if number else "  "), *item]
    return PageEntry(line, hang=2)
