"""Iskra PRIM fiscal registers. The wire protocol is known from public drivers, and has not met a device's traffic."""

from dissectors.prim.protocol import PrimProtocol

PROTOCOL = PrimProtocol()
