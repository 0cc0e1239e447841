"""Measures the delay that `tillscope proxy` adds, against a direct pty and against socat. POSIX only.

    python scripts/benchmark_proxy.py [--rounds N] [--beside CHECKOUT]

A request goes to a device in another process, which answers at once. Each round trip crosses the proxy twice, so the
delay added to one direction is half the difference from the direct pty. The routes take turns, and so share whatever
else the machine is doing.
"""

import argparse
import multiprocessing
import os
import platform
import select
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tty
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

# A cash-in of 12.50 and its reply.
REQUEST = bytes.fromhex("020a501e000000e204000000a2")
REPLY = bytes.fromhex("06020550001e07004c")
ACK = b"\x06"
WARM_UP_ROUNDS = 50
PAUSE_SECONDS = 0.002
PATIENCE_SECONDS = 30

TILLSCOPE = "import sys; from tui.cli import main; sys.exit(main())"
# Stands for a decoder or a screen that never lets go of the interpreter.
BUSY_TILLSCOPE = (
    "import threading\n"
    "def spin():\n"
    "    while True: pass\n"
    f"threading.Thread(target=spin, daemon=True).start()\n{TILLSCOPE}"
)

# Given the device's port and the path to link, the command that forwards between them.
Forwarder = Callable[[str, Path], list[str]]


def proxy(program: str, checkout: Path) -> Forwarder:
    program = f"import sys; sys.path.insert(0, {str(checkout.resolve())!r})\n{program}"
    return lambda port, link: [
        *(sys.executable, "-c", program, "proxy", port),
        *("--link", str(link), "-w", f"{link}.pcapng", "--format", "jsonl"),
    ]


def socat(port: str, link: Path) -> list[str]:
    return ["socat", f"OPEN:{port},rawer", f"PTY,link={link},rawer"]


def read(descriptor: int, size: int) -> bytes:
    data = b""
    while len(data) < size:
        if not select.select([descriptor], [], [], PATIENCE_SECONDS)[0]:
            sys.exit("No bytes came.")
        data += os.read(descriptor, size - len(data))
    return data


def answer(descriptor: int) -> None:
    while True:
        read(descriptor, len(REQUEST))
        os.write(descriptor, REPLY)
        read(descriptor, len(ACK))


def open_route(forwarder: Forwarder | None, cleanup: ExitStack) -> int:
    """Start a device and its forwarder, and return the descriptor of the POS program's end."""
    device_end, port = os.openpty()
    tty.setraw(port)
    device = multiprocessing.get_context("fork").Process(target=answer, args=(device_end,), daemon=True)
    device.start()
    cleanup.callback(device.terminate)
    if forwarder is None:
        return port
    link = Path(cleanup.enter_context(tempfile.TemporaryDirectory())) / "pos"
    process = subprocess.Popen(forwarder(os.ttyname(port), link), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    cleanup.callback(process.wait)
    cleanup.callback(process.terminate)
    while not link.exists():
        if process.poll() is not None:
            sys.exit(f"The forwarder ended with status {process.returncode}.")
        time.sleep(0.05)
    return os.open(link, os.O_RDWR | os.O_NOCTTY)


def round_trip_ms(descriptor: int) -> float:
    start = time.perf_counter()
    os.write(descriptor, REQUEST)
    reply = read(descriptor, len(REPLY))
    elapsed = time.perf_counter() - start
    if reply != REPLY:
        sys.exit(f"The reply was changed on its way: {reply.hex()}")
    os.write(descriptor, ACK)
    time.sleep(PAUSE_SECONDS)
    return elapsed * 1000


def measure(forwarders: dict[str, Forwarder | None], rounds: int) -> None:
    with ExitStack() as cleanup:
        routes = {name: open_route(forwarder, cleanup) for name, forwarder in forwarders.items()}
        turns = [[round_trip_ms(route) for route in routes.values()] for _ in range(WARM_UP_ROUNDS + rounds)]
    samples = list(zip(*turns[WARM_UP_ROUNDS:], strict=True))
    direct = statistics.median(samples[0])
    for name, times in zip(routes, samples, strict=True):
        median, slow = statistics.median(times), statistics.quantiles(times, n=100)[-1]
        print(f"{name:<28}{median:>12.3f}{slow:>12.3f}{(median - direct) / 2:>16.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the delay that tillscope proxy adds.")
    parser.add_argument("--rounds", type=int, default=2000)
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="also measure the proxy of another checkout")
    args = parser.parse_args()
    rounds = args.rounds
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"{rounds} round trips, load average {os.getloadavg()[0]:.1f}; times in ms")
    print(f"{'route':<28}{'median':>12}{'99th':>12}{'added one way':>16}")
    baseline: dict[str, Forwarder | None] = {"direct pty": None}
    if shutil.which("socat"):
        baseline["socat"] = socat
    else:
        print("socat is not installed, and is left out")
    # The busy proxy takes a whole core, so it has a run of its own.
    for name, program in ("proxy", TILLSCOPE), ("proxy, interpreter busy", BUSY_TILLSCOPE):
        print()
        proxies = {name: proxy(program, Path(__file__).parents[1])}
        if args.beside:
            proxies["the other checkout's"] = proxy(program, args.beside)
        measure(baseline | proxies, rounds)


if __name__ == "__main__":
    main()
