"""What the AS device's replies show, and which states explain a refusal.

Its document forbids no command in any state, so no ban here is documented. Receipts are `tracker`'s.
"""

from analyzer.families.as_offline.statuses import is_finished
from analyzer.model.aspects import CLOCK, DOCUMENT
from analyzer.model.behaviour import Ban, Behaviour, Changes, Move, Reading, Situation
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import Aspect
from dissectors.as_offline.commands import (
    FORM,
    LAST_DOCUMENT,
    NEXT_DOCUMENT_LINE,
    NEXT_REPORT_LINE,
    READING,
    SET_INN,
    START_DOCUMENT,
    START_REPORT,
    STATUS,
    STORED_ITEM,
    TEXT_PARAMETER,
)
from dissectors.as_offline.errors import BAD_PARAMETER, INN_ALREADY_SET, RECORD_LOCKED, SALE_FAILED, WRONG_COMMAND
from dissectors.as_offline.memory import LAST_LINE_MARKS
from dissectors.as_offline.questions import ENCODING

PROGRAMMING_MODE = 3
_YES_OR_NO = {False: ("no", "нет"), True: ("yes", "да")}
_PROGRESS = {"reading": ("being read", "читается"), "over": ("read to its end", "прочитан до конца")}

MODE = Aspect("mode", "Mode", "Режим", {1: ("R", "Р"), 2: ("A", "А"), PROGRAMMING_MODE: ("P", "П")})
DOCUMENT_NUMBER = Aspect("document_number", "Current document", "Текущий документ")
LAST_STORED = Aspect("last_stored_document", "Last strict-accounting document", "Последний ДСО")
HAS_INN = Aspect("has_inn", "INN is set", "ИНН записан", _YES_OR_NO, lasting=True)
REPORT = Aspect("report", "Report", "Отчёт", _PROGRESS)
STORED = Aspect("stored_document", "Stored document", "Сохранённый документ", _PROGRESS)
STORED_NUMBER = Aspect("stored_document_number", "Document being read", "Читаемый документ")
CODE_PAGE = Aspect("code_page", "Code page", "Кодировка", ENCODING.readings, lasting=True)

# The device's own words, with which a report's title begins.
_TITLES = {word.encode(page): page for page in ENCODING.readings for word in ("ОТЧЕТ", "КОНТР", "ОШИБК")}
_TITLE_AT = slice(4, 9)


def record_key(fields: ExchangeFields) -> tuple[object, ...]:
    """Under this key the state has whether the text parameter or the form is in use."""
    return "in_use", *map(fields.request.get, ("parameter", "parameter_number", "form"))


def _document(fields: ExchangeFields) -> Changes:
    finished = is_finished(fields.exchange)
    return {} if finished is None else {DOCUMENT: "none" if finished else "receipt"}


def _status(fields: ExchangeFields) -> Changes:
    if not (document := _document(fields)):
        return {}
    get = fields.reply.get
    clock = f"{get('date')} {get('time')}" if "-" in str(get("date")) else None
    has_inn = bool(str(get("inn")).lower().strip("0f"))
    return {**document, MODE: get("mode"), DOCUMENT_NUMBER: get("document_number"), CLOCK: clock, HAS_INN: has_inn}


def _progress(fields: ExchangeFields) -> str:
    return "over" if fields.reply.get("last_line") in LAST_LINE_MARKS else "reading"


def _code_page(fields: ExchangeFields) -> Changes:
    reply = fields.exchange.reply
    return {CODE_PAGE: _TITLES.get(reply.frame.payload[_TITLE_AT]) if reply else None}


def _in_use(fields: ExchangeFields) -> Changes:
    if fields.request.get("action") != READING:
        return {}
    flags = fields.reply.get("flags")
    return {record_key(fields): not flags["writable"] if flags else bool(fields.reply.get("form"))}


def _writes(fields: ExchangeFields, _: object) -> bool:
    return fields.request.get("action") != READING


_UNFINISHED = Situation(
    DOCUMENT,
    ["receipt"],
    ("a document is unfinished", "документ не завершён"),
    advice=(
        "Pay the open receipt, or cancel it with operation 7, first.",
        "Сначала оплатите открытый чек или отмените его операцией 7.",
    ),
)
_NOT_PROGRAMMING = Situation(
    MODE,
    [1, 2],
    ("the device is in mode {value}", "устройство в режиме {value}"),
    advice=(
        "Try it in mode P, which is most likely programming; the document gives only the initial.",
        "Повторите в режиме П: скорее всего, это программирование (в документе указана только буква).",
    ),
)
_REPORT_OVER = Situation(
    REPORT, ["over"], ("the report has no more lines", "строки отчёта уже закончились"), [START_REPORT]
)
_STORED_OVER = Situation(
    STORED, ["over"], ("the document has no more lines", "строки документа уже закончились"), [START_DOCUMENT]
)
_OTHER_STORED = Situation(
    STORED_NUMBER, None, ("document {value} is being read", "читается документ {value}"), [START_DOCUMENT]
)
_INN_SET = Situation(
    HAS_INN,
    [True],
    ("the device already holds an INN", "в устройство уже записан ИНН"),
    advice=(
        "An INN is written once: compare it with the one in the status. To change it, ask the service centre.",
        "ИНН записывается один раз: сверьте его с тем, что в статусе. Для замены обратитесь в сервисный центр.",
    ),
)
_PROGRAMMING = [TEXT_PARAMETER, FORM, SET_INN, STORED_ITEM]
_OUT_OF_TURN = (_REPORT_OVER, _STORED_OVER, _OTHER_STORED)

BEHAVIOUR = Behaviour(
    readings=[
        Reading([STATUS], _status, in_refusals=True),
        Reading(
            [LAST_DOCUMENT], lambda fields: {**_document(fields), LAST_STORED: fields.reply.get("document_number")}
        ),
        Reading([START_REPORT], _code_page, in_refusals=True),
        Reading([START_REPORT, NEXT_REPORT_LINE], lambda fields: {REPORT: _progress(fields)}),
        Reading(
            [START_DOCUMENT, NEXT_DOCUMENT_LINE],
            lambda fields: {STORED: _progress(fields), STORED_NUMBER: fields.request.get("document_number")},
        ),
        Reading([TEXT_PARAMETER, FORM], _in_use),
    ],
    moves=[Move([SET_INN], {HAS_INN: True})],
    bans=[
        Ban(_INN_SET, [SET_INN], documented=False),
        Ban(_REPORT_OVER, [NEXT_REPORT_LINE], documented=False, presumed=True),
        Ban(
            _OTHER_STORED,
            [NEXT_DOCUMENT_LINE],
            documented=False,
            presumed=True,
            when=lambda fields, state: fields.request.get("document_number") != state.value(STORED_NUMBER),
        ),
        Ban(_STORED_OVER, [NEXT_DOCUMENT_LINE], documented=False),
        Ban(_UNFINISHED, [START_REPORT, START_DOCUMENT, *_PROGRAMMING], documented=False, if_refused=True),
        Ban(_NOT_PROGRAMMING, _PROGRAMMING, documented=False, if_refused=True, when=_writes),
    ],
    errors_show={INN_ALREADY_SET: _INN_SET},
    errors_fit={
        WRONG_COMMAND: (*_OUT_OF_TURN, _UNFINISHED, _NOT_PROGRAMMING),
        BAD_PARAMETER: _OUT_OF_TURN,
        SALE_FAILED: (_UNFINISHED,),
        RECORD_LOCKED: (),
    },
)
