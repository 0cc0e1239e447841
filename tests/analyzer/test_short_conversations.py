"""A host that opens a new socket for every command."""

import gc

from analyzer.pipeline.analysis import Analysis
from analyzer.pipeline.link.engine import LinkEngine
from captures.chunk import HOST, Chunk
from scripts.synthetic import Chunks, Script, udp_link

STATUS = 0x15, {"password": "0030", "port": 0}


def socket(port, device="192.0.2.9:4000"):
    link = udp_link(f"192.0.2.1:{port}", device)
    link.may_be_foreign = True
    script = Script("shtrih-print", link)
    script.wait(port * 1000)
    return script


def read(*scripts):
    exchanges = Analysis(Chunks([chunk for script in scripts for chunk in script.chunks]))
    return [(each.conversation.link.host.port, each.protocol.id, each.code) for each in exchanges]


def proof():
    return socket(1).exchange(*STATUS).exchange(*STATUS)


def test_a_lone_request_to_a_device_that_has_proved_itself_is_read():
    lone = socket(2).request(0x11)
    assert read(lone) == []
    assert read(proof(), lone)[-1] == (2, "shtrih-print", 0x11)


def test_other_traffic_to_that_address_is_still_skipped():
    other = socket(2).host(b"\x02\x04ping").device(b"pong")
    assert read(proof(), other) == read(proof())


def test_another_address_gains_nothing_by_it():
    assert read(proof(), socket(2, "192.0.2.10:4000").request(0x11)) == read(proof())


def test_a_closed_conversation_is_freed_without_the_garbage_collector():
    def engines():
        return sum(isinstance(each, LinkEngine) for each in gc.get_objects())

    scripts = [socket(port).exchange(*STATUS) for port in range(1, 20)]
    for script in scripts:
        script.chunks.append(Chunk(script.link, HOST, b"", script.now, mark="closed"))
    gc.disable()
    try:
        before = engines()
        assert len(read(*scripts)) == len(scripts)
        assert engines() == before
    finally:
        gc.enable()
