"""Money that the host sent again because it did not hear, or did not believe, the first result.

An attempt is in doubt for the host if its reply was lost, damaged or late, or said "registered but not printed". If
the next thing of its kind is just the same, that is a repeat, however much later it comes. What then decides how many
times it ran:

    a receipt, a cash operation     a counter or a total, before the first attempt and after either
    an item, a discount, a payment  the receipt's total or the sum still due, as `Draft` settles them
    any of them                     the late reply itself

A reply that the host fetched after its timeout may or may not have been taken for the result. There the same again is
a repeat only if it comes at once; and an item only if the host then pays for one of the two.

A repeat stays open for such proof until some other document is issued. Each change of the verdict is `news`.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from analyzer.exchange import Exchange
from analyzer.model.aspects import Booking, Tally
from analyzer.model.hearing import reason_to_doubt, surely_missed
from analyzer.model.repeated_operation import (
    MOST_ATTEMPTS,
    Kind,
    Proof,
    RepeatedOperation,
    add_attempt,
    amount_of,
    document_identity,
    if_doubted,
    if_resent,
)
from analyzer.model.run_counts import count_by_cash_total, count_by_counters
from analyzer.receipts import steps
from analyzer.receipts.identity import identity_of
from analyzer.receipts.money import paid
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.state import DeviceState
from dissectors.declaration import Category, Role

# A cashier who comes back to a failed sale does so within a customer or two.
_MOST_BETWEEN = 3
_LINES: dict[type, Kind] = {steps.AddItem: "item", steps.Adjust: "adjustment", steps.Pay: "payment"}


class Repeats:
    def __init__(self) -> None:
        self.news: list[RepeatedOperation] = []
        self._document: RepeatedOperation | None = None
        # A receipt in doubt that other documents have followed.
        self._passed: RepeatedOperation | None = None
        # The last one can still be repeated, if `_line_is_last`.
        self._lines: list[RepeatedOperation] = []
        self._line_is_last = False

    @property
    def has_doubts(self) -> bool:
        return self._document is not None or bool(self._lines)

    def drop(self) -> None:
        self._document, self._passed, self._lines = None, None, []

    def meet(self, step: steps.Step, booking: Booking | None, tracker: ReceiptTracker, state: DeviceState) -> None:
        """The tracker and the state are as the step met them."""
        if step.result in ("refused", "assumed"):
            if self._lines and isinstance(step, steps.Close) and step.exchange.failed_with(Category.UNDERPAID):
                self._meet_short_payment(step, tracker)
            return
        if booking is not None:
            self._meet_document(step, booking, tracker, state)
        elif kind := _LINES.get(type(step)):
            self._meet_line(step, kind, tracker)
        elif isinstance(step, steps.Open | steps.Cancel | steps.OtherDocument | steps.Subtotal):
            # After asking for the total the host knows, and the same item again is a second one.
            self._line_is_last &= step.result != "done"
            self._meet_next_document(step)

    def distrust(self, aspects: Iterable[Any]) -> None:
        """Something else has moved these counters, so they say nothing of the repeat."""
        if self._document:
            for aspect in aspects:
                self._document.before.pop(aspect, None)

    def glimpse(self, shown: Mapping[Any, Any]) -> None:
        """What the damaged reply to the step just met seems to show."""
        repeat = self._document
        if repeat and repeat.booking and len(repeat.attempts) == 1:
            for tally, value in shown.items():
                if isinstance(tally, Tally) and value is not None and (rise := tally.rise(repeat.booking)):
                    repeat.before.setdefault(tally, value - rise)

    def settle(self, whole: Exchange, *, heard: bool) -> None:
        for repeat in filter(None, [self._document, *self._lines]):
            if any(step.exchange.index == whole.index for step in repeat.attempts):
                repeat.ran[whole.index] = whole.execution == "ran"
                if repeat.attempts[0].exchange.index == whole.index:
                    repeat.reason, repeat.seems_heard = "late", False
                if heard and len(repeat.attempts) == 1:
                    repeat.identity = None
                self._publish(repeat)

    def weigh(self, state: DeviceState, exchange: Exchange) -> None:
        if repeat := self._document:
            count_by_counters(repeat, state)
            self._publish(repeat)
            self._verify(repeat, exchange)
        for repeat in self._lines:
            if (draft := repeat.draft) and draft.proof:
                indexes = (step.exchange.index for step in repeat.attempts)
                settled = {index: draft.settled[index] for index in indexes if index in draft.settled}
                if repeat.needs_proof and not repeat.counted and repeat.amount and draft.surplus == repeat.amount:
                    repeat.counted = 2, 2
                    repeat.proof = Proof(draft.proof[0], None, draft.proof[1], exchange.index)
                elif settled.items() - repeat.ran.items():
                    repeat.ran |= settled
                    repeat.proof = Proof(draft.proof[0], None, draft.proof[1], exchange.index)
            self._publish(repeat)
            self._verify(repeat, exchange)

    def _verify(self, repeat: RepeatedOperation, exchange: Exchange) -> None:
        is_read_now = (
            repeat.proof is not None and repeat.proof.exchange == exchange.index and not exchange.changes_device
        )
        if is_read_now and len(repeat.attempts) == 1 and not repeat.verified and repeat.unanswered:
            repeat.verified = True
            self.news.append(repeat)

    def _publish(self, repeat: RepeatedOperation) -> None:
        fewest, most = repeat.runs
        if len(repeat.attempts) < 2 or (repeat.needs_proof and fewest < 2):
            return
        if repeat.reason == "fetched" and repeat.booking is None and not repeat.unpaid:
            return
        verdict = fewest, most, repeat.counted, repeat.proof is None
        if verdict != repeat.verdict:
            repeat.verdict = verdict
            if repeat not in self.news:
                self.news.append(repeat)

    def _meet_document(self, step: steps.Step, booking: Booking, tracker: ReceiptTracker, state: DeviceState) -> None:
        earlier, identity = self._document, document_identity(step, booking)
        self._line_is_last = False
        if booking.kind == "report" or identity is None:
            # A shift may be closed and opened before the host gets round to the repeat, but the counters have moved.
            if earlier and booking.kind == "report":
                earlier.before = {}
            else:
                self._document = None
            return
        if earlier and earlier.is_repeated_by(identity, step) and _is_retried(earlier, tracker):
            earlier.gone |= tracker.lost_close is not None and tracker.lost_close.gone
            add_attempt(earlier, step)
            return
        self._pass_over(earlier, identity, step, tracker)
        kind, total = booking.kind, booking.total
        repeat = self._document = if_doubted(step, kind, identity, total) or if_resent(step, kind, total)
        if repeat:
            repeat.booking = booking
            repeat.before = {tally: known.value for tally, known in state.known.items() if isinstance(tally, Tally)}

    def _pass_over(
        self, earlier: RepeatedOperation | None, identity: Hashable, step: steps.Step, tracker: ReceiptTracker
    ) -> None:
        """This document is no repeat of the one before it, but may be of one left in doubt a little earlier."""
        is_in_doubt = earlier and earlier.kind == "receipt" and len(earlier.attempts) == 1 and not earlier.counted
        if earlier and is_in_doubt and earlier.identity is not None and _is_retried(earlier, tracker):
            self._passed = earlier if surely_missed(earlier.attempts[0].exchange, earlier.reason) else self._passed
        passed = self._passed
        if passed and passed.is_repeated_by(identity, step):
            add_attempt(passed, step)
            self._publish(passed)
            self._passed = None
        elif passed:
            passed.between += 1
            self._passed = passed if passed.between <= _MOST_BETWEEN else None

    @property
    def awaits_figures(self) -> bool:
        """A receipt is in doubt, and a counter that is read next could settle it."""
        repeat = self._document
        return repeat is not None and repeat.kind == "receipt" and bool(repeat.before) and repeat.counted is None

    def proven_receipt(self) -> tuple[int, Proof] | None:
        """The exchange of a lost close, if a counter shows that it ran."""
        repeat = self._document
        if repeat and repeat.kind == "receipt" and repeat.proof and repeat.counted:
            runs, attempts = repeat.counted
            return (repeat.attempts[0].exchange.index, repeat.proof) if runs == attempts else None
        return None

    def _meet_next_document(self, step: steps.Step) -> None:
        """A cash document whose close was lost: if it can still be ended it had stayed open, and if not it had run."""
        repeat, role = self._document, step.exchange.role
        if repeat is None or step.result != "done":
            return
        last = repeat.attempts[-1].exchange
        if Role.CLOSES_NON_FISCAL in last.role and last.index not in repeat.ran:
            if role & (Role.CLOSES_NON_FISCAL | Role.CANCELS_DOCUMENT):
                repeat.ran[last.index], repeat.identity = False, None
            elif role & (Role.OPENS_NON_FISCAL | Role.OPENS_RECEIPT):
                repeat.ran[last.index] = True

    def _meet_short_payment(self, close: steps.Close, tracker: ReceiptTracker) -> None:
        receipt = tracker.draft.receipt if tracker.draft else None
        if receipt and receipt.total is not None:
            gap = receipt.total - paid([*receipt.payments, *close.payments])
            for repeat in self._lines:
                repeat.unpaid |= repeat.kind == "item" and repeat.draft is tracker.draft and repeat.amount == gap

    def _meet_line(self, step: steps.Step, kind: Kind, tracker: ReceiptTracker) -> None:
        if not self._lines and step.result == "done" and not step.exchange.irregular:
            return
        if not step.legible or step.exchange.request is None:
            self._line_is_last = False
            return
        draft = None if tracker.in_other_document else tracker.draft_for(step)
        identity = identity_of(step.exchange.request)
        self._lines = [each for each in self._lines[-MOST_ATTEMPTS:] if each.draft is draft]
        if self._lines and self._line_is_last and self._lines[-1].is_repeated_by(identity, step):
            add_attempt(self._lines[-1], step)
            self._line_is_last = reason_to_doubt(step) is not None
            if draft is None and isinstance(step, steps.Pay):
                count_by_cash_total(self._lines[-1], step, tracker)
        elif repeat := if_doubted(step, kind, identity, amount_of(step)) or if_resent(step, kind, amount_of(step)):
            repeat.draft, self._line_is_last = draft, True
            self._lines.append(repeat)
        else:
            self._line_is_last = False


def _is_retried(earlier: RepeatedOperation, tracker: ReceiptTracker) -> bool:
    """A close that is sent again to the same open receipt, or after a cancellation, cannot make a second one."""
    if earlier.kind == "cash":
        return True
    last = earlier.attempts[-1].exchange.index
    is_lost = tracker.lost_close is not None and tracker.lost_close.step.exchange.index == last
    return tracker.in_doubt is None and (is_lost or earlier.ran.get(last, False))
