"""What a family may tell the generator, as `WIRESHARK` in the `wireshark` module of its package."""

from collections.abc import Callable
from typing import NamedTuple

from dissectors.declaration import DeviceError
from dissectors.lua.layouts import Layouts, OwnTypes, Table
from dissectors.message import Head
from dissectors.protocol import Protocol


def head_tables(layouts: Layouts, **heads: Head) -> Table:
    return {name: layouts.nodes(head.layout.nodes) for name, head in heads.items()}


def usual_heads(protocol: Protocol, layouts: Layouts) -> Table:
    code = min(protocol.commands)
    request, reply = protocol.build_head(code, None, {}), protocol.build_head(code, 0, {})
    return head_tables(layouts, request=protocol.request_head(request), reply=protocol.reply_head(reply, code))


def error_table(protocol: Protocol, error: DeviceError) -> Table:
    spelled = protocol.spell_error(error.code)
    return {"spelled": spelled, "text": error.text, "advice": error.advice, "routine": error.routine or None}


class WiresharkPart(NamedTuple):
    # For the Protocol column.
    column: str
    # What the family's `lua/protocol.lua` needs.
    facts: Callable[[Protocol, Layouts], Table] = lambda protocol, layouts: {"heads": usual_heads(protocol, layouts)}
    types: OwnTypes | None = None
    errors_vary_by_command: bool = True
