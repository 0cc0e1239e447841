"""What a device says of its own health in replies that are not errors."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import Finding, Severity
from analyzer.rules.device.indicators import lit_among, lit_in
from analyzer.rules.device.states import ALERTS, OFD_BACKLOG, STORAGE_EXPIRING, SUMMED_UP_BY, Alert, advice_on
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import DAYS
from analyzer.wording.terms import iso_time
from dissectors.declaration import Fact
from dissectors.declaration.meanings import StatusIndicator
from dissectors.fiscal.storage import UNSENT_COUNT, is_archived
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.protocol import Protocol
from dissectors.span import Span

_SENTENCE = verbatim("{text} ({detail}).")
_NOT_SET = Phrase("“{name}” is not set", "не установлен признак «{name}»")


@dataclass
class _Told:
    # By topic: the finding, and the details that it gives.
    findings: dict[Hashable, tuple[Finding, list[Phrase]]] = field(default_factory=dict)


class _AlertRule(Rule):
    """Several rules can see one alert, as in a status bit and in a count. Each supersedes the last, with more."""

    @cached_property
    def _told(self) -> _Told:
        told: _Told = self.shared.setdefault((_Told, self.conversation), _Told())
        return told

    def _tell(self, alert: Alert, detail: Phrase, evidence: Event | None, path: str = "") -> list[Finding]:
        topic = _topic(alert, path)
        advice = advice_on(alert, self.conversation.protocol)
        earlier, details = self._told.findings.get(topic, (None, []))
        details = [*details, detail]
        text = _SENTENCE.fill(text=alert.text, detail=join("; ", details))
        evidence = earlier.evidence if earlier else evidence
        headline = Phrase(*(each[:1].upper() + each[1:] for each in detail)) if alert.named_by_device else None
        if earlier is None and (general := SUMMED_UP_BY.get(alert)):
            earlier, _ = self._told.findings.pop(_topic(general, ""), (None, []))
        finding = Finding(
            alert.id, alert.severity, text, advice, None, evidence, topic, headline=headline, supersedes=earlier
        )
        self._told.findings[topic] = finding, details
        return [finding]


def _topic(alert: Alert, path: str) -> tuple[str, Severity, str]:
    return alert.text.en, alert.severity, path if alert.per_indicator else ""


def _as_reported(indicator: StatusIndicator, spans: list[Span], fields: Mapping[str, Any]) -> Phrase:
    """In the words of the field tree, so that the user finds it there."""
    key, _, bit = indicator.path.partition(".")
    span = next(span for span in spans if span.key == key)
    if not bit or not isinstance(fields[key][bit], bool):
        return join(": ", [span.label, span.text])
    name = next(each.label for each in span.kind.bits if each.key == bit)
    return name if fields[key][bit] else _NOT_SET.fill(name=name)


class ReportedState(_AlertRule):
    """Each kind is told once for a conversation."""

    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._seen: set[Hashable] = set()

    def watches(self, protocol: Protocol, code: int) -> bool:
        command = protocol.commands.get(code)
        return protocol.state_in_head is not None or (command is not None and bool(command.reply.indicators))

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        reply, findings = exchange.reply, list(self._in_controls(exchange)) if exchange.irregular else []
        if reply and (not exchange.irregular or exchange.answered) and (lit := lit_in(reply)):
            for indicator, alert in self._new(lit):
                detail = _as_reported(indicator, reply.payload_spans(), reply.fields)
                findings += self._tell(alert, detail, exchange.reply_event, indicator.path)
        return findings

    def _in_controls(self, exchange: Exchange) -> Iterator[Finding]:
        """A device may answer a status request with one byte, outside any frame."""
        for event in exchange.events:
            if event.kind == "status" and event.control and (layout := event.control.layout):
                fields = layout.parse(event.data)[0]
                for indicator, alert in self._new(lit_among(layout.indicators, fields)):
                    detail = _as_reported(indicator, layout.walk(event.data).spans, fields)
                    yield from self._tell(alert, detail, event, indicator.path)

    def _new(self, lit: list[StatusIndicator]) -> Iterator[tuple[StatusIndicator, Alert]]:
        for indicator in lit:
            alert = ALERTS.get(indicator.state)
            if alert and (topic := _topic(alert, indicator.path)) not in self._seen:
                self._seen.add(topic)
                if general := SUMMED_UP_BY.get(alert):
                    self._seen.add(_topic(general, ""))
                yield indicator, alert


def _date(text: object) -> date | None:
    try:
        return date.fromisoformat(text[:10]) if isinstance(text, str) else None
    except ValueError:
        return None


def _today(exchange: Exchange) -> date | None:
    """The day of the capture, not of its analysis."""
    clock = exchange.conversation.link.clock
    return _date(iso_time(exchange.time, clock)) if clock == "absolute" else None


class StorageExpiry(_AlertRule):
    _NEAR_DAYS = 30
    _NEAR = Phrase(
        "it is valid until {date}, {days} from the day of the capture",
        "он действует до {date}, ещё {days} со дня записи",
    )
    _EXPIRED = STORAGE_EXPIRING._replace(text=Phrase("The fiscal storage has expired", "Срок действия ФН истёк"))
    _PAST = Phrase("it was valid until {date}", "он действовал до {date}")

    _has_told = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in protocol.commands and Fact.STORAGE_EXPIRY in protocol.commands[code].tells

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        reply = exchange.reply
        if self._has_told or reply is None or not exchange.succeeded or not reply.fits:
            return
        expiry = _date(exchange.protocol and exchange.protocol.told(Fact.STORAGE_EXPIRY, exchange.request, reply))
        today = expiry and _today(exchange)
        if expiry and today and (days := (expiry - today).days) <= self._NEAR_DAYS:
            self._has_told = True
            alert, detail = (STORAGE_EXPIRING, self._NEAR) if days >= 0 else (self._EXPIRED, self._PAST)
            yield from self._tell(alert, detail.fill(date=expiry, days=DAYS(days)), exchange.reply_event)


class OfdQueue(_AlertRule):
    """A few fresh documents are always on their way."""

    _MANY = 50
    # One day may be only midnight, or the difference between two time zones.
    _OLD_DAYS = 2
    _COUNT = Phrase("unacknowledged documents: {count}", "неподтверждённых документов: {count}")
    _OLDEST = Phrase("the oldest, of {date}, has waited {days}", "самый старый, от {date}, ждёт {days}")

    _has_told = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        command = protocol.commands.get(code)
        return command is not None and any(each.key == UNSENT_COUNT.key for each in command.reply.fields)

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        reply = exchange.reply
        if self._has_told or reply is None or not exchange.succeeded:
            return
        fields = reply.fields
        count = fields.get(UNSENT_COUNT.key)
        if not count or not isinstance(count, int) or is_archived(fields):
            return
        oldest, today = _date(fields.get("first_unsent_datetime") or fields.get("first_unsent_date")), _today(exchange)
        days = (today - oldest).days if today and oldest else 0
        is_old = days >= self._OLD_DAYS
        if is_old or count >= self._MANY:
            self._has_told = True
            age = self._OLDEST.fill(date=oldest, days=DAYS(days)) if is_old else NO_TEXT
            yield from self._tell(OFD_BACKLOG, join("; ", [self._COUNT.fill(count=count), age]), exchange.reply_event)
