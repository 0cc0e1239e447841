"""The names that a filter knows of itself. Any other is a field's."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial

from analyzer.catalogue import FINDING_IDS
from analyzer.exchange import Exchange
from analyzer.filtering.codes import command_condition, error_condition
from analyzer.filtering.comparing import Condition, Predicate
from analyzer.filtering.errors import misspelt
from analyzer.filtering.fields import SIDES, field_condition, field_is_set, read_path, tag_condition
from analyzer.filtering.tokens import Token
from analyzer.finding import SEVERITY_RANK
from analyzer.wording.calls import call_name, call_of
from dissectors.declaration import POLL
from dissectors.language import Phrase
from dissectors.registry import PROTOCOL_IDS

# Each with the member of `Timing` that it reads.
LATENCIES = {"latency": "reply_ms"} | {
    prefix + name: name for prefix in ("", "timing.") for name in ("reply_ms", "ack_ms", "enq_ms")
}
_WORST_FIRST = ("bad", "ok", "none")
_NO_SUCH_FINDING = Phrase(
    "No finding has the id “{word}”; ~ searches their texts.", "Нет замечания с кодом «{word}»; по тексту ищет ~."
)


def _protocol(condition: Condition) -> Predicate:
    if not condition.searches:
        condition.choice(PROTOCOL_IDS)
    return condition.over_texts(lambda exchange: [exchange.protocol.id] if exchange.protocol else [])


def _conversation(condition: Condition) -> Predicate:
    return condition.over_texts(lambda exchange: [exchange.conversation.name])


def _call(condition: Condition) -> Predicate:
    """Its name is enough for an equality, and a search looks in the arguments too."""
    return condition.over_texts(lambda exchange: [call_name(call), call] if (call := call_of(exchange)) else [])


def _finding(condition: Condition) -> Predicate:
    def texts_of(exchange: Exchange) -> Iterator[str]:
        for finding in exchange.findings:
            yield from (finding.id, *finding.text)

    condition.refuse(condition.orders)
    if not condition.searches and condition.value.text.lower() not in FINDING_IDS:
        raise misspelt(_NO_SUCH_FINDING, condition.value.text, condition.value.position, FINDING_IDS)
    return condition.over_texts(texts_of)


def _severity(condition: Condition) -> Predicate:
    ranks = {str(severity): rank for severity, rank in SEVERITY_RANK.items()}
    wanted = ranks[condition.choice(ranks)]
    return condition.over_numbers(
        lambda exchange: [SEVERITY_RANK[finding.severity] for finding in exchange.findings], Decimal(wanted)
    )


def _checksum(condition: Condition, sides: Sequence[str] = ("host", "device")) -> Predicate:
    """The worst state among the frames, repeated ones too."""

    def state_of(exchange: Exchange) -> Sequence[str]:
        states = {event.frame.checksum for event in exchange.events if event.frame and event.side in sides}
        return [state for state in _WORST_FIRST if state in states][:1]

    condition.choice(_WORST_FIRST)
    return condition.over_texts(state_of)


def _latency(condition: Condition, member: str) -> Predicate:
    def milliseconds_of(exchange: Exchange) -> list[Decimal]:
        measured = getattr(exchange.timing, member)
        return [] if measured is None else [Decimal(str(measured))]

    return condition.over_numbers(milliseconds_of, condition.milliseconds())


def _number(condition: Condition, number_of: Callable[[Exchange], int | None]) -> Predicate:
    return condition.over_numbers(
        lambda exchange: [] if (number := number_of(exchange)) is None else [number], condition.number()
    )


_SUBJECTS: dict[str, Callable[[Condition], Predicate]] = {
    "protocol": _protocol,
    "conversation": _conversation,
    "call": _call,
    "call.name": _call,
    "index": partial(_number, number_of=lambda exchange: exchange.index),
    "command": command_condition,
    "command.name": command_condition,
    "command.code": partial(_number, number_of=lambda exchange: exchange.code),
    "error": error_condition,
    "error.text": error_condition,
    "error.code": partial(_number, number_of=lambda exchange: exchange.error.code if exchange.error else None),
    "finding": _finding,
    "finding.id": _finding,
    "severity": _severity,
    "checksum": _checksum,
    "request.checksum": partial(_checksum, sides=["host"]),
    "reply.checksum": partial(_checksum, sides=["device"]),
    "tag": partial(tag_condition, sides=SIDES),
    **{f"{side}.tag": partial(tag_condition, sides=[side]) for side in SIDES},
    **{name: partial(_latency, member=member) for name, member in LATENCIES.items()},
}

_FLAGS: dict[str, Predicate] = {
    "error": lambda exchange: exchange.error is not None,
    "finding": lambda exchange: bool(exchange.findings),
    "call": lambda exchange: bool(call_of(exchange)),
    "request": lambda exchange: exchange.request is not None,
    "reply": lambda exchange: exchange.reply is not None,
    "poll": lambda exchange: exchange.command is not None and exchange.command.effect is POLL,
}


def compile_condition(condition: Condition) -> Predicate:
    if subject := _SUBJECTS.get(condition.name.text.lower()):
        return subject(condition)
    return field_condition(condition, read_path(condition.name, list(_SUBJECTS)))


def compile_flag(word: Token) -> Predicate | None:
    """For a word that stands alone; None where it is just text to search for."""
    start, dot, _ = word.text.lower().partition(".")
    if dot:
        return field_is_set(read_path(word)) if start in (*SIDES, "tag", "tags") else None
    return _FLAGS.get(start)
