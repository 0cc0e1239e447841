"""Turns an exchange into a step of a receipt, by the role of its command and with its family's help."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.receipts.model import Operation
from analyzer.receipts.money import number
from analyzer.receipts.steps import (
    Cancel,
    CheckMarking,
    DocumentTags,
    Fields,
    ItemTags,
    OtherDocument,
    Result,
    Step,
    Subtotal,
    Unknown,
)
from analyzer.wording.terms import origin_of
from dissectors.code_book import CodeBook
from dissectors.declaration import Category, Role
from dissectors.language import Phrase


class ExchangeFields(NamedTuple):
    """An exchange with the fields of its request and of its reply; either may be empty or lack some."""

    exchange: Exchange
    request: Fields
    reply: Fields

    def shown(self, key: str) -> Phrase | None:
        message = self.exchange.request
        return message.show(key) if message and self.request.get(key) is not None else None


def fields_of(exchange: Exchange) -> ExchangeFields:
    """Nothing is taken from a damaged frame, or from another request's reply."""
    request, reply = exchange.request, exchange.reply
    return ExchangeFields(
        exchange,
        request.fields if request and not request.frame.damaged else {},
        reply.fields if reply and exchange.answered else {},
    )


ReadStep = Callable[[ExchangeFields], Step | None]


def _other_document(fields: ExchangeFields) -> Step:
    return OtherDocument(tags=fields.request.get("tags") or ())


def _cash(fields: ExchangeFields) -> Step:
    amount = number(fields.request.get("amount"))
    cash = -amount if amount and Role.CASH_OUT in fields.exchange.role else amount
    return OtherDocument(cash=cash, tags=fields.request.get("tags") or ())


def _item_tags(fields: ExchangeFields) -> Step:
    return ItemTags(fields.request.get("marking_code"), tags=fields.request.get("tags") or ())


def _check_marking(fields: ExchangeFields) -> Step:
    return CheckMarking(fields.request.get("planned_status"), tags=fields.request.get("tags") or ())


# These roles read alike in every family.
_COMMON: dict[Role, ReadStep] = {
    Role.TELLS_TOTAL: lambda fields: Subtotal(number(fields.reply.get("total")), number(fields.reply.get("due"))),
    Role.ALTERS_RECEIPT: lambda _: Unknown(),
    Role.CANCELS_DOCUMENT: lambda _: Cancel(),
    Role.SENDS_TAGS: lambda fields: DocumentTags(tags=fields.request.get("tags") or ()),
    Role.SENDS_ITEM_TAGS | Role.BINDS_MARKING_CODE: _item_tags,
    Role.CHECKS_MARKING_CODE: _check_marking,
    Role.BEGINS_REPORT | Role.OPENS_NON_FISCAL: lambda _: OtherDocument(stays_open=True),
    Role.ISSUES_REPORT | Role.CLOSES_NON_FISCAL: _other_document,
    Role.OPENS_SHIFT | Role.CLOSES_SHIFT: _other_document,
    Role.CASH_IN | Role.CASH_OUT: _cash,
}


class ReceiptReader:
    """How one family's commands read as steps.

    by_role           for the roles whose fields differ from family to family: items, payments, opening and closing
    by_code           for a command that reads otherwise than the rest of its role
    operation_advice  for an item that does not suit its receipt, given the item, the opening and the receipt's type
    """

    def __init__(
        self,
        protocol: CodeBook,
        by_role: Mapping[Role, ReadStep],
        *,
        by_code: Mapping[int, ReadStep] | None = None,
        operation_advice: Callable[[Step, Step | None, Operation], Phrase | None] | None = None,
    ) -> None:
        roles = (*_COMMON.items(), *by_role.items())
        self.steps = {command.code: read for role, read in roles for command in protocol.commands_that(role)}
        self.steps.update(by_code or {})
        self.operation_advice = operation_advice


def reader_of(protocol: CodeBook) -> ReceiptReader | None:
    reader: ReceiptReader | None = family_part(protocol.id, "receipts.READER", None)
    return reader


def read_step(reader: ReceiptReader, exchange: Exchange, code: int) -> Step | None:
    """None where the exchange cannot have touched a receipt."""
    request, result = exchange.request, _result(exchange)
    if result == "unanswered" and exchange.execution == "did-not-run":
        return None
    legible = request is not None and not request.frame.damaged
    if request and not legible and result == "refused":
        # The damage is the capture's. A refused step changes no receipt, and its values may say why it was refused.
        legible = exchange.delivered and request.fits and not request.frame.truncated
    # A close that forgot its payments looks just like a driver's probe; the error tells them apart.
    is_failure = request is not None and result != "done"
    if is_failure and (not legible or (exchange.is_probe and not exchange.failed_with(Category.UNDERPAID))):
        return None
    reply = exchange.reply.fields if exchange.reply and result == "done" else {}
    read = reader.steps.get(code)
    step = read(ExchangeFields(exchange, request.fields if request and legible else {}, reply)) if read else Unknown()
    if step is not None:
        step.exchange, step.result = exchange, result
        if result == "refused" and (error := exchange.error):
            step.is_put_off = error.routine or Category.AWAITS_CONTINUE in error.category
        step.origin = origin_of(exchange)
        step.legible = legible and request is not None and request.missing is None
    return step


def _result(exchange: Exchange) -> Result:
    if exchange.answered:
        return "done" if exchange.error is None or exchange.failed_with(Category.RAN_BUT_NOT_PRINTED) else "refused"
    return "unanswered" if exchange.command is None or exchange.command.answered else "assumed"
