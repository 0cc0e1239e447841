import gzip
from itertools import permutations

import pytest

from captures.chunk import SECOND
from captures.files.capture_file import ReadingOptions
from captures.files.discovery import find_captures
from tests.support.text_files import EXCHANGE, Opened, saved
from tests.support.wrappings import zipped

ARROWS = {"host": "->", "device": "<-"}


def log(stamp):
    return "".join(f"{stamp.format(n)} {ARROWS[side]} {data}\n".lstrip() for n, (side, data) in enumerate(EXCHANGE))


def at_hour(hour):
    return log(f"2026-03-02 {hour:02}:00:0{{}}.000")


def grouped(*paths):
    return [[part.name for part in parts] for parts in find_captures(list(map(str, paths)), ReadingOptions())]


@pytest.mark.parametrize(
    "names",
    [
        "x.log.10 x.log.2 x.log",
        "x.2.log x.1.log x.log",
        "x.log.2026-03-01 x.log.2026-03-02 x.log",
        "x_28.02.2026.log x_01.03.2026.log x_02.03.2026.log",
        "x.2026-03-01.0.log x.2026-03-01.1.log x.log",
        "x.log x_00002.log x_00003.log",
        "x.log.001 x.log.002 x.log.003",
        "x.log.old x.log",
    ],
)
@pytest.mark.parametrize("is_timed", [True, False])
def test_parts_are_one_capture_in_any_order(tmp_path, names, is_timed):
    paths = [saved(tmp_path, at_hour(n) if is_timed else log(""), name) for n, name in enumerate(names.split())]
    for order in permutations(paths):
        assert grouped(*order) == [names.split()]
    assert len(Opened(tmp_path).links) == 1


def test_times_outweigh_numbers_as_in_a_ring(tmp_path):
    for name, hour in ("x.log.0", 9), ("x.log.1", 10), ("x.log.2", 8):
        saved(tmp_path, at_hour(hour), name)
    assert grouped(tmp_path) == [["x.log.2", "x.log.0", "x.log.1"]]


def test_packed_parts_join_the_current_one(tmp_path):
    saved(tmp_path, zipped({"x.log.3": at_hour(7)}), "x.log.3.zip")
    saved(tmp_path, gzip.compress(at_hour(8).encode()), "x.log.2.gz")
    saved(tmp_path, at_hour(9), "x.log")
    assert grouped(tmp_path) == [["x.log.3.zip/x.log.3", "x.log.2.gz", "x.log"]]


@pytest.mark.parametrize(
    ("names", "hours"),
    [
        ("till.1.log till.2.log", (8, 8)),
        ("till1.log till2.log", (8, 9)),
        ("kassa_001.log kassa_002.log", (8, 9)),
        ("192.168.0.10.log 192.168.0.11.log", (8, 9)),
        ("a/x.log b/x.log.1", (9, 8)),
    ],
)
def test_unrelated_files_stay_apart(tmp_path, names, hours):
    for name, hour in zip(names.split(), hours, strict=True):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        saved(tmp_path, at_hour(hour), name)
    assert len(grouped(tmp_path)) == 2


@pytest.mark.parametrize("stamp", ["2026-03-02 10:00:0{}.000", "[02.03.2026 10:00:0{}.000] [Порт]", "10:00:0{}.000"])
def test_a_cut_at_any_byte_loses_nothing(tmp_path, stamp):
    text = log(stamp).encode()
    for cut in range(1, len(text)):
        file = Opened(saved(tmp_path, text[cut:], "x.log"), saved(tmp_path, text[:cut], "x.log.1"))
        assert (file.turns, len(file.links)) == (EXCHANGE, 1), cut


def test_a_part_that_only_lacks_its_last_line_feed_is_not_joined(tmp_path):
    file = Opened(saved(tmp_path, at_hour(8).rstrip(), "x.log.1"), saved(tmp_path, at_hour(9), "x.log"))
    assert len(file.chunks) == 10


def test_daily_logs_with_times_of_day_follow_their_dates(tmp_path):
    saved(tmp_path, log("18:00:0{}.000"), "20260301.log")
    saved(tmp_path, log("09:00:0{}.000"), "20260302.log")
    file = Opened(tmp_path)
    assert (len(file.links), file.times[5] - file.times[0]) == (1, 15 * 3600 * SECOND)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be"])
def test_a_line_cut_in_two_is_mended_in_utf_16_too(tmp_path, encoding):
    text = log("[02.03.2026 10:00:0{}.000] [Порт]")
    for cut in range(45, len(text) - 20, 23):
        newer, older = text[cut:].encode(encoding), text[:cut].encode(encoding)
        file = Opened(saved(tmp_path, newer, "x.log"), saved(tmp_path, older, "x.log.1"))
        assert (file.turns, len(file.links)) == (EXCHANGE, 1), cut
