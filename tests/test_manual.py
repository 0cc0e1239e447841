"""The commands of the README and of the Russian manual are valid, and the output that the manual shows is real."""

import re
import shutil
from functools import reduce
from operator import xor

import pytest

from captures.samples import DEMO
from tests.support.analysis import ROOT
from tui.cli import build_parser, main

MANUAL = (ROOT / "docs" / "quick-start.ru.md").read_text(encoding="utf-8")
README = (ROOT / "README.md").read_text(encoding="utf-8")
# On a line of its own, less its comment, or in backticks.
COMMAND = re.compile(r"(?:^ *(?:\$ )?|`)tillscope ([a-z-][^`#\n]*)", re.MULTILINE)
EXAMPLE = re.compile(r"^```console\n\$ tillscope ([^\n]*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# These need a port, an interface or somebody to stop them, or would write into the user's own Wireshark.
NOT_RUN = {"tap", "proxy", "sniff", "--follow", "install"}


def commands(page):
    return sorted({line.strip() for line in COMMAND.findall(page) if line != "--version"})


def exchange(request, reply):
    frames = [bytes([len(payload)]) + payload for payload in (request, reply)]
    sent, received = (f"02 {frame.hex(' ')} {reduce(xor, frame):02x}" for frame in frames)
    return f"-> 05\n<- 15\n-> {sent}\n<- 06\n<- {received}\n-> 06\n"


def synthetic_sale(department):
    """One loaf at 54.00, which the register accepts."""
    quantity, price = (1000).to_bytes(5, "little"), (5400).to_bytes(5, "little")
    name = "Хлеб".encode("cp1251").ljust(40, b"\0")
    return exchange(b"\x80\x1e\0\0\0" + quantity + price + bytes([department, 1, 0, 0, 0]) + name, b"\x80\0\x1e")


@pytest.fixture
def named_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "logs").mkdir()
    for name in ("demo.pcapng", "day.pcapng", "shop.pcapng"):
        shutil.copy(DEMO, name)
    for name, department in (("theirs.log", 1), ("ours.log", 17), ("shop.log", 1), ("logs/shop.log", 1)):
        (tmp_path / name).write_text(synthetic_sale(department), encoding="utf-8")


def test_commands_and_examples_are_found():
    assert len(commands(MANUAL)) > 15 and len(commands(README)) > 5 and len(EXAMPLE.findall(MANUAL)) == 4


def test_every_command_is_accepted_and_needs_no_redirection():
    parser = build_parser("en")
    for line in commands(MANUAL + README):
        assert ">" not in line and parser.parse_args(line.split()).command, line


@pytest.mark.parametrize("page", [MANUAL, README], ids=["manual", "README"])
def test_commands_on_files_run(page, named_files, capsys):
    # An export makes the file that another command reads.
    for line in sorted(commands(page), key=lambda line: not line.startswith("export")):
        if NOT_RUN.isdisjoint(line.split()):
            assert main(line.split()) in (0, 1), (line, capsys.readouterr().err)


@pytest.mark.parametrize(("line", "shown"), EXAMPLE.findall(MANUAL), ids=[line for line, _ in EXAMPLE.findall(MANUAL)])
def test_output_is_as_shown(line, shown, named_files, capsys):
    main([*line.split(), "--lang", "ru"])
    printed = " ".join(capsys.readouterr().out.split())
    for passage in shown.split("…\n"):
        assert " ".join(passage.split()) in printed
