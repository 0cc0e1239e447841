"""Something that went wrong, or is worth knowing, with its evidence and what to do.

A finding never changes. When later traffic puts it right or outgrows it, a rule makes another that `supersedes` it:

    #5  85h gets no reply       no-reply, "the command may have run"
    #6  the reply comes         late-reply, "85h succeeded 3.1 s later"; supersedes the first

A stream has printed the first by then, so it prints both. Every other view shows only the last of such a line of
findings, and at #5, where the trouble was. What a line shares is its `FindingOrigin`, so no view has to keep the
findings that may yet be superseded.
"""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import Final, Literal, NamedTuple

from analyzer.catalogue import CATALOGUE
from analyzer.event import Event
from dissectors.language import Phrase, verbatim

Severity = Literal["info", "warning", "error"]
INFO: Final = "info"
WARNING: Final = "warning"
ERROR: Final = "error"
SEVERITY_RANK: dict[Severity, int] = {INFO: 0, WARNING: 1, ERROR: 2}

# One of those in `analyzer.catalogue`.
FindingId = str

# "line" is the cable, an adapter or the network between the two.
Culprit = Literal["host", "device", "line"]


class FindingReference(NamedTuple):
    exchange_index: int
    id: FindingId


@dataclass(slots=True, weakref_slot=True, unsafe_hash=True)
class FindingOrigin:
    """The first of a line of findings: its exchange, and its number there."""

    exchange_index: int
    number: int
    evidence: Event | None = field(default=None, compare=False)
    # The last of the line so far.
    latest: FindingReference | None = field(default=None, compare=False)


class Placement(NamedTuple):
    """Where a finding stands in its capture."""

    exchange_index: int
    origin: FindingOrigin
    # The finding of an earlier exchange that it takes the place of.
    replaced: FindingReference | None = None


UNPLACED = Placement(0, FindingOrigin(0, 0))


@dataclass(frozen=True, slots=True, eq=False)
class Finding:
    id: FindingId
    severity: Severity
    text: Phrase
    advice: Phrase | None = None
    # The side at fault, where that is known.
    side: Culprit | None = None
    # The bytes that show it. Where the rule names none: those of the finding that it supersedes, or else the
    # exchange's request, or its first event.
    evidence: Event | None = None
    # Findings with the same id and topic are one problem in a report: an error code, a tag, a command.
    topic: object = None
    # What the text says, as values that JSON can hold: {"attempts": 3, "waited_ms": 30, "amount": "12.50"}.
    facts: Mapping[str, object] = field(default_factory=dict)
    # The cause in one short sentence, where that says more than the title: "The receipt was registered twice".
    headline: Phrase | None = None
    # A documented rule was broken and the device let it pass. `check --strict` makes a warning of it.
    departure: bool = False
    # An earlier finding that later traffic has put right or outgrown. Reports show this one in its place.
    supersedes: "Finding | None" = None
    # Given by `pinned`, and not carried over by `dataclasses.replace`.
    placement: Placement = field(default=UNPLACED, init=False)

    @property
    def title(self) -> Phrase:
        kind = CATALOGUE.get(self.id)
        return kind.title if kind else verbatim(self.id)

    def copy_with(self, **changes: object) -> "Finding":
        """The same finding in the same place, as some view has it."""
        return _completed(copy(self), **changes)


def pinned(findings: Iterable[Finding], exchange_index: int, main_event: Event) -> list[Finding]:
    """Give an exchange's new findings their place and evidence. One that another of them supersedes is left out.

    They stay the very objects that the rules made, since a rule holds on to a finding in order to supersede it.
    """
    standing: dict[FindingOrigin, Finding] = {}
    for number, made in enumerate(findings):
        finding = made if made.placement is UNPLACED else copy(made)
        earlier, origin, replaced = finding.supersedes, _inherited_origin(finding), None
        evidence = finding.evidence or (earlier.evidence if earlier else None) or main_event
        if origin is None:
            origin = FindingOrigin(exchange_index, number, evidence)
        else:
            replaced = standing[origin].placement.replaced if origin in standing else origin.latest
        origin.latest = FindingReference(exchange_index, finding.id)
        if earlier and earlier.supersedes:
            # A state may outgrow its finding at every poll, and the line must not stay in memory.
            earlier = earlier.copy_with(supersedes=None)
        placement = Placement(exchange_index, origin, replaced)
        standing[origin] = _completed(finding, evidence=evidence, supersedes=earlier, placement=placement)
    return list(standing.values())


def _inherited_origin(finding: Finding) -> FindingOrigin | None:
    earlier = finding.supersedes
    if earlier is None or (latest := earlier.placement.origin.latest) is None:
        return None
    # Where two rules supersede one finding with different news, both pieces of news stand.
    is_taken = latest != (earlier.placement.exchange_index, earlier.id) and latest.id != finding.id
    return None if is_taken else earlier.placement.origin


def _completed(finding: Finding, **values: object) -> Finding:
    for name, value in values.items():
        object.__setattr__(finding, name, value)
    return finding


def outdated_exchanges(later: Finding) -> set[int]:
    """The indexes of the earlier exchanges that have a finding of its line."""
    _, origin, replaced = later.placement
    return {origin.exchange_index, replaced.exchange_index} if replaced else set()


def revised(findings: Iterable[Finding], exchange_index: int, later: Finding) -> list[Finding]:
    """An outdated exchange's findings. The later one stands where its line began, and the steps between go."""
    origin = later.placement.origin
    if exchange_index == origin.exchange_index:
        return [later if finding.placement.origin == origin else finding for finding in findings]
    return [finding for finding in findings if finding.placement.origin != origin]
