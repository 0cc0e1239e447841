"""Tells which steps finish a document, and what that document adds to the counters."""

from decimal import Decimal

from analyzer.model.aspects import Booking
from analyzer.receipts import steps
from analyzer.receipts.draft import closing_adjustments
from analyzer.receipts.money import ZERO, paid
from analyzer.receipts.tracker import ReceiptTracker
from dissectors.declaration import Role

_REPORTS = Role.OPENS_SHIFT | Role.CLOSES_SHIFT | Role.ISSUES_REPORT
_TAKE_MONEY = ("sale", "purchase_refund", "refund_void")


def booking_of(step: steps.Step, tracker: ReceiptTracker) -> Booking | None:
    """The tracker is as the step met it."""
    if step.result == "refused":
        return None
    if isinstance(step, steps.Close):
        return _receipt(step, tracker)
    if not isinstance(step, steps.OtherDocument) or step.stays_open:
        return None
    role = step.exchange.role
    if role & _REPORTS:
        # Closing a shift may empty the drawer.
        return Booking("report", cash=None if Role.CLOSES_SHIFT in role else ZERO)
    if step.cash is not None:
        return Booking("cash", abs(step.cash), step.cash)
    if tracker.other_payments:
        cash, direction = paid(each for each in tracker.other_payments if each.is_cash), tracker.other_direction
        return Booking("cash", paid(tracker.other_payments), None if direction is None else direction * cash)
    return Booking("cash") if role & (Role.CASH_IN | Role.CASH_OUT) else None


def _receipt(step: steps.Close, tracker: ReceiptTracker) -> Booking:
    total: Decimal | None
    draft = tracker.draft
    if step.opening is not None:
        total, operation, items, payments = step.total, step.opening.operation, step.items, [*step.payments]
    elif draft is None or not step.legible:
        return Booking("receipt")
    else:
        receipt = draft.receipt
        total, operation, items = receipt.total, receipt.operation, receipt.items
        payments = [*receipt.payments, *step.payments]
        if total is not None:
            total += sum(each.amount or ZERO for each in closing_adjustments(total, step))
    cash = None
    if total is not None and operation is not None and payments:
        cash = total - paid(payment for payment in payments if not payment.is_cash)
        cash = cash if operation in _TAKE_MONEY else -cash
    return Booking("receipt", total, cash, operation, items, payments)
