"""Aligns two devices' commands: first the identical ones, then those that moved, then the alike among the rest."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import Literal, NamedTuple

from analyzer.comparison.steps import SentCommand, Track
from analyzer.comparison.subsequence import Pairs, common_places
from analyzer.comparison.values import PASSWORD, Change, Values, changes_between, values_of

# Across more common commands than this, the same request is another receipt's rather than one that moved.
_FARTHEST_MOVE = 50
# Where there are more ways to pair than this, commands are paired by their codes alone.
_MOST_PAIRS_WEIGHED = 900

# "missing" is in the first capture only, and "extra" in the second only.
Kind = Literal["missing", "extra", "reordered", "changed"]
# The places on each side between two identical commands.
_Gap = tuple[list[int], list[int]]


class Difference(NamedTuple):
    kind: Kind
    first: SentCommand | None
    second: SentCommand | None
    changes: Sequence[Change] = ()
    results_differ: bool = False

    @property
    def step(self) -> SentCommand:
        """The one that names the command."""
        return next(step for step in (self.first, self.second) if step)


class Comparison(NamedTuple):
    """A track is None where that capture has no such device."""

    first: Track | None
    second: Track | None
    differences: list[Difference]


def compare(first: Sequence[Track], second: Sequence[Track]) -> list[Comparison]:
    return [
        Comparison(one, other, list(_Alignment(one.steps if one else [], other.steps if other else []).differences()))
        for one, other in _paired_tracks(first, second)
    ]


def _paired_tracks(first: Sequence[Track], second: Sequence[Track]) -> Iterator[tuple[Track | None, Track | None]]:
    """Devices of one protocol go together by the requests they share, then by name, then in order."""
    requests = {track: Counter(step.essence for step in track.steps) for track in (*first, *second)}

    def likeness(pair: tuple[Track, Track]) -> tuple[int, bool]:
        return (requests[pair[0]] & requests[pair[1]]).total(), pair[0].name == pair[1].name

    partners: dict[Track, Track] = {}
    free = dict.fromkeys(second)
    candidates = [(one, other) for one, other in product(first, second) if one.protocol is other.protocol]
    for one, other in sorted(candidates, key=likeness, reverse=True):
        if one not in partners and other in free:
            partners[one] = other
            del free[other]
    yield from ((one, partners.get(one)) for one in first)
    yield from ((None, other) for other in free)


class _Alignment:
    def __init__(self, first: list[SentCommand], second: list[SentCommand]) -> None:
        self._first, self._second = first, second
        self._values: dict[Hashable, Values] = {}
        self._told_passwords: set[Hashable] = set()

    def differences(self) -> Iterator[Difference]:
        first, second = self._first, self._second
        numbers: dict[Hashable, int] = {}
        sides = ([numbers.setdefault(step.essence, len(numbers)) for step in side] for side in (first, second))
        identical = common_places(*sides)
        gaps = list(_gaps(identical, len(first), len(second)))
        moved = self._moves(gaps)
        arrived = set(moved.values())
        for number, (ones, others) in enumerate(gaps):
            if ones or others:
                yield from self._in_gap(ones, [other for other in others if other not in arrived], moved)
            if number < len(identical):
                yield from self._compared("changed", *identical[number])

    def _moves(self, gaps: list[_Gap]) -> dict[int, int]:
        """Where each request that is left over on both sides has gone."""
        spare: defaultdict[Hashable, deque[tuple[int, int]]] = defaultdict(deque)
        for number, (_, others) in enumerate(gaps):
            for other in others:
                spare[self._second[other].essence].append((number, other))
        moved = {}
        for number, (ones, _) in enumerate(gaps):
            for one in ones:
                waiting = spare[self._first[one].essence]
                while waiting and waiting[0][0] < number - _FARTHEST_MOVE:
                    waiting.popleft()
                if waiting and waiting[0][0] <= number + _FARTHEST_MOVE:
                    moved[one] = waiting.popleft()[1]
        return moved

    def _in_gap(self, ones: list[int], others: list[int], moved: dict[int, int]) -> Iterator[Difference]:
        partners = dict(self._alike([one for one in ones if one not in moved], others))
        waiting = deque(others)
        for one in ones:
            if one in moved:
                yield from self._compared("reordered", one, moved[one])
            elif one in partners:
                while (other := waiting.popleft()) != partners[one]:
                    yield Difference("extra", None, self._second[other])
                yield from self._compared("changed", one, other)
            else:
                yield Difference("missing", self._first[one], None)
        yield from (Difference("extra", None, self._second[other]) for other in waiting)

    def _alike(self, ones: list[int], others: list[int]) -> Pairs:
        """The same commands, in order, chosen so that as many values as possible agree."""
        codes = (
            [self._first[one].request.head.code for one in ones],
            [self._second[other].request.head.code for other in others],
        )
        if codes[0] == codes[1] or len(ones) * len(others) > _MOST_PAIRS_WEIGHED:
            return [(ones[one], others[other]) for one, other in common_places(*codes)]
        if not ones or not others:
            return []

        # The best score and pairs for each prefix of `others`, one row of the table at a time.
        row: list[tuple[int, Pairs]] = [(0, [])] * (len(others) + 1)
        for one, code in zip(ones, codes[0], strict=True):
            above, row = row, [(0, [])]
            for place, other in enumerate(others):
                choices = [above[place + 1], row[place]]
                if code == codes[1][place]:
                    score, pairs = above[place]
                    choices.append((score + self._agreement(one, other), [*pairs, (one, other)]))
                row.append(max(choices, key=lambda choice: choice[0]))
        return row[-1][1]

    def _agreement(self, one: int, other: int) -> int:
        first, second = self._values_of(self._first[one]), self._values_of(self._second[other])
        shared = first.keys() & second.keys()
        return 1 + len(shared) + sum(first[path].essence == second[path].essence for path in shared)

    def _compared(self, kind: Kind, one: int, other: int) -> Iterator[Difference]:
        first, second = self._first[one], self._second[other]
        passwords = first.request.fields.get(PASSWORD), second.request.fields.get(PASSWORD)
        is_news = passwords[0] != passwords[1] and passwords not in self._told_passwords
        self._told_passwords.add(passwords)
        changes = []
        if (is_news or first.essence != second.essence) and first.request.frame.payload != second.request.frame.payload:
            changes = changes_between(self._values_of(first), self._values_of(second))
            changes = [change for change in changes if is_news or change.path != PASSWORD]
        results = {first.result, second.result}
        results_differ = len(results) > 1 and None not in results
        if changes or results_differ or kind == "reordered":
            yield Difference(kind, first, second, changes, results_differ)

    def _values_of(self, step: SentCommand) -> Values:
        request = step.request
        key = request.frame.payload, repr(request.context)
        if key not in self._values:
            self._values[key] = values_of(request)
        return self._values[key]


def _gaps(pairs: Pairs, *sizes: int) -> Iterator[_Gap]:
    """Before each pair, and after the last."""
    next_one = next_other = 0
    for one, other in (*pairs, sizes):
        yield list(range(next_one, one)), list(range(next_other, other))
        next_one, next_other = one + 1, other + 1
