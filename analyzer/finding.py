"""Something that went wrong, or is worth knowing, with its evidence and what to do."""

from dataclasses import dataclass
from typing import Final, Literal, get_args

from analyzer.event import Event
from dissectors.language import Phrase

Severity = Literal["info", "warning", "error"]
INFO: Final = "info"
WARNING: Final = "warning"
ERROR: Final = "error"
SEVERITY_RANK: dict[Severity, int] = {INFO: 0, WARNING: 1, ERROR: 2}

# Scripts rely on these, so none is ever renamed.
FindingId = Literal[
    # The link.
    "wrong-baud",
    "no-link",
    "byte-timeout",
    "bad-checksum",
    "truncated-frame",
    "noise",
    "nak",
    "no-ack",
    "no-reply",
    "late-syn",
    "retransmission",
    "reply-mismatch",
    "unasked-reply",
    "scale-busy",
    "unknown-command",
    "length-mismatch",
    "line-error",
    "port-unplugged",
    "capture-gap",
    # Receipts.
    "double-receipt",
    "sum-mismatch",
    "operation-mismatch",
    "duplicate-tag",
    "bad-tag-value",
    # The device.
    "device-error",
    "stuck-state",
    "password-lockout",
    "broadcast-failed",
    "clearing-failed",
    "storage-expiring",
    "storage-full",
    "ofd-backlog",
    "ofd-notice",
    "shift-expired",
    "paper-out",
    "hardware-fault",
    "printer-notice",
    "memory-notice",
]
FINDING_IDS: tuple[FindingId, ...] = get_args(FindingId)

# "line" is the cable, an adapter or the network between the two.
Culprit = Literal["host", "device", "line"]


@dataclass(slots=True)
class Finding:
    id: FindingId
    severity: Severity
    text: Phrase
    advice: Phrase | None = None
    # The side at fault, where that is known.
    side: Culprit | None = None
    # The bytes that show it; the exchange's request, or its first event, where the rule names none.
    evidence: Event | None = None
    # Findings with the same id and topic are one problem in a report: an error code, a tag, a command.
    topic: object = None
