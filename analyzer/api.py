"""The public view of an exchange: its JSON record, typed. It holds nothing of the pipeline, which is free to change."""

import os
import warnings
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from analyzer.pipeline.analysis import Analysis
from analyzer.reports.records import exchange_record
from captures.files import open_files
from dissectors.registry import PROTOCOL_IDS


class CaptureWarning(UserWarning):
    """A capture was read, but something of it was cut, skipped or ambiguous."""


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
class Finding:
    id: str
    severity: Literal["info", "warning", "error"]
    text: str
    advice: str | None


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


def open_capture(
    *paths: str | os.PathLike[str],
    protocol: str | None = None,
    swap: bool = False,
    input_format: str | None = None,
    lang: Literal["en", "ru"] = "en",
) -> Iterator[Exchange]:
    """The exchanges of saved captures, read as they are asked for. Several files merge on one timeline.

    The options are those of the command line. A file that cannot be read raises `CaptureError`.
    """
    if not paths:
        raise TypeError("open_capture() needs at least one path")
    if protocol is not None and protocol not in PROTOCOL_IDS:
        raise ValueError(f"unknown protocol {protocol!r}; choose from {', '.join(PROTOCOL_IDS)}")
    if lang not in ("en", "ru"):
        raise ValueError(f"unknown language {lang!r}; choose from en, ru")
    return _exchanges(Analysis(open_files(paths, input_format=input_format), protocol=protocol, swap=swap), lang)


def _exchanges(analysis: Analysis, lang: Literal["en", "ru"]) -> Iterator[Exchange]:
    try:
        for exchange in analysis:
            yield _exchange(exchange_record(exchange, lang))
    finally:
        analysis.source.close()
    for en, ru in (*analysis.source.notices, *(() if analysis.exchanges else analysis.remarks())):
        warnings.warn(ru if lang == "ru" else en, CaptureWarning, stacklevel=2)


def _exchange(record: dict[str, Any]) -> Exchange:
    return Exchange(
        index=record["index"],
        time=_time(record["time"]),
        conversation=record["conversation"],
        protocol=record["protocol"],
        command=record["command"] and Command(**record["command"]),
        request=_message(record["request"]),
        reply=_message(record["reply"]),
        error=record["error"] and DeviceError(**record["error"]),
        events=tuple(
            Event(side=event["from"], kind=event["kind"], data=bytes.fromhex(event["hex"]), time=_time(event["time"]))
            for event in record["events"]
        ),
        timing=Timing(**record["timing"]),
        findings=tuple(
            Finding(id=found["id"], severity=found["severity"], text=found["text"], advice=found["advice"])
            for found in record["findings"]
        ),
    )


def _message(record: dict[str, Any] | None) -> Message | None:
    if record is None:
        return None
    # Exchanges with the same bytes share their fields within the pipeline.
    data = bytes.fromhex(record["hex"])
    return Message(
        data=data, checksum=record["checksum"], fields=deepcopy(record["fields"]), undecoded=record["undecoded"]
    )


def _time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None
