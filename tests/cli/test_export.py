import subprocess

import pytest
from scapy.utils import RawPcapReader

from captures.samples import DEMO
from tests.support.analysis import exchanges_in, tillscope
from tests.support.live import needs_linux
from tui.cli import main

SOURCES = [
    "driver-logs/javapos.log",
    "driver-logs/opos-tcp.log",
    "driver-logs/pilot-fw16.log",
    "real/shtrih-kkt-standard.txt",
    "real/shtrih-kkt-stuffed.txt",
    "formats/tcp.pcap",
    "formats/udp.pcap",
    "formats/xxd.txt",
    "formats/tshark-follow-hex.txt",
    "formats/strace-truncated-s8.log",
]


def essence(path):
    return [
        (
            exchange.protocol and exchange.protocol.id,
            [(event.side, event.kind, event.data, event.time) for event in exchange.events],
            exchange.timing,
            [(finding.id, finding.severity) for finding in exchange.findings],
        )
        for exchange in exchanges_in(path)
    ]


def exported(source, target):
    assert main(["export", str(source), "-o", str(target), "--overwrite"]) == 0
    return target


def test_an_export_reads_back_the_same(cases, tmp_path):
    incidents = [path for path in (cases / "incidents").iterdir() if path.suffix != ".tsv"]
    for source in [*(cases / name for name in SOURCES), *incidents]:
        assert essence(exported(source, tmp_path / "out.pcapng")) == essence(source), source.name


def test_the_demo_reads_back_the_same(tmp_path):
    assert essence(exported(DEMO, tmp_path / "out.pcapng")) == essence(DEMO)


def test_classic_pcap_is_chosen_by_the_extension(cases, tmp_path):
    source = cases / "driver-logs/javapos.log"
    target = exported(source, tmp_path / "out.pcap")
    assert target.read_bytes()[:4] in (bytes.fromhex("d4c3b2a1"), bytes.fromhex("4d3cb2a1"))
    assert [entry[1] for entry in essence(target)] == [entry[1] for entry in essence(source)]


@pytest.mark.parametrize("name", ["driver-logs/javapos.log", "real/shtrih-kkt-standard.txt"])
def test_stock_tshark_shows_a_frame_a_packet_with_its_comment(cases, tshark, tmp_path, name):
    target = exported(cases / name, tmp_path / "out.pcapng")
    command = [tshark, "-r", target, "-T", "fields", "-e", "data.data", "-e", "frame.comment"]
    rows = [row.split("\t") for row in subprocess.check_output(command, encoding="utf-8").splitlines()]
    assert [data for data, _ in rows] == [e.data.hex() for each in exchanges_in(cases / name) for e in each.events]
    assert all(comment for _, comment in rows)
    assert dict(rows)["0201fcfd"].startswith("Request FCh")


def test_an_existing_file_is_kept(tmp_path):
    target = tmp_path / "out.pcapng"
    target.write_bytes(b"precious")
    result = tillscope("export", DEMO, "-o", target)
    assert (result.returncode, target.read_bytes(), "--overwrite" in result.stderr) == (2, b"precious", True)


def test_a_failed_export_leaves_nothing(tmp_path):
    result = tillscope("export", DEMO, "-o", tmp_path / "mixed.pcap")
    assert (result.returncode, list(tmp_path.iterdir()), "pcapng" in result.stderr) == (2, [], True)


def test_an_input_is_never_replaced(tmp_path, capsys):
    source = tmp_path / "till.log"
    source.write_bytes(b"-> 02 01 FC FD\n")
    assert main(["export", str(source), "-o", f"{tmp_path}/./till.log", "--overwrite", "--redact"]) == 2
    assert (source.read_bytes(), "being read" in capsys.readouterr().err) == (b"-> 02 01 FC FD\n", True)


@needs_linux
def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("real.pcapng")
    exported(DEMO, tmp_path / "link")
    assert (tmp_path / "link").is_symlink() and essence(tmp_path / "real.pcapng") == essence(DEMO)


def test_scapy_reads_past_our_own_options(tmp_path):
    """A frame over two reads has a duration, and a line with no time among timed ones has an option too."""
    source = tmp_path / "till.log"
    source.write_text("-> 05\n10:00:00.100 -> 02 01\n10:00:00.105 -> FC FD\n10:00:00.110 <- 06\n", encoding="ascii")
    with RawPcapReader(str(exported(source, tmp_path / "out.pcapng"))) as packets:
        assert [data[12:].hex() for data, _ in packets] == ["05", "0201fcfd", "06"]
