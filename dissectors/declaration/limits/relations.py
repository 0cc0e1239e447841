"""Limits on a whole command: how its fields agree, and by which ways it may come."""

from collections.abc import Callable, Sequence
from enum import Flag, auto
from math import prod

from dissectors.declaration.layout import Layout
from dissectors.declaration.limits.limit import Words
from dissectors.declaration.limits.reported import Reported
from dissectors.declaration.nodes import Named, descend
from dissectors.language import Phrase, verbatim


class Relation:
    """`test` gets the value of each of `between`: a number as an int or a Decimal, plain bytes as bytes.

    The first is the field that is blamed. `en` and `ru` state the rule, and may name a field as {0}, {1}. It is not
    checked where a value is missing, "not set" or not reported. With `within`, it holds for that group, or for each
    record of that list.
    """

    def __init__(
        self,
        between: Sequence[str | Reported],
        test: Callable[..., object],
        en: str,
        ru: str,
        *,
        within: str | None = None,
        harm: Words | None = None,
        firm: bool = True,
    ) -> None:
        self.between = between
        self.test = test
        self.words = Phrase(en, ru)
        self.within = within
        self.harm = Phrase(*harm) if harm else None
        self.firm = firm

    @property
    def reads(self) -> list[str]:
        return [path for each in self.between for path in ((each,) if isinstance(each, str) else each.per)]

    def labels(self, layout: Layout) -> list[Phrase]:
        return [each.label if isinstance(each, Reported) else _label(each, layout) for each in self.between]

    def describe(self, layout: Layout) -> Phrase:
        en, ru = zip(*self.labels(layout), strict=True)
        return Phrase(self.words.en.format(*en), self.words.ru.format(*ru))


def _label(path: str, layout: Layout) -> Phrase:
    key, _, inner = path.partition(".")
    named = [node for node in descend(layout.nodes) if isinstance(node, Named)]
    bits = [bit for node in named if node.key == key for bit in getattr(getattr(node, "kind", None), "bits", ())]
    return next((each.label for each in (*bits, *named) if each.key == (inner or key)), verbatim(path))


def in_order(first: str, last: str, *, within: str | None = None) -> Relation:
    words = "“{0}” must not be greater than “{1}”", "Значение «{0}» не должно превышать «{1}»"
    return Relation((first, last), lambda low, high: low <= high, *words, within=within)


def sized(data: str, *factors: str, within: str | None = None) -> Relation:
    """The data has as many bytes as another field says, or as the product of several."""
    places = range(1, len(factors) + 1)
    en = "The length of “{0}” must be " + " × ".join(f"“{{{place}}}”" for place in places)
    ru = "Длина поля «{0}» должна быть равна " + " × ".join(f"«{{{place}}}»" for place in places)
    return Relation((data, *factors), lambda raw, *sizes: len(raw) == prod(sizes), en, ru, within=within)


class Way(Flag):
    """How a request reaches a device."""

    NONE = 0
    SERIAL = auto()
    NETWORK = auto()
    BROADCAST = auto()
    # The device keeps the reply until the host confirms it.
    SYNC = auto()


USUAL_WAYS = Way.SERIAL | Way.NETWORK

WAY_NAMES = {
    Way.SERIAL: Phrase("over a serial line", "по последовательному порту"),
    Way.NETWORK: Phrase("over the network", "по сети"),
    Way.BROADCAST: Phrase("as a broadcast", "широковещательно"),
    Way.SYNC: Phrase("in sync mode", "в режиме синхронизации"),
}
