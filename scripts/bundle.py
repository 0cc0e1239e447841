"""Builds the portable zip for Windows, on any system. It needs nothing but Python and pip.

    tillscope.cmd, README.txt    from scripts/portable/
    python/                      python.org's embeddable CPython, whose ._pth file is made to list ../lib
    lib/                         tillscope and its dependencies, as wheels for that Python
    licences/                    a folder for Python and for each dependency

It is a real Python and not a frozen program, since the Wireshark launcher and the tshark bridge start `sys.executable`.
"""

import argparse
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
PORTABLE = ROOT / "scripts" / "portable"

_OLDEST_MINOR = 11
# By the machine type in the header of python.exe.
_PLATFORMS = {0x8664: "win_amd64", 0x14C: "win32", 0xAA64: "win_arm64"}
_LICENCE_FILE = re.compile("LICEN[CS]E|COPYING|NOTICE|AUTHORS", re.IGNORECASE)
# Half of all the code, and tillscope imports none of it.
_NOT_WORTH_COMPILING = r"scapy.contrib.|pygments.lexers.[a-z]"
_PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")


class BundleError(Exception):
    pass


class EmbeddedPython(NamedTuple):
    minor: int
    platform: str

    def pip_install(self, target: Path, *requirements: str | Path) -> None:
        wheels = ["--platform", self.platform, "--python-version", f"3.{self.minor}", "--only-binary", ":all:"]
        quietly = ["--no-compile", "--no-warn-conflicts"]
        subprocess.run([*_PIP, "install", "--target", target, *wheels, *quietly, *requirements], check=True)

    def write_search_path(self, folder: Path, *more: str) -> None:
        lines = [f"python3{self.minor}.zip", ".", r"..\lib", *more, ""]
        (folder / f"python3{self.minor}._pth").write_bytes("\r\n".join(lines).encode())


def unpack_python(archive: Path, folder: Path) -> EmbeddedPython:
    """The Python may lie in a folder of the archive, as it does in one that was packed again."""
    wanted = "Take the “Windows embeddable package” from https://www.python.org/downloads/windows/."
    try:
        with zipfile.ZipFile(archive) as packed:
            paths = {PurePosixPath(name): name for name in packed.namelist() if not name.endswith("/")}
            mark = next((path for path in paths if re.fullmatch(r"python3\d+\._pth", path.name)), None)
            if mark is None or mark.with_name("python.exe") not in paths:
                raise BundleError(f"{archive} holds no embeddable Python. {wanted}")
            folder.mkdir(parents=True)
            for path in (path for path in paths if path.parent == mark.parent):
                (folder / path.name).write_bytes(packed.read(paths[path]))
    except zipfile.BadZipFile as error:
        raise BundleError(f"{archive} is damaged, or no zip: {error}. {wanted}") from None
    minor = int(mark.stem.removeprefix("python3"))
    if minor < _OLDEST_MINOR:
        raise BundleError(f"{archive} holds Python 3.{minor}; tillscope needs 3.{_OLDEST_MINOR} or newer.")
    return EmbeddedPython(minor, _platform_of(folder / "python.exe"))


def _platform_of(program: Path) -> str:
    image = program.read_bytes()
    try:
        (header,) = struct.unpack_from("<I", image, 0x3C)
        return _PLATFORMS[struct.unpack_from("<H", image, header + 4)[0]]
    except (struct.error, KeyError):
        raise BundleError("The archive's python.exe is not a Windows program for x86, x64 or ARM64.") from None


def _install(python: EmbeddedPython, lib: Path, wheels: Path) -> None:
    subprocess.run([*_PIP, "wheel", "--no-deps", "--wheel-dir", wheels, ROOT], check=True)
    python.pip_install(lib, *wheels.glob("*.whl"))
    # These name paths of the machine that builds.
    for scripts in ("bin", "Scripts", "share"):
        shutil.rmtree(lib / scripts, ignore_errors=True)
    for path in (*lib.glob("*.dist-info/direct_url.json"), *lib.glob("*.dist-info/RECORD")):
        path.unlink()


def collect_licences(top: Path) -> None:
    (top / "licences" / "Python").mkdir(parents=True)
    shutil.copy(top / "python" / "LICENSE.txt", top / "licences" / "Python")
    for info in (top / "lib").glob("*.dist-info"):
        name = info.name.partition("-")[0]
        texts = [path for path in info.rglob("*") if path.is_file() and _LICENCE_FILE.match(path.name)]
        # Some wheels leave their licence out.
        texts = texts or list(PORTABLE.glob(f"licences/{name}.txt"))
        if not texts and name != "tillscope":
            raise BundleError(f"{name} has no licence file. Put its text in scripts/portable/licences/{name}.txt.")
        for text in texts:
            (top / "licences" / info.stem).mkdir(exist_ok=True)
            shutil.copy(text, top / "licences" / info.stem)


def _compile(python: EmbeddedPython, top: Path) -> None:
    """Bytecode is of one Python version. Without it the first start is slow, and in a read-only folder every start."""
    is_wanted_version = f"import sys; sys.exit(sys.version_info[:2] != (3, {python.minor}))"
    own = top / "python" / "python.exe" if sys.platform == "win32" and python.platform != "win_arm64" else None
    for compiler in filter(None, (sys.executable, shutil.which(f"python3.{python.minor}"), own)):
        if subprocess.run([compiler, "-c", is_wanted_version], capture_output=True).returncode == 0:
            # Unpacking changes the files' times, which ordinary bytecode is checked against.
            options = ["-q", "--invalidation-mode", "checked-hash", "-x", _NOT_WORTH_COMPILING]
            subprocess.run([compiler, "-I", "-W", "ignore", "-m", "compileall", *options, "lib"], cwd=top, check=True)
            return
    print(f"No Python 3.{python.minor} is here to compile with, so the first start will be slow.", file=sys.stderr)


def _pack(top: Path, output: Path) -> None:
    draft = output.with_name(f"{output.name}.part")
    try:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
            for path in sorted(path for path in top.rglob("*") if path.is_file()):
                packed.write(path, path.relative_to(top))
        draft.replace(output)
    finally:
        draft.unlink(missing_ok=True)


def build(archive: Path, output: Path) -> EmbeddedPython:
    if output.is_dir() or output.resolve() == archive.resolve():
        raise BundleError(f"{output} is {'a folder' if output.is_dir() else 'the input'}; name the zip to write.")
    with tempfile.TemporaryDirectory(prefix="tillscope-zip-") as scratch:
        top = Path(scratch, "bundle")
        python = unpack_python(archive, top / "python")
        output.parent.mkdir(parents=True, exist_ok=True)
        python.write_search_path(top / "python")
        _install(python, top / "lib", Path(scratch, "wheels"))
        collect_licences(top)
        _compile(python, top)
        # Old Notepad needs the byte order mark, and cmd.exe chokes on it.
        for name, encoding in (("tillscope.cmd", "utf-8"), ("README.txt", "utf-8-sig")):
            (top / name).write_text((PORTABLE / name).read_text(encoding="utf-8"), encoding, newline="\r\n")
        _pack(top, output)
    return python


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("run.py bundle", description="Build the portable zip for Windows.")
    parser.add_argument("--python", type=Path, required=True, metavar="EMBEDDABLE.zip", help="from python.org")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.zip")
    args = parser.parse_args(arguments)
    try:
        python = build(args.python, args.output)
    except (BundleError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    except subprocess.CalledProcessError:
        print("The zip was not built; see the messages above.", file=sys.stderr)
        return 2
    print(f"Wrote {args.output}: Python 3.{python.minor}, {python.platform}.", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
