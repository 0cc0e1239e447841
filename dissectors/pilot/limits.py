"""The limits that the common words cannot say: printed lines and their marks, tags, and the registered systems."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from dissectors.declaration import Kind, Limit, Satisfies
from dissectors.declaration.limits.limit import NO_SURROUNDINGS, SentValue, Surroundings
from dissectors.fiscal.storage import REGISTERED_TAX_SYSTEMS
from dissectors.fiscal.vocabulary import TAX_SYSTEMS
from dissectors.language import Phrase, join, verbatim

_BAD_MARK = re.compile(r"\[p(?![1-8]\])[0-9]+\]|\[f(?![0-7]{2}\])[0-9]+\]")
_LINE_MARK = re.compile(r"\[(p[1-8]|d[+-]|h[lrc])\]")
_LEADING_MARKS = re.compile(r"(\[[a-z][-+0-9a-z]{1,2}\])*")


def _has_right_marks(text: str) -> bool:
    if "[" not in text:
        return True
    rests = (_LEADING_MARKS.sub("", line, count=1) for line in text.splitlines())
    return not _BAD_MARK.search(text) and not any(map(_LINE_MARK.search, rests))


PRINT_MARKS = Satisfies(
    _has_right_marks,
    "[fWH] with digits 0 to 7, [pN] with 1 to 8; [pN], [d+], [d-], [hl], [hc] and [hr] only at the start of a line",
    "[fWH] с цифрами от 0 до 7, [pN] — от 1 до 8; [pN], [d+], [d-], [hl], [hc] и [hr] только в начале строки",
    firm=False,
)


class LineCount(Limit):
    def __init__(self, most: int) -> None:
        super().__init__()
        self.most = most

    def _count(self, sent: SentValue) -> int:
        return sent.raw.removesuffix(b"\n").count(b"\n") + 1

    def allows(self, sent: SentValue) -> bool:
        return self._count(sent) <= self.most

    def found(self, sent: SentValue) -> Phrase:
        return Phrase("{count} lines long", "строк: {count}").fill(count=self._count(sent))

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return Phrase("at most {count} lines", "не больше {count} строк").fill(count=self.most)


class WithoutTags(Limit):
    """The command has fields of its own for these."""

    def __init__(self, numbers: Collection[int]) -> None:
        super().__init__(firm=False)
        self.numbers = numbers

    def _sent(self, sent: SentValue) -> list[str]:
        return [str(entry["tag"]) for entry in sent.value if entry["tag"] in self.numbers]

    def allows(self, sent: SentValue) -> bool:
        return not self._sent(sent)

    def found(self, sent: SentValue) -> Phrase:
        return Phrase("a list with {tags}", "список с {tags}").fill(tags=", ".join(self._sent(sent)))

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        words = Phrase("none that the command has a field for: {tags}", "кроме тех, для которых есть поля: {tags}")
        return words.fill(tags=", ".join(map(str, sorted(self.numbers))))


def _system_numbers(mask: Mapping[str, Any]) -> list[int]:
    """A receipt names its system by a number from 1, and the registration by a bit."""
    return [bit.index + 1 for bit in TAX_SYSTEMS if mask.get(bit.key)]


def _allowed(around: Surroundings) -> Collection[int]:
    return _system_numbers(REGISTERED_TAX_SYSTEMS.value(around) or {}) or range(1, len(TAX_SYSTEMS) + 1)


class RegisteredSystem(Limit):
    """Zero means "as registered" and the systems count from 1, which the usual guesses at a slip would get wrong."""

    replaces_names = True
    invites_slips = False

    def allows(self, sent: SentValue) -> bool:
        return not sent.value or sent.value in _allowed(sent.around)

    def found(self, sent: SentValue) -> Phrase:
        is_named = sent.value in getattr(sent.kind, "names", ())
        shown = _numbered(sent.kind, sent.value) if is_named else verbatim(str(sent.value))
        if sent.value.bit_count() == 1 and (meant := sent.value.bit_length()) in _allowed(sent.around):
            words = Phrase("{shown}, perhaps a bit mask for {meant}", "{shown}, возможно, битовая маска вместо {meant}")
            return words.fill(shown=shown, meant=_numbered(sent.kind, meant))
        return shown

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        learned = REGISTERED_TAX_SYSTEMS.learned(around)
        if learned is None:
            return Phrase("0, or one of 1 to 6 that is registered", "0 или система из регистрации, от 1 до 6")
        systems = join(", ", (_numbered(kind, number) for number in _system_numbers(learned.value)))
        words = Phrase(
            "0, or what is registered, by #{exchange}: {systems}",
            "0 или система из регистрации, по данным #{exchange}: {systems}",
        )
        return words.fill(exchange=learned.exchange, systems=systems)


def _numbered(kind: Kind, number: int) -> Phrase:
    return verbatim("{number} ({name})").fill(number=number, name=kind.show(number))
