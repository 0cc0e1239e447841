"""A synthetic Shtrih register, written apart from the dissectors so that it can check them."""

import os
import select
import threading
from functools import reduce
from operator import xor

STX, ENQ, ACK, NAK = b"\x02", b"\x05", b"\x06", b"\x15"
OPERATOR = b"\x01"
UNSUPPORTED = b"\x37"
SHIFT_OVER_24_HOURS = b"\x4e"

# What follows the command's code in a reply: the error code, then the fields.
REPLIES = {
    0x10: b"\0" + OPERATOR + bytes.fromhex("9202 02 00 00 9b 2a 00 00 00 000000"),
    0x13: b"\0" + OPERATOR,
    0x50: b"\0" + OPERATOR + (7).to_bytes(2, "little"),
    0x51: SHIFT_OVER_24_HOURS,
    0xFC: b"\0" + bytes([0, 0, 1, 14, 4, 0]) + "ШТРИХ-ТЕСТ".encode("cp1251"),
}


def frame(payload):
    body = bytes([len(payload)]) + payload
    return STX + body + bytes([reduce(xor, body)])


class Register:
    """Answers on a descriptor in the standard ENQ/ACK/NAK protocol, until its `with` block ends."""

    def __init__(self, descriptor):
        self.commands = []
        self._descriptor = descriptor
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopped.set()
        self._thread.join()

    def _incoming(self):
        while not self._stopped.is_set():
            if select.select([self._descriptor], [], [], 0.02)[0]:
                yield from os.read(self._descriptor, 4096)

    def _serve(self):
        incoming = self._incoming()
        for byte in incoming:
            if byte == ENQ[0]:
                os.write(self._descriptor, NAK)
            elif byte == STX[0]:
                length = next(incoming, 0)
                rest = bytes(next(incoming, 0) for _ in range(length + 1))
                os.write(self._descriptor, self._answer(rest[:-1], rest[-1]))

    def _answer(self, payload, checksum):
        if not payload or frame(payload)[-1] != checksum:
            return NAK
        self.commands.append(payload[0])
        return ACK + frame(payload[:1] + REPLIES.get(payload[0], UNSUPPORTED))


CASH_IN = bytes.fromhex("02 0a 50 1e000000 e204000000 a2")
CASH_IN_REPLY = frame(b"\x50" + REPLIES[0x50])
# One whole exchange, as (sent by the host, bytes).
CASH_IN_EXCHANGE = [(True, ENQ), (False, NAK), (True, CASH_IN), (False, ACK + CASH_IN_REPLY), (True, ACK)]
