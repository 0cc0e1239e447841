"""The words in which commands are declared.

    AMOUNT = Field("amount", Money(5), "Amount", "Сумма")
    Command(0x50, "Cash in", "Внесение", [PASSWORD, AMOUNT], [OPERATOR, DOCUMENT_NUMBER], summary="{amount}")

Decoding, building, byte offsets, the Scapy layers, the Wireshark dissector and the reference pages derive from that.
"""

from dissectors.declaration.choices import ByLength, Switch, Tail
from dissectors.declaration.codings import Bcd, Binary, HexText
from dissectors.declaration.command import (
    DOCUMENT,
    INFERRED,
    POLL,
    READ,
    WIRE,
    WRITE,
    Command,
    DeviceError,
    by_code,
    error,
)
from dissectors.declaration.extents import REST, Prefixed, Rest, SizedBy, Terminated
from dissectors.declaration.kind import Kind
from dissectors.declaration.layout import Layout
from dissectors.declaration.meanings import Category, Fact, Role, State
from dissectors.declaration.moments import Moment, UnixTime
from dissectors.declaration.nodes import Field, Group, Node, Recalled, Repeat, reserved
from dissectors.declaration.numbers import Bit, Bits, Enum, Int, Money, Quantity, Scaled
from dissectors.declaration.texts import Ipv4, Raw, Text
from dissectors.span import Private

__all__ = [
    "DOCUMENT",
    "INFERRED",
    "POLL",
    "READ",
    "REST",
    "WIRE",
    "WRITE",
    "Bcd",
    "Binary",
    "Bit",
    "Bits",
    "ByLength",
    "Category",
    "Command",
    "DeviceError",
    "Enum",
    "Fact",
    "Field",
    "Group",
    "HexText",
    "Int",
    "Ipv4",
    "Kind",
    "Layout",
    "Moment",
    "Money",
    "Node",
    "Prefixed",
    "Private",
    "Quantity",
    "Raw",
    "Recalled",
    "Repeat",
    "Rest",
    "Role",
    "Scaled",
    "SizedBy",
    "State",
    "Switch",
    "Tail",
    "Terminated",
    "Text",
    "UnixTime",
    "by_code",
    "error",
    "reserved",
]  # fmt: skip
