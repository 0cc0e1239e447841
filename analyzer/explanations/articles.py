"""All that is known of one subject, in a form that a terminal, JSON and Markdown can each lay out."""

from typing import NamedTuple

from analyzer.explanations.layouts import LayoutRow, Rows, Value, rows_of, values_of, with_harm
from analyzer.explanations.subjects import REPLY, REQUEST, TERM_TOPICS, Subject, field_of, lookup_of, related
from dissectors.declaration import DOCUMENT, INFERRED, POLL, READ, USUAL_WAYS, WIRE, WRITE, Command, DeviceError
from dissectors.declaration.command import Evidence
from dissectors.declaration.limits.relations import WAY_NAMES
from dissectors.fiscal.tag_formats import PERSONAL_INNS, SINGLE_BIT_MASKS, TAG_FORMATS
from dissectors.fiscal.tag_places import describe_place
from dissectors.language import Phrase, join, verbatim
from dissectors.lookup import Term
from dissectors.message import Head
from dissectors.protocol import Protocol

EVIDENCE = {
    WIRE: Phrase("seen on the wire", "проверено по реальному обмену"),
    DOCUMENT: Phrase("from the document", "по документации"),
    INFERRED: Phrase("inferred", "выведено косвенно"),
}
_UNCHECKED = Phrase(
    "This protocol has not been checked against device traffic",
    "Этот протокол не проверен по обмену с реальным устройством",
)
_EFFECTS = {
    POLL: Phrase("A status query, which drivers send in a loop", "Опрос состояния, драйверы шлют его в цикле"),
    READ: Phrase("Changes nothing in the device", "Ничего не меняет в устройстве"),
    WRITE: Phrase("Acts on the device", "Выполняет действие в устройстве"),
}
_UNANSWERED = Phrase("No reply is expected", "Ответ не ожидается")
_DATA_WITH_ERROR = Phrase("The reply has its fields even beside an error", "Ответ содержит данные и при ошибке")
_ROUTINE = Phrase("Drivers meet it in normal work and carry on", "Встречается и при нормальной работе драйвера")
_MISPRINTED = Phrase("The document misprints its code as {code}", "В документации её код ошибочно указан как {code}")
_PERSONAL_INN = Phrase("a person's INN, of 12 digits", "ИНН человека, 12 цифр")
_SINGLE_BIT = Phrase("exactly one bit", "ровно один бит")
_ONLY_LISTED = Phrase("only the listed values", "только перечисленные значения")
_ONCE = Phrase("At most once in a document", "Не более одного раза в документе")
_DOUBTFUL = Phrase("The type is not certain", "Тип известен неточно")
_EXACTLY = Phrase("exactly {count}", "ровно {count}")
_AT_MOST = Phrase("at most {count}", "не более {count}")
_OUTSIDE_FRAMES = Phrase("bytes outside frames: {kind}", "байты вне кадров: {kind}")
_HEAD = Phrase("Head with the status and the error code", "Заголовок со статусом и кодом ошибки")
_LAYOUT_UNKNOWN = Phrase("The layout is not known", "Состав полей неизвестен")
_REST_UNKNOWN = Phrase(
    "The layout of any further bytes is not known", "Состав остальных полей, если они есть, неизвестен"
)
_MOST_HEAD_FIELDS_SHOWN = 4

_BY_MEANING = Phrase(
    "The commands are matched by meaning; a driver may send others too, depending on its version and the model",
    "Команды сопоставлены по смыслу; в зависимости от версии и модели драйвер может отправлять и другие",
)

FACT_LABELS = {
    "driver": Phrase("Driver", "Драйвер"),
    "meaning": Phrase("What it means", "Что это значит"),
    "problems": Phrase("What is wrong", "Что не так"),
    "mnemonic": Phrase("Mnemonic", "Мнемоника"),
    "effect": Phrase("Effect", "Действие"),
    "advice": Phrase("What to do", "Что делать"),
    "limits": Phrase("Limits", "Ограничения"),
    "ways": Phrase("May be sent", "Можно передавать"),
    "place": Phrase("Where it stands", "Где передаётся"),
    "note": Phrase("Note", "Примечание"),
    "caution": Phrase("Caution", "Внимание"),
    "key": Phrase("Key", "Ключ"),
    "type": Phrase("Type", "Тип"),
    "length": Phrase("Length in bytes", "Длина в байтах"),
    "on_the_wire": Phrase("On the wire", "На линии"),
}
_TAG_TYPES = {
    "stlv": Phrase("STLV, nested tags", "STLV, вложенные теги"),
    "string": Phrase("text, CP866", "текст, CP866"),
    "bytes": Phrase("bytes", "байты"),
    "uint": Phrase("integer", "целое число"),
    "enum": Phrase("one of a list", "значение из списка"),
    "mask": Phrase("bits", "биты"),
    "vln": Phrase("VLN, an integer of any length", "VLN, целое любой длины"),
    "money": Phrase("VLN, kopecks", "VLN, копейки"),
    "fvln": Phrase("FVLN, a decimal fraction", "FVLN, десятичная дробь"),
    "unixtime": Phrase("Unix time", "время Unix"),
}


class Section(NamedTuple):
    """One layout. `head` is what comes before the command's own fields."""

    key: str
    title: Phrase
    evidence: Evidence | None
    head: Rows
    rows: Rows
    # The rows may not be all that there is.
    incomplete: bool = False

    @property
    def caveat(self) -> Phrase | None:
        if not self.incomplete:
            return None
        return _REST_UNKNOWN if self.rows else _LAYOUT_UNKNOWN


class Article(NamedTuple):
    subject: Subject
    # By the keys of FACT_LABELS.
    facts: dict[str, Phrase]
    sections: list[Section]
    values: tuple[Value, ...]
    related: list[Subject]


def article_on(subject: Subject) -> Article:
    protocol, declaration = subject.protocol, subject.declaration
    sections: list[Section] = []
    values: tuple[Value, ...] = ()
    if subject.topic in TERM_TOPICS:
        field = field_of(protocol, declaration)
        facts, values = _term_facts(subject), values_of(field.kind) if field else ()
    elif protocol and subject.topic == "command":
        facts, sections = _command_facts(protocol, subject), _command_sections(protocol, declaration)
    elif subject.topic == "error":
        facts = _error_facts(subject)
    elif subject.topic == "finding":
        facts = {"meaning": declaration.meaning, "advice": declaration.advice}
    elif subject.topic == "bytes":
        advice = [error.declaration.advice for error in declaration.errors if error.declaration.advice]
        facts = {"problems": join(". ", dict.fromkeys(declaration.problems)), "advice": join(". ", advice[:1])}
    else:
        facts, values = _tag_facts(subject), values_of(declaration.kind)
    stated = {key: fact for key, fact in facts.items() if fact.en}
    return Article(subject, stated, sections, values, related(subject))


def head_sections(protocol: Protocol) -> list[Section]:
    """How every request and reply of a protocol begins."""
    request, reply = _heads(protocol, min(protocol.commands))
    return [
        Section("request", REQUEST, None, rows_of(request.layout), ()),
        Section("reply", REPLY, None, rows_of(reply.layout), ()),
    ]


def _heads(protocol: Protocol, code: int) -> tuple[Head, Head]:
    request = protocol.request_head(protocol.build_head(code, None, {}))
    return request, protocol.reply_head(protocol.build_head(code, 0, {}), code)


def _brief(head: Head) -> Rows:
    rows = rows_of(head.layout)
    return rows if len(rows) <= _MOST_HEAD_FIELDS_SHOWN else (LayoutRow(_HEAD, "head", 0, head.size),)


def _command_sections(protocol: Protocol, command: Command) -> list[Section]:
    request, reply = _heads(protocol, command.code)
    asked = rows_of(command.request, request.size)
    answered = rows_of(command.reply, reply.size, command.request)
    sections = [
        Section("request", REQUEST, command.evidence[0], _brief(request), asked, command.incomplete),
        Section("reply", REPLY, command.evidence[1], _brief(reply), answered, command.incomplete),
    ]
    return sections if command.answered or answered else sections[:1]


def _sentences(*candidates: tuple[object, Phrase | None]) -> Phrase:
    return join(". ", [phrase for applies, phrase in candidates if applies and phrase])


def _command_facts(protocol: Protocol, subject: Subject) -> dict[str, Phrase]:
    command: Command = subject.declaration
    misprint = protocol.spell(command.misprinted_as or 0)
    return {
        "mnemonic": verbatim(subject.alias),
        "effect": _sentences(
            (True, _EFFECTS[command.effect]),
            (not command.answered, _UNANSWERED),
            (command.data_with_error, _DATA_WITH_ERROR),
        ),
        "limits": join(". ", (with_harm(each.describe(command.request), each.harm) for each in command.limits)),
        "ways": join(", ", (WAY_NAMES[way] for way in command.ways if command.ways != USUAL_WAYS)),
        "note": _sentences((True, command.note), (command.misprinted_as, _MISPRINTED.fill(code=misprint))),
        "caution": _sentences((not protocol.seen_on_wire, _UNCHECKED)),
    }


def _error_facts(subject: Subject) -> dict[str, Phrase]:
    error: DeviceError = subject.declaration
    return {
        "advice": _sentences((True, error.advice)),
        "mnemonic": verbatim(subject.alias),
        "note": _sentences((error.routine, _ROUTINE), (subject.is_former, lookup_of(subject.protocol).former_models)),
    }


def _term_facts(subject: Subject) -> dict[str, Phrase]:
    term: Term = subject.declaration
    unofficial = None if subject.from_manual else subject.glossary
    return {
        "advice": _sentences((True, term.advice)),
        "driver": _sentences((True, unofficial and unofficial.name)),
        "on_the_wire": _sentences((term.control, _OUTSIDE_FRAMES.fill(kind=term.control))),
        "note": _sentences((unofficial and term.commands, _BY_MEANING)),
    }


def _tag_facts(subject: Subject) -> dict[str, Phrase]:
    tag = subject.declaration
    limit = _EXACTLY.fill(count=tag.length) if tag.length else _AT_MOST.fill(count=tag.longest)
    return {
        "key": verbatim(tag.key),
        "type": _TAG_TYPES[tag.type],
        "length": _sentences((tag.length or tag.longest, limit)),
        "limits": _sentences(
            (True, TAG_FORMATS[tag.number].words if tag.number in TAG_FORMATS else None),
            (tag.number in PERSONAL_INNS, _PERSONAL_INN),
            (tag.number in SINGLE_BIT_MASKS, _SINGLE_BIT),
            (tag.shape.closed and not tag.doubtful, _ONLY_LISTED),
        ),
        "place": describe_place(tag.number),
        "note": _sentences((tag.once, _ONCE), (tag.doubtful, _DOUBTFUL)),
    }
