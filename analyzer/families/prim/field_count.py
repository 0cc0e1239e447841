"""length-mismatch: a refused request has a field too few or too many.

Fields are told apart only by their place, so one that is left out moves all the rest, and each of those then looks
wrong. The cause is found by mending: the one field that, put in or taken out, makes the whole request sound.

    11¦Tea¦186.11¦2.000¦kg¦01¦¦       the quantity is "kg", and the section is missing
    11¦Tea¦¦186.11¦2.000¦kg¦01¦¦      sound with an empty field 2, so it is the article that was left out

Before that come the slips that show by themselves: the last separator, the date and time, the count of free fields.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.families.prim.readings import DATED_COMMANDS, SENDS_DATE
from analyzer.families.prim.wording import field_name, quoted
from analyzer.finding import Finding, FindingId
from analyzer.rules.decoding import LengthMismatch
from analyzer.rules.rule import Rule
from analyzer.rules.values.legibility import FIELDS_MOVED
from analyzer.rules.values.severity import breach
from dissectors.declaration import WRITE, Category, Int
from dissectors.declaration.limits.breaches import breach_of
from dissectors.framings.bare import BARE
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.message import Message
from dissectors.prim import PROTOCOL
from dissectors.prim.framing import SEPARATOR
from dissectors.prim.numbering import is_firmly_wrong, numbered_fields
from dissectors.protocol import Protocol

_END = bytes([SEPARATOR])
_MALFORMED_MESSAGE, _FREE_FORM_RECEIPT = 0x01, 0x73
_FIXED_FIELDS, _FREE_FIELD_SIZE = 33, 6
_DATE = re.compile(rb"[0-3][0-9][01][0-9]{3}\x1c(?![0-9]{3})")
_DATE_AND_TIME = re.compile(rb"[0-9]{6}\x1c[0-9]{4}\x1c")
# One of these suits any field: a text, a byte or a number, a word.
_FILLERS = (b"01", b"0100")
# How far before the first wrong field the slip may be.
_REACH = 6
_MOST_FIELDS = 400

_NO_SEPARATOR = Phrase(
    "The last field of {title} does not end in the separator 1Ch",
    "В команде {title} за последним полем нет разделителя 1Ch",
)
_NO_DATE = Phrase("{title} lacks the date and time", "В команде {title} нет даты и времени")
_NO_TIME = Phrase("{title} has a date, but no time after it", "В команде {title} есть дата, но за ней нет времени")
_STRAY_DATE = Phrase("{title} must not begin with a date and time", "В команде {title} лишние дата и время")
_WANTS_DATE = Phrase(
    "This register expects them in commands, as {where} showed; 94h sets that.",
    "Эта касса ждёт их в командах, что видно из {where}; это настраивает команда 94h.",
)
_WANTS_NO_DATE = Phrase(
    "This register expects commands without them, as {where} showed; 94h sets that.",
    "Эта касса ждёт команды без них, что видно из {where}; это настраивает команда 94h.",
)
_WRONG_COUNT = Phrase(
    "{title}: “Number of free fields” is {stated}, but {count} follow",
    "{title}: в поле «Число свободных полей» указано {stated}, а передано их {count}",
)
_IN_HEX = Phrase(
    "The number is written in hex, and must be {count:02X}.", "Число пишется в 16-ричном виде: нужно {count:02X}."
)
_LEFT_OUT = Phrase("{title} lacks a field: {names}", "В команде {title} пропущено поле: {names}")
_KEEP_EMPTY = Phrase(
    "It has {count} fields. An empty field still needs its 1Ch.",
    "Полей передано: {count}. Пустому полю тоже нужен 1Ch.",
)
_CUT_SHORT = Phrase("{title} ends before the field “{name}”", "Команда {title} кончается перед полем «{name}»")
_ONE_TOO_MANY = Phrase(
    "{title} has an extra field: number {number}, {value}", "В команде {title} лишнее поле: номер {number}, {value}"
)
_REST_MOVED = Phrase("Without it the request is sound.", "Без него запрос верен.")
_SURPLUS = Phrase(
    "{title} has extra fields after the known ones: {extra} of {count}",
    "В команде {title} после известных полей идут лишние: {extra} из {count}",
)
_COMPARE = Phrase(
    "Send the fields of the command's layout: tillscope explain prim command {code}",
    "Передавайте поля по формату команды: tillscope explain prim command {code}",
)


class _Misfit(NamedTuple):
    headline: Phrase
    detail: Phrase = NO_TEXT
    id: FindingId = "length-mismatch"


class FieldCount(Rule):
    sees_trouble = True
    runs_after = LengthMismatch

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        # The commands that this firmware has taken with further fields.
        self._take_more: set[int | None] = set()

    def watches(self, protocol: Protocol, code: int) -> bool:
        return protocol.commands[code].effect is WRITE if code in protocol.commands else False

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request = exchange.request
        if request is None or request.command is None or request.command.incomplete or request.frame.damaged:
            return
        if exchange.succeeded and request.fields.get("extra"):
            self._take_more.add(exchange.code)
        if exchange.repeated or not exchange.failed_with(Category.BAD_VALUE):
            return
        if misfit := _by_itself(exchange, request) or _by_mending(request) or self._by_count(exchange, request):
            headline, code = misfit.headline, request.command.code
            text = join(" ", [join("", [headline, verbatim(".")]), misfit.detail])
            advice, facts = _COMPARE.fill(code=PROTOCOL.spell(code)), {FIELDS_MOVED: True}
            finding = breach(misfit.id, exchange, text, advice, topic=code, facts=facts, headline=headline)
            vaguer = (each for each in exchange.findings if each.id == "length-mismatch")
            yield replace(finding, supersedes=next(vaguer, None))

    def _by_count(self, exchange: Exchange, request: Message) -> _Misfit | None:
        count, extra = len(_split(request)), len(request.fields.get("extra") or ())
        if request.missing:
            return _Misfit(_CUT_SHORT.fill(title=exchange.title, name=request.missing), _KEEP_EMPTY.fill(count=count))
        is_malformed = exchange.error is not None and exchange.error.code == _MALFORMED_MESSAGE
        if extra and is_malformed and exchange.code not in self._take_more and not _wrong_places(request):
            return _Misfit(_SURPLUS.fill(title=exchange.title, count=count, extra=extra))
        return None


def _split(request: Message) -> list[bytes]:
    return request.frame.payload[request.head.size :].split(_END)[:-1]


def _by_itself(exchange: Exchange, request: Message) -> _Misfit | None:
    payload, title = request.frame.payload, exchange.title
    if not payload.endswith(_END):
        return _Misfit(_NO_SEPARATOR.fill(title=title))
    setting, has_date = exchange.state_before.known.get(SENDS_DATE), "time" in request.fields
    is_dated = exchange.code in DATED_COMMANDS
    if is_dated and not has_date and _DATE.match(payload, request.head.size) and not _is_sound(request):
        return _Misfit(_NO_TIME.fill(title=title))
    if is_dated and setting and setting.value != has_date and (has_date or not request.fields.get("extra")):
        headline, detail = (_STRAY_DATE, _WANTS_NO_DATE) if has_date else (_NO_DATE, _WANTS_DATE)
        return _Misfit(headline.fill(title=title), detail.fill(where=setting.reference))
    fields = _split(request)
    if not has_date and _DATE_AND_TIME.match(payload, request.head.size) and _is_sound(_remade(request, fields[2:])):
        return _Misfit(_STRAY_DATE.fill(title=title))
    stated, (count, rest) = (
        request.fields.get("free_field_count"),
        divmod(len(fields) - _FIXED_FIELDS, _FREE_FIELD_SIZE),
    )
    if exchange.code == _FREE_FORM_RECEIPT and isinstance(stated, int) and not rest and stated != count:
        return _Misfit(
            _WRONG_COUNT.fill(title=title, stated=stated, count=count), _IN_HEX.fill(count=count), "bad-value"
        )
    return None


def _remade(request: Message, fields: list[bytes]) -> Message:
    payload = request.frame.payload[: request.head.size] + b"".join(field + _END for field in fields)
    return PROTOCOL.read_request(BARE.read(payload))


def _wrong_places(request: Message) -> list[int]:
    """An empty number breaks no limit, but is a sign that the fields have moved."""
    return [
        place
        for place, where in enumerate(numbered_fields(request))
        if is_firmly_wrong(where) or (isinstance(where.sent.kind, Int) and not where.sent.raw)
    ]


def _is_sound(request: Message) -> bool:
    return request.fits and not request.fields.get("extra") and not _wrong_places(request)


def _by_mending(request: Message) -> _Misfit | None:
    """One wrong value in a request of the right length is only that, though a mending might hide it."""
    fields, wrong, title = _split(request), _wrong_places(request), PROTOCOL.title(request.head.code or 0)
    has_wrong_length = request.missing or request.fields.get("extra")
    if len(fields) > _MOST_FIELDS or not wrong or (len(wrong) == 1 and not has_wrong_length):
        return None
    places = range(max(0, wrong[0] - _REACH), wrong[0] + 1)
    for place in reversed(places):
        if _is_sound(_remade(request, fields[:place] + fields[place + 1 :])):
            value = quoted(numbered_fields(request)[place])
            return _Misfit(_ONE_TOO_MANY.fill(title=title, number=place + 1, value=value), _REST_MOVED)
    names = _left_out(request, places, [b""]) or _left_out(request, places, _FILLERS)
    if not names:
        return None
    either = Phrase(join(" or ", names).en, join(" или ", names).ru)
    return _Misfit(_LEFT_OUT.fill(title=title, names=either), _KEEP_EMPTY.fill(count=len(fields)))


def _left_out(request: Message, places: range, fillers: Sequence[bytes]) -> list[Phrase]:
    """The fields that, with one of these values, make the request sound. Hosts mostly leave out an empty one."""
    fields, names = _split(request), []
    for place in places:
        mended = (_remade(request, [*fields[:place], filler, *fields[place:]]) for filler in fillers)
        added = (numbered_fields(each)[place] for each in mended if _is_sound(each))
        if where := next((each for each in added if breach_of(each) is None), None):
            names.append(field_name(where))
    return names
