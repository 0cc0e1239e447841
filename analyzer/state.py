"""What a device itself knows at one moment, as far as the capture has shown it.

`analyzer.model` works it out, and every exchange has the state that it met and the state that it left. A state never
changes, and an exchange that changes nothing leaves the very object that it met.
"""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from dissectors.language import NO_TEXT, Phrase, join, printable, verbatim

_UNKNOWN = Phrase("unknown", "неизвестно")


class Aspect:
    """One thing that can be known of a device: its mode, its shift, a counter. `values` names its values, if few."""

    __slots__ = ("key", "label", "lasting", "values")

    def __init__(
        self, key: str, en: str, ru: str, values: Mapping[Any, tuple[str, str]] | None = None, *, lasting: bool = False
    ) -> None:
        self.key = key
        self.label = Phrase(en, ru)
        self.values = {value: Phrase(*names) for value, names in (values or {}).items()}
        # No command changes it in passing, so it outlives a gap in the capture and a restart.
        self.lasting = lasting

    def show(self, value: object) -> Phrase:
        return self.values.get(value) or verbatim(printable(str(value)))

    def __repr__(self) -> str:
        return f"<Aspect {self.key}>"


class Known(NamedTuple):
    """A value, with the exchange since which it has held."""

    value: Any
    exchange: int
    # That exchange's command.
    code: int | None
    # The command brought it about. Otherwise a reply only showed it.
    caused: bool = False

    @property
    def reference(self) -> Phrase:
        return verbatim(f"#{self.exchange}")


class StateRow(NamedTuple):
    """One line of a view."""

    key: str
    label: Phrase
    text: Phrase
    # The exchange since which it has held; None where it has just become unknown.
    exchange: int | None
    # What it was before, where it changed; otherwise empty.
    was: Phrase = NO_TEXT

    @property
    def change(self) -> Phrase:
        return join(": ", [self.label, join(" → ", [self.was, self.text])])


class DeviceState(NamedTuple):
    """What is absent is unknown. Neither mapping is ever changed."""

    known: Mapping[Aspect, Known]
    # The tables and limits that the device reported, by a name and perhaps numbers: ("table_field", 1, 5).
    reports: Mapping[tuple[Hashable, ...], Known]

    def value(self, aspect: Aspect) -> Any:
        known = self.known.get(aspect)
        return None if known is None else known.value

    def reported(self, *key: Hashable) -> Known | None:
        return self.reports.get(key)

    def rows(self, before: "DeviceState | None" = None) -> list[StateRow]:
        """All that is known; given the state before, also what changed and what is no longer known."""
        earlier = (before or self).known
        rows = []
        for aspect, known in self.known.items():
            old = earlier.get(aspect)
            was = _UNKNOWN if old is None else NO_TEXT if old.value == known.value else aspect.show(old.value)
            rows.append(StateRow(aspect.key, aspect.label, aspect.show(known.value), known.exchange, was))
        for aspect, old in earlier.items():
            if aspect not in self.known:
                rows.append(StateRow(aspect.key, aspect.label, _UNKNOWN, None, aspect.show(old.value)))
        return rows


UNKNOWN_STATE = DeviceState({}, {})
