"""The longest common subsequence of two long sequences.

Till traffic repeats itself, which makes difflib quadratic. Here a row of the table is one big integer (the method of
Allison and Dix), and a large table is split in two (Hirschberg's), so the time does not depend on the content.
"""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence
from heapq import nlargest
from itertools import accumulate

Pairs = list[tuple[int, int]]

_MOST_CELLS_KEPT = 1 << 26
# A rarer item's mask is made anew each time, so that there are never many.
_FEWEST_USES_TO_KEEP = 8
_MOST_MASKS_KEPT = 1024


def common_places(first: Sequence[Hashable], second: Sequence[Hashable]) -> Pairs:
    """The places of the common items in both, rising. Of equal choices it takes the earliest."""
    start = 0
    while start < min(len(first), len(second)) and first[start] == second[start]:
        start += 1
    shared = set(first[start:]) & set(second[start:])
    places = [[at for at in range(start, len(side)) if side[at] in shared] for side in (first, second)]
    found = _split([first[at] for at in places[0]], [second[at] for at in places[1]])
    return [(at, at) for at in range(start)] + [(places[0][one], places[1][other]) for one, other in found]


def _split(first: Sequence[Hashable], second: Sequence[Hashable]) -> Pairs:
    if len(first) < 2 or len(first) * len(second) <= _MOST_CELLS_KEPT:
        return _traced(first, second)
    middle = len(first) // 2
    before = _lengths(first[:middle], second)
    after = _lengths(first[middle:][::-1], second[::-1])[::-1]
    cut = min(range(len(second) + 1), key=lambda at: (-before[at] - after[at], abs(at - middle)))
    later = _split(first[middle:], second[cut:])
    return _split(first[:middle], second[:cut]) + [(one + middle, other + cut) for one, other in later]


def _rows(first: Sequence[Hashable], second: Sequence[Hashable]) -> Iterator[int]:
    """A row for each prefix of `first`. A bit is clear where that item of `second` makes the subsequence longer."""
    places = defaultdict(list)
    for at, item in enumerate(second):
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


def _lengths(first: Sequence[Hashable], second: Sequence[Hashable]) -> list[int]:
    """Of the subsequence that `first` has in common with each prefix of `second`."""
    (row,) = deque(_rows(first, second), maxlen=1)
    bits = f"{row:0{len(second)}b}"[::-1][: len(second)]
    return list(accumulate((bit == "0" for bit in bits), initial=0))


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
