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
from dissectors.declaration.limits.conditions import PRESENT_DATE, Harmful, Satisfies, When
from dissectors.declaration.limits.limit import ANY_VALUE, DEVICE_DECIDES, NOT_DOCUMENTED, Limit, Unchecked, Unlimited
from dissectors.declaration.limits.numbers import BitField, BitsAmong, KnownBits, Listed, OneBit, OneOf, Places, Range
from dissectors.declaration.limits.relations import USUAL_WAYS, Relation, Way, in_order, sized
from dissectors.declaration.limits.reported import Reported
from dissectors.declaration.limits.texts import ANY_ENCODING, CodePage, Length, Pattern, Printable, Required, Zeros
from dissectors.declaration.meanings import Category, Fact, Role, State
from dissectors.declaration.moments import Moment, UnixTime
from dissectors.declaration.nodes import Field, Group, Node, Recalled, Repeat, reserved
from dissectors.declaration.numbers import Bit, Bits, Enum, Int, Money, Quantity, Scaled
from dissectors.declaration.texts import Ipv4, Raw, Text
from dissectors.span import Private

__all__ = [
    "ANY_ENCODING",
    "ANY_VALUE",
    "DEVICE_DECIDES",
    "DOCUMENT",
    "INFERRED",
    "NOT_DOCUMENTED",
    "POLL",
    "PRESENT_DATE",
    "READ",
    "REST",
    "USUAL_WAYS",
    "WIRE",
    "WRITE",
    "Bcd",
    "Binary",
    "Bit",
    "BitField",
    "Bits",
    "BitsAmong",
    "ByLength",
    "Category",
    "CodePage",
    "Command",
    "DeviceError",
    "Enum",
    "Fact",
    "Field",
    "Group",
    "Harmful",
    "HexText",
    "Int",
    "Ipv4",
    "Kind",
    "KnownBits",
    "Layout",
    "Length",
    "Limit",
    "Listed",
    "Moment",
    "Money",
    "Node",
    "OneBit",
    "OneOf",
    "Pattern",
    "Places",
    "Prefixed",
    "Printable",
    "Private",
    "Quantity",
    "Range",
    "Raw",
    "Recalled",
    "Relation",
    "Repeat",
    "Reported",
    "Required",
    "Rest",
    "Role",
    "Satisfies",
    "Scaled",
    "SizedBy",
    "State",
    "Switch",
    "Tail",
    "Terminated",
    "Text",
    "Unchecked",
    "UnixTime",
    "Unlimited",
    "Way",
    "When",
    "Zeros",
    "by_code",
    "error",
    "in_order",
    "reserved",
    "sized",
]  # fmt: skip
