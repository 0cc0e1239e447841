"""A number with its noun, in the form that each language wants."""

from typing import NamedTuple

from dissectors.language import Phrase


class Noun(NamedTuple):
    one: str
    many: str
    # As after 1, 2 and 5. The Russian sentence must want the nominative, or an accusative that is the same.
    ru: tuple[str, str, str]

    def __call__(self, count: int) -> Phrase:
        last = 0 if 11 <= count % 100 <= 14 else count % 10
        ru = self.ru[0 if last == 1 else 1 if 2 <= last <= 4 else 2]
        return Phrase(f"{count} {self.one if count == 1 else self.many}", f"{count} {ru}")


BYTES = Noun("byte", "bytes", ("байт", "байта", "байт"))
CALLS = Noun("call", "calls", ("вызов", "вызова", "вызовов"))
DAYS = Noun("day", "days", ("день", "дня", "дней"))
REPLIES = Noun("reply", "replies", ("ответ", "ответа", "ответов"))
TIMES = Noun("time", "times", ("раз", "раза", "раз"))
WRONG_PASSWORDS = Noun("wrong password", "wrong passwords", ("неверный пароль", "неверных пароля", "неверных паролей"))
