"""Follows one register from receipt to receipt.

A family's reader turns each command into a *step*: an opening, an item, a payment, a close. The tracker decides which
receipt the step belongs to, and that receipt's `Draft` takes its contents. A receipt ends in one of four ways:

    closed       its close succeeded, or got no reply and a counter then showed that it ran
    cancelled    its cancellation succeeded
    failed       its last step was refused, and the host went on to something else
    unknown      its end was not captured, or its close or cancellation got no reply

A close with no reply does not end the draft at once. It stays `in_doubt` until the reply comes late, a status shows
whether the receipt is still open, or the next document begins. If the receipt then ends unknown it is kept as a
`LostClose`, since the host may send the same sale again.
"""

from collections.abc import Hashable
from dataclasses import dataclass

from analyzer.exchange import Exchange
from analyzer.receipts import steps
from analyzer.receipts.draft import Draft, sent_tags
from analyzer.receipts.model import Operation, Outcome, Payment, Receipt
from analyzer.receipts.reader import ReceiptReader, read_step
from analyzer.receipts.steps import Cancel, Close, Open, Step
from dissectors.declaration import Category, Role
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
_COUNTED = Phrase(
    "The receipt was registered all the same: “{label}” went from {before} to {after} (#{index}).",
    "Чек всё же зарегистрирован: значение «{label}» изменилось с {before} на {after} (#{index}).",
)
_LATE = Phrase(
    "The reply to {where} came late, after the host had moved on.",
    "Ответ на {where} пришёл с опозданием, когда хост уже не ждал его.",
)
_STAYED_OPEN = Phrase("The status then showed it still open.", "Затем статус показал, что чек ещё открыт.")
_END_NOT_SEEN = Phrase("Its end was not captured.", "Конец чека не попал в запись.")
_NOT_PRINTED = Phrase("The register reported: {error}.", "ККТ сообщила: {error}.")

# Kinds of steps. Spelled out in `isinstance`, each union would be made anew for every step.
_ASKING_OR_UNKNOWN = steps.Subtotal, steps.Unknown
_TAGS = steps.DocumentTags, steps.ItemTags
_WITH_TOTAL = steps.AddItem, steps.Adjust, steps.Subtotal
_WITH_DUE = steps.Pay, steps.Subtotal
_ENDINGS = Close, Cancel
_WITHIN_RECEIPT = steps.Adjust, steps.Pay, Close, Cancel


@dataclass(slots=True)
class LostClose:
    """A receipt whose close the host never heard the answer to, and which was not seen to stay open."""

    step: Close
    # The device had no receipt open afterwards.
    gone: bool
    receipt: Receipt


def device_key(exchange: Exchange) -> Hashable:
    """A network device stays the same when the host connects to it anew."""
    return exchange.protocol, exchange.conversation.device_address or exchange.conversation.link


class ReceiptTracker:
    """The device model gives each command to `read`, and the step that it returns to `apply`; between the two, the
    state is that which the step met. Receipts wait in `ended`.
    """

    def __init__(self, protocol: Protocol, reader: ReceiptReader) -> None:
        self.protocol = protocol
        self.reader = reader
        self.draft: Draft | None = None
        self.ended: list[Receipt] = []
        # Of the receipt before the draft.
        self.lost_close: LostClose | None = None
        # The same, kept beyond the next receipt, whose own number may settle it.
        self._last_lost: LostClose | None = None
        # A report or a non-fiscal document is open, and what has been paid into it.
        self.in_other_document = False
        self.other_payments: list[Payment] = []
        self.other_direction: int | None = None
        # The draft's close or cancellation, if it got no reply.
        self.in_doubt: Close | Cancel | None = None
        # The exchange of a lost close that a counter has shown to have run, and the words for it.
        self._counted: tuple[int, Phrase] | None = None
        # The device is known to have had nothing open before the draft.
        self._was_idle = False
        self._tags_lead = self._device_answers = False

    def read(self, exchange: Exchange) -> Step | None:
        # Damage may have hit the request's own code.
        code = exchange.reply.head.code if exchange.reply and exchange.answered else exchange.code
        if code is None or (code not in self.reader.steps and code in self.protocol.commands):
            return None
        step = read_step(self.reader, exchange, code)
        if step is not None:
            self._device_answers |= exchange.answered or exchange.conversation.device_spoke
            step.device_answers = self._device_answers
            self._make_way(step)
        return step

    def apply(self, step: Step) -> None:
        if isinstance(step, steps.Pay) and self.in_other_document and step.payment and step.result == "done":
            self.other_payments = [*self.other_payments[-MOST_STEPS:], step.payment]
        if self._is_beside_the_point(step):
            return
        if isinstance(step, steps.OtherDocument):
            if Role.CLOSES_NON_FISCAL in step.exchange.role and self.draft and not self.draft.receipt.lines:
                # The capture began inside this document, so its payments were taken for a receipt's.
                self.draft = None
            self._end_unfinished()
            self.in_other_document, self.other_payments, self.other_direction = step.stays_open, [], step.direction
            self._was_idle |= step.result == "done"
            return
        draft = self.draft_for(step)
        draft.receipt.exchanges.append(step.exchange.index)
        if step.result == "refused":
            self._refuse(draft, step)
        else:
            draft.accept(step)
            self._take(draft, step)
        if len(draft.receipt.exchanges) >= MOST_STEPS:
            self._end_unfinished()

    def settle(self, whole: Exchange, *, heard: bool) -> None:
        """An earlier request, with the reply that has only now come."""
        draft, doubted = self.draft, self.in_doubt
        if draft is None:
            return
        draft.settle_exchange(whole.index, whole.execution == "ran")
        if doubted is None or doubted.exchange.index != whole.index or whole.code is None:
            return
        if step := read_step(self.reader, whole, whole.code):
            draft.receipt.notes.remove(_unanswered(doubted))
            if not heard:
                draft.receipt.note(_LATE.fill(where=doubted.origin.reference))
            self.in_doubt = None
            if step.result == "refused":
                self._refuse(draft, step)
            else:
                self._take(draft, step)

    def heed(self, document: str, operation: Operation | None, exchange: Exchange) -> None:
        """The device has said which document it has open."""
        draft = self.draft
        if document == "receipt":
            if not self.in_other_document:
                self._found_open(operation, exchange)
            return
        if draft is not None and not draft.is_open:
            draft.starts_here()
        # One status is not enough to end a receipt whose successor will be opened by a command anyway.
        elif draft is not None and (self.in_doubt is not None or not isinstance(draft.opened_by, Open)):
            self._end_unfinished(gone=True)
        self._was_idle = True
        self.in_other_document |= document == "non_fiscal"

    def lose_track(self) -> None:
        self._was_idle, self.lost_close = False, None
        if self.draft is not None and self.in_doubt is None:
            self.draft.lose_track()

    def finish(self) -> None:
        self._end_unfinished()

    def count_as_closed(self, close: int, label: Phrase, before: object, after: object, index: int) -> None:
        """A counter, read in the exchange `index`, shows that the lost close of the exchange `close` ran."""
        self._counted = close, _COUNTED.fill(label=label, before=before, after=after, index=index)
        self._confirm(self._last_lost)

    def _confirm(self, lost: LostClose | None) -> None:
        if (
            lost
            and self._counted
            and lost.step.exchange.index == self._counted[0]
            and lost.receipt.outcome == "unknown"
        ):
            lost.receipt.outcome = "closed"
            lost.receipt.notes = [*(note for note in lost.receipt.notes if note != _PROBABLY_RAN), self._counted[1]]

    def take_ended(self, *, but_doubted: bool = False) -> list[Receipt]:
        """With `but_doubted`, a last one whose close was lost stays behind, for a counter to settle."""
        waits = but_doubted and self.ended and self.lost_close and self.ended[-1] is self.lost_close.receipt
        count = len(self.ended) - bool(waits)
        ended, self.ended = self.ended[:count], self.ended[count:]
        return ended

    def draft_for(self, step: Step) -> Draft:
        return self._draft_from(step.exchange)

    def _draft_from(self, exchange: Exchange) -> Draft:
        if self.draft is None:
            self.draft = Draft(exchange, self.protocol.id, from_start=self._was_idle, tags_lead=self._tags_lead)
        return self.draft

    def _is_beside_the_point(self, step: Step) -> bool:
        is_open = self.draft is not None and self.draft.is_open
        if isinstance(step, _ASKING_OR_UNKNOWN):
            return not is_open or step.result == "refused" or self.in_doubt is not None
        if isinstance(step, steps.CheckMarking):
            return not is_open or step.result != "refused"
        if isinstance(step, steps.OtherDocument):
            return step.result == "refused" or (is_open and step.result != "done")
        if isinstance(step, Cancel):
            return step.result == "refused" or (self.draft is None and self._was_idle and not self.in_other_document)
        if _needs_open_receipt(step) and step.result == "refused" and self.draft is None and self._was_idle:
            return True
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
        if isinstance(step, Close) and step.exchange.failed_with(Category.UNDERPAID) and not step.percent:
            draft.refused_as_underpaid(step.payments)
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
        if _needs_open_receipt(step) and not draft.is_open:
            draft.found_open(None)
        match step:
            case steps.AddItem():
                draft.add_item(step)
            case Open():
                draft.open(step, step)
                if self.lost_close is not None and step.result == "done":
                    self.lost_close.gone = True
                draft.receipt.tags += sent_tags(step)
            case steps.DocumentTags():
                draft.receipt.tags += sent_tags(step)
            case steps.ItemTags():
                draft.add_item_tags(step)
            case steps.Adjust():
                draft.add_lines(step.adjustments, step)
            case steps.Pay(payment=payment) if payment is not None:
                draft.add_payment(payment, step)
        if isinstance(step, _TAGS):
            return
        if isinstance(step, Cancel) and self.in_other_document:
            self.draft, self.in_other_document, self.other_payments = None, False, []
            return
        draft.is_open = draft.is_receipt = True
        self.in_other_document = False
        if isinstance(step, steps.Unknown) or not step.legible:
            draft.lose_track()
        if isinstance(step, _WITH_TOTAL):
            draft.set_total(step.total)
        if isinstance(step, _WITH_DUE):
            draft.set_due(step.due)
        if isinstance(step, _ENDINGS):
            self._conclude(draft, step)

    def _conclude(self, draft: Draft, step: Close | Cancel) -> None:
        if step.result == "unanswered":
            draft.receipt.note(_unanswered(step))
            self.in_doubt = step
        elif isinstance(step, Cancel):
            self._end("cancelled", step)
        else:
            draft.close(step)
            self._end("closed", step)

    def _found_open(self, operation: Operation | None, exchange: Exchange) -> None:
        draft = self.draft
        if draft is not None and draft.opened_by is None and _is_whole_receipt(self.in_doubt):
            # Such a command leaves nothing open, so this is another receipt.
            self._end_unfinished()
        draft = self._draft_from(exchange)
        if self.in_doubt is not None:
            draft.receipt.note(_STAYED_OPEN)
        elif not draft.is_open:
            draft.found_open(operation)
            draft.receipt.exchanges.append(exchange.index)
        self.in_doubt, self._was_idle = None, False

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
        if isinstance(last, Close):
            self.lost_close = self._last_lost = LostClose(last, gone, receipt)
            self._confirm(self.lost_close)

    def _end(self, outcome: Outcome, step: Step | None = None) -> None:
        draft, self.draft, self.in_doubt = self.draft, None, None
        if draft is None:
            return
        self._tags_lead = draft.tags_lead
        self._was_idle = step is not None or (self._was_idle and not draft.is_open)
        if step is not None and step.exchange.error is not None:
            draft.receipt.note(_NOT_PRINTED.fill(error=step.exchange.error.text))
        if outcome == "closed" or (outcome == "cancelled" and self.lost_close and not self.lost_close.gone):
            self.lost_close = None
        self.ended.append(draft.finished(outcome))


def _is_whole_receipt(step: Step | None) -> bool:
    return isinstance(step, Close) and step.opening is not None


def _needs_open_receipt(step: Step) -> bool:
    return isinstance(step, _WITHIN_RECEIPT) and not _is_whole_receipt(step)


def _unanswered(step: Close | Cancel) -> Phrase:
    return (_CLOSE_UNANSWERED if isinstance(step, Close) else _CANCEL_UNANSWERED).fill(where=step.origin.reference)
