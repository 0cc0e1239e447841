"""The layers that are no frames: the header of a serial packet, and the controls."""

from collections.abc import Container
from typing import Any

from scapy.config import conf
from scapy.fields import ByteEnumField, ByteField, IntField, XByteField, XStrLenField
from scapy.layers.inet import TCP, UDP
from scapy.packet import NoPayload, Packet

from dissectors.framings.base import ACK, ENQ, NAK
from dissectors.language import Language
from dissectors.scapy_layers.recognition import CONTROLS

_HOST, _DEVICE = 1, 2
_EVENTS = {0: "status", _HOST: "host", _DEVICE: "device", 5: "gap", 6: "closed", 7: "line-error"}
_FROM_HOST = {_HOST: True, _DEVICE: False, 3: True, 4: False}
_EVENT_AT = 8

_SETTINGS = conf.contribs.setdefault("tillscope", {"language": "en"})


def language() -> Language:
    return "ru" if _SETTINGS.get("language") == "ru" else "en"


class SerialHeader(Packet):
    """Link type 250 (RTAC serial). An `event` that is not set is filled in from the side that sends the payload."""

    name = "Serial line"
    fields_desc = [  # noqa: RUF012
        IntField("seconds", 0),
        IntField("microseconds", 0),
        ByteEnumField("event", None, _EVENTS),
        XByteField("modem_lines", 0),
        ByteField("line", 0),
        XByteField("mark", 0),
    ]

    def post_build(self, pkt: bytes, pay: bytes) -> bytes:
        if self.event is None:
            event = {True: _HOST, False: _DEVICE, None: 0}[getattr(self.payload, "from_host", None)]
            pkt = pkt[:_EVENT_AT] + bytes([event]) + pkt[_EVENT_AT + 1 :]
        return pkt + pay

    def answers(self, other: Packet) -> int:
        if not isinstance(other, SerialHeader) or (self.event is not None and self.event == other.event != 0):
            return False
        return self.line == other.line and self.payload.answers(other.payload)

    def mysummary(self) -> str:
        return self.sprintf("Serial %SerialHeader.event%")


def _size_of_data(control: Packet) -> int:
    return CONTROLS[control.code].size - 1 if control.code in CONTROLS else 0


class _ControlData(XStrLenField):
    def i2repr(self, pkt: Packet | None, x: bytes) -> str:
        return (pkt.meaning() if isinstance(pkt, Control) else "") or super().i2repr(pkt, x)


class Control(Packet):
    """Bytes outside frames: ENQ, ACK, NAK, SYN, BUSY, a status request."""

    name = "Control"
    fields_desc = [  # noqa: RUF012
        ByteEnumField("code", 0x05, {byte: control.name.en for byte, control in CONTROLS.items()}),
        _ControlData("data", b"", length_from=_size_of_data),
    ]

    @property
    def from_host(self) -> bool | None:
        control = CONTROLS.get(self.code)
        return control.from_host if control else None

    @property
    def values(self) -> dict[str, Any]:
        control = CONTROLS.get(self.code)
        return control.layout.parse(self.self_build())[0] if control and control.layout else {}

    def meaning(self) -> str:
        control = CONTROLS.get(self.code)
        spans = control.layout.walk(self.self_build()).spans[1:] if control and control.layout else []
        return ", ".join(f"{span.label.say(language())}: {span.text.say(language())}" for span in spans)

    def answers(self, other: Packet) -> int:
        """ACK and NAK answer ENQ. Before a frame, a control leaves the question to the frame."""
        if not isinstance(self.payload, NoPayload):
            return self.payload.answers(other)
        is_enq = isinstance(other, Control) and isinstance(other.payload, NoPayload) and CONTROLS.get(other.code) is ENQ
        return is_enq and CONTROLS.get(self.code) in (ACK, NAK)

    def mysummary(self) -> tuple[str, list[type[Packet]]]:  # type: ignore[override]
        control = CONTROLS.get(self.code)
        name = control.name.say(language()) if control else f"{self.code:02X}h"
        return f"{name} {self.meaning()}".strip(), [SerialHeader, Control, UDP, TCP]


def carrier_of(layer: Packet | None) -> Packet | None:
    """The nearest layer, from this one down, that says how the bytes travelled."""
    while layer is not None and not isinstance(layer, SerialHeader | UDP | TCP):
        layer = layer.underlayer
    return layer


def direction_under(layer: Packet | None, device_ports: Container[int] = ()) -> bool | None:
    """Whether the host sent what lies on this layer, where the layers below tell."""
    carrier = carrier_of(layer)
    if carrier is None:
        return None
    if isinstance(carrier, SerialHeader):
        return _FROM_HOST.get(carrier.event)
    to_device, from_device = carrier.dport in device_ports, carrier.sport in device_ports
    return None if to_device == from_device else to_device
