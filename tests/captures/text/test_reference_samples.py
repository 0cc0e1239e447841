import re

import pytest

from captures.source import CaptureError
from tests.support.text_files import BOTH_DIRECTIONS, EXCHANGE, Opened, at

DIRECTED = {
    "socat": ["socat-x.log", "socat-x-v.log", "reconstructed/socat-x-6-digit.log"],
    "interceptty": ["interceptty.log", "interceptty-T.log", "interceptty-hex.log", "interceptty-nicedump.log"],
    "jpnevulator": ["jpnevulator.log", "jpnevulator-plain.log", "jpnevulator-ascii-count.log"],
    "strace": ["strace-dump.log", "strace-xx-tt.log", "strace-xx-ttt-f-y-T.log"],
    "pyserial-spy": ["pyserial-spy.log", "pyserial-spy-color.log"],
    "portmon": ["reconstructed/portmon-saved.log", "reconstructed/portmon-two-line.log"],
    "eltima": ["reconstructed/eltima-dump.txt", "reconstructed/eltima-dump-utf16.txt"],
    "docklight": ["reconstructed/docklight-hex.txt"],
    "saleae": ["reconstructed/saleae-logic2-table.csv"],
    "follow": ["tshark-follow-hex.txt", "tshark-follow-raw.txt"],
    "follow-yaml": ["tshark-follow-yaml.txt"],
    "pcap": ["rtac.pcap", "tcp.pcap"],
}
MIXED = {
    "xxd": ["xxd.txt"],
    "hex": ["xxd-p.txt"],
    "hexdump": ["hexdump-C.txt", "hexdump-default.txt"],
    "raw": ["both-directions.bin"],
}


def each(table):
    return [(kind, name) for kind, names in table.items() for name in names]


@pytest.mark.parametrize(("kind", "name"), each(DIRECTED))
def test_a_directed_sample_gives_the_exchange(cases, kind, name):
    file = Opened(cases / "formats" / name)
    assert (file.format, file.turns, file.said, len(file.links)) == (kind, EXCHANGE, "", 1)


@pytest.mark.parametrize(("kind", "name"), each(MIXED))
def test_a_dump_gives_the_bytes_with_no_side(cases, kind, name):
    file = Opened(cases / "formats" / name)
    assert (file.format, file.turns, file.said) == (kind, [(None, BOTH_DIRECTIONS)], "")
    assert file.links[0].directions == "mixed"


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("names", "clock"),
    [
        (["reconstructed/saleae-analyzer-host.csv", "reconstructed/saleae-analyzer-device.csv"], "relative"),
        (["sigrok-uart-tx.txt", "sigrok-uart-rx.txt"], "none"),
    ],
)
def test_two_wires_make_one_line(cases, names, clock, order):
    file = Opened(*(cases / "formats" / name for name in names[::order]))
    assert file.turns == EXCHANGE
    assert [(link.directions, link.clock) for link in file.links] == [("guessed", clock)]
    assert all((time is None) == (clock == "none") for time in file.times)


@pytest.mark.parametrize("name", ["socat-x.log", "reconstructed/socat-x-6-digit.log"])
def test_socat_fractions_are_microseconds_in_both_widths(cases, name):
    assert Opened(cases / "formats" / name).times[0] == at("2026-12-20 00:33:54.230585")


def test_the_text_column_of_socat_is_not_hex(cases):
    assert Opened(cases / "formats/socat-x-v-linefeed.log").turns == [("host", "41 42 0A 61 62 20 63 64 0A")]


def test_a_star_repeats_the_row(cases):
    assert Opened(cases / "formats/hexdump-C-squeezed.txt").turns == [(None, BOTH_DIRECTIONS + " 00" * 70 + " 06")]


def test_socat_v_is_refused_with_advice(cases):
    with pytest.raises(CaptureError, match="socat -x"):
        Opened(cases / "formats/socat-v.log")


def test_strace_cut_by_s_gives_a_gap_and_advice(cases):
    file = Opened(cases / "formats/strace-truncated-s8.log")
    assert file.gaps == [("device", 11)]
    assert "-s 4096" in file.said


def test_every_line_of_traffic_in_the_plain_notation_is_a_chunk(cases):
    logs = [cases / "driver-logs" / name for name in ("javapos.log", "opos-tcp.log", "drvfr.log")]
    for path in [*logs, *cases.glob("real/*.txt"), *cases.glob("incidents/*.txt")]:
        lines = enumerate(path.read_bytes().splitlines(), 1)
        found = ((number, re.search(rb"^(?!#).*(?:->|<-)((?: [0-9A-F]{2})+) ?$", line)) for number, line in lines)
        expected = [(number, bytes.fromhex(match[1].decode())) for number, match in found if match]
        file = Opened(path)
        assert [(chunk.position, chunk.data) for chunk in file.chunks] == expected, path.name
        assert [(link.stamped_by_program, link.bare_payloads) for link in file.links] == [(path in logs, False)]
        assert not file.said


def test_no_tail_of_a_framed_log_passes_for_bare_payloads(cases, tmp_path):
    for name in ("driver-logs/opos-tcp.log", "driver-logs/drvfr-stuffed.log", "real/pilot.txt"):
        lines = (cases / name).read_bytes().splitlines(keepends=True)
        for start in range(2, 18):
            (tmp_path / "part").write_bytes(b"".join(lines[start : start + 3]))
            assert not any(link.bare_payloads for link in Opened(tmp_path / "part").links), (name, start)


def test_the_doubled_byte_of_drvfr_is_dropped(cases):
    assert Opened(cases / "driver-logs/drvfr-stuffed.log").turns[-1][1].endswith("2D D4 CA 9F 81")


def test_the_fw16_log_agrees_with_the_frames_taken_from_it(cases):
    log = Opened(cases / "driver-logs/pilot-fw16.log")
    assert log.turns == Opened(cases / "real/pilot.txt").turns[:6]
    assert log.times[0] == (13 * 3600 + 24 * 60 + 44) * 10**9 + 330_000_000
