"""Synthetic conversations, framed without the code under test and written out as each driver logs them."""

import struct
from binascii import crc_hqx
from datetime import datetime, timedelta
from functools import reduce
from operator import xor
from typing import NamedTuple

from tests.support import as_offline, prim

REQUEST, REPLY, HOST_CONTROL, DEVICE_CONTROL = "request", "reply", "host control", "device control"
_ARROWS = {REQUEST: "->", HOST_CONTROL: "->", REPLY: "<-", DEVICE_CONTROL: "<-"}
_BEFORE_MIDNIGHT = datetime(2024, 3, 15, 23, 59, 59, 900_000)


def _pairs(*texts):
    payloads = [bytes.fromhex(text) for text in texts]
    return list(zip(payloads[::2], payloads[1::2], strict=True))


_REGISTER = _pairs(
    *("10 1E000000", "10001E92020200009FDD000000000000"),
    *("17 1E000000 02" + b"ab cd -> 05 ".hex() * 18, "17001E"),
    *("50 1E000000 8F9F0A0000", "50001E8F00"),
    *("1A 1E000000 F1", "1A001E9F81810A0D00"),
    # In the 8F transport this reply's length is 8F 00.
    *("1F 1E000000 01010001", "1F00" + "61" * 139),
)
_SCALE = _pairs("3830303330", "3800D204", "3030303330", "3000")


def _standard(pairs):
    def frame(payload):
        return bytes([2, len(payload), *payload, reduce(xor, payload, len(payload))])

    return [
        step
        for request, reply in pairs
        for step in (
            (HOST_CONTROL, b"\x05"),
            (DEVICE_CONTROL, b"\x15"),
            (REQUEST, frame(request)),
            (DEVICE_CONTROL, b"\x06"),
            (REPLY, frame(reply)),
            (HOST_CONTROL, b"\x06"),
        )
    ]


def _with_crc(body):
    return body + struct.pack("<H", crc_hqx(body, 0xFFFF))


def _stuffed(number, payload):
    body = _with_crc(struct.pack("<HH", len(payload) + 2, number) + payload)
    return b"\x8f" + body.replace(b"\x9f", b"\x9f\x83").replace(b"\x8f", b"\x9f\x81")


def _unstuffed(frame):
    return frame[1:].replace(b"\x9f\x81", b"\x8f").replace(b"\x9f\x83", b"\x9f")


def _stuffed_conversation():
    """Escapes fall in the number, the length, the data and the CRC."""
    frames = [(_stuffed(number, ask), _stuffed(number, answer)) for number, (ask, answer) in enumerate(_REGISTER, 0x8C)]
    replies = (_stuffed(0x91, b"\x1a\x00\x1e" + amount.to_bytes(6, "little")) for amount in range(4096))
    frames.append((_stuffed(0x91, _REGISTER[3][0]), next(reply for reply in replies if reply.endswith(b"\x9f\x81"))))
    return _in_turn(frames)


def _pilot(number):
    def frame(payload):
        return b"\x01" + _with_crc(struct.pack("<HB", len(payload) + 3, number) + payload)

    version = b"\x7a\x00\x00\xfa" + b"h07f" * 62 + b"1\0"
    waiting = [(DEVICE_CONTROL, control) for control in (b"\x06", b"\x16", b"\x16")]
    return [(REQUEST, frame(b"\x7a\x00")), *waiting, (REPLY, frame(version))]


def _in_turn(frames):
    return [step for request, reply in frames for step in ((REQUEST, request), (REPLY, reply))]


SCALE_DATAGRAMS = _in_turn([bytes([2, len(payload)]) + payload for payload in pair] for pair in _SCALE)
# For each, the protocol and the steps.
CONVERSATIONS = {
    "standard": ("shtrih-kkt", _standard(_REGISTER)),
    "stuffed": ("shtrih-kkt", _stuffed_conversation()),
    "scale": ("shtrih-print", _standard(_SCALE)),
    "pilot": ("pilot", _pilot(1) + _pilot(2)),
    "prim": ("prim", _in_turn([(prim.request_wire("01", "201226¦1015¦"), prim.reply_wire("01"))])),
    "as": ("as-offline", _in_turn([(as_offline.request("u"), as_offline.status())])),
}


def whole(frame):
    return [frame]


def as_javapos(frame):
    if frame[0] != 0x8F:
        return [frame[:1], frame[1:2], frame[2:]]
    body = _unstuffed(frame)
    return [body[:2], body[2:4], body[4:-2], body[-2:]]


def as_old_javapos(frame):
    return [b"\x8f" + _unstuffed(frame)] if frame[0] == 0x8F else [frame]


def as_drvfr(frame):
    """In the 8F transport a line for each byte, and two for the byte after an escape."""
    if frame[0] != 0x8F:
        return as_javapos(frame)
    before = b"\0" + frame
    return [bytes([byte]) for at, byte in enumerate(frame) for _ in range(2 if before[at] == 0x9F else 1)]


class Expected(NamedTuple):
    request: str
    reply: str | None
    line: int
    time: datetime


def rendered(steps, layout, split_reply=whole):
    """The lines of a log, wrapped at 20 bytes, and its exchanges. `layout` is a format of `time`, `ms` and `text`."""
    lines, expected = [], []
    for index, (role, data) in enumerate(steps):
        time = _BEFORE_MIDNIGHT + timedelta(milliseconds=10 * index)
        if role == REQUEST:
            expected.append(Expected(data.hex(), None, len(lines) + 1, time))
        elif role == REPLY:
            expected[-1] = expected[-1]._replace(reply=data.hex())
        for part in split_reply(data) if role == REPLY else [data]:
            for start in range(0, len(part), 20):
                text = f"{_ARROWS[role]} {part[start : start + 20].hex(' ').upper()}"
                lines.append(layout.format(time=time, ms=f"{time.microsecond // 1000:03}", text=text) + "\n")
    return lines, expected
