"""The money steps of one receipt, and what they may add up to.

The device never states a total, and its document gives neither the coding of the numbers, nor the units of a quantity
and a rate, nor what a percentage is taken of. So a receipt is added up in each way that its bytes allow. Items of
100.00 and 300.00, and then a discount whose rate field holds 10, come to

    399.70  399.60      hundredths of a per cent, of the last item or of both: the usual reckonings
    397.00  396.00      tenths
    370.00  360.00      whole per cent

A finding that rests on the sums alone must hold in all of them. Where the device has itself shown that something is
wrong, the usual ones are enough to say why. A payment of exactly 360.00 picks the total that the receipt shows.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from analyzer.receipts.money import KOPECK, ZERO, cost, number
from analyzer.receipts.reader import fields_of
from analyzer.receipts.steps import AddItem, Adjust, Fields, Pay, Step
from dissectors.as_offline.questions import AMOUNTS

# Each payment adds the whole receipt up anew, so one that never ends is given up.
_MOST_STEPS = 300


class Reckoning(NamedTuple):
    """One way to read a receipt's numbers. `lines` and `payments` are in the order of the bill's."""

    coding: str
    quantity_scale: int
    rate_scale: int
    is_usual: bool
    lines: Sequence[Decimal]
    payments: Sequence[Decimal]
    # How far the device's own rounding may take the total from ours.
    leeway: Decimal

    @property
    def total(self) -> Decimal:
        return sum(self.lines, ZERO)

    @property
    def paid(self) -> Decimal:
        return sum(self.payments, ZERO)

    @property
    def due(self) -> Decimal:
        return self.total - self.paid


def fields_in(coding: str, step: Step) -> Fields:
    request = step.exchange.request
    if request is None or request.context.get(AMOUNTS.key, AMOUNTS.assumed) == coding:
        return fields_of(step.exchange).request
    return request.layout.parse(request.frame.payload, request.head.size, {**request.context, AMOUNTS.key: coding})[0]


def content_of(exchange: Exchange) -> Hashable:
    """What a step asks for. The bytes that it does not use may hold anything."""
    request = exchange.request
    if request is None:
        return None
    unused = len(request.fields.get("reserved", "")) // 2
    return request.frame.payload[request.head.size : len(request.frame.payload) - unused]


@dataclass(eq=False)
class Bill:
    # No document was open when it began.
    is_whole: bool
    # The status that showed an earlier document unfinished when it began.
    inherits: Exchange | None = None
    lines: list[AddItem | Adjust] = field(default_factory=list)
    payments: list[Pay] = field(default_factory=list)
    last_step: Exchange | None = None
    # None of its steps was damaged or lost.
    is_intact: bool = True
    # The latest status since its last step, by what that showed.
    shown_open: Exchange | None = None
    shown_shut: Exchange | None = None
    # The last status that had an error while it was being sent.
    failure: Exchange | None = None
    ended_by: Exchange | None = None
    is_cancelled: bool = False
    # What was last said of its outcome.
    told: Finding | None = None
    _reckonings: list[Reckoning] | None = None

    def add(self, step: AddItem | Adjust | Pay) -> None:
        self.last_step, self._reckonings = step.exchange, None
        self.shown_open = self.shown_shut = None
        if len(self.lines) + len(self.payments) >= _MOST_STEPS:
            self.is_intact, self.lines, self.payments = False, [], []
        if isinstance(step, Pay):
            self.payments.append(step)
        else:
            self.lines.append(step)

    def drop_last_payment(self) -> None:
        self.payments.pop()
        self._reckonings = None

    def repeats(self) -> Iterator[tuple[int, int]]:
        """The start and the stop in `lines` of each run that is the same as the one just before it."""
        contents = [content_of(line.exchange) for line in self.lines]
        for start in range(1, len(contents)):
            # A host sends again either its last step, or all from the first.
            for size in dict.fromkeys((start, 1)):
                if contents[start - size : start] == contents[start : start + size]:
                    yield start, start + size

    @property
    def reckonings(self) -> list[Reckoning]:
        if self._reckonings is None:
            self._reckonings = list(self._reckon()) if self.lines and self.is_intact else []
        return self._reckonings

    @property
    def usual(self) -> list[Reckoning]:
        return [each for each in self.reckonings if each.is_usual]

    @property
    def exact(self) -> Reckoning | None:
        """The reckoning in which the payments are just the total, as near as rounding allows."""
        fitting = (each for each in self.reckonings if each.paid and abs(each.due) <= each.leeway)
        return min(fitting, key=lambda each: (not each.is_usual, abs(each.due)), default=None)

    @property
    def is_covered(self) -> bool:
        """As far as can be told, the host has paid it. A payment of nothing may stand for the exact sum."""
        if not self.payments or not self.reckonings or self.exact:
            return bool(self.payments)
        return any(each.due <= each.leeway or not each.payments[-1] for each in self.usual or self.reckonings)

    @property
    def is_surely_short(self) -> bool:
        short = [bool(self.payments) and each.due > each.leeway and all(each.payments) for each in self.reckonings]
        return bool(short) and all(short)

    @property
    def is_surely_paid(self) -> bool:
        return self.is_whole and bool(self.reckonings) and all(each.paid and each.due <= 0 for each in self.reckonings)

    def _reckon(self) -> Iterator[Reckoning]:
        request = self.last_step.request if self.last_step else None
        answer = request.context.get(AMOUNTS.key, "") if request else ""
        for coding in [answer] if answer in AMOUNTS.readings else AMOUNTS.readings:
            yield from self._in_coding(coding, is_usual=coding == (answer or AMOUNTS.assumed))

    def _in_coding(self, coding: str, *, is_usual: bool) -> Iterator[Reckoning]:
        def column(steps: Sequence[Step], kind: type, key: str) -> list[Decimal]:
            values = [number(fields_in(coding, step).get(key)) for step in steps if isinstance(step, kind)]
            if None in values:
                raise ValueError("the bytes are no number in this coding")
            return [value for value in values if value is not None]

        try:
            quantities, prices = column(self.lines, AddItem, "quantity"), column(self.lines, AddItem, "price")
            rates, payments = column(self.lines, Adjust, "rate"), column(self.payments, Pay, "amount")
        except ValueError:
            return
        # Whole thousands are surely thousandths. Anything else may be hundredths, and a small number pieces.
        quantity_scales = (
            [1] if not any(each % 1 for each in quantities) else [1, 10, 1000][: 2 + (max(quantities) < 1)]
        )
        rate_scales = [1, *(scale for scale in (10, 100) if rates and max(rates) * scale < 100)]
        for by_quantity, by_rate, of_all in product(quantity_scales, rate_scales, (True, False)[: 1 + bool(rates)]):
            items = [each * by_quantity * price for each, price in zip(quantities, prices, strict=True)]
            lines, leeway = self._amounts(iter(items), (rate * by_rate / 100 for rate in rates), of_all=of_all)
            yield Reckoning(
                coding, by_quantity, by_rate, is_usual and by_quantity == by_rate == 1, lines, payments, leeway
            )

    def _amounts(
        self, items: Iterator[Decimal], shares: Iterator[Decimal], *, of_all: bool
    ) -> tuple[list[Decimal], Decimal]:
        amounts, total, last_item, leeway = [], ZERO, ZERO, ZERO
        for step in self.lines:
            if isinstance(step, AddItem):
                unrounded, is_negative = next(items), step.item.void
            else:
                unrounded = next(shares) * (total if of_all else last_item)
                is_negative = step.adjustments[0].kind == "discount"
            amount = cost(unrounded, Decimal(1)) or ZERO
            leeway += KOPECK * (amount != unrounded)
            amounts.append(-amount if is_negative else amount)
            total += amounts[-1]
            last_item = amounts[-1] if isinstance(step, AddItem) else last_item + amounts[-1]
        return amounts, leeway
