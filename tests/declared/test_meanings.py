"""Every role, error category, status meaning and private mark is the one in the tables, and there are no others."""

from itertools import product

import pytest

from dissectors.declaration import POLL, READ
from dissectors.registry import all_protocols
from tests.declared.tables import commands_of, rows

pytestmark = pytest.mark.parametrize("protocol", all_protocols(), ids=lambda protocol: protocol.id)


def listed(table, protocol):
    return {entry for row in rows(table, protocol) for entry in product(*row)}


def test_roles_and_effects(protocol):
    commands = commands_of(protocol).items()
    roles = {(role.name, code) for code, command in commands for role in command.role}
    effects = {(command.effect.name, code) for code, command in commands if command.effect in (POLL, READ)}
    assert roles | effects == listed("roles", protocol)


def test_error_categories(protocol):
    errors = [(protocol.spell_error(code).removesuffix("h"), error) for code, error in protocol.errors.items()]
    categories = {(category.name, code) for code, error in errors for category in error.category}
    routine = {("routine", code) for code, error in errors if error.routine}
    assert categories | routine == listed("categories", protocol)


def test_what_statuses_signify(protocol):
    def spelled(values):
        return f"{values[0]}..{values[-1]}" if isinstance(values, range) else values[0]

    assert listed("states", protocol) == {
        (indicator.state.name, f"{indicator.path}={spelled(indicator.values)}", code)
        for code, command in commands_of(protocol).items()
        for indicator in command.reply.indicators
    }


def test_private_fields(protocol):
    """Free text and opaque data have names that do not sound private, so only a list can hold their marks."""
    assert listed("private", protocol) == {
        (field.private.name, field.key, code)
        for code, command in commands_of(protocol).items()
        for field in command.request.fields + command.reply.fields
        if field.private and field.key != "password"
    }
