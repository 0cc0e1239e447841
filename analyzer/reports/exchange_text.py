"""An exchange as a person reads it."""

from collections.abc import Iterator

from analyzer.exchange import Event, Exchange
from analyzer.finding import INFO, Finding
from analyzer.reports.marked import ARROWS, SIGNS, Marked, Role
from analyzer.wording.calls import call_of
from analyzer.wording.findings import text_within
from analyzer.wording.summary import event_details, event_name, headline, outcome, telling_values
from analyzer.wording.terms import duration, place, time_of_day
from captures.chunk import MILLISECOND
from dissectors.language import NO_TEXT, Language, Phrase, join, printable
from dissectors.message import Message
from dissectors.span import Span

_INDENT = " " * 4
_BYTES_PER_ROW = 32
_MOST_EVENTS_SHOWN = 24
_ACK, _REPLY = Phrase("ACK in {time}", "ACK через {time}"), Phrase("reply in {time}", "ответ через {time}")
_CALL = Phrase("in {call}", "в вызове {call}")
_CHECKSUMS = {
    "ok": Phrase("checksum ok", "сумма верна"),
    "bad": Phrase("BAD CHECKSUM", "НЕВЕРНАЯ СУММА"),
    "none": NO_TEXT,
}
_MORE_EVENTS = Phrase("… and {count} more", "… и ещё {count}")
ADVICE = Phrase("What to do: ", "Что делать: ")


def exchange_lines(exchange: Exchange, language: Language, *, brief: bool = False) -> Iterator[Marked]:
    """A heading, then the frames with their fields, then the findings. `brief` leaves out the middle."""
    yield _heading(exchange, language)
    if not brief:
        yield [("faint", _INDENT + circumstances(exchange, language))]
        yield from _events(exchange, language)
    for finding in exchange.findings:
        if not brief or finding.severity != INFO or finding.placement.replaced:
            yield from _finding_lines(finding, exchange, language)


def result_role(exchange: Exchange) -> Role:
    if exchange.succeeded:
        return "good"
    severity = exchange.severity
    return "plain" if severity in (None, INFO) else severity


def _heading(exchange: Exchange, language: Language) -> Marked:
    ending = outcome(exchange).say(language)
    clock = time_of_day(exchange.time, exchange.conversation.link.clock)
    parts: Marked = [
        ("faint", clock),
        ("strong", headline(exchange).say(language)),
        ("plain", telling_values(exchange).say(language)),
        (result_role(exchange), ending and f"[{ending}]"),
    ]
    return [("faint", f"#{exchange.index}"), *((role, f"  {text}") for role, text in parts if text)]


def circumstances(exchange: Exchange, language: Language) -> str:
    _, ack_ms, reply_ms = exchange.timing
    facts = [
        printable(exchange.conversation.name),
        exchange.protocol.name.say(language) if exchange.protocol else "",
        place(exchange.main_event).say(language),
        _CALL.fill(call=printable(call)).say(language) if (call := call_of(exchange)) else "",
        *(
            template.fill(time=duration(milliseconds * MILLISECOND)).say(language)
            for template, milliseconds in ((_ACK, ack_ms), (_REPLY, reply_ms))
            if milliseconds is not None
        ),
    ]
    return ", ".join(filter(None, facts))


def _events(exchange: Exchange, language: Language) -> Iterator[Marked]:
    controls: list[str] = []
    left_out = 0
    for number, event in enumerate(exchange.events, 1):
        if number > _MOST_EVENTS_SHOWN and event.kind not in ("request", "reply"):
            left_out += 1
            continue
        details = event_details(event).say(language)
        name = f"{ARROWS[event.side]} {event_name(event).say(language)}"
        if event.frame is None and not details:
            controls.append(name)
            continue
        if controls:
            yield [("faint", _INDENT + "  ".join(controls))]
            controls = []
        if event.message is None:
            yield [("plain", f"{_INDENT}{name}: {details or event.data.hex(' ').upper()}")]
        else:
            yield from _frame(event, event.message, language)
    if left_out:
        controls.append(_MORE_EVENTS.fill(count=left_out).say(language))
    if controls:
        yield [("faint", _INDENT + "  ".join(controls))]


def _frame(event: Event, message: Message, language: Language) -> Iterator[Marked]:
    rows = [event.data[start : start + _BYTES_PER_ROW] for start in range(0, len(event.data), _BYTES_PER_ROW)]
    repeat = event_name(event) if event.kind == "frame" else NO_TEXT
    remark = join(", ", [_CHECKSUMS[message.checksum], repeat]).say(language)
    for number, row in enumerate(rows):
        line: Marked = [("plain", f"{_INDENT}{'  ' if number else ARROWS[event.side]} {row.hex(' ').upper()}")]
        if remark and number == len(rows) - 1:
            line.append(("error" if message.checksum == "bad" else "faint", f"  ({remark})"))
        yield line
    if event.kind != "frame":
        yield from _fields(message.value_spans(), 2, language)


def _fields(spans: list[Span], depth: int, language: Language) -> Iterator[Marked]:
    for span in spans:
        text = span.text.say(language)
        yield [("faint", f"{_INDENT * depth}{span.label.say(language)}:"), ("plain", text and f" {text}")]
        # Set bits are already named in their field's own line.
        if not (text and isinstance(span.value, dict)):
            yield from _fields(span.children, depth + 1, language)


def _finding_lines(finding: Finding, exchange: Exchange, language: Language) -> Iterator[Marked]:
    text = printable(text_within(finding, exchange).say(language))
    yield [(finding.severity, f"{_INDENT}{SIGNS[finding.severity]} "), ("plain", text), ("faint", f" [{finding.id}]")]
    if finding.advice:
        yield [("faint", f"{_INDENT}  {ADVICE.say(language)}"), ("plain", printable(finding.advice.say(language)))]
