"""Named pipes and the console, which only Windows has, or Wine."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from captures.live.recording import Recording
from captures.live.settings import RecordingSettings
from captures.pcap import pcapng
from captures.pcap.live_sections import live_section
from captures.saving import saving
from tests.support.live import PATIENCE

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="relies on Windows")

PIPE = Path(rf"\\.\pipe\tillscope-test-{os.getpid()}")


@contextmanager
def one_instance():
    import _winapi

    pipe = _winapi.CreateNamedPipe(str(PIPE), _winapi.PIPE_ACCESS_DUPLEX, 0, 1, 65536, 65536, 0, _winapi.NULL)
    try:
        yield pipe
    finally:
        _winapi.CloseHandle(pipe)


def test_a_pipe_with_one_instance_takes_a_recording_and_an_export():
    import _winapi

    with one_instance() as pipe:
        Recording(RecordingSettings(PIPE), pytest.fail).close()
        assert _winapi.ReadFile(pipe, 4)[0] == pcapng.MAGIC
    with one_instance() as pipe:
        with saving(PIPE) as stream:
            stream.write(b"export")
        assert _winapi.ReadFile(pipe, 6)[0] == b"export"


def test_the_tap_ends_quietly_when_wireshark_disconnects_its_pipe():
    import _winapi
    import ctypes

    command = [sys.executable, "-m", "tui.extcap", "--capture", "--fifo", str(PIPE), "--port", "loop://"]
    with one_instance() as pipe, subprocess.Popen(command, stderr=subprocess.PIPE) as tap:
        try:
            ctypes.windll.kernel32.ConnectNamedPipe(ctypes.c_void_p(pipe), None)
            assert _winapi.ReadFile(pipe, 4)[0] == pcapng.MAGIC
            ctypes.windll.kernel32.DisconnectNamedPipe(ctypes.c_void_p(pipe))
            assert (tap.wait(PATIENCE), tap.stderr.read()) == (0, b"")
        finally:
            tap.kill()


BREAKS_WHEN_TOLD = """
import ctypes, os, sys, threading
from tui.cli import main
def press_break():
    os.read(0, 1)
    if not ctypes.windll.kernel32.GenerateConsoleCtrlEvent(1, 0):
        # Wine has no console here, so the handler is called as the console would call it.
        sys.modules["tui.cli.stopping"]._CALLBACKS[-1](1)
threading.Thread(target=press_break, daemon=True).start()
sys.exit(main(sys.argv[1:]))
"""


def test_ctrl_break_stops_a_capture_and_closes_its_file(tmp_path):
    path = tmp_path / "shop.pcapng"
    command = [sys.executable, "-c", BREAKS_WHEN_TOLD, "tap", "loop://", "-w", path, "--format", "jsonl"]
    pipes = dict.fromkeys(("stdin", "stderr"), subprocess.PIPE)
    # In a console of its own, which is hidden.
    with subprocess.Popen(command, creationflags=subprocess.CREATE_NO_WINDOW, **pipes) as tap:
        try:
            assert b"listening" in tap.stderr.readline()
            tap.stdin.close()
            status = tap.wait(PATIENCE)
        finally:
            tap.kill()
    section = live_section(pcapng.section_options(path.read_bytes()[8:], "<"))
    assert (status, section.unfinished) == (0, False)
