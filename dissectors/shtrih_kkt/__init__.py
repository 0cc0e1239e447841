"""Shtrih-M cash registers (KKT), and the makes that speak their protocol."""

from dissectors.shtrih_kkt.protocol import ShtrihKktProtocol

PROTOCOL = ShtrihKktProtocol()
