"""Finds a stamp that is only a number: seconds or milliseconds since 1970, or since the program started."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from captures.chunk import MICROSECOND, MILLISECOND, SECOND, Clock
from captures.text.inference.leads import Lead, lead_of
from captures.text.stamps import nanoseconds

# A comma is a decimal point only in a log where it is nothing else.
_NUMBERS = (r"(?<![\w.])([0-9]{1,19}(?:\.[0-9]{1,9})?)(?![0-9.])", r"(?<![\w,])([0-9]{1,10},[0-9]{3,9})(?![0-9,])")
_MILLISECONDS = re.compile(r"(?i)(?:ms|msec|millis|ticks?|мс)(?![^\W\d])")
_MICROSECONDS = re.compile(r"(?i)(?:[uµ]s|usec|micros|мкс)(?![^\W\d])")
_YEARS_2001_TO_2096 = range(10**9 * SECOND, 4 * 10**9 * SECOND)
_FIRST_NUMBER = Lead("", "[^0-9]*+")
_MOST_NUMBERS_IN_A_LINE = 12
_USUAL_SHARE = 0.9


class TimeCounter(NamedTuple):
    pattern: re.Pattern[str]
    # In nanoseconds.
    unit: int
    clock: Clock

    def read(self, text: str) -> tuple[int, int] | None:
        """The time in a line, and the step of its last digit."""
        if not (match := self.pattern.match(text)):
            return None
        decimals = len(match[1].replace(",", ".").partition(".")[2])
        return nanoseconds(match[1]) * self.unit // SECOND, max(1, self.unit // 10**decimals)


def find_counter(labels: Sequence[str]) -> TimeCounter | None:
    """`labels` are lines of traffic without their bytes. A whole number with no unit may count lines, and is left."""
    for number in _NUMBERS:
        columns: defaultdict[Lead | None, list[re.Match[str]]] = defaultdict(list)
        for label in labels:
            for place, match in enumerate(islice(re.finditer(number, label), _MOST_NUMBERS_IN_A_LINE)):
                if not place:
                    columns[_FIRST_NUMBER].append(match)
                columns[lead_of(label[: match.start()])].append(match)
        # The word before the number may be one of two markers.
        for lead in [lead for lead in columns if lead and lead.word]:
            columns[Lead(r"[^\W\d]+", lead.gap)] += columns[lead]
        for column, matches in columns.items():
            if column and (counter := _as_counter(column, number, matches[0])) and _runs_on(counter, labels):
                return counter
    return None


def _as_counter(lead: Lead, number: str, first: re.Match[str]) -> TimeCounter | None:
    pattern = re.compile(lead.pattern + number)
    for unit in (SECOND, MILLISECOND, MICROSECOND, 1):
        if nanoseconds(first[1]) * unit // SECOND in _YEARS_2001_TO_2096:
            return TimeCounter(pattern, unit, "absolute")
    before, after = re.findall(r"[^\W\d_]+", first.string[: first.start()]), first.string[first.end() :].lstrip()
    for name, unit in ((_MILLISECONDS, MILLISECOND), (_MICROSECONDS, MICROSECOND)):
        if name.match(after) or (before and name.fullmatch(before[-1])):
            return TimeCounter(pattern, unit, "relative")
    return None if first[1].isdigit() else TimeCounter(pattern, SECOND, "relative")


def _runs_on(counter: TimeCounter, labels: Sequence[str]) -> bool:
    """Unlike a duration or a version, a stamp is on every line, never goes back and does not stand still."""
    times = [stamp[0] for label in labels if (stamp := counter.read(label))]
    if len(times) < _USUAL_SHARE * len(labels):
        return False
    steps_back = sum(later < earlier for earlier, later in pairwise(times))
    return steps_back <= len(times) // 50 and (counter.clock == "absolute" or times[0] < times[-1])
