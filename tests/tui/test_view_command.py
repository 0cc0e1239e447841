"""view, demo and the menu as real processes, in a pipe and on a pty."""

import os
import select
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest

from captures.samples import DEMO
from tests.support.analysis import ROOT, tillscope
from tests.support.live import PATIENCE, needs_ptys

LEAVES_THE_APP = b"\x1b[?1049l"


def test_in_a_pipe_view_and_demo_print_text():
    viewed, demo = tillscope("view", DEMO), tillscope("demo")
    assert (viewed.returncode, demo.returncode) == (0, 0)
    assert viewed.stdout == demo.stdout
    assert "FCh Device type" in demo.stdout and "\x1b" not in demo.stdout + demo.stderr


def test_in_a_pipe_the_menu_is_the_help():
    result = tillscope(stdin="")
    assert result.returncode == 0 and "usage: tillscope" in result.stdout


def test_a_speed_that_makes_no_sense_is_refused():
    result = tillscope("demo", "--speed", "nan")
    assert result.returncode == 2 and "--speed must be" in result.stderr


class Terminal:
    def __init__(self, master, process):
        self.master, self.process, self.output = master, process, b""

    def wait_for(self, text):
        while text not in self.output:
            assert select.select([self.master], [], [], PATIENCE)[0], self.output
            self.output += os.read(self.master, 1 << 16)

    def finish(self):
        with suppress(OSError):
            while select.select([self.master], [], [], PATIENCE)[0] and (data := os.read(self.master, 1 << 16)):
                self.output += data
        return self.process.wait(PATIENCE)


@contextmanager
def on_a_pty(*arguments, stdin=None):
    master, slave = os.openpty()
    program = (
        "import fcntl, sys, termios; fcntl.ioctl(1, termios.TIOCSCTTY, 0); from tui.cli import main; sys.exit(main())"
    )
    process = subprocess.Popen(
        [sys.executable, "-c", program, *arguments],
        stdin=stdin or slave,
        stdout=slave,
        stderr=slave,
        cwd=ROOT,
        env=os.environ | {"TERM": "xterm-256color", "COLUMNS": "80", "LINES": "24"},
        start_new_session=True,
    )
    os.close(slave)
    with process:
        try:
            yield Terminal(master, process)
        finally:
            process.kill()
            os.close(master)


@needs_ptys
def test_a_missing_file_fails_before_the_app_starts():
    with on_a_pty("view", "absent.log") as terminal:
        assert terminal.finish() == 2
        assert terminal.output.strip() == b"tillscope: absent.log: no such file."


@needs_ptys
def test_keys_come_from_the_terminal_while_a_pipe_stays_open():
    with on_a_pty("view", "-", stdin=subprocess.PIPE) as terminal:
        terminal.process.stdin.write(DEMO.read_bytes())
        terminal.process.stdin.flush()
        terminal.wait_for(b"exchanges: 307")
        os.write(terminal.master, "аeror=1\r".encode())
        terminal.wait_for(b"Did you mean")
        os.write(terminal.master, b"\x03")
        assert terminal.finish() == 0
        assert LEAVES_THE_APP in terminal.output and b"Traceback" not in terminal.output


@needs_ptys
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_restores_the_terminal(name):
    with on_a_pty("demo") as terminal:
        terminal.wait_for(b"Device type")
        terminal.process.send_signal(getattr(signal, name))
        assert terminal.finish() == 0
        assert LEAVES_THE_APP in terminal.output
