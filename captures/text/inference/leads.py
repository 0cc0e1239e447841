"""Finds which runs of bytes in a sample are traffic, by what stands before them.

In `12 10:00:00 [17] Send 08 02 05 10 1E 00 00 00 0B` five places could be the start of the bytes. Each has a lead:
none, "# ", "# #:#:# [", "Send " and "Send # ". Only the runs behind the last make frames, line after line.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations, islice, pairwise
from typing import NamedTuple

from captures.frames import FrameTest
from captures.text.inference.evidence import proved_frames, weigh
from captures.text.inference.notation import Notation, notations_in
from captures.text.inference.text_column import without_text_column
from captures.text.inference.usual_words import AGAIN, CONTROL_NAME, suggested_side

_TOKEN = re.compile(r"\w+|[^\w\s]")
NUMBER = re.compile(r"(?:0[xX])?(?=[A-Fa-f]*[0-9])[0-9A-Fa-f]+")
_ANY_NUMBER = r"(?:0[xX])?[0-9A-Fa-f]++"
_ANY_WORD = r"(?=\w*?[^\W\dA-Fa-f])\w++"
_WORD = re.compile(r"\b[^\W\d]+\b")
_REAL_WORD = re.compile(_ANY_WORD)
# A line may begin with bytes or with a stamp, whose first digits would pass for some.
_STAMP = re.compile(
    r"\d\d?[-:./](?:\d\d?|[^\W\d]{3})[-:./]\d+(?:[.,:]\d{3,9})?[ \t,;T|\]]+\S|\d\d?/\w{3}/|\d{9,13}(?:\.\d|[ \t]+\S)"
)

# Heads that differ only in their digits have one lead. A zero may begin "0x".
_SAME_DIGITS, _SAME_BUT_ZERO = str.maketrans("023456789", "1" * 9), str.maketrans("23456789", "1" * 8)
_LONGEST_GAP = 48
_LONGEST_HEAD = 600
# An offset, a length or a thread's number may stand before the bytes and look like one of them.
_MOST_NUMBERS_SKIPPED = 2
_MOST_RUNS_IN_A_LINE = 24
_LEADS_TRIED = 32
_LEADS_PAIRED = 6
_MOST_LEADS = 12
# With more words than this before one gap, the word is a remark and any will do.
_MOST_FIXED_WORDS = 4
_MOST_FIELDS = 5
_JUNK_COST = 0.5
_FEW_BYTES = 4


class Lead(NamedTuple):
    """Patterns: of the last word, empty if the line has none so far, and of all between that and the run."""

    word: str
    gap: str

    @property
    def pattern(self) -> str:
        """Of the whole head."""
        if not self.word:
            return self.gap
        before = ".*" if self.word == _ANY_WORD else ".*?"
        if (letter := self.word[0]).isalpha():
            # The same as .*? and several times faster: it leaps from one such letter to the next.
            before = rf"[^{letter}\n]*+(?:{letter}[^{letter}\n]*+)*?"
        return rf"{before}(?<!\w){self.word}{self.gap}"


def lead_of(head: str) -> Lead | None:
    digits = _SAME_BUT_ZERO if "0x" in head or "0X" in head else _SAME_DIGITS
    return _lead_of_shape(head[-_LONGEST_HEAD:].translate(digits))


@lru_cache(maxsize=1024)
def _lead_of_shape(head: str) -> Lead | None:
    tokens = _TOKEN.findall(head)
    word, gap = "", list[str]()
    for token in reversed(tokens):
        if NUMBER.fullmatch(token):
            gap.append(_ANY_NUMBER)
        elif token[0].isalnum() or token[0] == "_":
            word = re.sub("[0-9]+", "[0-9]+", token)
            break
        elif len(gap) < _LONGEST_GAP:
            gap.append(re.escape(token))
        else:
            return None
    return Lead(word, r"[ \t]*+" + "".join(rf"{token}[ \t]*+" for token in reversed(gap)))


def head_pattern(leads: Iterable[Lead]) -> str:
    """One pattern for the heads of all the leads, in which the more particular come first."""
    ordered = sorted(
        leads, key=lambda lead: (lead == lead_of(""), lead.word == _ANY_WORD, bool(lead.word), -len(lead.gap))
    )
    patterns = (lead.pattern if lead.word else f"{lead.pattern}(?!{_STAMP.pattern})" for lead in ordered)
    return f"(?:{'|'.join(patterns) or '(?!)'})"


class Spot(NamedTuple):
    line: int
    start: int
    end: int
    data: bytes
    lead: Lead


class Placing(NamedTuple):
    """Where a sample's bytes are."""

    notation: Notation
    leads: tuple[Lead, ...]
    # Of further runs on a line, counted from the end of the run before.
    later_leads: tuple[Lead, ...]
    score: float


def find_placing(lines: Sequence[str], test: FrameTest) -> Placing | None:
    placings = [_Search(lines, notation, test).placing() for notation in notations_in("\n".join(lines))]
    best = max(placings, key=lambda placing: placing.score)
    if best.leads and best.notation.separator:
        counted = _Search(lines, best.notation.before_a_number(), test).placing()
        best = max(best, counted, key=lambda placing: placing.score)
    return best if best.leads else None


class _Search:
    def __init__(self, lines: Sequence[str], notation: Notation, test: FrameTest) -> None:
        self._lines, self._notation, self._test = lines, notation, test
        self._runs = re.compile(notation.run)
        self._separators = re.compile(notation.separator or "(?!)")
        self._chosen: list[Spot] = []
        self._known_words: set[str] = set()
        self._score = 0.0
        # Most of a log is polls, whose bytes are the same.
        self._holds_frame = cache(lambda data: len(data) >= _FEW_BYTES and bool(proved_frames(data, test)))

    def placing(self) -> Placing:
        fields: list[list[Lead]] = []
        starts = dict.fromkeys(range(len(self._lines)), 0)
        while len(fields) < _MOST_FIELDS and (spots := self._choose(self._candidates(starts))):
            fields.append(list(dict.fromkeys(spot.lead for spot in spots)))
            starts = {spot.line: spot.end for spot in spots}
        later = dict.fromkeys(lead for leads in fields[1:] for lead in leads)
        return Placing(self._notation, tuple(fields[0]) if fields else (), tuple(later), self._score)

    def _candidates(self, starts: dict[int, int]) -> list[list[Spot]]:
        """For each promising lead, its spot in each line that has one."""
        by_lead: defaultdict[Lead, dict[int, Spot]] = defaultdict(dict)
        for line, start in starts.items():
            for spot in self._spots(line, start):
                by_lead[spot.lead].setdefault(line, spot)
        by_gap = defaultdict(list)
        for lead, found in by_lead.items():
            if _REAL_WORD.match(lead.word) and any(len(spot.data) >= _FEW_BYTES for spot in found.values()):
                by_gap[lead.gap].append(lead)
        for gap, leads in by_gap.items():
            if len(leads) > _MOST_FIXED_WORDS:
                any_word = Lead(_ANY_WORD, gap)
                spots = sorted(spot for lead in leads for spot in by_lead[lead].values())
                by_lead[any_word] = {spot.line: spot._replace(lead=any_word) for spot in spots}
        promising = [list(spots.values()) for spots in by_lead.values() if self._is_promising(spots.values())]
        return sorted(promising, key=lambda spots: -sum(len(spot.data) + 2 for spot in spots))[:_LEADS_TRIED]

    def _spots(self, line: int, start: int) -> Iterator[Spot]:
        text = self._lines[line]
        for run in islice(self._runs.finditer(text, start), _MOST_RUNS_IN_A_LINE):
            skips = islice(self._separators.finditer(text, *run.span()), _MOST_NUMBERS_SKIPPED)
            holds_frame = False
            for begin in (run.start(), *(skip.end() for skip in skips)):
                if (lead := lead_of(text[start:begin])) and (lead.word or not _STAMP.match(text, begin)):
                    data, end = without_text_column(self._notation, text, begin, run.end())
                    holds_frame = holds_frame or self._holds_frame(data)
                    yield Spot(line, begin, end, data, lead)
            if holds_frame:
                return

    def _is_promising(self, spots: Iterable[Spot]) -> bool:
        rows = [spot.data for spot in spots]
        if any(len(row) >= _FEW_BYTES for row in rows) or weigh(rows, self._test).explained * 2 > sum(map(len, rows)):
            return True
        # The last few bytes of a frame, on a line of their own.
        return all(not spot.lead.word and not _TOKEN.search(self._lines[spot.line], spot.end) for spot in spots)

    def _choose(self, candidates: list[list[Spot]]) -> list[Spot]:
        """Take the lead that adds most, again and again. A frame's first and further rows only add together."""
        taken: list[Spot] = []
        for _ in range(_MOST_LEADS):
            pairs = (one + other for one, other in combinations(candidates[:_LEADS_PAIRED], 2) if _apart(one, other))
            spots = self._best_gain(candidates) or self._best_gain(pairs)
            if not spots:
                break
            taken += spots
            candidates = [each for each in candidates if _apart(each, spots)]
        return taken

    def _best_gain(self, candidates: Iterable[list[Spot]]) -> list[Spot]:
        best: list[Spot] = []
        for spots in candidates:
            if self._chosen and self._are_remarks(spots):
                continue
            if (score := self._score_of(sorted(self._chosen + spots))) > self._score:
                best, self._score = spots, score
        self._chosen += best
        self._known_words |= self._words(best)
        return best

    def _words(self, spots: list[Spot]) -> set[str]:
        texts = (self._lines[spot.line][: spot.start] + " " + self._lines[spot.line][spot.end :] for spot in spots)
        return set(_WORD.findall(" ".join(set(" ".join(texts).translate(_SAME_DIGITS).split()))))

    def _are_remarks(self, spots: list[Spot]) -> bool:
        """In "shift 05 is open" a number passes for a control, but the line is worded unlike the traffic."""
        if any(len(spot.data) > 1 for spot in spots):
            return False
        new_words = self._words(spots) - self._known_words
        return len(new_words) > 1 and not any(CONTROL_NAME.match(word) or suggested_side(word) for word in new_words)

    def _score_of(self, spots: list[Spot]) -> float:
        evidence = weigh([spot.data for spot in spots], self._test)
        echoed = sum(
            len(frame.data)
            for before, frame in pairwise(evidence.frames)
            if frame.data == before.data and self._is_echo(spots[before.first_row], spots[frame.first_row])
        )
        return evidence.explained - (1 + _JUNK_COST) * echoed - _JUNK_COST * evidence.unexplained

    def _is_echo(self, first: Spot, second: Spot) -> bool:
        """Two layers of a program may each log the same frame."""
        return first.lead != second.lead and not AGAIN.search(self._lines[second.line])


def _apart(one: list[Spot], other: list[Spot]) -> bool:
    """Whether two leads belong to different lines, but for the odd number that happens to look like a byte."""
    shared = {spot.line for spot in one} & {spot.line for spot in other}
    return 4 * len(shared) < min(len(one), len(other))
