"""Files with no command, and text pasted into the menu."""

import sys

import pytest
from textual import events

from tests.support.text_files import LOGS, saved
from tui.app.menu import Menu
from tui.cli import COMMANDS, main
from tui.cli.default_command import with_command
from tui.cli.pasted import command_for


@pytest.mark.parametrize(
    ("line", "on_terminal", "in_pipe"),
    [
        ("a.log b.log", "view", "check"),
        ("--lang ru a.log --swap", "view", "check"),
        ("--protocol pilot -", "view", "check"),
        ("--format json a.log", "check", "check"),
        ("a.log -o check", "check", "check"),
        ("a.log --filter=error", "view", "view"),
        ("--lang ru decode a.log", None, None),
        ("--help", None, None),
    ],
)
def test_the_command_that_is_meant(monkeypatch, line, on_terminal, in_pipe):
    monkeypatch.setenv("TERM", "xterm")
    for is_terminal, command in (True, on_terminal), (False, in_pipe):
        for stream in sys.stdout, sys.stderr:
            monkeypatch.setattr(stream, "isatty", lambda is_terminal=is_terminal: is_terminal)
        assert with_command(line.split(), COMMANDS) == [command] * bool(command) + line.split()


def test_a_file_is_checked_and_a_slip_is_corrected(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, LOGS["plain"], "till")
    assert (main(["till"]), "device-error" in capsys.readouterr().out) == (1, True)
    assert (main(["chek", "till"]), "Did you mean: tillscope check" in capsys.readouterr().err) == (2, True)
    assert (main(["till.log"]), "no such file" in capsys.readouterr().err) == (2, True)


def test_what_a_paste_is_taken_for(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", sys.stdin)
    one, other = (str(saved(tmp_path, "", name)) for name in ("a b.log", "c.log"))
    assert command_for(one) == command_for(f'"{one}" ') == ["view", "--", one]
    assert command_for(f'"{one}" "{other}"') == command_for(f"{one}\r{other}") == ["view", "--", one, other]
    for error in ("78", "-1", "Смена превысила 24 часа"):
        assert command_for(error) == ["explain", "--", error]
    assert command_for("a line of a log\n" * 9) == ["check", "-"]
    assert command_for(LOGS["plain"].replace("\n", "\r")) == ["view", "-"]
    assert sys.stdin.read() == LOGS["plain"]


async def test_the_menu_answers_with_the_paste(monkeypatch):
    monkeypatch.setattr(Menu, "action_look", lambda self: None)
    async with Menu("en").run_test() as pilot:
        pilot.app.post_message(events.Paste("-> 05\r<- 15"))
        await pilot.pause()
    assert pilot.app.return_value == "-> 05\r<- 15"
