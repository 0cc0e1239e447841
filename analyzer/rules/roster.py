"""Which rules there are for a family, in their order, and which of them watch each command.

A host may open thousands of conversations. All that are alike share one roster, so that none makes a rule just to ask.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from analyzer.families import family_part
from analyzer.rules.device.errors import RefusedCommand

if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Hashable, MutableMapping, Sequence

    from analyzer.conversation import Conversation
    from analyzer.rules.rule import Rule
    from dissectors.protocol import Protocol


class Roster:
    def __init__(self, common: Sequence[type[Rule]]) -> None:
        self._orders: dict[Protocol | None, Sequence[type[Rule]]] = {None: common}
        self._watchers: dict[tuple[Protocol, int], dict[type[Rule], None]] = {}

    def rules_of(self, protocol: Protocol | None) -> Sequence[type[Rule]]:
        if protocol is not None and protocol not in self._orders:
            own: tuple[type[Rule], ...] = family_part(protocol.id, "rules.RULES", ())
            rules = self._orders[protocol] = []
            for common in self._orders[None]:
                rules += [common, *(rule for rule in own if rule.runs_after is common)]
            at = rules.index(RefusedCommand)
            rules[at:at] = [rule for rule in own if rule.runs_after is None]
        return self._orders[protocol]

    def watchers(
        self, protocol: Protocol | None, code: int | None, sample: Callable[[type[Rule]], Rule]
    ) -> Collection[type[Rule]]:
        """`sample` gives a rule to ask."""
        if protocol is None or code is None:
            return ()
        watchers = self._watchers.get((protocol, code))
        if watchers is None:
            watching = (rule for rule in self.rules_of(protocol) if sample(rule).watches(protocol, code))
            watchers = self._watchers[protocol, code] = dict.fromkeys(watching)
        return watchers


def roster_for(
    conversation: Conversation, common: Sequence[type[Rule]], shared: MutableMapping[Hashable, Any]
) -> Roster:
    """A link in a driver's log has its own, since what is watched there depends on the links before it."""
    link = conversation.link
    if link.stamped_by_program:
        return Roster(common)
    key = Roster, link.transport, link.broadcast, link.merges_bursts, link.device is None, conversation.timed
    roster: Roster = shared.get(key) or shared.setdefault(key, Roster(common))
    return roster
