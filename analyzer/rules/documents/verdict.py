"""How much a flaw in a request matters depends on what the device made of it."""

from analyzer.finding import ERROR, INFO, WARNING, Finding, FindingId, Severity
from analyzer.receipts.steps import Step
from captures.chunk import HOST
from dissectors.language import Phrase, join

_ACCEPTED = Phrase("This device accepted it; another may not.", "Эта ККТ команду приняла; другая может отвергнуть.")


def flaw(
    finding_id: FindingId, step: Step, text: Phrase, advice: Phrase, topic: object = None, *, is_plain: bool = True
) -> Finding:
    """An error if the device refused the request, and otherwise a warning.

    A flaw that is not plain in the bytes rests on our picture of the device's state. If the device accepts the request,
    that picture may be what is wrong, so it is only a remark.
    """
    severity: Severity = ERROR if step.result == "refused" else WARNING
    if step.result == "done":
        text, severity = join(" ", [text, _ACCEPTED]), WARNING if is_plain else INFO
    return Finding(finding_id, severity, text, advice, HOST, topic=topic)
