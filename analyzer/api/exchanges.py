"""The public view of an exchange: a line of `tillscope decode --format jsonl`."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from analyzer.api.reading import FilePath, analysis_of, time_of, with_warnings
from analyzer.reports.records import exchange_record
from analyzer.wording.calls import call_of


@dataclass(frozen=True, kw_only=True)
class Command:
    code: int
    # None for a code that the tables lack.
    name: str | None


@dataclass(frozen=True, kw_only=True)
class Message:
    # The frame as it was on the wire.
    data: bytes
    checksum: Literal["ok", "bad", "none"]
    # Money and quantities are decimal strings.
    fields: dict[str, Any]
    undecoded: int


@dataclass(frozen=True, kw_only=True)
class DeviceError:
    code: int
    text: str
    advice: str | None


@dataclass(frozen=True, kw_only=True)
class Event:
    side: Literal["host", "device"] | None
    kind: str
    data: bytes
    time: datetime | None


@dataclass(frozen=True, kw_only=True)
class Timing:
    enq_ms: float | None
    ack_ms: float | None
    reply_ms: float | None


@dataclass(frozen=True, kw_only=True)
class FindingEvidence:
    """The bytes that show a finding, and their place: a line, a packet or a byte offset, as the file has them."""

    data: bytes
    file: str | None
    line: int | None = None
    packet: int | None = None
    byte: int | None = None


@dataclass(frozen=True, kw_only=True)
class SupersededFinding:
    # Of its exchange.
    index: int
    id: str


@dataclass(frozen=True, kw_only=True)
class Finding:
    id: str
    severity: Literal["info", "warning", "error"]
    text: str
    advice: str | None
    # A program that makes a Finding to compare with may know only the four above.
    title: str = field(default="", compare=False)
    # Who is at fault, where that is known; "line" is the cable, an adapter or the network.
    side: Literal["host", "device", "line"] | None = field(default=None, compare=False)
    evidence: FindingEvidence | None = field(default=None, compare=False)
    # The cause in one short sentence.
    headline: str = field(default="", compare=False)
    # What the text says, as values.
    facts: dict[str, Any] = field(default_factory=dict, compare=False)
    # A documented rule was broken, and the device let it pass.
    departure: bool = field(default=False, compare=False)
    # The earlier finding that no longer stands.
    supersedes: SupersededFinding | None = field(default=None, compare=False)


@dataclass(frozen=True, kw_only=True)
class Exchange:
    index: int
    time: datetime | None
    conversation: str
    protocol: str | None
    command: Command | None
    request: Message | None
    reply: Message | None
    error: DeviceError | None
    events: tuple[Event, ...]
    timing: Timing
    findings: tuple[Finding, ...]
    # The program's call to its driver, where a log tells it: "FNCloseCheckEx", "printRecItem(Tea, 4500)".
    call: str | None = field(default=None, compare=False)


def open_capture(
    *paths: FilePath,
    protocol: str | None = None,
    swap: bool = False,
    input_format: str | None = None,
    lang: Literal["en", "ru"] = "en",
) -> Iterator[Exchange]:
    """The exchanges of saved captures, read as they are asked for. Several files merge on one timeline.

    The options are those of the command line. A file that cannot be read raises `CaptureError`.
    """
    exchanges = with_warnings(analysis_of(paths, protocol, swap, input_format, lang), lang, callers=1)
    return (_exchange(exchange_record(exchange, lang), call_of(exchange)) for exchange in exchanges)


def _exchange(record: dict[str, Any], call: str) -> Exchange:
    return Exchange(
        index=record["index"],
        time=time_of(record["time"]),
        conversation=record["conversation"],
        protocol=record["protocol"],
        command=record["command"] and Command(**record["command"]),
        request=_message(record["request"]),
        reply=_message(record["reply"]),
        error=record["error"] and DeviceError(**record["error"]),
        events=tuple(
            Event(side=event["from"], kind=event["kind"], data=bytes.fromhex(event["hex"]), time=time_of(event["time"]))
            for event in record["events"]
        ),
        timing=Timing(**record["timing"]),
        findings=tuple(map(finding_of, record["findings"])),
        call=call or None,
    )


def finding_of(record: dict[str, Any]) -> Finding:
    return Finding(
        **{key: record[key] for key in ("id", "severity", "text", "advice", "title", "side")},
        **{key: record[key] for key in ("headline", "facts", "departure")},
        supersedes=record["supersedes"] and SupersededFinding(**record["supersedes"]),
        evidence=record["evidence"] and _evidence(record["evidence"]),
    )


def _evidence(record: dict[str, Any]) -> FindingEvidence:
    place = {key: record.get(key) for key in ("file", "line", "packet", "byte")}
    return FindingEvidence(data=bytes.fromhex(record["hex"]), **place)


def _message(record: dict[str, Any] | None) -> Message | None:
    if record is None:
        return None
    # Exchanges with the same bytes share their fields within the pipeline.
    data = bytes.fromhex(record["hex"])
    return Message(
        data=data, checksum=record["checksum"], fields=deepcopy(record["fields"]), undecoded=record["undecoded"]
    )
