"""The detail of an exchange: what went wrong and what to do, the device's state, then the field trees."""

from collections.abc import Iterator
from typing import NamedTuple

from analyzer.checkup.causes import REFUSAL, explains, stage
from analyzer.exchange import Event, Exchange
from analyzer.finding import INFO, Finding
from analyzer.reports.exchange_text import ADVICE, circumstances
from analyzer.reports.marked import ARROWS, SIGNS
from analyzer.wording.findings import text_within
from analyzer.wording.summary import event_details, event_name, headline, outcome
from dissectors.language import Language, Phrase
from dissectors.span import Span
from tui.app.page import PageEntry
from tui.app.palette import Ink
from tui.app.row_text import result_ink
from tui.app.state_text import state_entries

# A line that carries only retries can make thousands.
_MOST_EVENTS = 16
_LONGEST_LABEL = 28
_ENVELOPE = frozenset(("start", "length", "checksum", "end"))

_SIZE = Phrase("{count} B", "{count} Б")
_DAMAGE = {"bad": Phrase("bad checksum", "неверная контрольная сумма"), "cut": Phrase("cut short", "оборван")}


class Bytes(NamedTuple):
    """A range of an event's bytes."""

    event: Event
    start: int
    stop: int


def shown_events(exchange: Exchange) -> list[Event]:
    """The request and the reply come first. Plain controls are left to the ladder, unless there is nothing else."""
    events = [event for event in exchange.events if event.frame or event_details(event).en]
    events = events or [event for event in exchange.events if event.data]
    return sorted(events, key=lambda event: event.kind not in ("request", "reply"))[:_MOST_EVENTS]


def heading_entry(exchange: Exchange, language: Language) -> PageEntry:
    title = (f"#{exchange.index} " if exchange.index else "") + headline(exchange).say(language)
    return PageEntry([("strong", title + "  "), (result_ink(exchange), outcome(exchange).say(language))], hang=2)


def advice_entries(advice: Phrase | None, language: Language) -> Iterator[PageEntry]:
    if advice and advice.en:
        yield PageEntry([("good", ADVICE.say(language)), ("plain", advice.say(language))], indent=2)


def finding_entry(finding: Finding, language: Language, exchange: Exchange | None = None) -> PageEntry:
    event, severity = finding.evidence, finding.severity
    text = (text_within(finding, exchange) if exchange else finding.text).say(language)
    line: list[tuple[Ink, str]] = [(severity, f"{SIGNS[severity]} "), ("plain", text)]
    return PageEntry([*line, ("faint", f" [{finding.id}]")], event and Bytes(event, 0, len(event.data)), hang=2)


def detail_entries(exchange: Exchange, language: Language, width: int) -> Iterator[PageEntry]:
    yield heading_entry(exchange, language)
    is_explained = any(each.severity != INFO and explains(each.id, REFUSAL) for each in exchange.findings)
    for finding in sorted(exchange.findings, key=lambda finding: (finding.severity == INFO, stage(finding.id))):
        yield finding_entry(finding, language, exchange)
        if finding.id != REFUSAL or not is_explained:
            yield from advice_entries(finding.advice, language)
    if exchange.error and not any(finding.advice for finding in exchange.findings):
        yield from advice_entries(exchange.error.advice, language)
    yield PageEntry([("faint", circumstances(exchange, language))], hang=2)
    yield from state_entries(exchange, language)
    for event in shown_events(exchange):
        yield _event_entry(event, language)
        yield from _span_entries(event, _spans(event), 2, language, width)


def _spans(event: Event) -> list[Span]:
    if event.message is not None:
        return event.message.tree() if event.kind != "frame" or event.message.frame.damaged else []
    return event.control.layout.walk(event.data).spans if event.control and event.control.layout else []


def _event_entry(event: Event, language: Language) -> PageEntry:
    name, frame = event_name(event).say(language), event.frame
    line: list[tuple[Ink, str]] = [
        ("accent", f"{ARROWS[event.side]} {name[:1].upper()}{name[1:]}"),
        ("faint", "  " + _SIZE.fill(count=len(event.data)).say(language)),
    ]
    if frame and (damage := _DAMAGE.get("cut" if frame.truncated else frame.checksum)):
        line.append(("error", f"  {SIGNS['error']} {damage.say(language)}"))
    return PageEntry(line, Bytes(event, 0, len(event.data)))


def _span_entries(event: Event, spans: list[Span], indent: int, language: Language, width: int) -> Iterator[PageEntry]:
    labels = [span.label.say(language) for span in spans]
    column = min(max(map(len, labels), default=0), _LONGEST_LABEL, width // 2)
    for span, label in zip(spans, labels, strict=True):
        line: list[tuple[Ink, str]] = [("faint", f"{label:{column}}  "), (_ink(span), span.text.say(language))]
        yield PageEntry(line, Bytes(event, span.start, span.stop), indent, column + 2)
        yield from _span_entries(event, span.children, indent + 2, language, width)


def _ink(span: Span) -> Ink:
    if span.key == "checksum" and span.value == "bad":
        return "error"
    if span.key == "undecoded" or (span.key == "error" and span.value):
        return "warning"
    return "faint" if span.key in _ENVELOPE and span.kind is None else "plain"
