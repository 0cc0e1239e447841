"""Synthetic USB captures, laid out from the specifications: none of these has met a real adapter."""

import struct

import pytest
from scapy.layers.inet import IP, TCP
from scapy.layers.l2 import Ether

from tests.support.pcap import EXCHANGE, Reading, pcap, tshark_fields

FTDI, CP210X, CH340, PL2303, OTHER = 0x0403, 0x10C4, 0x1A86, 0x067B, 0x1FC9
LINE_CODING = (0x21, 0x20, 0, 0, bytes.fromhex("00c20100 00 00 08"))


def usbmon(event, kind, endpoint, data=b"", setup=None, status=0, length=None):
    size = len(data) if length is None else length
    fields = 1, event, kind, endpoint, 5, 1, 0 if setup else 45, 0 if data else 60, 0, 0, status, size, len(data)
    return struct.pack("<QcBBBHBBqiiII8s16x", *fields, setup or b"") + data


def request(request_type, number, value, index, data=b""):
    setup = struct.pack("<BBHHH", request_type, number, value, index, len(data))
    if request_type & 0x80:
        return [usbmon(b"S", 2, 0x80, setup=setup, length=len(data)), usbmon(b"C", 2, 0x80, data)]
    return [usbmon(b"S", 2, 0, data, setup), usbmon(b"C", 2, 0, length=len(data))]


def bulk(endpoint, data):
    if endpoint & 0x80:
        return [usbmon(b"S", 3, endpoint, length=4096), usbmon(b"C", 3, endpoint, data)]
    return [usbmon(b"S", 3, endpoint, data), usbmon(b"C", 3, endpoint, length=len(data))]


def usb_interface(number, kind, *endpoints, packet_size=64):
    described = [struct.pack("<BBBBHB", 7, 5, endpoint, 2, packet_size, 0) for endpoint in endpoints]
    return bytes([9, 4, number, 0, len(endpoints), *kind, 0]) + b"".join(described)


VENDOR = usb_interface(0, (0xFF, 0, 0), 0x81, 0x02)
CDC = usb_interface(0, (2, 2, 1)) + usb_interface(1, (0x0A, 0, 0), 0x81, 0x02)


def plugged(vendor, interfaces=VENDOR, release=0x0600):
    device = struct.pack("<BBHBBBBHHH4B", 18, 1, 0x200, 0, 0, 0, 64, vendor, 0x6001, release, 0, 0, 0, 1)
    configuration = struct.pack("<BBH5B", 9, 2, 9 + len(interfaces), 2, 1, 0, 0x80, 50) + interfaces
    return request(0x80, 6, 0x100, 0, device) + request(0x80, 6, 0x200, 0, configuration)


def exchange(status=b""):
    transfers = [bulk(0x02, data) if side == "host" else bulk(0x81, status + data) for side, data in EXCHANGE]
    return [packet for transfer in transfers for packet in transfer]


def read(packets):
    return Reading(pcap(packets, 220))


@pytest.mark.parametrize(
    ("vendor", "interfaces", "speed", "name"),
    [
        (OTHER, CDC, LINE_CODING, "CDC"),
        (PL2303, VENDOR, LINE_CODING, "PL2303"),
        (CP210X, VENDOR, (0x41, 0x1E, 0, 0, bytes.fromhex("00c20100")), "CP210x"),
        (CH340, VENDOR, (0x40, 0x9A, 0x1312, 0xCC83), "CH340"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.parametrize("described", [True, False])
def test_adapters_with_plain_data(vendor, interfaces, speed, name, described):
    reading = read((plugged(vendor, interfaces) if described else []) + request(*speed) + exchange())
    assert reading.events == [(None, "speed", 115_200), *EXCHANGE]
    [link] = reading.links
    assert (link.baud, link.may_be_foreign, reading.notices) == (115_200, True, [])
    assert not described or link.name == f"USB 1.5 ({name})"


def test_tshark_reads_the_synthetic_captures_alike(tshark, tmp_path):
    path = tmp_path / "ftdi.pcap"
    path.write_bytes(pcap(plugged(FTDI) + exchange(b"\x01\x60"), 220))
    rows = tshark_fields(tshark, path, "ftdi-ft.if_a_tx_payload", "ftdi-ft.if_a_rx_payload")
    assert [("host" if sent else "device", bytes.fromhex(sent + got)) for sent, got in rows if sent + got] == EXCHANGE


@pytest.mark.parametrize(
    ("release", "value", "index", "baud"),
    [
        (0x0600, 0x4138, 0, 9600),
        (0x0600, 0x001A, 0, 115_200),
        (0x0600, 0, 0, 3_000_000),
        (0x0700, 0x04E2, 0x0201, 9600),
    ],
)
def test_ftdi_speeds(release, value, index, baud):
    reading = read(plugged(FTDI, release=release) + bulk(0x02, b"\x05") + request(0x40, 3, value, index))
    assert reading.events == [("host", b"\x05"), (None, "speed", baud)]


def test_ftdi_line_errors_and_latency():
    reading = read(plugged(FTDI) + request(0x40, 9, 2, 0) + bulk(0x81, b"\x01\x68\xff") + bulk(0x81, b"\x01\x68"))
    assert reading.events == [("device", b"\xff"), ("device", "line-error", 0)]
    assert reading.links[0].resolution == 2_000_000


@pytest.mark.parametrize("status", [b"\x01\x60", b"\xb1\x60", b"\x32\x60", b"\x02\x60"])
def test_ftdi_is_inferred_and_said(status):
    reading = read(exchange(status))
    assert reading.events == EXCHANGE
    assert "it is an FTDI" in reading.said


def test_a_high_speed_ftdi_has_status_every_512_bytes():
    reading = read(bulk(0x81, b"\x32\x60" + b"a" * 510 + b"\x32\x60bc"))
    assert reading.events == [("device", b"a" * 510 + b"bc")]


@pytest.mark.parametrize("received", [[b"\x02\x60" + bytes(97)], [b"\x01\x60\x00", b"\x06"], [b"\x02\x03abc"] * 80])
def test_frames_that_look_like_ftdi_status_are_left_whole(received):
    reading = read([packet for data in received for packet in bulk(0x81, data)])
    assert (reading.events, reading.notices) == ([("device", data) for data in received], [])


@pytest.mark.parametrize("described", [True, False])
def test_each_port_of_an_adapter_is_a_link(described):
    start = plugged(FTDI, VENDOR + usb_interface(1, (0xFF, 0, 0), 0x83, 0x04)) if described else []
    idle = bulk(0x81, b"\x01\x60") + bulk(0x83, b"\x01\x60")
    traffic = bulk(0x04, b"b") + bulk(0x02, b"a") + bulk(0x81, b"\x01\x60A") + bulk(0x83, b"\x01\x60B")
    reading = read(start + idle + traffic)
    assert [b"".join(chunk.data for chunk in reading if chunk.link is link) for link in reading.links] == [b"bB", b"aA"]
    assert len({link.name for link in reading.links}) == 2


def test_cp210x_events_are_taken_out_even_across_transfers():
    received = bulk(0x81, bytes.fromhex("01 ec00 02 ec0330 03 ec")) + bulk(0x81, bytes.fromhex("01 04 55 06"))
    reading = read(plugged(CP210X) + request(0x41, 0x15, 0xEC, 0) + received)
    assert reading.events == [("device", b"\x01\xec\x02\x03"), ("device", b"\x55\x06"), ("device", "line-error", 0)]


def test_a_flash_drive_is_not_a_serial_line():
    file_content = bulk(0x81, EXCHANGE[4][1])
    described = read(plugged(OTHER, usb_interface(0, (8, 6, 0x50), 0x81, 0x02)) + file_content)
    recognised = read(bulk(0x02, b"USBC" + bytes(27)) + file_content)
    assert (described.events, described.skipped["USB storage"]) == ([], 1)
    assert (recognised.events, recognised.skipped["USB storage"]) == ([], 2)


def test_a_register_that_is_an_rndis_adapter_is_read_as_a_network():
    ethernet = Ether(src="02:00:00:00:00:01", dst="02:00:00:00:00:02")
    frame = bytes(ethernet / IP(src="192.168.137.1", dst="192.168.137.111") / TCP(dport=7778, flags="PA") / b"\x05")
    reading = read(bulk(0x02, struct.pack("<4I28x", 1, 44 + len(frame), 36, len(frame)) + frame))
    assert (reading.events, reading.links[0].transport) == ([("host", b"\x05")], "tcp")


def test_lost_bytes_and_unplugging_are_marked():
    gone = usbmon(b"C", 3, 0x81, status=-108)
    reading = read([*plugged(CH340), usbmon(b"C", 3, 0x81, b"ab", length=5), gone, gone])
    assert reading.events == [("device", b"ab"), ("device", "gap", 3), (None, "unplugged", 0)]


def test_another_device_at_the_same_address_is_another_link():
    reading = read(plugged(FTDI) + bulk(0x81, b"\x01\x60a") + plugged(CH340) + bulk(0x81, b"\x01\x60a"))
    assert reading.events == [("device", b"a"), (None, "closed", 0), ("device", b"\x01\x60a")]


@pytest.mark.parametrize("stages", [[(0, 15)], [(0, 8), (1, 7)]], ids=["1.5", "before 1.5"])
def test_usbpcap_control_stages(stages):
    def usbpcap(kind, endpoint, data, stage=b""):
        return struct.pack("<HQIHBHHBBI", 27 + len(stage), 1, 0, 9, 0, 1, 5, endpoint, kind, len(data)) + stage + data

    content, packets = struct.pack("<BBHHH", 0x21, 0x20, 0, 0, 7) + LINE_CODING[4], []
    for stage, size in stages:
        packets.append(usbpcap(2, 0, content[:size], bytes([stage])))
        content = content[size:]
    reading = Reading(pcap([*packets, usbpcap(3, 0x02, b"\x05")], 249))
    assert reading.events == [(None, "speed", 115_200), ("host", b"\x05")]
