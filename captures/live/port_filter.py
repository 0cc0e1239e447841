"""The capture filter "UDP or TCP on these ports": as text for libpcap, and ready compiled for Linux.

It also passes the IP fragments that may belong to such a datagram, for `FragmentFilter` to choose from.
"""

import struct
from collections.abc import Collection

# A jump in the program reaches 255 instructions ahead.
MAX_PORTS = 100

_LOAD_WORD, _LOAD_HALF, _LOAD_BYTE, _LOAD_HALF_AT_X = 0x20, 0x28, 0x30, 0x48
_SET_X, _SET_X_TO_HEADER_LENGTH = 0x01, 0xB1
_IF_EQUAL, _IF_ANY_BIT, _RETURN = 0x15, 0x45, 0x06
# Offsets that Linux gives a meaning: what it knows of the packet, and the IP header behind any link layer.
_ETHER_TYPE, _PACKET_TYPE, _HARDWARE, _IP = -0x1000, -0x1000 + 4, -0x1000 + 28, -0x100000
ETHERNET_HARDWARE, LOOPBACK_HARDWARE = 1, 772
_OUTGOING = 4
_TCP, _UDP, _IPV6_FRAGMENT = 6, 17, 44
_WHOLE_PACKET = 1 << 18

# An operation, its constant, and the labels to go to if a test holds or fails; "" is the next instruction.
_Instruction = tuple[int, int, str, str]
INSTRUCTION = struct.Struct("HBBi")


def expression(ports: Collection[int]) -> str:
    any_port = " or ".join(f"port {port}" for port in sorted(ports))
    return f"((udp or tcp) and ({any_port})) or (ip[9] = {_UDP} and ip[6:2] & 0x1fff != 0) or ip6[6] = {_IPV6_FRAGMENT}"


def linux_program(ports: Collection[int]) -> bytes:
    """Return classic BPF for a packet socket. Tills often lack libpcap, which would compile it."""

    def do(operation: int, constant: int, then: str = "", otherwise: str = "") -> _Instruction:
        return operation, constant, then, otherwise

    any_port = [do(_IF_EQUAL, port, "accept") for port in sorted(ports)]
    return _assemble(
        {
            # On loopback each packet passes twice, leaving and arriving.
            "copies": [
                do(_LOAD_WORD, _HARDWARE),
                do(_IF_EQUAL, LOOPBACK_HARDWARE, "", "version"),
                do(_LOAD_WORD, _PACKET_TYPE),
                do(_IF_EQUAL, _OUTGOING, "reject"),
            ],
            "version": [do(_LOAD_WORD, _ETHER_TYPE), do(_IF_EQUAL, 0x0800, "ipv4")],
            "ipv6": [
                do(_IF_EQUAL, 0x86DD, "", "reject"),
                do(_SET_X, 40),
                do(_LOAD_BYTE, _IP + 6),
                do(_IF_EQUAL, _IPV6_FRAGMENT, "accept"),
                do(_IF_EQUAL, _UDP, "ports", "tcp"),
            ],
            "ipv4": [
                do(_LOAD_HALF, _IP + 6),
                do(_IF_ANY_BIT, 0x1FFF, "later fragment"),
                do(_SET_X_TO_HEADER_LENGTH, _IP),
                do(_LOAD_BYTE, _IP + 9),
                do(_IF_EQUAL, _UDP, "ports"),
            ],
            "tcp": [do(_IF_EQUAL, _TCP, "ports", "reject")],
            "later fragment": [do(_LOAD_BYTE, _IP + 9), do(_IF_EQUAL, _UDP, "accept", "reject")],
            "ports": [do(_LOAD_HALF_AT_X, _IP), *any_port, do(_LOAD_HALF_AT_X, _IP + 2), *any_port],
            "reject": [do(_RETURN, 0)],
            "accept": [do(_RETURN, _WHOLE_PACKET)],
        }
    )


def _assemble(blocks: dict[str, list[_Instruction]]) -> bytes:
    starts: dict[str, int] = {}
    program: list[_Instruction] = []
    for label, block in blocks.items():
        starts[label] = len(program)
        program += block
    return b"".join(
        INSTRUCTION.pack(operation, *(starts[label] - following if label else 0 for label in labels), constant)
        for following, (operation, constant, *labels) in enumerate(program, 1)
    )
