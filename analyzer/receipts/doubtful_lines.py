"""Which of a receipt's unanswered commands ran, by the figure that the device gives afterwards."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import product

# Beyond this, too many mixtures would fit.
_MOST_DOUBTS = 6


def which_ran(amounts: Sequence[Decimal], surplus: Decimal) -> tuple[bool, ...] | None:
    """The one choice of amounts that makes the surplus. Of equal amounts the earlier are taken to have run."""
    if len(amounts) > _MOST_DOUBTS:
        return None
    choices: dict[tuple[Decimal, ...], tuple[bool, ...]] = {}
    for ran in product((True, False), repeat=len(amounts)):
        chosen = sorted(amount for amount, has_run in zip(amounts, ran, strict=True) if has_run)
        if sum(chosen) == surplus:
            choices.setdefault(tuple(chosen), ran)
    return next(iter(choices.values())) if len(choices) == 1 else None
