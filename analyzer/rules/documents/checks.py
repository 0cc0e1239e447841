"""Runs the checks of documents on each step, as the device model takes it."""

from collections.abc import Callable, Iterable
from functools import cache

from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.finding import Finding
from analyzer.model.plans import plan_of
from analyzer.receipts.steps import AddItem, CheckMarking, Close, Pay, Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents import doubles, duplicate_tags, operations, proven, required_tags, sums, tag_values
from analyzer.rules.documents.verdict import ERROR_CHECKS
from analyzer.rules.rule import Rule
from dissectors.protocol import Protocol

# A check sees a step, and the tracker as the step met it.
Check = Callable[[Step, ReceiptTracker], Iterable[Finding]]

# Each with the steps that it can find fault with; it is spared the others.
CHECKS: dict[Check, type[Step]] = {
    duplicate_tags.repeated_tag: Step,
    tag_values.missing_companion: Close,
    tag_values.inn_padded_with_nuls: Step,
    tag_values.loose_item_tag: Step,
    tag_values.quantity_of_piece_item: CheckMarking,
    required_tags.tag_of_another_version: Step,
    required_tags.missing_tag: Close,
    sums.item_amount: AddItem,
    sums.payment_above_due: Pay,
    sums.payments_against_total: Close,
    sums.items_against_total: Close,
    sums.leftover_payment: Close,
    operations.item_of_another_type: AddItem,
}
# These look at nothing but a step's tags, or those of a closing step's items.
_OF_TAGS = duplicate_tags.repeated_tag, required_tags.tag_of_another_version


@cache
def _checks_of(protocol: Protocol, kind: type[Step], has_error: bool, has_tags: bool) -> list[Check]:
    own: tuple[Check, ...] = family_part(protocol.id, "receipts.CHECKS", ())
    checks = *(check for check, wanted in CHECKS.items() if issubclass(kind, wanted)), *own
    return [each for each in checks if (has_error or each not in ERROR_CHECKS) and (has_tags or each not in _OF_TAGS)]


def inspect_step(step: Step, tracker: ReceiptTracker) -> list[Finding]:
    findings: list[Finding] = []
    if step.legible and not step.is_put_off:
        kind: type = type(step)
        has_tags = bool(step.tags or (isinstance(step, Close) and step.items))
        for check in _checks_of(tracker.protocol, kind, step.exchange.error is not None, has_tags):
            findings += check(step, tracker)
    return findings


class DocumentChecks(Rule):
    """Gives what the model has found its place among the other rules' findings."""

    sees_trouble = True

    def watches(self, protocol: Protocol, code: int) -> bool:
        return plan_of(protocol, code) is not None

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if exchange.protocol is None:
            return ()
        model = self.model
        findings = model.flaws
        if model.repeats.news:
            told: list[Finding] = []
            for repeat in model.repeats.news:
                told += [doubles.finding_of(repeat), *proven.doubts_settled(repeat, exchange)]
            findings = [*told, *findings]
        return findings
