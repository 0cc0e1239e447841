"""Every limit on a number or a size takes the last value at each of its ends, and refuses the next."""

from decimal import Decimal
from itertools import product
from types import SimpleNamespace

import pytest

from dissectors.declaration import BitField, Field, Int, Length, OneOf, Places, Switch, When
from dissectors.declaration.limits.limit import SentValue, Surroundings
from dissectors.pilot.limits import LineCount
from dissectors.prim.limits import LineLength
from dissectors.registry import all_protocols
from tests.declared.tables import commands_of, rows

pytestmark = pytest.mark.parametrize("protocol", all_protocols(), ids=lambda protocol: protocol.id)

# For each unit of the table: the limit that measures it, and a value of so many.
UNITS = {
    "value": (OneOf, str),
    "bytes": (Length, lambda count: "x" * int(count)),
    "columns": (LineLength, lambda count: "x" * int(count)),
    "lines": (LineCount, lambda count: "x\n" * int(count)),
    "places": (Places, lambda count: "0." + "1" * int(count)),
}
MEASURING = tuple(limit for limit, _ in UNITS.values())
HUGE = Decimal(10**20)


class Reports(dict):
    """What the device has reported, whichever table or field it is asked about."""

    def get(self, key):
        return SimpleNamespace(value=self[key[0]], exchange=1) if key[0] in self else None


def fields_in(nodes, given):
    for node in nodes:
        if isinstance(node, Field):
            yield node
        elif isinstance(node, Switch) and node.on in given:
            chosen = given[node.on]
            cases = (case for key, case in node.cases.items() if chosen in (key if isinstance(key, tuple) else [key]))
            yield from fields_in(next(cases, node.default), given)
        else:
            for branch in node.branches:
                yield from fields_in(branch, given)


def limits_in(command, given, around=None):
    """Each with its field's path and type. With surroundings, only the cases that are in force."""

    def unwrapped(path, kind, limit):
        if isinstance(limit, When):
            for case in [limit.in_force(around)] if around else [*limit.cases.values(), limit.default]:
                yield from unwrapped(path, kind, case)
        elif isinstance(limit, BitField):
            yield f"{path}.{limit.key}", Int(1), limit.limit
        elif isinstance(limit, MEASURING):
            yield path, kind, limit

    for field in fields_in(command.request.nodes, given):
        for limit in field.limits:
            yield from unwrapped(field.key, field.kind, limit)


def edges(runs, unit):
    """For "1..99": 0 is refused, 1 and 99 are allowed, 100 is refused."""
    for run in runs:
        low, high = run.split("..") if ".." in run else (run, run)
        step = Decimal(1).scaleb(-max(len(end.partition(".")[2]) for end in (low, high)))
        if unit == "value" or Decimal(low) > (unit == "lines"):
            yield Decimal(low) - step, False
        yield Decimal(low), True
        yield Decimal(high or HUGE), True
        if high:
            yield Decimal(high) + step, False


def has_edges(limit, kind, allowed, around):
    unit = allowed[0] if allowed[0] in UNITS else "value"
    measuring, value_of = UNITS[unit]
    runs = [word for word in allowed if word not in (unit, "lax")]
    return (
        isinstance(limit, measuring)
        and limit.firm == ("lax" not in allowed)
        and all(
            limit.allows(SentValue(kind, value_of(edge).encode(), value_of(edge), around)) == is_allowed
            for edge, is_allowed in edges(runs, unit)
        )
    )


def conditions(words):
    """There are two in "sign=1,2"."""
    choices = dict(word.split("=") for word in words)
    for values in product(*(each.split(",") for each in choices.values())):
        yield {key: int(value) if value.isdigit() else value for key, value in zip(choices, values, strict=True)}


def test_the_limits_are_those_of_the_table(protocol):
    commands, tried, wrong = commands_of(protocol), set(), []
    for codes, paths, allowed, when in rows("limits", protocol):
        for code, wanted, given in product(codes, paths, conditions(when)):
            around = Surroundings([given], Reports(given))
            fitting = {
                (code, path, limit)
                for path, kind, limit in limits_in(commands[code], given, around)
                if path == wanted and has_edges(limit, kind, allowed, around)
            }
            tried |= fitting
            if not fitting:
                wrong.append((code, wanted, allowed, given))
    assert wrong == []

    unlisted = [
        (code, path, limit.describe(kind).en)
        for code, command in commands.items()
        for path, kind, limit in limits_in(command, {})
        if (code, path, limit) not in tried
    ]
    assert unlisted == []
