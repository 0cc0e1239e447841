import gzip
import os
import random
import subprocess
import sys
from types import SimpleNamespace

import pytest

from captures.files import open_files
from captures.source import CaptureError
from tests.support.text_files import EXCHANGE, LOGS, SHORT, Opened, opened, saved

# A pcap file of link type 250 with one packet: the host's ENQ.
PCAP = bytes.fromhex(
    "d4c3b2a1 0200 0400 00000000 00000000 ffff0000 fa000000"
    "00f15365 00000000 0d000000 0d000000 6553f100 00000000 01 00 0000 05"
)


@pytest.fixture
def pipe(monkeypatch):
    """The writing end of a pipe that is standard input."""
    reading, writing = os.pipe()
    with open(reading, "rb") as buffer, open(writing, "wb", buffering=0) as writer:
        monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=buffer))
        yield writer


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("content", "kind", "turns"),
    [(PCAP, "pcap", [("host", "05")]), (LOGS["socat"].encode(), "socat", SHORT), (b"\5\25", "raw", [(None, "05 15")])],
)
def test_the_content_decides_not_the_name(tmp_path, pack, content, kind, turns):
    path = saved(tmp_path, pack(content), "capture.csv")
    file = Opened(path)
    assert (file.format, file.turns, file.source.progress) == (kind, turns, 1)
    assert {chunk.file for chunk in file.chunks} == {str(path)}


def test_the_format_can_be_forced(tmp_path):
    assert opened(tmp_path, "05\n", input_format="raw").turns == [(None, "30 35 0A")]


def test_raw_positions_are_byte_offsets(tmp_path):
    file = opened(tmp_path, b"\x05" * 5000)
    assert [chunk.position for chunk in file.chunks] == [0, 4096]
    assert (file.links[0].position_unit, file.links[0].may_be_foreign) == ("byte", True)


def test_a_short_log_that_quotes_raw_bytes_is_still_text(tmp_path):
    assert opened(tmp_path, "sent \x02\x05\x10\x1e\n-> 05\n").turns == [("host", "05")]


def test_a_pipe_gives_chunks_before_it_ends(pipe):
    pipe.write(b"2026-03-02 10:00:00.000 -> 05\n2026-03-02 10:00:00.002 <- 15\n")
    source = open_files(["-"])
    chunks = iter(source)
    assert [next(chunks).data, next(chunks).data] == [b"\x05", b"\x15"]
    pipe.write(b"-> 06\n")
    assert next(chunks).data == b"\x06"
    pipe.close()
    assert (list(chunks), source.progress, source.name) == ([], None, "stdin")


def test_a_packed_capture_on_a_pipe(pipe):
    pipe.write(gzip.compress(PCAP))
    pipe.close()
    assert Opened("-").turns == [("host", "05")]


def test_a_display_filter_on_a_pipe(pipe, cases, tshark):
    pipe.write((cases / "formats/rtac.pcap").read_bytes())
    pipe.close()
    assert Opened("-", display_filter="frame.number <= 2").turns == EXCHANGE[:2]


def test_a_format_that_only_wireshark_reads(tmp_path, cases, tshark):
    snoop = tmp_path / "capture"
    subprocess.run([tshark, "-r", cases / "formats/tcp.pcap", "-F", "snoop", "-w", snoop], check=True)
    file = Opened(snoop)
    assert (file.format, file.turns) == ("wireshark", EXCHANGE)


def test_joined_and_padded_gzip_members(tmp_path):
    file = opened(tmp_path, gzip.compress(b"-> 05\n" * 30_000) + gzip.compress(b"<- 15\n") + bytes(10))
    assert (len(file.chunks), file.said) == (30_001, "")


def test_a_cut_gzip_gives_what_is_whole(tmp_path):
    text = "".join(f"-> 05 {random.Random(line).randbytes(8).hex(' ')}\n" for line in range(2000))
    packed = gzip.compress(text.encode())
    file = opened(tmp_path, packed[: len(packed) // 2])
    assert 800 < len(file.chunks) < 1100
    assert "gzip archive is damaged or cut short" in file.said


def test_a_gzip_bomb_is_refused(tmp_path):
    with pytest.raises(CaptureError, match="times its size"):
        opened(tmp_path, gzip.compress(b"\x02" * (20 << 20)))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "it is empty"),
        (b"\n \n", "blank space"),
        (b"Dear all,\nit does not print.\n", 'it holds 2 lines of text, beginning "Dear all,"'),
        (b"INFO com.shtrih.Printer - open\n", "turn on the driver's debug"),
        (b"wrote to port: 41 54 2B 0D 0A\n", "put -> before"),
    ],
)
def test_a_file_with_no_traffic_says_what_it_holds(tmp_path, content, words):
    file = opened(tmp_path, content)
    assert not file.chunks
    assert words in file.said


def test_an_excerpt_carries_no_escape_sequence(tmp_path):
    assert "\x1b" not in opened(tmp_path, "\x1b]0;title of a window\n").said


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (b"PK\x03\x04\x14\x00", {}, "ZIP archive"),
        (b"\x1f\x8b\x08" + b"\xff" * 40, {}, "gzip archive"),
        (b"-> 05\n", {"display_filter": "udp"}, "needs a packet capture"),
        (b"-> 05\n", {"input_format": "pcap"}, "not a pcap"),
        (b"-> 05\n", {"input_format": "morse"}, "Unknown input format"),
    ],
)
def test_refusals_come_at_opening(tmp_path, content, options, words):
    with pytest.raises(CaptureError, match=words):
        open_files([saved(tmp_path, content)], **options)


@pytest.mark.parametrize(("name", "words"), [("absent.log", "no such file"), (".", "folder")])
def test_paths_that_are_no_files(tmp_path, name, words):
    with pytest.raises(CaptureError, match=words):
        open_files([tmp_path / name])


def test_listing_the_formats_loads_no_reader():
    code = "import sys, captures.files; print([name for name in sys.modules if 'pcap' in name or '.text.' in name])"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == "[]"
    )
