"""How much a flaw in a request matters depends on what the device made of it."""

from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.receipts.steps import Step
from captures.chunk import HOST
from dissectors.language import Phrase, join

_SEVERITIES: dict[str, Severity] = {"refused": ERROR, "unanswered": WARNING, "done": INFO}
_ACCEPTED = Phrase("This device accepted it; another may not.", "Эта ККТ команду приняла; другая может отвергнуть.")


def flaw(finding_id: str, step: Step, text: Phrase, advice: Phrase, topic: object = None) -> Finding:
    """An error if the device refused the request, a warning if it did not answer, and a remark if it accepted."""
    if step.result == "done":
        text = join(" ", [text, _ACCEPTED])
    return Finding(finding_id, _SEVERITIES[step.result], text, advice, HOST, topic=topic)
