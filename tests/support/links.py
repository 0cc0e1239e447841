"""Synthetic conversations on each kind of link, with the means to break them."""

from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from scripts.synthetic import ACK, Script, udp_link
from tests.support.analysis import exchanges_of, standing

_SHTRIH, _SCALE = {"password": 30}, {"password": "0030"}
# The protocol, its framing where that is not the usual one, whether over UDP, a query, and a harmless command.
LINKS = {
    "register": ("shtrih-kkt", None, False, (0x10, _SHTRIH), (0x13, _SHTRIH)),
    "8F": ("shtrih-kkt", STUFFED, False, (0x10, _SHTRIH), (0x13, _SHTRIH)),
    "scale": ("shtrih-print", None, False, (0x38, _SCALE), (0x31, _SCALE)),
    "scale-udp": ("shtrih-print", None, True, (0x38, _SCALE), (0x31, _SCALE)),
    "pilot": ("pilot", None, False, (101, {}), (430, {"password": "0000"})),
    "pilot-udp": ("pilot", None, True, (101, {}), (430, {"password": "0000"})),
    "as": ("as-offline", None, False, (ord("u"), {}), (ord("T"), {})),
    "prim": ("prim", None, False, (0x43, {}), (0x30, {})),
}
# Where a status of all zeros is not that of a working device.
_IN_WORK = {"pilot": {"status": {"serial_set": True, "clock_set": True, "registered": True}}}


class Wire(Script):
    """It begins with two healthy polls, unless told otherwise."""

    def __init__(self, name, polls=2):
        protocol, framing, over_udp, self.query, self.command = LINKS[name]
        super().__init__(protocol, udp_link() if over_udp else None, framing)
        self.poll(polls)

    def poll(self, times=1):
        for _ in range(times):
            self.exchange(*self.query, _IN_WORK.get(self.protocol.id))
        return self

    def request_frame(self, asked):
        """The next request, which is not sent yet."""
        self._sent += 1
        return self.framing.build(self.protocol.build_request(*asked), self._number)

    def reply_frame(self, asked, error=0):
        """The reply to the last request."""
        payload = self.protocol.build_reply(asked[0], {}, error, asked[1])
        return self.framing.build(payload, self._number, is_request=False)

    def accept(self):
        return self.device(ACK) if self.framing.acknowledges_requests and not self.is_udp else self

    def answer(self, frame, after=25):
        self.device(frame, after)
        return self.host(ACK) if self.framing.acknowledges_replies else self

    def mark(self, mark, value=0, note="", after=2):
        self.host(b"", after)
        chunk = self.chunks[-1]
        chunk.mark, chunk.value, chunk.note = mark, value, note
        return self

    def exchanges(self):
        return exchanges_of(self)

    def faults(self):
        return [finding for finding in standing(self.exchanges()) if finding.severity != "info"]

    def verdict(self):
        return [f"{finding.id} {finding.severity}" for finding in self.faults()]
