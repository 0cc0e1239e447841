import threading
from collections import Counter
from itertools import islice

import pytest

from analyzer.pipeline.analysis import Analysis
from captures.chunk import SECOND, Chunk, Idle
from captures.files import open_files
from captures.samples import DEMO, demo_source
from dissectors.registry import PROTOCOL_IDS
from scripts.make_samples import demo_bytes
from scripts.synthetic import START
from tests.support.analysis import exchanges_in, finding_ids, standing

PLANTED = Counter(["bad-checksum", "nak", "duplicate-tag", "sum-mismatch", "scale-busy", "no-reply", "double-receipt"])
# The register refuses the repeated tag and the wrong sum.
PLANTED["device-error"] = 2


@pytest.fixture(scope="module")
def exchanges():
    return exchanges_in(DEMO)


def faults(exchanges):
    return Counter(finding.id for finding in standing(exchanges) if finding.severity != "info")


def begun_within(exchanges, seconds):
    return [exchange for exchange in exchanges if exchange.events[0].time < START + seconds * SECOND]


def test_the_committed_file_is_what_the_script_makes():
    assert DEMO.read_bytes() == demo_bytes(), "run python -m scripts.make_samples"


def test_every_frame_is_decoded_whole(exchanges):
    messages = [message for exchange in exchanges for message in (exchange.request, exchange.reply) if message]
    assert len(messages) > 500
    assert {(message.undecoded, message.missing) for message in messages} == {(0, None)}


def test_it_has_just_the_planted_faults(exchanges):
    assert faults(exchanges) == PLANTED


def test_it_gets_to_the_point_and_lasts_a_minute(exchanges):
    assert "bad-checksum" in finding_ids(begun_within(exchanges, 2))
    assert {exchange.protocol.id for exchange in begun_within(exchanges, 10)} == set(PROTOCOL_IDS)
    assert len(begun_within(exchanges, 55)) < len(begun_within(exchanges, 60)) == len(exchanges)


def test_a_replay_gives_the_chunks_and_findings_of_the_file():
    replayed = [(chunk.time, chunk.data) for chunk in demo_source(1e6) if isinstance(chunk, Chunk)]
    assert replayed == [(chunk.time, chunk.data) for chunk in open_files([DEMO])]
    assert faults(Analysis(demo_source(200))) == PLANTED


def test_a_replay_ticks_while_it_waits_and_its_clock_never_goes_back():
    source = demo_source()
    items = list(islice(source, 60))
    source.close()
    assert source.live
    assert any(isinstance(item, Idle) for item in items)
    assert [item.time for item in items] == sorted(item.time for item in items)


def test_another_thread_can_end_a_replay():
    source, seen, waiting = demo_source(1e-6), [], threading.Event()

    def read():
        for item in source:
            seen.append(item)
            waiting.set()

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    assert waiting.wait(30)
    source.close()
    reader.join(30)
    assert not reader.is_alive()
    assert sum(isinstance(item, Chunk) for item in seen) == 1


def test_a_replay_closed_before_it_starts_is_empty():
    source = demo_source()
    source.close()
    assert list(source) == []


@pytest.mark.parametrize("speed", [0, -1, float("nan")])
def test_a_speed_must_be_positive(speed):
    with pytest.raises(ValueError, match="above zero"):
        demo_source(speed)
