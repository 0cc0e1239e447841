"""Healthy logs that look like faults, each beside the fault that it looks like."""

import pytest

from captures.chunk import DEVICE
from tests.support.analysis import standing
from tests.support.driver_logs import PAID_IN, STATUS, drvfr, faults, fr_drv_ng, javapos, opos, read_log, talk
from tests.support.links import LINKS, Wire

NO_SUCH_COMMAND = talk("C2 1E000000 0102030405", "C2 37")
NAMED = talk("FC", "FC 00 00 01 0E FC 00 D8 D2 D0 C8 D5")
NO_SUCH_QUERY = talk("FF03 1E000000", "FF03 37")


def ids(tmp_path, log):
    return [fault.id for fault in faults(read_log(tmp_path, log))]


def log_with_counts(name, sent, came, counted):
    """Only the first two replies are dumped."""
    wire, lines, replies = Wire(name, polls=6), [], 0
    for at, chunk in enumerate(wire.chunks):
        is_reply = chunk.side == DEVICE and len(chunk.data) > 1
        replies += is_reply
        text = counted.format(len(chunk.data)) if is_reply and replies > 2 else chunk.data.hex(" ").upper()
        lines.append(
            f"2026-03-23 10:00:{at // 20:02}.{at % 20 * 50:03} {came if chunk.side == DEVICE else sent} {text}"
        )
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("name", LINKS)
@pytest.mark.parametrize(
    "words",
    [
        ("->", "<-", "{} bytes"),
        (">>", "<<", "received {} bytes, crc ok"),
        ("send to 192.0.2.60:1111", "recv from 192.0.2.60:1111", "len={}"),
        ("Передано:", "Принято:", "({} байт)"),
        ("Gesendet", "Empfangen", "[{} Bytes]"),
    ],
)
def test_a_reply_that_is_only_counted_is_no_silence(tmp_path, name, words):
    exchanges = read_log(tmp_path, log_with_counts(name, *words))
    assert (faults(exchanges), [each.host_heard for each in exchanges]) == ([], [True] * 6)


@pytest.mark.parametrize("counted", ["received 0 bytes", "waiting for {} bytes", "received 2 of {} bytes", "len=0"])
def test_bytes_that_did_not_come_are_no_reply(tmp_path, counted):
    assert {"no-link", "no-reply"} & set(ids(tmp_path, log_with_counts("prim", "TX", "RX", counted)))


@pytest.mark.parametrize(
    ("driver", "connect", "work"),
    [
        (javapos, "setDeviceEnabled(true)", "printRecItem(Tea)"),
        (opos, "ToleFiscalPrinter.ClaimDevice(1000)", "ToleFiscalPrinter.PrintRecCash(1250)"),
        (drvfr, "TDrvFR Connect", "TDrvFR PrintBarCode"),
        (fr_drv_ng, "Connect()", "PrintBarCode()"),
    ],
)
def test_unsupported_is_an_answer_only_while_the_driver_connects(tmp_path, driver, connect, work):
    assert ids(tmp_path, driver(connect, *STATUS, *NO_SUCH_COMMAND, work, *PAID_IN)) == []
    assert ids(tmp_path, driver(connect, *STATUS, work, *NO_SUCH_COMMAND, *PAID_IN)) == ["device-error"]


@pytest.mark.parametrize("between", [[], STATUS])
def test_a_refusal_that_fails_the_connection_stands(tmp_path, between):
    failure = "E JposException. ErrorCode: 114, ErrorCodeExtended: 355, 'Command not supported'"
    log = javapos("setDeviceEnabled(true)", *STATUS, *NO_SUCH_COMMAND, *between, failure)
    assert ids(tmp_path, log) == ["device-error"]


def test_a_query_at_the_start_is_a_probe_if_work_follows(tmp_path):
    assert ids(tmp_path, javapos(*NAMED, *NO_SUCH_QUERY, *PAID_IN)) == []
    assert ids(tmp_path, javapos(*NAMED, *NO_SUCH_QUERY, *STATUS)) == ["device-error"]
    assert ids(tmp_path, javapos(*NAMED, *PAID_IN, *NO_SUCH_QUERY, *PAID_IN)) == ["device-error"]


@pytest.mark.parametrize(
    ("words", "is_hasty"),
    [("read problem: End of file", False), ("read problem: Connection reset by peer", False), ("read timeout", True)],
)
def test_a_wait_that_was_broken_off_is_no_short_timeout(tmp_path, words, is_hasty):
    found = ids(tmp_path, fr_drv_ng(*STATUS, "PrintString()", "-> 05", f"E {words}"))
    assert found
    assert ("link-rule" in found) is is_hasty


@pytest.mark.parametrize("is_found", [True, False])
@pytest.mark.parametrize("polls", [0, 100])
def test_a_search_over_several_blocks(tmp_path, polls, is_found):
    dead = ["-> 05", "<- timeout 1/3"] * 3
    tries = [line for port in range(1, 251) for line in (f"connectDevice(COM{port}, 4800, 0)", *dead)]
    found = ["connectDevice(COM251, 4800, 0)", *STATUS] * is_found
    exchanges = read_log(tmp_path, javapos(*STATUS * polls, 5, *tries, *found))
    assert bool(faults(exchanges)) is not is_found
    assert any(finding.id == "port-changed" for finding in standing(exchanges)) is is_found


@pytest.mark.parametrize("second", [5, 6, 15, 18])
def test_the_digits_of_a_stamp_are_no_traffic(tmp_path, second):
    lines = ["[T] Connect()", "[W] open() false", "[I] unable to connect", "[T] Get_ResultCode() -> `-1`"]
    lines.insert(1, "[I] io_url looks good: tcp://192.0.2.45:7778?timeout=3000")
    stamps = [f"[2025-05-27 14:13:{15 if at < 2 else second:02}.11{at}] [2281] [ci_kkt   ]" for at in range(5)]
    log = "".join(f"{stamp} {line}\n" for stamp, line in zip(stamps, lines, strict=True))
    (fault,) = faults(read_log(tmp_path, f"```\n{log}```\n"))
    assert (fault.id, "firewall" in fault.advice.en) == ("driver-error", True)
