"""Runs tshark for the Wireshark bridge, as a script in a process of its own.

pyshark takes over the thread's event loop and the process's child watcher, and obeys a config.ini in the current
folder, so it is kept out of ours.

    pyshark_child.py convert INPUT OUTPUT       write INPUT as pcapng
    pyshark_child.py filter INPUT FILTER        print the numbers of the frames that match
"""

import asyncio
import subprocess
import sys

NO_TSHARK = 90


def main(action: str, path: str, argument: str) -> int:
    from pyshark import FileCapture
    from pyshark.tshark.tshark import TSharkNotFoundException, get_process_path

    try:
        tshark = get_process_path()
    except TSharkNotFoundException:
        return NO_TSHARK
    if action == "convert":
        settings = {"output_file": argument, "custom_parameters": ["-F", "pcapng"]}
    else:
        settings = {"display_filter": argument, "custom_parameters": ["-T", "fields", "-e", "frame.number"]}
    capture = FileCapture(path, eventloop=asyncio.new_event_loop(), **settings)
    # Iterating the capture would parse XML at about 1,000 packets a second, and keep only tshark's last line of error.
    return subprocess.run([tshark, "-n", *capture.get_parameters()], check=False).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
