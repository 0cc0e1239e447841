import shlex
import shutil
import subprocess
import sys

import pytest

from tui.cli import COMMANDS, build_parser
from tui.completion.grammar import commands_of
from tui.completion.shells import SHELLS

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX shells")

CASES = [
    ("de", {"decode", "demo"}),
    ("--lang ru ex", {"explain", "export"}),
    ("--ver", {"--version"}),
    ("decode --for", {"--format"}),
    ("decode a.log --format j", {"jsonl"}),
    ("check --format j", {"json"}),
    ("decode --swap --protocol sh", {"shtrih-kkt", "shtrih-print"}),
    ("explain p", {"pilot", "prim"}),
    ("explain --lang ru prim e", {"error"}),
    ("completion p", {"powershell"}),
]


def script_for(shell, language="en"):
    return SHELLS[shell](commands_of(build_parser(language)))


def run(shell, script, *options):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    result = subprocess.run([shell, *options], input=script, capture_output=True, encoding="utf-8", timeout=60)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def in_bash(typed):
    words = ["tillscope", *typed.split(" ")]
    ask = f'COMP_WORDS=({shlex.join(words)}); COMP_CWORD={len(words) - 1}; _tillscope; echo "${{COMPREPLY[@]}}"'
    return set(run("bash", script_for("bash") + ask).split())


@pytest.mark.parametrize(
    ("typed", "expected"),
    [*CASES, ("", set(COMMANDS)), ("decode --format = c", {"csv"}), ("decode ", set()), ("export a -o ", set())],
)
def test_bash(typed, expected):
    assert in_bash(typed) == expected


@pytest.mark.parametrize(("typed", "expected"), CASES)
def test_fish(typed, expected):
    offered = run("fish", script_for("fish", "ru") + f"complete -C 'tillscope {typed}'", "--no-config")
    prefix = typed.split()[-1]
    assert {line.split("\t")[0] for line in offered.splitlines() if line.startswith(prefix)} == expected


@pytest.mark.parametrize("language", ["en", "ru"])
def test_zsh_registers_the_script(language):
    script = f"autoload compinit; compinit -Du\n{script_for('zsh', language)}\nprint $_comps[tillscope]"
    assert run("zsh", script, "-f") == "_tillscope\n"


def test_powershell_is_ascii_and_has_no_keys_that_differ_only_in_case():
    script = script_for("powershell", "ru")
    keys = [line.split("'")[1].lower() for line in script.splitlines() if line.lstrip().startswith("'")]
    assert script.isascii()
    assert "decode --format" in keys
    assert len(keys) == len(set(keys))
