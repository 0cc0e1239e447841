"""What a search for a serial line's speed needs to know of the protocols."""

from analyzer.pipeline.detection.probing import Probe
from captures.chunk import Chunk, Link
from dissectors.registry import all_protocols


def line_speeds() -> list[int]:
    """Every serial speed that a known device uses, the likeliest first."""
    ranked = sorted((rank, -speed) for protocol in all_protocols() for rank, speed in enumerate(protocol.speeds))
    return list(dict.fromkeys(-speed for _, speed in ranked))


def holds_frames(data: bytes) -> bool:
    """Whether bytes off one wire were read at the right speed: checksums hold."""
    link = Link("", directions="mixed", may_be_foreign=True)
    probe = Probe(link, all_protocols(), None)
    probe.feed(Chunk(link, None, data))
    probe.flush()
    return probe.votes.frames > 0 and probe.is_pos_traffic()
