"""One operation with money that the host may have sent more than once: its attempts, and how often it can have run.

`analyzer.model.repeats` follows these through a conversation, and tells the whole method.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from analyzer.finding import ERROR, Finding
from analyzer.model.aspects import Booking, Tally
from analyzer.model.hearing import Reason, reason_to_doubt
from analyzer.receipts import steps
from analyzer.receipts.draft import Draft
from analyzer.receipts.identity import identity_of
from analyzer.receipts.model import Item
from captures.chunk import HOST, SECOND
from dissectors.language import Phrase

Kind = Literal["receipt", "cash", "item", "adjustment", "payment"]

# Too soon for another customer, or another count of the cash.
_AT_ONCE = 20 * SECOND
MOST_ATTEMPTS = 32


class Proof(NamedTuple):
    """A figure of the device's own, and the exchange that showed it."""

    label: Phrase
    before: Decimal | int | None
    after: Decimal | int
    exchange: int


@dataclass(eq=False)
class RepeatedOperation:
    kind: Kind
    identity: Hashable
    amount: Decimal | None
    reason: Reason
    attempts: list[steps.Step]
    # By the index of an attempt's exchange: whether it ran, where that is known.
    ran: dict[int, bool] = field(default_factory=dict)
    # The request was sent twice within one exchange, which is routine unless a figure proves otherwise.
    needs_proof: bool = False
    # The host seems to have got a reply that only the capture lacks. A late one proves that it had not.
    seems_heard: bool = False
    # The host's payment was short by just this item, so it had meant only one.
    unpaid: bool = False
    # The host read a figure that settles the only attempt, before it did anything else about it.
    verified: bool = False
    # The first receipt was not cancelled and did not stay open.
    gone: bool = False
    # Other documents that were issued between its attempts. With any, the same goods may be another customer's.
    between: int = 0
    proof: Proof | None = None
    booking: Booking | None = None
    draft: Draft | None = None
    before: dict[Tally, Any] = field(default_factory=dict)
    # How many times a counter says that it ran, of how many attempts.
    counted: tuple[int, int] | None = None
    verdict: tuple[object, ...] = ()
    # What was last said of it.
    told: Finding | None = None

    def is_repeated_by(self, identity: Hashable, step: steps.Step) -> bool:
        if self.identity != identity or self.seems_heard:
            return False
        if self.reason != "fetched":
            return True
        fetched, now = self.attempts[-1].exchange.reply_event, step.exchange.time
        return fetched is not None and fetched.time is not None and now is not None and now - fetched.time <= _AT_ONCE

    @property
    def unanswered(self) -> Finding | None:
        """What the link said of the first attempt, if its reply never came."""
        findings = self.attempts[0].exchange.findings if self.reason == "lost" else ()
        return next((each for each in findings if each.id in ("no-reply", "no-ack") and each.severity == ERROR), None)

    @property
    def runs(self) -> tuple[int, int]:
        """The fewest and the most times that it can have run."""
        sure, covered = self.counted or (0, 0)
        if self.needs_proof and not covered:
            return 0, 1
        rest = [self.ran.get(step.exchange.index) for step in self.attempts[covered:]]
        return sure + rest.count(True), sure + len(rest) - rest.count(False)


def if_doubted(step: steps.Step, kind: Kind, identity: Hashable, amount: Decimal | None) -> RepeatedOperation | None:
    reason = reason_to_doubt(step)
    if reason is None:
        is_missing = step.result == "unanswered" and step.device_answers
        return RepeatedOperation(kind, identity, amount, "lost", [step], seems_heard=True) if is_missing else None
    return RepeatedOperation(
        kind, identity, amount, reason, [step], {step.exchange.index: True} if step.result == "done" else {}
    )


def if_resent(step: steps.Step, kind: Kind, amount: Decimal | None) -> RepeatedOperation | None:
    if not step.exchange.irregular or len(step.exchange.frames(HOST)) < 2:
        return None
    return RepeatedOperation(kind, None, amount, "lost", [step, step], needs_proof=True)


def add_attempt(repeat: RepeatedOperation, step: steps.Step) -> None:
    repeat.attempts.append(step)
    if step.result == "done":
        repeat.ran[step.exchange.index] = True
    if reason_to_doubt(step) is None or len(repeat.attempts) >= MOST_ATTEMPTS:
        # The host has its answer, so the same again is a new sale.
        repeat.identity = None


def document_identity(step: steps.Step, booking: Booking) -> Hashable:
    request = step.exchange.request
    if not step.legible or request is None:
        return None
    if booking.kind == "cash":
        return identity_of(request), booking.total, booking.cash
    is_whole = isinstance(step, steps.Close) and step.opening is not None
    if not booking.items and not is_whole:
        return None
    return booking.operation, booking.total if is_whole else None, _basket(booking.items)


def _basket(items: Iterable[Item]) -> Hashable:
    return tuple((item.name, item.quantity, item.price, item.amount, item.void, item.marking_code) for item in items)


def amount_of(step: steps.Step) -> Decimal | None:
    if isinstance(step, steps.AddItem):
        return step.item.amount
    if isinstance(step, steps.Pay):
        return step.payment.amount if step.payment else None
    return step.adjustments[0].amount if isinstance(step, steps.Adjust) and step.adjustments else None
