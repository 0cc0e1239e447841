"""Reads the two replies that show what became of a document: the status, and the last document's number."""

from analyzer.exchange import Exchange
from analyzer.wording.summary import request_values
from analyzer.wording.terms import origin_of
from dissectors.as_offline.commands import LAST_DOCUMENT, STATUS
from dissectors.as_offline.questions import COUNTERS
from dissectors.language import Phrase

_MODES = (1, 2, 3)
# After this the current document's number begins again at 1.
_LAST_NUMBER = 9999
_STEP = Phrase("“{values}” ({where})", "«{values}» ({where})")


def is_finished(exchange: Exchange) -> bool | None:
    """None where the exchange does not say. Beside an error, a device may send zeros in place of its status."""
    reply = exchange.reply
    if reply is None or not exchange.answered or not reply.fits or reply.fields.get("document_number") is None:
        return None
    if exchange.code == LAST_DOCUMENT:
        return None if exchange.error else bool(reply.fields.get("finished"))
    if exchange.code != STATUS or (exchange.error and reply.fields.get("mode") not in _MODES):
        return None
    return reply.fields["document_state"] == 0 if "document_state" in reply.fields else None


def number_shown(status: Exchange) -> Phrase | None:
    return status.reply.show("document_number") if status.reply else None


def documents_between(earlier: Exchange, later: Exchange) -> int | None:
    """The least rise of the document number in any coding: 29h to 30h is one step in BCD, and seven in binary."""
    rises = []
    for coding in COUNTERS.readings:
        before, after = _number(earlier, coding), _number(later, coding)
        if isinstance(before, int) and isinstance(after, int):
            rises.append(after - before if after >= before else (after - before) % _LAST_NUMBER)
    return min(rises, default=None)


def _number(status: Exchange, coding: str) -> object:
    reply = status.reply
    context = {COUNTERS.key: coding}
    return reply and reply.layout.parse(reply.frame.payload, reply.head.size, context)[0].get("document_number")


def where(exchange: Exchange) -> Phrase:
    return origin_of(exchange).reference


def quoted(step: Exchange) -> Phrase:
    """As “item, Чай 186.00 × 2.000” (#2, line 3)."""
    values = request_values(step.request)
    return _STEP.fill(values=values if values.en else step.title, where=where(step))
