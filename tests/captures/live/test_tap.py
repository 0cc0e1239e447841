import os
import subprocess
import sys

import pytest

from captures.chunk import DEVICE, HOST, Idle
from captures.live import backlog, ports, ptys
from captures.live.baud_search import BaudSearch
from captures.live.settings import LineSettings, RecordingSettings
from captures.live.tap import Tap
from captures.source import CaptureError
from tests.support.live import needs_linux, needs_ptys, port_of, recorded, stream_of, tcp_server, told, wait_until

pytestmark = needs_ptys
EVERY_BYTE = bytes(range(256))


def test_two_ports_are_one_link_on_one_clock_and_are_never_written(cable, watch, tmp_path):
    first, second, path = cable("a"), cable("b"), tmp_path / "tap.pcapng"
    tap = watch(Tap([first.path, second.path], LineSettings(9600), RecordingSettings(path)))
    first.write(EVERY_BYTE)
    tap.wait_for(HOST, EVERY_BYTE)
    assert stream_of(recorded(path), HOST) == EVERY_BYTE
    second.write(b"\x06")
    chunks = tap.finish()

    (link,) = {chunk.link for chunk in chunks}
    assert (link.directions, link.baud, link.resolution) == ("guessed", 9600, 1_000_000)
    assert (chunks[-1].side, chunks[-1].data) == (DEVICE, b"\x06")
    assert [item.time for item in tap.items] == sorted(item.time for item in tap.items)
    assert [(c.side, c.data, c.time, c.position) for c in recorded(path)] == [
        (c.side, c.data, c.time, c.position) for c in chunks
    ]
    assert first.runs_at(9600)
    assert not first.has_input() and not second.has_input()


def test_one_port_is_mixed_and_a_quiet_one_gives_idles(cable, watch):
    wire = cable("a")
    tap = watch(Tap([wire.path], LineSettings()))
    wire.write(b"\x05\x15")
    tap.wait_for(None, b"\x05\x15")
    last = tap.chunks[-1]
    assert last.link.directions == "mixed"
    wait_until(lambda: isinstance(tap.items[-1], Idle) and tap.items[-1].time > last.time)


def test_a_socket_url(watch):
    with tcp_server() as server:
        tap = watch(Tap([f"socket://127.0.0.1:{port_of(server)}"], LineSettings()))
        with server.accept()[0] as connection:
            connection.sendall(EVERY_BYTE)
            tap.wait_for(None, EVERY_BYTE)
    assert tap.chunks[0].link.baud is None


def test_a_port_without_a_descriptor_is_read_with_dtr_and_rts_down(watch):
    tap = watch(Tap(["loop://"], LineSettings(parity="even", stop_bits=2)))
    port = tap.source._ports[0]._port
    port.write(EVERY_BYTE)
    tap.wait_for(None, EVERY_BYTE)
    assert (port.dtr, port.rts, port.parity, port.stopbits) == (False, False, "E", 2)
    assert tap.chunks[0].link.resolution == 16_000_000


def test_the_speed_is_searched_on_the_port(cable, watch):
    wire = cable("a")
    tap = watch(Tap([wire.path], LineSettings(), search=BaudSearch([115200, 4800], lambda data: b"frame" in data)))
    wire.write(bytes(1024))
    wait_until(lambda: wire.runs_at(4800))
    wire.write(b"\x05frame")
    tap.wait_for(None, b"\x05frame")
    assert (tap.chunks[0].mark, tap.chunks[0].value) == ("speed", 4800)
    assert "4800 baud" in told(tap.source)


def test_a_search_that_is_stopped_gives_what_it_held(cable, watch):
    wire = cable("a")
    tap = watch(Tap([wire.path], LineSettings(), search=BaudSearch([9600], lambda data: False)))
    wire.write(b"\x05\x05")
    assert stream_of(tap.finish(), None) == b"\x05\x05"
    assert "not found" in told(tap.source)


def test_a_stalled_decoder_loses_chunks_but_the_recording_does_not(cable, tmp_path, monkeypatch):
    wire, path, data = cable("a"), tmp_path / "tap.pcapng", EVERY_BYTE * 400
    source = Tap([wire.path], LineSettings(), RecordingSettings(path))
    monkeypatch.setattr(source._undecoded, "_capacity", backlog.CAPACITY // 4096)
    wire.write(data)
    wait_until(lambda: stream_of(recorded(path), None) == data)
    source.close()
    *kept, gap = source
    assert source.drops > 0 and "fallen behind" in told(source)
    assert (gap.mark, gap.value) == ("gap", len(data) - len(stream_of(kept, None)))


def test_a_failed_start_leaves_no_recording_and_frees_the_first_port(cable, tmp_path):
    wire, path = cable("a"), tmp_path / "tap.pcapng"
    with pytest.raises(CaptureError, match=r"no port .*tillscope ports"):
        Tap([wire.path, str(tmp_path / "ttyUSB9")], LineSettings(), RecordingSettings(path))
    assert not path.exists()
    Tap([wire.path], LineSettings()).close()


def test_ports_that_cannot_be_tapped_say_why(cable, watch, tmp_path):
    wire, log = cable("a"), tmp_path / "driver.log"
    log.touch()
    watch(Tap([wire.path], LineSettings()))
    for names, cause in [
        ([wire.path], "is busy"),
        ([wire.path, os.path.realpath(wire.path)], "given twice"),
        ([str(log)], "not a serial port"),
        (["nonsense://port"], "Cannot open"),
        (["a", "b", "c"], "one port or two"),
    ]:
        with pytest.raises(CaptureError, match=cause):
            Tap(names, LineSettings())


@needs_linux
def test_the_program_that_has_a_port_is_named_and_left_undisturbed(cable, monkeypatch):
    wire = cable("a")
    assert ports.user_of(wire.path) is None
    monkeypatch.setattr(ptys, "is_pty", lambda path: False)
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=wire.near_end) as program:
        try:
            with pytest.raises(CaptureError, match=f"busy: .*pid {program.pid}"):
                Tap([wire.path], LineSettings(2400))
        finally:
            program.kill()
    assert not wire.runs_at(2400)


def test_a_pty_that_is_newer_than_its_link_is_someone_elses(cable):
    wire = cable("a")
    assert ptys.is_stale(os.path.realpath(wire.path))
    os.utime(wire.path, (0, 0), follow_symlinks=False)
    assert ptys.is_stale(wire.path)
