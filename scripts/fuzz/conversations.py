"""Conversations spelt out in steps of a few bytes, so that any change to an input is another conversation.

Both targets draw on a stock of requests and replies: a shop's day, then every command with blank fields.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import product
from typing import NamedTuple, get_args

from analyzer.pipeline.analysis import Analysis
from captures.chunk import DEVICE, HOST, MILLISECOND, Chunk, Link, Mark, Side
from dissectors.framings.base import Framing
from scripts.fuzz.raw_bytes import DAYS, PROTOCOLS, blank_payloads, framed, links
from scripts.fuzz.reports import check_chunks, one_report
from scripts.synthetic import ACK, ENQ, NAK, START, Script, serial_link, udp_link

_DISCIPLINES = [(family, framing) for family, protocol in enumerate(PROTOCOLS) for framing in protocol.framings]
_PAUSES_MS = (2, 0, 25, 60, 120, 600, 1100, 3500, 11_000, 70_000, 700_000, 90_000_000, -5, -100_000)
_MARKS: tuple[Mark, ...] = get_args(Mark)
_NOTES = ("", "-1, Нет связи", "Read timed out", "Connection reset", "Access denied COM3", "78, \x1b[0m{0}")
_FILLERS = b"\x00\xff9 \x80\x1c-F"
_LINK_STEP, _MOST_LINK_STEPS = 3, 32
_MODEL_STEP, _MOST_MODEL_STEPS, _SEED_EXCHANGES = 7, 12, 6
_REQUEST, _NEXT_REQUEST, _REPLY, _ENQ, _ACK, _NAK, _CONTROL, _MARK, _NOISE, _REFUSAL = range(10)
# The bits of a link step's first byte above the action.
_FROM_DEVICE, _DAMAGE_SHIFT = 0x10, 5


class Pair(NamedTuple):
    code: int
    request: bytes
    reply: bytes


@cache
def stock(family: int) -> list[Pair]:
    protocol = PROTOCOLS[family]
    day = Analysis(DAYS[family].day().source(), protocol=protocol.id)
    pairs = [
        Pair(each.request.head.code or 0, each.request.frame.payload, each.reply.frame.payload)
        for each in day
        if each.request and each.reply
    ]
    return [*dict.fromkeys(pairs), *(Pair(code, *blank_payloads(protocol, code)) for code in protocol.commands)]


def _steps(data: bytes, size: int, most: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data) - size + 1, size)][:most]


def _refusal(family: int, pair: Pair, choice: int) -> bytes:
    protocol = PROTOCOLS[family]
    errors = list(protocol.errors)
    with suppress(ValueError, KeyError):
        return protocol.build_reply(pair.code, {}, errors[choice % len(errors)])
    return pair.reply


def check_link(data: bytes) -> None:
    """Two bytes choose a discipline and a link. A step is an action, the pause before it and its argument."""
    is_detected, discipline = divmod(data[0], len(_DISCIPLINES))
    family, framing = _DISCIPLINES[discipline]
    link = udp_link() if framing.datagram_only else _link(data[1])
    pairs, now, number = stock(family), START, 0x21
    pair, chunks = pairs[0], list[Chunk]()
    for position, (flags, pause, argument) in enumerate(_steps(data[2:], _LINK_STEP, _MOST_LINK_STEPS), 1):
        action = flags % _FROM_DEVICE
        if action == _NEXT_REQUEST:
            pair, number = pairs[argument % len(pairs)], number + 1
        now += _PAUSES_MS[pause % len(_PAUSES_MS)] * MILLISECOND
        side: Side = DEVICE if flags & _FROM_DEVICE else HOST
        time = None if link.clock == "none" else now
        chunk = Chunk(link, None if link.directions == "mixed" else side, b"", time, position)
        chunks.append(chunk)
        if action == _MARK:
            note, mark = divmod(argument, len(_MARKS))
            chunk.mark, chunk.note, chunk.value = _MARKS[mark], _NOTES[note % len(_NOTES)], pause * 100
            if chunk.mark == "closed":
                break
        elif action in (_REQUEST, _NEXT_REQUEST, _REPLY, _REFUSAL):
            is_request = action in (_REQUEST, _NEXT_REQUEST)
            answer = _refusal(family, pair, argument) if action == _REFUSAL else pair.reply
            payload = pair.request if is_request else answer
            wire = payload if link.bare_payloads else framed(framing, payload, is_request, number)
            chunk.data = _damaged(wire, flags >> _DAMAGE_SHIFT, argument) or wire
        else:
            chunk.data = _loose_bytes(framing, action, argument)
    check_chunks(chunks, None if is_detected % 2 and not link.bare_payloads else PROTOCOLS[family].id, one_report(data))


def _link(choice: int) -> Link:
    logged = Link("logged", clock="absolute", resolution=MILLISECOND, stamped_by_program=True, driver="JavaPOS")
    kinds = [*links(), logged]
    merges, kind = divmod(choice, len(kinds))
    kinds[kind].merges_bursts = bool(merges % 2)
    return kinds[kind]


def _loose_bytes(framing: Framing, action: int, argument: int) -> bytes:
    if action == _CONTROL and framing.controls:
        first, control = list(framing.controls.items())[argument % len(framing.controls)]
        return bytes([first, *[argument] * (control.size - 1)])
    return {_ENQ: ENQ, _ACK: ACK, _NAK: NAK}.get(action, bytes([argument]) * max(1, action - _REFUSAL))


def _damaged(wire: bytes, kind: int, argument: int) -> bytes:
    at = argument % max(1, len(wire))
    before, byte, after = wire[:at], wire[at : at + 1], wire[at + 1 :]
    flipped = bytes(each ^ 1 << argument % 8 for each in byte)
    return (wire, wire, before + flipped + after, before, byte + after, before + after, before + byte * 2 + after,
            wire * 2)[kind]  # fmt: skip


def link_seeds() -> Iterator[bytes]:
    ask, reply, ack = [_NEXT_REQUEST, 2, 0], [_REPLY | _FROM_DEVICE, 2, 0], [_ACK | _FROM_DEVICE, 0, 0]
    handshake = [_ENQ, 2, 0, _NAK | _FROM_DEVICE, 0, 0]
    troubles = ([], [*ask, _MARK, 7, _MARKS.index("timeout"), _REQUEST, 0, 0], [_REQUEST | 2 << _DAMAGE_SHIFT, 2, 3])
    for (choice, (_, framing)), (link, trouble) in product(enumerate(_DISCIPLINES), enumerate(troubles)):
        ordinary = [*ask, *ack * framing.acknowledges_requests, *reply]
        if framing.acknowledges_replies:
            ordinary = [*handshake, *ordinary, _ACK, 0, 0]
        yield bytes([choice, link * 7, *ordinary, *trouble, *ordinary])


def check_models(data: bytes) -> None:
    """Two bytes choose a family and its link. A step is a command (two bytes), its fate, and an edit (four)."""
    family = data[0] % len(PROTOCOLS)
    script = Script(PROTOCOLS[family].id, udp_link() if data[1] % 2 else serial_link())
    framing, pairs = script.framing, stock(family)
    for number, step in enumerate(_steps(data[2:], _MODEL_STEP, _MOST_MODEL_STEPS), 0x21):
        pair = pairs[int.from_bytes(step[:2], "little") % len(pairs)]
        pause, fate = divmod(step[2], 8)
        request, reply = pair.request, _refusal(family, pair, step[6]) if fate in (1, 2) else pair.reply
        if step[3] % 2:
            reply = _edited(reply, *step[3:])
        else:
            request = _edited(request, *step[3:])
        script.wait(_PAUSES_MS[pause % len(_PAUSES_MS)])
        if framing.acknowledges_replies:
            script.host(ENQ).device(NAK)
        script.host(framed(framing, script.protocol.finish_payload(request, True), True, number))
        if framing.acknowledges_requests and not script.is_udp:
            script.device(ACK)
        if fate != 3:
            script.device(framed(framing, script.protocol.finish_payload(reply, False), False, number), 25)
            if framing.acknowledges_replies and fate != 4:
                script.host(ACK)
    check_chunks(script.chunks, script.protocol.id, one_report(data))


def _edited(payload: bytes, how: int, at: int, value: int, size: int) -> bytes:
    at, size = at % (len(payload) + 1), size % 12 + 1
    before, after, filler = payload[:at], payload[at:], bytes([_FILLERS[value % len(_FILLERS)]])
    return (
        payload,
        before + bytes([value]) + after[1:],
        before + filler * min(size, len(after)) + after[size:],
        before + bytes([value]) * min(size, len(after)) + after[size:],
        before + filler * size + after,
        before + after[size:],
        before,
        payload + bytes([value]) * size,
    )[how // 2 % 8]


def model_seeds() -> Iterator[bytes]:
    for family in range(len(PROTOCOLS)):
        steps = [index.to_bytes(2, "little").ljust(_MODEL_STEP, b"\0") for index in range(len(stock(family)))]
        for start in range(0, len(steps), _SEED_EXCHANGES):
            yield bytes([family, 0]) + b"".join(steps[start : start + _SEED_EXCHANGES + 2])
