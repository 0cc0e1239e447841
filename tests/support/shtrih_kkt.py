"""Reads Shtrih register traffic with nothing but the framings, so that the family is tested on its own."""

import re
from typing import NamedTuple

from dissectors.framings.bare import BARE
from dissectors.message import Message
from dissectors.shtrih_kkt import PROTOCOL
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from dissectors.shtrih_serial.framing import LRC

_TRAFFIC = re.compile(r"(->|<-)((?: [0-9A-F]{2})+)\s*$")


class Seen(NamedTuple):
    is_request: bool
    message: Message
    # For a reply, the request that it answers.
    request: Message | None


def frame(text):
    return BARE.read(bytes.fromhex(text))


def request(text, memory=None):
    return PROTOCOL.read_request(frame(text), memory)


def reply(text, asked=None, memory=None):
    """A reply to the request `asked`, which `memory` learns from."""
    question = request(asked, memory) if asked else None
    answer = PROTOCOL.read_reply(frame(text), question, memory)
    if memory:
        memory.learn(question, answer)
    return answer


def frames_in(path, framing):
    pending = {"->": b"", "<-": b""}
    for line in path.read_text(encoding="latin-1").split("\n"):
        if line.startswith("#") or not (found := _TRAFFIC.search(line)):
            continue
        data = pending[found[1]] + bytes.fromhex(found[2])
        while data:
            size = framing.measure(data, 0) if data[0] in framing.starts else 0
            if size < 0:
                break
            if size:
                yield found[1] == "->", framing.read(data[:size])
            data = data[size or 1 :]
        pending[found[1]] = data


def messages_in(path):
    memory, asked = PROTOCOL.new_memory(), None
    for is_request, found in frames_in(path, STUFFED if "stuffed" in path.name else LRC):
        if found.checksum != "ok" or not found.payload:
            continue
        if is_request:
            asked = PROTOCOL.read_request(found, memory)
            yield Seen(True, asked, None)
        else:
            answer = PROTOCOL.read_reply(found, asked, memory)
            memory.learn(asked, answer)
            yield Seen(False, answer, asked if asked and asked.head.code == answer.head.code else None)
            asked = None
