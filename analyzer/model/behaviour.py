"""The words in which a family describes how its device behaves. Its `model.py` puts them together as `BEHAVIOUR`.

    SESSION = Aspect("session", "Session", "Сеанс", {False: ("closed", "закрыт"), True: ("open", "открыт")})
    NO_SESSION = Situation(SESSION, [False], ("no session has been started", "сеанс не начат"), missing=[START])

    BEHAVIOUR = Behaviour(
        readings=[Reading([STATUS], {SESSION: "flags.session_open"})],     what a reply shows
        moves=[Move([START], {SESSION: True})],                            what a command that ran leads to
        bans=[Ban(NO_SESSION, AllBut(START, STATUS))],                     what a situation forbids
        errors_show={0x07: NO_SESSION},                                    what a refusal gives away
    )

Wherever commands are named, give a role, a list of codes and roles, or `AllBut`. What is unknown forbids nothing.
"""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any, Final, NamedTuple

from analyzer.receipts.reader import ExchangeFields
from analyzer.state import Aspect, DeviceState
from dissectors.declaration import WRITE, Command, Role
from dissectors.declaration.nodes import look_up
from dissectors.language import Phrase

# As a value: the aspect is no longer known. None, in its place, leaves the aspect as it is.
FORGET: Final = object()

# A tuple is the key of something that the device reported, for `DeviceState.reported`.
Changes = Mapping[Any, Any]
Text = tuple[str, str]
_NOTHING: Changes = {}


class AllBut:
    """Every command that changes something in the device, but these. With `reads`, the queries too."""

    def __init__(self, *exceptions: int | Role, reads: bool = False) -> None:
        self.exceptions = exceptions
        self.reads = reads


Commands = Role | Collection[int | Role] | AllBut


def is_among(command: Command, commands: Commands) -> bool:
    if isinstance(commands, AllBut):
        return (commands.reads or command.effect is WRITE) and not is_among(command, commands.exceptions)
    if isinstance(commands, Role):
        return bool(command.role & commands)
    return any(command.role & each if isinstance(each, Role) else command.code == each for each in commands)


class Reading(NamedTuple):
    """What a successful reply shows: for each aspect or report the dotted path of a field, or a function for them all.

    It must depend on the request and the reply alone: the same bytes are not read twice.
    """

    commands: Commands
    shows: Mapping[Aspect | tuple[Hashable, ...], str] | Callable[[ExchangeFields], Changes] = _NOTHING
    # The fields are in the head of the reply, so a refusal has them too.
    in_refusals: bool = False
    # What the mere success shows, whatever the bytes. It costs a long upload nothing.
    implies: Changes = _NOTHING

    def read(self, fields: ExchangeFields) -> Changes:
        if callable(self.shows):
            return self.shows(fields)
        return {**self.implies, **{aspect: look_up(path, fields.reply) for aspect, path in self.shows.items()}}


class Move(NamedTuple):
    """What a command leads to if it runs. If that is in doubt, all that it would change becomes unknown.

    A value may be a function of the exchange's fields and of the state that it met. Of two moves, the later wins.
    """

    commands: Commands
    leads_to: Mapping[Aspect, Any]


class Situation(NamedTuple):
    """An aspect has one of some values; or any value, if they are None."""

    aspect: Aspect
    values: Collection[object] | None
    # It follows "while": "the shift is closed". It may hold {value}.
    clause: Text
    # The commands that lead out of it, of which the host should have sent one.
    missing: Commands = ()
    # Where sending one of those is not all that there is to say.
    advice: Text | None = None
    # It is a fault in itself if statuses go on showing it for this many seconds.
    patience: int | None = None
    finding_id: str = "wrong-state"
    # False where no order of commands would have helped, as with a blocked storage.
    is_hosts_fault: bool = True
    # By value, the id of the finding that a status gives for the same state. A report tells the two as one.
    shows: Mapping[object, str] | None = None


class Ban(NamedTuple):
    """A situation forbids these commands. Of several bans that hold, the first is told."""

    situation: Situation
    commands: Commands
    # False where it is only known to explain a refusal, and some devices may let the command pass.
    documented: bool = True
    # The device lets it pass, and harm comes of it.
    harmful: bool = False
    # Hosts send it blindly, to be on the safe side, and lose nothing by the refusal.
    harmless: bool = False
    # The situation lasts until the missing step is sent, so a refusal points at it even where the state is unknown.
    presumed: bool = False
    # It is not even looked at unless the command is refused, so a success leaves the situation standing.
    if_refused: bool = False
    # A further condition.
    when: Callable[[ExchangeFields, DeviceState], bool] | None = None
    # A sentence with the figures by which that condition holds.
    figures: Callable[[ExchangeFields, DeviceState], Phrase] | None = None


class Behaviour(NamedTuple):
    readings: Sequence[Reading] = ()
    moves: Sequence[Move] = ()
    bans: Sequence[Ban] = ()
    # An error that proves a situation. No other situation can explain it.
    errors_show: Mapping[int, Situation] = {}
    # An error that only these situations can explain, though it proves none of them.
    errors_fit: Mapping[int, Sequence[Situation]] = {}
    # Situations of the shared model that do not hold for this family, or whose bans it gives itself.
    replaces: Sequence[Situation] = ()
