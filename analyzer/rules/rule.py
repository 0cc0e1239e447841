"""The base of a rule: one small unit that looks at a conversation's exchanges in order and reports findings."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Collection, Hashable, Iterable, MutableMapping

    from analyzer.conversation import Conversation
    from analyzer.exchange import Exchange
    from analyzer.finding import Finding
    from analyzer.model.device import DeviceModel
    from dissectors.protocol import Protocol


class Rule(ABC):
    """There is one instance per conversation, so it can remember what came before.

    Most exchanges are clean and of no interest, so a rule says which it wants: those of the commands that it `watches`,
    and with `sees_trouble` every one that has a device error or anything irregular on the link, and the last.
    """

    sees_trouble = False
    # It only puts into words what the device model has found, and is not run where that has no news.
    tells_news = False
    # For a family's own rule: the shared rule that it follows. By default it goes just before the rule on refusals.
    runs_after: type[Rule] | None = None
    # Common to all conversations of an analysis. An entry lasts for as long as some rule holds its value.
    shared: MutableMapping[Hashable, Any]
    # Of the device, with the current exchange already taken in. There is none until the exchange has a protocol.
    model: DeviceModel

    def __init__(self, conversation: Conversation) -> None:
        self.conversation = conversation

    def watches(self, protocol: Protocol, code: int) -> bool:
        """Asked once for each command and kind of link: of the conversation, use only what `watchers_of` does."""
        return False

    @abstractmethod
    def check(self, exchange: Exchange) -> Iterable[Finding]:
        """`exchange.findings` holds what the rules before this one have found."""


class _Watchers(dict["tuple[Protocol, int]", "Collection[type[Rule]]"]):
    """The rules that watch each command, in their order. A plain dict could not be among the shared things."""


def watchers_of(conversation: Conversation, shared: MutableMapping[Hashable, Any]) -> _Watchers:
    """A host may open thousands of conversations, and all that are alike share the answers. A driver's log does not."""
    link = conversation.link
    if link.stamped_by_program:
        return _Watchers()
    traits = link.transport, link.broadcast, link.merges_bursts, link.bare_payloads, link.device is None
    watchers: _Watchers = shared.setdefault((_Watchers, conversation.timed, *traits), _Watchers())
    return watchers
