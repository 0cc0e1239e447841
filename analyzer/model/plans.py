"""A family's behaviour joined with the shared one, and sorted by command so that an exchange costs one look-up."""

from functools import cache
from typing import Any, NamedTuple

from analyzer.families import family_part
from analyzer.model import registers
from analyzer.model.behaviour import Ban, Behaviour, Reading, is_among
from analyzer.receipts.reader import reader_of
from analyzer.state import Aspect
from dissectors.declaration import WRITE, Command, Fact, Role
from dissectors.protocol import Protocol


class Plan(NamedTuple):
    """All that the model has to do for one command."""

    readings: list[Reading]
    leads_to: dict[Aspect, Any]
    bans: list[Ban]
    # It only asks, so its effect is in its reply alone.
    is_query: bool
    # It changes the mode, and nothing says to which.
    unsettles: bool
    # Its bytes mean nothing to the model, so a success that changed nothing will change nothing the next time.
    is_blind: bool = False


@cache
def behaviour_of(protocol: Protocol) -> Behaviour:
    own: Behaviour = family_part(protocol.id, "model.BEHAVIOUR", Behaviour())
    shared = registers.BEHAVIOUR
    return own._replace(
        moves=[*shared.moves, *own.moves],
        bans=[*own.bans, *(ban for ban in shared.bans if ban.situation not in own.replaces)],
    )


@cache
def plans_of(protocol: Protocol) -> dict[int | None, Plan | None]:
    """None for a command that is nothing to the model."""
    reader = reader_of(protocol)
    steps = reader.steps if reader else {}
    return {code: _plan(behaviour_of(protocol), each, code in steps) for code, each in protocol.commands.items()}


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
    is_blind = not (reads_bytes or leads_to or is_step or command.role or command.reports or command.identifies)
    return Plan(readings, leads_to, bans, is_query, Role.CHANGES_MODE in command.role and not leads_to, is_blind)
