import subprocess
import sys

import pytest

from tests.support.analysis import ROOT, records, tillscope
from tui.cli import COMMANDS, main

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


def test_the_json_record(log):
    (record,) = records(log)
    assert record["time"].startswith("2026-03-02T10:00:00.125000+")
    assert {key: record[key] for key in ("schema", "index", "line", "protocol", "command", "request", "reply")} == {
        "schema": 1,
        "index": 1,
        "line": 1,
        "protocol": "shtrih-kkt",
        "command": {"code": 80, "name": "Cash in"},
        "request": {
            "hex": "020a501e000000e204000000a2",
            "checksum": "ok",
            "undecoded": 0,
            "fields": {"password": 30, "amount": "12.50"},
        },
        "reply": {"hex": "0202504e1c", "checksum": "ok", "undecoded": 0, "fields": {}},
    }
    assert (record["error"]["code"], "24 hours" in record["error"]["text"]) == (78, True)
    assert [(event["from"], event["kind"], event["hex"]) for event in record["events"]] == [("device", "ack", "06")]
    assert record["timing"] == {"ack_ms": 2.0, "reply_ms": 48.0, "enq_ms": None}


@pytest.mark.parametrize(("language", "words"), [("en", "Amount: 12.50"), ("ru", "Сумма: 12.50")])
def test_text(log, language, words):
    assert words in tillscope("decode", log, "--lang", language).stdout


def test_hex_on_standard_input():
    assert "10h Short status" in tillscope("decode", "-", stdin="02 05 10 1e 00 00 00 0b\n").stdout


def test_text_from_the_wire_cannot_steer_the_terminal():
    shown = tillscope("decode", "-", stdin="-> 02 0A 17 1E 00 00 00 02 1B 5B 32 4A 39\n").stdout
    assert "\\x1b[2J" in shown
    assert "\x1b" not in shown


def test_a_missing_file_is_a_plain_message(tmp_path):
    result = tillscope("decode", tmp_path / "absent.log")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert "absent.log" in result.stderr


def test_a_closed_pipe_ends_quietly(log):
    log.write_text(CASH_IN * 3000, encoding="utf-8")
    command = [sys.executable, "-m", "tui", "decode", str(log)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(command, language, capsys):
    with pytest.raises(SystemExit) as stop:
        main([command, "--lang", language, "--help"])
    examples = capsys.readouterr().out.split({"en": "examples:", "ru": "примеры:"}[language])[1]
    assert (stop.value.code, f"tillscope {command}" in examples) == (0, True)


def test_help_and_decode_leave_the_heavy_libraries_unloaded(log):
    program = f"""
import sys
from tui.cli import main
main(["decode", {str(log)!r}])
print(sorted({{"scapy", "textual", "pyshark", "serial"}} & set(sys.modules)), file=sys.stderr)
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, cwd=ROOT).stderr.strip() == b"[]"
