"""The frame test: all that a reader of text may ask about protocols. This package knows none, so it is handed one."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

from captures.chunk import Side


class FoundFrame(NamedTuple):
    start: int
    end: int
    # How unlikely it is to be an accident: 0 for a lucky XOR, about 4 for a frame that is proof enough alone.
    proof: int
    # Above zero if it looks more like a request, below if more like a reply.
    lean: int


class FrameTest:
    """This one knows no frames. With it, only the formats that have a signature of their own are read."""

    # Bytes that mean something alone, each with the only side that sends it, if there is one.
    controls: Mapping[int, Side | None] = {}

    def find(self, data: bytes) -> list[FoundFrame]:
        """The frames in a stream whose checksums are right."""
        return []

    def unconfirmed(self, data: bytes) -> FoundFrame | None:
        """All of `data` as a known message whose checksum is wrong, left off, or not a part of its framing."""
        return None

    def unfinished(self, data: bytes) -> bytes:
        """The frame that a stream ends in the middle of, from its start byte; empty if there is none."""
        return b""

    def missing_checksum(self, data: bytes) -> bytes:
        """The checksum, if `data` is a known message that lacks nothing else."""
        return b""

    def datagram_proof(self, data: bytes) -> int:
        """How much `data` looks like a whole message of a framing that has no checksum, as in `FoundFrame.proof`."""
        return 0

    def tag_carrier(self, data: bytes) -> bytes:
        """If `data` is a fiscal tag, the beginning of a bare request that would carry it."""
        return b""

    def whose_failure(self, line: str, *, is_of_device: bool) -> Side | None:
        """If a log's line names a known failure: the device for its errors, the host for a driver's or the system's.

        A bare code is enough only in a line that is about the device.
        """
        return None


_makers: list[Callable[[], FrameTest]] = [FrameTest]


def provide_frame_test(make: Callable[[], FrameTest]) -> None:
    """`make` is called when a text is first read, so that the protocols load no sooner than they are needed."""
    _makers.append(cache(make))


def frame_test() -> FrameTest:
    return _makers[-1]()
