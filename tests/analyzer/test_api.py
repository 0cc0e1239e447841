import json
import re
import shutil
from datetime import UTC, datetime
from decimal import Decimal

import pytest
import tillscope

import analyzer
from analyzer import CaptureError, CaptureWarning, open_capture
from captures.samples import DEMO
from tests.support.analysis import ROOT
from tests.support.receipts import Shtrih
from tests.support.wireshark import record
from tui.cli import main

DOCS = (ROOT / "docs/python-api.md").read_text(encoding="utf-8")
CASH_IN = """\
2026-03-02 10:00:00.125 -> 02 0A 50 1E 00 00 00 E2 04 00 00 00 A2
2026-03-02 10:00:00.127 <- 06
2026-03-02 10:00:00.173 <- 02 02 50 4E 1C
"""
STUFFED = """\
-> 8F 00 00 0F 1D
<- 8F 02 00 00 00 A8 69
-> 8F 0C 00 01 00 50 1E 00 00 00 E2 04 00 00 00 AA CF
<- 8F 04 00 01 00 50 4E B0 D9
"""


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "till.log"
    path.write_text(CASH_IN, encoding="utf-8")
    return path


def test_both_import_names_give_the_same_and_the_docs_list_it():
    assert sorted(tillscope.__all__) == dir(analyzer) == sorted(re.findall(r"^\| `(\w+)", DOCS, re.MULTILINE))
    for name in tillscope.__all__:
        assert getattr(tillscope, name) is getattr(analyzer, name)
        assert getattr(tillscope, name).__module__.startswith(("analyzer.api.", "captures.source"))
    with pytest.raises(AttributeError, match="tillscope"):
        tillscope.open_captures  # noqa: B018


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


@pytest.mark.parametrize("read", [open_capture, tillscope.read_receipts])
def test_a_file_with_no_traffic_warns_its_reader(read, log):
    log.write_text("Dear support,\nthe till is broken.\n", encoding="utf-8")
    with pytest.warns(CaptureWarning) as caught:
        assert list(read(log)) == []
    assert caught[0].filename == __file__


def test_a_finding_has_its_evidence(log):
    log.write_text(CASH_IN.replace("4E 1C", "4E 1D"), encoding="utf-8")
    found = next(each for each in next(open_capture(log)).findings if each.id == "bad-checksum")
    assert (found.evidence.data.hex(), found.evidence.line, found.evidence.packet) == ("0202504e1d", 3, None)
    assert found == analyzer.Finding(id=found.id, severity=found.severity, text=found.text, advice=found.advice)


def test_a_finding_has_its_side():
    found = next(each for exchange in open_capture(DEMO) for each in exchange.findings if each.id == "sum-mismatch")
    assert found.side == "host" and found.title and found.evidence.packet


def test_a_receipt(tmp_path):
    till = Shtrih()
    till.open()
    till.item(quantity="2", price="186.11", name="Чай")
    till.close(cash="400", change="27.78")
    (receipt,) = tillscope.read_receipts(record(tmp_path / "till.pcapng", till))
    assert (receipt.outcome, receipt.operation, receipt.document_number) == ("closed", "sale", 42)
    assert (receipt.total, receipt.change) == (Decimal("372.22"), Decimal("27.78"))
    assert [(item.name, item.quantity, item.price) for item in receipt.items] == [("Чай", 2, Decimal("186.11"))]
    assert receipt.payments == (tillscope.ReceiptPayment(type="cash", amount=Decimal(400), confirmed=True),)


def test_receipts_are_those_of_the_command(capsys):
    main(["receipts", str(DEMO), "--format", "json"])
    printed = [(each["exchanges"], each["total"]) for each in json.loads(capsys.readouterr().out)["receipts"]]
    given = [(list(each.exchanges), each.total and str(each.total)) for each in tillscope.read_receipts(DEMO)]
    assert len(given) > 3 and given == printed


@pytest.mark.parametrize("text", [CASH_IN, CASH_IN + "-> 02 05 1? 1E 00 00 00 0B\n", "Dear support,\n", None])
def test_the_summary_is_that_of_the_command(text, log, capsys):
    path = log if text and log.write_text(text, encoding="utf-8") else DEMO
    main(["check", str(path), "--format", "json", "--lang", "ru"])
    report, summary = json.loads(capsys.readouterr().out), tillscope.check_capture(path, lang="ru")
    (file,) = report["files"]
    assert (summary.verdict, summary.exchanges) == (file["verdict"], file["exchanges"])
    assert summary.healthy is file["healthy"] is False
    assert (summary.errors, summary.warnings) == (file["counts"]["error"], file["counts"]["warning"])
    assert list(summary.notices) == file["notices"]
    assert [(each.finding.text, each.count, list(each.indexes), each.cause) for each in summary.problems] == [
        (each["text"], each["count"], each["indexes"], each["cause"]) for each in report["problems"]
    ]


def test_a_healthy_capture(log):
    log.write_text(CASH_IN.replace("02 02 50 4E 1C", "02 05 50 00 1E 01 00 4A"), encoding="utf-8")
    summary = tillscope.check_capture(log)
    assert (summary.healthy, summary.exchanges, summary.problems) == (True, 1, ())


@pytest.fixture
def run_examples(tmp_path, monkeypatch, capsys):
    """Gives what each example of the docs prints."""

    def run(capture):
        shutil.copy(capture, tmp_path / "shop.pcapng")
        monkeypatch.chdir(tmp_path)
        for example in re.findall(r"```python\n(.*?)```", DOCS, re.DOTALL):
            exec(example, {})
            yield capsys.readouterr().out

    return lambda capture: list(run(capture))


def test_the_examples_of_the_docs_run(run_examples):
    printed = run_examples(DEMO)
    assert len(printed) == 4 and all(printed)


def test_the_examples_run_on_8f_traffic_that_begins_with_an_empty_packet(run_examples, log):
    log.write_text(STUFFED, encoding="utf-8")
    assert next(open_capture(log)).command is None
    assert "Cash in" in run_examples(log)[0]


@pytest.mark.filterwarnings("ignore::analyzer.CaptureWarning")
def test_the_examples_run_on_real_logs(run_examples, cases):
    logs = sorted(cases.glob("driver-logs/*.log"))
    assert logs and all(len(run_examples(log)) == 4 for log in logs)
