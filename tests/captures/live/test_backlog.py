import time
from contextlib import closing
from itertools import dropwhile, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from captures.chunk import DEVICE, HOST, SECOND, Chunk, Idle, Link
from captures.live import backlog
from captures.live.base import LiveSource
from captures.live.clock import Clock
from tests.support.live import wait_until

LINK = Link("line")


def small_backlog():
    queue = backlog.Backlog()
    queue._capacity = 4000
    return queue


def test_overflow_becomes_one_gap_of_the_right_size():
    queue = small_backlog()
    for _ in range(10):
        queue.put(Chunk(LINK, HOST, bytes(1000)))
    assert len(queue.take_all()) == 4
    queue.put(Chunk(LINK, HOST, b"next"))
    assert [(chunk.mark, chunk.value, chunk.data) for chunk in queue.take_all()] == [
        ("gap", 6000, b""),
        (None, 0, b"next"),
    ]
    assert queue.drops == 6


def test_a_mark_passes_a_full_queue_behind_its_gap():
    queue = small_backlog()
    for chunk in Chunk(LINK, HOST, bytes(5000)), Chunk(LINK, HOST, b"lost"), Chunk(LINK, None, b"", mark="closed"):
        queue.put(chunk)
    queue.mark_gaps(final=True)
    assert [chunk.mark for chunk in queue.take_all()] == [None, "gap", "closed"]


@given(st.lists(st.none() | st.tuples(st.sampled_from([HOST, DEVICE]), st.integers(1, 3000)), min_size=10))
def test_every_byte_is_delivered_or_counted_in_a_gap(steps):
    queue, taken = small_backlog(), []
    for step in steps:
        if step:
            queue.put(Chunk(LINK, step[0], bytes(step[1])))
        else:
            taken += queue.take_all()
    queue.mark_gaps(final=True)
    taken += queue.take_all()
    for side in HOST, DEVICE:
        put = sum(step[1] for step in steps if step and step[0] == side)
        assert sum(len(chunk.data) + chunk.value for chunk in taken if chunk.side == side) == put


def test_setting_the_system_clock_moves_no_stamp(monkeypatch):
    clock, true_time = Clock(), time.time_ns
    monkeypatch.setattr(time, "time_ns", lambda: true_time() - 3600 * SECOND)
    assert abs(clock.now() - true_time()) < 60 * SECOND
    assert abs(clock.from_system(time.time_ns()) - true_time()) < 60 * SECOND


@pytest.mark.parametrize("step", [-3600, -1, 1, 3600])
def test_stamps_that_did_not_follow_the_system_clock_are_not_moved_either(monkeypatch, step):
    """Npcap's by default, and those that waited in the kernel's buffer."""
    monkeypatch.setattr(time, "perf_counter_ns", lambda: 1000 * SECOND)
    monkeypatch.setattr(time, "time_ns", lambda: 1000 * SECOND)
    clock = Clock()
    monkeypatch.setattr(time, "time_ns", lambda: (1000 + step) * SECOND)
    stamp = 1000 * SECOND - SECOND // 100
    assert clock.from_system(stamp) == clock.from_system(stamp + step * SECOND) == stamp


def test_an_idle_is_never_earlier_than_the_chunk_before_it():
    class Stalling(LiveSource):
        def _batches(self):
            yield [Chunk(Link("line"), None, b"\x05", self.clock.now())]
            wait_until(lambda: self.stopping)

    source = Stalling("line")
    with source._starting(None):
        pass
    with closing(source):
        chunk, idle = islice(dropwhile(lambda item: isinstance(item, Idle), source), 2)
    assert idle == Idle(chunk.time)
