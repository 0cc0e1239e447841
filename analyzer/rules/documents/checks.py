"""Runs the checks of documents on each step, as the device model takes it."""

from collections.abc import Callable, Iterable
from functools import cache

from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.finding import Finding
from analyzer.model.plans import plans_of
from analyzer.receipts.steps import Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents import doubles, duplicate_tags, operations, required_tags, sums, tag_values
from analyzer.rules.rule import Rule
from dissectors.protocol import Protocol

# A check sees a step, and the tracker as the step met it.
Check = Callable[[Step, ReceiptTracker], Iterable[Finding]]

CHECKS: tuple[Check, ...] = (
    duplicate_tags.repeated_tag,
    tag_values.missing_companion,
    tag_values.inn_padded_with_nuls,
    tag_values.quantity_of_piece_item,
    required_tags.tag_of_another_version,
    required_tags.missing_tag,
    sums.item_amount,
    sums.payment_above_due,
    sums.payments_against_total,
    sums.items_against_total,
    sums.leftover_payment,
    operations.item_of_another_type,
)


@cache
def _checks_of(protocol: Protocol) -> tuple[Check, ...]:
    own: tuple[Check, ...] = family_part(protocol.id, "receipts.CHECKS", ())
    return *CHECKS, *own


def inspect_step(step: Step, tracker: ReceiptTracker) -> list[Finding]:
    if not step.legible or step.is_put_off:
        return []
    return [finding for check in _checks_of(tracker.protocol) for finding in check(step, tracker)]


class DocumentChecks(Rule):
    """Gives what the model has found its place among the other rules' findings."""

    sees_trouble = True

    def watches(self, protocol: Protocol, code: int) -> bool:
        return plans_of(protocol).get(code) is not None

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if exchange.protocol is None:
            return ()
        model = self.model
        findings = model.flaws
        if model.repeats.news:
            findings = [*map(doubles.finding_of, model.repeats.news), *findings]
        return findings
