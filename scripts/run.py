"""Sets up .venv in this checkout, then runs something in it. It needs nothing but Python.

python scripts/run.py demo                or any other tillscope command, with its arguments
python scripts/run.py test [ARGUMENTS]    the tests; the arguments go to pytest
python scripts/run.py lint                ruff, mypy and import-linter
python scripts/run.py lowest [ARGUMENTS]  some of the tests, on the lowest dependencies that pyproject.toml allows
python scripts/run.py wine [ARGUMENTS]    the portable zip and some of the tests, on Windows' Python under Wine
python scripts/run.py bundle --python EMBEDDABLE.zip -o OUT.zip    the portable zip for Windows
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
OLDEST_PYTHON = (3, 11)
PACKAGES = ("analyzer", "captures", "dissectors", "tui")

USER_PROGRAM = "import tillscope; link: str = next(tillscope.open_capture('shop.log')).conversation"
LINTERS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("mypy", "--platform", "win32"),
    # As a user's program sees the installed package.
    ("mypy", "--config-file=", "--strict", "-c", USER_PROGRAM),
    ("lint-imports",),
)
# Between them these use every dependency.
TESTS_OF_DEPENDENCIES = (
    "tests/analyzer/test_api.py",
    "tests/captures/live/test_sniff.py",
    "tests/captures/live/test_tap.py",
    "tests/captures/pcap/test_wireshark_bridge.py",
    "tests/dissectors/scapy_layers",
    "tests/dissectors/test_declaration.py",
    "tests/tui/test_menu.py",
    "tests/tui/test_viewer.py",
)
PYTEST = ("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--quiet")
PIP_INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def create_venv(folder: Path) -> Path:
    """Returns its Python."""
    programs = folder / PROGRAMS.name
    if shutil.which("pip", path=programs) is None:
        venv.create(folder, with_pip=True, symlinks=sys.platform != "win32")
    return programs / "python"


def install(extra: str) -> None:
    """Skipped where this very pyproject.toml has been installed with this extra."""
    stamp = VENV / f"installed-{extra}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    tell(f"Setting up {VENV} ...")
    target = f".[{extra}]" if extra else "."
    subprocess.run([create_venv(VENV), *PIP_INSTALL, "--editable", target], cwd=ROOT, check=True)
    # pip compiles what it copies, but not an editable checkout.
    subprocess.run([PROGRAMS / "python", "-m", "compileall", "-q", *PACKAGES], cwd=ROOT, check=True)
    stamp.write_text(wanted, encoding="ascii")


def install_tshark() -> None:
    """Where that takes no questions: as root, with apt."""
    if shutil.which("tshark"):
        return
    if sys.platform == "linux" and os.geteuid() == 0 and shutil.which("apt-get"):
        tell("Installing tshark ...")
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        for step in (["update"], ["install", "--yes", "--no-install-recommends", "tshark"]):
            subprocess.run(["apt-get", "-qq", *step], env=quiet, stdout=subprocess.DEVNULL, check=False)
    if not shutil.which("tshark"):
        tell("tshark is not installed, so the tests that need it will be skipped.")


def run(program: str, *arguments: str, cwd: Path | None = ROOT) -> int:
    return subprocess.run([PROGRAMS / program, *arguments], cwd=cwd, check=False).returncode


def test_on_lowest_dependencies(arguments: list[str]) -> int:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lowest = [re.sub(r">=([\d.]+).*", r"==\1", requirement) for requirement in project["dependencies"]]
    python = create_venv(ROOT / "build" / "lowest")
    subprocess.run([python, *PIP_INSTALL, "--no-compile", ".[test]", *lowest], cwd=ROOT, check=True)
    return subprocess.run([python, *PYTEST, *(arguments or TESTS_OF_DEPENDENCIES)], cwd=ROOT, check=False).returncode


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        tell("tillscope needs Python 3.11 or newer.")
        return 2
    if arguments[:1] == ["test"]:
        install("test")
        install_tshark()
        return run("python", *PYTEST, *arguments[1:])
    if arguments[:1] == ["lowest"]:
        return test_on_lowest_dependencies(arguments[1:])
    if arguments[:1] == ["wine"]:
        install("test")
        return run("python", "-m", "scripts.wine", *arguments[1:])
    if arguments[:1] == ["bundle"]:
        create_venv(VENV)
        return run("python", str(ROOT / "scripts" / "bundle.py"), *arguments[1:], cwd=None)
    if arguments == ["lint"]:
        install("lint")
        return max(run(*linter) for linter in LINTERS)
    install("")
    return run("tillscope", *arguments, cwd=None)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except subprocess.CalledProcessError:
        sys.exit(
            "Setting up failed; see the messages above. On Debian and Ubuntu, venv needs the python3-venv package."
        )
    except KeyboardInterrupt:
        sys.exit(130)
