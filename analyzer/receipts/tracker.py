"""Follows one register from receipt to receipt."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from analyzer.exchange import Exchange
from analyzer.receipts import steps
from analyzer.receipts.draft import Draft, sent_tags
from analyzer.receipts.model import Outcome, Receipt
from analyzer.receipts.money import paid, sum_of
from analyzer.receipts.reader import ReceiptReader, read_step, reader_of
from analyzer.receipts.steps import Cancel, Close, Open, ReceiptStatus, Step
from captures.chunk import HOST
from dissectors.language import Phrase
from dissectors.protocol import Protocol

# Keeps memory flat where a receipt never ends. No register takes one this long.
MOST_STEPS = 10_000

_CLOSE_UNANSWERED = Phrase("No reply to the close ({where}).", "Нет ответа на закрытие чека ({where}).")
_CANCEL_UNANSWERED = Phrase("No reply to the cancellation ({where}).", "Нет ответа на аннулирование ({where}).")
_PROBABLY_RAN = Phrase(
    "Afterwards the register had no receipt open, so the command most likely ran.",
    "После этого открытого чека в ККТ не было, так что команда, скорее всего, выполнена.",
)
_STAYED_OPEN = Phrase("The status then showed it still open.", "Затем статус показал, что чек ещё открыт.")
_END_NOT_SEEN = Phrase("Its end was not captured.", "Конец чека не попал в запись.")
_NEVER_ANSWERS = Phrase(
    "This protocol has no replies to receipt commands: the outcome is what the host asked for.",
    "В этом протоколе нет ответов на команды чека: показано то, что запросил хост.",
)
_NOT_PRINTED = Phrase("The register reported: {error}.", "ККТ сообщила: {error}.")


@dataclass(slots=True)
class LostClose:
    """A receipt whose close the host never heard the answer to, and which was not seen to stay open."""

    receipt: Receipt
    step: Close
    # The device had no receipt open afterwards.
    gone: bool
    # The last fiscal document before it, where that is known.
    document_before: int | None


def device_key(exchange: Exchange) -> Hashable:
    """A network device stays the same when the host connects to it anew."""
    return exchange.protocol, exchange.conversation.device_address or exchange.conversation.link


def concerns_receipts(protocol: Protocol, code: int) -> bool:
    reader = reader_of(protocol)
    return reader is not None and (code in reader.steps or code in reader.statuses or code not in protocol.commands)


class ReceiptTracker:
    """Give each exchange to `read`, and the step that it returns to `apply`; between the two, the state is that which
    the step met. Receipts go to `deliver` as they end.
    """

    def __init__(
        self, protocol: Protocol, reader: ReceiptReader, deliver: Callable[[Receipt], None] = lambda _: None
    ) -> None:
        self.protocol = protocol
        self.draft: Draft | None = None
        # Of the receipt before the draft.
        self.lost_close: LostClose | None = None
        self.reader = reader
        self._deliver = deliver
        # Polls are many, so only the last of each kind is kept, and it is not read until a step needs it.
        self._statuses: dict[int, Exchange] = {}
        # The device is known to have had nothing open before the draft.
        self._was_idle = False
        # A report or a non-fiscal document is open.
        self.in_other_document = False
        self._tags_lead = self._device_answers = False
        self._last_document: int | None = None
        # The draft's close or cancellation, if it got no reply.
        self.in_doubt: Close | Cancel | None = None
        self._doubt_is_hosts = False

    def read(self, exchange: Exchange) -> Step | None:
        code = exchange.code
        if exchange.irregular:
            if any(event.kind in ("gap", "unplugged") for event in exchange.events):
                self._lose_track()
            if exchange.repeated:
                return None
            if exchange.reply is not None and exchange.answered:
                # Damage may have hit the request's own code.
                code = exchange.reply.head.code
        if code is None:
            return None
        if code in self.reader.statuses:
            self._statuses[code] = exchange
            if self.in_doubt is not None:
                self._read_statuses()
            return None
        if code not in self.reader.steps and code in self.protocol.commands:
            return None
        request = exchange.request
        if request is None or not request.frame.payload:
            # A reply that an ENQ or an empty packet has drawn is news only if it is the one that was lost.
            if self.in_doubt is not None and self.in_doubt.exchange.code == code:
                request = self.in_doubt.exchange.request
            elif request is not None:
                return None
        step = read_step(self.reader, exchange, code, request)
        if step is not None:
            self._read_statuses()
            self._make_way(step)
        return step

    def apply(self, step: Step) -> None:
        if self._is_beside_the_point(step):
            return
        if isinstance(step, steps.OtherDocument):
            self._end_unfinished()
            self.in_other_document = step.stays_open
            self._was_idle |= step.result == "done"
            return
        self._device_answers |= step.exchange.answered
        draft = self._draft_from(step.exchange)
        draft.receipt.exchanges.append(step.exchange.index)
        if step.result == "refused":
            self._refuse(draft, step)
        else:
            draft.accept(step)
            self._take(draft, step)
        if len(draft.receipt.exchanges) >= MOST_STEPS:
            self._end_unfinished()

    def finish(self) -> None:
        self._end_unfinished()

    def _draft_from(self, exchange: Exchange) -> Draft:
        if self.draft is None:
            self.draft = Draft(exchange, self.protocol.id, from_start=self._was_idle, tags_lead=self._tags_lead)
        return self.draft

    def _is_beside_the_point(self, step: Step) -> bool:
        is_open = self.draft is not None and self.draft.is_open
        if isinstance(step, steps.Subtotal | steps.Unknown):
            return not is_open or step.result == "refused" or self.in_doubt is not None
        if isinstance(step, steps.CheckMarking):
            return not is_open or step.result != "refused"
        if isinstance(step, steps.OtherDocument):
            return step.result == "refused" or (is_open and step.result != "done")
        if isinstance(step, Cancel):
            return step.result == "refused" or (self.draft is None and self._was_idle and not self.in_other_document)
        return isinstance(step, steps.Pay) and self.in_other_document

    def _make_way(self, step: Step) -> None:
        """End the draft if this step can only belong to the next receipt."""
        draft = self.draft
        if draft is None or step.result == "refused":
            return
        if (isinstance(step, Open) or _is_whole_receipt(step)) and self._begins_anew(draft, step):
            self._end_unfinished(gone=step.result == "done" and isinstance(step, Open))
        elif self.in_doubt is not None and isinstance(step, steps.AddItem | steps.DocumentTags | steps.ItemTags):
            self._end_unfinished()
            # The device may as well be adding to the old receipt.
            self._was_idle = True
            self._draft_from(step.exchange).receipt.total = None
        elif isinstance(step, steps.AddItem) and step.result == "assumed" and draft.receipt.payments:
            self._end_unfinished()

    def _begins_anew(self, draft: Draft, step: Step) -> bool:
        opened_by = draft.opened_by
        if isinstance(step, Close) and isinstance(opened_by, Open) and opened_by.correction:
            return False
        if not draft.is_open:
            return isinstance(draft.refused, Close) and not draft.refused.is_put_off
        only_asked = isinstance(opened_by, Open) and opened_by.result == "unanswered" and not draft.receipt.lines
        return self.in_doubt is not None or not only_asked

    def _refuse(self, draft: Draft, step: Step) -> None:
        draft.reject(step)
        draft.is_receipt |= not isinstance(step, steps.DocumentTags)
        if draft.is_open:
            return
        if isinstance(step, Open):
            draft.receipt.operation, draft.receipt.correction = step.operation, step.correction
        elif isinstance(step, steps.AddItem):
            draft.receipt.operation = step.operation
        # Tags that were sent ahead stay in the device, for the next attempt.
        is_over = _is_whole_receipt(step) or (isinstance(step, Open) and not draft.receipt.tags)
        if is_over and not step.is_put_off:
            self._end_unfinished()

    def _take(self, draft: Draft, step: Step) -> None:
        needs_open_receipt = isinstance(step, steps.Adjust | steps.Pay | Close | Cancel) and not _is_whole_receipt(step)
        if needs_open_receipt and not draft.is_open:
            draft.found_open(None)
        match step:
            case Open():
                draft.open(step, step)
                if self.lost_close is not None and step.result == "done":
                    self.lost_close.gone = True
                draft.receipt.tags += sent_tags(step)
            case steps.DocumentTags():
                draft.receipt.tags += sent_tags(step)
            case steps.ItemTags():
                draft.add_item_tags(step)
            case steps.AddItem():
                draft.add_item(step)
            case steps.Adjust():
                draft.add_lines(step.adjustments, step)
            case steps.Pay(payment=payment) if payment is not None:
                draft.add_payment(payment, step)
        if isinstance(step, steps.DocumentTags | steps.ItemTags):
            return
        if isinstance(step, Cancel) and self.in_other_document:
            self.draft, self.in_other_document = None, False
            return
        draft.is_open = draft.is_receipt = True
        self.in_other_document = False
        may_change_sums = isinstance(step, steps.AddItem | steps.Adjust | steps.Pay)
        if isinstance(step, steps.Unknown) or not step.legible or (may_change_sums and step.result == "unanswered"):
            draft.lose_track()
        if isinstance(step, steps.AddItem | steps.Adjust | steps.Subtotal):
            draft.set_total(step.total)
        elif isinstance(step, Close | Cancel):
            self._conclude(draft, step)
        elif isinstance(step, steps.Pay) and step.closes and _is_paid(draft.receipt, step):
            draft.work_out_change()
            self._end("closed", step)

    def _conclude(self, draft: Draft, step: Close | Cancel) -> None:
        if step.result == "unanswered":
            unanswered = _CLOSE_UNANSWERED if isinstance(step, Close) else _CANCEL_UNANSWERED
            draft.receipt.note(unanswered.fill(where=step.origin.reference))
            hears_device = self._device_answers or step.exchange.conversation.device_spoke
            self.in_doubt, self._doubt_is_hosts = step, hears_device and _host_heard_nothing(step.exchange)
        elif isinstance(step, Cancel):
            self._end("cancelled", step)
        else:
            draft.close(step)
            self._end("closed", step)
            self._last_document = step.document_number

    def _read_statuses(self) -> None:
        for code, exchange in sorted(self._statuses.items(), key=lambda pair: pair[1].index):
            if exchange.reply is not None and exchange.succeeded:
                self._heed(self.reader.statuses[code](exchange.reply.fields), exchange)
        self._statuses.clear()

    def _heed(self, status: ReceiptStatus, exchange: Exchange) -> None:
        draft = self.draft
        if status.last_document is not None and self.in_doubt is None and self.lost_close is None:
            self._last_document = status.last_document
        if status.receipt_open is False:
            if draft is not None and not draft.is_open:
                draft.starts_here()
            # One status is not enough to end a receipt whose successor will be opened by a command anyway.
            elif draft is not None and (self.in_doubt is not None or not isinstance(draft.opened_by, Open)):
                self._end_unfinished(gone=True)
            self._was_idle = True
        elif status.receipt_open and not self.in_other_document:
            self._found_open(status, exchange)

    def _found_open(self, status: ReceiptStatus, exchange: Exchange) -> None:
        draft = self.draft
        if draft is not None and draft.opened_by is None and _is_whole_receipt(self.in_doubt):
            # Such a command leaves nothing open, so this is another receipt.
            self._end_unfinished()
        draft = self._draft_from(exchange)
        if self.in_doubt is not None:
            draft.receipt.note(_STAYED_OPEN)
        elif not draft.is_open:
            draft.found_open(status.operation)
            draft.receipt.exchanges.append(exchange.index)
        self.in_doubt, self._was_idle = None, False

    def _lose_track(self) -> None:
        self._statuses.clear()
        self._was_idle = self._doubt_is_hosts = False
        self.lost_close = self._last_document = None
        if self.draft is not None and self.in_doubt is None:
            self.draft.lose_track()

    def _end_unfinished(self, *, gone: bool = False) -> None:
        """End the draft, if any, though no close or cancellation was seen to succeed."""
        draft, last = self.draft, self.in_doubt
        if draft is None or not draft.is_receipt:
            self.draft = None
            return
        receipt = draft.receipt
        if last is None:
            if isinstance(draft.refused, Close):
                draft.close(draft.refused)
            has_failed = draft.refused is not None and not draft.refused.is_put_off
            if not has_failed:
                receipt.note(_END_NOT_SEEN)
            self._end("failed" if has_failed else "unknown")
            return
        if isinstance(last, Close):
            draft.close(last)
        if gone:
            receipt.note(_PROBABLY_RAN)
        self._end("unknown")
        if isinstance(last, Close) and self._doubt_is_hosts:
            self.lost_close = LostClose(receipt, last, gone, self._last_document)
        self._last_document = None

    def _end(self, outcome: Outcome, step: Step | None = None) -> None:
        draft, self.draft, self.in_doubt = self.draft, None, None
        if draft is None:
            return
        self._tags_lead = draft.tags_lead
        self._was_idle = step is not None or (self._was_idle and not draft.is_open)
        if step is not None:
            if step.result == "assumed":
                draft.receipt.note(_NEVER_ANSWERS)
            if step.exchange.error is not None:
                draft.receipt.note(_NOT_PRINTED.fill(error=step.exchange.error.text))
        if outcome == "closed" or (outcome == "cancelled" and self.lost_close and not self.lost_close.gone):
            self.lost_close = None
        self._deliver(draft.finished(outcome))


def _is_whole_receipt(step: Step | None) -> bool:
    return isinstance(step, Close) and step.opening is not None


def _is_paid(receipt: Receipt, step: steps.Pay) -> bool:
    """A payment of nothing is taken to mean the exact sum."""
    due = sum_of(receipt.lines)
    return due is None or not (step.payment and step.payment.amount) or paid(receipt.payments) >= due


def _host_heard_nothing(exchange: Exchange) -> bool:
    """A reply that the host acknowledged is missing only from the capture."""
    if exchange.request_event is None:
        return False
    after = exchange.events_after(exchange.request_event)
    return exchange.mismatched or not any(event.side == HOST and event.kind == "ack" for event in after)
