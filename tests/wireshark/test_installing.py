"""`wireshark install` into a scratch home, and the serial tap as tshark's capture interface."""

import json
import os
import select
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from scripts.synthetic import Script
from tests.support.analysis import ROOT
from tests.support.live import PATIENCE, Cable, needs_ptys, read_exactly
from tests.support.wireshark import Shark, record, scratch_environment
from tui.cli.wireshark import launcher, usual_folders

CASH_IN = bytes.fromhex("02 0A 50 1E 00 00 00 39 30 00 00 00 4D")
REFUSAL = bytes.fromhex("02 02 50 4E 1C")


def wireshark(home, *arguments):
    command = [sys.executable, "-m", "tui", "wireshark", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=scratch_environment(home), cwd=ROOT, timeout=PATIENCE)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("дом с пробелом")
    result = wireshark(folder, "install")
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture
def cables(tmp_path):
    pair = Cable(tmp_path / "host"), Cable(tmp_path / "device")
    yield pair
    for cable in pair:
        cable.unplug()


@contextmanager
def running(command, home):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, env=scratch_environment(home), **pipes) as process:
        try:
            yield process
        finally:
            process.terminate()


def next_line(stream):
    assert select.select([stream], [], [], PATIENCE)[0], "nothing came"
    return stream.readline().decode()


def test_the_installed_dissector_loads_by_itself(tshark, home, tmp_path):
    path = record(tmp_path / "a.pcapng", Script("shtrih-kkt").host(CASH_IN))
    assert Shark(tshark, home).column(path, "shtrih_kkt.amount") == ["123.45"]


@pytest.mark.skipif(not shutil.which("sharkd"), reason="sharkd is not installed")
def test_packets_can_be_shown_in_any_order(home, tmp_path):
    script = Script("shtrih-kkt").host(CASH_IN[:5]).host(CASH_IN[5:]).device(REFUSAL, 30).host(CASH_IN)
    calls = [("load", {"file": str(record(tmp_path / "a.pcapng", script))})]
    calls += [("frame", {"frame": number, "proto": True}) for number in (3, 1, 4, 2, 3)]
    lines = "".join(
        json.dumps({"jsonrpc": "2.0", "id": 1, "method": name, "params": given}) + "\n" for name, given in calls
    )
    served = subprocess.run(
        ["sharkd", "-"], input=lines.encode(), capture_output=True, env=scratch_environment(home), timeout=PATIENCE
    )
    _, reply, part, unanswered, request, reply_again = served.stdout.decode().splitlines()
    assert reply == reply_again
    assert "shtrih_kkt.request_in == 2" in reply
    assert "shtrih_kkt.response_time == 0.03" in reply
    assert "shtrih_kkt.reassembled_in == 2" in part
    assert "shtrih_kkt.response_in == 3" in request
    assert "shtrih_kkt.amount == 123.45" in unanswered
    assert "response_in" not in unanswered


def test_lua_prints_what_install_writes_into_a_chosen_folder(tmp_path):
    assert wireshark(tmp_path, "install", "--dir", tmp_path / "portable", "--lang", "ru").returncode == 0
    script = (tmp_path / "portable" / "plugins" / "tillscope.lua").read_bytes()
    assert script == wireshark(tmp_path, "lua", "--lang", "ru").stdout
    assert "Внесение".encode() in script
    assert [path.name for path in tmp_path.iterdir()] == ["portable"]


def test_usual_folders(tmp_path):
    libraries = tmp_path / ".local/lib/wireshark"
    assert usual_folders("darwin", {}, tmp_path) == (
        libraries / "plugins",
        [libraries / "extcap", tmp_path / ".config/wireshark/extcap"],
    )
    (tmp_path / ".wireshark").mkdir()
    assert usual_folders("linux", {}, tmp_path).extcap[1] == tmp_path / ".wireshark/extcap"
    assert usual_folders("linux", {"WIRESHARK_CONFIG_DIR": "chosen"}, tmp_path).extcap[1] == Path("chosen/extcap")
    assert usual_folders("win32", {"APPDATA": "A"}, tmp_path) == (
        Path("A/Wireshark/plugins"),
        [Path("A/Wireshark/extcap")],
    )


def test_the_windows_launcher():
    name, content = launcher("win32", "C:\\Иван 100%\\python.exe", "ru")
    assert name == "tillscope.bat"
    assert content.decode().split("\r\n")[2] == '"C:\\Иван 100%%\\python.exe" -P -m tui.extcap --lang ru %*'


@needs_ptys
def test_tshark_captures_from_the_tap_as_traffic_comes(tshark, home, cables):
    host, device = cables
    settings = {"port": host.path, "secondport": device.path, "baud": "9600"}
    command = [tshark, "-l", "-i", "tillscope", "-T", "fields", "-e", "frame.comment", "-e", "shtrih_kkt.request_in"]
    command += [word for name, value in settings.items() for word in ("-o", f"extcap.tillscope.{name}:{value}")]
    # From 4.4 on, tshark says "Capture started" only at this level.
    command += ["--log-level", "info"]
    with running(command, home) as process:
        while "Capture started" not in (line := next_line(process.stderr)):
            assert line, "tshark ended"
        host.write(CASH_IN)
        # It comes out although nothing has answered it yet.
        assert next_line(process.stdout) == "Request 50h Cash in: 123.45\t\n"
        device.write(REFUSAL)
        comment, request_in = next_line(process.stdout).split("\t")
        assert comment.startswith("Reply 50h Cash in: error 4Eh")
        assert request_in == "1\n"
        process.send_signal(signal.SIGINT)
        output, complaints = process.communicate(timeout=PATIENCE)
    assert (process.returncode, output) == (0, b"")
    assert b"2 packets captured" in complaints
    assert b"extcap" not in complaints


def capture_command(home, pipe, *options):
    os.mkfifo(pipe)
    return [
        home / ".local/lib/wireshark/extcap/tillscope",
        "--capture",
        "--extcap-interface",
        "tillscope",
        "--fifo",
        pipe,
        *options,
    ]


@needs_ptys
@pytest.mark.parametrize("ending", ["signal", "closed pipe"])
def test_the_tap_ends_cleanly_on_a_quiet_line(home, cables, tmp_path, ending):
    with running(capture_command(home, tmp_path / "pipe", "--port", cables[0].path), home) as process:
        with open(tmp_path / "pipe", "rb") as pipe:
            assert read_exactly(pipe.fileno(), 4) == b"\n\r\r\n"
            if ending == "signal":
                process.terminate()
                pipe.read()
        assert process.communicate(timeout=PATIENCE) == (b"", b"")
    assert process.returncode == 0


@needs_ptys
@pytest.mark.parametrize(("options", "cause"), [((), "Choose a port"), (("--port", "no-such-port"), "no-such-port")])
def test_a_failure_is_explained_and_closes_the_pipe(home, tmp_path, options, cause):
    with running(capture_command(home, tmp_path / "pipe", *options), home) as process:
        assert (tmp_path / "pipe").read_bytes() == b""
        complaint = process.communicate(timeout=PATIENCE)[1].decode()
    assert process.returncode == 2
    assert cause in complaint
    assert "Traceback" not in complaint
