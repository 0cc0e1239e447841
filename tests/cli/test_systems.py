"""What differs between systems, as far as it can be tried on any of them."""

import errno
import subprocess
import sys
from types import SimpleNamespace

import pytest

from captures.samples import DEMO
from tests.support.analysis import ROOT
from tests.support.live import needs_linux
from tui.cli import main
from tui.cli.options import expand_wildcards

# The libraries are loaded first, since they have their own code for Windows.
AS_ON_WINDOWS = """
import asyncio, importlib, multiprocessing, pkgutil, shutil, sys, tempfile
import orjson, scapy.all, serial, textual.app, textual.widgets
sys.platform = "win32"
sys.modules.update(dict.fromkeys(["termios", "pty", "fcntl", "tty", "pwd", "grp", "resource"]))
for package in "analyzer", "captures", "dissectors", "tui":
    for module in pkgutil.walk_packages([package], f"{package}."):
        if module.name != "tui.__main__":
            print(importlib.import_module(module.name).__name__)
"""


def test_every_module_loads_without_posix():
    result = subprocess.run([sys.executable, "-c", AS_ON_WINDOWS], capture_output=True, encoding="utf-8", cwd=ROOT)
    assert result.returncode == 0, result.stderr
    assert {"captures.live.ptys", "tui.extcap"} <= set(result.stdout.split())


def test_wildcards(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "b.log", "a.log", "[a].txt", "a.txt":
        (tmp_path / name).touch()
    assert expand_wildcards(["*.log", "[a].t?t", "-", "*.pcap"]) == ["a.log", "b.log", "[a].txt", "-", "*.pcap"]


@pytest.mark.parametrize(("platform", "status"), [("win32", 0), ("linux", 2)])
def test_a_closed_pipe_is_an_invalid_argument_on_windows(platform, status, monkeypatch, tmp_path):
    def fail(*_):
        monkeypatch.setattr(sys, "platform", platform)
        raise OSError(errno.EINVAL, "Invalid argument")

    with open(tmp_path / "pipe", "wb") as pipe:
        monkeypatch.setattr(sys, "stdout", SimpleNamespace(write=fail, flush=fail, fileno=pipe.fileno))
        assert main(["--version"]) == status


@needs_linux
def test_a_full_disk_under_standard_output_is_one_message():
    with open("/dev/full", "wb") as full:
        command = [sys.executable, "-m", "tui", "decode", DEMO]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, encoding="utf-8", cwd=ROOT)
    assert (result.returncode, result.stderr) == (2, "tillscope: No space left on device\n")
