"""A shop's UDP traffic with its scales, as a pcap. Payloads are synthetic, and follow the vendor's protocol 1.3."""

import io
import json
from contextlib import redirect_stdout
from ipaddress import IPv4Address
from pathlib import Path
from struct import pack
from tempfile import TemporaryDirectory

from tests.support.literal import payload
from tui.cli import main

HOST, SCALE, OTHER_SCALE, EVERYBODY = "192.0.2.1", "192.0.2.9", "192.0.2.10", "255.255.255.255"
# 2 March 2026, 10:00.
_START = 1_772_445_600
_RAW_IP = 101


def le(number, size=2):
    return number.to_bytes(size, "little", signed=number < 0).hex()


def device(version="0103", model="00"):
    return "FC", f"FC 00 0101 {version} {model} 00 'Штрих-Принт'"


def status(
    mode=0, submode=0, firmware="45", variant=0, kilograms=15, label=7, print_mode=1, printer=0x05, unit=0x11, load=0,
    plu=0, purchases=0, late=0, plus=4000, error="00",
):  # fmt: skip
    """A scale with 1000 messages of 4 lines, and two decimal places."""
    return "11", (
        f"11 {error} '{firmware}' {le(variant)} 01020A {le(plus)} E803 04 {kilograms:02X} 06 15 {le(label)} {le(mode)}"
        f" {submode:02X} 04 02031A 0A0000 00 01 00 02 00 01 {print_mode:02X} 0000 {printer:02X} {unit:02X} {le(load)}"
        f" 0000 00*8 {le(plu)} 00 00 00*8 00*6 {purchases:02X} 00 {late:02X} 01"
    )


def mode(bits=0, submode=0):
    return "12", f"12 00 {le(bits)} {submode:02X}"


def record(plu=1, code=100, name="'Сыр':28", price=25000, days=5, tare=0, group=1, message=0, image=0, date="000000"):
    numbers = f"{le(price, 4)} {le(days)} {le(tare)} {le(group)} {le(message)} {image:02X}"
    return f"{le(plu)} {le(code, 4)} {name} 00*28 {numbers} 'AB12' {date}"


def ask(code, request="", error=0, reply="", password="'0030'"):
    """The vendor numbers errors in decimal."""
    return f"{code} {password} {request}", f"{code} {error:02X} {reply}"


def block(*records, error=0, stopped_at=1):
    return ask("55", f"{len(records):02X} {' '.join(records)}", error, le(stopped_at))


def broadcast(code, request="", port=1111):
    return lambda shop: shop.send(f"{code} '0030' {request}", EVERYBODY, port)


def counts(received, succeeded):
    return ask("0B", reply=le(received) + le(succeeded))


def to_other_scale(pair):
    return lambda shop: shop.talk(pair, OTHER_SCALE)


def unanswered(pair):
    return lambda shop: shop.send(pair[0]).wait(1.5)


def wait(seconds):
    return lambda shop: shop.wait(seconds)


class Shop:
    """A step is a request with its reply, or a function of the shop."""

    def __init__(self, *steps):
        self._file = bytearray(pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, _RAW_IP))
        self._microseconds = 0
        self.port = 2000
        for step in steps:
            step(self) if callable(step) else self.talk(step)

    def wait(self, seconds):
        self._microseconds += round(seconds * 1e6)
        return self

    def send(self, groups, address=SCALE, port=1111, start=2, length=None):
        data = payload(groups)
        length = length or (0xFF if data[0] == 0x55 else len(data))
        return self.datagram(bytes([start, length]) + data, (HOST, self.port), (address, port))

    def talk(self, pair, address=SCALE, start=2, length=None):
        data = payload(pair[1])
        self.send(pair[0], address, start=start, length=length)
        self.datagram(bytes([start, len(data)]) + data, (address, 1111), (HOST, self.port))
        return self.datagram(b"\x06", (HOST, self.port), (address, 1111)) if start == 3 else self

    def datagram(self, data, source, target):
        addresses = IPv4Address(source[0]).packed + IPv4Address(target[0]).packed
        head = pack(">BBHHHBBH", 0x45, 0, 28 + len(data), len(self._file) % 65536, 0, 64, 17, 0) + addresses
        packet = head + pack(">HHHH", source[1], target[1], 8 + len(data), 0) + data
        seconds, rest = divmod(self.wait(0.02)._microseconds, 10**6)
        self._file += pack("<IIII", _START + seconds, rest, len(packet), len(packet)) + packet
        return self

    def run(self, command, *options):
        """The exit status, and what was printed."""
        printed = io.TextIOWrapper(io.BytesIO(), "utf-8")
        with TemporaryDirectory() as folder, redirect_stdout(printed):
            path = Path(folder, "shop.pcap")
            path.write_bytes(self._file)
            exit_status = main([command, str(path), *options])
        printed.seek(0)
        return exit_status, printed.read()

    def findings(self, *options):
        """Errors, and then warnings."""
        report = json.loads(self.run("check", "--format", "json", *options)[1])
        return [
            each for severity in ("error", "warning") for each in report["findings"] if each["severity"] == severity
        ]
