"""Puts the breaches of a request's field limits into words."""

from collections.abc import Callable, Iterator, Sequence

from analyzer.rules.values.complaint import Complaint
from analyzer.rules.values.slips import Clues, Slip, date_in, find_slip
from dissectors.declaration import (
    PRESENT_DATE,
    CodePage,
    Command,
    Layout,
    Moment,
    Private,
    Reported,
    Satisfies,
    Terminated,
    Text,
)
from dissectors.declaration.limits.breaches import (
    FieldBreach,
    RelationBreach,
    SentField,
    breach_of,
    find_breaches,
    sent_fields,
)
from dissectors.declaration.limits.code_pages import CodePageReading
from dissectors.declaration.limits.limit import Learnings, Surroundings
from dissectors.declaration.nodes import look_up
from dissectors.declaration.texts import Raw, show_bytes
from dissectors.language import NO_TEXT, Phrase, join, printable
from dissectors.message import Message

_MOST_RECORDS_NAMED = 3
_LONGEST_QUOTE = 60
_LONGEST_BYTES = 16

_OUT_OF_BOUNDS = Phrase(
    "{title}: “{field}” is {value}. Allowed: {allowed}.", "{title}: поле «{field}» — {value}. Допустимо: {allowed}."
)
_NO_SUCH_VALUE = Phrase(
    "{title}: “{field}” is {value}, which is no valid value of its type ({allowed}).",
    "{title}: поле «{field}» — {value}, а такого значения у его типа ({allowed}) не бывает.",
)
_NO_SUCH_MOMENT = Phrase(
    "{title}: “{field}” is {value}, which is no real date or time.",
    "{title}: поле «{field}» — {value}, а такой даты или времени не бывает.",
)
_WRONG_DATE = Phrase("{title}: “{field}” is {value}.", "{title}: поле «{field}» — {value}.")
_HARMFUL = Phrase("“{field}” is {value}. {harm}", "Поле «{field}» — {value}. {harm}")
_HEADLINE = Phrase("“{field}” cannot be {value}", "Недопустимое значение поля «{field}»: {value}")
_IN_RECORD = Phrase("{value} in record {number}", "{value} в записи {number}")
_MORE_RECORDS = Phrase("and wrong in {count} more", "и неверно ещё в записях: {count}")
_RECORDS = Phrase("Records: {numbers}.", "Записи: {numbers}.")
_WRONG_PASSWORD = Phrase("of the wrong form", "неверного вида")
_DISAGREE = Phrase("{title}: {rule}. Here {values}.", "{title}: {rule}. Здесь {values}.")
_IS = Phrase("“{field}” is {value}", "«{field}» — {value}")
_IN_BYTES = Phrase("the bytes {raw}", "байты {raw}")
_BYTE_COUNT = Phrase("{count} bytes long", "длиной в байтах {count}")
_CORRECT_IT = Phrase(
    "Correct the value in the program or its data. The command's limits: tillscope explain {protocol} command {code}",
    "Исправьте значение в программе или её данных. Ограничения команды: tillscope explain {protocol} command {code}",
)
_WRONG_ENCODING = Phrase(
    "{title}: “{field}” is in {sent}, and must be in {expected}. It says “{meant}”, and the device reads “{read}”.",
    "{title}: «{field}» передано в {sent}, а нужно в {expected}. Там написано «{meant}», а устройство читает «{read}».",
)
_ENCODING_HEADLINE = Phrase("Text is sent in {sent} instead of {expected}", "Текст передан в {sent} вместо {expected}")
_CONVERT_IT = Phrase(
    "Convert the text to {expected} before sending it.", "Перед отправкой перекодируйте текст в {expected}."
)


def _quote(text: str) -> str:
    return printable(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def wrong_encoding(
    title: Phrase, label: Phrase, key: object, kind: Text, raw: bytes, reading: CodePageReading
) -> Complaint:
    names = {"sent": reading.name, "expected": kind.encoding.upper()}
    text = _WRONG_ENCODING.fill(
        title=title, field=label, meant=_quote(reading.text), read=_quote(kind.read(raw)), **names
    )
    facts = {"field": key, "encoding": reading.name, "expected": names["expected"], "text": reading.text}
    headline, advice = _ENCODING_HEADLINE.fill(**names), _CONVERT_IT.fill(**names)
    return Complaint("wrong-encoding", text, advice, tuple(names.values()), facts, headline, harmful=True, firm=False)


def slip_facts(slip: Slip | None) -> dict[str, object]:
    return {"slip": slip.how.en, "meant": slip.value, "confirmed": slip.proof is not None} if slip else {}


class FieldComplaints:
    """All that is wrong with the fields of one request. A block of bad records gets one complaint for each field."""

    def __init__(self, request: Message, command: Command, learned: Learnings, clues: Callable[[], Clues]) -> None:
        self._request = request
        self._command = command
        self._clues = clues
        self._around = Surroundings((request.fields, request.context), learned)
        self._spans = request.payload_spans()
        protocol = request.protocol
        self._title = protocol.title(command.code)
        self._advice = _CORRECT_IT.fill(protocol=protocol.id, code=protocol.spell(command.code))

    def of_limits(self) -> Iterator[Complaint]:
        fields: dict[tuple[str, bool], list[FieldBreach]] = {}
        relations: dict[object, list[RelationBreach]] = {}
        for found in find_breaches(self._command.request, self._command.limits, self._spans, self._around):
            if isinstance(found, FieldBreach):
                fields.setdefault((_name(found.where).en, isinstance(found.limit, CodePage)), []).append(found)
            else:
                relations.setdefault(found.relation, []).append(found)
        for alike in fields.values():
            yield self._encoding(alike[0]) or self._field(alike)
        yield from map(self._relation, relations.values())

    def of_dates(self, is_refused: bool) -> Iterator[Complaint]:
        """A date that breaks no limit, and yet is today's with a slip in it."""
        for where in sent_fields(self._spans, self._around):
            kind, value = where.sent.kind, where.sent.value
            sets_clock = PRESENT_DATE in where.field.limits
            if not (sets_clock or (is_refused and where.field.volatile)) or date_in(kind, value) is None:
                continue
            slip = None if breach_of(where) or self._clues().proof_of(kind, value) else self._slip(where)
            if slip and slip.proof:
                words = {"field": _name(where), "value": kind.show(value)}
                text = join(" ", [_WRONG_DATE.fill(title=self._title, **words), slip.sentence])
                facts = {"field": where.field.key, "value": value, **slip_facts(slip)}
                topic = self._command.code, where.field.key
                yield Complaint("bad-value", text, self._advice, topic, facts, _HEADLINE.fill(**words), sets_clock)

    def _encoding(self, found: FieldBreach) -> Complaint | None:
        where, kind = found.where, found.where.sent.kind
        if not isinstance(found.limit, CodePage) or not isinstance(kind, Text):
            return None
        reading = found.limit.misreading(where.sent.raw, kind.encoding)
        return reading and wrong_encoding(self._title, _name(where), where.field.key, kind, where.sent.raw, reading)

    def _slip(self, where: SentField) -> Slip | None:
        def is_right(raw: bytes) -> bool:
            return breach_of(where._replace(sent=where.sent._replace(raw=raw))) is None

        return find_slip(where.sent.kind, where.sent.raw, is_right, self._clues())

    def _field(self, alike: Sequence[FieldBreach]) -> Complaint:
        where, limit = alike[0]
        kind, around = where.sent.kind, where.sent.around
        words = {"title": self._title, "field": _name(where), "value": _values(alike)}
        rule = limit and limit.in_force(around)
        harm = rule.harm if rule else None
        allowed = limit.describe(kind, around) if limit else kind.describe()
        template = _OUT_OF_BOUNDS if limit else _NO_SUCH_MOMENT if isinstance(kind, Moment) else _NO_SUCH_VALUE
        text = template.fill(allowed=allowed, **words)
        is_secret = where.field.private is Private.PASSWORD
        has_no_slips = is_secret or not all(each.invites_slips for each in where.field.limits)
        slip = None if has_no_slips or (harm and rule and not rule.firm) else self._slip(where)
        facts = {"field": where.field.key, "allowed": allowed.en, **slip_facts(slip)}
        facts |= {} if is_secret else {"value": where.sent.value}
        facts |= {"records": [each.where.record for each in alike]} if where.record else {}
        return Complaint(
            "bad-value",
            join(" ", [text, harm or NO_TEXT, slip.sentence if slip else NO_TEXT]),
            self._advice,
            (self._command.code, where.field.key),
            facts,
            (_HARMFUL if harm else _HEADLINE).fill(
                field=_name(where), value=_value(alike[0]), harm=_first_sentence(harm or NO_TEXT)
            ),
            harmful=harm is not None,
            firm=rule is None or rule.firm,
        )

    def _relation(self, alike: Sequence[RelationBreach]) -> Complaint:
        relation, around, record = alike[0]
        layout = self._command.request
        labels, rule = relation.labels(layout), relation.describe(layout)
        values = [
            _IS.fill(field=label, value=_operand(each, layout, around))
            for each, label in zip(relation.between, labels, strict=True)
        ]
        text = _DISAGREE.fill(title=self._title, rule=rule, values=join(", ", values))
        records = _RECORDS.fill(numbers=", ".join(str(each.record) for each in alike)) if record else NO_TEXT
        keys = [each for each in relation.between if isinstance(each, str)]
        return Complaint(
            "bad-value",
            join(" ", [text, records, relation.harm or NO_TEXT]),
            self._advice,
            (self._command.code, *keys),
            {"field": keys[0], "fields": keys, "allowed": rule.en},
            rule,
            harmful=relation.harm is not None,
            firm=relation.firm,
        )


def _operand(operand: str | Reported, layout: Layout, around: Surroundings) -> object:
    if isinstance(operand, Reported):
        learned = operand.learned(around)
        return f"{operand.value(around)} (#{learned.exchange})" if learned else operand.value(around)
    field, value = layout.field(operand), look_up(operand, *around.scopes)
    if field is None:
        return _quote(str(value))
    return _BYTE_COUNT.fill(count=len(value) // 2) if isinstance(field.kind, Raw) else field.kind.show(value)


def _name(where: SentField) -> Phrase:
    return join(": ", [*where.groups, where.field.label])


def _value(found: FieldBreach) -> Phrase:
    sent = found.where.sent
    if found.where.field.private is Private.PASSWORD:
        return _WRONG_PASSWORD
    if isinstance(sent.kind, Raw) and len(sent.raw) > _LONGEST_BYTES and isinstance(found.limit, Satisfies):
        return _BYTE_COUNT.fill(count=len(sent.raw))
    if found.limit:
        return found.limit.in_force(sent.around).found(sent)
    if isinstance(sent.kind.extent, Terminated):
        return Phrase("“{text}”", "«{text}»").fill(text=_quote(sent.raw.decode("ascii", "replace")))
    return _IN_BYTES.fill(raw=show_bytes(sent.raw))


def _values(alike: Sequence[FieldBreach]) -> Phrase:
    if alike[0].where.record is None:
        return _value(alike[0])
    named = [_IN_RECORD.fill(value=_value(each), number=each.where.record) for each in alike[:_MOST_RECORDS_NAMED]]
    more = len(alike) - len(named)
    return join(", ", [*named, _MORE_RECORDS.fill(count=more) if more else NO_TEXT])


def _first_sentence(text: Phrase) -> Phrase:
    return Phrase(*(each.partition(". ")[0].removesuffix(".") for each in text))
