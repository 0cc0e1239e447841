"""A program written against a release keeps working. If a test here fails, mend the product: the lists only grow."""

import inspect
import subprocess
import sys
from importlib import import_module

import pytest

from scripts.promise import LISTS, extend_list, outputs, read_list
from scripts.promise.calls import accepts
from tests.support.analysis import ROOT
from tests.support.wireshark import skip_unless_lua_loads
from tui.cli import build_parser


def promised(kind):
    names = read_list(LISTS / f"{kind}.txt")
    assert len(names) > 30
    return names


@pytest.mark.parametrize("kind", ["csv_columns", "field_keys", "finding_ids", "json_keys"])
def test_what_programs_read_is_still_there(kind):
    assert sorted(promised(kind).difference(getattr(outputs, kind)())) == []


def test_wireshark_still_has_its_fields(tshark):
    skip_unless_lua_loads(tshark)
    assert sorted(promised("wireshark_fields").difference(outputs.wireshark_fields())) == []


def test_every_command_line_is_still_taken():
    parser = build_parser("en")
    lines = [[*start.split()[1:], option] for start, option in sorted(promised("command_lines"))]
    assert [line for line in lines if not accepts(parser, line)] == []


def takes_the_same_calls(function, released):
    """`released` is a signature as the list has it."""
    old = inspect.signature(eval(f"lambda {released[1:-1].replace('=', '=None')}: None")).parameters.values()
    new = inspect.signature(function)
    by_place = [each for each in old if each.kind <= each.POSITIONAL_OR_KEYWORD]
    by_name = {each.name: each for each in old if each.kind == each.KEYWORD_ONLY}
    more = [None] * 9 * any(each.kind == each.VAR_POSITIONAL for each in old)
    try:
        new.bind(*by_place, *more, **by_name)
        new.bind(
            *(each for each in by_place if each.default is each.empty),
            **{name: each for name, each in by_name.items() if each.default is each.empty},
        )
    except TypeError:
        return False
    return list(new.parameters)[: len(by_place)] == [each.name for each in by_place]


def still_works(subject, use):
    module, name = subject.split()
    value = getattr(import_module(module), name)
    if use.startswith("("):
        return takes_the_same_calls(value, use)
    if use.startswith("field="):
        return use.removeprefix("field=") in [field.name for field in value.fields_desc]
    return use == "import" or hasattr(value, use.removeprefix("."))


def test_every_documented_python_name_still_works():
    assert [name for name in sorted(promised("python_names")) if not still_works(*name)] == []


@pytest.mark.parametrize(
    ("function", "is_compatible"),
    [
        (lambda a, b=1, c=2, *, d=3, e=4: None, True),
        (lambda a, c=2, b=1, *, d=3: None, False),
        (lambda a, b, *, d=3: None, False),
        (lambda a, b=1, *, d=3, e: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_a_changed_signature_is_noticed(function, is_compatible):
    assert takes_the_same_calls(function, "(a,b=,*,d=)") == is_compatible


@pytest.mark.parametrize(
    ("launcher", "answer"),
    [
        (["-c", "import sys; from tui.cli import main; sys.exit(main())", "--version"], "tillscope "),
        (["-m", "tui", "--version"], "tillscope "),
        (["-m", "tui.extcap", "--lang", "ru", "--extcap-interfaces"], "interface {value=tillscope}"),
    ],
)
def test_the_launchers_that_a_release_installed_still_run(launcher, answer):
    result = subprocess.run([sys.executable, *launcher], cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    assert answer in result.stdout


def test_wireshark_still_has_the_options_of_the_tap(capsys):
    from tui.extcap import main

    main(["--extcap-config"])
    offered = capsys.readouterr().out
    assert all(f"{{call=--{name}}}" in offered for name in ("port", "second-port", "baud", "parity", "stop-bits"))


def test_a_list_only_grows(tmp_path):
    path = tmp_path / "names.txt"
    assert extend_list(path, [("check", "old"), ("check", "kept")]) == 2
    assert extend_list(path, [("check", "kept"), ("diff", "new")]) == 1
    assert path.read_text(encoding="utf-8") == "check: kept old\ndiff: new\n"
