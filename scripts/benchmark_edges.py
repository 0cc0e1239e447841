"""Times the inputs that are far from an ordinary capture, each beside its peer in the same run.

python -m scripts.benchmark_edges [--peer "COMMAND OF ANOTHER CHECKOUT"] [--share 0.1] [PART ...]

Times are CPU time with start-up, since a busy machine stretches the clock. `--share` shrinks every input, for a quick
look. It needs Linux or macOS.
"""

import argparse
import compileall
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from captures.chunk import Chunk
from scripts import benchmark_edge_inputs as inputs
from scripts.benchmark_captures import register_day, write_capture, write_driver_log
from scripts.run import PACKAGES, ROOT

TILLSCOPE = [sys.executable, "-m", "tui"]
JUNK_BYTES = 2_000_000
CONVERSATIONS = 50_000
DISTINCT_COMMANDS = 100_000
PACKETS_IN_7_MB = 52_000
SCALE_UP = 10

# A child inherits its parent's peak memory, so each command is started by a small process of its own.
_MEASURE = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(usage.ru_utime + usage.ru_stime, megabytes, os.waitstatus_to_exitcode(status))
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


class Bench(NamedTuple):
    folder: Path
    share: float
    peer: list[str]

    def size(self, full: int) -> int:
        return max(1, round(full * self.share))

    def beside_peer(self, title: str, runs: Iterable[tuple[str, list[str | Path]]], repeats: int = 1) -> None:
        table(title, "This checkout", "The peer", "Share of its time")
        for name, arguments in runs:
            ours = min(usage(TILLSCOPE, *arguments) for _ in range(repeats))
            theirs = min(usage(self.peer, *arguments, may_fail=True) for _ in range(repeats)) if self.peer else None
            row(name, ours, theirs or "", f"{ours.seconds / theirs.seconds:.2f}" if theirs else "")


def usage(command: list[str], *arguments: str | Path, may_fail: bool = False) -> Usage:
    """Status 1 only says that something was found."""
    full = [*command, *map(str, arguments)]
    seconds, megabytes, status = subprocess.check_output([sys.executable, "-c", _MEASURE, *full]).split()
    if int(status) not in (0, 1) and not may_fail:
        sys.exit(f"{shlex.join(full)} ended with status {int(status)}")
    return Usage(float(seconds), float(megabytes))


def table(*titles: str) -> None:
    print()
    row(*titles)
    print("|" + "---|" * len(titles))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def junk(bench: Bench) -> None:
    """Of the junk behind good frames, the cell shows the framing that takes longest."""
    size, path = bench.size(JUNK_BYTES), bench.folder / "junk.pcapng"

    def seconds(chunks: Iterator[Chunk]) -> float:
        write_capture(path, chunks, sys.maxsize)
        return usage(TILLSCOPE, "check", path).seconds

    real = seconds(inputs.first_bytes(register_day(), size))
    table(f"`check`, {size:,} bytes; a register's day takes {real:.2f} s", "From the start", "Behind good frames")
    for name, data, framings in inputs.kinds_of_junk(size):
        alone = seconds(inputs.junk_behind(None, data))
        worst, framing = max((seconds(inputs.junk_behind(each, data)), each.id) for each in framings)
        row(name, f"{alone / real:.1f}×", f"{worst / real:.1f}× ({framing})")


def conversations(bench: Bench) -> None:
    count, udp, tcp = bench.size(CONVERSATIONS), bench.folder / "udp.pcap", bench.folder / "tcp.pcap"
    inputs.write_short_conversations(udp, count, tcp=False)
    inputs.write_short_conversations(tcp, count, tcp=True)
    runs: dict[str, list[str | Path]] = {"A scale, UDP": ["check", udp], "A register, TCP": ["check", tcp]}
    bench.beside_peer(f"`check`, {count:,} short conversations", runs.items())


def diff(bench: Bench) -> None:
    day, other_day, cash, other_cash = (bench.folder / f"diff-{number}.log" for number in range(4))
    packets, commands = bench.size(PACKETS_IN_7_MB), bench.size(DISTINCT_COMMANDS)
    write_driver_log(day, register_day(), packets)
    write_driver_log(other_day, inputs.later_that_day(packets // 10), packets)
    inputs.write_distinct_commands(cash, other_cash, commands)
    runs: dict[str, list[str | Path]] = {
        f"A register's day, {day.stat().st_size / 1e6:.1f} MB each": ["diff", day, other_day],
        f"{commands:,} distinct commands, {cash.stat().st_size / 1e6:.1f} MB each": ["diff", cash, other_cash],
    }
    bench.beside_peer("`diff`", runs.items())


def growth(bench: Bench) -> None:
    writers: dict[str, tuple[str, Callable[[Path, int], None], int]] = {
        "Receipts, with the device model": ("day.pcapng", lambda path, n: write_capture(path, register_day(), n), 9000),
        "A log whose layout is inferred": ("home-made.log", inputs.write_home_made_log, 9000),
        "Rotated parts in a tar.bz2": ("logs.tar.bz2", partial(inputs.write_rotated, "bz2"), inputs.PARTS),
        "Rotated parts in a tar.xz": ("logs.tar.xz", partial(inputs.write_rotated, "xz"), inputs.PARTS),
    }
    table("`check`", "Small", f"{SCALE_UP} times the size")
    for name, (file_name, write, size) in writers.items():
        path, cells = bench.folder / file_name, []
        for factor in (1, SCALE_UP):
            write(path, bench.size(size * factor))
            cells.append(usage(TILLSCOPE, "check", path))
        row(name, *cells)


def start_up(bench: Bench) -> None:
    words = ["--help", "explain shtrih-kkt error 4E", "explain pilot command 403", "explain 4E"]
    runs: list[tuple[str, list[str | Path]]] = [(f"`{each}`", [*each.split()]) for each in words]
    runs += ((f"`check {path.name}`", ["check", path]) for path in inputs.write_small_files(bench.folder))
    bench.beside_peer("Start to finish, best of 3", runs, repeats=3)


PARTS = {"junk": junk, "conversations": conversations, "diff": diff, "growth": growth, "start-up": start_up}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--peer", type=shlex.split, default=[], help="the command that runs another checkout")
    parser.add_argument("--share", type=float, default=1)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    # As pip does when it installs.
    for package in PACKAGES:
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        for name in args.parts or PARTS:
            PARTS[name](Bench(Path(folder), args.share, args.peer))


if __name__ == "__main__":
    main()
