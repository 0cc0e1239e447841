import contextlib
import gzip
import io
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from captures.pcap import recognise
from captures.source import CaptureError
from tests.support.pcap import EPOCH, EXCHANGE, Reading, block, interface, packet_block, pcap, section

RTAC = [bytes(8) + bytes([1 if side == "host" else 2, 0, 0, 0]) + data for side, data in EXCHANGE]
CLASSIC = pcap(RTAC, 250)
PCAPNG = section() + interface(250) + b"".join(map(packet_block, RTAC))


class Trickle:
    """A pipe that gives a few bytes at a time and cannot seek."""

    def __init__(self, content, step):
        self._stream, self._step = io.BytesIO(content), step

    def read(self, size):
        return self._stream.read(min(size, self._step))


def test_recognition():
    heads = [CLASSIC, pcap([], order=">"), PCAPNG, section(">"), b"", b"\n\r\r\nA log that starts with blank lines"]
    assert [recognise(head) for head in heads] == ["pcap", "pcap", "pcapng", "pcapng", None, None]


@pytest.mark.parametrize("content", [CLASSIC, pcap(RTAC, 250, ">"), PCAPNG], ids=["pcap", "big-endian", "pcapng"])
@pytest.mark.parametrize("step", [1, 7, 64, 10_000])
def test_a_pipe_gives_the_same_however_it_is_split(content, step):
    reading = Reading(Trickle(content, step))
    assert reading.events == EXCHANGE
    assert [chunk.position for chunk in reading] == [1, 2, 3, 4, 5, 6]
    assert not reading.notices


@pytest.mark.parametrize(
    ("start", "packets"),
    [(pcap([]), [16 + len(p) for p in RTAC]), (section() + interface(250), [len(packet_block(p)) for p in RTAC])],
    ids=["pcap", "pcapng"],
)
def test_a_file_cut_anywhere_gives_all_that_is_whole(start, packets):
    content = CLASSIC if recognise(start) == "pcap" else PCAPNG
    ends = [len(start) + sum(packets[:count]) for count in range(len(packets) + 1)]
    for size in range(len(start), len(content)):
        reading = Reading(content[:size])
        assert reading.events == EXCHANGE[: sum(end <= size for end in ends) - 1]
        assert ("cut short" in reading.said) == (size not in ends)


@pytest.mark.parametrize("content", [CLASSIC[:20], PCAPNG[:20]])
def test_a_file_cut_in_its_header_is_refused(content):
    with pytest.raises(CaptureError, match="ends inside its header"):
        Reading(content)


def test_a_cut_gzip_stream_gives_what_it_held():
    packed = gzip.compress(CLASSIC, compresslevel=0)
    reading = Reading(gzip.GzipFile(fileobj=io.BytesIO(packed[:-12])))
    assert reading.events == EXCHANGE[:-1]
    assert "cut short after packet 5" in reading.said


@pytest.mark.parametrize("content", [CLASSIC, PCAPNG], ids=["pcap", "pcapng"])
def test_zeros_left_by_a_crash_are_not_packets(content):
    reading = Reading(content + bytes(4096))
    assert (reading.events, reading.packets) == (EXCHANGE, 6)
    assert "after packet 6" in reading.said


def test_a_block_past_the_limit_ends_the_reading():
    for content in (CLASSIC + struct.pack("<4I", 1, 0, 2**31, 2**31), PCAPNG + struct.pack("<3I", 6, 2**31, 0)):
        reading = Reading(content)
        assert reading.events == EXCHANGE
        assert "the limit is 16 MiB" in reading.said


@pytest.mark.parametrize(
    ("options", "ticks", "time"),
    [
        ({9: b"\x03"}, 1500, 1_500_000_000),
        ({9: b"\x8a"}, 1536, 1_500_000_000),
        ({9: b"\x09", 14: struct.pack("<q", EPOCH)}, 7, EPOCH * 10**9 + 7),
        ({9: b"\x00"}, 2**60, None),
    ],
)
def test_time_resolution_and_offset(options, ticks, time):
    content = section() + interface(250, options) + packet_block(RTAC[0], ticks=ticks) * 2
    for stream in (content, Trickle(content, 1)):
        assert [chunk.time for chunk in Reading(stream)] == [time, time]


def test_a_line_goes_on_in_a_section_of_the_other_byte_order():
    def part(order, flags, data):
        packet = packet_block(data, options={2: struct.pack(order + "I", flags)}, order=order)
        return section(order) + interface(147, {2: b"COM3"}, order) + packet

    reading = Reading(part("<", 2, b"\x05") + part(">", 1, b"\x15"))
    assert reading.events == EXCHANGE[:2]
    assert [link.name for link in reading.links] == ["COM3"]


def test_user0_without_flags_has_mixed_directions():
    reading = Reading(pcap([b"\x05", b"\x15"], 147))
    assert reading.events == [(None, b"\x05"), (None, b"\x15")]
    assert [link.directions for link in reading.links] == ["mixed"]


def test_serial_bytes_cut_by_the_snap_length_are_a_gap():
    assert Reading(pcap([RTAC[2]], 250, snap_length=15)).events == [("host", b"\x02\x05\x10"), ("host", "gap", 5)]


def test_custom_blocks_take_a_frame_number_and_undeclared_interfaces_are_counted():
    blocks = block(0xBAD, bytes(8)) + block(5, bytes(12)) + packet_block(b"?", index=3) + packet_block(RTAC[0])
    reading = Reading(section() + interface(250) + blocks)
    assert [chunk.position for chunk in reading] == [3]
    assert (reading.packets, reading.skipped) == (2, {"undeclared interface": 1})


def test_exported_pdus_without_a_direction_are_told_apart_by_their_ports():
    def pdu(source, destination, data):
        return struct.pack(">HHIHHII", 25, 4, source, 26, 4, destination, 0) + data

    assert Reading(pcap([pdu(4000, 7778, b"\x05"), pdu(7778, 4000, b"\x15")], 252)).events == EXCHANGE[:2]


@pytest.fixture(scope="module")
def samples(cases):
    paths = sorted([*cases.glob("formats/*.pcap*"), *cases.glob("public-pcaps/*.pcap*")])
    return [path.read_bytes()[:4000] for path in paths]


@settings(max_examples=400)
@given(st.randoms(use_true_random=True))
def test_a_mutated_file_raises_nothing_but_capture_error(samples, random):
    content = bytearray(random.choice(samples))
    for _ in range(random.randint(1, 12)):
        at = random.randrange(len(content))
        content[at : at + random.choice((1, 1, 1, 1, 0, 4))] = [random.choice((0, 0xFF, random.randrange(256)))]
    with contextlib.suppress(CaptureError):
        reading = Reading(bytes(content))
        assert all(bool(chunk.data) != bool(chunk.mark) for chunk in reading)
