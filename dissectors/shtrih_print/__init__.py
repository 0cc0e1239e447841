"""Shtrih-Print label scales and the Shtrih-PAK110 printer, over RS-232 and UDP. Not checked against a real device."""

from dissectors.shtrih_print.protocol import PROTOCOL

__all__ = ["PROTOCOL"]
