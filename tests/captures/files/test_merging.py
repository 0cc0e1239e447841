from itertools import permutations

import pytest

from captures.chunk import DEVICE, HOST
from captures.files import open_files
from tests.support.live import stream_of
from tests.support.text_files import Opened, saved


def log(*times, port=""):
    return "".join(f"2026-03-02 {time} {port} -> 05\n" for time in times)


def names(file):
    return [chunk.link.name for chunk in file.chunks]


def test_rotated_logs_in_any_order_are_one_link(tmp_path):
    parts = [
        saved(tmp_path, "open port COM3\n" + log("08:00:00", "08:30:00"), "fr.log.2"),
        saved(tmp_path, log("08:30:00", "09:00:00"), "fr.log.1"),
        saved(tmp_path, log("15:00:00"), "fr.log"),
    ]
    for order in permutations(parts):
        file = Opened(*order)
        assert [chunk.file for chunk in file.chunks] == [str(parts[part]) for part in (0, 0, 1, 1, 2)]
        assert [link.name for link in file.links] == ["COM3"]


def test_each_port_of_a_rotated_log_continues_as_itself(tmp_path):
    first = saved(tmp_path, log("08:00:00", port="COM1") + log("08:00:01", port="COM2"), "a.log")
    second = saved(tmp_path, log("08:00:02", port="COM2") + log("08:00:03", port="COM1"), "b.log")
    file = Opened(second, first)
    assert (names(file), len(file.links)) == (["COM1", "COM2", "COM2", "COM1"], 2)


@pytest.mark.parametrize(
    ("first", "second", "links"),
    [("OPOS-1_2026.03.01.log", "OPOS-1_2026.03.02.log", 1), ("till1.log", "till2.log", 2)],
)
def test_after_a_long_pause_the_names_decide(tmp_path, first, second, links):
    file = Opened(saved(tmp_path, log("08:00:00"), first), saved(tmp_path, log("12:00:00"), second))
    assert len(file.links) == links


def test_overlapping_logs_interleave_as_links_with_distinct_names(tmp_path):
    first = saved(tmp_path, log("08:00:00", "08:00:02", port="COM1"), "a.log")
    second = saved(tmp_path, log("08:00:01", "08:00:03", port="COM1"), "b.log")
    assert names(Opened(first, second)) == ["COM1", "COM1 (b.log)", "COM1", "COM1 (b.log)"]


def test_the_same_file_twice_is_two_links(tmp_path):
    path = saved(tmp_path, log("08:00:00", "08:00:02"))
    assert len(set(names(Opened(path, path, path)))) == 3


def test_files_with_no_times_follow_each_other(tmp_path):
    paths = [saved(tmp_path, "-> 05\n<- 15\n", "b"), saved(tmp_path, "", "empty"), saved(tmp_path, "05 15 06\n", "a")]
    file = Opened(*paths)
    assert (names(file), file.format) == (["b", "b", "a"], "plain, hex")


FW16_EXCHANGE = """\
13:24:44.461\tХост ==> ККТ
13:24:44.461\t13:24:44.454 000000  01
13:24:44.462\t13:24:44.455 000000  07 00 02 82   00 73 00
13:24:44.462\t13:24:44.456 000000  53 C1
13:24:44.463\tХост <== ККТ
13:24:44.463\t13:24:44.458 000000  06
13:24:44.463\t13:24:44.458 000000  01 06 00 02   82 10 0C
13:24:44.464\t13:24:44.459 000000  5C F9
13:24:44.465\t13:24:44.459 Код ответа FW16: [12]
""".splitlines(keepends=True)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251"])
@pytest.mark.parametrize("cut", range(2, 8))
def test_an_fw16_log_rotated_inside_an_exchange_loses_nothing(tmp_path, cut, encoding):
    older, newer = tmp_path / "fw16.log.1", tmp_path / "fw16.log"
    older.write_text("".join(FW16_EXCHANGE[:cut]), encoding=encoding)
    newer.write_text("".join(FW16_EXCHANGE[cut:]), encoding=encoding)
    chunks = list(open_files([newer, older]))
    assert len({chunk.link for chunk in chunks}) == 1
    assert stream_of(chunks, HOST).hex() == "010700028200730053c1"
    assert stream_of(chunks, DEVICE).hex() == "060106000282100c5cf9"
