import json
import os
import shutil
import tempfile

import pytest

from captures.samples import DEMO
from tests.support.analysis import ROOT
from tests.support.windows import run_on_windows, windows_path

REFUSED = "-> 02 0A 50 1E 00 00 00 E2 04 00 00 00 A2\n<- 06\n<- 02 02 50 4E 1C\n"
WAITS = "any key"

UNMET_REQUIREMENTS = """
from importlib.metadata import distributions, version
from packaging.requirements import Requirement
for needed in (Requirement(text) for each in distributions() for text in each.requires or ()):
    if not needed.marker or needed.marker.evaluate({"extra": ""}):
        assert version(needed.name) in needed.specifier, needed
"""
VIEWER = """
import asyncio
from analyzer.pipeline.analysis import Analysis
from captures.files import open_files
from captures.samples import DEMO
from tui.app.viewer import Viewer
async def look():
    viewer = Viewer(Analysis(open_files([DEMO])), "en", "")
    async with viewer.run_test() as pilot:
        while "Open" not in viewer.export_screenshot():
            await pilot.pause(0.1)
    viewer.feed.stop()
asyncio.run(look())
"""


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "журнал кассы (1).log"
    path.write_text(REFUSED, encoding="utf-8")
    return path


@pytest.fixture
def launch(bundle, tmp_path):
    """`shell` is how cmd.exe was started. A variable overrides what cmd.exe knows of that, and Wine's knows nothing."""

    def run(*arguments, shell="cmd.exe /c tillscope.cmd", script=bundle / "tillscope.cmd"):
        environment = os.environ | {"CMDCMDLINE": shell}
        return run_on_windows(script, *arguments, keys="\n", cwd=tmp_path, env=environment)

    return run


def test_a_command_gives_its_status_and_does_not_wait(launch, log):
    result = launch("check", log.name, "--lang", "ru", "-o", "отчёт.txt")
    assert (result.returncode, result.stdout, result.stderr) == (1, "", "")
    assert "Внесение" in log.with_name("отчёт.txt").read_text(encoding="utf-8")


def test_a_double_click_leaves_the_window_open(launch):
    result = launch()
    # With no console the menu gives way to the help.
    assert result.returncode == 0 and "usage: tillscope" in result.stdout and WAITS in result.stdout


def test_a_dropped_file_is_opened_and_the_window_stays(launch, log):
    result = launch(windows_path(log))
    assert result.returncode == 1 and "Cash in" in result.stdout and WAITS in result.stdout


def test_at_a_prompt_nothing_waits(launch):
    result = launch(shell=r'"C:\Windows\system32\cmd.exe"')
    assert "usage: tillscope" in result.stdout and WAITS not in result.stdout


def test_run_from_inside_the_zip_it_says_to_unpack(launch, bundle, tmp_path):
    result = launch(script=shutil.copy(bundle / "tillscope.cmd", tmp_path))
    assert result.returncode == 2 and "Unpack the whole zip" in result.stdout


def test_wildcards_and_a_pool_of_processes(launch, tmp_path):
    shutil.copy(DEMO, tmp_path / "день.pcapng")
    (tmp_path / "день.log").write_text(REFUSED + "# a long remark\n" * 70_000, encoding="utf-8")
    result = launch("check", "день.*", "--format", "json")
    assert [file["file"] for file in json.loads(result.stdout)["files"]] == ["день.log", "день.pcapng"]


def test_the_launcher_for_wireshark_runs(launch, tmp_path):
    assert launch("wireshark", "install", "--dir", "Wireshark").returncode == 0
    launcher = (tmp_path / "Wireshark" / "extcap" / "tillscope.bat").read_text(encoding="utf-8")
    _, python, arguments = launcher.splitlines()[-1].split('"')
    result = run_on_windows(python, *arguments.replace("%*", "--extcap-interfaces").split())
    assert "interface {value=tillscope}" in result.stdout


@pytest.mark.parametrize("program", [UNMET_REQUIREMENTS, VIEWER, "import pyshark"], ids=["needs", "TUI", "pyshark"])
def test_its_python_has_all_that_is_needed(program, bundle):
    result = run_on_windows(bundle / "python" / "python.exe", "-", keys=program)
    assert result.returncode == 0, result.stderr


def test_every_dependency_has_its_licence(bundle):
    installed = {path.stem for path in bundle.glob("lib/*.dist-info") if not path.name.startswith("tillscope")}
    licensed = {path.parent.name for path in bundle.glob("licences/*/*") if path.stat().st_size > 500}
    assert len(installed) > 10 and licensed == {"Python", *installed}


def test_no_file_names_a_folder_of_the_machine_that_built_it(bundle):
    folders = [os.fsencode(ROOT) + os.sep.encode(), os.fsencode(os.path.join(tempfile.gettempdir(), "tillscope-zip-"))]
    files = [path for path in (bundle / "lib").rglob("*") if path.is_file()]
    assert [path for path in files if any(map(path.read_bytes().__contains__, folders))] == []
