"""A number with its noun, in the form that each language wants."""

from typing import NamedTuple

from dissectors.language import Phrase


class Noun(NamedTuple):
    one: str
    many: str
    # As after 1, 2 and 5. The Russian sentence must want the nominative, or an accusative that is the same.
    ru: tuple[str, str, str]

    def __call__(self, count: int) -> Phrase:
        return Phrase(self._english(count), f"{count} {self.ru[_russian_form(count)]}")

    def tally(self, count: int) -> Phrase:
        """In Russian as "ошибок: 2", which suits any sentence."""
        return Phrase(self._english(count), f"{self.ru[2]}: {count}")

    def _english(self, count: int) -> str:
        return f"{count} {self.one if count == 1 else self.many}"


def _russian_form(count: int) -> int:
    if 11 <= count % 100 <= 14:
        return 2
    return {1: 0, 2: 1, 3: 1, 4: 1}.get(count % 10, 2)


BYTES = Noun("byte", "bytes", ("байт", "байта", "байт"))
CALLS = Noun("call", "calls", ("вызов", "вызова", "вызовов"))
DAYS = Noun("day", "days", ("день", "дня", "дней"))
ERRORS = Noun("error", "errors", ("ошибка", "ошибки", "ошибок"))
EXCHANGES = Noun("exchange", "exchanges", ("обмен", "обмена", "обменов"))
REPLIES = Noun("reply", "replies", ("ответ", "ответа", "ответов"))
TIMES = Noun("time", "times", ("раз", "раза", "раз"))
WARNINGS = Noun("warning", "warnings", ("предупреждение", "предупреждения", "предупреждений"))
WRONG_PASSWORDS = Noun("wrong password", "wrong passwords", ("неверный пароль", "неверных пароля", "неверных паролей"))
