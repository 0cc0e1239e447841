import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.framings.base import NEED_MORE, NOT_A_FRAME
from dissectors.prim.framing import LONGEST_PAYLOAD, PRIM
from tests.support.prim import wire

# Synthetic. 02 + "AERF" (11E) + "!" (21) + "12" (63) + 1C + 03 = 01C3.
REQUEST = b"\x02AERF!12\x1c\x03C301"
REPLY = b"\x02!12\x1c88\x1c0009\x1c0000\x1c1212121212\x1c\x03FD04"

hostile = st.lists(st.sampled_from([b"\x02", b"\x03", b"\x1c", b"\0", b"\x05", b"A", b"AERF!", b"01", b"\xff"])).map(
    b"".join
)


@pytest.mark.parametrize(("data", "size", "is_request"), [(REQUEST, 14, True), (REPLY, 34, False)])
def test_the_shortest_frames(data, size, is_request):
    assert PRIM.measure(b"xx" + data + b"\x02", 2) == size
    frame = PRIM.read(data)
    assert (frame.payload, frame.checksum, frame.number) == (data[1:-5], "ok", 0x21)
    assert PRIM.build(frame.payload, 0x21, is_request=is_request) == data


@pytest.mark.parametrize("data", [REQUEST, REPLY])
def test_every_prefix_waits_and_reads_as_truncated(data):
    for size in range(1, len(data)):
        assert PRIM.measure(data[:size], 0) == NEED_MORE
        frame = PRIM.read(data[:size])
        assert (frame.truncated, frame.checksum) == (True, "none")


@pytest.mark.parametrize(
    "beginning",
    [
        b"\x02\x05",  # a short Shtrih frame
        b"\x02\x3c\x80\x1e",  # a long one, at its password
        b"\x02\x57\x50" + b"0030\x01",  # a scale's, after its password
        b"\x02AERF!12\x1c\x02",
        b"\x02AERF!12\x1c\x10",
        b"\x02AERF!12\x1c\x03C3\x02",
        b"\x02" + b"x" * 17,
        b"\x02AERF!12\x1c" + b"x" * LONGEST_PAYLOAD,
    ],
    ids=range(8),
)
def test_what_cannot_be_a_frame_is_refused_without_waiting(beginning):
    assert PRIM.measure(beginning, 0) == NOT_A_FRAME


def test_the_checksum():
    assert PRIM.read(REQUEST.replace(b"C3", b"c3")).checksum == "ok"
    swapped = PRIM.read(REQUEST[:-4] + b"01C3")
    assert (swapped.checksum, PRIM.checksums(swapped)) == ("bad", (b"C301", b"01C3"))
    assert PRIM.read(wire("AERF!1C¦" + "я" * 300 + "¦")).checksum == "ok"


def test_build_places_the_differing_byte():
    assert PRIM.build(b"AERF!12\x1c", 0xFF) == wire("AERF\xa012¦")
    assert PRIM.build(b"!12\x1c", 0x41, is_request=False) == wire("A12¦")
    assert PRIM.build(b"AERF!12\x1c") == REQUEST
    with pytest.raises(ValueError, match="03h"):
        PRIM.build(b"AERF!1C\x1c\x03\x1c")


@given(hostile)
def test_later_bytes_never_change_an_answer(tail):
    data = b"\x02" + tail
    answers = [PRIM.measure(data[:size], 0) for size in range(1, len(data) + 1)]
    decided = [answer for answer in answers if answer != NEED_MORE]
    assert len(set(decided)) <= 1
    assert answers[len(answers) - len(decided) :] == decided
