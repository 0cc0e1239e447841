from math import ceil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.checkup import Checkup
from analyzer.checkup.latency import MOST_POINTS, Histogram
from analyzer.checkup.problems import MOST_OCCURRENCES
from captures.chunk import SECOND, Link
from scripts.synthetic import Script, udp_link
from tests.support.analysis import exchanges_of
from tests.support.till import ADMIN, command, register, status


def checkup_of(script, overflow=None):
    checkup = Checkup(overflow)
    for exchange in exchanges_of(script):
        checkup.add(exchange)
    return checkup


def test_a_device_with_what_it_told():
    script = register().exchange(0xFC, {}, {"device_name": "ШТРИХ-ТЕСТ"})
    command(script, 0x11, reply={"firmware_version": "C1", "firmware_date": "2018-06-18", "serial_number": 77})
    (device,) = checkup_of(script).devices
    assert (device.name, device.protocol.id, device.framing.id, device.exchanges) == ("COM1", "shtrih-kkt", "lrc", 3)
    assert device.description.en.endswith("ШТРИХ-ТЕСТ, firmware C1 build 0 of 2018-06-18, serial number 77")
    assert device.inferred == device.checks_off == []


def test_a_scale_asked_from_many_ports_is_one_device():
    script = Script("shtrih-print", udp_link()).exchange(0xFC, {}, {"device_type": 1, "device_name": "Весы"})
    for port in range(3000, 3005):
        script.link = udp_link(f"192.0.2.1:{port}")
        script.exchange(0x18, {"password": "0030"})
    (device,) = checkup_of(script).devices
    assert (device.name, device.exchanges, device.facts["model"].en) == ("192.0.2.9:1111", 6, "Весы")


@pytest.mark.parametrize(
    ("link", "off"),
    [
        (Link("a"), ["no-times"]),
        (Link("a", clock="absolute", resolution=SECOND), ["coarse-clock"]),
        (Link("a", clock="absolute", stamped_by_program=True), ["program-stamps"]),
    ],
)
def test_checks_that_the_clock_cannot_support(link, off):
    checkup = checkup_of(register(link))
    assert [note.id for note in checkup.devices[0].checks_off] == off
    assert bool(checkup.latencies.commands) == (off == ["program-stamps"])


@pytest.mark.parametrize(
    ("keep", "off"),
    [(lambda chunk: chunk.side == "host", "one-direction"), (lambda chunk: len(chunk.data) > 1, "no-controls")],
)
def test_checks_that_the_bytes_cannot_support(keep, off):
    script = status(register(), times=3)
    script.chunks = list(filter(keep, script.chunks))
    assert [note.id for note in checkup_of(script).devices[0].checks_off] == [off]


def test_swapped_sides_are_said():
    script = status(register(), times=3)
    for chunk in script.chunks:
        chunk.side = "host" if chunk.side == "device" else "device"
    assert [note.id for note in checkup_of(script).devices[0].inferred] == ["sides-swapped"]


def test_findings_are_grouped_and_the_rest_overflow():
    script, overflowed = register(), []
    for _ in range(MOST_OCCURRENCES + 5):
        command(script, 0x40, error=0x4F)
    checkup = checkup_of(command(script, 0x40, error=0x71), lambda _, each: overflowed.append(each.exchange_index))
    many, one = (problem for problem in checkup.problems if problem.id == "device-error")
    assert (many.count, many.indexes[:2], many.last_index, one.count) == (25, [2, 3], 26, 1)
    assert overflowed == [22, 23, 24, 25, 26]
    assert checkup.counts == {"error": 26, "warning": 1, "info": 0}


def test_a_cause_comes_before_the_graver_error_that_it_explains():
    script = command(register(), 0x40, error=0x71)
    script.host(script.framing.build(bytes.fromhex("501e000000e204")), 40).device("06").device("0202507e2c").host("06")
    problems = checkup_of(script).problems
    assert [(problem.id, problem.severity, problem.cause and problem.cause.id) for problem in problems] == [
        ("device-error", "error", None),
        ("length-mismatch", "warning", None),
        ("device-error", "error", "length-mismatch"),
    ]


def test_a_warning_that_explains_nothing_comes_after_errors():
    script = register().host("0205101e0000000c", 40).device("15").host("0205101e0000000b")
    script.device("06").device("0202104f5d").host("06")
    ids = [problem.id for problem in checkup_of(command(status(script, times=5), 0x40, error=0x71)).problems]
    assert ids.index("bad-checksum") < ids.index("nak")
    script = command(status(status(register(), submode=1), times=5), 0x40, error=0x71)
    assert [problem.id for problem in checkup_of(script).problems] == ["device-error", "paper-out"]


def test_percentiles_for_each_command():
    script = Script("shtrih-kkt")
    for takes in range(1, 101):
        script.exchange(0x40, ADMIN, takes=takes)
    latencies = checkup_of(status(script)).latencies
    report, poll = latencies.commands
    assert report.reply == (100, 3, 52, 97, 101, 102)
    assert (report.ack.median, report.slowest_index, poll.code, latencies.enq.samples) == (2, 100, 0x10, 101)


@given(st.integers(1, 12_000), st.integers(1, 10**6))
def test_a_histogram_stays_within_three_digits(count, step):
    values = [(number * step % 1_000_003 + 1) / 1000 for number in range(count)]
    histogram = Histogram()
    for start in range(0, count, 5000):
        histogram.fold()
        histogram.recent += values[start : start + 5000]
    spread, ordered = histogram.spread, sorted(values)
    assert (spread.samples, spread.least, spread.most) == (count, ordered[0], ordered[-1])
    assert spread.p95 == pytest.approx(ordered[ceil(count * 95 / 100) - 1], rel=0.006)


def test_the_series_is_bounded_and_keeps_the_spike():
    script = Script("shtrih-print", udp_link())
    for number in range(1, 2001):
        script.exchange(0x18, {"password": "0030"}, takes=900 if number == 777 else 10)
    series = checkup_of(script).latencies.series
    assert MOST_POINTS // 2 <= len(series) <= MOST_POINTS
    assert sum(point.replies for point in series) == 2000
    assert [(point.index, point.most_ms) for point in series if point.most_ms > 10] == [(777, 900)]


def test_only_long_polling_runs_are_kept():
    script = status(command(status(command(register(), 0x40), submode=5, times=25, every=27), 0x40), times=5)
    (run,) = checkup_of(script).polling_runs
    assert run.text.en == "#3–27: 25 polls in 2.4 s (10h Short status); the last said: Shift open, printing"


@pytest.mark.parametrize(
    ("later", "found"), [(77, [("Первая", "77", 6)]), (78, [("Первая", "77", 4), ("Вторая", "78", 2)])]
)
def test_another_serial_number_on_a_link_is_another_device(later, found):
    script = Script("shtrih-kkt")
    for model, serial in ("Первая", 77), (found[-1][0], later):
        script.exchange(0xFC, {}, {"device_name": model})
        command(command(script, 0x11, reply={"serial_number": serial}), 0x11, reply={"serial_number": serial})
    devices = checkup_of(script).devices
    assert [(each.facts["model"].en, each.facts["serial"].en, each.exchanges) for each in devices] == found
