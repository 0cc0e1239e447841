import re
import shutil
from datetime import UTC, datetime

import pytest

import analyzer
from analyzer import CaptureError, CaptureWarning, open_capture
from captures.samples import DEMO
from tests.support.analysis import ROOT

CASH_IN = """\
2026-03-02 10:00:00.125 -> 02 0A 50 1E 00 00 00 E2 04 00 00 00 A2
2026-03-02 10:00:00.127 <- 06
2026-03-02 10:00:00.173 <- 02 02 50 4E 1C
"""


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "till.log"
    path.write_text(CASH_IN, encoding="utf-8")
    return path


def test_the_public_names():
    assert sorted(analyzer.__all__) == [
        *("CaptureError", "CaptureWarning", "Command", "DeviceError", "Event", "Exchange", "Finding", "Message"),
        *("Timing", "open_capture"),
    ]


def test_an_exchange(log):
    (exchange,) = open_capture(log)
    assert (exchange.index, exchange.protocol, exchange.conversation) == (1, "shtrih-kkt", "till.log")
    assert exchange.time.astimezone().replace(tzinfo=UTC) == datetime(2026, 3, 2, 10, 0, 0, 125000, UTC)
    assert exchange.command == analyzer.Command(code=0x50, name="Cash in")
    assert exchange.request == analyzer.Message(
        data=bytes.fromhex("020a501e000000e204000000a2"),
        checksum="ok",
        fields={"password": 30, "amount": "12.50"},
        undecoded=0,
    )
    assert (exchange.error.code, exchange.timing.ack_ms, exchange.timing.reply_ms) == (0x4E, 2.0, 48.0)
    assert [(event.side, event.kind, event.data) for event in exchange.events] == [("device", "ack", b"\x06")]
    assert ("device-error", "error") in [(finding.id, finding.severity) for finding in exchange.findings]


def test_russian(log):
    assert next(open_capture(log, lang="ru")).command.name == "Внесение"


def test_bad_arguments_fail_at_once(log, tmp_path):
    with pytest.raises(CaptureError, match="absent"):
        open_capture(tmp_path / "absent.log")
    with pytest.raises(ValueError, match="shtrih-kkt"):
        open_capture(log, protocol="shtrih")


def test_a_file_with_no_traffic_warns(log):
    log.write_text("Dear support,\nthe till is broken.\n", encoding="utf-8")
    with pytest.warns(CaptureWarning):
        assert list(open_capture(log)) == []


EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python-api.md").read_text(encoding="utf-8"), re.DOTALL)


def test_the_examples_of_the_docs_run(tmp_path, monkeypatch, capsys):
    shutil.copy(DEMO, tmp_path / "shop.pcapng")
    monkeypatch.chdir(tmp_path)
    for example in EXAMPLES:
        exec(example, {})
    assert len(EXAMPLES) == 2
    assert capsys.readouterr().out
