"""Runs tillscope and tshark side by side on synthetic captures, and prints the tables of docs/performance.md.

python -m scripts.benchmark [--packets 200000] [--runs 5] [--folder KEEP_THE_CAPTURES_HERE]

It needs Linux or macOS, and tshark.
"""

import argparse
import compileall
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from scripts.benchmark_captures import price_upload, register_day, write_capture, write_driver_log, write_sniffed
from scripts.run import PACKAGES, ROOT

PEER = Path(__file__).with_name("benchmark_peer.lua")
TILLSCOPE = [sys.executable, "-m", "tui"]
SCALE_UP = 10

# A child inherits its parent's peak memory, so each command is started by a small process of its own.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - start, megabytes, os.waitstatus_to_exitcode(status))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(command: list[str]) -> Cost:
    seconds, megabytes, status = subprocess.check_output([sys.executable, "-c", _MEASURE, *command]).split()
    if int(status):
        sys.exit(f"{' '.join(command)} ended with status {int(status)}")
    return Cost(float(seconds), float(megabytes))


def medians(commands: list[list[str]], runs: int) -> list[Cost]:
    """The commands take turns, so that a busy moment of the machine falls on all of them."""
    rounds = [[measure(command) for command in commands] for _ in range(runs)]
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def tshark(path: Path) -> list[str]:
    names = re.findall(r'"(peer\.\w+)"', PEER.read_text(encoding="utf-8"))
    fields = [argument for name in names for argument in ("-e", name)]
    return [
        "tshark",
        "-n",
        "-r",
        str(path),
        "-X",
        f"lua_script:{PEER}",
        "-d",
        "rtacser.data,peer",
        "-T",
        "fields",
        *fields,
    ]


def ours(path: Path) -> list[list[str]]:
    return [[*TILLSCOPE, "decode", "--format", "jsonl", str(path)], [*TILLSCOPE, "check", str(path)]]


def make_captures(folder: Path, packets: int) -> dict[str, tuple[Path, Path]]:
    """For each capture, our input and tshark's. It cannot read a driver log, so it gets the same traffic as pcapng."""
    scale, serial, log = (folder / f"{packets}-{name}" for name in ("scale.pcap", "register.pcapng", "driver.log"))
    if not log.exists():
        write_sniffed(scale, price_upload(), packets)
        write_capture(serial, register_day(), packets)
        write_driver_log(log, register_day(), packets)
    return {"Scale upload, UDP": (scale, scale), "Register, serial": (serial, serial), "Driver log": (log, serial)}


def compare(folder: Path, packets: int, runs: int) -> None:
    print(f"| {packets:,} frames | tshark | `decode --format jsonl` | `check` |\n|---|---|---|---|")
    for name, (path, peers_path) in make_captures(folder, packets).items():
        command = tshark(peers_path)
        if b"2\t" not in subprocess.check_output([*command, "-c", "10"], stderr=subprocess.DEVNULL):
            sys.exit("tshark did not run the Lua dissector")
        peer, *costs = medians([command, *ours(path)], runs)
        cells = [
            f"{cost.seconds:.2f} s, **{peer.seconds / cost.seconds:.1f}×**, {cost.megabytes:.0f} MB" for cost in costs
        ]
        print(f"| {name} | {peer.seconds:.2f} s, {peer.megabytes:.0f} MB | {' | '.join(cells)} |", flush=True)


def scale_up(folder: Path, packets: int) -> None:
    sizes = (packets, packets * SCALE_UP)
    print(f"\n| {sizes[0]:,} → {sizes[1]:,} frames | `decode --format jsonl` | `check` |\n|---|---|---|")
    small, large = (make_captures(folder, size) for size in sizes)
    for name in small:
        cells = []
        for commands in zip(ours(small[name][0]), ours(large[name][0]), strict=True):
            costs = medians(list(commands), 1)
            times = " → ".join(f"{cost.seconds / size * 1e6:.1f}" for cost, size in zip(costs, sizes, strict=True))
            cells.append(f"{times} µs a frame, {' → '.join(f'{cost.megabytes:.0f}' for cost in costs)} MB")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def start_up(folder: Path, runs: int) -> None:
    small = make_captures(folder, 600)["Driver log"][0]
    commands = {
        "`--help`": [*TILLSCOPE, "--help"],
        "`explain shtrih-kkt error 4E`": [*TILLSCOPE, "explain", "shtrih-kkt", "error", "4E"],
        "`decode`, a log of 100 exchanges": [*TILLSCOPE, "decode", str(small)],
        "`check`, the same log": [*TILLSCOPE, "check", str(small)],
        "`tshark`, the same traffic": tshark(make_captures(folder, 600)["Register, serial"][0]),
    }
    print("\n| Start to finish | Time |\n|---|---|")
    for name, cost in zip(commands, medians(list(commands.values()), 2 * runs + 1), strict=True):
        print(f"| {name} | {cost.seconds:.2f} s |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=200_000)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--quick", action="store_true", help="leave out the captures of ten times the size")
    args = parser.parse_args()
    # As pip does when it installs.
    for package in PACKAGES:
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        compare(folder, args.packets, args.runs)
        if not args.quick:
            scale_up(folder, args.packets)
        start_up(folder, args.runs)


if __name__ == "__main__":
    main()
