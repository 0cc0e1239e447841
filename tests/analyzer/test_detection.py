import random
from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.pipeline.analysis import MOST_CONVERSATIONS, Analysis
from analyzer.pipeline.detection.baud_probe import holds_frames, line_speeds
from captures.chunk import Chunk
from dissectors.registry import PROTOCOL_IDS
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from scripts.synthetic import Chunks, Script, serial_link, udp_link
from tests.support.analysis import exchanges_in, finding_ids

QUERIES = {
    "shtrih-kkt": (0x10, {"password": 30}),
    "shtrih-print": (0x15, {"password": "0030", "port": 0}),
    "pilot": (123, {}),
    "as-offline": (ord("u"), {}),
    "prim": (0x97, {"password": "AERF"}),
}
each_protocol = pytest.mark.parametrize("protocol", PROTOCOL_IDS)
OTHER_SIDE = {"host": "device", "device": "host"}


def talk(protocol, link=None, times=3, **options):
    script = Script(protocol, link, **options)
    for _ in range(times):
        script.exchange(*QUERIES[protocol])
    return script.chunks


def answered(chunks, **options):
    exchanges = Analysis(Chunks(chunks), **options)
    return [exchange.protocol.id for exchange in exchanges if exchange.request and exchange.succeeded]


@each_protocol
def test_one_exchange_is_enough(protocol):
    assert answered(talk(protocol, times=1)) == [protocol]


@each_protocol
def test_from_any_byte_of_a_stream(protocol):
    single_bytes = [replace(chunk, data=bytes([byte])) for chunk in talk(protocol) for byte in chunk.data]
    for start in range(len(single_bytes) // 3):
        assert answered(single_bytes[start:])[-2:] == [protocol] * 2


@each_protocol
@pytest.mark.parametrize("directions", ["recorded", "guessed"])
def test_sides_the_wrong_way_round(protocol, directions):
    chunks = talk(protocol, replace(serial_link(), directions=directions))
    assert answered([replace(chunk, side=OTHER_SIDE[chunk.side]) for chunk in chunks]) == [protocol] * 3


@each_protocol
def test_both_directions_in_one_stream(protocol):
    link = replace(serial_link(), directions="mixed", clock="none", may_be_foreign=True)
    assert answered([Chunk(link, None, b"".join(chunk.data for chunk in talk(protocol)))]) == [protocol] * 3


@pytest.mark.parametrize(("first", "second"), list(permutations(PROTOCOL_IDS, 2)))
def test_one_protocol_after_another_on_one_line(first, second):
    link = replace(serial_link(), clock="none")
    chunks = [replace(chunk, time=None) for chunk in talk(first, link) + talk(second, link)]
    assert answered(chunks) == [first] * 3 + [second] * 3


def test_several_devices_come_out_in_the_order_of_time():
    chunks = [chunk for protocol in PROTOCOL_IDS for chunk in talk(protocol, serial_link(protocol), times=20)]
    exchanges = list(Analysis(Chunks(sorted(chunks, key=lambda chunk: chunk.time))))
    starts = [exchange.events[0].time for exchange in exchanges]
    assert (len(starts), starts, finding_ids(exchanges)) == (100, sorted(starts), [])
    assert all(exchange.protocol.id == exchange.conversation.name for exchange in exchanges)


@pytest.mark.parametrize("protocol", ["shtrih-print", "pilot"])
def test_a_port_is_only_a_hint(protocol):
    link = replace(udp_link("192.0.2.1:7777", "192.0.2.9:5000"), may_be_foreign=True, directions="guessed")
    assert answered(talk(protocol, link)) == [protocol] * 3


def test_the_protocol_can_be_forced():
    assert set(answered(talk("shtrih-print"), protocol="shtrih-kkt")) == {"shtrih-kkt"}


@pytest.mark.parametrize("transport", ["udp", "tcp", "serial"])
def test_foreign_traffic_is_counted_and_never_read_as_ours(transport):
    generator = random.Random(1)
    links = [replace(udp_link(f"192.0.2.1:{n}"), transport=transport, may_be_foreign=True) for n in range(40)]
    chunks = [
        Chunk(generator.choice(links), generator.choice(["host", "device"]), generator.randbytes(1 + n % 300), n)
        for n in range(1200)
    ]
    analysis = Analysis(Chunks(chunks))
    assert list(analysis) == []
    skipped = sum(len(chunk.data) for chunk in chunks) if transport == "serial" else len(chunks)
    assert f"({skipped})" in analysis.remarks()[-1].en


def test_open_conversations_are_bounded():
    request = talk("shtrih-print", udp_link(), times=1)[0]
    analysis = Analysis(Chunks(replace(request, link=udp_link(), time=None) for _ in range(MOST_CONVERSATIONS + 10)))
    assert sum(1 for _ in analysis) == MOST_CONVERSATIONS + 10
    assert len(analysis.conversations) == MOST_CONVERSATIONS
    assert analysis.remarks()[0].en.endswith("ended early: 10.")


SCRAPS = [chunk.data for protocol in PROTOCOL_IDS for chunk in talk(protocol, times=1)]
SCRAPS += [chunk.data for chunk in talk("shtrih-kkt", times=1, framing=STUFFED)] + [b"\x10\x30", b"\x1b\x1b", b"\x16"]
scraps = st.one_of(
    st.sampled_from(SCRAPS),
    st.sampled_from(SCRAPS).map(lambda data: data[: 1 + len(data) // 2]),
    st.sampled_from(SCRAPS).map(lambda data: data[:-1] + b"0"),
    st.binary(min_size=1, max_size=5),
)


@pytest.mark.parametrize(
    "link", [serial_link(), udp_link(), replace(serial_link(), directions="mixed")], ids=["serial", "udp", "mixed"]
)
@given(st.lists(st.tuples(st.sampled_from(["host", "device"]), scraps), max_size=30))
def test_every_byte_ends_in_exactly_one_exchange(link, reads):
    mixed = link.directions == "mixed"
    chunks = [Chunk(link, None if mixed else side, data, n * 10**7) for n, (side, data) in enumerate(reads)]
    events = [event for exchange in Analysis(Chunks(chunks)) for event in exchange.events]
    for side in (None, "host", "device"):
        sent = b"".join(chunk.data for chunk in chunks if chunk.side == side)
        assert b"".join(event.data for event in events if event.chunk.side == side) == sent


@pytest.mark.parametrize(
    ("name", "protocol"),
    [("shtrih-kkt-standard.txt", "shtrih-kkt"), ("shtrih-kkt-stuffed.txt", "shtrih-kkt"), ("pilot.txt", "pilot")],
)
def test_real_frames_decode_whole(cases, name, protocol):
    exchanges = exchanges_in(cases / "real" / name)
    assert {exchange.protocol.id for exchange in exchanges} == {protocol}
    messages = [event.message for exchange in exchanges for event in exchange.events if event.frame]
    assert {(message.checksum, message.undecoded) for message in messages} == {("ok", 0)}


def test_a_speed_is_right_when_checksums_hold():
    assert holds_frames(b"".join(chunk.data for chunk in talk("pilot") if chunk.side == "host"))
    assert not holds_frames(bytes.fromhex("F8E000FE78F8F8FE8000E000") * 20)
    assert {4800, 9600, 57600, 115200} <= set(line_speeds()[:6])


def test_datagrams_pasted_as_lines(tmp_path):
    path = tmp_path / "pasted.txt"
    path.write_text("-> 02 05 31 30 30 33 30\n<- 02 02 31 00\n", encoding="utf-8")
    (exchange,) = exchanges_in(path)
    assert (exchange.protocol.id, exchange.succeeded, exchange.findings) == ("shtrih-print", True, [])


def test_busy_in_answer_to_the_first_enq():
    script = Script("shtrih-print", replace(udp_link(), may_be_foreign=True)).host("05").device("0B 00 C0 46 02 D0 07")
    assert finding_ids(list(Analysis(script.source()))) == ["scale-busy"]


def test_a_frame_votes_only_once():
    script = Script("shtrih-print").request(0x12).request(0x12)
    frames = [chunk for chunk in script.chunks if len(chunk.data) > 1]
    conversation = next(iter(Analysis(Chunks(frames)))).conversation
    assert (conversation.protocol.id, conversation.certain) == ("shtrih-print", False)


def upload(generator, link):
    """A few commands of a scale, with the settings and the numbers that make chance checksums."""
    script = Script("shtrih-print", link)
    password = f"{generator.randrange(10000):04}"
    for _ in range(generator.randint(2, 12)):
        code, fields = generator.choice([(0x08, "key"), (0x54, "plu"), (0x13, ""), (0x31, "")])
        script.host(script.framing.build(bytes([code]) + password.encode() + EXTRA[fields](generator)))
        script.device(script.framing.build(bytes([code, 0])))
    return script.chunks


EXTRA = {
    "key": lambda generator: bytes([generator.randrange(32)]),
    "plu": lambda generator: generator.randint(1, 4000).to_bytes(2, "little"),
    "": lambda generator: b"",
}


@pytest.mark.parametrize("sides", [("host", "device"), ("host",), ("device",)], ids="+".join)
@pytest.mark.parametrize("transport", ["udp", "serial"])
def test_a_log_of_datagrams_and_a_log_of_a_stream_are_never_taken_for_each_other(transport, sides):
    generator = random.Random(7)
    for _ in range(300):
        chunks, log = upload(generator, udp_link() if transport == "udp" else serial_link()), serial_link()
        lines = [replace(chunk, link=log) for chunk in chunks if chunk.side in sides]
        events = [event for exchange in Analysis(Chunks(lines)) for event in exchange.events]
        assert log.transport == transport
        assert [event.frame and not event.frame.damaged and event.data for event in events] == [
            line.data for line in lines
        ]


def test_a_serial_log_that_gives_each_checksum_a_line_of_its_own():
    chunks = upload(random.Random(8), serial_link())
    lines = [replace(chunk, data=part) for chunk in chunks for part in (chunk.data[:-1], chunk.data[-1:])]
    assert answered(lines) == ["shtrih-print"] * (len(chunks) // 2)
    assert chunks[0].link.transport == "serial"


@each_protocol
@pytest.mark.parametrize("times", [1, 2, 9])
@pytest.mark.parametrize("side", ["host", "device"])
def test_one_side_of_a_short_capture(protocol, side, times):
    exchanges = list(Analysis(Chunks([chunk for chunk in talk(protocol, times=times) if chunk.side == side])))
    events = [event for exchange in exchanges for event in exchange.events if event.frame]
    assert [event.side for event in events] == [side] * times
    # The register answers the scale's command 15h in the same form, so there doubt is the right result.
    is_ambiguous = (protocol, side) == ("shtrih-print", "device")
    assert not exchanges[0].conversation.certain if is_ambiguous else exchanges[-1].protocol.id == protocol
