"""How soon an exchange is printed after its last line is written: `python -m scripts.benchmark_follow`.

A synthetic log is written an exchange at a time, into a file that `decode --follow` reads and into a pipe. `tail -F`
reads the same file in the same run; it only copies lines, so it shows what the machine itself adds.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

_EXCHANGES = 20
_START_SECONDS = 2
_STEPS = ("-> 05", "<- 15", "-> 02 05 13 1E 00 00 00 08", "<- 06 02 03 13 00 1E 0E", "-> 06")
_LAYOUTS = {"plain": {}, "inferred": {"->": "Sent:", "<-": "Received:"}, "no closing ACK": {"-> 06": "done"}}
_DECODE = [sys.executable, "-m", "tui", "decode", "--format", "jsonl"]


def _exchange(number: int, markers: dict[str, str]) -> bytes:
    text = "".join(f"02.03.2026 10:00:{number:02}.{step:03} {line}\n" for step, line in enumerate(_STEPS))
    for arrow, word in markers.items():
        text = text.replace(arrow, word)
    return text.encode()


def _delays(command: list[str], log: Path | None, markers: dict[str, str], lines: int) -> list[float]:
    """With no log, the exchanges go to standard input. Each gives `lines` lines of output."""
    delays = []
    with subprocess.Popen(
        command, 0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as reader:
        assert reader.stdin
        assert reader.stdout
        time.sleep(_START_SECONDS)
        with log.open("wb", 0) if log else reader.stdin as writer:
            for number in range(_EXCHANGES):
                began = time.perf_counter()
                writer.write(_exchange(number, markers))
                for _ in range(lines):
                    reader.stdout.readline()
                delays.append(time.perf_counter() - began)
        reader.terminate()
    return delays


def main() -> None:
    print("| Reader | Layout | First exchange | Median | Slowest |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "till.log")
        runs = [("tail -F", "plain", ["tail", "-F", str(log)], log, len(_STEPS))]
        runs += [("decode --follow", layout, [*_DECODE, "--follow", str(log)], log, 1) for layout in _LAYOUTS]
        for name, layout, command, path, lines in [*runs, ("decode -", "plain", [*_DECODE, "-"], None, 1)]:
            log.write_bytes(b"")
            delays = _delays(command, path, _LAYOUTS[layout], lines)
            figures = " | ".join(f"{delay * 1000:.0f} ms" for delay in (delays[0], median(delays), max(delays)))
            print(f"| `{name}` | {layout} | {figures} |")


if __name__ == "__main__":
    main()
