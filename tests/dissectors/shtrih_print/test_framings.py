import subprocess
from functools import reduce
from operator import xor

import pytest

from dissectors.framings.base import NEED_MORE
from dissectors.shtrih_print import PROTOCOL
from dissectors.shtrih_print.datagram_framing import SCALE_DATAGRAM
from dissectors.shtrih_serial.framing import LRC
from tests.support.scale import PASSWORD, RECORD, whole


def block(count):
    return bytes.fromhex(f"02 ff 55 {PASSWORD} {count:02x}" + "".join(f"{plu:02x}00 {RECORD}" for plu in range(count)))


def test_serial_request():
    frame = LRC.read(bytes.fromhex("02 05 38 30303330 3e"))
    assert (frame.checksum, whole(PROTOCOL.read_request(frame))) == ("ok", {"password": "0030"})


@pytest.mark.parametrize("count", range(1, 7))
def test_a_serial_block_is_as_long_as_its_count_says(count):
    wire = block(count) + bytes([reduce(xor, block(count)[1:])])
    assert {LRC.measure(wire[:size], 0) for size in range(1, len(wire))} == {NEED_MORE}
    assert LRC.measure(wire + b"\x05" * 300, 0) == len(wire) == 9 + 82 * count
    frame = LRC.read(wire)
    assert frame.checksum == "ok"
    assert [record["plu"] for record in whole(PROTOCOL.read_request(frame))["records"]] == list(range(count))
    assert LRC.build(frame.payload) == wire


@pytest.mark.parametrize("count", range(1, 7))
def test_a_datagram_block(count):
    wire = block(count)
    frame = SCALE_DATAGRAM.read(wire)
    assert SCALE_DATAGRAM.measure(wire, 0) == len(wire)
    assert not frame.truncated
    assert len(whole(PROTOCOL.read_request(frame))["records"]) == count
    assert SCALE_DATAGRAM.build(frame.payload) == wire
    assert not PROTOCOL.read_request(SCALE_DATAGRAM.read(wire[:-1])).fits


def test_sync_mode():
    message = PROTOCOL.read_request(SCALE_DATAGRAM.read(bytes.fromhex("03 05 31 30303330")))
    assert [span.text.en for span in message.tree()] == ["STE (sync mode)", "5", "31h Tare the load", "0030"]


def test_busy_swaps_the_address_bytes():
    wire = bytes.fromhex("0b a8c0 0501 d007")
    assert SCALE_DATAGRAM.controls[wire[0]].layout.parse(wire) == ({"address": "192.168.1.5", "port": 2000}, 7, None)


@pytest.mark.parametrize("name", ["scale-locked-out.pcap", "scale-held-by-another-host.pcap"])
def test_synthetic_incidents_decode_whole(cases, tshark, name):
    command = [tshark, "-r", cases / "incidents" / name, "-T", "fields", "-e", "udp.srcport", "-e", "udp.payload"]
    rows = [line.split() for line in subprocess.check_output(command, encoding="utf-8").splitlines()]
    frames = [(port != "1111", SCALE_DATAGRAM.read(bytes.fromhex(data))) for port, data in rows if data[:2] != "0b"]
    messages = [(PROTOCOL.read_request if is_request else PROTOCOL.read_reply)(frame) for is_request, frame in frames]
    assert all(message.command and message.fits for message in messages)
    assert messages[1].fields["device_name"] == "Штрих-Принт"
    assert all(PROTOCOL.resemblance(frame, side) > PROTOCOL.resemblance(frame, not side) for side, frame in frames)
