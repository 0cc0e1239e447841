"""Finds what tells the host's lines from the device's, given some lines whose side the protocol has shown.

Anything may: a word in any language, an arrow, the order of two names, a digit in a column, an indent, being the
second run on a line, or any of these in a heading above. Each is a *trait* of a line, and a trait that one side's lines
have and the other's lack is that side's *marker*.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple
from unicodedata import normalize

from captures.chunk import DEVICE, HOST, Side
from captures.text.inference.leads import NUMBER
from captures.text.inference.usual_words import suggested_side

_TOKEN = re.compile(r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}(?::[0-9]{1,5})?|\w+|[-=]*[<>]+[-=]*|[^\w\s]")

_OPPOSITES: dict[Side, Side] = {HOST: DEVICE, DEVICE: HOST}
_MOST_MARKERS_OF_A_SIDE = 3
# A command that the tables lack may be taken for the wrong side's.
_MISTAKEN_SHARE = 0.15
_UNMARKED_SHARE = 0.1


class Trait(NamedTuple):
    # In the order of preference.
    where: Literal["head", "heading", "tail"]
    # "text": one token or two. "digit": a lone digit and its place. "place": where on the line the run stands.
    kind: Literal["text", "digit", "place"]
    text: str


class Example(NamedTuple):
    traits: frozenset[Trait]
    side: Side
    begins_frame: bool


Markers = dict[Trait, Side]


def tokens_of(text: str) -> list[str]:
    return ["#" if NUMBER.fullmatch(token) else token for token in _TOKEN.findall(text)]


def traits_of(text: str, where: Literal["head", "heading", "tail"]) -> set[Trait]:
    tokens = tokens_of(text)
    words = [token for token in tokens if token[0].isalnum()]
    texts = {*tokens, *map(" ".join, pairwise(tokens)), *map(" ".join, pairwise(words))} - {"#", "# #"}
    traits = {Trait(where, "text", each) for each in texts}
    values = re.findall(r"\w+", text)
    # Places are counted from the run, since a stamp may be of any length.
    for place, value in enumerate(values if where == "tail" else reversed(values)):
        if len(value) == 1 and value.isdigit():
            traits.add(Trait(where, "digit", f"{value} {place}"))
    if where == "head":
        traits.add(Trait(where, "place", f"indent {text[len(text.rstrip()) :]}"))
    if where == "head" and tokens and not tokens[-1][0].isalnum():
        traits.add(Trait(where, "place", "behind " + " ".join(tokens[-2:])))
    return traits


def side_of(traits: set[Trait], markers: Markers) -> Side | None:
    """A marker in another case or width counts if there is none exactly as it was."""
    if side := next((side for trait, side in markers.items() if trait in traits), None):
        return side
    folded = set(map(_folded, traits))
    return next((side for trait, side in markers.items() if _folded(trait) in folded), None)


def _folded(trait: Trait) -> Trait:
    return trait._replace(text=normalize("NFKC", trait.text).casefold())


def find_markers(examples: Sequence[Example], others: Sequence[frozenset[Trait]], *, usual_only: bool) -> Markers:
    """Empty if no traits tell the sides apart. `others` are the traits of runs that are no traffic.

    With `usual_only`, or where only one side speaks, a marker must be a usual word or an arrow: every line has
    "DEBUG" too, and the other side's lines will when they come.
    """
    counts = {
        side: Counter(t for each in examples if each.side == side for t in each.traits) for side in (HOST, DEVICE)
    }
    usual_only = usual_only or not all(counts.values())
    elsewhere = Counter(trait for traits in others for trait in traits)
    markers: Markers = {}
    for side, opposite in _OPPOSITES.items():
        costs = {
            trait: 2 * counts[opposite][trait] + elsewhere[trait] / 2
            for trait, count in counts[side].items()
            if counts[opposite][trait] <= _MISTAKEN_SHARE * count and (not usual_only or suggested_side(trait.text))
        }
        markers |= dict.fromkeys(_covering([each for each in examples if each.side == side], costs), side)
    beginnings = [each for each in examples if each.begins_frame]
    unmarked = sum(each.traits.isdisjoint(markers) for each in beginnings)
    if unmarked > _UNMARKED_SHARE * len(beginnings):
        return {}
    if all(counts.values()) and len(set(markers.values())) < 2 and not usual_only:
        return {}
    return dict(sorted(markers.items(), key=lambda marker: marker[0].where))


def _covering(examples: list[Example], costs: dict[Trait, float]) -> list[Trait]:
    """The few traits that most of the examples have."""
    chosen: list[Trait] = []
    while len(chosen) < _MOST_MARKERS_OF_A_SIDE:
        left = Counter(trait for each in examples if each.traits.isdisjoint(chosen) for trait in each.traits)
        # A further marker must not be just some word of one odd line.
        framed = Counter(
            t for each in examples if each.begins_frame and each.traits.isdisjoint(chosen) for t in each.traits
        )
        worthy = [t for t in left if t in costs and (not chosen or (t.kind == "text" and _is_likely(t, framed[t])))]
        best = min(
            worthy, key=lambda trait: (costs[trait] - left[trait] - framed[trait], _oddness(trait)), default=None
        )
        if best is None or left[best] <= costs[best]:
            break
        chosen.append(best)
    return chosen


def _is_likely(trait: Trait, frames: int) -> bool:
    return "#" not in trait.text and (frames > 1 or bool(suggested_side(trait.text)))


def _oddness(trait: Trait) -> tuple[bool, str, bool, int, str]:
    return not suggested_side(trait.text), trait.where, trait.kind != "text", trait.text.count(" "), trait.text
