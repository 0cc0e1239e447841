"""What a device has told that bears on later requests: its own limits, its date and the receipt's total."""

from collections.abc import Hashable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from analyzer.exchange import Exchange
from analyzer.rules.values.slips import Clues, date_in
from captures.chunk import SECOND
from dissectors.declaration import WRITE, Command, Role
from dissectors.declaration.limits.limit import Learned
from dissectors.declaration.limits.numbers import as_number
from dissectors.declaration.nodes import look_up
from dissectors.message import Message

_MOST_LIMITS = 8192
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


class DeviceReports:
    """One for each device, whichever connection it is reached by."""

    def __init__(self) -> None:
        # It grows whenever a limit changes, so that what was found clean is checked again.
        self.generation = 0
        self.limits: dict[tuple[Hashable, ...], Learned] = {}
        # The last reply to each command that gives clues. They are read only to explain a wrong value.
        self.replies: dict[int, Message] = {}

    def learn(self, exchange: Exchange, command: Command) -> None:
        """A command that sets a limit and may or may not have run leaves it unknown."""
        request, reply = exchange.request, exchange.reply
        asked = request.fields if request and not request.frame.damaged else {}
        told = reply.fields if reply and exchange.answered else {}
        if not told and not (command.effect is WRITE and exchange.execution != "did-not-run"):
            return
        fields = asked | told if exchange.answered else {}
        for reported, source in command.reports.items():
            key = reported.key(asked | told)
            try:
                value = look_up(source, fields) if isinstance(source, str) else source(fields)
            except KeyError:
                value = None
            known = self.limits.get(key)
            if None in key or value == (known.value if known else None):
                continue
            self.generation += 1
            if value is None:
                del self.limits[key]
            elif known or len(self.limits) < _MOST_LIMITS:
                self.limits[key] = Learned(value, exchange.index)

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
