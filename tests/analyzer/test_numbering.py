"""An exchange has the same number live as in the recording, and live it still comes as soon as it is complete."""

import random
from dataclasses import replace

import pytest

from analyzer.pipeline.analysis import Analysis
from captures.chunk import MILLISECOND, SECOND, Idle
from captures.files import open_files
from captures.pcap.writer import CaptureWriter
from captures.samples import DEMO, demo_source
from scripts.synthetic import ACK, ENQ, NAK, START, Chunks, Script, serial_link, udp_link

CASH_IN = {"password": 30, "amount": "12.50"}


class Live(Chunks):
    live = True


def numbered(source):
    exchanges = [
        (each.index, each.conversation.name, [(event.time, event.data) for event in each.events])
        for each in Analysis(source)
    ]
    assert sorted(index for index, *_ in exchanges) == list(range(1, len(exchanges) + 1))
    return exchanges


def timeline(*scripts):
    chunks = sorted((chunk for script in scripts for chunk in script.chunks), key=lambda chunk: chunk.time)
    for chunk in chunks:
        chunk.link.live = True
    return chunks


def with_idles(chunks, step):
    now = START
    for chunk in chunks:
        while (now := now + step()) < chunk.time:
            yield Idle(now)
        now = chunk.time
        yield chunk


def recording(chunks, path):
    with path.open("wb") as stream:
        writer = CaptureWriter(stream)
        for chunk in chunks:
            writer.write(chunk)
    return open_files([path])


def test_the_demo_on_screen_and_in_its_file():
    saved = numbered(open_files([DEMO]))
    chunks = list(open_files([DEMO]))
    assert sorted(numbered(demo_source(10_000))) == saved
    assert sorted(numbered(Live(with_idles(chunks, lambda: 50 * MILLISECOND)))) == saved
    starts = [events[0][0] for *_, events in saved]
    assert starts == sorted(starts)


def test_a_slow_exchange_keeps_its_number_and_holds_nobody_up(tmp_path):
    register = Script("shtrih-kkt").exchange(0xFC).exchange(0x50, CASH_IN, takes=20_000)
    scale = Script("shtrih-print", udp_link())
    for _ in range(3):
        scale.wait(1000).exchange(0x13)
    chunks, given = timeline(register, scale), []

    def heard():
        for item in with_idles(chunks, lambda: 100 * MILLISECOND):
            given.append(item.time)
            yield item

    came = [(each.index, given[-1] - each.events[-1].time) for each in Analysis(Live(heard()))]
    assert [index for index, _ in came] == [1, 3, 4, 5, 2]
    assert all(delay < SECOND / 2 for _, delay in came[1:])
    assert [name for _, name, _ in numbered(recording(chunks, tmp_path / "r"))][:3] == ["COM1", "COM1", scale.link.name]


def troubled(link, chance):
    """A conversation with silences on both sides of every time limit, in every place."""
    script = Script("shtrih-print" if link.transport == "udp" else "shtrih-kkt", link)

    def pause():
        return chance.choice([1, 1, 30, 120, 200, 400, 2500, 4000, 40_000]) * chance.uniform(0.8, 1.2)

    for _ in range(12):
        script.wait(pause())
        match chance.randrange(7):
            case 0:
                script.host(ENQ).host(ENQ, pause()).host(ENQ, pause())
            case 1:
                script.request(0x13).host(ENQ, pause()).device(ACK).wait(pause())
                script.host(script.framing.build(script.protocol.build_request(0x13, {}), 1))
            case 2:
                script.exchange(0x13).device(NAK, pause())
            case 3:
                last = script.request(0x13).reply(0x13).chunks[-1 if script.is_udp else -2]
                last.data, rest = last.data[:2], last.data[2:]
                script.device(rest, pause())
            case _:
                script.exchange(0x13, takes=pause())
    return script


@pytest.mark.parametrize("seed", range(60))
def test_any_silences_in_any_conversations(seed, tmp_path):
    chance = random.Random(seed)
    links = [serial_link("COM1"), replace(serial_link("tap"), skew=100 * MILLISECOND), udp_link()]
    links += [replace(udp_link(device=f"192.0.2.8:{port}"), may_be_foreign=True) for port in (1111, 5000)]
    chunks = timeline(*(troubled(link, chance) for link in chance.sample(links, chance.randint(1, 5))))
    saved = numbered(recording(chunks, tmp_path / "r"))
    live = Live(with_idles(chunks, lambda: chance.choice([20, 100, 900]) * MILLISECOND))
    assert sorted(numbered(live)) == saved
