"""The fields that display filters can name.

Wireshark gives a name one type, while a key may be a number in one command and text in another. Then the number keeps
the name, and the others get a suffix: `value`, `value_text`, `value_bytes`.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from dissectors.language import Phrase


class FilterType(IntEnum):
    """In the order of their claim to a name."""

    NUMBER = 0
    TEXT = 1
    BYTES = 2
    FLAG = 3
    REQUEST = 4
    RESPONSE = 5
    PACKET = 6
    DURATION = 7


@dataclass(frozen=True)
class Form:
    """What a filter needs to know of a value."""

    category: FilterType
    size: int = 4
    signed: bool = False
    fractional: bool = False
    in_hex: bool = False
    names: Mapping[int, Phrase] = field(default_factory=dict)


TEXT, BYTES, FLAG = Form(FilterType.TEXT), Form(FilterType.BYTES), Form(FilterType.FLAG)
FRACTION = Form(FilterType.NUMBER, fractional=True)


class _Variant(NamedTuple):
    """Enums under one name are registered apart, so that a column never shows another command's meaning."""

    name: str
    category: FilterType
    names: tuple[tuple[int, Phrase], ...]


def _wireshark_type(forms: list[Form]) -> str:
    if forms[0].category is not FilterType.NUMBER:
        return forms[0].category.name.lower()
    if any(form.fractional for form in forms):
        return "double"
    signed = any(form.signed for form in forms)
    size = max(form.size + (signed and not form.signed) for form in forms)
    if signed:
        return "int32" if size <= 4 else "double"
    return f"uint{next((bits for bits in (8, 16, 32) if 8 * size <= bits), 64)}"


class FilterFields:
    def __init__(self) -> None:
        self._variants: dict[_Variant, tuple[int, Phrase]] = {}
        self._forms: defaultdict[str, defaultdict[FilterType, list[Form]]] = defaultdict(lambda: defaultdict(list))

    def add(self, name: str, label: Phrase, form: Form) -> int:
        """Returns the field's place, from 1, in what `table` gives."""
        self._forms[name][form.category].append(form)
        variant = _Variant(name, form.category, tuple(form.names.items()))
        return self._variants.setdefault(variant, (len(self._variants) + 1, label))[0]

    def table(self) -> list[dict[str, object]]:
        return [self._entry(variant, label) for variant, (_, label) in self._variants.items()]

    def _entry(self, variant: _Variant, label: Phrase) -> dict[str, object]:
        name, by_category = variant.name, self._forms[variant.name]
        forms = by_category[variant.category]
        if variant.category is not min(by_category):
            name += f"_{variant.category.name.lower()}"
            if name in self._forms:
                raise ValueError(f"the filter field {name} would have two meanings")
        return {
            "name": name,
            "label": label,
            "type": _wireshark_type(forms),
            "in_hex": all(form.in_hex for form in forms) or None,
            "names": dict(variant.names) or None,
        }
