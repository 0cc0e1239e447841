"""What a device has told that can confirm a slip in a later request: its date and the receipt's total."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from analyzer.exchange import Exchange
from analyzer.rules.values.slips import Clues, date_in
from captures.chunk import SECOND
from dissectors.declaration import WRITE, Command, Role
from dissectors.declaration.limits.numbers import as_number
from dissectors.message import Message

_HAS_TOTAL = Role.TELLS_TOTAL | Role.ADDS_ITEM | Role.ADJUSTS_TOTAL
_CLOCK_KEYS = ("date", "datetime")
_SUM_KEYS = ("total", "due")


def gives_clues(command: Command) -> bool:
    """A reply that needs no context is about the present, and not about some document in an archive."""
    fields = command.reply.fields
    has_clock = command.effect is not WRITE and not command.reply.needs_context
    return (has_clock and any(field.key in _CLOCK_KEYS and field.volatile for field in fields)) or (
        bool(command.role & _HAS_TOTAL) and any(field.key in _SUM_KEYS for field in fields)
    )


class DeviceClues:
    """One for each device, whichever connection it is reached by."""

    def __init__(self) -> None:
        # The last reply to each command that gives clues. They are read only to explain a wrong value.
        self.replies: dict[int, Message] = {}

    def clues(self, exchange: Exchange) -> Clues:
        dates, totals = set(), set()
        if exchange.conversation.link.clock == "absolute" and exchange.time is not None:
            with suppress(OverflowError):
                dates.add(date(1970, 1, 1) + timedelta(seconds=exchange.time // SECOND))
        for reply in self.replies.values():
            for field in reply.layout.fields:
                value = reply.fields.get(field.key)
                if field.key in _CLOCK_KEYS and (day := date_in(field.kind, value)):
                    dates.add(day)
                elif field.key in _SUM_KEYS and (total := as_number(field.kind, value)):
                    totals.add(Decimal(total))
        return Clues(dates, totals)
