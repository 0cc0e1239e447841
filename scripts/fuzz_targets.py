"""What must hold for any bytes at all. Each target takes bytes and raises where something does not; each has seeds."""

import json
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from functools import partial
from io import BytesIO
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from analyzer.checkup import Checkup
from analyzer.exchange import Exchange
from analyzer.pipeline.analysis import Analysis
from analyzer.pipeline.detection import best_resemblance
from analyzer.receipts import Receipts
from analyzer.redaction import redacted
from analyzer.reports.csv_rows import CsvWriter
from analyzer.reports.exchange_text import exchange_lines
from analyzer.reports.pcap_export import export
from analyzer.reports.receipt_records import json_pieces
from analyzer.reports.receipt_text import receipt_lines
from analyzer.reports.records import exchange_record, json_line
from analyzer.wording.summary import reply_values, request_values
from captures.chunk import DEVICE, HOST, MILLISECOND, Chunk, Link, Mark, Side
from captures.files import open_files
from captures.pcap.writer import CaptureWriter
from captures.source import CaptureError, Source
from dissectors.framer import Framer, Token
from dissectors.framings.base import Frame, Framing
from dissectors.language import printable
from dissectors.message import Message
from dissectors.protocol import Protocol
from dissectors.registry import all_protocols
from scripts.shop_day import as_offline, pilot, prim, shtrih_kkt, shtrih_print
from scripts.synthetic import START, Chunks, serial_link, udp_link

PROTOCOLS = all_protocols()
FRAMINGS = list({framing: None for protocol in PROTOCOLS for framing in protocol.framings if not framing.datagram_only})
DAYS = (shtrih_kkt, shtrih_print, pilot, prim, as_offline)

# Within an input it ends one burst, payload or chunk.
SEPARATOR = b"\xa5\x5a\xc3"
_SEED_CHUNKS = 40
_PAUSES_MS = (0, 1, 30, 300, 4000, 700_000, -5, -100_000)
_MARKS: tuple[Mark, ...] = ("gap", "line-error", "speed", "unplugged", "resumed")
# The bits of a chunk's first byte; those above them choose the pause before it.
_FROM_DEVICE, _NEEDS_FRAMING, _PAUSE_SHIFT = 1, 2, 2


def check_framers(data: bytes) -> None:
    """The first byte chooses a framing, and the second the size of a read."""
    framing, read_size = FRAMINGS[data[0] % len(FRAMINGS)], data[1] or 1
    bursts = data[2:].split(SEPARATOR)
    tokens = _tokens(framing, bursts, len(data))
    assert b"".join(wire for _, wire in tokens) == b"".join(bursts), "bytes were lost or made up"
    assert _tokens(framing, bursts, read_size) == tokens, "the split into reads changed the result"


def _tokens(framing: Framing, bursts: list[bytes], read_size: int) -> list[tuple[object, bytes]]:
    framer = Framer(framing, None, partial(best_resemblance, PROTOCOLS), FRAMINGS)
    tokens: list[Token] = []
    for burst in bursts:
        for start in range(0, len(burst), read_size):
            tokens += framer.feed(burst[start : start + read_size])
        tokens += framer.pause()
    tokens += framer.flush()
    return [(token.checksum, token.wire) if isinstance(token, Frame) else token for token in tokens]


def check_layouts(data: bytes) -> None:
    """The first byte chooses a protocol and its framing; a request's payload and its reply's follow."""
    variant, family = divmod(data[0], len(PROTOCOLS))
    protocol = PROTOCOLS[family]
    framing = protocol.framings[variant % len(protocol.framings)]
    asked, _, answered = data[1:].partition(SEPARATOR)
    memory = protocol.new_memory()
    request = protocol.read_request(framing.read(_framed(framing, asked, True)), memory)
    reply = protocol.read_reply(framing.read(_framed(framing, answered, False)), request, memory)
    for message in (request, reply):
        _check_message(message)
    request_values(request)
    reply_values(reply)
    protocol.error_in(reply)
    if reply.head.code in memory.watches:
        memory.learn(request if request.head.code == reply.head.code else None, reply)


def _check_message(message: Message) -> None:
    arguments = message.frame.payload, message.head.size, message.context
    assert message.layout.parse(*arguments) == message.layout.walk(*arguments)[:3], "the two parsers disagree"
    for span in (span for top in message.tree() for span in top.walk()):
        assert 0 <= span.start <= span.stop <= len(message.wire), f"{span.key} lies outside its frame"
        assert all(printable(text) == text for text in span.text), f"{span.key} shows a control character"
    json_line(message.fields)


def _framed(framing: Framing, payload: bytes, is_request: bool) -> bytes:
    """A lone start byte stands in for what the framing cannot carry."""
    try:
        return framing.build(payload, is_request=is_request)
    except ValueError:
        return framing.starts[:1]


def _links() -> list[Link]:
    tcp, tapped = udp_link(), serial_link()
    tcp.transport, tapped.directions, tapped.skew = "tcp", "guessed", 16 * MILLISECOND
    bare, mixed = Link("bare", bare_payloads=True), Link("mixed", directions="mixed")
    return [serial_link(), udp_link(), tcp, tapped, bare, mixed, Link("untimed")]


def check_pipeline(data: bytes) -> None:
    """The first two bytes choose a link and a protocol. Payloads may be framed here, so that their checksums hold."""
    links = _links()
    link = links[data[0] % len(links)]
    is_forced, family = divmod(data[1], len(PROTOCOLS))
    protocol = PROTOCOLS[family]
    chunks = list(_chunks(link, protocol, data[2:].split(SEPARATOR)))
    exchanges = _check_reports(Chunks(chunks), protocol.id if is_forced else None)
    seen = b"".join(event.data for exchange in exchanges for event in exchange.events)
    assert Counter(seen) == Counter(b"".join(chunk.data for chunk in chunks)), "bytes were lost or made up"


def _chunks(link: Link, protocol: Protocol, pieces: list[bytes]) -> Iterator[Chunk]:
    framing = min(protocol.framings, key=lambda framing: framing.datagram_only != (link.transport == "udp"))
    now = START
    for position, piece in enumerate(filter(None, pieces), 1):
        flags, data = piece[0], piece[1:]
        now += _PAUSES_MS[(flags >> _PAUSE_SHIFT) % len(_PAUSES_MS)] * MILLISECOND
        side: Side | None = None if link.directions == "mixed" else DEVICE if flags & _FROM_DEVICE else HOST
        if flags & _NEEDS_FRAMING and not link.bare_payloads:
            data = _framed(framing, data, not flags & _FROM_DEVICE)
        mark = None if data else _MARKS[flags % len(_MARKS)]
        yield Chunk(link, side, data, None if link.clock == "none" else now, position, mark=mark)


def _check_reports(source: Source, protocol: str | None) -> list[Exchange]:
    exchanges = list(Analysis(source, protocol=protocol))
    checkup, receipts, rows = Checkup(), Receipts(), CsvWriter(BytesIO(), "ru")
    documents = []
    for exchange in exchanges:
        checkup.add(exchange)
        documents += receipts.add(exchange)
        rows.write(exchange)
        json.loads(json_line(exchange_record(exchange, "en")))
        for line in exchange_lines(exchange, "ru"):
            assert all(printable(text) == text for _, text in line), "a control character reaches the terminal"
    documents += receipts.finish()
    json.loads(b"".join(json_pieces(documents, "en")))
    for document in documents:
        list(receipt_lines(document, "ru"))
    export(exchanges, BytesIO(), "en")
    export(redacted(iter(exchanges)), BytesIO(), "ru", classic=True, as_captured=False)
    return exchanges


def check_files(data: bytes) -> None:
    """A file is read, or refused with a CaptureError."""
    with tempfile.TemporaryDirectory() as folder, suppress(CaptureError):
        path = Path(folder, "capture")
        path.write_bytes(data)
        with closing(open_files([path])) as source:
            _check_reports(source, None)


def _framer_seeds() -> Iterator[bytes]:
    for (choice, framing), payload in product(enumerate(FRAMINGS), (b"\x10\x1e\0\0\0", b"AERF!97\x1c", b"00001u\x0b")):
        frame = framing.build(payload)
        yield bytes([choice, 1]) + b"\x05" + frame + SEPARATOR + frame[:-1] + frame + b"\x06"


def layout_seeds() -> Iterator[bytes]:
    """Every command of every protocol, with blank fields."""
    for family, protocol in enumerate(PROTOCOLS):
        for code, command in protocol.commands.items():
            payloads = []
            for error, layout in ((None, command.request), (0, command.reply)):
                try:
                    body = layout.build({})
                except ValueError:
                    body = b""
                payloads.append(protocol.build_head(code, error, {"password": "AERF"}) + body)
            yield bytes([family]) + SEPARATOR.join(payloads)


def _pipeline_seeds() -> Iterator[bytes]:
    for family, day in enumerate(DAYS):
        script = day.day()
        for pieces in _batches(_piece(chunk, script.framing) for chunk in script.chunks):
            yield bytes([script.is_udp, family]) + SEPARATOR.join(pieces)
    for seed in layout_seeds():
        asked, _, answered = seed[1:].partition(SEPARATOR)
        request, reply = bytes([_NEEDS_FRAMING]) + asked, bytes([_NEEDS_FRAMING | _FROM_DEVICE]) + answered
        yield bytes([0, len(PROTOCOLS) + seed[0]]) + request + SEPARATOR + reply


def _piece(chunk: Chunk, framing: Framing) -> bytes:
    data, flags = chunk.data, _FROM_DEVICE * (chunk.side == DEVICE) | 2 << _PAUSE_SHIFT
    if data and data[0] in framing.starts and framing.measure(data, 0) == len(data):
        data, flags = framing.read(data).payload, flags | _NEEDS_FRAMING
    return bytes([flags]) + data


def _batches(pieces: Iterator[bytes]) -> Iterator[list[bytes]]:
    while batch := list(islice(pieces, _SEED_CHUNKS)):
        yield batch


def _file_seeds() -> Iterator[bytes]:
    for day in DAYS:
        chunks = day.day().chunks[:8]
        for classic in (False, True):
            stream = BytesIO()
            writer = CaptureWriter(stream, classic)
            for chunk in chunks:
                writer.write(chunk)
            writer.flush()
            yield stream.getvalue()
        arrows = {HOST: "->", DEVICE: "<-", None: ""}
        yield "".join(f"10:00:00.125 {arrows[chunk.side]} {chunk.data.hex(' ')}\n" for chunk in chunks).encode()
        yield b"".join(chunk.data for chunk in chunks)


class Target(NamedTuple):
    check: Callable[[bytes], None]
    seeds: Callable[[], Iterable[bytes]]


# The bytes that a target may take as its choices.
SHORTEST_INPUT = 2
TARGETS = {
    "framers": Target(check_framers, _framer_seeds),
    "layouts": Target(check_layouts, layout_seeds),
    "pipeline": Target(check_pipeline, _pipeline_seeds),
    "files": Target(check_files, _file_seeds),
}
