"""The longest common subsequence of two long sequences.

Till traffic repeats itself, which makes difflib quadratic. Here a row of the table is one big integer (the method of
Allison and Dix), and a large table is split in two (Hirschberg's), so the time does not depend on the content.
"""

from array import array
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence
from heapq import nlargest
from itertools import accumulate

Pairs = list[tuple[int, int]]

_MOST_CELLS_KEPT = 1 << 24
# A rarer item's mask is made anew each time, so that there are never many.
_FEWEST_USES_TO_KEEP = 8
_MOST_MASKS_KEPT = 1024


def common_places(first: Sequence[Hashable], second: Sequence[Hashable]) -> Iterator[tuple[int, int]]:
    """The places of the common items in both, rising. Of equal choices it takes the earliest."""
    start = _common_start(first, second)
    ones, others = _places_shared(first, second, start), _places_shared(second, first, start)
    found = _split([first[at] for at in ones], [second[at] for at in others])
    yield from ((at, at) for at in range(start))
    yield from ((ones[one], others[other]) for one, other in found)


def _places_shared(side: Sequence[Hashable], other_side: Sequence[Hashable], start: int) -> "array[int]":
    items = dict.fromkeys(other_side[start:])
    return array("I", (at for at in range(start, len(side)) if side[at] in items))


def _common_start(first: Sequence[Hashable], second: Sequence[Hashable]) -> int:
    differing = (at for at, (one, other) in enumerate(zip(first, second, strict=False)) if one != other)
    return next(differing, min(len(first), len(second)))


def _split(first: Sequence[Hashable], second: Sequence[Hashable]) -> Iterator[tuple[int, int]]:
    start = _common_start(first, second)
    yield from ((at, at) for at in range(start))
    first, second = first[start:], second[start:]
    if len(first) < 2 or len(first) * len(second) <= _MOST_CELLS_KEPT:
        yield from ((start + one, start + other) for one, other in _traced(first, second))
        return
    middle = len(first) // 2
    cut = _best_cut(first, second, middle)
    yield from ((start + one, start + other) for one, other in _split(first[:middle], second[:cut]))
    yield from ((start + middle + one, start + cut + other) for one, other in _split(first[middle:], second[cut:]))


def _best_cut(first: Sequence[Hashable], second: Sequence[Hashable], middle: int) -> int:
    """The place in `second` that goes with this place in `first`."""
    before = _lengths(first[:middle], second)
    after = _lengths(first[middle:][::-1], second[::-1])[::-1]
    return min(range(len(second) + 1), key=lambda at: (-before[at] - after[at], abs(at - middle)))


def _rows(first: Sequence[Hashable], second: Sequence[Hashable]) -> Iterator[int]:
    """A row for each prefix of `first`. A bit is clear where that item of `second` makes the subsequence longer."""
    places, wanted = defaultdict(list), set(first)
    for at, item in enumerate(second):
        if item in wanted:
            places[item].append(at)
    commonest = nlargest(_MOST_MASKS_KEPT, places, key=lambda item: len(places[item]))
    masks = {item: _mask(places[item]) for item in commonest if len(places[item]) >= _FEWEST_USES_TO_KEEP}
    row = everything = (1 << len(second)) - 1
    yield row
    for item in first:
        matched = row & (masks.get(item) or _mask(places.get(item, [])))
        row = ((row + matched) | (row - matched)) & everything
        yield row


def _mask(places: list[int]) -> int:
    return sum(1 << at for at in places)


def _lengths(first: Sequence[Hashable], second: Sequence[Hashable]) -> "array[int]":
    """Of the subsequence that `first` has in common with each prefix of `second`."""
    (row,) = deque(_rows(first, second), maxlen=1)
    bits = f"{row:0{len(second)}b}"[::-1][: len(second)]
    return array("I", accumulate((bit == "0" for bit in bits), initial=0))


def _traced(first: Sequence[Hashable], second: Sequence[Hashable]) -> Pairs:
    """The table is made from the ends, so that the way back through it runs forwards."""
    rows = list(_rows(first[::-1], second[::-1]))[::-1]
    pairs: Pairs = []
    one = other = 0
    while one < len(first) and other < len(second):
        if first[one] == second[other]:
            pairs.append((one, other))
            one, other = one + 1, other + 1
        elif rows[one] >> (len(second) - 1 - other) & 1:
            other += 1
        else:
            one += 1
    return pairs
