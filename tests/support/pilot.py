"""Reads Pilot messages from hex."""

from dissectors.pilot import PROTOCOL
from dissectors.pilot.framing import PILOT

PASSWORD = "30303030"


def frame(payload):
    return PILOT.read(PILOT.build(payload))


def request(code, data=""):
    return PROTOCOL.read_request(frame(code.to_bytes(2, "little") + bytes.fromhex(data)))


def reply(code, data, asked=None):
    """`data` begins with the return code; `asked` is the data of the request."""
    payload = code.to_bytes(2, "little") + bytes.fromhex(data)
    return PROTOCOL.read_reply(frame(payload), None if asked is None else request(code, asked))


def values(message):
    """The command's own fields, of a message that must fit its layout."""
    assert (message.undecoded, message.missing) == (0, None)
    return {key: value for key, value in message.fields.items() if key not in ("alerts", "password")}
