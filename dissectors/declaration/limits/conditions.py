"""Limits that are made of other limits, or of a function."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dissectors.declaration.kind import Kind
from dissectors.declaration.limits.limit import NO_SURROUNDINGS, Limit, SentValue, Surroundings, Words
from dissectors.declaration.limits.reported import Reported
from dissectors.declaration.nodes import look_up
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.span import Span

_IF = Phrase("{limit} if {key} = {values}", "{limit}, если {key} = {values}")
_AS_SENT = Phrase("{limit} when “{field}” is {value}", "{limit}, когда «{field}» — {value}")
_OTHERWISE = Phrase("otherwise {limit}", "иначе {limit}")
_NOT = Phrase("anything but {values}", "всё, кроме {values}")
_NO_LIMIT = Limit()


class When(Limit):
    """Chooses by another field of the request, earlier or later ("key" or "key.bit"), or by what the device reported.

    A tuple among the keys stands for each of its members. With no case and no default, anything is allowed.
    """

    def __init__(self, on: str | Reported, cases: Mapping[Any, Limit], default: Limit | None = None) -> None:
        super().__init__()
        self.on = on
        self.cases = {key if isinstance(key, tuple) else (key,): limit for key, limit in cases.items()}
        self.default = default
        inner = [*cases.values(), default or _NO_LIMIT]
        self.reads = (*((on,) if isinstance(on, str) else on.per), *(key for limit in inner for key in limit.reads))

    def _selector(self, around: Surroundings) -> Any:
        return look_up(self.on, *around.scopes) if isinstance(self.on, str) else self.on.value(around)

    def _chosen(self, around: Surroundings) -> Limit:
        selector = self._selector(around)
        return next((limit for keys, limit in self.cases.items() if selector in keys), self.default or _NO_LIMIT)

    def in_force(self, around: Surroundings) -> Limit:
        return self._chosen(around).in_force(around)

    def allows(self, sent: SentValue) -> bool:
        return self._chosen(sent.around).allows(sent)

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        key, selector = self.on if isinstance(self.on, str) else self.on.label, self._selector(around)
        cases = {keys: limit for keys, limit in self.cases.items() if around is NO_SURROUNDINGS or selector in keys}
        if cases and isinstance(self.on, str) and (span := _span_at(self.on, around.spans)):
            limit = self._chosen(around).describe(kind, around)
            return _AS_SENT.fill(limit=limit, field=span.label, value=span.text)
        shown = [
            _IF.fill(limit=limit.describe(kind, around), key=key, values=", ".join(map(_spelled, keys)))
            for keys, limit in cases.items()
        ]
        default = self.default.describe(kind, around) if self.default else NO_TEXT
        if not shown:
            return default
        return join(
            "; ", [*shown, _OTHERWISE.fill(limit=default)] if default.en and around is NO_SURROUNDINGS else shown
        )


def _span_at(path: str, spans: Sequence[Span]) -> Span | None:
    key, _, rest = path.partition(".")
    span = next((each for each in spans if each.key == key), None)
    return _span_at(rest, span.children) if span and rest else span


def _spelled(value: object) -> str:
    return str(int(value) if isinstance(value, bool) else value)


class Harmful(Limit):
    """Values that the device takes, with what comes of them: `Harmful(OneOf(51515), "It stops printing.", ...)`."""

    def __init__(self, values: Limit, en: str, ru: str) -> None:
        super().__init__(harm=(en, ru), firm=False)
        self.values = values
        self.reads = values.reads

    def allows(self, sent: SentValue) -> bool:
        return sent.value in (None, "") or not self.values.allows(sent)

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return _NOT.fill(values=self.values.describe(kind, around))


class Satisfies(Limit):
    """For what no other word says: a test of the value, which `en` and `ru` put into words. "Not set" passes."""

    def __init__(
        self, test: Callable[[Any], object], en: str, ru: str, *, harm: Words | None = None, firm: bool = True
    ) -> None:
        super().__init__(harm=harm, firm=firm)
        self.test = test
        self.words = Phrase(en, ru)

    def allows(self, sent: SentValue) -> bool:
        return sent.value is None or bool(self.test(sent.value))

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return self.words


class _Present(Limit):
    is_test = False

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return Phrase("the present date", "текущая дата")


# For a date that sets a clock. Any date passes, but one that is today's with a slip in it is reported even if accepted.
PRESENT_DATE = _Present()
