import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from captures.pcap import tcp
from tests.support.pcap import Reading, pcap

FLAGS = {"F": 1, "S": 2, "R": 4, "P": 8, "A": 16}


def segment(addresses, ports, sequence, acknowledged, data, flags):
    header = struct.pack(
        ">HHIIBB6x", *ports, sequence % 2**32, acknowledged % 2**32, 0x50, sum(FLAGS[flag] for flag in flags)
    )
    return struct.pack(">BxH4xBB2x", 0x45, 40 + len(data), 64, 6) + addresses + header + data


def host(sequence, acknowledged, data=b"", flags="PA", port=7778):
    return segment(bytes([192, 0, 2, 1, 192, 0, 2, 2]), (40000, port), sequence, acknowledged, data, flags)


def device(sequence, acknowledged, data=b"", flags="PA", port=7778):
    return segment(bytes([192, 0, 2, 2, 192, 0, 2, 1]), (port, 40000), sequence, acknowledged, data, flags)


OPEN = [host(99, 0, flags="S"), device(499, 100, flags="SA"), host(100, 500, flags="A")]


def read(*packets, **settings):
    return Reading(pcap(packets, 101, **settings))


def test_the_syn_names_the_host_on_any_port_whoever_speaks_first():
    reading = read(host(99, 0, flags="S", port=5555), device(500, 100, b"hello", port=5555))
    assert reading.events == [("device", b"hello")]
    assert (reading.links[0].transport, reading.links[0].device.port) == ("tcp", 5555)


def test_retransmissions_and_overlaps_give_each_byte_once():
    reading = read(*OPEN, host(100, 500, b"abc"), host(100, 500, b"abc"), host(101, 500, b"bcde"))
    assert reading.events == [("host", b"abc"), ("host", b"de")]
    assert [chunk.packet is not None for chunk in reading] == [True, False]
    assert reading.skipped["TCP retransmission"] == 1


def test_a_segment_that_overtook_another_waits_for_it():
    reading = read(*OPEN, host(103, 500, b"def"), device(500, 100, flags="A"), host(100, 500, b"abc"))
    assert reading.events == [("host", b"abc"), ("host", b"def")]
    assert [chunk.position for chunk in reading] == [6, 4]
    assert reading.chunks[0].time == reading.chunks[1].time


def test_reordering_is_seen_in_a_connection_joined_midway():
    reading = read(device(500, 100, flags="A"), host(103, 500, b"def"), host(100, 500, b"abc"))
    assert reading.events == [("host", b"abc"), ("host", b"def")]


def test_a_hole_is_a_gap_as_soon_as_the_peer_acknowledges_past_it():
    reading = read(*OPEN, host(103, 500, b"def"), device(500, 106, b"ok"))
    assert reading.events == [("host", "gap", 3), ("host", b"def"), ("device", b"ok")]


def test_a_lost_request_is_a_gap_ahead_of_its_reply():
    reading = read(*OPEN, device(500, 108, b"ok"), host(108, 502, b"next"))
    assert reading.events == [("host", "gap", 8), ("device", b"ok"), ("host", b"next")]


def test_data_captured_after_its_acknowledgement_is_kept():
    assert read(*OPEN, device(500, 103, flags="A"), host(100, 500, b"abc")).events == [("host", b"abc")]
    assert read(*OPEN, device(500, 103, b"ok"), host(100, 500, b"abc")).events[-1] == ("host", b"abc")


def test_a_hole_that_is_never_filled_is_a_gap_at_the_end():
    assert read(*OPEN, host(103, 500, b"def")).events == [("host", "gap", 3), ("host", b"def")]


@pytest.mark.parametrize(("limit", "value"), [("MAX_WAITING_SEGMENTS", 1), ("MAX_WAITING_BYTES", 300)])
def test_what_waits_is_bounded(monkeypatch, limit, value):
    monkeypatch.setattr(tcp, limit, value)
    reading = read(*OPEN, host(101, 500, b"b"), host(102, 500, b"c"), device(500, 100, b"x"))
    assert reading.events == [("host", "gap", 1), ("host", b"b"), ("host", b"c"), ("device", b"x")]


@pytest.mark.parametrize("start", [OPEN, []], ids=["opened", "joined midway"])
@pytest.mark.parametrize("probe", [b"\0", b""], ids=["Windows", "Linux"])
def test_keep_alives_are_not_data(start, probe):
    reading = read(*start, host(99, 500, probe, "A"), device(500, 100, flags="A"), host(100, 500, b"abc"))
    assert reading.events == [("host", b"abc")]


def test_a_snap_length_cut_is_a_gap():
    reading = read(*OPEN, host(100, 500, b"abcde"), host(105, 500, b"f"), snap_length=42)
    assert reading.events == [("host", b"ab"), ("host", "gap", 3), ("host", b"f")]


def test_a_reply_after_a_half_close_comes_before_the_closed_mark():
    closing = [
        device(500, 104, b"ok"),
        device(502, 104, flags="FA"),
        host(104, 503, flags="A"),
        device(500, 104, b"ok"),
    ]
    reading = read(*OPEN, host(100, 500, b"abc", "FPA"), *closing)
    assert reading.events == [("host", b"abc"), ("device", b"ok"), ("host", "closed", 0)]


@pytest.mark.parametrize("flags", ["R", "FA"])
def test_the_closed_mark_names_who_closed(flags):
    assert read(*OPEN, host(100, 500, b"a"), device(500, 101, flags=flags)).events[-1] == ("device", "closed", 0)


@pytest.mark.parametrize("ending", [[], [device(500, 0, flags="R")]], ids=["unseen", "reset"])
@pytest.mark.parametrize("initial", [99, 7000])
def test_a_reconnection_between_the_same_ports_is_a_new_link(ending, initial):
    again = [host(initial, 0, flags="S"), device(499, initial + 1, flags="SA"), host(initial + 1, 500, b"b")]
    reading = read(*OPEN, host(100, 500, b"a"), *ending, *again)
    assert [(chunk.data or chunk.mark, reading.links.index(chunk.link)) for chunk in reading] == [
        (b"a", 0),
        ("closed", 0),
        (b"b", 1),
    ]


def test_a_jump_of_the_sequence_is_a_gap_of_unknown_size():
    reading = read(host(2**31, 1, b"a"), host(5, 1, b"b"), host(6, 1, b"c"))
    assert reading.events == [("host", b"a"), ("host", "gap", 0), ("host", b"b"), ("host", b"c")]


@given(st.sampled_from([0, 2**31 - 40, 2**32 - 40, 2**32 - 1]), st.data())
def test_any_order_and_overlap_gives_the_stream_and_marks_what_is_missing(initial, data):
    stream = bytes(range(1, 121))
    spans = data.draw(st.lists(st.tuples(st.integers(0, 119), st.integers(1, 30)), max_size=30))
    packets = [host(initial + 1 + at, 0, stream[at : at + size], "P") for at, size in spans]
    sent = {byte for at, size in spans for byte in stream[at : at + size]}

    reading = read(host(initial, 0, flags="S"), *packets)
    received = b"".join(chunk.data or bytes(chunk.value) for chunk in reading)
    assert received == bytes(byte if byte in sent else 0 for byte in stream).rstrip(b"\0")
