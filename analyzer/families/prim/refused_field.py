"""bad-value: the register blames a field that breaks no known limit.

Few of PRIM's limits are published, but its errors say which field is at fault and how. So the error itself is the
evidence, and the finding adds the field's name and what it held.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta

from analyzer.exchange import Exchange
from analyzer.families.prim.readings import moment_in
from analyzer.families.prim.wording import field_name, quoted
from analyzer.finding import ERROR, Finding
from analyzer.model.aspects import CLOCK
from analyzer.rules.rule import Rule
from captures.chunk import HOST
from dissectors.declaration import DeviceError, Int, Text
from dissectors.declaration.limits.breaches import SentField
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.message import Message
from dissectors.prim import errors
from dissectors.prim.heads import error_detail
from dissectors.prim.numbering import named_field, numbered_fields

CLOCK_JUMP = 0x08
_CLOCK_ERRORS = (0x03, 0x2B, 0x31, 0x42, 0x77, 0x87)
_SUMS = ("price", "quantity", "amount", "total", "tags")
_DAY = timedelta(hours=24)

_VERDICTS = {
    errors.BAD_FORMAT: Phrase("The register cannot read {field}", "Касса не может прочитать поле {field}"),
    errors.LONG_TEXT: Phrase("{field} is too long for the register", "Поле {field} слишком длинное для кассы"),
    errors.OUT_OF_RANGE: Phrase("{field} is out of the register's range", "Поле {field} вне допустимого диапазона"),
    errors.EMPTY_TEXT: Phrase("{field} must not be empty", "Поле {field} не может быть пустым"),
}
_REJECTED = Phrase("The register rejects {field}", "Касса не принимает поле {field}")
_TEXT = Phrase(
    "{verdict}: in {title} it is field {number}, and is {value}.",
    "{verdict}: в команде {title} это поле номер {number}, и в нём {value}.",
)
_LENGTH = Phrase("Its length is {count}.", "Его длина — {count}.")
_MEANS = Phrase("Read as hex, that is {number}.", "В 16-ричной записи это означает {number}.")
_MEANS_WORD = Phrase(
    "Read as hex with the low byte first, that is {number}.",
    "В 16-ричной записи, младшим байтом вперёд, это означает {number}.",
)
_PLACE = Phrase("It is put at line {line}, column {column}.", "Оно выводится в строке {line}, с позиции {column}.")
_FORM = Phrase("Drivers write it as {form}.", "Драйверы пишут его так: {form}.")
_NO_LIMIT_KNOWN = Phrase(
    "Compare it with a value that this register takes: its exact limit is not published.",
    "Сравните со значением, которое эта касса принимает: точное ограничение не опубликовано.",
)
_EARLIER = Phrase(
    "The command is dated {sent}, earlier than the register's {known} ({where})",
    "В команде указано время {sent} — раньше, чем уже было у кассы: {known} ({where})",
)
_MUCH_LATER = Phrase(
    "The command is dated {sent}, over 24 hours after the register's {known} ({where})",
    "В команде указано время {sent} — более чем на сутки позже, чем было у кассы: {known} ({where})",
)


def clock_jump(exchange: Exchange) -> Phrase:
    """Without its full stop."""
    sent = moment_in(exchange.request.fields) if exchange.request else None
    known = exchange.state_before.known.get(CLOCK)
    if sent is None or known is None:
        return NO_TEXT
    gap = datetime.fromisoformat(sent) - datetime.fromisoformat(known.value)
    template = _EARLIER if gap < timedelta() else _MUCH_LATER if gap > _DAY else NO_TEXT
    return template.fill(sent=sent, known=known.value, where=known.reference)


class RefusedField(Rule):
    sees_trouble = True

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request, reply, error = exchange.request, exchange.reply, exchange.error
        if not (request and reply and error and request.command) or request.frame.damaged or exchange.repeated:
            return
        causes = {each.id for each in exchange.findings if each.severity == ERROR}
        if error.fields and set(error.fields).isdisjoint(_SUMS):
            causes.discard("sum-mismatch")
        if causes or error.code == CLOCK_JUMP:
            return
        if error.code not in _CLOCK_ERRORS:
            yield from _blamed_field(exchange, request, error, error_detail(reply.frame.payload))
        elif (jump := clock_jump(exchange)).en:
            text, facts = verbatim("{jump}.").fill(jump=jump), {"field": "date", "value": moment_in(request.fields)}
            yield Finding("bad-value", ERROR, text, _advice(error), HOST, topic="clock", facts=facts, headline=jump)


def _advice(error: DeviceError) -> Phrase | None:
    if error.code in (errors.BAD_FORMAT, errors.OUT_OF_RANGE):
        return _NO_LIMIT_KNOWN
    return error.advice and verbatim("{advice}.").fill(advice=error.advice)


def _blamed_field(exchange: Exchange, request: Message, error: DeviceError, detail: int | None) -> Iterator[Finding]:
    fields = numbered_fields(request)
    where = named_field(fields, error.code, detail) or next(
        (each for each in fields if each.field.key in error.fields), None
    )
    if where is None or (error.code in errors.NAMES_A_TAG and where.record is None):
        return
    verdict = _VERDICTS.get(error.code, _REJECTED).fill(field=field_name(where))
    number = next(number for number, each in enumerate(fields, 1) if each is where)
    text = _TEXT.fill(title=exchange.title, verdict=verdict, number=number, value=quoted(where))
    key = where.field.key
    yield Finding(
        "bad-tag-value" if error.code in errors.NAMES_A_TAG else "bad-value",
        ERROR,
        join(" ", [text, _remark(where, error.code)]),
        _advice(error),
        HOST,
        topic=(exchange.code, key),
        facts={"field": key, "field_number": number},
        headline=verdict,
    )


def _remark(where: SentField, error: int) -> Phrase:
    kind, raw, value, around = where.sent
    if error == errors.LONG_TEXT:
        return _LENGTH.fill(count=len(raw))
    if error == errors.BAD_POSITION:
        return _PLACE.fill(line=around.scopes[0].get("line"), column=around.scopes[0].get("column"))
    if error == errors.BAD_FORMAT and not isinstance(kind, Text):
        return _FORM.fill(form=kind.describe())
    is_misread = isinstance(kind, Int) and isinstance(value, int) and raw.lstrip(b"0") != b"%d" % value and value
    return (_MEANS_WORD if len(raw) > 2 else _MEANS).fill(number=value) if is_misread else NO_TEXT
