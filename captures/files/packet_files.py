"""Packet captures: pcap and pcapng read directly, anything else through Wireshark."""

import os
from contextlib import ExitStack
from typing import BinaryIO

from captures import pcap
from captures.files.streams import Input


def recognise(head: bytes) -> str | None:
    if name := pcap.recognise(head):
        return name
    # The bridge is slow to import, and most captures never need it.
    from captures.pcap import wireshark_bridge

    return "wireshark" if wireshark_bridge.recognise(head) else None


def through_wireshark(file: Input, display_filter: str | None, resources: ExitStack) -> BinaryIO:
    import tempfile

    from captures.pcap import wireshark_bridge

    path = file.path
    if file.size is None:
        # Wireshark reads from a path, and a pipe's first bytes are already taken.
        path = os.path.join(resources.enter_context(tempfile.TemporaryDirectory()), file.name)
        with open(path, "wb") as copy:
            copy.writelines(file.pieces)
    # How far Wireshark has read is not known.
    file.size = None
    return resources.enter_context(wireshark_bridge.converted(path, display_filter))
