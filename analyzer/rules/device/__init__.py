"""What the device itself reports: its errors, its warnings, and states that it does not leave."""

from analyzer.rules.device.device_warnings import OfdQueue, ReportedState, StorageExpiry
from analyzer.rules.device.errors import RefusedCommand
from analyzer.rules.device.put_off import DroppedCommand, PrintingNotContinued
from analyzer.rules.device.stuck import StuckState
from analyzer.rules.device.wrong_state import LingeringSituation, WrongState
from analyzer.rules.rule import Rule

# RefusedCommand points at what those before it have found, and those after it revise what it says.
RULES: tuple[type[Rule], ...] = (
    ReportedState,
    StorageExpiry,
    OfdQueue,
    StuckState,
    LingeringSituation,
    WrongState,
    RefusedCommand,
    DroppedCommand,
    PrintingNotContinued,
)
