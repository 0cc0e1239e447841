"""A layer for each protocol. The declarations read and build the bytes; Scapy holds the values."""

from copy import deepcopy
from types import new_class
from typing import Any, ClassVar

from scapy.layers.inet import TCP, UDP
from scapy.packet import NoPayload, Packet, Raw

from dissectors.declaration import Field, Layout, SizedBy, Switch
from dissectors.declaration.nodes import Named, Repeat, descend
from dissectors.framings.base import Frame, Framing
from dissectors.language import Phrase, join, verbatim
from dissectors.message import Message
from dissectors.protocol import Protocol
from dissectors.registry import all_protocols
from dissectors.scapy_layers.envelope import Envelope, envelope_of, packet_number, with_envelope
from dissectors.scapy_layers.fields import CommandCode, Dictionary, ErrorCode, FieldValues, Hex, Plain
from dissectors.scapy_layers.line import Control, SerialHeader, carrier_of, direction_under, language
from dissectors.scapy_layers.recognition import begins_with_control, best_reading

_REQUEST, _REPLY = Phrase("request", "запрос"), Phrase("reply", "ответ")
_BAD_CHECKSUM = Phrase("bad checksum", "неверная контрольная сумма")
_CUT_SHORT = Phrase("cut short", "кадр оборван")
_SCAPY_KEYWORDS = ("post_transform", "stop_dissection_after")


class FrameLayer(Packet):
    """One frame. A keyword or an attribute that is none of the fields below is a key of `values`."""

    protocol: ClassVar[Protocol]
    fields_desc = [  # noqa: RUF012
        Plain("framing"),
        Hex("start"),
        Plain("len"),
        Plain("seq"),
        Plain("reply", False),
        CommandCode("cmd"),
        ErrorCode("err"),
        FieldValues("values", {}),
        Dictionary("context", {}),
        Plain("undecoded", b""),
        Hex("chksum"),
    ]

    def __init__(self, _pkt: bytes = b"", *args: Any, **fields: Any) -> None:
        own = {*_SCAPY_KEYWORDS, *(field.name for field in self.fields_desc)}
        values = {key: fields.pop(key) for key in list(fields) if key not in own and not key.startswith("_")}
        if values:
            fields["values"] = {**fields.get("values", {}), **values}
        super().__init__(_pkt, *args, **fields)

    def __init_subclass__(cls) -> None:
        # Scapy asks only a class's own hook, never an inherited one.
        setattr(cls, "dispatch_hook", cls._layer_for)  # noqa: B010

    @classmethod
    def _layer_for(cls, _pkt: bytes = b"", *_: Any, _underlayer: Packet | None = None, **__: Any) -> type[Packet]:
        if not _pkt:
            return cls
        if begins_with_control(_pkt, [cls.protocol], in_datagram=True):
            return Control
        return cls if best_reading(_pkt, [cls.protocol], None, in_datagram=_in_datagram(_underlayer)) else Raw

    def getfield_and_val(self, attr: str) -> tuple[Any, Any]:
        values = self.fields.get("values", {})
        if attr in values and attr not in self.fieldtype:
            return Plain(attr), values[attr]
        return super().getfield_and_val(attr)

    def getfieldval(self, attr: str) -> Any:
        values = self.fields.get("values", {})
        return values[attr] if attr in values and attr not in self.fieldtype else super().getfieldval(attr)

    def setfieldval(self, attr: str, val: Any) -> None:
        if attr not in self.fieldtype and attr != "payload" and attr in self._keys():
            attr, val = "values", {**self.values, attr: val}
        super().setfieldval(attr, val)

    def _keys(self) -> set[str]:
        """What this command's fields are called, and what its variants depend on."""
        command = self.protocol.commands.get(self.cmd)
        if command is None:
            return set(self.values)
        start = self.protocol.build_head(self.cmd, None if self.from_host else 0, {})
        head = self.protocol.request_head(start) if self.from_host else self.protocol.reply_head(start, self.cmd)
        nodes = list(descend([*head.layout.nodes, *(command.request if self.from_host else command.reply).nodes]))
        chosen_by = {node.on.partition(".")[0] for node in nodes if isinstance(node, Switch)}
        return chosen_by | {node.key for node in nodes if isinstance(node, Named | Repeat)}

    @property
    def from_host(self) -> bool:
        return not self.reply and self.err is None

    def do_dissect(self, s: bytes) -> bytes:
        from_host = direction_under(self.underlayer, self.protocol.ports)
        reading = best_reading(s, [self.protocol], from_host, in_datagram=_in_datagram(self.underlayer))
        if reading is None:
            raise ValueError(f"the bytes do not begin with a frame of {self.protocol.id}")
        read = self.protocol.read_request if reading.is_request else self.protocol.read_reply
        self._take(read(reading.frame), reading.is_request)
        return s[len(reading.frame.wire) :]

    def _take(self, message: Message, is_request: bool) -> None:
        frame, envelope = message.frame, envelope_of(message)
        self.fields = {
            "framing": frame.framing.id,
            "start": envelope.start,
            "len": envelope.length,
            "seq": packet_number(message),
            "reply": not is_request,
            "cmd": message.head.code,
            "err": message.head.error,
            "values": deepcopy(message.fields),
            "context": dict(message.context),
            "undecoded": frame.payload[len(frame.payload) - message.undecoded :],
            "chksum": envelope.checksum,
        }
        self.raw_packet_cache = frame.wire
        self.raw_packet_cache_fields = {"values": message.fields}
        self.explicit = 1

    def _is_as_captured(self) -> bool:
        return self.raw_packet_cache is not None and self.raw_packet_cache_fields == {"values": self.values}

    def self_build(self) -> bytes:
        if self.raw_packet_cache is not None and self._is_as_captured():
            return self.raw_packet_cache
        if unknown := self.values.keys() - self._keys():
            raise ValueError(f"{self.protocol.title(self.cmd).en} has no field {', '.join(sorted(unknown))}")
        try:
            return with_envelope(self._message(), Envelope(self.start, self.len, self.chksum))
        except OverflowError as error:
            raise ValueError("len or chksum does not fit its place in the frame") from error

    def _framing(self) -> Framing:
        framings = self.protocol.framings
        if self.framing is None:
            over_udp = isinstance(carrier_of(self.underlayer), UDP)
            return next((framing for framing in framings if framing.datagram_only and over_udp), framings[0])
        for framing in framings:
            if framing.id == self.framing:
                return framing
        raise ValueError(f"{self.protocol.id} has the framings {', '.join(framing.id for framing in framings)}")

    def _payload(self) -> bytes:
        protocol, error = self.protocol, None if self.from_host else self.err or 0
        if self.cmd is None:
            built = b""
        elif (command := protocol.commands.get(self.cmd)) is None:
            built = protocol.build_head(self.cmd, error, self.values)
        elif error is None:
            built = protocol.build_request(self.cmd, _counted(command.request, self.values), self.context)
        else:
            built = protocol.build_reply(self.cmd, _counted(command.reply, self.values), error, self.context)
        return protocol.finish_payload(built + bytes(self.undecoded), self.from_host)

    def _frame(self) -> Frame:
        """The frame as captured, or else a well-formed one with this packet's values."""
        framing = self._framing()
        if self.raw_packet_cache is not None and self._is_as_captured():
            return framing.read(self.raw_packet_cache)
        return framing.read(framing.build(self._payload(), self.seq or 0, is_request=self.from_host))

    def _message(self) -> Message:
        frame, protocol = self._frame(), self.protocol
        if self.from_host:
            read = protocol.read_request(frame)
        else:
            asked = protocol.request_head(protocol.build_head(self.cmd or 0, None, {}))
            stand_in = Message(protocol, frame, asked, None, asked.layout, {})
            read = protocol.read_reply(frame, stand_in if self.cmd is not None else None)
        return Message(protocol, frame, read.head, read.command, read.layout, {**read.context, **self.context})

    def as_reply_to(self, request: Packet) -> "FrameLayer":
        """This frame read with its request, which some replies need: it tells their protocol, command or layout."""
        asked = _first_frame(request)
        if asked is None or not self.answers(asked):
            raise ValueError("this is not the reply to that request")
        reply = type(asked)()
        reply._take(asked.protocol.read_reply(self._frame(), asked._message()), is_request=False)
        return reply

    def answers(self, other: Packet) -> int:
        asked = _first_frame(other)
        if asked is None or self.from_host or not asked.from_host:
            return False
        frame, question = self._frame(), asked._frame()
        if frame.framing is not question.framing or question.number not in (None, frame.number):
            return False
        return bool(asked.protocol.reply_head(frame.payload, asked.cmd).code == asked.cmd)

    def hashret(self) -> bytes:
        return self.protocol.pairing_key(self.cmd or 0, self.seq or 0)

    def mysummary(self) -> tuple[str, list[type[Packet]]]:  # type: ignore[override]
        message = self._message()
        command, frame = message.command, message.frame
        words = [verbatim(type(self).__name__), _REQUEST if self.from_host else _REPLY]
        words += [self.protocol.title(self.cmd)] if self.cmd is not None else []
        remarks = [message.fill(command.summary if self.from_host else command.reply_summary)] if command else []
        if error := None if self.from_host else self.protocol.error_in(message):
            remarks.append(join(" ", [verbatim(self.protocol.spell_error(error.code)), error.text]))
        remarks += [_BAD_CHECKSUM] * (frame.checksum == "bad") + [_CUT_SHORT] * frame.truncated
        text = join(": ", [join(" ", words), join(", ", remarks)]).say(language())
        return text, [SerialHeader, Control, type(self), UDP, TCP]

    def __repr__(self) -> str:
        stated = {key: value for key, value in self.fields.items() if value not in (None, b"", {})}
        words = " ".join(f"{key}={value!r}" for key, value in stated.items())
        return f"<{type(self).__name__} {words} |{self.payload!r}>"


def _counted(layout: Layout, values: dict[str, Any]) -> dict[str, Any]:
    """The values, with the fields that give another's length or count filled in where they are unset."""
    counts = {}
    for node in descend(layout.nodes):
        if isinstance(node, Field) and isinstance(node.kind.extent, SizedBy):
            counts[node.kind.extent.key] = len(node.kind.write(values.get(node.key)))
        elif isinstance(node, Repeat) and isinstance(node.count, str) and node.key in values:
            counts[node.count] = len(values[node.key])
    return counts | values


def _in_datagram(underlayer: Packet | None) -> bool:
    """With no layer below, the bytes may be a datagram's."""
    return not isinstance(carrier_of(underlayer), SerialHeader | TCP)


def _first_frame(packet: Packet) -> FrameLayer | None:
    while not isinstance(packet, FrameLayer | NoPayload):
        packet = packet.payload
    return packet if isinstance(packet, FrameLayer) else None


def _layer_of(protocol: Protocol) -> type[FrameLayer]:
    """The family "cash-box" gets the class `CashBox`."""
    name = protocol.id.title().replace("-", "")
    body = {"protocol": protocol, "name": protocol.name.en, "__module__": __name__}
    return new_class(name, (FrameLayer,), exec_body=lambda namespace: namespace.update(body))


LAYERS = {protocol: _layer_of(protocol) for protocol in all_protocols()}


def __getattr__(name: str) -> type[FrameLayer]:
    """A family's layer by its name, for imports and for pickle."""
    for layer in LAYERS.values():
        if layer.__name__ == name:
            return layer
    raise AttributeError(f"there is no layer {name!r}")
