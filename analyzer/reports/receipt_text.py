"""A receipt as a till slip, and a PLU upload as a table."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from textwrap import wrap

from analyzer.families import family_part
from analyzer.receipts.collector import RowFormat
from analyzer.receipts.model import (
    OPERATION_NAMES,
    Adjustment,
    Item,
    Outcome,
    Part,
    PluRow,
    PluUpload,
    RebuiltDocument,
    Receipt,
    SentTag,
)
from analyzer.receipts.money import short, sum_of
from analyzer.receipts.tag_text import tag_title, tag_with_value
from analyzer.reports.marked import SIGNS, Marked, Role
from analyzer.wording.terms import DEVICE_ERROR, time_of_day
from dissectors.fiscal.tags import Entry
from dissectors.fiscal.vocabulary import ITEM_KINDS, PAYMENT_METHODS
from dissectors.language import NO_TEXT, Language, Phrase, join, printable, verbatim
from dissectors.registry import protocol_by_id

WIDTH = 60

OUTCOMES: dict[Outcome, tuple[Role, Phrase]] = {
    "closed": ("good", Phrase("closed", "закрыт")),
    "cancelled": ("warning", Phrase("cancelled", "аннулирован")),
    "failed": ("error", Phrase("failed", "не пробит")),
    "unknown": ("warning", Phrase("outcome unknown", "исход неизвестен")),
}
_RECEIPT = Phrase("Receipt: {operation}", "Чек: {operation}")
_CORRECTION = Phrase("Correction receipt: {operation}", "Чек коррекции: {operation}")
_EXCHANGES = Phrase("exchanges #{first}–{last}", "обмены #{first}–{last}")
_EXCHANGE = Phrase("exchange #{first}", "обмен #{first}")
_NO_BEGINNING = Phrase("Its beginning was not captured.", "Начало чека не попало в запись.")
_NO_OPENING = Phrase(
    "Its beginning was not captured, unless the first item here opened it.",
    "Начало чека не попало в запись, если только его не открыла первая из этих позиций.",
)
_LINES_SEEN = Phrase("The lines above", "Сумма строк выше")
_CASHIER, _CUSTOMER = Phrase("Cashier", "Кассир"), Phrase("Customer", "Покупатель")
_TAX_SYSTEM, _MARKING_CODE = Phrase("Taxation", "Налогообложение"), Phrase("Marking code", "Код маркировки")
_VOID, _NO_REPLY = Phrase("VOID", "СТОРНО"), Phrase("(no reply)", "(нет ответа)")
_ADJUSTMENTS = {
    "discount": Phrase("Discount", "Скидка"),
    "surcharge": Phrase("Surcharge", "Надбавка"),
    "rounding": Phrase("Rounding", "Округление"),
}
_INCLUDED = Phrase("{kind} included: {amount}", "{kind} учтена: {amount}")
_TOTAL, _CHANGE, _UNKNOWN = Phrase("TOTAL", "ИТОГ"), Phrase("Change", "Сдача"), Phrase("unknown", "неизвестен")
_DOCUMENT_NUMBER, _FISCAL_SIGN = Phrase("Fiscal document", "ФД"), Phrase("Fiscal sign", "ФП")
_REJECTED = Phrase("Rejected ({where}): {command}", "Отклонено ({where}): {command}")
_ATTEMPTS = Phrase("attempts: {count}", "попыток: {count}")

_UPLOAD, _BROADCAST = Phrase("PLU upload", "Загрузка ПЛУ"), Phrase("PLU broadcast", "Широковещательная загрузка ПЛУ")
_MESSAGES = Phrase("Message upload", "Загрузка сообщений")
_NO_TABLE = RowFormat(NO_TEXT, lambda row: printable(" ".join(map(str, row.fields.values()))))
_ROW_STATES = {
    "written": Phrase("written", "записано"),
    "unconfirmed": Phrase("not confirmed", "без подтверждения"),
    "rejected": Phrase("rejected", "отклонено"),
    "skipped": Phrase("skipped", "пропущено"),
}
_SKIPPED = Phrase("not written: the block stopped at a bad record", "не записано: блок прерван на неверной записи")
_PUT_RIGHT = Phrase("written later, in #{index}", "записано позже, в #{index}")
_REPORT = Phrase(
    "{conversation}: commands received: {received}, succeeded: {succeeded}",
    "{conversation}: получено команд: {received}, выполнено: {succeeded}",
)


def title(document: Receipt | PluUpload) -> Phrase:
    if isinstance(document, PluUpload):
        if document.messages and not (document.rows or document.rejected):
            return _MESSAGES
        return _BROADCAST if document.broadcast else _UPLOAD
    return (_CORRECTION if document.correction else _RECEIPT).fill(operation=OPERATION_NAMES[document.operation])


def receipt_lines(document: Receipt | PluUpload, language: Language) -> Iterator[Marked]:
    slip = _Slip(language)
    yield slip.rule("=")
    yield from slip.upload(document) if isinstance(document, PluUpload) else slip.receipt(document)
    yield slip.rule("=")


class _Slip:
    def __init__(self, language: Language) -> None:
        self._language = language

    def receipt(self, receipt: Receipt) -> Iterator[Marked]:
        role, outcome = OUTCOMES[receipt.outcome]
        yield from self._row(title(receipt), self._say(outcome).upper(), "strong", role)
        yield from self._circumstances(receipt)
        for section in (self._head(receipt), self._body(receipt), self._sums(receipt), self._remarks(receipt)):
            if lines := list(section):
                yield self.rule("-")
                yield from lines

    def upload(self, upload: PluUpload) -> Iterator[Marked]:
        yield from self._text(title(upload), "strong")
        yield from self._circumstances(upload)
        counts = Counter(
            row.state for row in (*upload.rows.values(), *upload.rejected.values(), *upload.messages.values())
        )
        yield from self._text(join(", ", (_labelled(_ROW_STATES[state], count) for state, count in counts.items())))
        for report in upload.reports:
            role: Role = "plain" if report.received == report.succeeded else "error"
            yield from self._text(_REPORT.fill(**report._asdict()), role)
        if upload.rows or upload.rejected:
            table = family_part(upload.protocol, "upload_table.ROWS", _NO_TABLE)
            yield from self._table(upload, table, [row for _, row in sorted(upload.rows.items())])
            if upload.rejected:
                yield self.rule("-")
            for number, row in sorted(upload.rejected.items()):
                yield from self._refused_row(upload, table, row, upload.rows.get(number))
        if upload.messages:
            table = family_part(upload.protocol, "upload_table.MESSAGES", _NO_TABLE)
            yield from self._table(upload, table, [row for _, row in sorted(upload.messages.items())])

    def _table(self, upload: PluUpload, table: RowFormat, rows: list[PluRow]) -> Iterator[Marked]:
        yield self.rule("-")
        yield [("faint", self._say(table.heading))]
        for row in rows:
            if row.error:
                yield from self._refused_row(upload, table, row, None)
            else:
                unanswered = row.state == "unconfirmed" and not upload.broadcast
                yield [("plain", table.text(row)), ("warning", f" {self._say(_NO_REPLY)}" if unanswered else "")]

    def _refused_row(self, upload: PluUpload, table: RowFormat, row: PluRow, later: PluRow | None) -> Iterator[Marked]:
        spell_error = protocol_by_id(upload.protocol).spell_error
        yield [("error", table.text(row))]
        reasons = [DEVICE_ERROR.fill(code=spell_error(row.error.code), text=row.error.text) if row.error else _SKIPPED]
        if later and later.exchange > row.exchange:
            reasons.append(_PUT_RIGHT.fill(index=later.exchange))
        yield from self._text(join(" ", [verbatim(f"{SIGNS['error']} #{row.exchange}"), join("; ", reasons)]), depth=3)

    def rule(self, stroke: str) -> Marked:
        return [("faint", stroke * WIDTH)]

    def _circumstances(self, document: RebuiltDocument) -> Iterator[Marked]:
        first, last = document.exchanges[0], document.exchanges[-1]
        device = protocol_by_id(document.protocol).name
        facts = [verbatim(time_of_day(document.time, document.clock)), verbatim(document.conversation), device]
        span = (_EXCHANGE if first == last else _EXCHANGES).fill(first=first, last=last)
        yield from self._text(join(", ", facts), "faint")
        yield from self._text(span, "faint")

    def _head(self, receipt: Receipt) -> Iterator[Marked]:
        if not receipt.beginning_captured:
            yield from self._text(_NO_OPENING if receipt.items else _NO_BEGINNING, "warning")
        facts = (_CASHIER, receipt.cashier), (_CUSTOMER, receipt.customer_contact), (_TAX_SYSTEM, receipt.tax_system)
        for label, value in facts:
            if value:
                yield from self._text(_labelled(label, value))
        yield from self._tags(receipt.tags, 0)

    def _body(self, receipt: Receipt) -> Iterator[Marked]:
        for line in receipt.lines:
            yield from self._item(line) if isinstance(line, Item) else self._adjustment(line)

    def _item(self, item: Item) -> Iterator[Marked]:
        yield from self._text(_marked(item, verbatim(item.name or "—"), void=item.void))
        quantity = "?" if item.quantity is None else short(item.quantity)
        yield from self._row(
            verbatim(quantity if item.price is None else f"{quantity} × {item.price}"), item.effect, depth=1
        )
        for kind, included in (("discount", item.discount), ("surcharge", item.surcharge)):
            if included:
                yield from self._text(_INCLUDED.fill(kind=_ADJUSTMENTS[kind], amount=included), "faint", 1)
        details = [_labelled(item.vat, item.vat_amount) if item.vat and item.vat_amount else item.vat]
        for names, code in ((PAYMENT_METHODS, item.payment_method), (ITEM_KINDS, item.item_kind)):
            details.append(Phrase(*names[code]) if code in names else None)
        yield from self._text(join(", ", filter(None, details)), "faint", 1)
        if item.marking_code:
            yield from self._text(_labelled(_MARKING_CODE, item.marking_code), "faint", 1)
        yield from self._tags(item.tags, 1)

    def _adjustment(self, adjustment: Adjustment) -> Iterator[Marked]:
        percent = "" if adjustment.percent is None else f"{short(adjustment.percent)}%"
        words = join(" ", [_ADJUSTMENTS[adjustment.kind], verbatim(percent), verbatim(adjustment.text)])
        amount = "?" if adjustment.amount is None else f"{adjustment.amount:+}"
        yield from self._row(_marked(adjustment, words, void=adjustment.void), amount)

    def _sums(self, receipt: Receipt) -> Iterator[Marked]:
        if receipt.lines or receipt.payments or receipt.total:
            total = self._say(_UNKNOWN) if receipt.total is None else receipt.total
            yield from self._row(_TOTAL, total, "strong", "strong")
        if receipt.total is None and (seen := sum_of(receipt.lines)):
            yield from self._row(_LINES_SEEN, seen, "faint", "faint", 1)
        for tax in receipt.taxes:
            yield from self._row(tax.name, tax.amount, "faint", "faint", 1)
        for payment in receipt.payments:
            yield from self._row(_marked(payment, payment.name, void=payment.amount < 0), payment.amount)
        facts = (
            (_CHANGE, receipt.change),
            (_DOCUMENT_NUMBER, receipt.document_number),
            (_FISCAL_SIGN, receipt.fiscal_sign),
        )
        for label, value in facts:
            if value:
                yield from self._row(label, str(value))

    def _remarks(self, receipt: Receipt) -> Iterator[Marked]:
        for rejection in receipt.rejected:
            what = _REJECTED.fill(where=rejection.origin.reference, command=rejection.command)
            yield from self._text(join(" ", [verbatim(SIGNS["error"]), what]), "error")
            reasons = [DEVICE_ERROR.fill(code=rejection.error_code, text=rejection.error.text)]
            if rejection.attempts > 1:
                reasons.append(_ATTEMPTS.fill(count=rejection.attempts))
            yield from self._text(join("; ", reasons), depth=1)
        for note in receipt.notes:
            yield from self._text(note, "warning")

    def _tags(self, tags: Iterable[SentTag], depth: int) -> Iterator[Marked]:
        for tag in tags:
            for nesting, text in _nested(tag.entry):
                yield from self._text(text if nesting else _marked(tag, text), "faint", depth + nesting)

    def _text(self, text: Phrase, role: Role = "plain", depth: int = 0) -> Iterator[Marked]:
        indent = "  " * depth
        for line in wrap(self._say(text), WIDTH, initial_indent=indent, subsequent_indent=indent + "  "):
            yield [(role, line)]

    def _row(
        self,
        label: Phrase,
        value: Decimal | str | None,
        role: Role = "plain",
        value_role: Role = "plain",
        depth: int = 0,
    ) -> Iterator[Marked]:
        """A label on the left and a value on the right, on a line of its own if both do not fit."""
        right = "?" if value is None else str(value)
        *lines, [(_, left)] = self._text(label, role, depth)
        yield from lines
        if len(left) + len(right) >= WIDTH:
            yield [(role, left)]
            left = ""
        yield [(role, left), (value_role, right.rjust(WIDTH - len(left)))]

    def _say(self, text: Phrase) -> str:
        return printable(text.say(self._language))


def _labelled(label: Phrase, value: object) -> Phrase:
    return verbatim("{label}: {value}").fill(label=label, value=value)


def _marked(part: Part, text: Phrase, *, void: bool = False) -> Phrase:
    return join(" ", [_VOID if void else NO_TEXT, text, NO_TEXT if part.confirmed else _NO_REPLY])


def _nested(entry: Entry, nesting: int = 0) -> Iterator[tuple[int, Phrase]]:
    if not isinstance(entry["value"], list):
        yield nesting, tag_with_value(entry)
        return
    yield nesting, tag_title(entry["tag"])
    for inner in entry["value"]:
        yield from _nested(inner, nesting + 1)
