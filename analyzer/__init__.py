"""Detection, pairing, findings, receipts and reports, and the Python API, which users import as `tillscope` too.

The names in `__all__` are kept for good. The modules beneath are internal, and change without notice.
"""

from typing import TYPE_CHECKING

from captures.device_ports import provide_device_ports
from captures.frames import FrameTest, provide_frame_test
from captures.source import CaptureError
from dissectors.registry import all_ports

if TYPE_CHECKING:
    from analyzer.api.check import CheckProblem, CheckSummary, check_capture
    from analyzer.api.exchanges import (
        Command,
        DeviceError,
        Event,
        Exchange,
        Finding,
        FindingEvidence,
        Message,
        SupersededFinding,
        Timing,
        open_capture,
    )
    from analyzer.api.reading import CaptureWarning
    from analyzer.api.receipts import ReceiptItem, ReceiptPayment, SentReceipt, read_receipts

__all__ = [
    "CaptureError",
    "CaptureWarning",
    "CheckProblem",
    "CheckSummary",
    "Command",
    "DeviceError",
    "Event",
    "Exchange",
    "Finding",
    "FindingEvidence",
    "Message",
    "ReceiptItem",
    "ReceiptPayment",
    "SentReceipt",
    "SupersededFinding",
    "Timing",
    "check_capture",
    "open_capture",
    "read_receipts",
]


def __getattr__(name: str) -> object:
    """Every module beneath imports this one, so the API and its pipeline load only when they are asked for."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from analyzer.api import check, exchanges, reading, receipts

    return next(getattr(module, name) for module in (exchanges, receipts, check, reading) if hasattr(module, name))


def __dir__() -> list[str]:
    return __all__


def _frame_test() -> FrameTest:
    from analyzer.known_frames import KnownFrames

    return KnownFrames()


# captures knows no protocol; this is the one place where it is handed the frame test and the devices' ports.
provide_frame_test(_frame_test)
provide_device_ports(all_ports)
