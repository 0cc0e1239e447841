"""tillscope's Python API: open a capture and loop over its exchanges.

    from analyzer import open_capture

    for exchange in open_capture("shop.pcapng"):
        assert exchange.error is None, exchange.error.text

The names in `__all__` are kept for good. The modules beneath are internal, and change without notice.
"""

from typing import TYPE_CHECKING

from captures.frames import FrameTest, provide_frame_test
from captures.source import CaptureError

if TYPE_CHECKING:
    from analyzer.api import (
        CaptureWarning,
        Command,
        DeviceError,
        Event,
        Exchange,
        Finding,
        Message,
        Timing,
        open_capture,
    )

__all__ = [
    "CaptureError",
    "CaptureWarning",
    "Command",
    "DeviceError",
    "Event",
    "Exchange",
    "Finding",
    "Message",
    "Timing",
    "open_capture",
]


def __getattr__(name: str) -> object:
    """Every module beneath imports this one, so the API and its pipeline load only when they are asked for."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from analyzer import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__


def _frame_test() -> FrameTest:
    from analyzer.known_frames import KnownFrames

    return KnownFrames()


# captures knows no protocol; this is the one place where it is handed the frame test.
provide_frame_test(_frame_test)
