"""A family's behaviour joined with the shared one, and sorted by command so that an exchange costs one look-up."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from analyzer.families import family_part
from analyzer.model import registers
from analyzer.model.behaviour import Ban, Behaviour, Changes, Reading, is_among
from analyzer.receipts.reader import ExchangeFields, reader_of
from analyzer.state import Aspect, DeviceState, Known
from dissectors.declaration import WRITE, Command, Fact, Role
from dissectors.protocol import Protocol


class Plan:
    """All that the model has to do for one command."""

    def __init__(
        self,
        readings: Sequence[Reading] = (),
        leads_to: Mapping[Aspect, Any] | None = None,
        bans: Sequence[Ban] = (),
        *,
        is_query: bool = False,
        role: Role = Role.NONE,
    ) -> None:
        self.readings = readings
        self.leads_to = leads_to or {}
        self.bans = bans
        # It only asks, so its effect is in its reply alone.
        self.is_query = is_query
        # It changes the mode, and nothing says to which.
        self.unsettles = Role.CHANGES_MODE in role and not leads_to
        self.tells_mode = Role.TELLS_MODE in role
        # Its bytes mean nothing to the model, so a success that changed nothing will change nothing the next time.
        self.is_blind = False
        # A query of which nothing matters but what its readings show.
        self.only_shows = False
        self._tests = [(ban.situation.aspect, ban.situation.values, ban) for ban in bans]
        self._tests_of_success = [test for test in self._tests if not test[2].if_refused]
        self._has_fixed_moves = not any(map(callable, self.leads_to.values()))

    def moves(self, fields: ExchangeFields, state: DeviceState) -> dict[Aspect, Any]:
        if self._has_fixed_moves:
            return {**self.leads_to}
        return {aspect: to(fields, state) if callable(to) else to for aspect, to in self.leads_to.items()}

    def broken_bans(self, fields: ExchangeFields, state: DeviceState) -> list[tuple[Ban, Known]]:
        broken, fact_of = [], state.known.get
        for aspect, values, ban in self._tests_of_success if fields.exchange.error is None else self._tests:
            known = fact_of(aspect)
            if known and (values is None or known.value in values) and (ban.when is None or ban.when(fields, state)):
                broken.append((ban, known))
        return broken

    def shown(self, fields: ExchangeFields, state: DeviceState) -> tuple[Changes, bool]:
        """What the reply shows, and whether it would show the same in any state."""
        exchange, shown, is_fixed = fields.exchange, dict[Any, Any](), True
        if exchange.reply and exchange.answered:
            is_whole = exchange.error is None and exchange.reply.missing is None
            for reading in self.readings:
                for key, value in reading.read(fields).items() if is_whole or reading.in_refusals else ():
                    if callable(value):
                        value, is_fixed = value(state), False
                    if value is not None:
                        shown[key] = value
        return shown, is_fixed


@cache
def behaviour_of(protocol: Protocol) -> Behaviour:
    own: Behaviour = family_part(protocol.id, "model.BEHAVIOUR", Behaviour())
    shared = registers.BEHAVIOUR
    return own._replace(
        moves=[*shared.moves, *own.moves],
        bans=[*own.bans, *(ban for ban in shared.bans if ban.situation not in own.replaces)],
    )


@cache
def plan_of(protocol: Protocol, code: int | None) -> Plan | None:
    """None for a command that is nothing to the model, or is in no table."""
    command, reader = None if code is None else protocol.commands.get(code), reader_of(protocol)
    if command is None:
        return None
    return _plan(behaviour_of(protocol), command, reader is not None and code in reader.steps)


def _plan(behaviour: Behaviour, command: Command, is_step: bool) -> Plan | None:
    readings = [each for each in behaviour.readings if is_among(command, each.commands)]
    told: dict[Any, str] = {(fact.name.lower(),): key for fact, key in command.tells.items()}
    if told and Fact.LAST_ERROR not in command.tells:
        readings.append(Reading((), told))
    moves = (move for move in behaviour.moves if is_among(command, move.commands))
    leads_to = {aspect: value for move in moves for aspect, value in move.leads_to.items()}
    bans = [ban for ban in behaviour.bans if is_among(command, ban.commands)]
    if not (readings or leads_to or bans or is_step or command.role or command.reports or command.identifies):
        return None
    is_query = command.effect is not WRITE and not is_step and not leads_to
    reads_bytes = any(each.shows for each in readings) or any(ban.when and not ban.if_refused for ban in bans)
    plan = Plan(readings, leads_to, bans, is_query=is_query, role=command.role)
    plan.is_blind = not (reads_bytes or leads_to or is_step or command.role or command.reports or command.identifies)
    looks_further = command.reports or command.identifies or any(not ban.if_refused for ban in bans)
    plan.only_shows = is_query and not (looks_further or command.request.needs_context or command.reply.needs_context)
    return plan
