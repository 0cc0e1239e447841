"""view and decode as real processes, on growing files, pipes and terminals."""

import os
import select
import shutil
import signal
import subprocess
import sys

import pytest

from tests.support.following import SCALE_REPLY, SCALE_REQUEST, exchange_text, pcap_of
from tests.support.live import PATIENCE, needs_ptys, needs_sniffing, port_of, udp_socket, wait_until

JSONL = ("--format", "jsonl")
ENTER_SCREEN, LEAVE_SCREEN = b"\x1b[?1049h", b"\x1b[?1049l"
FIRST_AND_REST = {
    "text": (exchange_text(1).encode(), exchange_text(2).encode()),
    "pcap": (pcap_of(1), pcap_of(2)[24:]),
}


def send(running, data):
    os.write(running.process.stdin.fileno(), data)


def test_a_followed_log_is_printed_as_it_grows_and_equals_the_saved_one(capture, decode, tmp_path):
    log = tmp_path / "till.log"
    running = capture("decode", "--follow", log)
    for number in (1, 2):
        with log.open("a") as file:
            file.write(exchange_text(number))
        wait_until(lambda: len(running.lines) == number)  # noqa: B023
    running.stop()
    assert running.records == decode(log).records


@pytest.mark.parametrize(("kind", "ending"), [("text", None), ("pcap", signal.SIGTERM), ("pcap", signal.SIGINT)])
def test_a_pipe_is_live_and_ends_cleanly(launch, kind, ending):
    if ending and sys.platform == "win32":
        pytest.skip("Windows has no signal that asks another process to end")
    running = launch("decode", "-", *JSONL, stdin=subprocess.PIPE)
    with running.process.stdin:
        for count, data in enumerate(FIRST_AND_REST[kind], 1):
            send(running, data)
            wait_until(lambda: len(running.lines) == count)  # noqa: B023
        if ending:
            running.stop(ending)
    assert running.wait() == 0
    assert [record["index"] for record in running.pairs] == [1, 2]
    assert not running.messages


@needs_ptys
def test_a_named_pipe_is_live_and_a_stop_prints_what_is_open(launch, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    running = launch("decode", tmp_path / "pipe", *JSONL)
    with (tmp_path / "pipe").open("w") as pipe:
        print(exchange_text(1) + exchange_text(2).partition("<- 06")[0].rpartition("\n")[0], file=pipe, flush=True)
        wait_until(lambda: running.lines)
        running.stop()
    assert [(bool(each["request"]), bool(each["reply"])) for each in running.records] == [(True, True), (True, False)]


def test_a_file_poured_into_a_pipe_gives_what_it_gives_redirected(tmp_path):
    log = tmp_path / "till.log"
    log.write_text("".join(map(exchange_text, range(1, 600))) + "02.03.2026 11:00:00.000 -> 02 05 1")
    command = [sys.executable, "-m", "tui", "decode", "-", *JSONL]
    with log.open() as file:
        redirected = subprocess.run(command, stdin=file, capture_output=True, check=True)
    piped = subprocess.run(command, input=log.read_bytes(), capture_output=True, check=True)
    assert (piped.stdout, piped.stderr) == (redirected.stdout, redirected.stderr)
    assert piped.stdout.count(b"\n") >= 600


@needs_sniffing
@pytest.mark.skipif(not shutil.which("dumpcap"), reason="dumpcap is not installed")
def test_dumpcap_on_loopback(launch):
    with udp_socket() as host, udp_socket() as scale:
        command = ["dumpcap", "-q", "-i", "lo", "-f", f"udp port {port_of(scale)}", "-w", "-"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as dumpcap:
            try:
                running = launch("decode", "-", *JSONL, stdin=dumpcap.stdout)
                assert any(line.startswith(b"File:") for line in dumpcap.stderr)
                host.sendto(SCALE_REQUEST, scale.getsockname())
                scale.sendto(SCALE_REPLY, host.getsockname())
                wait_until(lambda: running.lines)
            finally:
                dumpcap.terminate()
    assert running.wait() == 0
    assert [(each["protocol"], each["command"]["code"]) for each in running.pairs] == [("shtrih-print", 0x13)]


@needs_ptys
@pytest.mark.parametrize("is_piped", [True, False])
def test_the_tui_shows_what_comes_and_has_its_keyboard(cable, tmp_path, is_piped):
    terminal, screen, log = cable("terminal"), bytearray(), tmp_path / "till.log"

    def shows(text):
        while select.select([terminal.far_end], [], [], 0)[0]:
            screen.extend(os.read(terminal.far_end, 65536))
        return text in screen

    def take_as_controlling():
        import fcntl
        import termios

        fcntl.ioctl(1, termios.TIOCSCTTY, 0)

    view = subprocess.Popen(
        [sys.executable, "-m", "tui", "view", *(["-"] if is_piped else ["--follow", log])],
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120", "LINES": "40"},
        stdin=subprocess.PIPE if is_piped else terminal.near_end,
        stdout=terminal.near_end,
        stderr=terminal.near_end,
        start_new_session=True,
        preexec_fn=take_as_controlling,
    )
    try:
        with view.stdin or log.open("wb") as writer:
            os.write(writer.fileno(), b"the driver has started\n")
            wait_until(lambda: shows(ENTER_SCREEN))
            os.write(writer.fileno(), exchange_text(1).encode())
            wait_until(lambda: shows(b"Beep"))
            terminal.write(b"q")
            wait_until(lambda: shows(LEAVE_SCREEN))
            assert view.wait(PATIENCE) == 0
    finally:
        view.kill()
    assert not shows(b"Traceback")
