"""What is wrong with a filter, and where."""

from collections.abc import Iterable
from difflib import get_close_matches

from dissectors.language import Phrase, join, printable

_AT = Phrase("bad filter at character {column}: {problem}", "ошибка в фильтре, символ {column}: {problem}")
_SUGGESTION = Phrase("Did you mean “{word}”?", "Возможно, имелось в виду «{word}»?")


class FilterError(Exception):
    """`position` is an offset into the filter's text, counted from 0."""

    def __init__(self, problem: Phrase, position: int) -> None:
        self.phrase = _AT.fill(column=position + 1, problem=problem)
        self.position = position
        super().__init__(self.phrase.en)


def misspelt(problem: Phrase, word: str, position: int, known: Iterable[str]) -> FilterError:
    """`problem` has a place for the word. The nearest known one is offered, if any is near."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, n=1)
    near = near or [name for name in by_folded if word and name.startswith(word.casefold())][:1]
    suggestions = [_SUGGESTION.fill(word=by_folded[name]) for name in near]
    return FilterError(join(" ", [problem.fill(word=printable(word)), *suggestions]), position)
