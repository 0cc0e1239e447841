"""Requests with which a driver tests what a register can do. A refusal is an answer to them, not a fault."""

from dissectors.message import Message
from dissectors.pilot.commands.settings import GET_PARAMETER
from dissectors.pilot.parameters import FFD_VERSION, PARAMETER


def is_probe(request: Message) -> bool:
    # The vendor's driver asks for the FFD version on connecting, and older firmware refuses (seen on the wire).
    return request.command is GET_PARAMETER and request.fields.get(PARAMETER.key) == FFD_VERSION
