"""No tick unless everything was understood, and what each kind of input does to the exit status."""

import gzip
import json

import pytest

from tests.support.text_files import EXCHANGE, saved
from tests.support.wrappings import zipped
from tui.cli import main

ARROWS = {"host": "->", "device": "<-"}
LINES = [f"2026-03-02 10:00:00.00{n} {ARROWS[side]} {data}\n" for n, (side, data) in enumerate(EXCHANGE)]
HEALTHY = "".join(LINES)
SEVEN_ZIP = b"7z\xbc\xaf\x27\x1c" + bytes(40)
# A pcap file with no packets, and the start of one.
CUT_PCAP = bytes.fromhex("d4c3b2a1 0200 0400 00000000 00000000 ffff0000 01000000 00f15365")


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


def cut_gzip(text):
    return gzip.compress(text.encode())[:-6]


@pytest.mark.parametrize(
    ("content", "status", "sign", "problems"),
    [
        (HEALTHY, 0, "✓", []),
        (zipped({"a.log": HEALTHY, "readme.txt": "Hello", "a.png": b"\x89PNG\r\n"}), 0, "✓", []),
        (cut_gzip(HEALTHY), 0, "!", ["unread-input"]),
        ("".join(LINES[:2]), 0, "?", []),
        ("Dear all,\nit does not print.\n", 0, "–", []),
        (zipped({"a.txt": "Hello", "b.txt": "Bye"}), 0, "–", []),
        (CUT_PCAP, 0, "!", ["unread-input"]),
        (cut_gzip("The log begins\n"), 2, "!", ["unread-input"]),
    ],
)
def test_every_format_gives_the_same_verdict(run, tmp_path, content, status, sign, problems):
    path = saved(tmp_path, content)
    assert (run("check", path)[0], run("check", path)[1][0]) == (status, sign)
    report = json.loads(run("check", path, "--format", "json")[1])
    assert [file["healthy"] for file in report["files"]] == [sign == "✓"]
    assert [(each["id"], each["indexes"]) for each in report["problems"]] == [(id, []) for id in problems]
    assert ('class="verdict good"' in run("check", path, "--format", "html")[1]) == (sign == "✓")


@pytest.mark.parametrize("in_archive", [False, True])
def test_a_closed_archive_among_others_is_not_checked(run, tmp_path, in_archive):
    files = {"a.log": HEALTHY, "old.7z": SEVEN_ZIP}
    for name, content in ({"all.zip": zipped(files)} if in_archive else files).items():
        saved(tmp_path, content, name)
    status, out, err = run("check", tmp_path, "--format", "json")
    assert (status, "old.7z: not checked" in err) == (2, True)
    assert [(file["exchanges"], file["healthy"]) for file in json.loads(out)["files"]] == [(1, True), (0, False)]
    status, out, err = run("decode", tmp_path, "--format", "jsonl")
    assert (status, out.count("\n"), "old.7z: not checked" in err) == (2, 1, True)


def test_a_closed_archive_alone_still_has_a_json_report(run, tmp_path):
    status, out, _ = run("check", saved(tmp_path, SEVEN_ZIP), "--format", "json")
    assert (status, [each["id"] for each in json.loads(out)["problems"]]) == (2, ["unread-input"])


def test_an_exchange_that_rotation_cut_is_whole(run, tmp_path):
    path = saved(tmp_path, zipped({"x.log": HEALTHY[100:], "x.log.1": HEALTHY[:100]}), "a.zip")
    (file,) = json.loads(run("check", path, "--format", "json")[1])["files"]
    assert (file["parts"], file["healthy"]) == ([f"{path}/x.log.1", f"{path}/x.log"], True)


@pytest.mark.parametrize("command", ["check", "check --format json", "check --format html", "decode --format jsonl"])
def test_redaction_covers_notices_and_inner_names(run, tmp_path, command):
    folder = tmp_path / "Ivanov"
    folder.mkdir()
    inner = {"Ivanov/Ivanov.log": HEALTHY, "Ivanov.7z": SEVEN_ZIP, "Ivanov.txt": "Ivanov", "Ivanov.pcap": CUT_PCAP}
    files = {"a.zip": zipped(inner), "b.txt": 'Call "Mr" Ivanov', "c.pcap": CUT_PCAP}
    paths = [saved(folder, content, name) for name, content in files.items()]
    for named in ([folder], paths):
        assert "Ivanov" in "".join(run(*command.split(), *named)[1:])
        assert "Ivanov" not in "".join(run(*command.split(), *named, "--redact")[1:])


def test_a_dump_whose_beginning_was_skipped_gets_no_tick(run, tmp_path):
    frames = bytes.fromhex(" ".join(data for _, data in EXCHANGE)) * 20
    assert run("check", saved(tmp_path, frames))[1][0] == "✓"
    report = json.loads(run("check", saved(tmp_path, b"\x01\xaa" * 16384 + frames), "--format", "json")[1])
    assert "unread-input" in [problem["id"] for problem in report["problems"]]
