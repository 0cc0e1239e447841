"""Scapy layers for every family. Importing this teaches `rdpcap` and `sniff`; docs/scapy.md has examples."""

from typing import Any

from scapy.config import conf
from scapy.layers.inet import TCP, UDP
from scapy.layers.inet6 import IPv6  # noqa: F401  Scapy dissects only the layers that have been imported.
from scapy.packet import Packet, Raw, bind_bottom_up, bind_layers

from dissectors.scapy_layers.frames import LAYERS, FrameLayer
from dissectors.scapy_layers.line import Control, SerialHeader, direction_under
from dissectors.scapy_layers.recognition import begins_with_control, best_reading

__all__ = ["Control", "SerialHeader"]
__all__ += [layer.__name__ for layer in LAYERS.values()]
globals().update({layer.__name__: layer for layer in LAYERS.values()})

_RTAC_SERIAL = 250


class _AnyDevice(Packet):
    """Stands for whichever layer the bytes turn out to be."""

    @classmethod
    def dispatch_hook(cls, _pkt: bytes = b"", *_: Any, _underlayer: Packet | None = None, **__: Any) -> type[Packet]:
        if begins_with_control(_pkt, LAYERS, in_datagram=False):
            return Control
        reading = best_reading(_pkt, LAYERS, direction_under(_underlayer), in_datagram=False)
        return LAYERS[reading.protocol] if reading and not reading.frame.truncated else Raw


def _bind_port(transport: type[Packet], layer: type[FrameLayer]) -> None:
    port = layer.protocol.ports[0]
    bind_bottom_up(transport, layer, dport=port)
    bind_bottom_up(transport, layer, sport=port)
    bind_layers(transport, layer, sport=port, dport=port)


conf.l2types.register(_RTAC_SERIAL, SerialHeader)
_carriers: list[type[Packet]] = [SerialHeader, Control, *LAYERS.values()]
for _carrier in _carriers:
    bind_bottom_up(_carrier, _AnyDevice)
for _layer in LAYERS.values():
    if _layer.protocol.ports:
        _bind_port(UDP if _layer.protocol.transport == "udp" else TCP, _layer)
