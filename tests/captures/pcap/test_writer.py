import contextlib
import dataclasses
import io
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scapy.layers.inet import IP, TCP, UDP
from scapy.layers.l2 import CookedLinux
from scapy.utils import rdpcap

from captures.chunk import Chunk, Clock, Directions, Endpoint, Link, Mark, Packet
from captures.pcap import writer
from captures.pcap.writer import CaptureWriter
from captures.source import CaptureError
from tests.support.pcap import EPOCH, EXCHANGE, Reading, tshark_fields

START = EPOCH * 10**9
HOST, DEVICE = Endpoint("192.0.2.1", 40000), Endpoint("192.0.2.2", 7778)
V4 = IP(src=HOST.address, dst=DEVICE.address)

endpoints = st.none() | st.builds(Endpoint, st.sampled_from(["10.0.0.1", "::1", "till.local"]), st.integers(0, 65535))
links = st.builds(
    Link,
    st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=8),
    st.sampled_from(["serial", "tcp", "udp"]),
    st.sampled_from(get_args(Directions)),
    st.sampled_from(get_args(Clock)),
    *[st.integers(0, 10**9)] * 2,
    *[st.booleans()] * 4,
    st.just("packet"),
    endpoints,
    endpoints,
    st.booleans(),
    st.none() | st.integers(1, 921_600),
)


@st.composite
def recordings(draw):
    sides, times = st.sampled_from(["host", "device", None]), st.none() | st.integers(-(10**12), 2 * START)
    open_links, chunks = draw(st.lists(links, min_size=1, max_size=3)), []
    while open_links and len(chunks) < 10:
        chunk = Chunk(draw(st.sampled_from(open_links)), draw(sides), b"", draw(times))
        if draw(st.integers(0, 3)):
            chunk.data, chunk.duration = draw(st.binary(min_size=1, max_size=20)), draw(st.integers(0, 10**10))
        else:
            chunk.mark, chunk.value = draw(st.sampled_from(get_args(Mark))), draw(st.integers(0, 10**6))
        if chunk.mark == "closed":
            open_links.remove(chunk.link)
        chunks.append(chunk)
    return chunks


def written(chunks, classic=False, comments=()):
    stream = io.BytesIO()
    capture = CaptureWriter(stream, classic)
    for index, chunk in enumerate(chunks):
        capture.write(chunk, comments[index] if index < len(comments) else None)
    capture.flush()
    return stream.getvalue()


def exchange_on(link):
    return [Chunk(link, side, data, START + index * 1_000_001) for index, (side, data) in enumerate(EXCHANGE)]


def serial(name="COM1"):
    return Link(name, clock="absolute")


def network(transport, host=HOST, device=DEVICE):
    return Link("proxy", transport, clock="absolute", host=host, device=device)


def essence(chunks):
    order = list(dict.fromkeys(chunk.link for chunk in chunks))
    return [
        (order.index(c.link), dataclasses.astuple(c.link), c.side, c.data, c.time, c.duration, c.mark, c.value)
        for c in chunks
    ]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "capture"
        path.write_bytes(content)
        return path

    return save


@given(recordings())
def test_our_file_reads_back_exactly(chunks):
    reading = Reading(written(chunks, comments=["сводка"] * 5))
    assert essence(reading.chunks) == essence(chunks)
    assert [chunk.position for chunk in reading] == list(range(1, len(chunks) + 1))
    assert not reading.notices


@given(recordings(), st.randoms(use_true_random=True))
def test_our_file_mutated_raises_nothing_but_capture_error(chunks, random):
    content = bytearray(written(chunks))
    for _ in range(4):
        content[random.randrange(len(content))] = random.randrange(256)
    with contextlib.suppress(CaptureError):
        assert all(chunk.duration >= 0 for chunk in Reading(bytes(content)))


def test_the_bytes_of_format_1():
    content = written([Chunk(Link("COM1", clock="absolute", baud=9600), "host", b"\x05", START, duration=7)])
    assert (
        b'tillscope/1 {"link":1,"transport":"serial","directions":"recorded","clock":"absolute","baud":9600}' in content
    )
    assert content.endswith(
        bytes.fromhex(
            "06000000 48000000 00000000 fe9c9717 00002a36 0d000000 0d000000 6553f100 00000000 01000000 05000000"
            "01f50800 07000000 00000000 02000400 02000000 00000000 48000000"
        )
    )


def test_a_newer_format_opens_with_a_notice():
    content = written(exchange_on(serial())).replace(b"tillscope/1", b"tillscope/2").replace(b"recorded", b"repeated")
    reading = Reading(content)
    assert reading.events == EXCHANGE
    assert "newer tillscope (format 2)" in reading.said


@pytest.mark.parametrize("classic", [False, True])
def test_an_empty_capture_is_valid_at_once(tshark, saved, classic):
    stream = io.BytesIO()
    CaptureWriter(stream, classic)
    assert Reading(stream.getvalue()).packets == 0
    assert tshark_fields(tshark, saved(stream.getvalue()), "frame.number") == []


def test_tshark_reads_serial_chunks_marks_and_comments(tshark, saved):
    link = serial("COM1 — касса")
    chunks = [
        *exchange_on(link)[:2],
        Chunk(link, None, b"\x06", START, duration=5),
        Chunk(link, "host", b"", START, mark="gap", value=3),
    ]
    path = saved(written(chunks, comments=["Запрос", "я" * 40_000]))
    fields = "frame.interface_name", "frame.time_epoch", "rtacser.eventtype", "frame.p2p_dir", "data.data"
    rows = tshark_fields(tshark, path, *fields, "frame.comment")
    assert [row[:-1] for row in rows] == [
        [link.name, "1700000000.000000000", "0x01", "0", "05"],
        [link.name, "1700000000.001000001", "0x02", "1", "15"],
        [link.name, "1700000000.000000000", "0x00", "", "06"],
        [link.name, "1700000000.000000000", "0x05", "0", ""],
    ]
    assert rows[0][-1] == "Запрос"
    assert set(rows[1][-1]) == {"я"}


@pytest.mark.parametrize("classic", [False, True])
def test_tshark_finds_no_fault_in_built_packets(tshark, saved, classic):
    v6 = Endpoint("2001:db8::1", 40000), Endpoint("2001:db8::2", 7778)
    all_links = [network("tcp"), network("udp"), network("tcp", *v6), network("udp", v6[0], Endpoint("scale", 1111))]
    content = written([chunk for link in all_links for chunk in exchange_on(link)], classic)
    checks = [f"-o{protocol}.check_checksum:TRUE" for protocol in ("ip", "tcp", "udp")]
    fields = "tcp.checksum.status", "udp.checksum.status", "_ws.expert.message", "tcp.payload", "udp.payload"
    rows = tshark_fields(tshark, saved(content), *fields, arguments=checks)
    assert [(tcp + udp, expert, segment + datagram) for tcp, udp, expert, segment, datagram in rows] == [
        ("1", "", d.hex()) for _, d in EXCHANGE
    ] * 4
    assert Reading(content).events == EXCHANGE * 4


def test_scapy_reads_our_file(saved):
    packets = rdpcap(str(saved(written(exchange_on(network("udp")), comments=["ENQ"]))))
    assert [bytes(packet[UDP].payload) for packet in packets] == [data for _, data in EXCHANGE]


def test_a_captured_packet_is_written_unchanged_and_built_ones_continue_its_sequence():
    link = network("tcp")
    packet = Packet(113, bytes(CookedLinux() / V4 / TCP(sport=40000, dport=7778, seq=900, ack=70, flags="PA") / b"ab"))
    chunks = [Chunk(link, "host", b"ab", START, packet=packet), Chunk(link, "device", b"c", START)]
    first, second = Reading(written(chunks))
    assert first.packet == packet
    assert (TCP(second.packet.data[34:]).seq, TCP(second.packet.data[34:]).ack) == (70, 902)
    assert Reading(written(chunks, classic=True)).events == [("host", b"ab"), ("device", b"c")]


def test_a_packet_that_no_longer_holds_the_chunk_is_not_written():
    packet = Packet(101, bytes(V4 / UDP() / b"secret"))
    assert b"secret" not in written([Chunk(network("udp"), "host", b"******", START, packet=packet)])


@pytest.mark.parametrize("classic", [False, True])
def test_sniffed_packets_are_decoded_on_reading(classic):
    stream = io.BytesIO()
    CaptureWriter(stream, classic).write_packet(101, bytes(V4 / UDP(dport=1111) / b"\x05"), START + 1)
    [chunk] = Reading(stream.getvalue())
    assert (chunk.data, chunk.time, chunk.link.device) == (b"\x05", START + 1, Endpoint(DEVICE.address, 1111))


def test_classic_pcap_keeps_serial_lines_apart_and_a_missing_clock_missing(tshark, saved):
    untimed = [Chunk(link, side, data) for link in [Link("log")] for side, data in EXCHANGE]
    content = written([chunk for pair in zip(exchange_on(serial()), untimed, strict=True) for chunk in pair], True)
    reading = Reading(content)
    assert [link.clock for link in reading.links] == ["absolute", "none"]
    for link in reading.links:
        assert [(chunk.side, chunk.data) for chunk in reading if chunk.link is link] == EXCHANGE
    assert tshark_fields(tshark, saved(content), "data.data")[::2] == [[data.hex()] for _, data in EXCHANGE]


def test_classic_pcap_shows_a_tcp_gap_in_the_sequence_numbers():
    link = network("tcp")
    gap = Chunk(link, "host", b"", START, mark="gap", value=4)
    chunks = [Chunk(link, "host", b"a", START), gap, Chunk(link, "host", b"b", START)]
    assert Reading(written(chunks, classic=True)).events == [("host", b"a"), ("host", "gap", 4), ("host", b"b")]


def test_classic_pcap_refuses_serial_and_network_together():
    with pytest.raises(CaptureError, match="pcapng"):
        written(exchange_on(serial()) + exchange_on(network("udp")), classic=True)


@pytest.mark.parametrize("link", [serial(), network("tcp")], ids=["serial", "tcp"])
def test_a_chunk_too_long_for_a_packet_is_split(tshark, saved, link):
    data = bytes(range(256)) * 1100
    content = written([Chunk(link, "host", data, START)])
    assert b"".join(chunk.data for chunk in Reading(content)) == data
    assert len(tshark_fields(tshark, saved(content), "frame.number")) > 1


def test_a_link_outlives_the_section_that_declared_it(monkeypatch, tshark, saved):
    monkeypatch.setattr(writer, "INTERFACES_PER_SECTION", 2)
    lasting = Link("lasting", clock="absolute", position_unit="packet")
    others = [dataclasses.replace(lasting, name="brief") for _ in range(5)]
    chunks = [Chunk(link, "host", b"\x05", START) for other in others for link in (lasting, other)]
    content = written(chunks)
    assert essence(Reading(content).chunks) == essence(chunks)
    assert len(tshark_fields(tshark, saved(content), "frame.number")) == len(chunks)


def test_a_closed_link_does_not_come_back_in_a_concatenated_file():
    link = serial()
    assert len(Reading(written([*exchange_on(link), Chunk(link, None, b"", START, mark="closed")]) * 2).links) == 2
