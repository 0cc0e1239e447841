"""Runs tillscope beside its peers on synthetic captures, and prints the tables of docs/performance.md.

python -m scripts.benchmark [--packets 200000] [--runs 3] [--tenfold] [--folder KEEP_THE_CAPTURES_HERE]

It takes a few minutes, and --tenfold several more. It needs Linux or macOS, and tshark.
"""

import argparse
import compileall
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from scripts.benchmark_captures import (
    price_upload,
    register_day,
    upload_with_enq,
    write_capture,
    write_driver_log,
    write_sniffed,
)
from scripts.benchmark_javapos import write_javapos_day
from scripts.run import PACKAGES, ROOT

PEER = Path(__file__).with_name("benchmark_peer.lua")
TILLSCOPE = [sys.executable, "-m", "tui"]
SCALE_UP = 10
# Times tshark's speed; and times the time of the bare expression.
DECODE_GOAL, CHECK_GOAL, EXPRESSION_GOAL = 2, 3, 3
# An exchange on a serial line is about six packets.
JAVAPOS_EXCHANGES_PER_PACKET = 0.17

_PICK_OUT_HEX = """
import re, sys
search = re.compile("(->|<-) ([0-9A-F ]+)").search
with open(sys.argv[1], encoding="cp1251") as log:
    print(len([found[2] for found in map(search, log) if found]))
"""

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
        # With the user's home it would load their plug-ins, ours among them, and be slower for it.
        "env",
        f"HOME={path.parent}",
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
    names = "scale.pcap", "scale-enq.pcap", "register.pcapng", "driver.log"
    scale, asking, serial, log = (folder / f"{packets}-{name}" for name in names)
    if not (asking.exists() and log.exists()):
        write_sniffed(scale, price_upload(), packets)
        write_sniffed(asking, upload_with_enq(), packets)
        write_capture(serial, register_day(), packets)
        write_driver_log(log, register_day(), packets)
    return {
        "Scale upload, UDP": (scale, scale),
        "Scale upload with ENQ, UDP": (asking, asking),
        "Register, serial": (serial, serial),
        "Driver log": (log, serial),
    }


def make_javapos_day(folder: Path, packets: int) -> Path:
    path = folder / f"{packets}-javapos.log"
    if not path.exists():
        write_javapos_day(path, round(packets * JAVAPOS_EXCHANGES_PER_PACKET))
    return path


def against_goal(seconds: float, allowed: float) -> str:
    return "" if seconds <= allowed else f" (needs {1 - allowed / seconds:.0%} less time)"


def compare(folder: Path, packets: int, runs: int) -> None:
    print(f"| {packets:,} frames | tshark | `decode --format jsonl` | `check` |\n|---|---|---|---|")
    for name, (path, peers_path) in make_captures(folder, packets).items():
        command = tshark(peers_path)
        if b"2\t" not in subprocess.check_output([*command, "-c", "10"], stderr=subprocess.DEVNULL):
            sys.exit("tshark did not run the Lua dissector")
        peer, *costs = medians([command, *ours(path)], runs)
        cells = [
            f"{cost.seconds:.2f} s, **{peer.seconds / cost.seconds:.1f}×**, {cost.megabytes:.0f} MB"
            + against_goal(cost.seconds, peer.seconds / goal)
            for cost, goal in zip(costs, (DECODE_GOAL, CHECK_GOAL), strict=True)
        ]
        print(f"| {name} | {peer.seconds:.2f} s, {peer.megabytes:.0f} MB | {' | '.join(cells)} |", flush=True)


def compare_with_expression(folder: Path, packets: int, runs: int) -> None:
    path = make_javapos_day(folder, packets)
    bare = [sys.executable, "-c", _PICK_OUT_HEX, str(path)]
    lines = int(subprocess.check_output(bare))
    peer, check = medians([bare, [*TILLSCOPE, "check", str(path)]], runs)
    print("\n| javapos log | A bare expression | `check` |\n|---|---|---|")
    print(
        f"| {path.stat().st_size / 1e6:.0f} MB, {lines:,} lines of bytes | {peer.seconds:.2f} s |"
        f" {check.seconds:.2f} s, **{check.seconds / peer.seconds:.1f} times as long**, {check.megabytes:.0f} MB"
        f"{against_goal(check.seconds, peer.seconds * EXPRESSION_GOAL)} |",
        flush=True,
    )


def scale_up(folder: Path, packets: int) -> None:
    sizes = (packets, packets * SCALE_UP)
    print(f"\n| {sizes[0]:,} → {sizes[1]:,} frames | `decode --format jsonl` | `check` |\n|---|---|---|")
    small, large = (
        {name: paths[0] for name, paths in make_captures(folder, size).items()}
        | {"javapos log": make_javapos_day(folder, size)}
        for size in sizes
    )
    for name in small:
        cells = []
        for commands in zip(ours(small[name]), ours(large[name]), strict=True):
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


def machine() -> str:
    peer = subprocess.check_output(["tshark", "--version"], stderr=subprocess.DEVNULL, text=True).split()[2]
    system = f"{platform.system()} on {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}"
    return f"{system}; Python {platform.python_version()}; tshark {peer}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=200_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--tenfold", action="store_true", help="also run on captures of ten times the size")
    args = parser.parse_args()
    # As pip does when it installs.
    for package in PACKAGES:
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        print(machine(), end="\n\n")
        compare(folder, args.packets, args.runs)
        compare_with_expression(folder, args.packets, args.runs)
        if args.tenfold:
            scale_up(folder, args.packets)
        start_up(folder, args.runs)


if __name__ == "__main__":
    main()
