"""What became of the steps that got no reply. A status can show their failure in three ways:

    an error                    one of the steps since the last good status caused it
    "unfinished"                normal in the middle of a receipt; a fault once it is paid, or the host goes on
    "finished", the same number the receipt was not registered

Each is told with the first of its `suspects` as the cause. With no status, only sums that are wrong however they are
read are told.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from analyzer.exchange import Exchange
from analyzer.families.as_offline import sums, verdicts
from analyzer.families.as_offline.address import KnownAddress
from analyzer.families.as_offline.bill import Bill
from analyzer.families.as_offline.doubles import Resent
from analyzer.families.as_offline.statuses import documents_between, is_finished, number_shown, quoted, where
from analyzer.families.as_offline.suspects import FAULTS_BY_ERROR, first_suspect
from analyzer.families.as_offline.tracker import BillTracker
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.model.device import DeviceModel
from analyzer.rules.device.errors import RefusedCommand
from analyzer.rules.rule import Rule
from captures.chunk import SECOND
from dissectors.as_offline.commands import LAST_DOCUMENT, RECEIPT_STEP, STATUS
from dissectors.as_offline.errors import BAD_CHECKSUM
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.protocol import Protocol

_MOST_STEPS, _MOST_QUOTED = 300, 4
# For how many seconds after its last step a document may be unfinished: one that is paid, one that is not, and one
# that is not when the capture ends.
_PRINTING, _SERVING, _SERVING_AT_THE_END = 10, 180, 30

_AFTER_STEPS = Phrase(
    "Steps get no replies, so it may concern those sent since the last good status: {steps}.",
    "На шаги чека ответов не бывает, поэтому ошибка может относиться к недавним шагам: {steps}.",
)
_MORE = Phrase("{count} earlier ones", "ещё {count} раньше")
_AS_BEFORE = Phrase(
    "The status {where} had the same error, and no step was sent since.",
    "Та же ошибка была в статусе {where}, и новых шагов с тех пор не было.",
)


@dataclass
class Unconfirmed:
    """What the host has sent a device that no status has accounted for."""

    # Since the last good status that showed no document open.
    steps: deque[Exchange] = field(default_factory=lambda: deque(maxlen=_MOST_STEPS))
    # The indexes of the last status, and of the last good one.
    asked: int = 0
    cleared: int = 0
    # The first of the statuses in a row that have had one error, with no step between.
    failure: Exchange | None = None
    # The last status that showed no document open, and how many receipts were paid since.
    counted: Exchange | None = None
    paid: int = 0
    # A receipt that seemed lost or left, with the status before it and the rise that was due.
    lost: tuple[Finding, Exchange, int] | None = None

    def since(self, index: int) -> list[Exchange]:
        return [step for step in self.steps if step.index > index]


class StepOutcomes(Rule):
    sees_trouble = True

    def watches(self, protocol: Protocol, code: int) -> bool:
        return True

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        tracker = self.model.tracker
        if not isinstance(tracker, BillTracker) or exchange.protocol is not tracker.protocol:
            return ()
        sent, last = self.model.memory(Unconfirmed), tracker.last_bill
        ended = last if last and last.ended_by is exchange else None
        if exchange.opens_capture:
            sent.counted = None
        findings: list[Finding] = []
        if exchange.code == STATUS and exchange.error:
            findings += self._error(exchange, exchange.error.code, sent, ended or tracker.bill or last)
        if ended:
            sent.paid += (
                ended.is_covered and bool(ended.lines) and not (ended.told or ended.shown_open or ended.inherits)
            )
            findings += self._ended(exchange, ended, sent)
        if tracker.bill and not tracker.bill.told:
            findings += self._waiting(exchange, tracker.bill, sent)
        if exchange.code == STATUS:
            findings += self._status(exchange, sent, tracker) if exchange.answered else ()
        elif exchange.code == RECEIPT_STEP or (exchange.request and not exchange.command and not exchange.answered):
            sent.steps.append(exchange)
            sent.failure = None
            if tracker.bill is None:
                # A cash operation or a cancellation may take a number too.
                sent.lost = None
        return findings

    def _error(self, status: Exchange, code: int, sent: Unconfirmed, bill: Bill | None) -> Iterator[Finding]:
        if sent.failure is None or sent.failure.error != status.error:
            sent.failure = status
        is_its_own = code == BAD_CHECKSUM and status.is_unreadable
        if code not in FAULTS_BY_ERROR or is_its_own or sent.failure is not status or not status.error:
            return
        steps = sent.since(sent.asked) or list(sent.steps)
        if not steps:
            return
        if bill and not any(step is bill.last_step for step in sent.steps):
            bill = None
        address = self.model.memory(KnownAddress)
        cause = first_suspect(code, steps, bill, address) or first_suspect(code, sent.steps, bill, address)
        if cause:
            spelled = self.model.protocol.spell_error(code)
            proof = verdicts.THEN_ERROR.fill(where=where(status), code=spelled, text=status.error.text)
            yield verdicts.told_of(bill, cause, ERROR, proof)

    def _ended(self, exchange: Exchange, bill: Bill, sent: Unconfirmed) -> Iterator[Finding]:
        told, is_left = bill.told, exchange.code == RECEIPT_STEP and not bill.is_cancelled
        if told and told.severity == ERROR:
            return
        if bill.shown_open and is_left:
            if not (bill.inherits and bill.is_whole):
                finding = self._unfinished(
                    bill, bill.shown_open, sent, ERROR, verdicts.WENT_ON.fill(step=quoted(exchange))
                )
                if bill.is_covered and sent.counted:
                    # It may only have been printing: then it and the next one will each take a number.
                    sent.lost = finding, sent.counted, 2
                yield finding
        elif told:
            # A receipt that was paid and then had to be cancelled has failed all the same.
            if not (bill.is_cancelled and bill.is_covered) and (bill.is_cancelled or bill.is_covered):
                yield verdicts.put_right(told, exchange)
        elif bill.failure or (bill.inherits and bill.is_whole):
            return
        elif bill.is_cancelled:
            if bill.is_covered and bill.shown_open:
                yield self._unfinished(bill, bill.shown_open, sent, WARNING)
        else:
            yield from self._by_the_sums(bill, sent, is_left=is_left)

    def _by_the_sums(self, bill: Bill, sent: Unconfirmed, *, is_left: bool) -> Iterator[Finding]:
        if is_left and bill.shown_shut and (cause := self._cause(bill, sent)):
            yield verdicts.told_of(bill, cause, WARNING, verdicts.NOT_TAKEN.fill(where=where(bill.shown_shut)))
        elif is_left and bill.is_surely_short and (cause := sums.shortfall(bill)):
            yield verdicts.told_of(bill, cause, WARNING, verdicts.NO_MORE_PAID)
        elif bill.is_whole and bill.payments and (cause := sums.excess(bill, bill.reckonings) or sums.leftover(bill)):
            yield verdicts.told_of(bill, cause, WARNING)

    def _waiting(self, exchange: Exchange, bill: Bill, sent: Unconfirmed) -> Iterator[Finding]:
        is_last, status = exchange.ordinal == self.conversation.last_ordinal, bill.shown_open
        # An error that still stands says more than what it leads to.
        if (bill.failure and (status is None or status.error)) or (bill.inherits and bill.is_whole):
            return
        if exchange is bill.last_step:
            # Another payment may have followed the capture's end.
            yield from self._by_the_sums(bill, sent, is_left=False) if is_last else ()
            return
        has_moved_on = is_last or exchange.code not in (STATUS, LAST_DOCUMENT, RECEIPT_STEP, None)
        if status is None:
            yield from self._by_the_sums(bill, sent, is_left=True) if has_moved_on else ()
            return
        since = bill.last_step or bill.inherits
        waited = (status.time - since.time) // SECOND if since and since.time and status.time else 0
        patience = _PRINTING if bill.is_covered else _SERVING_AT_THE_END if is_last else _SERVING
        if waited >= patience or (has_moved_on and (bill.payments or (bill.lines and exchange is not status))):
            yield self._unfinished(bill, status, sent, WARNING)

    def _unfinished(
        self, bill: Bill, status: Exchange, sent: Unconfirmed, severity: Severity, sequel: Phrase = NO_TEXT
    ) -> Finding:
        proof = join(" ", [verdicts.UNFINISHED.fill(where=where(status), number=number_shown(status)), sequel])
        return verdicts.told_of(
            bill, self._cause(bill, sent) or verdicts.unexplained(bill, verdicts.OPEN_HEADLINE), severity, proof
        )

    def _cause(self, bill: Bill, sent: Unconfirmed) -> Finding | None:
        first = bill.lines[0].exchange.index if bill.lines and sent.paid > 1 else 0
        return first_suspect(None, sent.since(first - 1), bill, self.model.memory(KnownAddress))

    def _status(self, status: Exchange, sent: Unconfirmed, tracker: BillTracker) -> Iterator[Finding]:
        sent.asked = status.index
        if not status.error:
            sent.failure = None
        is_news = sent.steps or sent.lost or sent.counted is None or status.state is not status.state_before
        if is_news and is_finished(status):
            yield from self._count(status, sent, tracker.last_bill)
            sent.counted, sent.paid = status, 0
            if not status.error and tracker.bill is None:
                sent.steps.clear()
        if not status.error:
            sent.cleared = status.index

    def _count(self, status: Exchange, sent: Unconfirmed, last: Bill | None) -> Iterator[Finding]:
        if sent.lost:
            finding, earlier, due = sent.lost
            is_counted = (documents_between(earlier, status) or 0) >= due + sent.paid
            yield from [verdicts.put_right(finding, status)] if is_counted else ()
            sent.lost = None if is_counted or sent.paid else sent.lost
        before, address = sent.counted, self.model.memory(KnownAddress)
        rise = documents_between(before, status) if before and sent.paid else None
        if before is None or last is None or rise is None:
            return
        if rise >= sent.paid:
            address.taken = last.last_step
            return
        is_explained = last.told or (status.error and status.error.code in FAULTS_BY_ERROR)
        if is_explained or (rise and rise + self.model.memory(Resent).count >= sent.paid):
            return
        numbers = {"before": number_shown(before), "after": number_shown(status)}
        proof = (verdicts.TOO_FEW if rise else verdicts.NOT_COUNTED).fill(
            first=where(before), last=where(status), sent=sent.paid, **numbers
        )
        cause = None if last.failure else first_suspect(None, sent.steps, last, address)
        is_sure = last.failure or (cause and cause.supersedes)
        finding = verdicts.told_of(
            last, cause or verdicts.unexplained(last, verdicts.LOST_HEADLINE), ERROR if is_sure else WARNING, proof
        )
        sent.lost = finding, before, sent.paid
        yield finding


class StandingError(Rule):
    """A status repeats its error until something changes, and that is one fault."""

    runs_after = RefusedCommand
    sees_trouble = True

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        first = self.model.memory(Unconfirmed).failure if exchange.code == STATUS and exchange.error else None
        refusal = next((each for each in exchange.findings if each.id == "device-error"), None)
        if refusal and first and first is not exchange and not exchange.is_unreadable:
            yield replace(refusal, severity=INFO, advice=None, supersedes=refusal)


def steps_before(status: Exchange, model: DeviceModel) -> Phrase:
    """A hint on an error in a status that has no cause beside it."""
    sent = model.memory(Unconfirmed)
    if status.code != STATUS or status.is_unreadable or any(each.severity == ERROR for each in status.findings):
        return NO_TEXT
    if sent.failure and sent.failure is not status:
        return _AS_BEFORE.fill(where=where(sent.failure))
    steps = sent.since(sent.cleared)
    more = [_MORE.fill(count=len(steps) - _MOST_QUOTED)] if len(steps) > _MOST_QUOTED else []
    return _AFTER_STEPS.fill(steps=join("; ", [*more, *map(quoted, steps[-_MOST_QUOTED:])])) if steps else NO_TEXT
