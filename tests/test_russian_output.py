"""What the commands print in Russian has no English word and no id, but for the input's own words and the tags."""

import html
import re
from contextlib import suppress
from pathlib import Path

import pytest

from analyzer.catalogue import FINDING_IDS
from captures.files import open_files
from captures.samples import DEMO
from captures.source import CaptureError
from tui.cli import main

WORD = re.compile(r"(?<![\w\\])[A-Za-z]?[a-z]{2,}(?![\w])")
# What a user types: a finding's tag, a command line, an option with its value.
TYPED = re.compile(r"\[[a-z-]+\]|tillscope(\s+[a-z-]+)*|([a-z]+ )?--[a-z-]+( [a-z]+)?|^[a-z-]+$", re.MULTILINE)
# Russian writes these in Latin letters too.
NAMES = {"Bluetooth", "Ethernet", "Wi", "Fi", "Off", "Line", "mail", "udp", "tcp", "Windows", "Linux", "Wireshark"}
DRIVERS = {"javapos", "cashcore", "logcat"}
MARKUP = re.compile(r'<style>.*?</style>|<small class="id">.*?</small>|<[^>]*>', re.DOTALL)
COMMANDS = ["check -v", "check --format html", "decode", "receipts"]


def words_of(path):
    """Those of its name, its text and its traffic."""
    texts = [str(path), path.read_bytes().replace(b"\0", b"").decode("latin-1")]
    with suppress(CaptureError):
        traffic = {}
        for chunk in open_files([path]):
            traffic.setdefault((chunk.link, chunk.side), []).append(chunk.data)
        texts += [b"".join(chunks).decode("latin-1") for chunks in traffic.values()]
    return "\n".join(texts)


def foreign_lines(capsys, arguments, own_words=""):
    main([*map(str, arguments), "--lang", "ru"])
    text = "".join(capsys.readouterr())
    text = html.unescape(MARKUP.sub(" ", text)) if "html" in arguments else text
    found = {}
    # A command line may be wrapped, so those go before the text is cut into lines.
    for line in TYPED.sub("", text).splitlines():
        for word in WORD.findall(line):
            if word not in NAMES | DRIVERS and word not in own_words:
                found.setdefault(word, line.strip())
    return found


def test_the_check_notices(capsys):
    assert "demo" in foreign_lines(capsys, ["check", DEMO])


@pytest.mark.parametrize("command", COMMANDS)
def test_the_demo(capsys, command):
    assert foreign_lines(capsys, [*command.split(), DEMO], words_of(Path(DEMO))) == {}


def test_diff_and_export(capsys, tmp_path):
    copy, own_words = tmp_path / "copy.pcapng", f"{tmp_path}/copy" + words_of(Path(DEMO))
    assert foreign_lines(capsys, ["export", DEMO, "--filter", "not error", "-o", copy], own_words) == {}
    assert foreign_lines(capsys, ["diff", DEMO, copy], own_words) == {}


def test_explanations_of_findings(capsys):
    assert [lines for id in FINDING_IDS if (lines := foreign_lines(capsys, ["explain", id], str(FINDING_IDS)))] == []


@pytest.mark.parametrize("folder", ["field/causes", "field/link", "field/reading", "incidents", "driver-logs"])
def test_the_cases(capsys, cases, folder):
    found = {}
    for path in sorted((cases / folder).iterdir()):
        if path.suffix in (".txt", ".log", ".pcap"):
            own_words = words_of(path)
            for command in ("check -v", "decode", "receipts"):
                found |= foreign_lines(capsys, [*command.split(), path], own_words)
    assert found == {}
