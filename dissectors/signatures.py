"""How a device that is not ours is recognised by its bytes, and what a family declares to be told from such devices.

A family may have a `signatures` module with a `SIGNATURES` value. Devices that resemble no family are in `foreign`.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from dissectors.language import Phrase
from dissectors.registry import family_module


class LookAlike(NamedTuple):
    id: str
    # Fits "This looks like ..." and "Похоже, это ...".
    name: Phrase
    # One message, as a regular expression in which a dot is any byte.
    pattern: bytes
    # Whether the checksum of what the pattern found holds.
    holds: Callable[[bytes], bool] | None = None
    # How much of the traffic such messages must make up, and how many there must be.
    least_share: float = 0.5
    least_count: int = 1

    def matches(self, payload: bytes) -> bool:
        return re.fullmatch(self.pattern, payload, re.DOTALL) is not None

    def messages_in(self, stream: bytes) -> list[bytes]:
        found = (match[0] for match in re.finditer(self.pattern, stream, re.DOTALL))
        return [message for message in found if self.holds is None or self.holds(message)]


class FamilySignatures(NamedTuple):
    # Devices that share its serial framing. Each pattern is the whole payload of a reply that gives one away.
    look_alikes: tuple[LookAlike, ...] = ()
    # The start of a request that is the family's own even if its command is in no table: a password of the usual form.
    own_request: re.Pattern[bytes] | None = None
    # What the device writes outside frames while it starts, beside a banner.
    start_up: re.Pattern[bytes] | None = None


@cache
def signatures_of(protocol_id: str) -> FamilySignatures:
    module = family_module(protocol_id, "signatures")
    return module.SIGNATURES if module else FamilySignatures()
