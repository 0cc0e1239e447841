"""Causes of a refusal that lie in what the device has told before, and text that is not in its code page."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from analyzer.exchange import Exchange
from analyzer.families.as_offline.address import KnownAddress
from analyzer.families.as_offline.model import CODE_PAGE, LAST_STORED, record_key
from analyzer.families.as_offline.statuses import where
from analyzer.finding import ERROR, Finding
from analyzer.model.aspects import CLOCK
from analyzer.model.device import DeviceModel
from analyzer.receipts.money import number
from analyzer.receipts.reader import fields_of
from analyzer.rules.rule import Rule
from analyzer.rules.values.fields import wrong_encoding
from analyzer.rules.values.severity import breach
from captures.chunk import HOST
from dissectors.as_offline import errors
from dissectors.as_offline.commands import NEXT_DOCUMENT_LINE, SET_INN, START_DOCUMENT, STATUS, STORED_ITEM
from dissectors.as_offline.questions import ENCODING
from dissectors.declaration import Category, Text
from dissectors.declaration.limits.code_pages import true_reading
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.protocol import Protocol

_IN_USE = Phrase(
    "{title} writes a record that is in use, as the reply at {where} showed. Such a record cannot be changed.",
    "Команда {title} меняет запись, которая используется: это видно из ответа {where}. Такую запись менять нельзя.",
)
_IN_USE_HEADLINE = Phrase("A record that is in use cannot be written", "Используемую запись менять нельзя")
_ANOTHER_RECORD = Phrase("Write to a record that is not in use.", "Выберите запись, которая не используется.")
_NO_DOCUMENT = Phrase(
    "{title} asks for document {asked}, and the last one is {last} ({where}).",
    "Команда {title} запрашивает документ {asked}, а последний — {last} ({where}).",
)
_NO_DOCUMENT_HEADLINE = Phrase("There is no document {asked}", "Документа {asked} нет")
_REVERSED = Phrase(
    "Perhaps its bytes are in reverse order: then it is {value}.",
    "Возможно, байты идут в обратном порядке: тогда это {value}.",
)
_ASK_THE_LAST = Phrase(
    "Ask for numbers from 1 to the one that command a gives, with the low byte first.",
    "Запрашивайте номера от 1 до того, что даёт команда a, младшим байтом вперёд.",
)
_TOO_DEAR = Phrase(
    "{title}: the price {price} is above the device's limit, which the document does not state.",
    "{title}: цена {price} выше предела устройства, который в документе не указан.",
)
_TOO_DEAR_HEADLINE = Phrase("The price {price} is above the device's limit", "Цена {price} выше предела устройства")
_DEAREST_TAKEN = Phrase(
    "The highest that it took is {price} ({where}).", "Наибольшая принятая цена — {price} ({where})."
)
_DEVICE_CLOCK = Phrase(
    "The request's date is {date}, and the device's clock showed {clock} ({where}).",
    "Дата в запросе — {date}, а часы устройства показывали {clock} ({where}).",
)
_THE_PASSWORD = Phrase(
    "The network number is as expected, which leaves the password.", "Сетевой номер ожидаемый, так что остаётся пароль."
)
_BY_TITLE = Phrase(
    "The device's own report title ({where}) shows its code page.",
    "Кодировка устройства видна по его собственному заголовку отчёта ({where}).",
)


@dataclass
class _Dearest:
    price: Decimal = Decimal(0)
    write: Exchange | None = None


class KnownCauses(Rule):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return True

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        address, error = self.model.memory(KnownAddress), exchange.error
        address.learn(exchange)
        if exchange.code == STATUS or exchange.request is None or exchange.is_unreadable:
            return
        yield from _other_code_page(exchange)
        if exchange.code == STORED_ITEM and exchange.succeeded:
            dearest, price = self.model.memory(_Dearest), number(exchange.request.fields.get("price"))
            if price and price > dearest.price:
                dearest.price, dearest.write = price, exchange
        if error and not any(each.severity == ERROR for each in exchange.findings):
            cause = (
                address.mistake_in(exchange)
                if error.code == errors.WRONG_ADDRESS
                else self._cause(exchange, error.code)
            )
            if cause:
                yield replace(cause, severity=ERROR)
        elif exchange.expects_reply and exchange.reply is None and not exchange.closes_capture and address.taken:
            # A device on a shared line keeps silent when it is not the one addressed.
            yield from filter(None, [address.mistake_in(exchange)])

    def _cause(self, exchange: Exchange, code: int) -> Finding | None:
        fields, state = fields_of(exchange), exchange.state_before
        if code == errors.RECORD_LOCKED and (in_use := state.reported(*record_key(fields))) and in_use.value:
            text, facts = _IN_USE.fill(title=exchange.title, where=in_use.reference), {"since": in_use.exchange}
            return Finding("wrong-state", ERROR, text, _ANOTHER_RECORD, HOST, None, "in_use", facts, _IN_USE_HEADLINE)
        if code == errors.PRICE_TOO_HIGH and (price := fields.shown("price")):
            return self._too_dear(exchange, price)
        if exchange.code in (START_DOCUMENT, NEXT_DOCUMENT_LINE) and code in (
            errors.BAD_PARAMETER,
            errors.WRONG_COMMAND,
        ):
            return _missing_document(exchange, fields.request.get("document_number"))
        return None

    def _too_dear(self, exchange: Exchange, price: Phrase) -> Finding:
        dearest, advice = self.model.memory(_Dearest), exchange.error and exchange.error.advice
        taken = _DEAREST_TAKEN.fill(price=dearest.price, where=where(dearest.write)) if dearest.write else NO_TEXT
        text = join(" ", [_TOO_DEAR.fill(title=exchange.title, price=price), taken])
        facts, headline = {"field": "price", "value": price.en}, _TOO_DEAR_HEADLINE.fill(price=price)
        return Finding("bad-value", ERROR, text, advice, HOST, None, "price", facts, headline)


def _missing_document(exchange: Exchange, asked: int | None) -> Finding | None:
    last = exchange.state_before.known.get(LAST_STORED)
    if asked is None or last is None or 0 < asked <= last.value:
        return None
    swapped = int.from_bytes(asked.to_bytes(4, "little"), "big")
    slip = _REVERSED.fill(value=swapped) if 0 < swapped <= last.value else NO_TEXT
    text = join(
        " ", [_NO_DOCUMENT.fill(title=exchange.title, asked=asked, last=last.value, where=last.reference), slip]
    )
    facts, headline = (
        {"field": "document_number", "value": asked, "last": last.value},
        _NO_DOCUMENT_HEADLINE.fill(asked=asked),
    )
    return Finding("bad-value", ERROR, text, _ASK_THE_LAST, HOST, None, "document_number", facts, headline)


def _other_code_page(exchange: Exchange) -> Iterator[Finding]:
    """Either code page passes the field's own limit, since the document names neither."""
    page, request = exchange.state.known.get(CODE_PAGE), exchange.request
    if page is None or request is None or not request.fits or request.fields.keys().isdisjoint(("name", "text")):
        return
    span = next(span for span in request.payload_spans() if span.key in ("name", "text"))
    reading = true_reading(span.raw, page.value)
    if reading and reading.encoding in ENCODING.readings:
        label = Phrase(*(text.partition(" (")[0] for text in span.label))
        kind = Text(len(span.raw), page.value, filler=b" ")
        found = wrong_encoding(exchange.title, label, span.key, kind, span.raw, reading)
        text = join(" ", [found.text, _BY_TITLE.fill(where=page.reference)])
        yield breach(
            found.id,
            exchange,
            text,
            found.advice,
            explains=Category.NONE,
            harmful=True,
            firm=False,
            topic=found.topic,
            facts=found.facts,
            headline=found.headline,
        )


def what_is_left(exchange: Exchange, model: DeviceModel) -> Phrase:
    """A hint on a refusal to set the INN that has no cause beside it."""
    if exchange.code != SET_INN or exchange.error is None or any(each.severity == ERROR for each in exchange.findings):
        return NO_TEXT
    clock, date, address = (
        exchange.state_before.known.get(CLOCK),
        fields_of(exchange).shown("date"),
        model.memory(KnownAddress),
    )
    if exchange.error.code == errors.BAD_DATE and clock and date:
        return _DEVICE_CLOCK.fill(date=date, clock=clock.value, where=clock.reference)
    return (
        _THE_PASSWORD if exchange.error.code == errors.WRONG_ADDRESS and (address.taken or address.status) else NO_TEXT
    )
