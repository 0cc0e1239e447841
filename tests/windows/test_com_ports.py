"""tap and proxy on pyserial's code for Windows. Under Wine a COM port is a link to a pty."""

import json
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from captures.chunk import DEVICE, HOST
from tests.support.live import cable, needs_ptys, recorded, stream_of, wait_until  # noqa: F401
from tests.support.register import CASH_IN_EXCHANGE
from tests.support.windows import run_on_windows, windows_path

pytestmark = needs_ptys


@pytest.fixture
def python(bundle):
    return bundle / "testing" / "python.exe"


@pytest.fixture
def com(bundle, cable):  # noqa: F811
    links = []

    def plug(name):
        wire = cable(name)
        links.append(Path(os.environ["WINEPREFIX"], "dosdevices", name.lower()))
        links[-1].symlink_to(wire.path)
        return wire

    yield plug
    for link in links:
        link.unlink()


@contextmanager
def listening(python, *arguments):
    command = ["wine", python, "-m", "tillscope", *arguments, "--format", "jsonl"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert b"listening" in (said := process.stderr.readline()), said
            yield
        finally:
            process.kill()


def first_record(path):
    wait_until(lambda: b"\n" in path.read_bytes())
    return json.loads(path.read_bytes().splitlines()[0])


def test_a_tap_decodes_and_never_writes(python, com, tmp_path):
    wire, result = com("COM12"), tmp_path / "обмен.jsonl"
    with listening(python, "tap", "COM12", "-o", windows_path(result)):
        wire.write(b"".join(data for _, data in CASH_IN_EXCHANGE) * 2)
        assert first_record(result)["request"]["fields"] == {"password": 30, "amount": "12.50"}
    assert not wire.has_input()


def test_a_proxy_forwards_and_records(python, com, tmp_path):
    device, host = com("COM3"), com("COM4")
    result, recording = tmp_path / "обмен.jsonl", tmp_path / "запись.pcapng"
    files = ["-o", windows_path(result), "-w", windows_path(recording)]
    with listening(python, "proxy", "COM3", "--host-port", "COM4", *files):
        for from_host, data in CASH_IN_EXCHANGE:
            sender, receiver = (host, device) if from_host else (device, host)
            sender.write(data)
            assert receiver.read(len(data)) == data
        assert first_record(result)["command"]["code"] == 0x50
    for side in (HOST, DEVICE):
        sent = b"".join(data for from_host, data in CASH_IN_EXCHANGE if from_host == (side == HOST))
        assert stream_of(recorded(recording), side) == sent


def test_com0coms_own_name_for_a_port_opens(python, com, tmp_path):
    wire, result = com("CNCB0"), tmp_path / "result.jsonl"
    with listening(python, "tap", "CNCB0", "-o", windows_path(result)):
        wire.write(b"".join(data for _, data in CASH_IN_EXCHANGE) * 2)
        assert first_record(result)["command"]["code"] == 0x50


def test_a_port_that_is_not_there_is_named(python):
    result = run_on_windows(python, "-m", "tillscope", "tap", "COM7")
    assert result.returncode == 2 and "COM7" in result.stderr and "internal error" not in result.stderr


def test_ports_are_listed(python):
    result = run_on_windows(python, "-m", "tillscope", "ports", "--format", "json")
    assert {"serial", "network"} <= set(json.loads(result.stdout)), result.stderr
