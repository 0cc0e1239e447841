"""What more the traffic shows of a refusal that no finding explains."""

from analyzer.exchange import Exchange
from analyzer.families.prim.checks import TAG_MISSING, TAG_NOT_ALLOWED, tags_in
from analyzer.families.prim.readings import DATED_COMMANDS, HAS_STORAGE, SENDS_DATE, SESSION, decimal_in
from analyzer.families.prim.refused_field import CLOCK_JUMP, clock_jump
from analyzer.model.aspects import ITEMS, SHIFT
from analyzer.model.device import DeviceModel
from analyzer.receipts.money import cost
from dissectors.declaration import Category
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.prim.commands import storage
from dissectors.prim.framing import SEPARATOR
from dissectors.prim.status import PRINTER_BYTES

_MALFORMED, _UNKNOWN, _NO_SESSION, _LONG_MESSAGE, _PRINTER_FAILED, _TOO_MANY = 0x01, 0x06, 0x07, 0x0A, 0x17, 0x24
_SET_CLOCK = 0x42
_OVERFLOWS = (0x0F, 0x10)
_STORAGE_COMMANDS = {command.code for command in storage.COMMANDS}

_PRINTER_SHOWS = Phrase("The reply shows: {states}.", "В ответе указано: {states}.")
_SESSION_LOST = Phrase(
    "The session was open before ({where}), so the register may have been restarted.",
    "Раньше сеанс был открыт ({where}), так что касса, возможно, перезапускалась.",
)
_SIZE = Phrase(
    "Its length is {size}, and its number of fields {count}.", "Длина сообщения — {size}, число полей — {count}."
)
_NO_DATE = Phrase(
    "The request has no date and time, which the register may be set to expect.",
    "В запросе нет даты и времени, а касса может быть настроена ждать их.",
)
_NEEDS_STORAGE = Phrase(
    "Only models with a fiscal storage have this command, and this one has none.",
    "Эта команда есть только у моделей с ФН, а у этой его нет.",
)
_CLOCK_IN_SHIFT = Phrase(
    "The shift is open, and the vendor's driver sets the clock only while it is closed.",
    "Смена открыта, а драйвер производителя переводит часы только при закрытой смене.",
)
_TAGS_SENT = Phrase("The tags sent: {tags}.", "Переданы теги: {tags}.")
_ITEM_COUNT = Phrase("Items in the receipt so far: {count}.", "Позиций в чеке к этому моменту: {count}.")
_PRODUCT = Phrase("The item comes to {amount}.", "Сумма позиции — {amount}.")


def printer_state(exchange: Exchange, model: DeviceModel) -> Phrase:
    error, reply = exchange.error, exchange.reply
    of_printer = exchange.failed_with(Category.PRINTER_NOT_READY | Category.RAN_BUT_NOT_PRINTED)
    if not (error and reply and (of_printer or error.code == _PRINTER_FAILED)):
        return NO_TEXT
    shown = ((byte, reply.fields.get(byte.key)) for byte in PRINTER_BYTES)
    lit = [
        bit.label for byte, bits in shown if isinstance(bits, dict) for bit in byte.bits if bit.means and bits[bit.key]
    ]
    return _PRINTER_SHOWS.fill(states=join("; ", lit)) if lit else NO_TEXT


def circumstances(exchange: Exchange, model: DeviceModel) -> Phrase:
    request, error, state = exchange.request, exchange.error, exchange.state_before
    if request is None or error is None or request.frame.damaged:
        return NO_TEXT
    code, fields, payload = error.code, request.fields, request.frame.payload
    if code == CLOCK_JUMP and (jump := clock_jump(exchange)).en:
        return verbatim("{jump}.").fill(jump=jump)
    if code == _NO_SESSION and (session := state.known.get(SESSION)) and session.value:
        return _SESSION_LOST.fill(where=session.reference)
    if exchange.code == _SET_CLOCK and "date" in error.fields and exchange.state.value(SHIFT) in ("open", "expired"):
        return _CLOCK_IN_SHIFT
    if code in (TAG_NOT_ALLOWED, TAG_MISSING) and (tags := {entry["tag"] for entry in tags_in(fields) if entry["tag"]}):
        return _TAGS_SENT.fill(tags=", ".join(map(str, sorted(tags))))
    if code == _LONG_MESSAGE:
        return _SIZE.fill(size=len(request.wire), count=payload.count(SEPARATOR) - 1)
    if (
        code == _MALFORMED
        and exchange.code in DATED_COMMANDS
        and "time" not in fields
        and SENDS_DATE not in state.known
    ):
        return _NO_DATE
    if code == _UNKNOWN and exchange.code in _STORAGE_COMMANDS and (told := state.reported(HAS_STORAGE)):
        return NO_TEXT if told.value else _NEEDS_STORAGE
    if code == _TOO_MANY and (items := state.value(ITEMS)):
        return _ITEM_COUNT.fill(count=items)
    if code in _OVERFLOWS and (amount := cost(decimal_in(fields.get("quantity")), decimal_in(fields.get("price")))):
        return _PRODUCT.fill(amount=amount)
    return NO_TEXT
