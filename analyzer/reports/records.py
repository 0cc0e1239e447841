"""The JSON record of an exchange. Its keys are a promise: add to them, and never rename or remove one."""

import json
from collections.abc import Mapping
from typing import Any

import orjson

from analyzer.exchange import Event, Exchange
from analyzer.finding import Finding
from analyzer.wording.calls import call_record
from analyzer.wording.terms import iso_time
from captures.chunk import Clock
from dissectors.language import Language, Phrase
from dissectors.message import Message

SCHEMA = 1

Record = dict[str, Any]


def exchange_record(exchange: Exchange, language: Language) -> Record:
    side = language == "ru"
    link, protocol, error = exchange.conversation.link, exchange.protocol, exchange.error
    request, reply, main = exchange.request, exchange.reply, exchange.main_event
    subject, clock, findings = request or reply, link.clock, exchange.findings
    code = subject.head.code if subject else None
    command = subject.command if subject else None
    enq_ms, ack_ms, reply_ms = exchange.timing
    answer = message_record(reply) if reply else None
    if reply and answer and reply.head.code != code:
        answer["code"] = reply.head.code
    is_command = request is not None or exchange.settles is not None
    events = []
    for event in exchange.events:
        if event.kind != "request" and event.kind != "reply":
            events.append(_event_record(event, clock))
    return {
        "schema": SCHEMA,
        "index": exchange.index,
        "time": iso_time(main.time, clock),
        "clock": clock,
        "conversation": link.name,
        "file": main.chunk.file,
        link.position_unit: main.chunk.position,
        "protocol": protocol.id if protocol else None,
        "framing": subject.frame.framing.id if subject else None,
        "command": None if code is None else {"code": code, "name": command.name[side] if command else None},
        "call": call_record(exchange),
        "request": message_record(request) if request else None,
        "reply": answer,
        "error": error
        and {"code": error.code, "text": error.text[side], "advice": error.advice and error.advice[side]},
        "execution": exchange.execution if is_command else None,
        "host_heard": exchange.host_heard if is_command else None,
        "settles": exchange.settles and exchange.settles.index,
        "events": events,
        "timing": {"ack_ms": ack_ms, "reply_ms": reply_ms, "enq_ms": enq_ms},
        "findings": [finding_record(finding, language) for finding in findings] if findings else [],
    }


def message_record(message: Message) -> Record:
    frame = message.frame
    record: Record = {
        "hex": frame.wire.hex(),
        "checksum": frame.checksum,
        "undecoded": message.undecoded,
        "fields": message.fields,
    }
    if frame.number is not None:
        record["number"] = frame.number
    if frame.truncated:
        record["truncated"] = True
    return record


def _event_record(event: Event, clock: Clock) -> Record:
    record = {"from": event.side, "kind": event.kind, "hex": event.data.hex(), "time": iso_time(event.time, clock)}
    if event.frame is not None:
        return record | {"checksum": event.frame.checksum}
    if event.control is not None and event.control.layout is not None:
        return record | {"fields": event.control.layout.parse(event.data)[0]}
    return record


def finding_record(finding: Finding, language: Language) -> Record:
    event, replaced = finding.evidence, finding.placement.replaced
    return {
        "id": finding.id,
        "title": finding.title.say(language),
        "severity": finding.severity,
        "text": finding.text.say(language),
        "advice": finding.advice.say(language) if finding.advice else None,
        "side": finding.side,
        "evidence": event
        and {"file": event.chunk.file, event.chunk.link.position_unit: event.chunk.position, "hex": event.data.hex()},
        "headline": (finding.headline or finding.title).say(language),
        "facts": _plain(finding.facts, language),
        "departure": finding.departure,
        "supersedes": replaced and {"index": replaced.exchange_index, "id": replaced.id},
    }


def _plain(value: object, language: Language) -> object:
    """As JSON can hold it. Money stays exact, as a string."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Phrase):
        return value.say(language)
    if isinstance(value, Mapping):
        return {str(key): _plain(each, language) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each, language) for each in value]
    return value.hex() if isinstance(value, bytes) else str(value)


def json_line(record: Record) -> bytes:
    try:
        return orjson.dumps(record, option=orjson.OPT_APPEND_NEWLINE)
    except TypeError:
        # An integer beyond 64 bits, or a file name that is not valid Unicode.
        return json.dumps(record, separators=(",", ":")).encode("ascii") + b"\n"
