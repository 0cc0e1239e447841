"""A flaw in a step of a document, weighed as any other breach of a rule."""

from collections.abc import Mapping
from typing import TypeVar

from analyzer.finding import Finding, FindingId
from analyzer.receipts.steps import Step
from analyzer.rules.values.severity import breach
from dissectors.declaration import Category
from dissectors.language import Phrase

# A register has few words for what is wrong with a document, and often blames its state.
_ABOUT_DOCUMENTS = (
    Category.BAD_VALUE | Category.UNDERPAID | Category.CASHLESS_ABOVE_TOTAL
    | Category.WRONG_STATE | Category.WRONG_STORAGE_STATE
)  # fmt: skip

_Check = TypeVar("_Check")

ERROR_CHECKS: set[object] = set()


def only_after_error(check: _Check) -> _Check:
    """Marks a check that can only explain a device's error, and so is spared the steps that have none."""
    ERROR_CHECKS.add(check)
    return check


def flaw(
    finding_id: FindingId,
    step: Step,
    text: Phrase,
    advice: Phrase,
    topic: object = None,
    *,
    is_plain: bool = True,
    explains: Category = _ABOUT_DOCUMENTS,
    facts: Mapping[str, object] | None = None,
    headline: Phrase | None = None,
) -> Finding:
    """A flaw that is plain in the bytes goes into a fiscal document if the device accepts it, and so does harm.

    One that is not rests on our picture of the device's state. If the device accepts the request, that picture may be
    what is wrong, so it is only a departure.
    """
    return breach(
        finding_id, step.exchange, text, advice,
        explains=explains, harmful=is_plain, topic=topic, facts=facts, headline=headline,
    )  # fmt: skip
