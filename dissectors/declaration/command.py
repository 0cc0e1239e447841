"""A command and a device error, each declared once."""

import enum
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from dissectors.declaration.layout import Layout
from dissectors.declaration.limits.relations import USUAL_WAYS, Relation, Way
from dissectors.declaration.limits.reported import Reported, ReportSource
from dissectors.declaration.meanings import Category, Fact, Role
from dissectors.declaration.nodes import Node
from dissectors.language import Phrase, verbatim


class Evidence(enum.StrEnum):
    """How a layout is known."""

    WIRE = "wire"
    DOCUMENT = "document"
    # From a driver's code, or deduced.
    INFERRED = "inferred"


WIRE, DOCUMENT, INFERRED = Evidence


class Effect(enum.StrEnum):
    # A status query that drivers send in a loop.
    POLL = "poll"
    # Changes nothing in the device.
    READ = "read"
    WRITE = "write"


POLL, READ, WRITE = Effect

Template = str | tuple[str, str]
# For a fact that no one field holds: a function of the reply's fields, empty where they do not tell it.
Composed = Callable[[Mapping[str, Any]], str]


def _as_phrase(template: Template) -> Phrase:
    return verbatim(template) if isinstance(template, str) else Phrase(*template)


class Command:
    """One row of a vendor's table. `request` and `reply` list what follows the command code and the error code.

    role             what it does, for the rules and receipts
    tells            the key of the reply's field that holds each fact
    limits           how the request's fields must agree with each other
    reports          the limits of the device that it tells or sets, each with the field that holds it
    ways             how it may come: over a serial line, over the network, as a broadcast, in sync mode
    misprinted_as    the wrong code that the vendor's document gives it
    evidence         how both layouts are known, or a pair for the request and the reply
    summary          the request's telling values for a one-line view, as "{quantity} × {price} {text}"
    reply_summary    the same for the reply
    identifies       templates over the reply for what it tells of the device: "model", "firmware", "serial"
    answered         False where the device is not expected to reply
    data_with_error  True where a reply carries its fields even beside an error
    incomplete       True where not all fields are known: the rest stays undecoded, and is no length mismatch
    note             a quirk worth a line in `explain` and the reference
    """

    def __init__(
        self,
        code: int,
        en: str,
        ru: str,
        request: Sequence[Node] = (),
        reply: Sequence[Node] = (),
        *,
        effect: Effect = WRITE,
        role: Role = Role.NONE,
        tells: Mapping[Fact, str] | None = None,
        limits: Sequence[Relation] = (),
        reports: Mapping[Reported, ReportSource] | None = None,
        ways: Way = USUAL_WAYS,
        misprinted_as: int | None = None,
        evidence: Evidence | tuple[Evidence, Evidence] = DOCUMENT,
        summary: Template = "",
        reply_summary: Template = "",
        identifies: Mapping[str, Template | Composed] | None = None,
        answered: bool = True,
        data_with_error: bool = False,
        incomplete: bool = False,
        note: tuple[str, str] | None = None,
    ) -> None:
        self.code = code
        self.name = Phrase(en, ru)
        self.request = Layout(request)
        self.reply = Layout(reply)
        self.effect = effect
        self.role = role
        self.tells = tells or {}
        self.limits = limits
        self.reports = reports or {}
        self.ways = ways
        self.misprinted_as = misprinted_as
        self.evidence = evidence if isinstance(evidence, tuple) else (evidence, evidence)
        self.summary = _as_phrase(summary)
        self.reply_summary = _as_phrase(reply_summary)
        self.identifies = {fact: how if callable(how) else _as_phrase(how) for fact, how in (identifies or {}).items()}
        self.answered = answered
        self.data_with_error = data_with_error
        self.incomplete = incomplete
        self.note = Phrase(*note) if note else None

    def __repr__(self) -> str:
        return f"<Command {self.code:#x} {self.name.en}>"


def by_code(*groups: Iterable[Command]) -> dict[int, Command]:
    table: dict[int, Command] = {}
    for command in (command for group in groups for command in group):
        if table.setdefault(command.code, command) is not command:
            raise ValueError(f"{command} is declared twice")
    return table


class DeviceError(NamedTuple):
    code: int
    text: Phrase
    advice: Phrase | None = None
    # Drivers meet it in normal work and carry on: "still printing", "no more data".
    routine: bool = False
    category: Category = Category.NONE
    # The keys of the request's fields that it speaks of. A breach in any other is not its cause.
    fields: tuple[str, ...] = ()


def error(
    code: int,
    en: str,
    ru: str,
    advice: tuple[str, str] | None = None,
    *,
    routine: bool = False,
    category: Category = Category.NONE,
    fields: tuple[str, ...] = (),
) -> DeviceError:
    return DeviceError(code, Phrase(en, ru), Phrase(*advice) if advice else None, routine, category, fields)
