"""What commands, errors and values mean, in words that all families share.

A declaration gives its meaning in its own row, and shared code asks for the meaning and never for a code:

    Command(0x88, "Cancel receipt", "Аннулирование чека", [PASSWORD], [OPERATOR], role=Role.CANCELS_DOCUMENT)
    error(0x6B, "Out of receipt paper", "Нет чековой ленты", category=Category.NO_PAPER)
    Bit(27, "paper_out", "Out of paper", "Нет бумаги", means=State.NO_PAPER)

Roles and categories are flags: join several with `|`, and test with `in` or `&`.
"""

from collections.abc import Container, Mapping
from enum import Enum, Flag, IntEnum, auto
from typing import NamedTuple


class Role(Flag):
    """What a command does."""

    NONE = 0

    OPENS_RECEIPT = auto()
    ADDS_ITEM = auto()
    VOIDS_ITEM = auto()
    # A discount, a surcharge or a rounding, or the void of one.
    ADJUSTS_TOTAL = auto()
    TELLS_TOTAL = auto()
    PAYS = auto()
    VOIDS_PAYMENT = auto()
    CLOSES_RECEIPT = auto()
    # One command holds a whole receipt or correction.
    WHOLE_RECEIPT = auto()
    # It may change the open receipt, and how is not known.
    ALTERS_RECEIPT = auto()
    CANCELS_DOCUMENT = auto()

    SENDS_TAGS = auto()
    SENDS_ITEM_TAGS = auto()
    CHECKS_MARKING_CODE = auto()
    BINDS_MARKING_CODE = auto()

    # A fiscal report is begun so that tags can be sent for it, and is then issued.
    BEGINS_REPORT = auto()
    ISSUES_REPORT = auto()
    OPENS_SHIFT = auto()
    CLOSES_SHIFT = auto()
    OPENS_NON_FISCAL = auto()
    CLOSES_NON_FISCAL = auto()
    CASH_IN = auto()
    CASH_OUT = auto()

    # The reply has the mode that decides which commands are allowed.
    TELLS_MODE = auto()
    # Its error is that of earlier commands, which get no reply of their own. It is no refusal of this one.
    TELLS_EARLIER_ERROR = auto()
    # It may lead to another mode, though its other roles do not say so.
    CHANGES_MODE = auto()
    CONTINUES_PRINTING = auto()
    # It prints for as long as it takes, such as years of a fiscal memory.
    LONG_REPORT = auto()


class Fact(Enum):
    """What a reply tells in one of its fields."""

    # A date, or a date and a time.
    STORAGE_EXPIRY = auto()
    # The device's own words on why it refused the last command.
    LAST_ERROR = auto()


class Category(Flag):
    """Why a device refused a command."""

    NONE = 0

    UNSUPPORTED = auto()
    # The register's or the scale's mode forbids the command.
    WRONG_STATE = auto()
    # The fiscal storage's state does, which the register's own status need not show.
    WRONG_STORAGE_STATE = auto()
    SHIFT_EXPIRED = auto()
    BAD_VALUE = auto()
    MISSING_TAGS = auto()
    WRONG_LENGTH = auto()
    # What was asked for does not exist.
    NO_DATA = auto()
    # A sum, a list or a buffer would overflow, or holds less than is taken from it.
    OUT_OF_ROOM = auto()
    # The request was harmed on its way. A protocol with no NAK says so with an error.
    DAMAGED_REQUEST = auto()
    WRONG_PASSWORD = auto()
    LOCKED_OUT = auto()

    BUSY = auto()
    # Until a command with the role CONTINUES_PRINTING comes.
    AWAITS_CONTINUE = auto()
    NO_PAPER = auto()
    PRINTER_NOT_READY = auto()
    # The command ran, and only its printing failed.
    RAN_BUT_NOT_PRINTED = auto()

    # A part has failed, or is full or worn out. No change in the request would help.
    DEVICE_FAULT = auto()
    # The device cannot reach a server that it needs, or has not for too long.
    NO_SERVER = auto()

    UNDERPAID = auto()
    CASHLESS_ABOVE_TOTAL = auto()


class State(IntEnum):
    """What a bit or a value of a status signifies. Where a reply shows several, the earlier one is told first."""

    NO_PAPER = auto()
    AWAITING_CONTINUE = auto()
    LONG_REPORT = auto()
    # The printer says that it prints a long report, whether or not one was asked for.
    PRINTING_REPORT = auto()
    PRINTING = auto()
    CLEARING = auto()
    CLEARING_FAILED = auto()
    # The device does its main work without them.
    NO_LABELS = auto()
    COVER_OPEN = auto()
    PRINTER_SILENT = auto()
    PRINTER_OFFLINE = auto()
    PRINTER_NOTICE = auto()
    PRINTER_FAULT = auto()
    # It is set with any fault of the printer, and another bit may say which.
    SOME_PRINTER_FAULT = auto()
    SHIFT_EXPIRED = auto()
    INSPECTOR_LOCKOUT = auto()
    STORAGE_EXPIRING = auto()
    STORAGE_FULL = auto()
    OFD_BACKLOG = auto()
    OFD_NOTICE = auto()
    # Notices of marked goods that were sold wait in the storage.
    MARKING_BACKLOG = auto()
    # The storage is not the one that the register was registered with.
    FOREIGN_STORAGE = auto()
    STORAGE_FAULT = auto()
    HARDWARE_FAULT = auto()
    MEMORY_NOTICE = auto()


# What a flag means when it is set, or what each value or range of values means; a clear flag is 0.
Means = State | Mapping[int, State] | Mapping[range, State] | None


class StatusIndicator(NamedTuple):
    """The field "key", or the bit "key.bit", shows a state when it has one of these values."""

    path: str
    values: Container[object]
    state: State


def indicators_of(path: str, means: Means) -> list[StatusIndicator]:
    if isinstance(means, State):
        return [StatusIndicator(path, (True,), means)]
    return [
        StatusIndicator(path, values if isinstance(values, range) else (values,), state)
        for values, state in (means.items() if means else ())
    ]
