"""A program that mistakes the encoding does so in many fields. One finding shows the first few of them."""

from dataclasses import replace

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from dissectors.language import Phrase, join, printable

_MOST_FIELDS = 4
_LONGEST_SAMPLE = 40
_ALSO = Phrase("So is “{text}” in {title} (#{index}).", "Так же передано «{text}» в {title} (#{index}).")


class EncodingSamples:
    def __init__(self) -> None:
        # By the pair of encodings and the severity, of which there are few.
        self._told: dict[object, tuple[Finding, set[object]]] = {}

    def gathered(self, finding: Finding, exchange: Exchange) -> Finding:
        """The finding itself; or, for a field not yet named, the earlier one with this sample added."""
        key, field = (finding.topic, finding.severity), finding.facts["field"]
        earlier, fields = self._told.setdefault(key, (finding, {field}))
        if field in fields or len(fields) == _MOST_FIELDS:
            return finding
        sample = printable(str(finding.facts["text"])[:_LONGEST_SAMPLE])
        text = join(" ", [earlier.text, _ALSO.fill(text=sample, title=exchange.title, index=exchange.index)])
        grown = replace(finding, text=text, supersedes=earlier)
        self._told[key] = grown, fields | {field}
        return grown
