"""The synthetic inputs of `benchmark_edges`."""

import io
import random
import sys
import tarfile
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Literal

from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND, Chunk, Endpoint
from captures.pcap.linktypes import ETHERNET
from captures.pcap.synthesis import PacketBuilder
from captures.pcap.writer import CaptureWriter
from dissectors.framings.base import Framing
from dissectors.registry import PROTOCOL_IDS, all_protocols, package_of
from scripts.benchmark_captures import price_upload, register_day, write_capture, write_driver_log, write_sniffed
from scripts.synthetic import START, Script, serial_link

# The parts of a rotated log, and the packets in each: about 0.5 MB.
PARTS, _PACKETS_PER_PART = 6, 4000
_READ_SIZE = 4096
_GOOD_EXCHANGES = 30
_TEXT = "Съешь же ещё этих мягких французских булок. The quick brown fox, 1234567890.\r\n".encode("cp1251")
_STREAM_FRAMINGS = {
    framing: protocol
    for protocol in reversed(all_protocols())
    for framing in protocol.framings
    if not framing.datagram_only
}


def first_bytes(chunks: Iterator[Chunk], size: int) -> Iterator[Chunk]:
    while size > 0:
        chunk = next(chunks)
        size -= len(chunk.data)
        yield chunk


def later_that_day(packets: int) -> Iterator[Chunk]:
    return islice(register_day(), packets, None)


def kinds_of_junk(size: int) -> Iterator[tuple[str, bytes, list[Framing]]]:
    """Each with the framings to try it behind: a run of a start byte goes behind the framings that it starts."""
    pick, framings = random.Random(3), list(_STREAM_FRAMINGS)
    starts = sorted({byte for framing in framings for byte in framing.starts})
    for byte in starts:
        yield f"{byte:02X}h", bytes([byte]) * size, [framing for framing in framings if byte in framing.starts]
    yield "Start bytes in turn", (bytes(starts) * size)[:size], framings
    yield "Start bytes at random", bytes(pick.choices(starts, k=size)), framings
    # It costs much the same behind any framing, and takes long.
    yield (
        "Start bytes and others, half and half",
        bytes(pick.choices([*starts * 43, *range(256)], k=size)),
        framings[::3],
    )
    yield "Random bytes", pick.randbytes(size), framings
    yield "Text", (_TEXT * (size // len(_TEXT) + 1))[:size], framings


def junk_behind(framing: Framing | None, junk: bytes) -> Iterator[Chunk]:
    """The device answers for a while in this framing, if one is given, and then sends nothing but junk."""
    link, now, count = serial_link(), START, 0
    if framing:
        protocol = _STREAM_FRAMINGS[framing]
        script = Script(protocol.id, link, framing)
        for chunk in _day_of(protocol.id).chunks:
            for own in protocol.framings[:1]:
                if chunk.data[0] in own.starts and own.measure(chunk.data, 0) == len(chunk.data):
                    frame, count = own.read(chunk.data), count + 1
                    number = (count + 1) // 2 if frame.number is None else frame.number
                    wire = chunk.data if own is framing else framing.build(frame.payload, number)
                    (script.host if chunk.side == HOST else script.device)(wire, 20)
            if count == 2 * _GOOD_EXCHANGES:
                break
        yield from script.chunks
        now = script.now
    for at in range(0, len(junk), _READ_SIZE):
        now += 40 * MILLISECOND
        yield Chunk(link, DEVICE, junk[at : at + _READ_SIZE], now, count + at + 1)


def _day_of(protocol_id: str) -> Script:
    day: Script = import_module(f"scripts.shop_day.{package_of(protocol_id).rpartition('.')[2]}").day()
    return day


def write_short_conversations(path: Path, count: int, *, tcp: bool) -> None:
    """A host opens a socket for each exchange: with a register over TCP, or to send a scale one PLU record over UDP."""
    device = Endpoint("192.0.2.9", 7778 if tcp else 1111)
    chunks, chunks_each = (register_day(), 6) if tcp else (price_upload(), 2)
    with path.open("wb") as stream:
        writer = CaptureWriter(stream, classic=True)
        for number in range(count):
            builder = PacketBuilder(Endpoint("192.0.2.1", 10_000 + number % 50_000), device, tcp, False, 0)
            for chunk in islice(chunks, chunks_each):
                writer.write_packet(ETHERNET, builder.build(chunk.side or HOST, chunk.data), chunk.time)
        writer.flush()


def write_distinct_commands(first: Path, second: Path, count: int) -> None:
    """Cash goes into a register, never the same sum twice. One sum in 10 differs between the two logs."""
    script = Script("shtrih-kkt")
    protocol, framing = script.protocol, script.framing
    reply = framing.build(protocol.build_reply(0x50, {"operator": 30, "document_number": 1})).hex(" ").upper()
    head = protocol.build_request(0x50, {"password": 30, "amount": Decimal(0)})[:-5]
    for path, shift in (first, 0), (second, 1_000_000):
        with path.open("w", encoding="ascii") as log:
            for number in range(1, count + 1):
                request = framing.build(head + (number + shift * (number % 10 == 1)).to_bytes(5, "little"))
                log.write(f"-> {request.hex(' ').upper()}\n<- 06 {reply}\n")


def write_home_made_log(path: Path, packets: int) -> None:
    """In a layout that no reader declares."""
    with path.open("w", encoding="ascii") as log:
        for chunk in islice(register_day(), packets):
            stamp = datetime.fromtimestamp((chunk.time or 0) / SECOND, UTC).strftime("%Y-%m-%d %H:%M:%S,%f")[:-3]
            word = "ToKkm" if chunk.side == HOST else "FromKkm"
            log.write(f"[{stamp}] till {word}({len(chunk.data)}): {chunk.data.hex('-').upper()}\n")


def write_rotated(compression: Literal["bz2", "xz"], path: Path, parts: int) -> None:
    """As tar packs a folder: by name, which puts the newest part first."""
    chunks, part, contents = register_day(), path.with_name("part"), {}
    for age in reversed(range(parts)):
        write_driver_log(part, chunks, _PACKETS_PER_PART)
        contents[f"driver.log.{age}" if age else "driver.log"] = part.read_bytes()
    opened = tarfile.open(path, "w:xz", preset=1) if compression == "xz" else tarfile.open(path, "w:bz2")  # noqa: SIM115
    with opened as archive:
        for name in sorted(contents):
            entry = tarfile.TarInfo(name)
            entry.size = len(contents[name])
            archive.addfile(entry, io.BytesIO(contents[name]))


def write_small_files(folder: Path) -> list[Path]:
    """A minute of each family's traffic, and 100 exchanges in each kind of file."""
    families = [folder / f"{protocol_id}.pcapng" for protocol_id in PROTOCOL_IDS]
    for path in families:
        write_capture(path, iter(_day_of(path.stem).chunks), sys.maxsize)
    log, home_made, pcap, packed = (folder / name for name in ("driver.log", "home-made.log", "udp.pcap", "logs.zip"))
    write_driver_log(log, register_day(), 600)
    write_home_made_log(home_made, 600)
    write_sniffed(pcap, price_upload(), 200)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(log, log.name)
    return [*families, log, home_made, pcap, packed]
