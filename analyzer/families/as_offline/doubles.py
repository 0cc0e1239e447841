"""Money that the host sent again because a status failed it.

Two like receipts in a row are two customers, and two like items are two loaves. They are a repeat only if the status
between them was lost or damaged, had an error, or showed the paid receipt unfinished. The document number before and
after then says how many times a receipt or a cash operation ran; for a line, the payment that follows does.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.families.as_offline.bill import Bill, content_of
from analyzer.families.as_offline.statuses import documents_between, is_finished, number_shown, quoted, where
from analyzer.families.as_offline.sums import NEVER_RESEND
from analyzer.families.as_offline.tracker import BillTracker
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.receipts.reader import fields_of
from analyzer.receipts.steps import AddItem, Adjust, Pay, Step
from analyzer.rules.rule import Rule
from captures.chunk import HOST
from dissectors.as_offline.commands import (
    CANCEL,
    CASH_IN,
    CASH_OUT,
    LAST_DOCUMENT,
    PAYMENT,
    PRINT_TEXT,
    RECEIPT_STEP,
    STATUS,
)
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.protocol import Protocol

_SUM_SIZE = 4
_MOST_ATTEMPTS = 32
_KINDS: dict[type, str] = {AddItem: "item", Adjust: "adjustment", Pay: "payment"}

_LOST = Phrase(
    "the status request {where} got no reply, or a damaged one",
    "на запрос состояния {where} ответ не пришёл или был повреждён",
)
_FAILED = Phrase("the status {where} reported “{error}”", "статус {where} сообщил: «{error}»")
_STILL_OPEN = Phrase("the status {where} showed it still unfinished", "статус {where} показал, что он ещё не завершён")
_RECEIPT = Phrase(
    "The receipt{amount} (paid at {first}) was sent again ({again}) after {reason}.",
    "Чек{amount} (оплата: {first}) передан снова ({again}) после того, как {reason}.",
)
_STEP = Phrase(
    "The step {first}{amount} was sent again ({again}) after {reason}.",
    "Шаг {first}{amount} отправлен снова ({again}) после того, как {reason}.",
)
_FOR = Phrase(" for {amount}", " на сумму {amount}")
_PERHAPS_FOR = Phrase(", for {amount} if its data is a sum,", " (на {amount}, если его данные — сумма)")
_NUMBERS = Phrase(
    "The document number went from {before} to {after} ({where}).",
    "Номер документа был {before}, стал {after} ({where}).",
)
_TWICE = Phrase("So it is registered more than once.", "Значит, документ зарегистрирован больше одного раза.")
_ONCE = Phrase("So it ran only once.", "Значит, операция выполнена только один раз.")
_MAY_HAVE = Phrase(
    "Nothing shows that the first attempt failed, so it may have run twice.",
    "Ничто не говорит о том, что первая попытка не удалась, так что операция могла выполниться дважды.",
)
_TWICE_HEADLINES = {
    "receipt": Phrase("The receipt was registered twice", "Чек пробит дважды"),
    "cash": Phrase("The cash operation ran twice", "Операция с наличными выполнена дважды"),
}
_ONCE_HEADLINE = Phrase("A repeated command ran only once", "Повторённая команда выполнена один раз")
_COMPARE = Phrase(
    "Compare the last documents in the device's journal before correcting anything. The program should read the "
    "status until it gets one, and send a document again only if the number has not moved.",
    "Прежде чем что-то исправлять, сверьте последние документы по контрольной ленте. Программа должна дождаться "
    "статуса и повторять документ, только если номер не изменился.",
)


class _Sent(NamedTuple):
    """A paid receipt or a cash operation, by its last step."""

    content: Hashable
    step: Exchange
    # The last reply to each command that counts documents, from before it.
    counters: dict[int | None, Exchange]


@dataclass
class _Double:
    kind: str
    amount: str | None
    attempts: list[Exchange]
    doubt: Exchange
    counters: dict[int | None, Exchange]
    # A cancelled document may take a number too.
    had_cancel: bool = False
    told: Finding | None = None


@dataclass
class Resent:
    counters: dict[int | None, Exchange] = field(default_factory=dict)
    document: _Sent | None = None
    last_step: Exchange | None = None
    # The status that left the host in doubt of the last document.
    document_doubt: Exchange | None = None
    # The last statuses that were lost or had an error, each by the index of the step before it.
    step_doubts: dict[int, Exchange] = field(default_factory=dict)
    had_cancel: bool = False
    # The bill that `document` is.
    bill: Bill | None = None
    double: _Double | None = None

    @property
    def count(self) -> int:
        """How many of the documents that no number has yet accounted for are repeats."""
        return len(self.double.attempts) - 1 if self.double else 0


class RepeatedMoney(Rule):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (STATUS, LAST_DOCUMENT, RECEIPT_STEP)

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        tracker, resent = self.model.tracker, self.model.memory(Resent)
        if exchange.opens_capture:
            resent.counters, resent.document, resent.double = {}, None, None
        if not isinstance(tracker, BillTracker):
            return
        if exchange.code != RECEIPT_STEP:
            yield from self._status(exchange, resent, tracker)
        elif (operation := fields_of(exchange).request.get("operation")) not in (None, PRINT_TEXT):
            yield from self._step(exchange, operation, resent, tracker.bill)
            resent.last_step = exchange

    def _status(self, status: Exchange, resent: Resent, tracker: BillTracker) -> Iterator[Finding]:
        finished, document = is_finished(status), resent.document
        is_lost = finished is None and self.conversation.device_spoke
        if resent.last_step and (is_lost or status.error):
            resent.step_doubts = dict([*resent.step_doubts.items(), (resent.last_step.index, status)][-_MOST_ATTEMPTS:])
        if document and document.step is resent.last_step:
            doubt = resent.document_doubt
            if is_lost or status.error or finished is False:
                resent.document_doubt = doubt if doubt and doubt.error else status
            elif not (doubt and doubt.error):
                resent.document_doubt = None
        if not finished or tracker.bill:
            return
        if resent.double and (finding := _settled(resent.double, status)):
            yield finding
        resent.double = None
        before = document.counters.get(status.code) if document else None
        if before and documents_between(before, status) == 0:
            # It did not run, so to send it again is right.
            resent.document = None
        resent.counters = {**resent.counters, status.code: status}

    def _step(self, step: Exchange, operation: int, resent: Resent, bill: Bill | None) -> Iterator[Finding]:
        if operation == CANCEL:
            resent.had_cancel = True
            if resent.document_doubt and is_finished(resent.document_doubt) is False:
                resent.document = None
        elif operation in (CASH_IN, CASH_OUT):
            yield from self._document(resent, "cash", content_of(step), step, _cash_sum(step))
        elif bill and bill.last_step is step:
            if operation == PAYMENT and resent.bill is not bill and bill.is_covered:
                yield from self._paid(step, resent, bill)
            elif operation == PAYMENT and resent.document and resent.bill is bill:
                resent.document = resent.document._replace(step=step)

    def _paid(self, step: Exchange, resent: Resent, bill: Bill) -> Iterator[Finding]:
        resent.bill = bill
        # A host that pays for both lines meant both.
        if resent.step_doubts and not bill.exact:
            yield from _repeated_lines(bill, resent.step_doubts)
        reckoning = bill.exact or next(iter(bill.usual), None)
        content = tuple(content_of(line.exchange) for line in bill.lines)
        yield from self._document(resent, "receipt", content or None, step, str(reckoning.total) if reckoning else None)

    def _document(
        self, resent: Resent, kind: str, content: Hashable, step: Exchange, amount: str | None
    ) -> Iterator[Finding]:
        earlier, doubt, double = resent.document, resent.document_doubt, resent.double
        resent.document, resent.document_doubt = _Sent(content, step, resent.counters), None
        if earlier and doubt and content and earlier.content == content:
            if double is None or len(double.attempts) >= _MOST_ATTEMPTS:
                double = _Double(kind, amount, [earlier.step], doubt, earlier.counters)
            double.attempts.append(step)
            double.had_cancel |= resent.had_cancel
            resent.double = double
            # What is sent into an unfinished document makes no second one, unless the number then says so.
            if is_finished(doubt) is not False:
                yield _finding(double, WARNING, _MAY_HAVE)
        else:
            # The numbers no longer tell one document from another.
            resent.double = None
            if earlier and earlier.counters is resent.counters:
                resent.counters = {}
                resent.document = resent.document._replace(counters=resent.counters)
        resent.had_cancel = False


def _repeated_lines(bill: Bill, doubts: dict[int, Exchange]) -> Iterator[Finding]:
    lines, payments = bill.lines, bill.payments
    # Each is the first attempt, the last step before the repeat, and the repeat.
    repeats: list[tuple[Step, Step, Step]] = [
        (lines[2 * start - stop], lines[start - 1], lines[start]) for start, stop in bill.repeats()
    ]
    repeats += [
        (first, first, again)
        for first, again in pairwise(payments)
        if content_of(first.exchange) == content_of(again.exchange)
    ]
    for first, last, again in repeats:
        if doubt := doubts.get(last.exchange.index):
            double = _Double(_KINDS[type(first)], None, [first.exchange, again.exchange], doubt, {})
            yield _finding(double, WARNING, _MAY_HAVE)


def _settled(double: _Double, status: Exchange) -> Finding | None:
    before = double.counters.get(status.code)
    rise = documents_between(before, status) if before else None
    if before is None or not rise or rise > len(double.attempts) + double.had_cancel:
        return None
    numbers = _NUMBERS.fill(before=number_shown(before), after=number_shown(status), where=where(status))
    if rise == 1:
        return _finding(double, INFO, join(" ", [numbers, _ONCE]), 1, _ONCE_HEADLINE) if double.told else None
    if rise == 2 and double.had_cancel:
        return _finding(double, WARNING, join(" ", [numbers, _MAY_HAVE]))
    return _finding(
        double, ERROR, join(" ", [numbers, _TWICE]), rise - double.had_cancel, _TWICE_HEADLINES[double.kind]
    )


def _finding(
    double: _Double, severity: Severity, verdict: Phrase, runs: int | None = None, headline: Phrase | None = None
) -> Finding:
    first, doubt, is_receipt = double.attempts[0], double.doubt, double.kind == "receipt"
    reason = _FAILED if doubt.error else _LOST if is_finished(doubt) is None else _STILL_OPEN
    story = (_RECEIPT if is_receipt else _STEP).fill(
        first=where(first) if is_receipt else quoted(first),
        amount=(_FOR if is_receipt else _PERHAPS_FOR).fill(amount=double.amount) if double.amount else NO_TEXT,
        again=where(double.attempts[-1]),
        reason=reason.fill(where=f"#{doubt.index}", error=doubt.error and doubt.error.text),
    )
    facts = {
        "kind": double.kind,
        "amount": double.amount if is_receipt else None,
        "exchanges": [step.index for step in double.attempts],
        "ran_at_least": runs or 0,
        "ran_at_most": runs or len(double.attempts),
    }
    advice = None if severity == INFO else _COMPARE if double.kind in _TWICE_HEADLINES else NEVER_RESEND
    finding_id, text = "double-receipt" if is_receipt else "repeated-operation", join(" ", [story, verdict])
    double.told = Finding(
        finding_id, severity, text, advice, HOST, None, first.index, facts, headline, supersedes=double.told
    )
    return double.told


def _cash_sum(step: Exchange) -> str | None:
    """The data is not documented. It is taken for a sum if that is all it holds, first or where a payment has it."""
    data = bytes.fromhex(fields_of(step).request.get("data", "")).rstrip(b"\0")
    start = int(data[:1] == b"\0")
    if not start < len(data) <= start + _SUM_SIZE:
        return None
    return str(Decimal(int.from_bytes(data[start:], "little")).scaleb(-2))
