"""Synthetic AS frames, put together as the document's tables say and without the product's own builder."""

from dissectors.as_offline import PROTOCOL
from dissectors.as_offline.framing import AS_FRAMING


def _closed(body):
    body += b"\x19"
    return body + sum(body).to_bytes(2, "little")


def request(letter, data=b"", length=None):
    return _closed(b"\x17\x02\x00\x00\x00\x01" + letter.encode() + bytes([length or len(data) + 11]) + data)


def reply(letter, data=b"", error=0, start=0x18):
    return _closed(bytes([start, ord(letter), len(data) + 7, error]) + data)


def line(text, encoding="cp866"):
    return text.encode(encoding).ljust(24)


def status(moment="31 12 25 23 59", serial="00 12 34 56", inn="00 77 07 08 38 93", document="2A 00", start=0x18):
    return reply("U", bytes.fromhex(f"01 00 02 00 {document} 00 {moment} {serial} 01 05 {inn}"), start=start)


def item(name="Хлеб", quantity="D0 07 00 00", price="E2 04 00 00", encoding="cp866", operation=0):
    return request("q", bytes([operation]) + b"0" + line(name, encoding) + bytes.fromhex(f"{quantity} {price} 01 02"))


def read_request(wire, memory=None):
    return PROTOCOL.read_request(AS_FRAMING.read(wire), memory)


def read_reply(wire, asked=None, memory=None):
    return PROTOCOL.read_reply(AS_FRAMING.read(wire), asked and read_request(asked), memory)
