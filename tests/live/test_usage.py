import json

import pytest

from captures.live import ports
from tui.cli import main


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("tap missing-port -w out.pcapng", "no port missing-port"),
        ("tap missing-port --lang ru", "Порта missing-port нет"),
        ("proxy missing-port --link pos -w out.pcapng", "no port missing-port"),
        ("proxy missing-port", "--link"),
        ("proxy missing-port --link pos --baud auto", "auto is not a number"),
        ("tap loop:// --baud 0", "0 is not a number from"),
        ("tap loop:// -w out.pcapng --rotate-size 100", "such as 500K"),
        ("tap loop:// -w out.pcapng --rotate-keep 3", "needs --rotate-size"),
        ("tap loop:// -w out.pcapng --rotate-time soon", "such as 30m"),
        ("tap loop:// --rotate-time 1h", "needs -w"),
        ("tap loop:// --rotate-size 1M", "needs -w"),
        ("tap loop:// -w out.pcapng --redact", "never redacted"),
        ("tap loop:// -w -", "named pipe"),
        ("tap loop:// -w nowhere/out.pcapng", "no such folder"),
        ("sniff -i lo --port 70000", "70000 is not a number"),
    ],
)
def test_a_failed_start_names_its_cause_and_leaves_nothing(arguments, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    try:
        status = main(arguments.split())
    except SystemExit as refusal:
        status = refusal.code
    output = capsys.readouterr()
    assert (status, output.out) == (2, "")
    assert cause in output.err and "listening" not in output.err
    assert not any(tmp_path.iterdir())


def test_ports_lists_the_real_loopback(capsys):
    assert main(["ports", "--format", "json"]) == 0
    assert any("127.0.0.1" in interface["addresses"] for interface in json.loads(capsys.readouterr().out)["network"])


def test_ports_as_text(capsys, monkeypatch):
    adapters = [
        ports.SerialPortInfo("/dev/ttyUSB0", "FT232R\x1b[2J", "0403:6001", "java (pid 7)"),
        ports.SerialPortInfo("/dev/ttyS0", "", None, None),
    ]
    monkeypatch.setattr(ports, "serial_ports", lambda: adapters)
    monkeypatch.setattr(ports, "network_interfaces", list)
    assert main(["ports"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Serial ports, for tap and proxy:",
        "  /dev/ttyUSB0  FT232R\\x1b[2J  0403:6001  in use by java (pid 7)",
        "  /dev/ttyS0",
        "",
        "Network interfaces, for sniff:",
        "  none found",
    ]
