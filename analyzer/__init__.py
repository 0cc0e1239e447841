"""tillscope's Python API: open a capture and loop over its exchanges.

    from analyzer import open_capture

    for exchange in open_capture("shop.pcapng"):
        assert exchange.error is None, exchange.error.text

The names in `__all__` are kept for good. The modules beneath are internal, and change without notice.
"""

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
from captures.source import CaptureError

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
