"""Synthetic Shtrih-Print traffic, written out from the vendor's tables."""

from dissectors.shtrih_print import PROTOCOL
from dissectors.shtrih_print.datagram_framing import SCALE_DATAGRAM

PASSWORD = "30303330"
NAMES = "d1fbf0".ljust(56, "0") + "d0eef1f1e8e9f1eae8e9" + "20" * 18
# Goods code 123456, 459.90, 30 days, 12 g, group 7, message 3, image 1 and piece goods, АЯ46, 31 December 2026.
RECORD = "40e20100" + NAMES + "a6b30000 1e00 0c00 0700 0300 81 c0df3436 1f0c1a"


def frame(payload):
    data = bytes.fromhex(payload) if isinstance(payload, str) else payload
    return SCALE_DATAGRAM.read(bytes([2, min(len(data), 0xFF)]) + data)


def request(payload, memory=None):
    return PROTOCOL.read_request(frame(payload), memory)


def reply(payload, memory=None):
    return PROTOCOL.read_reply(frame(payload), None, memory)


def whole(message):
    assert (message.undecoded, message.missing) == (0, None)
    return message.fields


def set_bits(bits):
    return {key for key, value in bits.items() if value}


def status(error="00", firmware="3435", variant="0200", decimal_places="02"):
    return (
        f"11 {error} {firmware} {variant} 1e070a a00f e803 08 0f 06 07 d204 0042 40 0c 140c1a 173b05 00 01 00"
        f"{decimal_places} 00 01 02 6400 15 19 fbff 0a00 39300000 a0860100 2a00 00 01 00009642 35050000"
        "10270000 dc05 03 04 01 02"
    )
