"""Hex dumps, and streams copied out of Wireshark: a module for each format."""
