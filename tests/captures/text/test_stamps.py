from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from captures.text.document import Document
from captures.text.stamps import StampReader
from tests.support.text_files import at, opened


def stamped(tmp_path, *stamps):
    return opened(tmp_path, "".join(f"{stamp} -> 05\n" for stamp in stamps))


def test_time_of_day_runs_on_past_midnight(tmp_path):
    file = stamped(tmp_path, "23:59:59.990", "00:00:00.010", "23:59:59.999", "00:00:00.020")
    assert [time // 10**6 for time in file.times] == [86_399_990, 86_400_010, 86_399_999, 86_400_020]
    assert file.links[0].clock == "time-of-day"


@pytest.mark.parametrize(
    ("stamps", "first", "is_ambiguous"),
    [
        (["02.03.2026 10:00:00"], "2026-03-02 10:00", False),
        (["02.03.26 10:00:00"], "2026-03-02 10:00", False),
        (["02/03/2026 10:00:00"], "2026-03-02 10:00", True),
        (["02/03/2026 10:00:00 AM"], "2026-02-03 10:00", True),
        (["03/03/2026 10:00:00"], "2026-03-03 10:00", False),
        (["02/12/2026 10:00:00", "02/13/2026 10:00:00"], "2026-02-12 10:00", False),
        (["02/03/2026 23:59:00", "02/04/2026 00:00:00"], "2026-02-03 23:59", False),
        (["02/03/2026 23:59:00", "03/03/2026 00:00:00"], "2026-03-02 23:59", False),
    ],
)
def test_day_and_month(tmp_path, stamps, first, is_ambiguous):
    file = stamped(tmp_path, *stamps)
    assert file.times[0] == at(first)
    assert ("which is the day" in file.said) == is_ambiguous


@pytest.mark.parametrize(
    "stamp",
    [
        "14-03-26 at 10:00:01",
        "14 мар 2026 г. 10:00:01",
        "10:00:01 14.03.2026",
        "Sat Mar 14 10:00:01 2026",
        "[14/Mar/2026:10:00:01]",
        "20260314100001",
        "20260314T100001",
        "2026-03-14_10-00-01",
        '"2026-03-14";"10:00:01"',
    ],
)
def test_orders_of_date_and_time(tmp_path, stamp):
    assert stamped(tmp_path, stamp, stamp).times == [at("2026-03-14 10:00:01")] * 2


@pytest.mark.parametrize("text", ["10.20.30.40", "14.03.26", "version 10.02.11", "[00102030]"])
def test_numbers_that_are_no_time(tmp_path, text):
    assert stamped(tmp_path, text).times == [None]


def test_fractions_of_changing_width_within_a_minute(tmp_path):
    file = stamped(tmp_path, "0:00:01", "0:00:01.5", "0:00:01.525", "0:00:01.6", "0:00:02")
    assert [time // 10**6 for time in file.times] == [1000, 1500, 1525, 1600, 2000]
    assert file.links[0].resolution == 10**6


@given(st.lists(st.integers(0, 90_000), max_size=20))
def test_the_cached_minute_gives_what_datetime_gives(steps):
    reader = StampReader(Document("log", []))
    moment = datetime(2025, 12, 31, 23, 58)
    for step in steps:
        moment += timedelta(milliseconds=step)
        text = f"[{moment:%d.%m.%Y %H:%M:%S.%f}"[:-3] + "] x"
        assert reader.split(text) == (at(moment.isoformat()), "[] x")
