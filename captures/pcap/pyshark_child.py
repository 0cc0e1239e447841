"""Runs tshark for the Wireshark bridge, as a script in a process of its own.

pyshark takes over the thread's event loop and the process's child watcher, and obeys a config.ini in the current
folder, so it is kept out of ours.

    pyshark_child.py convert INPUT OUTPUT       write INPUT as pcapng
    pyshark_child.py filter INPUT FILTER        print the numbers of the frames that match
"""

import asyncio
import os
import shutil
import subprocess
import sys

NO_TSHARK = 90


def find_tshark() -> str | None:
    """On the PATH, or where Wireshark's installer puts it. pyshark's own search leaves out the PATH on Windows."""
    # To a 32-bit Python, ProgramFiles is the folder of 32-bit programs, and ProgramW6432 the usual one.
    roots = filter(None, map(os.environ.get, ("ProgramW6432", "ProgramFiles", "ProgramFiles(x86)")))
    folders = [*(os.path.join(root, "Wireshark") for root in roots), "/Applications/Wireshark.app/Contents/MacOS"]
    return shutil.which("tshark") or shutil.which("tshark", path=os.pathsep.join(folders))


def main(action: str, path: str, argument: str) -> int:
    from pyshark import FileCapture

    tshark = find_tshark()
    if tshark is None:
        return NO_TSHARK
    if action == "convert":
        settings = {"output_file": argument, "custom_parameters": ["-F", "pcapng"]}
    else:
        settings = {"display_filter": argument, "custom_parameters": ["-T", "fields", "-e", "frame.number"]}
    capture = FileCapture(path, tshark_path=tshark, eventloop=asyncio.new_event_loop(), **settings)
    # Iterating the capture would parse XML at about 1,000 packets a second, and keep only tshark's last line of error.
    return subprocess.run([tshark, "-n", *capture.get_parameters()], check=False).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
