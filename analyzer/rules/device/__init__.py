"""What the device itself reports: its errors, its warnings, and states that it does not leave."""

from analyzer.rules.device.device_warnings import BroadcastResult, OfdQueue, ReportedCondition, StorageExpiry
from analyzer.rules.device.errors import DroppedCommand, PrintingNotContinued, RefusedCommand
from analyzer.rules.device.lockout import PasswordLockout
from analyzer.rules.device.stuck import StuckState
from analyzer.rules.rule import Rule

# RefusedCommand comes last, to point at what the others have found.
RULES: tuple[type[Rule], ...] = (
    ReportedCondition,
    StorageExpiry,
    OfdQueue,
    BroadcastResult,
    PasswordLockout,
    StuckState,
    DroppedCommand,
    PrintingNotContinued,
    RefusedCommand,
)
