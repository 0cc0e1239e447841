"""The base of all limits, and what one is shown in order to judge."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from dissectors.declaration.kind import Kind
from dissectors.language import Phrase
from dissectors.span import Span

Words = tuple[str, str]


class Learned(Protocol):
    """What a device has reported, and the index of the exchange in which it did."""

    @property
    def value(self) -> Any: ...

    @property
    def exchange(self) -> int: ...


# By the name of a `Reported`, followed by the values that it is kept apart by.
Learnings = Mapping[tuple[Hashable, ...], Learned]


class Surroundings(NamedTuple):
    # The request's values, innermost group first, and last its context.
    scopes: Sequence[Mapping[str, Any]]
    learned: Learnings
    # The same values with their names, where a breach is to be put into words.
    spans: Sequence[Span] = ()


NO_SURROUNDINGS = Surroundings((), {})


class SentValue(NamedTuple):
    kind: Kind
    # Without a length before it or a separator behind it.
    raw: bytes
    value: Any
    around: Surroundings = NO_SURROUNDINGS


class Limit:
    """By itself it allows everything.

    harm    the device takes a value beyond the limit, and this is what comes of it
    firm    False for a rule that devices seldom enforce: it explains only a refusal that names a bad value
    """

    # The keys of the other fields that it looks at.
    reads: tuple[str, ...] = ()
    # It takes the place of the limit that an enum or a bit field has by its own names.
    replaces_names = False
    # False where it only tells something, to a reader or to another check.
    is_test = True
    # False where the usual slips would mislead, and the limit words the likely mistake itself.
    invites_slips = True

    def __init__(self, *, harm: Words | None = None, firm: bool = True) -> None:
        self.harm = Phrase(*harm) if harm else None
        self.firm = firm

    def allows(self, sent: SentValue) -> bool:
        return True

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        """What is allowed, to follow "Allowed:". With surroundings, as it stands for one request."""
        raise NotImplementedError

    def found(self, sent: SentValue) -> Phrase:
        """The offending value, to follow the field's name."""
        return sent.kind.show(sent.value)

    def in_force(self, around: Surroundings) -> "Limit":
        """The limit that a conditional one comes to."""
        return self

    def inline(self, kind: Kind, number: str, bind: Callable[[object], str]) -> str | None:
        """An expression over the integer on the wire that equals `allows`, where there is one. It may use `learned`."""
        return None


class Unlimited(Limit):
    """The reason why a field has no limit. Its bytes must still be a value of its type, and text in its code page."""

    replaces_names = True
    is_test = False

    def __init__(self, en: str, ru: str, *, is_known: bool = True) -> None:
        super().__init__()
        self.reason = Phrase(en, ru)
        # False where the device may well have a limit that is not known.
        self.is_known = is_known

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return self.reason


class Unchecked(Unlimited):
    """The reason why a field is not judged at all: its very type is a guess."""

    def __init__(self, en: str, ru: str) -> None:
        super().__init__(en, ru, is_known=False)


ANY_VALUE = Unlimited("any value", "любое значение")
NOT_DOCUMENTED = Unlimited("no limit is documented", "ограничения не описаны", is_known=False)
DEVICE_DECIDES = Unlimited("depends on the device's settings", "зависит от настроек устройства", is_known=False)

Limits = Limit | Sequence[Limit] | None


def as_limits(limits: Limits) -> tuple[Limit, ...]:
    return (limits,) if isinstance(limits, Limit) else tuple(limits or ())
