"""What cannot be had from a real process here: Windows' console and pipe, and an output that recovers."""

import errno
import io
import sys
import threading
import types

import pytest

from tests.support.live import wait_until
from tui import extcap
from tui.cli.lenient_streams import lenient_streams
from tui.cli.stopping import StopRequest

CTRL_C, CTRL_BREAK, CLOSE, LOGOFF, SHUTDOWN = 0, 1, 2, 5, 6


@pytest.mark.parametrize("event", [CTRL_C, CTRL_BREAK, CLOSE, SHUTDOWN])
def test_a_console_event_stops_the_source_and_keeps_windows_waiting_for_the_end(event, monkeypatch):
    monkeypatch.setattr("tui.cli.stopping._GRACE_SECONDS", 600)
    source = types.SimpleNamespace(stopping=False, is_essential=True)
    with StopRequest("en") as stop:
        stop.applies_to(source)
        assert not stop.on_console_event(LOGOFF) and not source.stopping
        with pytest.raises(KeyboardInterrupt):
            console = threading.Thread(target=stop.on_console_event, args=(event,), daemon=True)
            console.start()
            wait_until(lambda: False)
        assert source.stopping and console.is_alive()
    wait_until(lambda: not console.is_alive())


def test_printing_resumes_on_a_line_of_its_own_when_the_disk_has_room_again(monkeypatch):
    class Disk(io.BytesIO):
        room = 10

        def write(self, data):
            if self.tell() >= self.room:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data[: self.room - self.tell()])

    disk, failures = Disk(), []
    monkeypatch.setattr(sys, "stdout", types.SimpleNamespace(buffer=disk))
    with lenient_streams(failures.append):
        for line in "first", "second", "lost", "last":
            disk.room = 100 if line == "last" else 10
            sys.stdout.buffer.write(f"{line}\n".encode())
            sys.stdout.flush()
    assert (disk.getvalue(), len(failures)) == (b"first\nseco\nlast\n", 1)


@pytest.mark.parametrize(
    ("number", "code", "status"), [(errno.EINVAL, 233, 0), (errno.EINVAL, None, 0), (errno.EIO, 1, 2)]
)
def test_wiresharks_stop_on_windows_ends_the_tap_quietly(number, code, status, monkeypatch, capsys):
    """It disconnects the pipe. Asking the pipe then fails with error 233, and a write with no code at all."""
    error = OSError(number, "failure")
    error.winerror = code

    class Pipe(io.BytesIO):
        def write(self, data):
            if code is None:
                raise error

        def fileno(self):
            return 0

    def peek(_):
        raise error

    def fail_unless_abandoned(pipe):
        if not is_abandoned(pipe):
            raise error
        return True

    is_abandoned = extcap._is_abandoned
    monkeypatch.setattr(extcap, "_is_abandoned", fail_unless_abandoned)
    monkeypatch.setattr(extcap, "sys", types.SimpleNamespace(platform="win32"))
    monkeypatch.setattr(extcap, "_open_pipe", lambda _: Pipe())
    monkeypatch.setitem(sys.modules, "_winapi", types.SimpleNamespace(PeekNamedPipe=peek))
    monkeypatch.setitem(sys.modules, "msvcrt", types.SimpleNamespace(get_osfhandle=int))
    assert extcap.main(["--capture", "--fifo", "pipe", "--port", "loop://"]) == status
    assert bool(capsys.readouterr().err) == bool(status)
