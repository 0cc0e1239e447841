"""Every live mode meets every fault, as a real process: it goes on, and then stops when asked, with its file whole.

Faults that cannot hide each other share a run, and the modes of a run go side by side, to keep this quick.
"""

import os
import select
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import pytest

from captures.files import open_files
from tests.live import rigs
from tests.support.live import in_background, needs_linux, needs_sniffing, recorded, wait_until

pytestmark = needs_linux

MODES = [rigs.ProxyOnPty, rigs.ProxyOnSerial, rigs.ProxyOnTcp, rigs.TapOnOnePort]
if not needs_sniffing.args[0]:
    MODES.append(rigs.SniffOnLoopback)
# The promise is two seconds. This much is allowed on a loaded machine.
STOPPING_SECONDS = 15

PROGRAM = """
import fcntl, os, resource, sys, termios
from pathlib import Path
folder, faults = Path(sys.argv[1]), sys.argv[2].split(", ")
if "controlling terminal" in faults:
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
from analyzer.pipeline.analysis import Analysis
decode = Analysis.__iter__

def decode_with_faults(analysis):
    for exchange in decode(analysis):
        (folder / "decoded").touch()
        if "decoder raises" in faults:
            raise ValueError("a bug")
        while "decoder spins" in faults:
            os.getpid()
        yield exchange

Analysis.__iter__ = decode_with_faults
if "screen raises" in faults:
    from tui.app.viewer import Viewer
    Viewer.tick = lambda viewer: (folder / "decoded").exists() and 1 / 0
from tui.cli import main
sys.exit(main(sys.argv[3:]))
"""


class Run(NamedTuple):
    faults: str
    # A signal, or None for the closing of the terminal.
    request: int | None
    status: int = 0
    says: bytes = b""
    on_screen: bool = False


RUNS = [
    Run("output's reader exits, messages closed", signal.SIGINT),
    Run("output's disk full, recording's disk full", signal.SIGHUP, says=b"cannot be printed"),
    Run("output stalls, recording's pipe stalls", signal.SIGTERM),
    Run("output closed, messages stall", signal.SIGTERM),
    Run("decoder raises, messages' reader exits, recording's pipe has no reader", signal.SIGTERM, status=2),
    Run("decoder spins", signal.SIGINT),
    Run("controlling terminal, decoder raises, recording's disk full", None, 2, on_screen=True),
    Run("recording's pipe stalls", None, on_screen=True),
    Run("terminal stalls, decoder spins", signal.SIGTERM, on_screen=True),
    Run("screen raises", signal.SIGTERM, 2, b"capture goes on", on_screen=True),
]


def fill(pipe):
    """Through a descriptor of its own, so that the pipe stays blocking for the program."""
    filler = os.open(f"/proc/self/fd/{pipe}", os.O_WRONLY | os.O_NONBLOCK)
    with suppress(BlockingIOError), open(filler, "wb", buffering=0):
        while os.write(filler, b"."):
            pass


class Trial:
    def __init__(self, rig, run):
        self.rig, self.run, self.faults = rig, run, run.faults.split(", ")
        self.path, self.said, self.is_over = rig.folder / "shop.pcapng", bytearray(), False
        self.fifo = self.terminal = None

    def start(self):
        rig, faults, closings = self.rig, self.faults, ""
        if any("recording's pipe" in fault for fault in faults):
            os.mkfifo(self.path)
            self.fifo = os.open(self.path, os.O_RDONLY | os.O_NONBLOCK)
        if self.run.on_screen:
            self.terminal = rig.cable("terminal")
            streams = dict.fromkeys(("stdin", "stdout", "stderr"), self.terminal.near_end)
            self.listener = in_background(self.listen, self.terminal.far_end)
            rig.cleanup.callback(self.stop_listening)
        else:
            streams = {"stdin": subprocess.DEVNULL, "stdout": self.output(), "stderr": self.messages()}
            closings = ">&-" * ("output closed" in faults) + " 2>&-" * ("messages closed" in faults)
        # Under a limit on the size of files, Python would leave cut bytecode in its cache.
        command = [sys.executable, "-B", "-c", PROGRAM, rig.folder, self.run.faults, *rig.arguments, "-w", self.path]
        self.process = subprocess.Popen(
            ["sh", "-c", f'exec "$@" {closings}', "sh", *map(str, command), "--lang", "en"],
            env=os.environ | {"TERM": "xterm", "COLUMNS": "100", "LINES": "30"},
            start_new_session=True,
            **streams,
        )
        rig.cleanup.callback(self.process.wait)
        rig.cleanup.callback(self.process.kill)
        rig.cleanup.callback(setattr, self, "is_over", True)

    def pipe(self, reader_exits=False, stalls=False):
        reader, writer = os.pipe()
        self.rig.cleanup.callback(os.close, writer)
        if reader_exits:
            os.close(reader)
            return writer
        self.rig.cleanup.callback(os.close, reader)
        if stalls:
            fill(writer)
        else:
            self.rig.cleanup.callback(in_background(self.listen, reader).join)
        return writer

    def output(self):
        if "output's disk full" in self.faults:
            return self.rig.cleanup.enter_context(open("/dev/full", "wb"))
        return self.pipe("output's reader exits" in self.faults, "output stalls" in self.faults)

    def messages(self):
        return self.pipe("messages' reader exits" in self.faults, "messages stall" in self.faults)

    def listen(self, descriptor):
        while not self.is_over:
            if select.select([descriptor], [], [], 0.05)[0]:
                self.said += os.read(descriptor, 65536)

    def stop_listening(self):
        self.is_over = True
        self.listener.join()

    def break_the_recording(self):
        import resource

        if self.fifo is None:
            wait_until(lambda: self.path.exists() and self.path.stat().st_size)
            if "recording's disk full" in self.faults:
                # Room for a part of a block.
                wait_until(lambda: self.rig.sell() or recorded(self.path))
                resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (self.path.stat().st_size + 10,) * 2)
            return
        wait_until(lambda: select.select([self.fifo], [], [], 0)[0])
        if "recording's pipe stalls" in self.faults:
            self.rig.cleanup.callback(os.close, self.fifo)
            fill(self.fifo)
        else:
            os.close(self.fifo)

    def wait_until(self, condition):
        wait_until(lambda: condition() or self.process.poll() is not None)
        assert self.process.poll() is None, self.said

    def sell(self):
        for _ in range(3):
            self.rig.sell()

    def holds_all(self):
        return b"".join(chunk.data for chunk in recorded(self.path)) == self.rig.traffic

    def go_through(self):
        rig, run = self.rig, self.run
        self.start()
        self.break_the_recording()
        self.sell()
        if "messages stall" not in self.faults:
            self.wait_until((rig.folder / "decoded").exists)
        if "terminal stalls" in self.faults:
            import termios

            termios.tcflow(self.terminal.near_end, termios.TCOOFF)
        self.wait_until(lambda: run.says in self.said)
        self.sell()
        is_recording = "recording" not in run.faults
        if is_recording:
            self.wait_until(self.holds_all)
        self.sell()
        assert self.process.poll() is None, self.said

        if run.request is None:
            self.stop_listening()
            self.terminal.unplug()
        else:
            self.process.send_signal(run.request)
        status = self.process.wait(STOPPING_SECONDS)
        # A forced end has status 0, whatever went before.
        assert status in (0, run.status), self.said
        assert b"Traceback" not in self.said
        rig.check_released()
        if self.fifo is None:
            saved = open_files([self.path])
            list(saved)
            assert ["has a hole" in notice.en for notice in saved.notices] == ([] if is_recording else [True])
            assert self.holds_all() == is_recording


@pytest.mark.parametrize("run", RUNS, ids=lambda run: f"{'screen' if run.on_screen else 'printing'}: {run.faults}")
def test_every_mode_goes_on_and_stops_when_asked(run, tmp_path):
    def try_mode(mode):
        folder = tmp_path / mode.__name__
        folder.mkdir()
        rig = mode(folder)
        with rig.cleanup:
            Trial(rig, run).go_through()

    with ThreadPoolExecutor(len(MODES)) as pool:
        list(pool.map(try_mode, MODES))


def test_a_capture_that_only_prints_ends_with_its_reader(tmp_path):
    rig = rigs.TapOnOnePort(tmp_path)
    command = [sys.executable, "-m", "tui", *rig.arguments]
    with rig.cleanup, subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as tap:
        rig.cleanup.callback(tap.kill)
        assert b"listening" in tap.stderr.readline()
        tap.stdout.close()
        rig.sell()
        assert (tap.wait(2 * STOPPING_SECONDS), tap.stderr.read()) == (0, b"")
