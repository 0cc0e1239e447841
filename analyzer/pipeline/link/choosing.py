"""Which of a family's tables holds on a link."""

from collections.abc import Sequence
from functools import cache

from dissectors.discipline import PLAIN, PLAIN_OVER_UDP, Discipline
from dissectors.framings.base import Framing
from dissectors.registry import family_module


@cache
def disciplines_of(protocol_id: str) -> Sequence[Discipline]:
    """The `DISCIPLINES` of the family's `link` module, the most particular first."""
    module = family_module(protocol_id, "link")
    return module.DISCIPLINES if module else ()


@cache
def choose(protocol_id: str | None, framing: Framing | None, over: str) -> tuple[Discipline, dict[int, Discipline]]:
    """The usual table, and those that a request's start byte switches to."""
    declared = disciplines_of(protocol_id) if protocol_id else ()
    fitting = [each for each in declared if each.framing in (None, framing) and each.over in (None, over)]
    usual = next((each for each in fitting if each.start is None), PLAIN_OVER_UDP if over == "udp" else PLAIN)
    return usual, {each.start: each for each in reversed(fitting) if each.start is not None}
