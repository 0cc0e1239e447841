"""A family of values that a request picks by number: parameters, totalizers, counters."""

from collections.abc import Mapping

from dissectors.declaration import Field, Int, Switch


def numbered(key: str, en: str, ru: str, values: Mapping[int, Field], unknown: Field) -> tuple[Field, Switch]:
    """The field that holds the number, and the value that the number names and types."""
    names = {number: (f"{number} {value.label.en}", f"{number} {value.label.ru}") for number, value in values.items()}
    cases = {number: [value] for number, value in sorted(values.items())}
    return Field(key, Int(2, names=names), en, ru), Switch(key, cases, default=[unknown])
