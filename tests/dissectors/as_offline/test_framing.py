import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.as_offline.framing import AS_FRAMING
from dissectors.framings.base import NEED_MORE, NOT_A_FRAME
from tests.support.as_offline import item, reply, request, status

STATUS_REQUEST = bytes.fromhex("17 02 00 00 00 01 75 0B 19 B3 00")
NO_PAPER_REPLY = bytes.fromhex("18 6E 07 19 19 BF 00")

FRAMES = {
    "status request": STATUS_REQUEST,
    "error code that is ETX": NO_PAPER_REPLY,
    "status reply": status(),
    "status reply that starts as a request": status(start=0x17),
    "short status reply that starts as a request": reply("U", error=0x15, start=0x17),
    "network number that starts as a status reply": bytes.fromhex("17 55 1F 00 00 00 75 0B 19 24 01"),
    "marker bytes in the data": item(price="19 17 18 19"),
    "F with its misprinted length": request("F", b"\0\1\1\0\2", length=15),
    "F with its true length": request("F", b"\0\1\1\0\2"),
    "F that really has 15 bytes": request("F", b"\0\1\1\0"),
    "unknown long frame": request("Z", bytes(200)),
}


@pytest.mark.parametrize("wire", FRAMES.values(), ids=FRAMES)
def test_a_frame_is_split_by_its_length(wire):
    assert AS_FRAMING.measure(b"??" + wire + wire, 2) == AS_FRAMING.measure(wire, 0) == len(wire)
    frame = AS_FRAMING.read(wire)
    assert (frame.payload, frame.checksum, frame.truncated) == (wire[1:-3], "ok", False)


@pytest.mark.parametrize("wire", FRAMES.values(), ids=FRAMES)
def test_every_beginning_of_a_frame_waits_and_can_be_read(wire):
    for size in range(1, len(wire)):
        assert AS_FRAMING.measure(wire[:size], 0) == NEED_MORE
        frame = AS_FRAMING.read(wire[:size])
        assert (frame.truncated, frame.checksum) == (True, "none")
        assert wire[1:].startswith(frame.payload)


def test_building():
    assert AS_FRAMING.build(STATUS_REQUEST[1:-3]) == STATUS_REQUEST
    assert AS_FRAMING.build(NO_PAPER_REPLY[1:-3], is_request=False) == NO_PAPER_REPLY


@pytest.mark.parametrize("place", [1, 6, 8, 9, 10])
def test_one_damaged_byte_leaves_a_frame_with_a_bad_checksum(place):
    wire = bytearray(STATUS_REQUEST)
    wire[place] ^= 0x80
    assert AS_FRAMING.measure(bytes(wire), 0) == len(wire)
    assert AS_FRAMING.read(bytes(wire)).checksum == "bad"


def test_the_envelope_names_the_expected_checksum():
    spans = AS_FRAMING.envelope(AS_FRAMING.read(STATUS_REQUEST[:-2] + b"\x00\xb3"))
    assert [(span.key, span.start, span.stop) for span in spans] == [
        ("start", 0, 1),
        ("end", 8, 9),
        ("checksum", 9, 11),
    ]
    assert spans[-1].text.en == "00 B3 (wrong, expected B3 00)"


@pytest.mark.parametrize(
    "noise", [b"\x18" + bytes(9), b"\x18\x01\xff" + bytes(9), b"\x17" * 30, b"\x18A\x06" + bytes(9)]
)
def test_noise_is_not_a_frame(noise):
    assert AS_FRAMING.measure(noise, 0) == NOT_A_FRAME


@given(st.sampled_from([b"\x17", b"\x18", b"\x17U", b"\x1712345F\x0f"]), st.binary(max_size=70))
def test_later_bytes_never_change_an_answer(start, rest):
    data = start + rest
    answers = [AS_FRAMING.measure(data[:size], 0) for size in range(1, len(data) + 1)]
    assert len(set(answers) - {NEED_MORE}) <= 1
    if answers[-1] > 0:
        assert not AS_FRAMING.read(data[: answers[-1]]).truncated
