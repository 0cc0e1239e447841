"""Holds the findings of a redacted exchange to those of the original.

Stand-ins keep a value's form, and so nearly every fault. But some faults lie in bytes that must be blanked, and a blank
may itself look like a fault. So the original says which findings there are, how grave, and which supersedes which; the
new bytes give only their words:

    original                        from the new bytes              told
    bad-value, "Date is 031526"     bad-value, "Date is 031526"     as it is
    link-rule, "9Fh not escaped"    -                               link-rule, with no details
    -                               bad-value, "Goods code is 0"    not at all
"""

from collections.abc import Mapping
from weakref import WeakKeyDictionary

from analyzer.exchange import Event, Exchange
from analyzer.finding import Finding, FindingOrigin, FindingReference
from dissectors.language import Phrase

_HIDDEN = Phrase(
    "The details rest on bytes that --redact has hidden. Read the original file without it to see them.",
    "Подробности видны по байтам, которые скрыл ключ --redact. Чтобы их узнать, прочитайте исходный файл без него.",
)
# These facts name a part of a request, and never hold its value.
_PLACES = ("field", "tag")
_PUBLIC_FACTS = (*_PLACES, "unrelated", "exchanges")


class FindingMatcher:
    """For one conversation."""

    def __init__(self) -> None:
        # An origin holds its evidence, so the original's must not be passed on.
        self._origins: WeakKeyDictionary[FindingOrigin, FindingOrigin] = WeakKeyDictionary()

    def findings(self, original: Exchange, redacted: Exchange, events: Mapping[Event | None, Event]) -> list[Finding]:
        """`events` has the redacted twin of each of the original's."""
        unused, told = list(redacted.findings), []
        for true in original.findings:
            placement = true.placement
            earlier = self._origins.get(placement.origin)
            alike = [each for each in unused if each.id == true.id and _is_of_same_place(each, true)]
            if alike:
                finding = max(alike, key=lambda each: (each.topic == true.topic, each.severity == true.severity))
                unused.remove(finding)
            else:
                evidence = events.get(true.evidence) or (earlier and earlier.evidence) or redacted.main_event
                facts = {key: true.facts[key] for key in _PUBLIC_FACTS if key in true.facts}
                finding = Finding(true.id, true.severity, _HIDDEN, None, true.side, evidence, _HIDDEN, facts)
            origin = earlier or FindingOrigin(
                placement.origin.exchange_index, placement.origin.number, finding.evidence
            )
            self._origins[placement.origin], origin.latest = origin, FindingReference(original.index, true.id)
            placement = placement._replace(origin=origin)
            told.append(finding.copy_with(severity=true.severity, departure=true.departure, placement=placement))
        return told


def _is_of_same_place(one: Finding, other: Finding) -> bool:
    return all(one.facts.get(key) == other.facts.get(key) for key in _PLACES)
