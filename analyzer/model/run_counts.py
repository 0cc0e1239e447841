"""How many times a repeated operation ran, by the device's own figures.

A counter that stood at 41 before the first attempt and at 43 after the second shows two runs. A figure that no whole
number of runs explains proves nothing.
"""

from analyzer.model.repeated_operation import Proof, RepeatedOperation
from analyzer.receipts import steps
from analyzer.receipts.money import paid
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.state import DeviceState
from dissectors.language import Phrase

_DOCUMENT_TOTAL = Phrase("Document total", "Итог документа")


def count_by_counters(repeat: RepeatedOperation, state: DeviceState) -> None:
    """Take the counter that was shown after the most attempts and, of those, the one that says the most runs."""
    for tally, before in repeat.before.items():
        known, rise = state.known.get(tally), tally.rise(repeat.booking) if repeat.booking else None
        if known is None or known.caused or not rise:
            continue
        covered = [step for step in repeat.attempts if step.exchange.index <= known.exchange]
        runs, rest = divmod(known.value - before, rise)
        sure = sum(repeat.ran.get(step.exchange.index, False) for step in covered)
        if rest or not covered or not sure <= runs <= len(covered):
            continue
        if runs < len(covered) and not tally.exact and repeat.kind == "receipt":
            continue
        if repeat.counted is None or (len(covered), runs) > repeat.counted[::-1]:
            repeat.counted = int(runs), len(covered)
            repeat.proof = Proof(tally.label, before, known.value, known.exchange)


def count_by_cash_total(repeat: RepeatedOperation, step: steps.Pay, tracker: ReceiptTracker) -> None:
    """In a cash document the reply to a payment has the document's total, in place of what is due."""
    if step.due is None or not repeat.amount or tracker.other_direction is None:
        return
    answered = sum(each.result == "done" for each in repeat.attempts[:-1])
    runs, rest = divmod(step.due - paid(tracker.other_payments), repeat.amount)
    if not rest and 1 <= runs + answered <= len(repeat.attempts):
        repeat.counted = int(runs) + answered, len(repeat.attempts)
        repeat.proof = Proof(_DOCUMENT_TOTAL, None, step.due, step.exchange.index)
