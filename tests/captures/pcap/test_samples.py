"""The reference captures, against their known bytes and against Wireshark's own reading."""

import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.pcap import EPOCH, EXCHANGE, Reading, tshark_fields


@pytest.mark.parametrize(
    "name",
    [
        "exported-pdu-data.pcapng",
        "exported-pdu-posdemo.pcapng",
        "rtac.pcap",
        "rtac.pcapng",
        "synthetic-ftdi-no-descriptors.pcap",
        "synthetic-ftdi-usbmon189.pcap",
        "synthetic-ftdi-usbmon220.pcap",
        "synthetic-ftdi-usbpcap249.pcap",
        "tcp.pcap",
        "udp.pcap",
        "user0.pcapng",
    ],
)
def test_every_carrier_gives_the_exchange(cases, name):
    reading = Reading((cases / "formats" / name).read_bytes())
    assert reading.events == EXCHANGE
    assert [chunk.time - EPOCH * 10**9 for chunk in reading] == [ms * 10**6 for ms in (0, 12, 24, 36, 66, 78)]
    assert [(link.clock, link.position_unit) for link in reading.links] == [("absolute", "packet")]
    assert reading.packets == len(EXCHANGE) + reading.skipped.total()
    assert ("FTDI" in reading.said) == ("no-descriptors" in name)


def test_ftdi_status_is_taken_off_every_usb_packet(cases):
    reading = Reading((cases / "formats/synthetic-ftdi-100-bytes.pcap").read_bytes())
    assert reading.events == [("device", bytes(range(100)))]


def test_rtac_events(cases):
    reading = Reading((cases / "formats/rtac-all-events.pcap").read_bytes())
    data = [("host", b"\x05"), ("device", b"\x05")] * 2
    assert reading.events == [*data, (None, "gap", 0), (None, "closed", 0), *[(None, "line-error", 0)] * 4]
    assert reading.chunks[-1].link is not reading.chunks[0].link


def test_incidents_give_the_payloads_that_tshark_sees(cases, tshark):
    paths = sorted((cases / "incidents").glob("*.pcap"))
    assert paths
    for path in paths:
        rows = tshark_fields(tshark, path, "udp.dstport", "udp.payload")
        expected = [("host" if port == "1111" else "device", bytes.fromhex(payload)) for port, payload in rows]
        assert Reading(path.read_bytes()).events == expected


def test_public_captures_give_wiresharks_packet_counts(cases, tshark):
    capinfos = shutil.which("capinfos") or pytest.skip("capinfos is not installed")
    paths = sorted((cases / "public-pcaps").glob("*.pcap*"))
    printed = subprocess.run([capinfos, "-TrcM", *paths], capture_output=True, check=True, encoding="utf-8").stdout
    counts = {Path(name): int(count) for name, count in (line.split("\t") for line in printed.splitlines())}
    readings = {path: Reading(path.read_bytes()) for path in paths}
    assert {path: reading.packets for path, reading in readings.items()} == counts
    for reading in readings.values():
        assert not reading.notices
        assert all(link.may_be_foreign and link.transport != "serial" for link in reading.links)


@pytest.mark.parametrize("name", ["ng-le-test202.pcapng", "ng-le-test008.pcapng", "tcpdump-time_2107.pcapng"])
def test_frame_numbers_and_times_are_wiresharks(cases, tshark, name):
    path = cases / "public-pcaps" / name
    rows = tshark_fields(tshark, path, "frame.number", "frame.time_epoch", arguments=["-Y", "udp"])
    expected = {int(number): int(time.replace(".", "")) if time else None for number, time in rows}
    assert {chunk.position: chunk.time for chunk in Reading(path.read_bytes())} == expected
