"""Synthetic logs and captures that grow. The reader is a thread, and the files are real."""

import gzip
import os
import shutil
import struct

import pytest

from analyzer.pipeline.analysis import Analysis
from captures.files.capture_file import ReadingOptions
from captures.files.following.followed_source import FollowedSource
from captures.files.following.growing_file import open_shared
from captures.pcap import pcapng
from tests.support.following import as_dripped, as_saved, essence, exchange_text, pcap_of, reply, request
from tests.support.live import PATIENCE, in_background, told, wait_until
from tests.support.random_layouts import random_log
from tests.support.text_files import LOGS


class Follower:
    def __init__(self, *paths):
        self.source = FollowedSource(list(map(str, paths)), ReadingOptions(), is_live=True, hides_names=False)
        self.source.start()
        self.exchanges, self.lulls = [], 0
        self.analysis = Analysis(self.source)
        self.analysis.on_progress = self._count_lull
        self._thread = in_background(self._run)

    def _run(self):
        for exchange in self.analysis:
            self.exchanges.append(exchange)

    def _count_lull(self):
        self.lulls += 1

    def shows(self, count):
        wait_until(lambda: len(self.exchanges) >= count or not self._thread.is_alive())
        assert len(self.exchanges) == count

    def idles(self, lulls=8):
        enough = self.lulls + lulls
        wait_until(lambda: self.lulls >= enough)

    def finish(self):
        self.source.close()
        self._thread.join(PATIENCE)
        assert not self._thread.is_alive()
        return self.exchanges

    def ends_with(self, count):
        """Each exchange came once, whole and in order, before the end, and in one conversation."""
        self.shows(count)
        exchanges = self.finish()
        assert [(each.index, each.request.wire, each.reply.wire) for each in exchanges] == [
            (number, request(number), reply(number)) for number in range(1, count + 1)
        ]
        assert not [finding.id for each in exchanges for finding in each.findings]
        assert len({each.conversation for each in exchanges}) == 1


@pytest.fixture
def follow():
    started = []

    def start(*paths):
        started.append(Follower(*paths))
        return started[-1]

    yield start
    for follower in started:
        follower.finish()


@pytest.fixture
def log(tmp_path):
    (tmp_path / "Касса №1").mkdir()
    return tmp_path / "Касса №1" / "till.log"


def append(path, *parts):
    """A number stands for that exchange."""
    with path.open("ab") as file:
        file.write(b"".join(exchange_text(part).encode() if isinstance(part, int) else part for part in parts))


@pytest.mark.parametrize("name", LOGS)
def test_every_format_line_by_line_gives_what_its_saved_file_does(log, name):
    log.write_bytes(LOGS[name].encode())
    assert as_dripped(log, log.read_bytes().splitlines(keepends=True))[0] == as_saved(log)


@pytest.mark.parametrize("seed", [0, 6, 7, 16, 45])
def test_so_does_a_home_made_layout(log, seed):
    log.write_bytes(random_log(seed).text.encode())
    assert as_dripped(log, log.read_bytes().splitlines(keepends=True))[0] == as_saved(log)


@pytest.mark.parametrize(
    "name", ["field/reading/hand-paste.txt", "field/reading/two-threads-drvfr.log", "formats/hexdump-default.txt"]
)
def test_so_does_a_text_whose_later_lines_change_the_earlier_ones(cases, name):
    path = cases / name
    assert as_dripped(path, path.read_bytes().splitlines(keepends=True))[0] == as_saved(path)


def test_a_log_that_never_has_the_hosts_ack_does_not_keep_its_last_exchange_back(log):
    lines = [line for n in range(4) for line in exchange_text(n).encode().splitlines(keepends=True)[:-1]]
    exchanges, late = as_dripped(log, lines)
    assert (len(exchanges), late) == (4, 0)


@pytest.mark.parametrize(("is_longest", "late"), [(True, 0), (False, 1)])
def test_nor_its_first_once_the_ack_is_overdue(log, is_longest, late):
    lines = exchange_text(0).encode().splitlines(keepends=True)[:-1]
    assert as_dripped(log, lines, is_longest)[1] == late


@pytest.mark.parametrize("name", ["javapos", "drvfr", "drvfr-stuffed", "opos-tcp", "pilot-fw16"])
def test_so_does_a_real_log_cut_anywhere(cases, name):
    path = cases / "driver-logs" / f"{name}.log"
    data = path.read_bytes()
    exchanges, late = as_dripped(path, [data[at : at + 997] for at in range(0, len(data), 997)])
    assert exchanges == as_saved(path)
    assert late <= 1


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r"), ("cp1251", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n")],
)
@pytest.mark.parametrize("count", [1, 24])
def test_lines_and_letters_written_in_pieces(log, encoding, line_end, count):
    text = "".join(map(exchange_text, range(1, count + 1))).replace("->", "Передано:").replace("<-", "Принято:")
    data = text.replace("\n", line_end).encode(encoding)
    log.write_bytes(data)
    # The first lines come at once, since each pause in a young text has it read anew.
    start = max(0, len(data) - 500)
    exchanges, late = as_dripped(log, [data[:start], *(data[at : at + 7] for at in range(start, len(data), 7))])
    assert (exchanges, late) == (as_saved(log), 0)
    assert len(exchanges) == count


@pytest.mark.parametrize("exists", [False, True])
def test_the_first_exchange_of_a_new_file_is_shown_alone(follow, log, exists):
    if exists:
        log.touch()
    follower = follow(log)
    assert ("no such file yet" in told(follower.source)) != exists
    append(log, 1)
    follower.ends_with(1)


def test_a_late_flush_is_no_silence(follow, log):
    text = exchange_text(1).encode()
    cut = text.index(b"<- 06") + 10
    append(log, text[:cut])
    follower = follow(log)
    follower.idles(12)
    assert not follower.exchanges
    assert follower.analysis.pending[0].request.wire == request(1)
    append(log, text[cut:])
    follower.ends_with(1)


def delete(log):
    """On older Windows, and under Wine, the name stays taken until a read that is under way has ended."""
    log.unlink()
    wait_until(lambda: log.name not in os.listdir(log.parent))


def rename(log):
    log.rename(log.with_name("till.log.1"))


def copy_and_truncate(log):
    shutil.copy(log, log.with_name("till.log.2026-03-01"))
    os.truncate(log, 0)


def pack_and_truncate(log):
    log.with_name("till.log.1.gz").write_bytes(gzip.compress(log.read_bytes()))
    os.truncate(log, 0)


def pack_and_delete(log):
    log.with_name("till.log.1.gz").write_bytes(gzip.compress(log.read_bytes()))
    delete(log)


@pytest.mark.parametrize("rotate", [rename, copy_and_truncate, pack_and_truncate, pack_and_delete])
def test_rotation_loses_and_doubles_nothing(follow, log, rotate):
    append(log, 1)
    follower = follow(log)
    follower.shows(1)
    text = exchange_text(3).encode()
    append(log, 2, text[:-70])
    rotate(log)
    # The new file is longer than the old one was, and begins inside a line.
    append(log, text[-70:], 4, 5, 6)
    follower.ends_with(6)


def test_a_renamed_file_is_read_for_as_long_as_its_driver_writes_to_it(follow, log):
    append(log, 1)
    follower = follow(log)
    follower.shows(1)
    rename(log)
    log.touch()
    follower.idles()
    append(log.with_name("till.log.1"), 2)
    follower.shows(2)
    append(log, 3)
    follower.ends_with(3)


def test_parts_rotated_away_between_two_looks_are_read_and_older_ones_are_not(follow, log):
    append(log.with_name("till.log.1"), 9)
    append(log, 1)
    follower = follow(log)
    follower.shows(1)
    for number in (2, 3, 4):
        for older in range(number - 1, 0, -1):
            log.with_name(f"till.log.{older}").rename(log.with_name(f"till.log.{older + 1}"))
        rename(log)
        append(log, number)
    follower.ends_with(4)


@pytest.mark.parametrize("keeps_offset", [False, True])
def test_truncation(follow, log, keeps_offset):
    append(log, 1)
    follower = follow(log)
    follower.shows(1)
    log.write_bytes(bytes(log.stat().st_size * keeps_offset) + exchange_text(2).encode())
    follower.ends_with(2)
    assert "truncated" in told(follower.source)


def test_a_file_replaced_by_a_longer_copy_goes_on(follow, log):
    append(log, 1)
    follower = follow(log)
    follower.shows(1)
    append(log.with_name("incoming"), 1, 2)
    delete(log)
    log.with_name("incoming").rename(log)
    follower.ends_with(2)


def test_a_file_that_is_made_long_first_and_filled_later(follow, log):
    append(log, 1, bytes(100_000))
    follower = follow(log)
    follower.shows(1)
    with log.open("r+b") as file:
        file.seek(len(exchange_text(1)))
        file.write(exchange_text(2).encode())
    follower.ends_with(2)


def test_the_driver_is_never_kept_from_its_file(follow, log):
    """It means most on Windows, where a handle opened the usual way forbids renaming and deleting."""
    append(log, 1)
    with open_shared(str(log)):
        append(log, 2)
        rename(log)
        log.with_name("till.log.1").unlink()
    assert not list(log.parent.iterdir())


def test_a_folder_with_a_file_for_each_day(follow, tmp_path):
    (tmp_path / "kkt_20260228.log.gz").write_bytes(gzip.compress(exchange_text(1).encode()))
    append(tmp_path / "kkt_20260301.log", 2)
    (tmp_path / "driver.dll").write_bytes(bytes(range(256)))
    (tmp_path / "settings.ini").write_text("port=COM1\n")
    follower = follow(tmp_path)
    follower.shows(2)
    append(tmp_path / "kkt_20260301.log", 3)
    append(tmp_path / "kkt_20260302.log", 4)
    follower.ends_with(4)
    assert list(map(essence, follower.exchanges)) == as_saved(tmp_path)


def test_two_logs_in_an_empty_folder_do_not_time_each_other(follow, tmp_path):
    follower = follow(tmp_path)
    slow = exchange_text(2).encode()
    append(tmp_path / "one.log", 1, slow[:-70])
    follower.shows(1)
    append(tmp_path / "two.log", exchange_text(3).replace(" 10:", " 11:").encode())
    follower.shows(2)
    append(tmp_path / "one.log", slow[-70:])
    follower.shows(3)
    assert [each.index for each in follower.exchanges] == [1, 3, 2]
    assert not any(each.findings for each in follower.exchanges)
    assert sorted(map(essence, follower.finish())) == as_saved(tmp_path)


def pcapng_of(*numbers):
    data, blocks = pcap_of(*numbers)[24:], [pcapng.section_block("test"), pcapng.interface_block(101, "lo", "")]
    while data:
        seconds, nanoseconds, size = struct.unpack_from("<III", data)
        blocks.append(pcapng.packet_block(0, data[16 : 16 + size], seconds * 10**9 + nanoseconds, b""))
        data = data[16 + size :]
    return b"".join(blocks)


@pytest.mark.parametrize("capture_of", [pcap_of, pcapng_of])
def test_a_capture_that_grows_and_goes_on_in_a_ring(follow, tmp_path, capture_of):
    path, data = tmp_path / "shop_00001.pcapng", capture_of(1, 2)
    append(path, data[:10])
    follower = follow(path)
    append(path, data[10:-30])
    follower.shows(1)
    append(path, data[-30:])
    append(tmp_path / "shop_00002.pcapng", capture_of(3))
    follower.shows(3)
    assert list(map(essence, follower.finish())) == as_saved(tmp_path)


def test_parts_of_one_log_that_are_all_named_are_followed_as_one(follow, log):
    append(log.with_name("till.log.1"), 1)
    append(log, 2)
    follower = follow(log, log.with_name("till.log.1"))
    follower.shows(2)
    log.with_name("till.log.1").rename(log.with_name("till.log.2"))
    rename(log)
    append(log, 3)
    follower.ends_with(3)


def test_a_folder_that_is_not_there_yet_and_gets_two_tills_and_a_damaged_capture(follow, tmp_path):
    folder = tmp_path / "logs"
    follower = follow(folder)
    folder.mkdir()
    append(folder / "broken.pcapng", pcapng_of()[:12].replace(b"\0", b"\xff"), bytes(100))
    for number in (1, 2):
        append(folder / f"till.{number}.log", number)
        follower.shows(number)
    append(folder / "till.1.log", 3)
    follower.shows(3)
    assert len({each.conversation for each in follower.finish()}) == 2
    assert "broken.pcapng: the file is damaged" in told(follower.source)


def test_a_line_cut_between_the_parts_that_a_folder_already_has(follow, log):
    text = exchange_text(2).encode()
    append(log.with_name("till.log.1"), 1, text[:-70])
    append(log, text[-70:], 3)
    follow(log.parent).ends_with(3)


def test_a_log_with_no_bytes_is_pointed_out(follow, log):
    append(log, b"02.03.2026 10:00:00.000 INFO the driver has started\n")
    assert "turn on the logging of bytes" in told(follow(log).source)
