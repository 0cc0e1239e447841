"""The synthetic captures of the benchmark. Sizes are in packets, which is what tshark counts as frames."""

import random
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path

from captures.chunk import HOST, SECOND, Chunk
from captures.pcap.linktypes import ETHERNET
from captures.pcap.synthesis import PacketBuilder
from captures.pcap.writer import CaptureWriter
from scripts.synthetic import ACK, ENQ, Script, udp_link

GOODS = ("Сыр Российский", "Колбаса Докторская", "Яблоки Гала", "Картофель", "Печенье овсяное", "Форель", "Чай чёрный")
_BYTES_PER_LOG_LINE = 20


def _drained(script: Script) -> Iterator[Chunk]:
    chunks, script.chunks = script.chunks, []
    yield from chunks


def price_upload() -> Iterator[Chunk]:
    """A scale is sent PLU records over UDP, each different."""
    script, pick = Script("shtrih-print", udp_link()), random.Random(1)
    while True:
        record = {
            "password": "0030",
            "plu": pick.randrange(1, 4000),
            "goods_code": pick.randrange(1, 999_999),
            "name_1": f"{pick.choice(GOODS)} {pick.randrange(1000)}",
            "name_2": f"партия {pick.randrange(100_000)}",
            "price": Decimal(pick.randrange(100, 500_000)) / 100,
        }
        yield from _drained(script.exchange(0x57, record, takes=pick.uniform(2, 9)))


def upload_with_enq() -> Iterator[Chunk]:
    """The shorter PLU records of older scales, each different, and the host asks with ENQ before each."""
    script, pick = Script("shtrih-print", udp_link()), random.Random(3)
    while True:
        record = {
            "password": "0030",
            "plu": pick.randrange(1, 4000),
            "goods_code": pick.randrange(1, 999_999),
            "name_1": f"{pick.choice(GOODS)} {pick.randrange(1000)}",
            "price": Decimal(pick.randrange(100, 500_000)) / 100,
            "shelf_life": pick.randrange(1, 30),
        }
        yield from _drained(script.host(ENQ).device(ACK).exchange(0x50, record, takes=pick.uniform(2, 9)))


def register_day() -> Iterator[Chunk]:
    """A register on a serial line: status polls, and receipts of one to six items."""
    script, pick = Script("shtrih-kkt"), random.Random(2)
    cashier = {"password": 30}

    def poll(mode: int) -> None:
        status = {"operator": 30, "flags": 0x0292, "mode": mode, "battery_voltage": f"3.{pick.randrange(20):02}"}
        script.exchange(0x10, cashier, status, takes=pick.uniform(15, 30))

    for number in range(1, 10**9):
        for _ in range(pick.randrange(2, 12)):
            poll(2)
        script.exchange(0x8D, cashier, {"operator": 30})
        total = Decimal(0)
        for _ in range(pick.randrange(1, 7)):
            price, quantity = Decimal(pick.randrange(100, 90_000)) / 100, pick.randrange(1, 4)
            total += price * quantity
            item = {"operation": 1, "quantity": quantity, "price": price, "vat": 1, "name": pick.choice(GOODS)}
            script.exchange(0xFF46, cashier | item, takes=pick.uniform(20, 60))
            poll(8)
        closed = {"document_number": number, "fiscal_sign": pick.getrandbits(32)}
        script.exchange(0xFF45, cashier | {"payments": {"cash": total}}, closed, takes=pick.uniform(300, 900))
        yield from _drained(script)


def write_capture(path: Path, chunks: Iterator[Chunk], packets: int) -> None:
    with path.open("wb") as stream:
        writer = CaptureWriter(stream)
        for chunk in islice(chunks, packets):
            writer.write(chunk)
        writer.flush()


def write_sniffed(path: Path, chunks: Iterator[Chunk], packets: int) -> None:
    """As tcpdump writes it: classic pcap, with nothing that says what the traffic is or who is the host."""
    link = udp_link()
    assert link.host and link.device
    builder = PacketBuilder(link.host, link.device, False, False, 0)
    with path.open("wb") as stream:
        writer = CaptureWriter(stream, classic=True)
        for chunk in islice(chunks, packets):
            writer.write_packet(ETHERNET, builder.build(chunk.side or HOST, chunk.data), chunk.time)
        writer.flush()


def log_pieces(chunk: Chunk) -> list[bytes]:
    """As javapos writes it: 20 bytes a line, and a line each for a reply's STX and LEN."""
    data, lines = chunk.data, []
    if chunk.side != HOST and len(data) > 1:
        data, lines = data[2:], [data[:1], data[1:2]]
    return lines + [data[start : start + _BYTES_PER_LOG_LINE] for start in range(0, len(data), _BYTES_PER_LOG_LINE)]


def write_driver_log(path: Path, chunks: Iterator[Chunk], packets: int) -> None:
    with path.open("w", encoding="utf-8") as log:
        for chunk in islice(chunks, packets):
            stamp = datetime.fromtimestamp((chunk.time or 0) / SECOND, UTC).strftime("%d.%m.%Y %H:%M:%S.%f")[:-3]
            prefix = (
                f"{stamp} DEBUG com.shtrih.fiscalprinter.PrinterProtocol_1 - {'->' if chunk.side == HOST else '<-'}"
            )
            log.writelines(f"{prefix} {line.hex(' ').upper()}\n" for line in log_pieces(chunk))
