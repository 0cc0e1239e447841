import asyncio
import subprocess
import sys
import tempfile

import pytest

from captures.chunk import Chunk, Link
from captures.pcap.wireshark_bridge import converted, recognise
from captures.pcap.writer import CaptureWriter
from captures.source import CaptureError
from tests.support.pcap import EPOCH, EXCHANGE, Reading


@pytest.fixture
def saved_as(cases, tshark, tmp_path):
    def save(file_type):
        path = tmp_path / f"запись {file_type}"
        subprocess.run([tshark, "-r", cases / "formats/udp.pcap", "-F", file_type, "-w", path], check=True)
        return path

    return save


def read(path, display_filter=None):
    with converted(path, display_filter) as stream:
        return Reading(stream)


@pytest.mark.parametrize(("file_type", "name"), [("snoop", "snoop"), ("netmon2", "Network Monitor")])
def test_formats_that_only_wireshark_reads(saved_as, file_type, name):
    path = saved_as(file_type)
    assert recognise(path.read_bytes()) == name
    assert read(path).events == EXCHANGE


def test_pcap_and_text_are_not_left_to_wireshark():
    assert [recognise(head) for head in (b"\xd4\xc3\xb2\xa1\x02\0", b"snoop output", b"")] == [None] * 3


def test_a_cut_file_gives_what_is_whole(saved_as):
    path = saved_as("snoop")
    path.write_bytes(path.read_bytes()[:-10])
    reading = read(path, "udp.srcport == 7778")
    assert [chunk.position for chunk in reading] == [2, 4, 5]
    assert "cut short after packet 5" in reading.said


async def test_a_filter_keeps_numbers_and_details_from_any_thread_beside_a_running_loop(tshark, tmp_path, monkeypatch):
    private = tmp_path / "temporary"
    private.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(private))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.ini").write_text("[till]\nport = COM1\n", encoding="utf-8")
    link = Link("COM1", clock="absolute")
    with open("-own.pcapng", "wb") as stream:
        writer = CaptureWriter(stream)
        for side, data in EXCHANGE:
            writer.write(Chunk(link, side, data, EPOCH * 10**9, duration=len(data)))

    arguments = "-own.pcapng", "frame.len > 13"
    for reading in (read(*arguments), await asyncio.to_thread(read, *arguments)):
        assert [(chunk.position, chunk.duration) for chunk in reading] == [(3, 8), (5, 19)]
        assert reading.skipped == {"hidden by the display filter": 4}
    assert not list(private.iterdir())


def test_a_bad_filter_is_explained(cases, tshark):
    with pytest.raises(CaptureError, match=r"refuses the display filter 'no\.such\.field': .*no\.such\.field"):
        read(cases / "formats/rtac.pcapng", "no.such.field")


def test_a_file_that_wireshark_cannot_read_is_explained(tshark, tmp_path):
    path = tmp_path / "broken.snoop"
    path.write_bytes(b"snoop\0\0\0" + b"\xff" * 40)
    with pytest.raises(CaptureError, match="Wireshark cannot read this file"):
        read(path)


def test_standard_input_is_refused():
    with pytest.raises(CaptureError, match="Save the capture to a file"):
        read("-", "udp")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Wireshark is found outside PATH too")
def test_a_missing_tshark_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    path = tmp_path / "old.snoop"
    path.write_bytes(b"snoop\0\0\0")
    with pytest.raises(CaptureError, match="Install Wireshark"):
        read(path)
