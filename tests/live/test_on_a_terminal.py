import os
import select
import signal
import subprocess
import sys

import pytest

from tests.support.live import PATIENCE, needs_ptys, recorded, stream_of, wait_until
from tests.support.register import CASH_IN_EXCHANGE

ENTER_SCREEN, LEAVE_SCREEN = b"\x1b[?1049h", b"\x1b[?1049l"


@needs_ptys
@pytest.mark.parametrize("ending", ["Ctrl-C", "SIGTERM"])
def test_the_tui_shows_live_exchanges_and_gives_the_terminal_back(cable, tmp_path, ending):
    wire, terminal, path = cable("both"), cable("terminal"), tmp_path / "tap.pcapng"
    traffic, screen = b"".join(data for _, data in CASH_IN_EXCHANGE), bytearray()

    def shows(text):
        while select.select([terminal.far_end], [], [], 0)[0]:
            screen.extend(os.read(terminal.far_end, 65536))
        return text in screen

    tap = subprocess.Popen(
        [sys.executable, "-m", "tui", "tap", wire.path, "-w", path],
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120", "LINES": "40"},
        **dict.fromkeys(("stdin", "stdout", "stderr"), terminal.near_end),
    )
    try:
        wait_until(lambda: shows(ENTER_SCREEN))
        wire.write(traffic)
        wait_until(lambda: shows(b"12.50"))
        if ending == "Ctrl-C":
            terminal.write(b"\x03")
        else:
            tap.send_signal(signal.SIGTERM)
        wait_until(lambda: shows(LEAVE_SCREEN))
        assert tap.wait(PATIENCE) == 0
    finally:
        tap.kill()
    assert not shows(b"Traceback")
    assert stream_of(recorded(path), None) == traffic
