"""Limits that a device reports about itself.

PLU_COUNT = Reported("plu_count", "the size of the goods table", "размер таблицы товаров")
Command(0xD0, ..., reports={PLU_COUNT: "plu_capacity"})
Field("plu", Int(2), "PLU number", "Номер ПЛУ", limit=Range(1, PLU_COUNT))
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from dissectors.declaration.limits.limit import Learned, Surroundings
from dissectors.declaration.nodes import look_up
from dissectors.language import Phrase

# A field of the reply or else of the request, or a function of all their fields. None is "not known any more".
ReportSource = str | Callable[[Mapping[str, Any]], Any]


@dataclass(frozen=True)
class Reported:
    name: str
    en: str
    ru: str
    _: KW_ONLY
    # The fields that it is kept apart by, such as a table's number. Both commands must have them.
    per: tuple[str, ...] = ()
    # What holds until the device has told. With None, nothing is checked until then.
    widest: Any = None
    convert: Callable[[Any], Any] | None = None

    @property
    def label(self) -> Phrase:
        return Phrase(self.en, self.ru)

    def derived(self, convert: Callable[[Any], Any], en: str, ru: str, *, widest: Any = None) -> "Reported":
        """A bound that follows from this one: a tare of a tenth of the capacity."""
        return replace(self, en=en, ru=ru, widest=widest, convert=convert)

    def key(self, *scopes: Mapping[str, Any]) -> tuple[Hashable, ...]:
        return (self.name, *(look_up(path, *scopes) for path in self.per))

    def learned(self, around: Surroundings) -> Learned | None:
        return around.learned.get(self.key(*around.scopes))

    def value(self, around: Surroundings) -> Any:
        learned = self.learned(around)
        if learned is None:
            return self.widest
        return self.convert(learned.value) if self.convert else learned.value


Bound = int | str | Reported | None

_TOLD = Phrase("{value} ({label}, by #{exchange})", "{value} ({label}, по данным #{exchange})")
_AT_MOST = Phrase("{label} ({value} if not reported)", "{label} (если не сообщено — {value})")


def bound_value(bound: Bound, around: Surroundings) -> Any:
    return bound.value(around) if isinstance(bound, Reported) else bound


def bound_reads(*bounds: object) -> tuple[str, ...]:
    return tuple(path for bound in bounds if isinstance(bound, Reported) for path in bound.per)


def show_bound(bound: Bound, around: Surroundings, show: Callable[[Any], object] = str) -> object:
    if not isinstance(bound, Reported):
        return show(bound)
    if learned := bound.learned(around):
        return _TOLD.fill(value=show(bound.value(around)), label=bound.label, exchange=learned.exchange)
    return bound.label if bound.widest is None else _AT_MOST.fill(label=bound.label, value=show(bound.widest))
