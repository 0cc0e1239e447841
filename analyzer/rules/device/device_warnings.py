"""What a device says of its own health in replies that are not errors."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import WARNING, Finding, Severity
from analyzer.rules.device.conditions import OFD_BACKLOG, STORAGE_EXPIRING, Condition
from analyzer.rules.device.signs import SIGNS, Sign, shown, signs_in
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import DAYS
from analyzer.wording.terms import iso_time
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.protocol import Protocol
from dissectors.registry import protocol_by_id
from dissectors.span import Span

_SENTENCE = verbatim("{text} ({detail}).")
_NOT_SET = Phrase("“{name}” is not set", "не установлен признак «{name}»")


@dataclass
class _Told:
    # By topic: the finding, and the details that it gives.
    findings: dict[Hashable, tuple[Finding, list[Phrase]]] = field(default_factory=dict)


class _ConditionRule(Rule):
    """Several rules can see one condition, as in a status bit and in a count. The first tells; the rest add details."""

    @cached_property
    def _told(self) -> _Told:
        told: _Told = self.shared.setdefault((_Told, self.conversation), _Told())
        return told

    def _tell(self, condition: Condition, detail: Phrase, evidence: Event | None, path: str = "") -> list[Finding]:
        topic = _topic(condition, path)
        fresh = Finding(condition.id, condition.severity, condition.text, condition.advice, None, evidence, topic)
        finding, details = self._told.findings.setdefault(topic, (fresh, []))
        details.append(detail)
        finding.text = _SENTENCE.fill(text=condition.text, detail=join("; ", details))
        return [finding] if finding is fresh else []


def _topic(condition: Condition, path: str) -> tuple[str, Severity, str]:
    return condition.text.en, condition.severity, path if condition.varies else ""


def _as_reported(sign: Sign, spans: list[Span], fields: Mapping[str, Any]) -> Phrase:
    """In the words of the field tree, so that the user finds it there."""
    key, _, bit = sign.path.partition(".")
    span = next(span for span in spans if span.key == key)
    if not bit or not isinstance(fields[key][bit], bool):
        return join(": ", [span.label, span.text])
    name = next(each.label for each in span.kind.bits if each.key == bit)
    return name if fields[key][bit] else _NOT_SET.fill(name=name)


class ReportedCondition(_ConditionRule):
    """Each kind is told once for a conversation."""

    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._seen: set[Hashable] = set()

    def watches(self, protocol: Protocol, code: int) -> bool:
        codes = SIGNS[protocol.id].codes
        return codes is None or code in codes

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        reply, findings = exchange.reply, list(self._in_controls(exchange)) if exchange.irregular else []
        if reply and exchange.answered and self.watches(protocol_by_id(reply.protocol.id), reply.head.code or 0):
            for sign, condition in self._new(signs_in(reply)):
                detail = _as_reported(sign, reply.payload_spans(), reply.fields)
                findings += self._tell(condition, detail, exchange.reply_event, sign.path)
        return findings

    def _in_controls(self, exchange: Exchange) -> Iterator[Finding]:
        """PRIM answers a status request with one byte, outside any frame."""
        for event in exchange.events:
            if event.kind == "status" and event.control and (layout := event.control.layout) and exchange.protocol:
                fields = layout.parse(event.data)[0]
                for sign, condition in self._new(shown(SIGNS[exchange.protocol.id].signs, fields)):
                    detail = _as_reported(sign, layout.walk(event.data).spans, fields)
                    yield from self._tell(condition, detail, event, sign.path)

    def _new(self, signs: tuple[Sign, ...]) -> Iterator[tuple[Sign, Condition]]:
        for sign in signs:
            if sign.condition and (topic := _topic(sign.condition, sign.path)) not in self._seen:
                self._seen.add(topic)
                yield sign, sign.condition


def _date(text: object) -> date | None:
    try:
        return date.fromisoformat(text[:10]) if isinstance(text, str) else None
    except ValueError:
        return None


def _today(exchange: Exchange) -> date | None:
    """The day of the capture, not of its analysis."""
    clock = exchange.conversation.link.clock
    return _date(iso_time(exchange.time, clock)) if clock == "absolute" else None


class StorageExpiry(_ConditionRule):
    _FIELDS = {  # noqa: RUF012
        ("shtrih-kkt", 0xFF03): "date",
        ("pilot", 112): "datetime",
        ("pilot", 200): "date",
        ("prim", 0x29): "expiry_date",
    }
    _NEAR_DAYS = 30
    _NEAR = Phrase(
        "it is valid until {date}, {days} from the day of the capture",
        "он действует до {date}, ещё {days} со дня записи",
    )
    _EXPIRED = STORAGE_EXPIRING._replace(text=Phrase("The fiscal storage has expired", "Срок действия ФН истёк"))
    _PAST = Phrase("it was valid until {date}", "он действовал до {date}")

    _has_told = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return (protocol.id, code) in self._FIELDS

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        reply = exchange.reply
        if self._has_told or reply is None or not exchange.succeeded or not reply.fits:
            return
        expiry = _date(reply.fields.get(self._FIELDS[reply.protocol.id, exchange.code or 0]))
        today = expiry and _today(exchange)
        if expiry and today and (days := (expiry - today).days) <= self._NEAR_DAYS:
            self._has_told = True
            condition, detail = (STORAGE_EXPIRING, self._NEAR) if days >= 0 else (self._EXPIRED, self._PAST)
            yield from self._tell(condition, detail.fill(date=expiry, days=DAYS(days)), exchange.reply_event)


class OfdQueue(_ConditionRule):
    """A few fresh documents are always on their way."""

    _CODES = {  # noqa: RUF012
        "shtrih-kkt": (0xFF38, 0xFF39, 0xFF3F),
        "pilot": (117, 118, 200, 202),
        "prim": (0x39,),
    }
    _MANY = 50
    # One day may be only midnight, or the difference between two time zones.
    _OLD_DAYS = 2
    _COUNT = Phrase("unacknowledged documents: {count}", "неподтверждённых документов: {count}")
    _OLDEST = Phrase("the oldest, of {date}, has waited {days}", "самый старый, от {date}, ждёт {days}")

    _has_told = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in self._CODES.get(protocol.id, ())

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        reply = exchange.reply
        if self._has_told or reply is None or not exchange.succeeded:
            return
        fields = reply.fields
        count = fields.get("unsent_count")
        # A state report that is read back from the archive tells of its own day.
        if not count or not isinstance(count, int) or "document_type" in fields:
            return
        oldest, today = _date(fields.get("first_unsent_datetime") or fields.get("first_unsent_date")), _today(exchange)
        days = (today - oldest).days if today and oldest else 0
        is_old = days >= self._OLD_DAYS
        if is_old or count >= self._MANY:
            self._has_told = True
            age = self._OLDEST.fill(date=oldest, days=DAYS(days)) if is_old else NO_TEXT
            yield from self._tell(OFD_BACKLOG, join("; ", [self._COUNT.fill(count=count), age]), exchange.reply_event)


class BroadcastResult(Rule):
    """A scale answers no broadcast command; only 0Bh tells how they went."""

    _END_BROADCAST = 0x0B
    _TEXT = Phrase(
        "Of {received} broadcast commands that the scale received, {failed} failed.",
        "Из полученных весами широковещательных команд ({received}) не выполнено: {failed}.",
    )
    _ADVICE = Phrase(
        "Send the same commands to this scale's own address: each will then get its error code.",
        "Отправьте те же команды на адрес этих весов: тогда на каждую придёт её код ошибки.",
    )

    def watches(self, protocol: Protocol, code: int) -> bool:
        return protocol.id == "shtrih-print" and code == self._END_BROADCAST

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        reply = exchange.reply
        if reply is not None and exchange.succeeded and reply.fits:
            received = reply.fields["received"]
            if (failed := received - reply.fields["succeeded"]) > 0:
                text = self._TEXT.fill(received=received, failed=failed)
                yield Finding("broadcast-failed", WARNING, text, self._ADVICE, evidence=exchange.reply_event)
