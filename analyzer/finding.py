"""Something that went wrong, or is worth knowing, with its evidence and what to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final, Literal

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


@dataclass(slots=True, eq=False)
class Finding:
    id: FindingId
    severity: Severity
    text: Phrase
    advice: Phrase | None = None
    # The side at fault, where that is known.
    side: Culprit | None = None
    # The bytes that show it; the exchange's request, or its first event, where the rule names none.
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

    @property
    def title(self) -> Phrase:
        kind = CATALOGUE.get(self.id)
        return kind.title if kind else verbatim(self.id)
