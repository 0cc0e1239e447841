"""Synthetic traffic of devices that are not ours, as (side, bytes) turns."""

from functools import reduce
from operator import xor

from captures.chunk import DEVICE, HOST
from dissectors.shtrih_serial.framing import LRC
from scripts.synthetic import Script


def _with_xor(body):
    return b"\x02" + body + bytes([reduce(xor, body)])


def _with_hex_xor(body):
    return b"\x02" + body + b"%02X" % reduce(xor, body)


def _with_hex_sum(body):
    return b"\x02" + body + b"%02X\x03" % (sum(body) & 0xFF)


def turns(*reads):
    """The host's and the device's in turn; None where a side says nothing."""
    sides = ((HOST, DEVICE)[place % 2] for place in range(len(reads)))
    pairs = zip(sides, reads, strict=True)
    return [(side, bytes.fromhex(read) if isinstance(read, str) else read) for side, read in pairs if read]


def shtrih_framed(request, reply):
    request, reply = (LRC.build(bytes.fromhex(payload)) for payload in (request, reply))
    return turns("05", "15", request, "06", None, reply, "06")


def played(reads, script=None):
    script = script or Script("shtrih-kkt")
    for side, data in reads:
        (script.host if side == HOST else script.device)(data, 15)
    return script


POS2_STATE = shtrih_framed("3A 30303330", "3A 00 1500 E2040000 0000 00")

FOREIGN = {
    "shtrih-pos2": shtrih_framed("30 30303330", "30 00") + shtrih_framed("31 30303330", "31 00") + POS2_STATE,
    "shtrih-other-scale": shtrih_framed("FC", "FC 00 01 03 01 02 00 00 504F5332"),
    "pirit": turns(_with_hex_xor(b"PIRI\x2100\x03"), _with_hex_xor(b"\x2100000\x1c4\x1c0\x1c\x03")),
    "mercury": turns(_with_hex_sum(b"\x440000\0"), _with_hex_sum(b"\x440000\x000000\x0012\0")),
    "atol-3": turns("FE 06 00 01 C1 01 01 00 00 3F 5A", "FE 01 00 01 A2 77"),
    "atol-2": turns(
        "05", "06", _with_xor(b"\0\0\x45\x03"), "06", "04", "05", "06", _with_xor(b"\x55\x10\x03\0\x03"), "06", "04"
    ),
    "massa-k": turns("F8 55 CE 01 00 A0 A0 00", "F8 55 CE 07 00 10 E2 04 00 00 01 01 5B 7C"),
    "cas": turns("05", "06", "11", b"\x01\x02S  1.250kg\x67\x03\x04"),
    "modbus-rtu": turns("01 03 00 00 00 0A C5 CD", "01 03 02 00 01 79 84"),
    "http": turns(b"GET /status HTTP/1.1\r\nHost: till\r\n\r\n", b"HTTP/1.1 200 OK\r\n\r\n"),
    "at-modem": turns(b"AT+CSQ\r", b"\r\n+CSQ: 17,0\r\n\r\nOK\r\n"),
    "customer-display": turns(b"\x1b@\x0c\x1bQATOTAL          45.00\r"),
    "esc-pos": turns(b"\x1ba\x01Shop\n\x1bE\x01TOTAL 45.00\n\x1bd\x03\x1dV\x01", None, "10 04 01", "16"),
    "text-scale": turns(None, b"ST,GS,   1.250 kg\r\n"),
    "barcode-scanner": turns(None, b"4601234567893\r\n"),
    "stx-etx-lrc": turns(_with_xor(b"T00\x1c1.28\x1c4500\x03"), "06", None, _with_xor(b"T01\x1c000000\x1cOK\x03")),
}
