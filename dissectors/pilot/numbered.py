"""A family of values that a request picks by number: parameters, totalizers, counters."""

from collections.abc import Collection, Mapping

from dissectors.declaration import Field, Int, OneOf, Switch
from dissectors.declaration.limits.numbers import runs_of


def numbered(
    key: str, en: str, ru: str, values: Mapping[int, Field], unknown: Field, blank: Collection[int] = ()
) -> tuple[Field, Switch]:
    """The field that holds the number, and the value that the number names and types.

    `blank` are numbers that the vendor's table lists with no name.
    """
    names = {number: (f"{number} {value.label.en}", f"{number} {value.label.ru}") for number, value in values.items()}
    cases = {number: [value] for number, value in sorted(values.items())}
    return Field(key, Int(2, names=names), en, ru, limit=OneOf(*runs_of({*values, *blank}))), Switch(
        key, cases, default=[unknown]
    )
