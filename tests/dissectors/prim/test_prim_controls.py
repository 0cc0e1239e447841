"""Bytes outside frames, through the real framer. All conversations are synthetic."""

from itertools import cycle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.framer import Framer
from dissectors.framings.base import Frame
from dissectors.prim import PROTOCOL
from dissectors.prim.controls import PRINTER_DATA, STATUSES
from dissectors.prim.framing import PRIM, is_reply
from dissectors.protocol import Resemblance
from tests.support.prim import reply_wire, request_wire

HOST, DEVICE = True, False


def asked(code, fields="", result="0000"):
    return [(HOST, "frame", request_wire(code, fields)), (DEVICE, "frame", reply_wire(code, result=result))]


DRAWER = (HOST, "drawer", b"\x05")
SCRIPTS = {
    "waiting for a reply": [
        (HOST, "frame", request_wire("14")),
        (HOST, "status-request", b"\x100"),
        (DEVICE, "status", b"\x76"),
        (HOST, "status-request", b"\x100"),
        (DEVICE, "frame", reply_wire("14")),
        (DEVICE, "status", b"\x7e"),
        (HOST, "nak", b"\x15"),
        (DEVICE, "frame", reply_wire("14")),
        DRAWER,
    ],
    "printer mode": [
        *asked("70"),
        (HOST, "printer-data", b"\x1b!\x00Total\x05\x15\x02\x03\x10x\x1d\n"),
        (HOST, "status-request", b"\x104"),
        (DEVICE, "status", b"\x1e"),
        (HOST, "printer-data", b"Rest\x1bi"),
        (HOST, "leave-printer-mode", b"\x1b\x1b"),
        (DEVICE, "frame", reply_wire("70")),
        DRAWER,
    ],
    "printer mode refused": [*asked("70", result="0D00"), DRAWER],
    "restarted in printer mode": [*asked("70"), (HOST, "printer-data", b"text"), *asked("01"), DRAWER],
    "joined in printer mode": [
        (HOST, "status-request", b"\x100"),
        (DEVICE, "status", b"\x3e"),
        (HOST, "printer-data", b"text"),
    ],
    "bitmap": [
        *asked("4F", "00¦02¦01¦"),
        (HOST, "bitmap", b"\x02\xff\x1b\x1b\x100\x05\x15" * 2),
        (DEVICE, "frame", reply_wire("4F")),
        DRAWER,
    ],
    "bitmap never sent": [*asked("4F", "00¦02¦01¦"), *asked("01"), DRAWER],
}


def classify(script, sizes, mixed):
    memory, request, found = PROTOCOL.new_memory(), None, []
    framers = {side: Framer(PRIM, side, lambda _: Resemblance.FITS) for side in (HOST, DEVICE, None)}
    for side, framer in framers.items():
        framer.use(PRIM, side, memory)
    for side, _, data in script:
        while data:
            size = next(sizes)
            read, data = data[:size], data[size:]
            for token in framers[None if mixed else side].feed(read):
                if not isinstance(token, Frame):
                    found += [token[0].kind if token[0] else "noise"] * len(token[1])
                    continue
                found += ["frame"] * len(token.wire)
                if is_reply(token.payload):
                    memory.learn(request, PROTOCOL.read_reply(token, request, memory))
                else:
                    request = PROTOCOL.read_request(token)
    return found


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("name", SCRIPTS)
@given(sizes=st.lists(st.integers(1, 40), min_size=1, max_size=5))
def test_each_byte_gets_its_kind_however_the_stream_is_split(name, mixed, sizes):
    assert classify(SCRIPTS[name], cycle(sizes), mixed) == [kind for _, kind, data in SCRIPTS[name] for _ in data]


@pytest.mark.parametrize("mixed", [False, True])
@given(st.lists(st.sampled_from([b"\x02", b"\x10", b"\x1b", b"0", b"R", b"x", b"\x05"]), max_size=20).map(b"".join))
def test_any_printer_data_is_classified_alike_whole_and_byte_by_byte(mixed, data):
    script = [*asked("70"), (HOST, "", data + b"\n" + request_wire("01"))]
    assert classify(script, cycle([1]), mixed) == classify(script, cycle([999]), mixed)


def test_statuses_and_printer_data_have_values():
    progress = {"recognised": True, "reply_ready": False, "printer_ok": 1, "command_mode": 1}
    assert STATUSES[b"\x100"].layout.parse(b"\x76")[0] == {"progress": progress}
    assert STATUSES[b"\x102"].layout.walk(b"\x32").spans[0].text.en == "Paper out"
    assert PRINTER_DATA.layout.parse(b"\x1b!\0\x80 ")[0] == {"text": "\x1b!\0А "}


def test_the_reply_to_leaving_printer_mode_is_not_held_to_its_code():
    memory = PROTOCOL.new_memory()
    frame = PRIM.read(reply_wire("97"))
    assert not PROTOCOL.read_reply(frame, None, memory).fits
    memory.claimed(memory.claim(b"\x1b\x1b", 0, HOST), b"\x1b\x1b")
    assert PROTOCOL.read_reply(frame, None, memory).fits
