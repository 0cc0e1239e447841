"""Frames that only seem cut short, because their sender builds the envelope wrongly.

01 00 06 01 65 00 00 BA C5      the checksum holds for the bytes as they are, so the length is what is wrong
02 05 13 1E 00 00 00            all is there but the checksum
"""

from dataclasses import replace
from typing import NamedTuple

from dissectors.framings.base import Frame
from dissectors.language import NO_TEXT, Phrase, join

_LONGEST_TRAILER = 3
_SHORTEST = 4
# A length that takes in the start byte, itself and the checksum is too large by no more than this.
_MOST_MISCOUNTED = 5

_WHOLE = Phrase(
    "Its checksum is right, so nothing was lost: its length is what is wrong.",
    "Его контрольная сумма верна, значит, ничего не потеряно: неверна длина.",
)
_STATED = Phrase("It says {stated}, and must say {right}.", "В кадре указано {stated}, а должно быть {right}.")
_SWAPPED = Phrase(
    "The two bytes of the length are swapped: the order must be low byte first.",
    "Два байта длины переставлены: первым должен идти младший.",
)
_NO_CHECKSUM = Phrase(
    "Only the checksum is missing, and not for the first time.", "Не хватает только контрольной суммы, и не впервые."
)
_WRONG_LENGTH = Phrase("The sender writes the frame's length wrongly", "Отправитель неверно записывает длину кадра")
_LEAVES_IT_OFF = Phrase("The sender leaves the checksum off", "Отправитель не дописывает контрольную сумму")


class EnvelopeMistake(NamedTuple):
    id: str
    text: Phrase
    headline: Phrase
    # A lost byte cannot look like this.
    is_sure: bool


def envelope_mistake(frame: Frame) -> EnvelopeMistake | None:
    """Of a truncated frame."""
    framing, wire = frame.framing, frame.wire
    if framing.datagram_only or framing.checksum_is_text or len(wire) < _SHORTEST:
        return None
    body = framing.unescape(wire[1:])[max(framing.header_size - 1, 0) :]
    rebuilt = [_rebuilt(frame, body[: len(body) - size]) for size in range(_LONGEST_TRAILER + 1)]
    right = next((whole for whole in rebuilt if len(whole) == len(wire)), b"")
    expected, found = framing.checksums(replace(frame, truncated=False))
    if not right or not found or found not in (expected, right[-len(found) :]):
        lacks_checksum = any(each.startswith(wire) and len(each) - len(wire) == 1 + framing.strong for each in rebuilt)
        return EnvelopeMistake("checksum-left-off", _NO_CHECKSUM, _LEAVES_IT_OFF, False) if lacks_checksum else None
    stated, due = (_length_field(each) for each in (frame, framing.read(right)))
    numbers = {"stated": int.from_bytes(stated, "little"), "right": int.from_bytes(due, "little")}
    if len(stated) == 2 and stated == due[::-1]:
        return EnvelopeMistake("length-byte-order", join(" ", [_WHOLE, _SWAPPED]), _WRONG_LENGTH, True)
    is_sure = framing.strong or (numbers["stated"] - numbers["right"] <= _MOST_MISCOUNTED and any(found))
    text = join(" ", [_WHOLE, _STATED.fill(**numbers) if stated else NO_TEXT])
    return EnvelopeMistake("length", text, _WRONG_LENGTH, is_sure)


def _rebuilt(frame: Frame, payload: bytes) -> bytes:
    try:
        return frame.framing.build(payload, frame.number or 0) if payload else b""
    except ValueError:
        return b""


def _length_field(frame: Frame) -> bytes:
    span = next((span for span in frame.framing.envelope(frame) if span.key == "length"), None)
    return frame.wire[span.start : span.stop] if span else b""
