"""What our own files add to pcapng, so that they read back exactly. docs/file-format.md is the specification."""

import json
from typing import Any, get_args

from captures.chunk import DEVICE, HOST, Chunk, Clock, Directions, Endpoint, Link, Side
from captures.pcap import pcapng

APPLICATION = "tillscope"
VERSION = 1
# The description of the interface that holds the raw packets of `sniff`.
SNIFFED = "tillscope sniff"
# One less than the customary snap length: the only sign that a classic pcap file can carry of being ours.
CLASSIC_SNAP_LENGTH = 262_143

# Packet options, from the range that pcapng leaves for local use. Its start is Apple's: Scapy and recent Wireshark
# stop reading at an option 8001h or 8003h that is not four bytes long.
_DURATION = 0xF501
_VALUE = 0xF502
_TIME = 0xF503
_NOTE = 0xF504
_CALL = 0xF505
FLAGS_OPTIONS: dict[Side | None, bytes] = {
    side: pcapng.option(pcapng.FLAGS, pcapng.SIDE_BY_FLAGS.index(side).to_bytes(4, "little"))
    for side in (None, HOST, DEVICE)
}

_CHOICES = {"transport": ("serial", "tcp", "udp"), "directions": get_args(Directions), "clock": get_args(Clock)}
_NUMBERS = ("resolution", "skew", "baud")
_SWITCHES = ("stamped_by_program", "merges_bursts", "bare_payloads", "may_be_foreign", "broadcast", "live", "searched")
_TEXTS = ("driver",)
_ENDPOINTS = ("host", "device")
_LIMIT = pcapng.TIME_LIMIT


def describe(link: Link, number: int) -> str:
    """Return the interface description of a link. `number` tells apart links that are otherwise alike."""
    values = {key: getattr(link, key) for key in (*_CHOICES, *_NUMBERS, *_SWITCHES, *_TEXTS, *_ENDPOINTS)}
    properties = {"link": number} | {key: value for key, value in values.items() if value}
    return f"{APPLICATION}/{VERSION} {json.dumps(properties, separators=(',', ':'))}"


def version_of(description: str) -> int | None:
    """Return the format version that an interface description names, or None if it is not ours."""
    application, _, version = description.partition(" ")[0].partition("/")
    return int(version) if application == APPLICATION and version.isdecimal() and len(version) < 10 else None


def restore_link(name: str, description: str) -> Link | None:
    """Return the link that a description of ours stands for. Properties that make no sense here are left out."""
    try:
        properties = json.loads(description.partition(" ")[2])
    except (ValueError, RecursionError):
        return None
    if not isinstance(properties, dict):
        return None
    link = Link(name, clock="absolute", position_unit="packet")
    for key, value in properties.items():
        if key in _ENDPOINTS:
            setattr(link, key, _endpoint(value))
        elif (
            value in _CHOICES.get(key, ())
            or (key in _SWITCHES and isinstance(value, bool))
            or (key in _TEXTS and isinstance(value, str) and value.isprintable())
            or (key in _NUMBERS and isinstance(value, int) and 0 < value < _LIMIT)
        ):
            setattr(link, key, value)
    return link


def _endpoint(value: Any) -> Endpoint | None:
    match value:
        case [str(address), int(port)] if address.isprintable() and 0 <= port <= 0xFFFF:
            return Endpoint(address, port)
    return None


def stamp_of(time: int | None) -> int:
    """Return the nearest time that a packet's stamp can hold."""
    return min(max(time or 0, 0), _LIMIT - 1)


def chunk_options(chunk: Chunk) -> bytes:
    """Return what the packet cannot say of its chunk, and then the direction flags."""
    options = b""
    if chunk.duration:
        options += _number_option(_DURATION, chunk.duration)
    if chunk.value:
        options += _number_option(_VALUE, chunk.value)
    if chunk.time is None:
        if chunk.link.clock != "none":
            options += pcapng.option(_TIME, b"")
    elif chunk.time < 0 or chunk.link.clock == "none":
        options += _number_option(_TIME, chunk.time)
    if chunk.note:
        options += pcapng.text_option(_NOTE, chunk.note)
    if chunk.call:
        options += pcapng.text_option(_CALL, chunk.call)
    return options + FLAGS_OPTIONS[chunk.side]


def _number_option(code: int, number: int) -> bytes:
    return pcapng.option(code, min(max(number, -_LIMIT), _LIMIT - 1).to_bytes(8, "little", signed=True))


def apply_options(chunk: Chunk, raw_options: bytes) -> None:
    """Give a chunk what `chunk_options` stored."""
    for code, value in pcapng.parse_options(raw_options, "<").items():
        if code == _DURATION:
            chunk.duration = max(0, _number(value))
        elif code == _VALUE:
            chunk.value = max(0, _number(value))
        elif code == _TIME:
            chunk.time = _number(value) if value else None
        elif code == _NOTE:
            chunk.note = value.decode("utf-8", "replace")
        elif code == _CALL:
            chunk.call = value.decode("utf-8", "replace")
        elif code == pcapng.FLAGS and value:
            chunk.side = pcapng.SIDE_BY_FLAGS[value[0] & 3]


def _number(value: bytes) -> int:
    return int.from_bytes(value[:8], "little", signed=True)
