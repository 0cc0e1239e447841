"""The base of a rule: one small unit that looks at a conversation's exchanges in order and reports findings."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Hashable, Iterable, MutableMapping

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
    # It only follows up trouble, so it is spared the commands that it watches while it `is_idle`.
    follows_trouble = False
    # For a family's own rule: the shared rule that it follows. By default it goes just before the rule on refusals.
    runs_after: type[Rule] | None = None
    # Common to all conversations of an analysis. An entry lasts for as long as some rule holds its value.
    shared: MutableMapping[Hashable, Any]
    # Of the device, with the current exchange already taken in. There is none until the exchange has a protocol.
    model: DeviceModel

    def __init__(self, conversation: Conversation) -> None:
        self.conversation = conversation

    def watches(self, protocol: Protocol, code: int) -> bool:
        """Asked once for each command and kind of link: of the conversation, use only what `roster_for` does."""
        return False

    def is_idle(self) -> bool:
        """For one that `follows_trouble`: no clean exchange can matter to it until the device has trouble again."""
        return True

    @abstractmethod
    def check(self, exchange: Exchange) -> Iterable[Finding]:
        """`exchange.findings` holds what the rules before this one have found."""
