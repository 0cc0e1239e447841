"""`tillscope wireshark`: the Wireshark plug-in."""

import argparse
import os
import shlex
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from dissectors.language import Language, Phrase
from tui.cli.options import DONE, Options, UsageError
from tui.cli.output import tell

EXAMPLES = (
    "tillscope wireshark install",
    "tillscope wireshark install --lang ru --dir D:\\WiresharkPortable\\Data",
    "tillscope wireshark lua -o tillscope.lua",
)

_NAME = "tillscope"
_TSHARK_PATIENCE_SECONDS = 60

_PLUG_IN = Phrase("The dissector: {path}", "Диссектор: {path}")
_TAP = Phrase("The serial tap: {path}", "Отвод последовательной линии: {path}")
_RESTART = Phrase("Restart Wireshark to load them.", "Перезапустите Wireshark, чтобы он их загрузил.")
_NOT_FOR_ROOT = Phrase(
    "Wireshark 4.4 and later silently ignores this dissector when it runs as root. Install and run it as another user.",
    "Wireshark 4.4 и новее, запущенный от root, молча пропускает этот диссектор. "
    "Установите и запускайте его от обычного пользователя.",
)
_ONLY_FOR_LUA = Phrase("-o goes with lua; install takes --dir.", "Ключ -o — только для lua; для install есть --dir.")
_ONLY_FOR_INSTALL = Phrase("--dir goes with install.", "Ключ --dir нужен только для install.")


class Folders(NamedTuple):
    plug_ins: Path
    # Wireshark 4.2 moved the folder on Linux and macOS, and each version looks only in its own.
    extcap: list[Path]


def configure(options: Options) -> None:
    options.add(
        "action",
        choices=("lua", "install"),
        en="lua prints the dissector; install adds it and the serial tap to this user's Wireshark",
        ru="lua выводит диссектор; install добавляет его и отвод последовательной линии в Wireshark пользователя",
    )
    options.add(
        "--dir",
        metavar="FOLDER",
        en="install into FOLDER/plugins and FOLDER/extcap instead",
        ru="установить в FOLDER/plugins и FOLDER/extcap",
    )


def _under(root: Path) -> Folders:
    return Folders(root / "plugins", [root / "extcap"])


def usual_folders(platform: str, environment: Mapping[str, str], home: Path) -> Folders:
    chosen = environment.get("WIRESHARK_CONFIG_DIR")
    if platform == "win32":
        roaming = Path(environment.get("APPDATA") or home / "AppData" / "Roaming")
        return _under(Path(chosen or environment.get("WIRESHARK_APPDATA") or roaming / "Wireshark"))
    settings = Path(environment.get("XDG_CONFIG_HOME") or home / ".config") / "wireshark"
    # Creating the newer folder would make Wireshark forget the settings in the older one.
    if not settings.is_dir() and (home / ".wireshark").is_dir():
        settings = home / ".wireshark"
    libraries = home / ".local" / "lib" / "wireshark"
    return Folders(libraries / "plugins", [libraries / "extcap", Path(chosen or settings) / "extcap"])


def _folders_named_by_tshark() -> dict[str, Path]:
    from captures.pcap.pyshark_child import find_tshark

    tshark = find_tshark()
    if tshark is None:
        return {}
    try:
        listing = subprocess.run([tshark, "-G", "folders"], capture_output=True, timeout=_TSHARK_PATIENCE_SECONDS)
    except (OSError, subprocess.TimeoutExpired):
        return {}
    rows = (line.partition(":") for line in os.fsdecode(listing.stdout).splitlines())
    return {name: Path(path.strip()) for name, _, path in rows if path.strip()}


def _personal_folders() -> Folders:
    usual, named = usual_folders(sys.platform, os.environ, Path.home()), _folders_named_by_tshark()
    extcap = dict.fromkeys(filter(None, [*usual.extcap, named.get("Personal Extcap path")]))
    return Folders(named.get("Personal Lua Plugins", usual.plug_ins), list(extcap))


def launcher(platform: str, python: str, language: Language) -> tuple[str, bytes]:
    """The name and content of the file that Wireshark runs. -P keeps the current folder's modules out of it."""
    arguments = f"-P -m tui.extcap --lang {language}"
    if platform == "win32":
        # The code page lets the path to Python hold Cyrillic.
        lines = ["@echo off", "chcp 65001 >nul", f'"{python.replace("%", "%%")}" {arguments} %*', ""]
        return f"{_NAME}.bat", "\r\n".join(lines).encode()
    return _NAME, os.fsencode(f'#!/bin/sh\nexec {shlex.quote(python)} {arguments} "$@"\n')


def _write(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def run(args: argparse.Namespace) -> int:
    from dissectors.lua import dissector_script

    if args.action == "lua" and args.dir:
        raise UsageError(_ONLY_FOR_INSTALL)
    if args.action == "install" and args.result_file != "-":
        raise UsageError(_ONLY_FOR_LUA)
    script = dissector_script(args.lang).encode()
    if args.action == "lua":
        sys.stdout.buffer.write(script)
        return DONE
    folders = _under(Path(args.dir).expanduser()) if args.dir else _personal_folders()
    tell(_PLUG_IN.fill(path=_write(folders.plug_ins / f"{_NAME}.lua", script)), args.lang)
    name, content = launcher(sys.platform, sys.executable, args.lang)
    for folder in folders.extcap:
        path = _write(folder / name, content)
        path.chmod(0o755)
        tell(_TAP.fill(path=path), args.lang)
    tell(_RESTART, args.lang)
    if sys.platform != "win32" and os.geteuid() == 0:
        tell(_NOT_FOR_ROOT, args.lang)
    return DONE
