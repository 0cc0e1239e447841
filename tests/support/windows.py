"""Starting a Windows program, on Windows or through Wine."""

import subprocess
import sys

WINE = [] if sys.platform == "win32" else ["wine"]


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\") if WINE else str(path)


def run_on_windows(*command, keys="", **settings):
    command = [*WINE, *map(str, command)]
    settings = {"capture_output": True, "encoding": "utf-8", "errors": "replace", "timeout": 120, **settings}
    return subprocess.run(command, input=keys, **settings)
