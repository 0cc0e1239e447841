import json
import os
import re
import sys
from html.parser import HTMLParser

import pytest

from analyzer.catalogue import FINDING_IDS
from analyzer.checkup.causes import EXPLAINS
from analyzer.reports.html import HtmlCollector
from analyzer.wording.terms import iso_time
from scripts.synthetic import Script
from tests.support.analysis import ROOT, exchanges_of, tillscope
from tests.support.till import command, register, status
from tui.cli import check_jobs, main, progress


def saved(script, path):
    arrows = {"host": "->", "device": "<-"}
    lines = (
        f"{iso_time(chunk.time, 'absolute')[:23].replace('T', ' ')} {arrows[chunk.side]} {chunk.data.hex(' ')}\n"
        for chunk in script.chunks
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(lines).upper(), encoding="utf-8")
    return path


@pytest.fixture
def check(capsys, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)

    def run(*arguments):
        status = main(["check", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def healthy(tmp_path):
    return saved(command(command(register(), 0x40, error=0x50), 0x40), tmp_path / "healthy.log")


@pytest.fixture
def faulty(tmp_path):
    return saved(command(status(register(), mode=3), 0x8D, error=0x4E), tmp_path / "shop" / "faulty.log")


def test_the_text_goes_from_the_verdict_to_the_timing(check, faulty):
    status, out, err = check(faulty)
    lines = out.splitlines()
    assert (status, err) == (1, "")
    assert lines[0].startswith("✗ ") and lines[0].endswith(", at 10:00:00 (#3).")
    assert lines[1] == f"  {faulty}: 1 error, 1 warning in 3 exchanges."
    assert [line for line in lines[1:] if line[:1].strip()] == ["Findings", "Devices", "Timing, ms"]
    assert "    What to do: Close the shift" in out
    assert "    Where: #3, line 17, 10:00:00.217\n    Bytes: <- 02 02 8D 4E C1\n" in out


def test_info_is_summarised_unless_verbose(check, healthy):
    status, out, _ = check(healthy)
    assert status == 0
    assert "No errors or warnings in 3 exchanges." in out
    assert "Harmless here: The device refused a command." in out
    assert "still printing" not in out
    assert "still printing" in check(healthy, "--verbose")[1]


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_text_wraps_to_the_terminal(check, faulty, monkeypatch, language):
    monkeypatch.setenv("COLUMNS", "70")
    out = check(faulty, "--lang", language)[1]
    assert max(map(len, out.splitlines())) < 70
    assert ("Что делать" in out) == (language == "ru")


def test_json_lists_every_finding_of_every_file_in_ranked_order(check, healthy, faulty, tmp_path):
    script = register()
    for password in range(50):
        command(command(script, 0x40, error=0x4F, password=password), 0x41, error=0x71, password=password)
    status, out, _ = check(healthy, faulty, saved(script, tmp_path / "many.log"), "--format", "json")
    report = json.loads(out)
    assert (status, report["schema"], report["counts"]) == (1, 1, {"error": 101, "warning": 1, "info": 1})
    assert [finding["index"] for finding in report["findings"]] == [3, *range(2, 102, 2), *range(3, 102, 2), 2, 2]
    assert report["findings"][0].items() >= {"id": "device-error", "severity": "error", "file": str(faulty)}.items()
    assert [problem["count"] for problem in report["problems"]] == [1, 50, 50, 1, 1]
    assert [device["protocol"] for device in report["devices"]] == ["shtrih-kkt"] * 3
    assert report["timing"][0]["reply_ms"]["p50"] == 27


def test_an_unreadable_file_does_not_stop_the_rest(check, faulty, tmp_path):
    status, out, err = check(tmp_path / "absent.log", faulty, "--format", "json")
    absent, read = json.loads(out)["files"]
    assert (status, read["exchanges"]) == (2, 3)
    assert "absent.log" in absent["failure"]
    assert "absent.log" in err
    assert check(tmp_path / "absent.log")[:2] == (2, "")


def test_a_fault_of_our_own_in_one_file_does_not_stop_the_rest(check, healthy, faulty, monkeypatch):
    opened = check_jobs.analyse
    monkeypatch.delenv("TILLSCOPE_DEBUG", raising=False)
    monkeypatch.setattr(
        check_jobs, "analyse", lambda source, args: opened(source, args) if source.name == faulty.name else 1 / 0
    )
    status, out, err = check(healthy, faulty)
    assert (status, "device-error" in out) == (2, True)
    assert f"{healthy}: internal error" in err


def test_a_folder_is_searched_and_what_is_no_capture_is_skipped(check, healthy, faulty, tmp_path):
    (tmp_path / "readme.txt").write_text("Logs from the shop.", encoding="utf-8")
    (tmp_path / "screen.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(64))
    status, out, err = check(tmp_path)
    assert status == 1
    assert [line[0] for line in out.partition("\nSummary\n")[2].splitlines()] == ["✓", "✗"]
    assert "no POS traffic (2)" in err


def test_an_empty_folder_is_bad_input(check, tmp_path):
    status, _, err = check(tmp_path)
    assert status == 2
    assert "No capture was found" in err


@pytest.mark.parametrize("format", ["text", "json", "html"])
def test_spawned_workers_give_the_same_report(check, healthy, faulty, monkeypatch, format):
    arguments = healthy, healthy.with_name("absent.log"), faulty, "--format", format
    alone = check(*arguments)
    monkeypatch.setattr(check_jobs, "_BYTES_WORTH_A_POOL", 0)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    assert check(*arguments) == alone


def test_standard_input(faulty):
    result = tillscope("check", "-", stdin=faulty.read_text(encoding="utf-8"))
    assert (result.returncode, result.stderr) == (1, "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
def test_the_progress_bar_is_drawn_on_a_terminal_and_wiped(monkeypatch):
    reader, writer = os.openpty()
    with open(reader, "rb", buffering=0) as screen, open(writer, "w", encoding="utf-8") as terminal:
        monkeypatch.setattr(sys, "stderr", terminal)
        monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
        bar = progress.ProgressBar()
        bar.show(0.5, "1/2")
        bar.clear()
        shown = b""
        while shown.count(b"\r") < 4:
            shown += screen.read(4096)
    assert re.fullmatch(r"\r█{12}░{12}  50% 1/2\r\r {33}\r", shown.decode())


@pytest.mark.parametrize("format", ["text", "json", "html"])
def test_redact_hides_private_values_and_keeps_the_findings(check, tmp_path, format):
    script = command(register(), 0x11, reply={"serial_number": 87654321})
    command(command(script, 0x8D), 0xFF0C, error=0x33, tags=[{"tag": 1228, "value": b"7707083893"}])
    path = saved(script, tmp_path / "ivanov" / "till.log")
    secrets = ("87654321", "7707083893", "ivanov")
    assert all(secret in check(path, "--format", format)[1] for secret in secrets)
    status, out, _ = check(path, "--format", format, "--redact")
    assert not any(secret in out for secret in secrets)
    assert (status, "bad-tag-value" in out) == (1, True)


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.ids, self.links, self.text = set(), set(), set(), ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.ids |= {value for name, value in attributes if name == "id"}
        self.links |= {value for name, value in attributes if name in ("href", "src")}

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_wire_text_stays_text(check, tmp_path):
    hostile = '<script>alert("x")</script>\x1b[2J'
    script = command(register().exchange(0xFC, {}, {"device_name": hostile}), 0x8D)
    command(script, 0xFF46, error=0x33, operation=1, quantity="1", price="1.00", amount="1.00", text=hostile)
    path = saved(script, tmp_path / "a&b.log")
    source = check(path, "--format", "html")[1]
    page = Page(source)
    assert {"svg", "table", "details"} <= page.tags
    assert not page.tags & {"script", "link", "img", "iframe"}
    assert '<script>alert("x")</script>\\x1b[2J' in page.text
    assert "Receipt: sale" in page.text
    assert page.links and page.links <= {f"#{id}" for id in page.ids}
    assert not re.search(r"url\(|@import|\x1b", source)
    assert "\x1b" not in check(path)[1]


def test_a_long_capture_shows_its_start_and_its_faults():
    script = Script("shtrih-kkt")
    for number in range(1, 401):
        command(script, 0x40, error=0x4F * (number == 300))
    collector, checked = HtmlCollector("en", files=100), check_jobs.Checked("long", check_jobs.Checkup())
    for exchange in exchanges_of(script):
        collector.add(exchange)
        checked.checkup.add(exchange)
    page = Page(collector.part(checked).section)
    assert {id for id in page.ids if id[6:].isdigit()} == {f"file1-{n}" for n in (*range(1, 101), *range(297, 301))}
    assert "this page has 104 of its 400 exchanges" in page.text


def test_each_incident_leads_with_its_finding(check, cases):
    folder = cases / "incidents"
    findings = json.loads(check(folder, "--format", "json")[1])["findings"]
    for row in (folder / "expected.tsv").read_text(encoding="utf-8").splitlines()[1:]:
        name, expected = row.split("\t")
        grave = [each["id"] for each in findings if each["file"] == str(folder / name) and each["severity"] != "info"]
        assert (grave or ["-"])[0] == expected, name


def test_real_driver_logs_raise_no_false_alarm(check, cases):
    findings = json.loads(check(cases / "driver-logs", "--format", "json")[1])["findings"]
    # The Pilot register does report its OFD reply as overdue.
    assert [each["id"] for each in findings if each["severity"] != "info"] == ["ofd-backlog"]


def test_the_docs_list_every_finding_id():
    page = (ROOT / "docs" / "findings.md").read_text(encoding="utf-8")
    tables = "".join(re.findall(r"^\| Id \|.*?\n\n", page, re.MULTILINE | re.DOTALL))
    listed = set(re.findall(r"^\| `([a-z-]+)` \|", tables, re.MULTILINE))
    sources = [path for path in (ROOT / "analyzer").rglob("*.py") if "catalogue" not in path.parts]
    code = "".join(path.read_text(encoding="utf-8") for path in sources)
    assert {each for each in FINDING_IDS if f'"{each}"' in code} <= listed <= set(FINDING_IDS)
    assert {*EXPLAINS, *(id for ids in EXPLAINS.values() for id in ids)} <= set(FINDING_IDS)


def test_strict_fails_on_any_warning(check, healthy, tmp_path):
    warned = saved(status(register(), submode=1), tmp_path / "warned.log")
    assert [check(warned)[0], check(warned, "--strict")[0], check(healthy, "--strict")[0]] == [0, 1, 0]


def test_a_long_list_of_values_is_cut(check, tmp_path):
    payments = bytes.fromhex("ff45 1e000000") + (100).to_bytes(5, "little") * 16 + bytes(32)
    script = register()
    script.host(script.framing.build(payments), 40).device("06").device("0203ff45338a").host("06")
    assert "1.00, … 11 more …, " in check(saved(script, tmp_path / "till.log"))[1]
