"""Packet captures: pcap and pcapng read directly, anything else through Wireshark."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from typing import BinaryIO

from captures import pcap
from captures.chunk import Chunk
from captures.files.open_member import OpenMember
from captures.source import Unread

# The reasons for skipping a packet that leave open what it carried.
_UNKNOWN_CONTENT = re.compile(
    r"cut headers|malformed|incomplete|undeclared|past the limit|newer format|link type|Wi-Fi|Bluetooth|wire packets"
)


def recognise(head: bytes) -> str | None:
    if name := pcap.recognise(head):
        return name
    # The bridge is slow to import, and most captures never need it.
    from captures.pcap import wireshark_bridge

    return "wireshark" if wireshark_bridge.recognise(head) else None


def tell_of_unread(file: OpenMember, skipped: Counter[str], before: Counter[str]) -> Iterator[Chunk]:
    """To be chained behind the file's chunks. It gives none of its own."""
    if count := sum(number for what, number in (skipped - before).items() if _UNKNOWN_CONTENT.search(what)):
        file.tell(
            Unread,
            f"packets that are cut, incomplete or of a kind that tillscope cannot look into were left out: {count}.",
            f"пропущены пакеты, которые обрезаны, неполны или записаны в виде, незнакомом tillscope: {count}.",
        )
    yield from ()


def through_wireshark(file: OpenMember, display_filter: str | None, resources: ExitStack) -> BinaryIO:
    import tempfile

    from captures.pcap import wireshark_bridge

    path = file.path
    if not file.member.is_plain_file:
        # Wireshark reads from a path, which a pipe and a packed file do not have.
        path = os.path.join(resources.enter_context(tempfile.TemporaryDirectory()), "capture")
        with open(path, "wb") as copy:
            copy.writelines(file.pieces)
    # How far Wireshark has read is not known.
    file.size = None
    return resources.enter_context(wireshark_bridge.converted(path, display_filter))
