"""What the device itself reports: its errors, its warnings, and states that it does not leave."""

from analyzer.rules.device.device_warnings import OfdQueue, ReportedState, StorageExpiry
from analyzer.rules.device.errors import RefusedCommand
from analyzer.rules.device.stuck import StuckState
from analyzer.rules.device.wrong_state import LingeringSituation, WrongState
from analyzer.rules.rule import Rule

# RefusedCommand comes last, to point at what the others have found.
RULES: tuple[type[Rule], ...] = (
    ReportedState,
    StorageExpiry,
    OfdQueue,
    StuckState,
    LingeringSituation,
    WrongState,
    RefusedCommand,
)
