"""Packet captures: pcap and pcapng read directly, anything else through Wireshark."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import BinaryIO

from captures import pcap
from captures.chunk import Chunk
from captures.files.streams import Input
from captures.source import Source

_KINDS_NAMED = 8


def recognise(head: bytes) -> str | None:
    if name := pcap.recognise(head):
        return name
    # The bridge is slow to import, and most captures never need it.
    from captures.pcap import wireshark_bridge

    return "wireshark" if wireshark_bridge.recognise(head) else None


def read(file: Input, stream: BinaryIO, source: Source) -> Iterator[Chunk]:
    packets_before, skipped_before = source.packets, source.skipped.copy()
    chunks = pcap.read_packets(stream, source, file.path)
    if first := next(chunks, None):
        return chain([first], chunks)
    packets, skipped = source.packets - packets_before, source.skipped - skipped_before
    kinds = "".join(f"; {kind}: {count}" for kind, count in skipped.most_common(_KINDS_NAMED))
    file.warn(
        f"no traffic: no packet in it carries data to decode (packets: {packets}{kinds}).",
        f"обмена нет: ни в одном пакете нет данных для разбора (пакетов: {packets}{kinds}).",
    )
    return iter(())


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
