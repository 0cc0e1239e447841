"""Synthetic PRIM frames, made without the code under test. `¦` stands for the separator, 1Ch."""

from dissectors.prim import PROTOCOL
from dissectors.prim.framing import PRIM

PLACE = "0100¦0200¦00¦"
# Command 73h up to the count of its free fields.
RECEIPT = "00¦00¦00¦01¦01¦01¦0000¦0000¦00¦" + PLACE * 6 + "Иванова|770000000082¦" + PLACE + "91.00¦"


def wire(text):
    summed = b"\x02" + text.replace("¦", "\x1c").encode("cp866") + b"\x03"
    high, low = divmod(sum(summed) % 65536, 256)
    return summed + b"%02X%02X" % (low, high)


def request_wire(code, fields=""):
    return wire(f"AERF!{code}¦{fields}")


def reply_wire(code, fields="", result="0000"):
    return wire(f"!{code}¦88¦0009¦{result}¦1212121212¦{fields}")


def request(code, fields=""):
    return PROTOCOL.read_request(PRIM.read(request_wire(code, fields)))


def reply(code, fields="", result="0000", asked=None, memory=None):
    return PROTOCOL.read_reply(PRIM.read(reply_wire(code, fields, result)), asked, memory)


def body(message):
    """The command's own fields, of a message that must be decoded whole."""
    assert (message.undecoded, message.missing) == (0, None)
    head = {field.key for field in message.head.layout.fields}
    return {key: value for key, value in message.fields.items() if key not in head}
