"""The dissector links each reply to the request that the analyzer gives it, also where replies are late or cross."""

import pytest

from tests.support.links import LINKS, Wire
from tests.support.wireshark import record


def late(wire):
    reply = wire.request(*wire.command).reply_frame(wire.command)
    wire.host(wire.request_frame(wire.query), 3000).answer(reply, 100).accept().answer(wire.reply_frame(wire.query))


def lost(wire):
    wire.request(*wire.command).wait(3000).exchange(*wire.query).exchange(*wire.command)


def overlapping(wire):
    for plu in (1, 2, 3):
        wire.request(0x54, {"password": "0030", "plu": plu}, after=60)
    wire.reply(0x54).reply(0x54).reply(0x54)


def one_behind(wire):
    for plu in (1, 2):
        wire.request(0x54, {"password": "0030", "plu": plu}, after=1500)
    wire.reply(0x54).reply(0x54)


@pytest.mark.parametrize(
    ("name", "stories"), [(name, [late, lost]) for name in LINKS] + [("scale-udp", [overlapping, one_behind])]
)
def test_replies_go_to_the_same_requests(shark, tmp_path, name, stories):
    wire = Wire(name)
    for story in stories:
        story(wire)
        wire.poll()
    ours = {
        each.reply_event.chunk.position: each.request_event.chunk.position for each in wire.exchanges() if each.reply
    }
    field = wire.protocol.id.replace("-", "_") + ".request_in"
    rows = shark.rows(record(tmp_path / "a.pcapng", wire), "frame.number", field, options=["-2"])
    assert {int(reply): int(request) for reply, request in rows if request} == ours
