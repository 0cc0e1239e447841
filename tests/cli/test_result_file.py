"""-o FILE."""

import json
import os
import socket
import subprocess
import sys

import pytest

from captures.samples import DEMO
from tests.support.analysis import ROOT
from tests.support.live import wait_until
from tui.cli import COMMANDS, build_parser, main
from tui.cli.result_file import run_into_file

CASH_IN = "-> 02 0A 50 1E 00 00 00 E2 04 00 00 00 A2\n<- 06\n<- 02 02 50 4E 1C\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "касса.log").write_text(CASH_IN, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize(
    "line",
    [
        *(f"decode касса.log --format {name}" for name in ("text", "jsonl", "csv")),
        *(f"check касса.log --format {name}" for name in ("text", "json", "html")),
        "receipts DEMO",
        "diff DEMO касса.log",
        "view касса.log",
        "explain shtrih-kkt error 4E",
        "wireshark lua",
        "completion powershell",
    ],
)
def test_the_file_holds_what_would_be_printed(line, folder, capsysbinary):
    arguments = [str(DEMO) if word == "DEMO" else word for word in line.split()] + ["--lang", "ru"]
    status = main(arguments)
    printed = capsysbinary.readouterr().out.decode()
    assert main([*arguments, "-o", "отчёт"]) == status
    assert not capsysbinary.readouterr().out
    assert printed and (folder / "отчёт").read_bytes().decode().splitlines() == printed.splitlines()


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_it(command, capsys):
    with pytest.raises(SystemExit):
        build_parser("en", [command]).parse_args([command, "--help"])
    assert "--output" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("check касса.log -o ./касса.log --overwrite", "being read"),
        ("diff old.txt касса.log -o касса.log --overwrite", "being read"),
        ("check . -o касса.log --overwrite", "being read"),
        ("check касса.log -o old.txt", "--overwrite"),
        ("check касса.log -o .", "folder"),
        ("check касса.log -o absent/report.txt", "Cannot write"),
        ("check absent.log -o old.txt --overwrite", "absent.log"),
        ("decode absent.log -o new.txt", "absent.log"),
        ("tap loop:// -w day.pcapng -o ./day.pcapng", "a file each"),
        ("wireshark install --dir plug-ins -o new.txt", "--dir"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_no_file(line, complaint, folder, capsys):
    (folder / "old.txt").write_text("yesterday's report", encoding="utf-8")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(line.split()) == 2
    assert complaint in capsys.readouterr().err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_overwrite(folder):
    (folder / "old.txt").write_text("yesterday's report\n" * 1000, encoding="utf-8")
    assert main(["decode", "касса.log", "--format", "jsonl", "-o", "old.txt", "--overwrite"]) == 0
    assert json.loads((folder / "old.txt").read_bytes())["error"]["code"] == 0x4E


def test_a_live_result_is_on_disk_while_the_capture_runs(folder):

    result = folder / "live.jsonl"
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(30)
        port = f"socket://127.0.0.1:{server.getsockname()[1]}"
        command = [sys.executable, "-m", "tui", "tap", port, "--format", "jsonl", "-o", result]
        with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE) as tap:
            try:
                with server.accept()[0] as line:
                    assert b"listening" in tap.stderr.readline()
                    line.sendall(bytes.fromhex("020a501e000000e204000000a2 06 0202504e1c 06") * 3)
                    wait_until(lambda: b"\n" in result.read_bytes())
            finally:
                tap.kill()
    assert json.loads(result.read_bytes().splitlines()[0])["command"]["code"] == 0x50


def test_a_rotating_capture_that_is_started_again_adds_to_its_result(folder):
    args = build_parser("en", ["tap"]).parse_args(["tap", "COM1", "-w", "a", "--rotate-size", "1M", "-o", "day.txt"])
    for _ in range(2):
        assert run_into_file(lambda _: print("обмен") or 0, args) == 0
    assert (folder / "day.txt").read_text(encoding="utf-8") == "обмен\n" * 2


@pytest.mark.skipif(os.name != "posix", reason="the null device is a file only on POSIX")
def test_a_device_is_written_through(folder):
    assert main(["check", "касса.log", "-o", os.devnull]) == 1
