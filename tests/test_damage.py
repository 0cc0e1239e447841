"""Hostile input: the work stays in proportion to the bytes, and what the fuzzer has found stays fixed."""

import gzip
import random
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.pipeline.analysis import Analysis
from analyzer.pipeline.detection import best_resemblance
from analyzer.pipeline.listener import Listener
from captures.chunk import HOST, MILLISECOND, Chunk
from captures.files import open_files
from captures.files.capture_file import LONGEST_CHUNK
from captures.source import CaptureError
from dissectors.framer import MOST_PAUSES, Framer
from dissectors.pilot.framing import PILOT
from dissectors.prim.framing import PRIM
from dissectors.shtrih_kkt.channel_framing import CHANNEL
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from dissectors.shtrih_serial.framing import LRC
from scripts.fuzz.raw_bytes import FRAMINGS, PROTOCOLS, SEPARATOR, check_framers
from scripts.fuzz.targets import TARGETS
from scripts.synthetic import START, Chunks, Script, udp_link
from tests.support.analysis import exchanges_of, finding_ids

SCALE_STATE = "02 05 13 30 30 33 30"
BARCODE = b"4601234567893"


def framer(framing):
    return Framer(framing, None, lambda frame: best_resemblance(PROTOCOLS, frame))


def calls_of(monkeypatch, owner, name):
    """Gives the list to which the arguments of every call are added."""
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(arguments) or original(*arguments))
    return calls


def loose_events(exchanges):
    events = [event for exchange in exchanges for event in exchange.events]
    return [(event.kind, event.data) for event in events if not event.frame and event.kind not in ("enq", "ack", "nak")]


@pytest.mark.parametrize("name", TARGETS)
def test_the_fuzzers_seeds_hold_whole_and_with_bytes_changed(name):
    check, seeds, _ = TARGETS[name]
    chance = random.Random(1)
    for seed in islice(seeds(), 0, None, {"pipeline": 25, "models": 8, "inference": 3}.get(name, 1)):
        check(seed)
        changed = bytearray(seed)
        for _ in range(3):
            changed[chance.randrange(len(changed))] = chance.randrange(256)
        check(bytes(changed))


@pytest.mark.parametrize(("framing", "pattern"), [(LRC, "02 FF"), (PILOT, "01 FF 0F"), (CHANNEL, "82 00 00 FF 07")])
def test_false_starts_that_come_byte_by_byte_are_not_searched_again(monkeypatch, framing, pattern):
    data, cutter = bytes.fromhex(pattern) * 4000, framer(framing)
    reads = calls_of(monkeypatch, type(framing), "read")
    for byte in data:
        list(cutter.feed(bytes([byte])))
    assert len(reads) < 2 * len(data)


@pytest.mark.parametrize(("framing", "payload"), [(PRIM, b"AERF!10\x1c" + b"A" * 30_000), (STUFFED, b"\x8f" * 15_000)])
def test_a_long_frame_that_comes_byte_by_byte_is_seldom_measured(monkeypatch, framing, payload):
    wire, cutter = framing.build(payload), framer(framing)
    measures = calls_of(monkeypatch, type(framing), "measure")
    tokens = [token for byte in wire for token in cutter.feed(bytes([byte]))]
    assert [(frame.wire, frame.checksum) for frame in (*tokens, *cutter.pause())] == [(wire, "ok")]
    assert len(measures) < 1200


def test_a_frame_that_pauses_without_end_is_given_up():
    cutter = framer(STUFFED)
    tokens = list(cutter.feed(b"\x8f\xff\xff"))
    for _ in range(MOST_PAUSES):
        tokens += [*cutter.pause(), *cutter.feed(b"A")]
    assert not tokens
    assert list(cutter.pause())


def test_a_recurring_false_frame_is_judged_once():
    judged = []
    cutter = Framer(LRC, None, lambda frame: judged.append(frame.wire) or best_resemblance(PROTOCOLS, frame))
    list(cutter.feed(b"\0" + b"\x02\x01\x41\x42\x43\x44" * 1000))
    assert judged == [b"\x02\x01\x41\x42"]


@pytest.mark.parametrize("read_size", [1, 7, 100])
@pytest.mark.parametrize("pattern", ["01 FF 0F", "82 00 00 FF 07", "8F 00 08" + " 9F 81" * 3000], ids=len)
def test_long_false_frames_are_cut_alike_in_any_split(pattern, read_size):
    data = (bytes.fromhex(pattern) * 2000)[:6000]
    framing = next(framing for framing in FRAMINGS if data[0] in framing.starts)
    frame = framing.build(b"\x10\x1e\0\0\0")
    check_framers(bytes([FRAMINGS.index(framing), read_size]) + data + frame + SEPARATOR + data[:3000] + frame)


def test_a_frame_with_no_checksum_across_a_pause_in_noise_is_cut_alike_in_any_split():
    bursts = [bytes.fromhex("B9 05 82 00 00 05 00 10 00 D9 CA"), bytes.fromhex("82 00 00 00 00")]
    check_framers(bytes([FRAMINGS.index(CHANNEL), 1]) + SEPARATOR.join(bursts))


def test_an_unknown_short_frame_that_ends_in_a_start_byte_is_cut_alike_in_any_split():
    check_framers(bytes([FRAMINGS.index(LRC), 1]) + bytes.fromhex("02 02 00 00 02 02 02 02 02 02 41"))


@given(st.binary(min_size=1, max_size=2048))
def test_the_folded_crc_equals_the_one_by_bits(payload):
    wire, crc = CHANNEL.build(payload), 0xFFFF
    for byte in wire[1:-2]:
        crc ^= byte << 8
        for _ in range(8):
            crc = crc << 1 ^ 0x18005 if crc & 0x8000 else crc << 1
    assert wire[-2:] == crc.to_bytes(2, "little")


def test_a_scale_status_that_stops_short_beside_an_error():
    script = Script("shtrih-print").request(0x11)
    whole = script.protocol.build_reply(0x11, {"variant": 0}, error=1)
    for size in range(3, len(whole)):
        script.device(LRC.build(whole[:size])).host("06").request(0x11)
    errors = [exchange.error.code for exchange in exchanges_of(script, protocol="shtrih-print") if exchange.reply]
    assert errors == [1] * (len(whole) - 3)


@pytest.mark.parametrize(
    ("sent", "events"),
    [
        (b"\0\xfe" + BARCODE + b"\r\n", [("noise", b"\0\xfe"), ("scanner", BARCODE + b"\r"), ("scanner-end", b"\n")]),
        (b"\0" + BARCODE + b"\n", [("noise", b"\0"), ("scanner", BARCODE + b"\n")]),
        (b"1" + BARCODE + b"\r", [("noise", b"1" + BARCODE + b"\r")]),
    ],
)
def test_a_scan_right_after_noise(sent, events):
    script = Script("shtrih-print").exchange(0x13, {"password": "0030"}).host(sent, after=500)
    assert loose_events(exchanges_of(script.exchange(0x13, {"password": "0030"}), protocol="shtrih-print")) == events


@pytest.mark.parametrize(
    ("sent", "kinds"), [("00 FE 10 31", ["noise", "status-request", "status"]), ("00 10 31 FE FE", ["noise", "noise"])]
)
def test_a_status_request_counts_only_at_the_end_of_noise(sent, kinds):
    script = Script("prim").host(sent).device("12")
    script.chunks[:0] = Script("prim").wait(-500).exchange(0x97, {"password": "AERF"}).chunks
    assert [kind for kind, _ in loose_events(exchanges_of(script, protocol="prim"))] == kinds


def lone_datagram(data, device="192.0.2.9:1111"):
    link = udp_link(device=device)
    link.may_be_foreign, link.directions = True, "guessed"
    return exchanges_of(Script("shtrih-print", link).host(data))


@pytest.mark.parametrize(
    ("datagram", "finding"),
    [
        ("02 07 13 30 30 33 30", "truncated-frame"),
        ("02 04 13 30 30 33 30", "noise"),
        ("02 00 13 30 30 33 30", "noise"),
        (SCALE_STATE + " 77", "noise"),
    ],
)
def test_a_misframed_datagram_to_the_scales_port_is_shown(datagram, finding):
    exchanges = lone_datagram(datagram)
    assert b"".join(event.data for exchange in exchanges for event in exchange.events) == bytes.fromhex(datagram)
    assert exchanges[0].protocol.id == "shtrih-print"
    assert finding in finding_ids(exchanges)
    assert not lone_datagram(datagram, "192.0.2.9:5353")


def test_a_datagram_with_the_serial_lines_checksum_is_shown():
    (exchange,) = lone_datagram(SCALE_STATE + " 15")
    assert (exchange.protocol.id, exchange.code, exchange.request.frame.framing) == ("shtrih-print", 0x13, LRC)


def test_a_huge_line_comes_in_slices(tmp_path):
    data = random.Random(1).randbytes(2 * LONGEST_CHUNK + 5)
    (tmp_path / "line.log").write_text(f"-> {data.hex(' ')}\n", encoding="ascii")
    chunks = list(open_files([tmp_path / "line.log"]))
    assert [len(chunk.data) for chunk in chunks] == [LONGEST_CHUNK, LONGEST_CHUNK, 5]
    assert b"".join(chunk.data for chunk in chunks) == data


def test_a_gzip_bomb_is_refused_within_a_megabyte(tmp_path):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"\x02" * (8 << 20)))
    sizes = []
    with pytest.raises(CaptureError, match="500 times"):
        sizes.extend(len(chunk.data) for chunk in open_files([tmp_path / "bomb.gz"]))
    assert sum(sizes) <= 1 << 20


def test_many_open_conversations_are_not_all_visited_at_every_step(monkeypatch):
    request, count = bytes.fromhex(SCALE_STATE), 1000
    links = [udp_link(f"192.0.2.1:{2000 + number}") for number in range(count)]
    chunks = [Chunk(link, HOST, request, START + 25 * MILLISECOND * number) for number, link in enumerate(links)]
    visits = calls_of(monkeypatch, Listener, "idle")
    assert [exchange.conversation.link for exchange in Analysis(Chunks(chunks))] == links
    assert len(visits) < 20 * count


def test_each_of_a_thousand_damaged_attempts_is_set_against_the_whole_one():
    script = Script("shtrih-kkt")
    for _ in range(1000):
        script.host("02 05 10 1F 00 00 00 0B").device("15")
    (exchange,) = exchanges_of(script.host("02 05 10 1E 00 00 00 0B"), protocol="shtrih-kkt")
    texts = [finding.text.en for finding in exchange.findings if finding.id == "bad-checksum"]
    assert len(texts) == 1000
    assert all("was 1Fh, and 1Eh in the repeat" in text for text in texts)


def test_a_refusal_with_the_bytes_of_an_earlier_status_shows_none_of_its_signs():
    script = Script("shtrih-kkt")
    status = script.protocol.build_reply(0x10, {"submode": 1})
    script.request(0x10).device(LRC.build(status)).host("06")
    assert finding_ids(exchanges_of(script, protocol="shtrih-kkt")) == ["paper-out"]
    script = Script("shtrih-kkt").request(0x10).device(LRC.build(b"\x10\x4f" + status[2:])).host("06")
    assert "paper-out" not in finding_ids(exchanges_of(script, protocol="shtrih-kkt"))
