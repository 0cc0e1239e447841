import doctest
import pickle
import socket
import sys
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scapy.config import conf
from scapy.layers.inet import IP, TCP, UDP
from scapy.layers.l2 import Ether
from scapy.packet import Raw
from scapy.sendrecv import AsyncSniffer
from scapy.utils import RawPcapReader, rdpcap

from analyzer.reports.pcap_export import export
from captures.samples import DEMO
from dissectors.scapy_layers import AsOffline, Control, Pilot, Prim, SerialHeader, ShtrihKkt, ShtrihPrint
from dissectors.shtrih_kkt.channel_framing import CHANNEL
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from scripts.synthetic import Script
from tests.support import as_offline, prim
from tests.support.analysis import ROOT, exchanges_in, exchanges_of

LAYERS = (ShtrihKkt, ShtrihPrint, Pilot, AsOffline, Prim)
HOST, DEVICE = 1, 2
CASH_IN = bytes.fromhex("020a501e000000e204000000a2")


def on_serial(event, data):
    return SerialHeader(bytes(8) + bytes([event, 0, 0, 0]) + (bytes.fromhex(data) if isinstance(data, str) else data))


def on_udp(sport, dport, data):
    return IP(bytes(IP(src="192.0.2.1", dst="192.0.2.9") / UDP(sport=sport, dport=dport) / bytes.fromhex(data)))


def exported(exchanges, path):
    with path.open("wb") as stream:
        export(exchanges, stream, "en", classic=path.suffix == ".pcap")
    return rdpcap(str(path))


def test_the_examples_in_the_docs():
    result = doctest.testfile(str(ROOT / "docs" / "scapy.md"), module_relative=False, encoding="utf-8")
    assert result.attempted > 10
    assert not result.failed


def test_the_demo_is_dissected_without_loss_and_as_the_analyzer_reads_it():
    packets = rdpcap(str(DEMO))
    with RawPcapReader(str(DEMO)) as reader:
        assert [bytes(packet) for packet in packets] == [data for data, _ in reader]
    frames = {bytes(packet.lastlayer()): packet for packet in packets}
    assert {type(packet.lastlayer()) for packet in packets} == {*LAYERS, Control}
    for exchange in exchanges_in(DEMO):
        request = frames[exchange.request.wire]
        assert (request.lastlayer().protocol, request.cmd) == (exchange.protocol, exchange.code)
        if exchange.reply:
            reply = frames[exchange.reply.wire]
            assert reply.answers(request)
            assert not request.answers(reply)
            assert reply.hashret() == request.hashret()
            if exchange.protocol.id != "as-offline":
                assert (request.values, reply.values) == (exchange.request.fields, exchange.reply.fields)


def test_real_frames_are_lossless_and_keep_their_commands(cases, tmp_path):
    for path in sorted((cases / "real").glob("*.txt")):
        exchanges = [exchange for exchange in exchanges_in(path)[:40] if exchange.request]
        frames = {bytes(packet.payload): packet for packet in exported(exchanges, tmp_path / "real.pcapng")}
        for exchange in exchanges:
            if (packet := frames.get(exchange.request.wire)) and exchange.request.checksum == "ok":
                assert packet.cmd == exchange.code, path.name
                assert packet.show(dump=True)


@pytest.mark.parametrize("name", ["out.pcap", "out.pcapng"])
@pytest.mark.parametrize("framing", [STUFFED, CHANNEL])
def test_the_other_transports_in_an_export(tmp_path, framing, name):
    script = Script("shtrih-kkt", framing=framing).exchange(0x50, {"password": 30, "amount": "1.43"}, {"operator": 1})
    request, reply = exported(exchanges_of(script), tmp_path / name)
    assert (request.framing, request.amount, request.seq, reply.operator) == (framing.id, "1.43", 0x22, 1)
    assert reply.answers(request)


@pytest.mark.parametrize(
    ("packet", "wire"),
    [
        (ShtrihKkt(cmd=0x50, password=30, amount="12.50"), CASH_IN),
        (ShtrihKkt(cmd=0x50, err=0x4E), bytes.fromhex("0202504e1c")),
        (ShtrihKkt(cmd=0x50, err=0x4E, chksum=0), bytes.fromhex("0202504e00")),
        (ShtrihKkt(cmd=0x50, err=0x4E, len=3), bytes.fromhex("0203504e1d")),
        (ShtrihKkt(cmd=0x07, undecoded=b"\x01"), bytes.fromhex("0202070104")),
        (ShtrihKkt(cmd=0xFC, framing="stuffed", seq=1, len=0x8F, chksum=0x9F), bytes.fromhex("8f9f81000100fc9f8300")),
        (ShtrihPrint(cmd=0x12, framing="datagram", start=3), bytes.fromhex("030112")),
        (Pilot(cmd=101, seq=7, chksum=0x1234), bytes.fromhex("01 0600 07 6500 00 3412")),
        (AsOffline(cmd="u", network_number="00000001"), as_offline.request("u")),
        (AsOffline(cmd="u", network_number="00000001", len=12), as_offline.request("u", length=12)),
        (Prim(cmd=0x14), prim.request_wire("14")),
        (Prim(cmd=0x14, chksum=0x1234), prim.request_wire("14")[:-4] + b"3412"),
        (SerialHeader() / ShtrihKkt(cmd=0x50, err=0x4E), bytes.fromhex("0000000000000000 02000000 0202504e1c")),
    ],
    ids=lambda value: type(value).__name__,
)
def test_building(packet, wire):
    assert bytes(packet) == wire


@pytest.mark.parametrize("layer", LAYERS)
def test_every_command_can_be_built_and_read_back(layer):
    for code in layer.protocol.commands:
        packet = SerialHeader(bytes(SerialHeader() / layer(cmd=code, seq=0x21)))
        assert (packet.cmd, packet.reply) == (code, False)


@pytest.mark.parametrize(
    ("packet", "message"),
    [
        (ShtrihKkt(cmd=0x50, amonut="1"), "has no field amonut"),
        (ShtrihKkt(cmd=0x50, password=-1), "does not fit"),
        (ShtrihKkt(cmd=0x50, len=256), "does not fit"),
        (ShtrihKkt(cmd=0x50, framing="pilot"), "lrc, stuffed, channel"),
    ],
    ids=["key", "value", "length", "framing"],
)
def test_a_mistake_in_building_is_named(packet, message):
    with pytest.raises(ValueError, match=message):
        bytes(packet)


def test_counts_and_inner_lengths_are_filled_in():
    block = ShtrihPrint(cmd=0x55, password="0030", records=[{"plu": 1}, {"plu": 2}])
    assert ShtrihPrint(bytes(block)).values["count"] == 2


def test_a_change_reaches_the_bytes_and_leaves_copies_alone():
    packet = on_serial(HOST, CASH_IN)
    copy = packet.copy()
    copy.values["password"] = 1
    assert bytes(copy.payload) == bytes.fromhex("020a5001000000e204000000a2")
    assert bytes(packet.payload) == bytes(pickle.loads(pickle.dumps(packet)).payload) == CASH_IN


def test_a_packet_may_hold_controls_and_frames_but_a_piece_stays_raw():
    packet = on_serial(DEVICE, "06 0202504e1c")
    assert packet.layers() == [SerialHeader, Control, ShtrihKkt]
    assert packet.answers(on_serial(HOST, CASH_IN))
    assert packet.hashret() == on_serial(HOST, CASH_IN).hashret()
    assert isinstance(on_serial(HOST, CASH_IN[:6]).payload, Raw)
    assert isinstance(on_serial(HOST, "05 00 00 a2").payload, Raw)


@pytest.mark.parametrize(
    ("request_", "reply", "expected"),
    [
        (on_serial(HOST, "05"), on_serial(DEVICE, "15"), True),
        (on_serial(HOST, CASH_IN), on_serial(DEVICE, "0202514e1d"), False),
        (ShtrihKkt(cmd=0xFF01), ShtrihKkt(bytes.fromhex("0202ff37ca")), True),
        (Pilot(cmd=101, seq=1), Pilot(cmd=101, seq=1, err=0), True),
        (Pilot(cmd=101, seq=1), Pilot(cmd=101, seq=2, err=0), False),
    ],
    ids=["enq", "other command", "old register", "same number", "other number"],
)
def test_answers(request_, reply, expected):
    assert bool(reply.answers(request_)) is expected
    assert (reply.hashret() == request_.hashret()) is expected


def test_a_request_tells_whose_refusal_it_is():
    refusal = on_serial(DEVICE, "0202507a28")
    request = SerialHeader() / ShtrihPrint(cmd=0x50, password="0030")
    assert "Wrong password" in refusal.payload.as_reply_to(request).summary()
    with pytest.raises(ValueError, match="not the reply"):
        refusal.payload.as_reply_to(ShtrihPrint(cmd=0x12))


def test_network_packets():
    assert on_udp(1111, 2000, "0204 3800 d204").weight == 1234
    assert on_udp(1111, 2000, "0b 00c0 1102 d007")[Control].values == {"address": "192.0.2.17", "port": 2000}
    assert isinstance(on_udp(2000, 1111, "68656c6c6f").lastlayer(), Raw)
    assert IP(bytes(IP(src="192.0.2.1") / UDP() / Pilot(cmd=101))).summary().endswith("Pilot request 101 Get status")
    assert IP(bytes(IP(src="192.0.2.1") / TCP(sport=5000, dport=7778) / CASH_IN)).amount == "12.50"


def test_show_in_both_languages(monkeypatch):
    packet = on_serial(HOST, CASH_IN)
    assert "Amount [amount]: 12.50" in packet.show(dump=True)
    monkeypatch.setitem(conf.contribs["tillscope"], "language", "ru")
    assert "Сумма [amount]: 12.50" in packet.show(dump=True)


@given(st.sampled_from([0, HOST, DEVICE]), st.sampled_from(LAYERS), st.data())
def test_damaged_frames_are_lossless_and_can_be_shown(event, layer, data):
    wire = bytearray(bytes(layer(cmd=data.draw(st.sampled_from(list(layer.protocol.commands))))))
    wire[data.draw(st.integers(0, len(wire) - 1))] = data.draw(st.integers(0, 255))
    damaged = bytes(wire[: data.draw(st.integers(1, 2 * len(wire)))])
    for packet in (on_serial(event, damaged), layer(damaged)):
        assert bytes(packet).endswith(damaged)
        assert packet.summary() and packet.show(dump=True) and repr(packet)


@pytest.mark.skipif(sys.platform != "linux", reason="sniffs on Linux's loopback interface")
def test_sniffing_on_loopback():
    with socket.socket(type=socket.SOCK_DGRAM) as scale, socket.socket(type=socket.SOCK_DGRAM) as host:
        try:
            socket.socket(socket.AF_PACKET, socket.SOCK_RAW).close()
            scale.bind(("127.0.0.1", 1111))
        except OSError as error:
            pytest.skip(f"cannot sniff, or the scale's port is taken: {error}")
        host.bind(("127.0.0.1", 0))
        port, started = host.getsockname()[1], threading.Event()
        ours = f"udp and src port {port} and dst port 1111"
        sniffer = AsyncSniffer(iface="lo", filter=ours, count=1, started_callback=started.set)
        sniffer.start()
        assert started.wait(20)
        host.sendto(bytes.fromhex("02053830303330"), scale.getsockname())
        sniffer.join(20)
    (packet,) = sniffer.results
    assert (packet.layers(), packet.password) == ([Ether, IP, UDP, ShtrihPrint], "0030")


def test_bytes_of_an_unknown_layout_are_kept_through_an_edit():
    packet = ShtrihKkt(bytes.fromhex("02 09 FF49 1E000000 010203 A1"))
    assert (packet.password, packet.undecoded) == (30, b"\1\2\3")
    packet.password = 1
    del packet.chksum
    assert bytes(packet) == bytes.fromhex("02 09 FF49 01000000 010203 BE")
