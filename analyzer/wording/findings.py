"""A finding in words, as it stands in an exchange."""

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from dissectors.language import Phrase, join

_ABOUT = Phrase("In place of what was said of #{index}:", "Взамен сказанного о #{index}:")
_UPDATED = Phrase("As of #{index}:", "С учётом #{index}:")


def text_within(finding: Finding, exchange: Exchange) -> Phrase:
    """One that supersedes another stands in two exchanges, and in each it names the other."""
    made_in, origin, replaced = finding.placement
    if replaced is None:
        return finding.text
    preface = _ABOUT.fill(index=origin.exchange_index) if made_in == exchange.index else _UPDATED.fill(index=made_in)
    return join(" ", [preface, finding.text])
