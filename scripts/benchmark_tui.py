"""Measures the TUI from outside, on a pty: python -m scripts.benchmark_tui. POSIX only.

The captures are synthetic: the demo's minute, over and over.
"""

import argparse
import fcntl
import os
import re
import select
import struct
import subprocess
import sys
import tempfile
import termios
import time
from dataclasses import replace
from math import ceil
from pathlib import Path
from statistics import median

from analyzer.pipeline.analysis import Analysis
from captures.chunk import SECOND, Chunk
from captures.files import open_files
from captures.pcap.writer import CaptureWriter
from captures.samples import DEMO

_ROWS, _COLUMNS = 50, 160
_PATIENCE_SECONDS = 600
_BETWEEN_KEYS_SECONDS = 0.15
_ESCAPES = re.compile(rb"\x1b\[[0-9;?<>]*[a-zA-Z]")
_DOWN, _HOME, _END = "\x1b[B", "\x1b[H", "\x1b[F"


def write_capture(path: Path, frames: int) -> int:
    """Returns the number of frames, which is rounded up to whole minutes."""
    chunks = [chunk for chunk in open_files([DEMO]) if isinstance(chunk, Chunk)]
    per_minute = sum(bool(event.frame) for exchange in Analysis(open_files([DEMO])) for event in exchange.events)
    minutes = ceil(frames / per_minute)
    with path.open("wb") as stream:
        writer = CaptureWriter(stream, False)
        for minute in range(minutes):
            for chunk in chunks:
                writer.write(replace(chunk, time=(chunk.time or 0) + minute * 60 * SECOND), None)
        writer.flush()
    return minutes * per_minute


class Terminal:
    def __init__(self, capture: Path) -> None:
        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", _ROWS, _COLUMNS, 0, 0))
        self.began = time.perf_counter()
        command = [sys.executable, "-m", "tui", "view", str(capture), "--lang", "en"]
        environment = os.environ | {"TERM": "xterm-256color", "COLUMNS": str(_COLUMNS), "LINES": str(_ROWS)}
        # An installed package has its bytecode, so the first launch may write it, beside the capture.
        environment |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(capture.with_name("bytecode"))}
        self._process = subprocess.Popen(command, stdin=slave, stdout=slave, stderr=slave, env=environment)
        os.close(slave)

    def wait_for(self, pattern: str) -> float:
        """The moment at which it was drawn."""
        output = b""
        while not re.search(pattern.encode(), _ESCAPES.sub(b"", output)):
            if not select.select([self._master], [], [], _PATIENCE_SECONDS)[0]:
                raise TimeoutError(pattern)
            output = output[-4096:] + os.read(self._master, 1 << 20)
        return time.perf_counter()

    def settle(self) -> None:
        until = time.perf_counter() + _BETWEEN_KEYS_SECONDS
        while (left := until - time.perf_counter()) > 0:
            if select.select([self._master], [], [], left)[0]:
                os.read(self._master, 1 << 20)

    def press(self, keys: str, pattern: str = "") -> float:
        """Milliseconds until the answer is drawn."""
        self.settle()
        pressed = time.perf_counter()
        os.write(self._master, keys.encode())
        return (self.wait_for(pattern) - pressed) * 1000

    def quit(self) -> float:
        """The peak resident memory, in megabytes."""
        self.press("q")
        while not (ended := os.wait4(self._process.pid, os.WNOHANG))[0]:
            try:
                self.settle()
            except OSError:
                time.sleep(_BETWEEN_KEYS_SECONDS)
        os.close(self._master)
        return ended[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def report(name: str, times: list[float]) -> None:
    p95 = sorted(times)[ceil(len(times) * 0.95) - 1]
    print(
        f"{name:34} median {median(times):5.0f} ms, p95 {p95:5.0f}, max {max(times):5.0f} ({len(times)} times)",
        flush=True,
    )


def step_down(terminal: Terminal) -> list[float]:
    """Each key is answered when the detail pane names the next exchange."""
    terminal.press(_HOME)
    return [terminal.press(_DOWN, f"#{index} ") for index in range(2, 62)]


def measure_launch(capture: Path) -> None:
    times = []
    for _ in range(6):
        terminal = Terminal(capture)
        times.append((terminal.wait_for("Device type") - terminal.began) * 1000)
        terminal.quit()
    report("launch to first rows", times[1:])


def measure_keys(capture: Path) -> None:
    terminal = Terminal(capture)
    terminal.wait_for("Device type")
    terminal.press("z")
    report("Down, while decoding", step_down(terminal))
    print(f"decoded in {terminal.wait_for(r'exchanges: [0-9]+ · format') - terminal.began:.0f} s", flush=True)
    report("Down", step_down(terminal))
    jumps = [(_END, "#[0-9]{4,} "), (_HOME, "#1 "), ("n", "#7 ")]
    report("End, Home, next problem", [terminal.press(*jump) for jump in jumps * 10])
    views = [("2", "By command"), ("3", "What to do"), ("4", "TOTAL"), ("5", "Framing"), ("1", "#7 ")]
    report("another view", [terminal.press(*view) for view in views * 6])
    terminal.press("f", "For example")
    terminal.press("latency >= 0 or not reply or reply\r", "filtering")
    report("Down, while filtering", step_down(terminal))
    print(f"peak memory {terminal.quit():.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--launch-frames", type=int, default=200_000)
    parser.add_argument("--frames", type=int, default=1_000_000)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        capture = Path(folder, "synthetic.pcapng")
        for frames, measure in (args.launch_frames, measure_launch), (args.frames, measure_keys):
            written = write_capture(capture, frames)
            print(f"{written} frames, {capture.stat().st_size / 1e6:.0f} MB; load {os.getloadavg()[0]:.1f}", flush=True)
            measure(capture)


if __name__ == "__main__":
    main()
