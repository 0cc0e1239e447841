"""Aligns two devices' commands: first the identical ones, then those that moved, then the alike among the rest."""

from array import array
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain, product
from typing import Literal, NamedTuple

from analyzer.comparison.steps import DeviceSteps, SentCommand
from analyzer.comparison.subsequence import Pairs, common_places
from analyzer.comparison.values import PASSWORD, Change, Values, changes_between, values_of

# Across more common commands than this, the same request is another receipt's rather than one that moved.
_FARTHEST_MOVE = 50
# Where there are more ways to pair than this, commands are paired by their codes alone.
_MOST_PAIRS_WEIGHED = 900

# "missing" is in the first capture only, and "extra" in the second only.
Kind = Literal["missing", "extra", "reordered", "changed"]
# The places on each side between two identical commands.
_Gap = tuple[range, range]


class Difference(NamedTuple):
    kind: Kind
    first: SentCommand | None
    second: SentCommand | None
    results_differ: bool = False
    # Two passwords that differ are told once.
    tells_password: bool = False

    @property
    def changes(self) -> list[Change]:
        """Worked out when asked for, since a list of every changed value would outweigh the captures."""
        first, second = self.first, self.second
        if first is None or second is None or (first.essence == second.essence and not self.tells_password):
            return []
        if first.request.frame.payload == second.request.frame.payload:
            return []
        changes = changes_between(_values_of(first), _values_of(second))
        return [change for change in changes if self.tells_password or change.path != PASSWORD]

    @property
    def step(self) -> SentCommand:
        """The one that names the command."""
        return next(step for step in (self.first, self.second) if step)


class Comparison(NamedTuple):
    """A track is None where that capture has no such device."""

    first: DeviceSteps | None
    second: DeviceSteps | None
    differences: list[Difference]


def compare(first: Sequence[DeviceSteps], second: Sequence[DeviceSteps]) -> list[Comparison]:
    return [
        Comparison(one, other, list(_Alignment(one.steps if one else [], other.steps if other else []).differences()))
        for one, other in list(_paired_tracks(first, second))
    ]


def _paired_tracks(
    first: Sequence[DeviceSteps], second: Sequence[DeviceSteps]
) -> Iterator[tuple[DeviceSteps | None, DeviceSteps | None]]:
    """Devices of one protocol go together by the requests they share, then by name, then in order."""

    @cache
    def requests(track: DeviceSteps) -> Counter[bytes]:
        return Counter(step.essence for step in track.steps)

    def likeness(pair: tuple[DeviceSteps, DeviceSteps]) -> tuple[int, bool]:
        one, other = map(requests, pair)
        shared = sum(min(count, other[essence]) for essence, count in one.items())
        return shared, pair[0].name == pair[1].name

    partners: dict[DeviceSteps, DeviceSteps] = {}
    free = dict.fromkeys(second)
    candidates = [(one, other) for one, other in product(first, second) if one.protocol is other.protocol]
    for one, other in sorted(candidates, key=likeness, reverse=True) if len(candidates) > 1 else candidates:
        if one not in partners and other in free:
            partners[one] = other
            del free[other]
    yield from ((one, partners.get(one)) for one in first)
    yield from ((None, other) for other in free)


class _Alignment:
    def __init__(self, first: list[SentCommand], second: list[SentCommand]) -> None:
        self._first, self._second = first, second
        self._told_passwords: set[Hashable] = set()

    def differences(self) -> Iterator[Difference]:
        first, second = self._first, self._second
        # Nearly all commands are identical, so their places are kept as plain numbers.
        in_first, in_second = array("I"), array("I")
        for one, other in common_places([step.essence for step in first], [step.essence for step in second]):
            in_first.append(one)
            in_second.append(other)
        identical = zip(in_first, in_second, strict=True)
        gaps = {number: gap for number, gap in enumerate(_gaps(identical, len(first), len(second))) if any(gap)}
        moved = self._moves(gaps)
        arrived = set(moved.values())
        for number in range(len(in_first) + 1):
            if number in gaps:
                ones, others = gaps[number]
                yield from self._in_gap(ones, [other for other in others if other not in arrived], moved)
            if number < len(in_first):
                yield from self._compared("changed", in_first[number], in_second[number])

    def _moves(self, gaps: dict[int, _Gap]) -> dict[int, int]:
        """Where each request that is left over on both sides has gone."""
        spare: defaultdict[Hashable, list[tuple[int, int]]] = defaultdict(list)
        # The earliest goes last, to be popped first.
        for number, (_, others) in reversed(gaps.items()):
            for other in reversed(others):
                spare[self._second[other].essence].append((number, other))
        moved = {}
        for number, (ones, _) in gaps.items():
            for one in ones:
                waiting = spare.get(self._first[one].essence)
                while waiting and waiting[-1][0] < number - _FARTHEST_MOVE:
                    waiting.pop()
                if waiting and waiting[-1][0] <= number + _FARTHEST_MOVE:
                    moved[one] = waiting.pop()[1]
        return moved

    def _in_gap(self, ones: range, others: list[int], moved: dict[int, int]) -> Iterator[Difference]:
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
            [self._first[one].code for one in ones],
            [self._second[other].code for other in others],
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
        first, second = _values_of(self._first[one]), _values_of(self._second[other])
        shared = first.keys() & second.keys()
        return 1 + len(shared) + sum(first[path].essence == second[path].essence for path in shared)

    def _compared(self, kind: Kind, one: int, other: int) -> Iterator[Difference]:
        first, second = self._first[one], self._second[other]
        passwords = first.password, second.password
        is_news = passwords[0] != passwords[1] and passwords not in self._told_passwords
        self._told_passwords.add(passwords)
        results = {first.result, second.result}
        if kind == "changed" and len(results) == 1 and first.essence == second.essence and not is_news:
            return
        difference = Difference(kind, first, second, len(results) > 1 and None not in results, is_news)
        if difference.results_differ or kind == "reordered" or difference.changes:
            yield difference


@lru_cache(maxsize=_MOST_PAIRS_WEIGHED)
def _values_of(step: SentCommand) -> Values:
    return values_of(step.request)


def _gaps(pairs: Iterable[tuple[int, int]], *sizes: int) -> Iterator[_Gap]:
    """Before each pair, and after the last."""
    next_one = next_other = 0
    for one, other in chain(pairs, [sizes]):
        yield range(next_one, one), range(next_other, other)
        next_one, next_other = one + 1, other + 1
