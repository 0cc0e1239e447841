"""The targets that take their input nearly as it is: framers, layouts, the pipeline, and seeds of capture files."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
from itertools import islice, product

from analyzer.pipeline.detection import best_resemblance
from analyzer.reports.records import json_line
from analyzer.wording.summary import reply_values, request_values
from captures.chunk import DEVICE, HOST, MILLISECOND, Chunk, Link, Mark, Side
from captures.pcap.writer import CaptureWriter
from dissectors.framer import Framer, Token
from dissectors.framings.base import Frame, Framing
from dissectors.language import printable
from dissectors.message import Message
from dissectors.protocol import Protocol
from dissectors.registry import all_protocols
from scripts.fuzz.reports import check_chunks
from scripts.shop_day import as_offline, pilot, prim, shtrih_kkt, shtrih_print
from scripts.synthetic import START, serial_link, udp_link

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
    request = protocol.read_request(framing.read(framed(framing, asked, True)), memory)
    reply = protocol.read_reply(framing.read(framed(framing, answered, False)), request, memory)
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


def framed(framing: Framing, payload: bytes, is_request: bool, number: int = 0) -> bytes:
    """A lone start byte stands in for what the framing cannot carry."""
    try:
        return framing.build(payload, number, is_request=is_request)
    except ValueError:
        return framing.starts[:1]


def links() -> list[Link]:
    tcp, tapped = udp_link(), serial_link()
    tcp.transport, tapped.directions, tapped.skew = "tcp", "guessed", 16 * MILLISECOND
    bare, mixed = Link("bare", bare_payloads=True), Link("mixed", directions="mixed")
    return [serial_link(), udp_link(), tcp, tapped, bare, mixed, Link("untimed")]


def check_pipeline(data: bytes) -> None:
    """The first two bytes choose a link and a protocol. Payloads may be framed here, so that their checksums hold."""
    kinds = links()
    link = kinds[data[0] % len(kinds)]
    is_forced, family = divmod(data[1], len(PROTOCOLS))
    protocol = PROTOCOLS[family]
    chunks = list(_chunks(link, protocol, data[2:].split(SEPARATOR)))
    check_chunks(chunks, protocol.id if is_forced else None)


def _chunks(link: Link, protocol: Protocol, pieces: list[bytes]) -> Iterator[Chunk]:
    framing = min(protocol.framings, key=lambda framing: framing.datagram_only != (link.transport == "udp"))
    now = START
    for position, piece in enumerate(filter(None, pieces), 1):
        flags, data = piece[0], piece[1:]
        now += _PAUSES_MS[(flags >> _PAUSE_SHIFT) % len(_PAUSES_MS)] * MILLISECOND
        side: Side | None = None if link.directions == "mixed" else DEVICE if flags & _FROM_DEVICE else HOST
        if flags & _NEEDS_FRAMING and not link.bare_payloads:
            data = framed(framing, data, not flags & _FROM_DEVICE)
        mark = None if data else _MARKS[flags % len(_MARKS)]
        yield Chunk(link, side, data, None if link.clock == "none" else now, position, mark=mark)


def framer_seeds() -> Iterator[bytes]:
    for (choice, framing), payload in product(enumerate(FRAMINGS), (b"\x10\x1e\0\0\0", b"AERF!97\x1c", b"00001u\x0b")):
        frame = framing.build(payload)
        yield bytes([choice, 1]) + b"\x05" + frame + SEPARATOR + frame[:-1] + frame + b"\x06"


def layout_seeds() -> Iterator[bytes]:
    """Every command of every protocol, with blank fields."""
    for family, protocol in enumerate(PROTOCOLS):
        for code in protocol.commands:
            yield bytes([family]) + SEPARATOR.join(blank_payloads(protocol, code))


def blank_payloads(protocol: Protocol, code: int) -> Iterator[bytes]:
    """A request, then its reply."""
    command = protocol.commands[code]
    for error, layout in ((None, command.request), (0, command.reply)):
        try:
            body = layout.build({})
        except ValueError:
            body = b""
        yield protocol.build_head(code, error, {"password": "AERF"}) + body


def pipeline_seeds() -> Iterator[bytes]:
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


def file_seeds() -> Iterator[bytes]:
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
