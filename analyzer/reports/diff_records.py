"""A comparison as JSON. "a" is the first capture and "b" the second."""

from collections.abc import Sequence
from typing import BinaryIO

from analyzer.comparison import Change, Comparison, DeviceSteps, Difference, SentCommand
from analyzer.reports.records import SCHEMA, Record, json_line
from analyzer.wording.summary import outcome, request_values
from dissectors.language import Language


def write_diff(comparisons: Sequence[Comparison], names: Sequence[str], language: Language, out: BinaryIO) -> None:
    """One object on one line, written a difference at a time."""
    head = {
        "schema": SCHEMA,
        "a": names[0],
        "b": names[1],
        "same": not any(comparison.differences for comparison in comparisons),
        "devices": [{"a": _track(first), "b": _track(second)} for first, second, _ in comparisons],
    }
    out.write(json_line(head).rstrip().removesuffix(b"}") + b',"differences":[')
    for number, difference in enumerate(each for comparison in comparisons for each in comparison.differences):
        out.write(b"," * bool(number) + json_line(_difference(difference, language)).rstrip())
    out.write(b"]}\n")


def _track(track: DeviceSteps | None) -> Record | None:
    if track is None:
        return None
    return {"name": track.name, "protocol": track.protocol.id, "commands": len(track.steps), "ignored": track.ignored}


def _difference(difference: Difference, language: Language) -> Record:
    request = difference.step.request
    return {
        "kind": difference.kind,
        "protocol": request.protocol.id,
        "command": {"code": request.head.code, "name": request.command.name.say(language) if request.command else None},
        "a": _step(difference.first, language),
        "b": _step(difference.second, language),
        "fields": [_change(change, language) for change in difference.changes],
        "results_differ": difference.results_differ,
    }


def _step(step: SentCommand | None, language: Language) -> Record | None:
    if step is None:
        return None
    exchange, chunk = step.exchange, step.exchange.main_event.chunk
    return {
        "index": exchange.index,
        "conversation": exchange.conversation.name,
        chunk.link.position_unit: chunk.position,
        "summary": request_values(step.request).say(language),
        "result": outcome(exchange).say(language),
        "error": exchange.error.code if exchange.error else None,
        "hex": step.request.wire.hex(),
    }


def _change(change: Change, language: Language) -> Record:
    return {
        "path": change.path,
        "label": change.label.say(language),
        "a": change.first.value if change.first else None,
        "b": change.second.value if change.second else None,
        "sizes": [value.size if value else None for value in (change.first, change.second)],
    }
