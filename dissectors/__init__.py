"""Bytes to frames to fields. Pure: no I/O and no clock."""
