"""What takes code to know of one family. All of it is optional.

A family's package here has the name of its package in `dissectors`. Shared code looks in it for these, and no others:

    model.BEHAVIOUR    what its replies show, its commands lead to and its states forbid
    rules.RULES        its own rules; each says by `runs_after` where it goes among the shared ones
    rules.HINTS        functions of an exchange and the device model: what more can be said of a refusal
    rules.ADVICE       advice in the family's own commands, in place of the shared advice on an alert or a wait
    receipts.READER    reads its commands as the steps of a receipt
    tracker.TRACKER    follows its receipts, where the shared `ReceiptTracker` cannot
    receipts.CHECKS    its own checks of those steps
    uploads.COLLECTOR  gathers what a host loads into it
    upload_table.ROWS  how an upload's rows read in a table; `upload_table.MESSAGES` is the same for its messages
"""

from functools import cache
from types import ModuleType
from typing import TypeVar

from dissectors.registry import optional_module, package_of

Part = TypeVar("Part")


def family_part(protocol_id: str, name: str, default: Part) -> Part:
    """One of the above, or the default where the family has none."""
    module, _, attribute = name.partition(".")
    part: Part = getattr(_module(protocol_id, module), attribute, default)
    return part


@cache
def _module(protocol_id: str, name: str) -> ModuleType | None:
    package = f"{__name__}.{package_of(protocol_id).rpartition('.')[2]}"
    return optional_module(package) and optional_module(f"{package}.{name}")
