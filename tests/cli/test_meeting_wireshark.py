import os
import sys
from pathlib import Path

import pytest

from captures.pcap.pyshark_child import find_tshark
from tui.cli import main


@pytest.mark.parametrize("variable", ["PATH", "ProgramW6432", "ProgramFiles", "ProgramFiles(x86)"])
@pytest.mark.skipif(sys.platform == "darwin", reason="an installed Wireshark would be found first")
def test_tshark_is_found(variable, tmp_path, monkeypatch):
    for name in ("PATH", "ProgramW6432", "ProgramFiles", "ProgramFiles(x86)"):
        monkeypatch.setenv(name, str(tmp_path / "elsewhere"))
    assert find_tshark() is None
    program = tmp_path / "Wireshark" / ("tshark.exe" if sys.platform == "win32" else "tshark")
    program.parent.mkdir()
    program.touch(0o755)
    monkeypatch.setenv(variable, str(program.parent if variable == "PATH" else tmp_path))
    assert Path(find_tshark()) == program


@pytest.mark.parametrize("user", [0, 1000])
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no root")
def test_root_is_told_that_wireshark_will_ignore_the_plug_in(user, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(os, "geteuid", lambda: user)
    assert main(["wireshark", "install", "--dir", str(tmp_path)]) == 0
    assert ("as root" in capsys.readouterr().err) == (user == 0)
