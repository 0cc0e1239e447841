"""How far the values of a request can be trusted, when its frame is damaged or its length is wrong.

A device that answered a frame got it whole, so the damage is the log's or the paste's, and most of the values are still
the real ones. In a request of the wrong length the fields may have moved; but the device reads them at the same places
as tillscope does, and if it has taken that length, they are where they belong.
"""

from collections.abc import Container
from dataclasses import replace
from enum import Enum, auto

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, WARNING, Finding
from analyzer.rules.values.complaint import Complaint
from dissectors.declaration import Command
from dissectors.language import Phrase, join
from dissectors.message import Message

# Among the facts of a finding that has shown a field to be missing or extra, so that no value is in its place.
FIELDS_MOVED = "fields_moved"

_DAMAGED = Phrase(
    "The frame is damaged in the capture, so confirm the value in the original log.",
    "В записи этот кадр повреждён, поэтому сверьте значение с исходным журналом.",
)
_MAY_HAVE_MOVED = Phrase(
    "The request has the wrong length, so its fields may have moved.",
    "У запроса неверная длина, поэтому поля могли сдвинуться.",
)


class Legibility(Enum):
    SURE = auto()
    DAMAGED = auto()
    MAY_HAVE_MOVED = auto()
    NONE = auto()


def shape_of(request: Message) -> tuple[int | None, int]:
    return request.head.code, len(request.frame.payload)


def legibility_of(exchange: Exchange, request: Message, command: Command, taken: Container[object]) -> Legibility:
    """`taken` has the `shape_of` each request of a wrong length that the device has accepted."""
    if any(FIELDS_MOVED in finding.facts for finding in exchange.findings):
        return Legibility.NONE
    fits = request.fits or (command.incomplete and request.missing is None)
    if not (fits and not request.frame.damaged) and not (exchange.answered and exchange.delivered):
        return Legibility.NONE
    if request.frame.damaged:
        return Legibility.DAMAGED if fits or request.frame.truncated else Legibility.NONE
    if fits or exchange.succeeded or shape_of(request) in taken:
        return Legibility.SURE
    surplus = request.frame.payload[len(request.frame.payload) - request.undecoded :]
    is_padding = request.missing is None and len(surplus) > 1 and not surplus.strip(b" \0")
    return Legibility.SURE if is_padding else Legibility.MAY_HAVE_MOVED


def trusted(
    complaints: list[Complaint], legibility: Legibility, exchange: Exchange, request: Message
) -> list[Complaint]:
    if legibility is Legibility.SURE:
        return complaints
    if request.frame.truncated:
        sized = {field.key for field in request.layout.fields if field.size}
        complaints = [each for each in complaints if each.keys and sized.issuperset(each.keys)]
    if legibility is Legibility.DAMAGED and exchange.error is None:
        # A value that the device took is likelier to be the damage itself. No damage changes a text's encoding.
        complaints = [each for each in complaints if each.id == "wrong-encoding"]
    # Several wrong values at once are what a shift looks like.
    return [] if legibility is Legibility.MAY_HAVE_MOVED and len(complaints) > 1 else complaints


def with_doubt(finding: Finding, legibility: Legibility, *, is_named: bool) -> Finding:
    """The wrong length stays the cause, unless the error names the very field."""
    if legibility is Legibility.SURE:
        return finding
    if legibility is Legibility.DAMAGED:
        return replace(finding, text=join(" ", [finding.text, _DAMAGED]))
    severity = WARNING if finding.severity == ERROR and not is_named else finding.severity
    return replace(finding, severity=severity, text=join(" ", [finding.text, _MAY_HAVE_MOVED]))
