"""Which of the unanswered steps made a receipt fail. Asked only once the device has shown that it did.

The suspects come with the likeliest first: a step that was already found faulty, then the sums, then values that the
document does not forbid though no register is likely to take them. An error narrows them down by its meaning.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from analyzer.exchange import Exchange
from analyzer.families.as_offline import sums
from analyzer.families.as_offline.address import KnownAddress
from analyzer.families.as_offline.bill import Bill
from analyzer.families.as_offline.checks import END_IT_FIRST
from analyzer.families.as_offline.model import MODE, PROGRAMMING_MODE
from analyzer.families.as_offline.statuses import quoted, where
from analyzer.finding import INFO, WARNING, Finding
from analyzer.receipts.money import ZERO, number
from analyzer.receipts.reader import fields_of
from analyzer.rules.values.severity import weigh
from captures.chunk import HOST
from dissectors.as_offline import errors
from dissectors.as_offline.commands import CANCEL, ITEM, PAYMENT, REFUND
from dissectors.language import Phrase, join

_DAMAGE = ("bad-checksum", "truncated-frame")
_FORM = ("length-mismatch", "bad-value")
_ORDER = ("wrong-state", "operation-mismatch", "repeated-operation")
# The errors that a step can cause, each with the findings in a step that account for it. None is a receipt that
# failed with no error.
FAULTS_BY_ERROR: dict[int | None, tuple[str, ...]] = {
    None: (*_DAMAGE, *_FORM, *_ORDER),
    errors.SALE_FAILED: (*_DAMAGE, *_FORM, *_ORDER),
    errors.BAD_CHECKSUM: (*_DAMAGE, "length-mismatch"),
    errors.WRONG_COMMAND: ("unknown-command", *_FORM, *_ORDER),
    errors.BAD_PARAMETER: _FORM,
    errors.TOTALS_OVERFLOW: (),
    errors.WRONG_ADDRESS: (),
    errors.PRICE_TOO_HIGH: (),
}
# No shop's receipt comes to this, so it is more likely the step than the totals before it that overflowed.
_HUGE = Decimal(100_000)

_STEP = Phrase("The step is {step}.", "Это шаг {step}.")
_DEAREST = Phrase(
    "The highest price sent since the last good status is that of {step}. The document does not state the limit.",
    "Самая высокая цена после последнего статуса без ошибки — у шага {step}. Предел в документе не указан.",
)
_DEAREST_HEADLINE = Phrase("The price {value} is above the device's limit", "Цена {value} выше предела устройства")
_LARGEST = Phrase("The largest sum, {value}, is that of {step}.", "Самая большая сумма, {value}, — у шага {step}.")
_LARGEST_HEADLINE = Phrase("A sum of {value} overflowed the totals", "Сумма {value} переполнила итоги")
_CHECK_THE_NUMBER = Phrase(
    "Check that value in the program's data, its units and its byte order.",
    "Проверьте это значение в данных программы, его единицы и порядок байтов.",
)
_ZERO = Phrase("The likely cause is the zero in {step}.", "Вероятная причина — ноль в шаге {step}.")
_ZEROS = {
    "quantity": Phrase("An item has a quantity of 0", "У позиции нулевое количество"),
    "amount": Phrase("The payment is 0.00", "Сумма оплаты — 0.00"),
    "price": Phrase("An item has a price of 0.00", "У позиции нулевая цена"),
}
_UNUSUAL = Phrase(
    "The likely cause is {step}: its “{field}” is {value}. No range is documented, but over {most} is unusual.",
    "Вероятная причина — шаг {step}: поле «{field}» равно {value}. Диапазон не описан, но больше {most} — редкость.",
)
_UNUSUAL_HEADLINE = Phrase("“{field}” is {value}", "Поле «{field}» равно {value}")
_MOST_USUAL = {
    "department": (Phrase("Department", "Секция"), 16),
    "vat": (Phrase("Tax group", "Налоговая группа"), 16),
}
_INHERITED = Phrase(
    "An earlier document was already unfinished ({where}) when this receipt was sent, so its lines may have been "
    "added to that one.",
    "Когда передавали этот чек, прежний документ ещё не был завершён ({where}), и строки могли попасть в него.",
)
_INHERITED_HEADLINE = Phrase("A receipt was sent into an unfinished document", "Чек передан в незавершённый документ")
_IN_MODE_P = Phrase(
    "The step {step} came in mode P ({where}), which is most likely programming.",
    "Шаг {step} подан в режиме П ({where}); скорее всего, это режим программирования.",
)
_MODE_HEADLINE = Phrase("A receipt was sent in mode P", "Чек передан в режиме П")
_SWITCH_MODE = Phrase(
    "Put the device into the mode in which it sells. The program should check the mode in the status.",
    "Переведите устройство в режим продаж. Программа должна проверять режим в статусе.",
)
_IDLE_CANCEL = Phrase(
    "The step {step} came while no document was open.", "Шаг {step} подан, когда открытого документа не было."
)
_IDLE_CANCEL_HEADLINE = Phrase("There was no document to cancel", "Отменять было нечего")
_LOOK_FIRST = Phrase(
    "Cancel only a document that the status shows unfinished.",
    "Отменяйте документ, только если по статусу он не завершён.",
)


def first_suspect(
    error: int | None, steps: Sequence[Exchange], bill: Bill | None, address: KnownAddress
) -> Finding | None:
    """One that has been told before comes superseding itself."""
    return next(filter(None, _suspects(error, steps, bill, address)), None)


def _suspects(
    error: int | None, steps: Sequence[Exchange], bill: Bill | None, address: KnownAddress
) -> Iterator[Finding | None]:
    faults = [(step, each) for step in steps for each in step.findings if each.id in FAULTS_BY_ERROR[error]]
    yield from (_restated(step, each) for step, each in faults if each.severity != INFO or each.id == "unknown-command")
    if error == errors.PRICE_TOO_HIGH:
        yield _largest(steps, "price", _DEAREST, _DEAREST_HEADLINE, ZERO)
    if error == errors.TOTALS_OVERFLOW:
        yield _largest(steps, "amount", _LARGEST, _LARGEST_HEADLINE, _HUGE)
    # Steps that went to another number leave no unfinished document, and no error but this one.
    if error == errors.WRONG_ADDRESS or (error is None and not (bill and bill.shown_open) and address.taken):
        yield from map(address.mistake_in, steps)
    is_general = error in (None, errors.SALE_FAILED)
    if bill and (is_general or error == errors.BAD_PARAMETER):
        yield sums.excess(bill, bill.usual) if bill.is_whole else None
    if bill and is_general:
        yield sums.shortfall(bill) if not (bill.exact and not bill.exact.due) else None
    if is_general or error == errors.BAD_PARAMETER:
        yield from (_restated(step, each) for step, each in faults if each.departure)
        yield from _odd_values(steps)
    if is_general or error == errors.WRONG_COMMAND:
        yield from _odd_states(steps, bill)
    if error is None and not (bill and bill.shown_open):
        yield from map(address.mistake_in, steps)


def _restated(step: Exchange, finding: Finding) -> Finding:
    text = Phrase(
        *(said.removesuffix(remark).rstrip() for said, remark in zip(finding.text, weigh(step).remark, strict=True))
    )
    if finding.id in _FORM:
        text = join(" ", [text, _STEP.fill(step=quoted(step))])
    return replace(finding, text=text, departure=False, supersedes=finding)


def _bad_value(step: Exchange, key: str, value: object, text: Phrase, headline: Phrase) -> Finding:
    facts = {"field": key, "value": str(value), "step": step.index}
    return Finding("bad-value", WARNING, text, _CHECK_THE_NUMBER, HOST, None, key, facts, headline)


def _largest(steps: Sequence[Exchange], key: str, text: Phrase, headline: Phrase, least: Decimal) -> Finding | None:
    def size(step: Exchange) -> Decimal:
        get = fields_of(step).request.get
        price, quantity = number(get("price")) or ZERO, number(get("quantity")) or ZERO
        return price if key == "price" else round(price * quantity, 2)

    step = max(steps, key=size, default=None)
    if step is None or (value := size(step)) <= least:
        return None
    return _bad_value(step, key, value, text.fill(step=quoted(step), value=value), headline.fill(value=value))


def _odd_values(steps: Sequence[Exchange]) -> Iterator[Finding]:
    sent = [(step, fields_of(step).request) for step in steps]
    sent = [
        (step, fields)
        for step, fields in sent
        if fields.get("operation") in (ITEM, PAYMENT) or (fields.get("operation") == REFUND and fields.get("name"))
    ]
    for key, headline in _ZEROS.items():
        for step, fields in sent:
            if number(fields.get(key)) == 0:
                yield _bad_value(step, key, fields[key], _ZERO.fill(step=quoted(step)), headline)
    for key, (label, most) in _MOST_USUAL.items():
        for step, fields in sent:
            if (value := fields.get(key, 0)) > most:
                text = _UNUSUAL.fill(step=quoted(step), field=label, value=value, most=most)
                yield _bad_value(step, key, value, text, _UNUSUAL_HEADLINE.fill(field=label, value=value))


def _odd_states(steps: Sequence[Exchange], bill: Bill | None) -> Iterator[Finding]:
    def wrong_state(text: Phrase, advice: Phrase, headline: Phrase, since: int) -> Finding:
        return Finding("wrong-state", WARNING, text, advice, HOST, None, headline.en, {"since": since}, headline)

    if not steps:
        return
    mode = steps[0].state_before.known.get(MODE)
    if mode and mode.value == PROGRAMMING_MODE:
        text = _IN_MODE_P.fill(step=quoted(steps[0]), where=mode.reference)
        yield wrong_state(text, _SWITCH_MODE, _MODE_HEADLINE, mode.exchange)
    if bill and bill.inherits and bill.lines:
        text = _INHERITED.fill(where=where(bill.inherits))
        yield wrong_state(text, END_IT_FIRST, _INHERITED_HEADLINE, bill.inherits.index)
    if bill is None and fields_of(steps[-1]).request.get("operation") == CANCEL:
        yield wrong_state(
            _IDLE_CANCEL.fill(step=quoted(steps[-1])), _LOOK_FIRST, _IDLE_CANCEL_HEADLINE, steps[-1].index
        )
