import argparse
from contextlib import asynccontextmanager

import pytest

from captures.live.ports import InterfaceInfo, SerialPortInfo
from tests.support.viewer import User
from tui.app import menu
from tui.cli import menu as menu_command


@pytest.fixture(autouse=True)
def machine(monkeypatch):
    ports = [SerialPortInfo("COM5", "FT232R", "0403:6001", None), SerialPortInfo("COM6", "", None, "pos.exe")]
    monkeypatch.setattr(menu, "serial_ports", lambda: ports)
    monkeypatch.setattr(menu, "network_interfaces", lambda: [InterfaceInfo("eth7", "", ["192.0.2.1"])])


@asynccontextmanager
async def opened():
    async with menu.Menu("en").run_test() as pilot:
        user = User(pilot)
        await user.sees("Demo", "Open a file", "FT232R", "in use by pos.exe", "192.0.2.1")
        yield user


@pytest.mark.parametrize(
    ("keys", "command"),
    [
        ("enter", ["demo"]),
        ("down down down enter", ["tap", "--baud", "auto", "COM5"]),
        ("down down down space down enter", ["tap", "--baud", "auto", "COM5", "COM6"]),
        ("end enter", ["sniff", "--interface=eth7"]),
        ("q", None),
    ],
)
async def test_a_choice_is_a_command_line(keys, command):
    async with opened() as user:
        await user.press(keys)
    assert user.app.return_value == command


async def test_a_file_is_found_by_browsing(tmp_path, monkeypatch):
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs" / "[b]till.log").touch()
    monkeypatch.chdir(tmp_path)
    async with opened() as user:
        await user.press("down enter enter")
        await user.answer('"logs"')
        await user.sees("[b]till.log")
        await user.press("end enter")
    assert user.app.return_value == ["view", str(tmp_path.resolve() / "logs" / "[b]till.log")]


def test_a_choice_that_fails_returns_to_the_menu_with_the_reason(monkeypatch, tmp_path):
    complaints, choices = [], [["view", str(tmp_path / "absent.log")], None]

    def choose(self):
        complaints.append(self._complaint)
        return choices.pop(0)

    monkeypatch.setattr(menu.Menu, "run_in_terminal", choose)
    monkeypatch.setattr(menu_command, "take_terminal", lambda: True)
    monkeypatch.setattr("tui.cli.view.take_terminal", lambda: True)
    assert menu_command.run(argparse.Namespace(lang="en")) == 0
    assert complaints[0] is None and "no such file" in complaints[1].en
