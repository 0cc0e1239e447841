import random
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.pipeline.detection import best_resemblance
from dissectors.framer import LONGEST_NOISE, Framer
from dissectors.framings.base import Frame
from dissectors.registry import all_protocols, protocol_by_id
from dissectors.shtrih_kkt.channel_framing import CHANNEL
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from dissectors.shtrih_print.datagram_framing import SCALE_DATAGRAM
from dissectors.shtrih_serial.framing import LRC

PROTOCOLS = all_protocols()
STREAM_FRAMINGS = list({f: None for protocol in PROTOCOLS for f in protocol.framings if not f.datagram_only})

STATUS = "02 05 10 1E 00 00 00 0B"
SAMPLES = {
    "lrc": bytes.fromhex(STATUS),
    "stuffed": bytes.fromhex("8F 07 00 9F 81 00 10 1E 00 00 00 6E 35"),
    "channel": bytes.fromhex("82 00 05 05 00 11 1E 00 00 00 BC 1A"),
    "pilot": bytes.fromhex("01 06 00 03 65 00 00 B6 68"),
}
for protocol_id, code in (("as-offline", ord("u")), ("prim", 0x97)):
    protocol = protocol_by_id(protocol_id)
    SAMPLES[protocol.framings[0].id] = protocol.framings[0].build(
        protocol.build_request(code, {"password": "AERF"}), 0x21
    )

each_framing = pytest.mark.parametrize("framing", STREAM_FRAMINGS, ids=lambda framing: framing.id)


def cut(framing, *bursts, splits=(), others=()):
    """Each burst is followed by a pause. Gives (what, bytes) pairs."""
    framer = Framer(framing, None, lambda frame: best_resemblance(PROTOCOLS, frame), others)
    tokens = []
    for burst in bursts:
        data = bytes.fromhex(burst) if isinstance(burst, str) else burst
        for start, stop in pairwise(sorted({0, len(data), *(split for split in splits if split < len(data))})):
            tokens += framer.feed(data[start:stop])
        tokens += framer.pause()
    tokens += framer.flush()
    return [describe(token) for token in tokens]


def describe(token):
    if isinstance(token, Frame):
        return "truncated" if token.truncated else token.checksum, token.wire
    return token[0].kind if token[0] else "noise", token[1]


def kinds(tokens):
    return [kind for kind, _ in tokens]


def pieces(framing):
    sample = SAMPLES[framing.id]
    damaged = st.integers(0, len(sample) - 1).map(lambda at: sample[:at] + sample[at + 1 :])
    marker = st.sampled_from([sample[:1], b"\x05", b"\x06", b"\x15", b"\x00", b"\x9f", b"\xff"])
    return st.one_of(st.just(sample), st.sampled_from(list(SAMPLES.values())), damaged, marker, st.binary(max_size=6))


@each_framing
@given(st.data())
def test_any_split_gives_the_same_tokens_and_every_byte(framing, data):
    bursts = data.draw(st.lists(st.lists(pieces(framing), max_size=5).map(b"".join), max_size=4))
    whole = cut(framing, *bursts, others=STREAM_FRAMINGS)
    assert b"".join(wire for _, wire in whole) == b"".join(bursts)
    assert cut(framing, *bursts, splits=range(200), others=STREAM_FRAMINGS) == whole
    assert cut(framing, *bursts, splits=data.draw(st.sets(st.integers(0, 60))), others=STREAM_FRAMINGS) == whole


@each_framing
@given(noise=st.binary(max_size=40))
def test_frames_are_found_after_noise(framing, noise):
    sample = SAMPLES[framing.id]
    assert cut(framing, noise + sample * 2)[-2:] == [("ok", sample)] * 2


@each_framing
def test_frames_are_found_after_any_lost_byte(framing):
    sample = SAMPLES[framing.id]
    for lost in range(len(sample)):
        assert cut(framing, sample[:lost] + sample[lost + 1 :] + sample)[-1] == ("ok", sample)


@each_framing
def test_a_false_start_byte_costs_only_itself(framing):
    sample = SAMPLES[framing.id]
    assert cut(framing, sample[:1] + sample * 2) == [("noise", sample[:1]), ("ok", sample), ("ok", sample)]


def test_a_bad_checksum_is_still_a_frame():
    assert kinds(cut(LRC, "05 02 05 10 1E 00 00 00 0C 06")) == ["enq", "bad", "ack"]


def test_a_frame_cut_at_a_pause_does_not_swallow_what_follows():
    assert kinds(cut(LRC, "02 05 10 1E 00 00 00", "05", STATUS)) == ["truncated", "enq", "ok"]


def test_a_good_frame_spans_a_pause():
    assert kinds(cut(LRC, "02 05 10", "1E 00 00 00 0B")) == ["ok"]


def test_control_bytes_inside_noise_are_noise():
    assert cut(LRC, "00 06 9F 15 DD 06" + STATUS)[:2] == [("noise", bytes.fromhex("00069f15dd")), ("ack", b"\x06")]


def test_a_lucky_xor_in_the_middle_of_a_frame_is_no_frame():
    assert kinds(cut(LRC, "92 02 01 01 00 00 9F DD")) == ["noise"]


def test_endless_noise_comes_out_in_bounded_runs():
    assert {len(wire) for _, wire in cut(LRC, bytes(3 * LONGEST_NOISE))} == {LONGEST_NOISE}


def test_another_framing_is_taken_only_when_intact():
    stuffed = SAMPLES["stuffed"]
    assert kinds(cut(LRC, stuffed, stuffed[:-1] + b"\0", others=[STUFFED])) == ["ok", "noise"]


def test_a_stuffed_checksum():
    wire = bytes.fromhex("8F 16 00 01 00 FC 00 00 00 01 0E 98 00 D8 D2 D0 C8 D5 2D CD C0 CD CE 2D D4 CA 9F 81")
    frame = STUFFED.read(wire)
    assert (STUFFED.measure(wire + b"\x8f", 0), frame.checksum, frame.number) == (len(wire), "ok", 1)
    assert STUFFED.build(frame.payload, 1) == wire
    assert [(span.start, span.stop) for span in STUFFED.envelope(frame)] == [(0, 1), (1, 3), (3, 5), (25, 28)]


def test_empty_stuffed_packets():
    assert STUFFED.build(b"") == bytes.fromhex("8F 00 00 0F 1D")
    assert STUFFED.build(b"", 1, is_request=False) == bytes.fromhex("8F 02 00 01 00 99 5A")
    assert STUFFED.read(bytes.fromhex("8F 00 00 0F 1D")).number is None


def test_the_third_transport_may_omit_its_checksum():
    assert CHANNEL.build(bytes.fromhex("111E000000"), 5) == SAMPLES["channel"]
    assert CHANNEL.read(SAMPLES["channel"][:-2] + b"\0\0").checksum == "none"


@pytest.mark.parametrize("framing", [LRC, SCALE_DATAGRAM])
def test_a_block_upload_is_as_long_as_its_count_says(framing):
    payload = b"\x550030\x04" + bytes(range(82)) * 4
    wire = framing.build(payload)
    assert (wire[1], framing.measure(wire, 0), framing.read(wire).payload) == (0xFF, len(wire), payload)
    assert framing.read(wire[:258]).truncated


def test_a_line_stuck_on_the_start_byte_holds_no_frames():
    assert kinds(cut(LRC, "02" * 100 + STATUS)) == ["noise", "ok"]


START_BYTES = sorted({byte for framing in STREAM_FRAMINGS for byte in framing.starts})


@each_framing
def test_crowds_of_start_bytes_are_cut_alike_at_any_split(framing):
    pick = random.Random(1)
    for _ in range(40):
        crowds = [bytes(pick.choices([*START_BYTES, 0, 6], k=pick.randrange(90))) for _ in range(5)]
        parts = [pick.choice([crowd, crowd + SAMPLES[framing.id], crowd[:1] * len(crowd)]) for crowd in crowds]
        bursts = b"".join(parts[:3]), b"".join(parts[3:])
        whole = cut(framing, *bursts, others=STREAM_FRAMINGS)
        assert b"".join(wire for _, wire in whole) == b"".join(bursts)
        for splits in range(400), pick.sample(range(300), 6):
            assert cut(framing, *bursts, splits=splits, others=STREAM_FRAMINGS) == whole


@each_framing
def test_a_frame_is_found_in_the_middle_of_a_crowd_of_start_bytes(framing):
    crowd = b"\x00" + bytes(random.Random(2).choices(START_BYTES, k=3000))
    assert ("ok", SAMPLES[framing.id]) in cut(framing, crowd + SAMPLES[framing.id] + crowd[1:], others=STREAM_FRAMINGS)
