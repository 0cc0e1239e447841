"""The raw packets that `sniff` recorded. They are decoded like any others, and their links count as captured live."""

from collections.abc import Sequence

from captures.chunk import Chunk
from captures.pcap import pcapng
from captures.pcap.decoder import PacketDecoder


def as_live(chunks: list[Chunk]) -> list[Chunk]:
    for chunk in chunks:
        chunk.link.live = True
    return chunks


def read_sniffed(
    decoder: PacketDecoder, link_type: int, data: bytes, time: int | None, position: int, options: bytes, lost: int
) -> Sequence[Chunk]:
    chunks = decoder.gaps(time, position) if options and pcapng.follows_drops(options, "<") else []
    # An empty packet only says that others were lost.
    if data:
        chunks += decoder.feed(link_type, data, time, position)
    return as_live(chunks)
