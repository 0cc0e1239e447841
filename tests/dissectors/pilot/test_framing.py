import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.framings.base import NEED_MORE, NOT_A_FRAME, crc_ccitt
from dissectors.pilot.framing import PILOT

REQUEST = bytes.fromhex("01 06 00 03 65 00 00 B6 68")
REPLY = bytes.fromhex("01 0A 00 03 65 10 00 0F 00 01 00 6B 8A")


def test_the_crc_has_the_standard_check_value_low_byte_first():
    assert crc_ccitt(b"123456789") == b"\xb1\x29"


@pytest.mark.parametrize(("wire", "payload"), [(REQUEST, "650000"), (REPLY, "6510000f000100")])
def test_a_real_frame_is_read_and_built(wire, payload):
    frame = PILOT.read(wire)
    assert (frame.payload.hex(), frame.number, frame.checksum, frame.truncated) == (payload, 3, "ok", False)
    assert PILOT.build(bytes.fromhex(payload), 3) == wire


def test_a_bad_crc_is_shown_beside_the_right_one():
    frame = PILOT.read(REQUEST[:-1] + b"\0")
    assert (frame.checksum, frame.payload.hex()) == ("bad", "650000")
    assert PILOT.envelope(frame)[-1].text.en == "B6 00 (wrong, expected B6 68)"


def test_every_prefix_needs_more_and_reads_as_truncated():
    for size in range(1, len(REPLY)):
        assert PILOT.measure(b"\x06" + REPLY[:size], 1) == NEED_MORE
        frame = PILOT.read(REPLY[:size])
        assert (frame.truncated, frame.checksum, frame.payload) == (True, "none", REPLY[4:-2][: max(0, size - 4)])
    assert PILOT.measure(b"\x06" + REPLY + REQUEST, 1) == len(REPLY)


@pytest.mark.parametrize("start", ["01 00 00", "01 04 00", "01 01 10 01 65 00", "01 30 30 30 30 30"])
def test_an_impossible_length_is_given_up_at_once(start):
    assert PILOT.measure(bytes.fromhex(start), 0) == NOT_A_FRAME


def test_the_largest_documented_block_fits_and_an_absurd_one_does_not():
    assert PILOT.measure(PILOT.build(bytes(3 + 1024)), 0) == 1033
    with pytest.raises(ValueError, match="does not fit"):
        PILOT.build(bytes(70_000))


def test_controls():
    assert {byte: control.kind for byte, control in PILOT.controls.items()} == {
        0x05: "enq", 0x06: "ack", 0x15: "nak", 0x16: "syn",
    }  # fmt: skip
    assert PILOT.controls[0x16].from_host is False


@given(st.binary(max_size=40))
def test_later_bytes_never_change_a_measure(tail):
    data = b"\x01" + tail
    final = PILOT.measure(data, 0)
    for size in range(1, len(data) + 1):
        assert PILOT.measure(data[:size], 0) in (NEED_MORE, final)
        PILOT.envelope(PILOT.read(data[:size]))
