import errno
import io
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from captures.chunk import HOST, SECOND, Chunk, Link
from captures.files import open_files
from captures.live import part_files, recorder, recording
from captures.live.recorder import Recorder
from captures.live.recording import Recording
from captures.live.settings import RecordingSettings
from captures.saving import saving
from captures.source import CaptureError, Unread
from tests.support.live import PATIENCE, needs_linux, needs_ptys, recorded, stream_of, wait_until

LINK = Link("COM1", clock="absolute")
NOON = 1_700_000_000 * SECOND


def write(target, *pieces):
    for data in pieces:
        target.write(Chunk(LINK, HOST, data, NOON))
    target.flush()


def record(path, *pieces, **settings):
    notices = []
    target = Recording(RecordingSettings(path, **settings), notices.append)
    write(target, *pieces)
    target.close()
    return notices


def holes(*paths):
    source = open_files(paths)
    list(source)
    return [notice.en for notice in source.notices if isinstance(notice, Unread)]


def names(folder):
    return sorted(file.name.removesuffix(".pcapng") for file in folder.iterdir())


def test_an_existing_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "shop.pcapng"
    path.write_bytes(b"yesterday")
    with pytest.raises(CaptureError, match="--overwrite"):
        record(path)
    assert path.read_bytes() == b"yesterday"
    record(path, b"today", overwrite=True)
    assert stream_of(recorded(path), HOST) == b"today"


@needs_ptys
def test_every_file_is_private_even_one_that_was_not(tmp_path):
    path = tmp_path / "shop.pcapng"
    path.touch(0o644)
    record(path, bytes(2000), bytes(2000), overwrite=True, rotate_size=1000)
    assert [file.stat().st_mode & 0o777 for file in tmp_path.iterdir()] == [0o600, 0o600]


def test_a_path_that_cannot_be_written_names_the_cause(tmp_path):
    with pytest.raises(CaptureError, match="no such folder"):
        record(tmp_path / "missing" / "shop.pcapng")
    with pytest.raises(CaptureError, match="Cannot record"):
        record(tmp_path)


def test_rotated_files_each_open_and_add_up_to_everything(tmp_path):
    pieces = [bytes([number]) * 100 for number in range(100)]
    assert record(tmp_path / "shop.pcapng", *pieces, rotate_size=2000) == []
    files = sorted(tmp_path.iterdir())
    assert [file.name for file in files[:2]] == ["shop.pcapng", "shop_00002.pcapng"]
    assert all(file.stat().st_size < 2200 for file in files)
    assert [chunk.data for file in files for chunk in recorded(file)] == pieces


def test_only_the_newest_files_are_kept(tmp_path):
    record(tmp_path / "shop.pcapng", *[bytes(1000)] * 5, rotate_size=1000, rotate_keep=2)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["shop_00004.pcapng", "shop_00005.pcapng"]


def test_the_parts_of_an_earlier_rotation_count_as_the_file(tmp_path):
    (tmp_path / "shop_00007.pcapng").write_bytes(b"another's")
    (tmp_path / "shop_monday.pcapng").touch()
    with pytest.raises(CaptureError, match="shop_00007"):
        record(tmp_path / "shop.pcapng", rotate_size=1000)
    record(tmp_path / "shop.pcapng", rotate_size=1000, overwrite=True)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["shop.pcapng", "shop_monday.pcapng"]


def test_a_file_in_the_way_of_rotation_is_spared_and_said_once(tmp_path, monkeypatch):
    monkeypatch.setattr(recording, "RETRY_SECONDS", 0)
    notices, other = [], tmp_path / "shop_00002.pcapng"
    target = Recording(RecordingSettings(tmp_path / "shop.pcapng", rotate_size=1000), notices.append)
    other.write_bytes(b"another's")
    write(target, *[bytes(1000)] * 4)
    target.close()
    assert other.read_bytes() == b"another's"
    assert [notice.en[:17] for notice in notices] == ["RECORDING STOPPED"]


class SmallDisk(io.FileIO):
    room = 1 << 20

    def write(self, data):
        if self.tell() >= self.room:
            raise OSError(errno.ENOSPC, "No space left on device")
        return super().write(data[: self.room - self.tell()])


@pytest.fixture
def filled_and_freed(tmp_path, monkeypatch):
    monkeypatch.setattr(part_files, "FileIO", SmallDisk)
    monkeypatch.setattr(recording, "RETRY_SECONDS", 0)
    path, notices = tmp_path / "shop.pcapng", []
    target = Recording(RecordingSettings(path), notices.append)
    write(target, b"before")
    with monkeypatch.context() as full:
        full.setattr(SmallDisk, "room", path.stat().st_size + 10)
        write(target, b"lost")
        write(target, b"lost too")
        assert target.status.en == "NOT RECORDING: the disk is full"
    write(target, b"after")
    assert target.status.en.startswith("recording shop.pcapng")
    target.close()
    return path, notices


def test_a_full_disk_is_said_and_leaves_a_gap_in_a_whole_file(filled_and_freed):
    path, notices = filled_and_freed
    assert [notice.en[:21] for notice in notices] == ["RECORDING STOPPED: th", "Recording has resumed"]
    assert [chunk.mark or chunk.data for chunk in recorded(path)] == [b"before", "gap", b"after"]
    (hole,) = holes(path)
    assert "a hole from 2023-11-1" in hole and " to 2023-11-1" in hole and "the disk was full" in hole


def test_tshark_reads_past_a_full_disk(filled_and_freed, tshark):
    command = [tshark, "-r", filled_and_freed[0], "-T", "fields", "-e", "frame.len"]
    assert subprocess.run(command, capture_output=True, check=True).stdout.split() == [b"18", b"12", b"17"]


def test_a_file_is_begun_after_the_time_given_and_silence_begins_none(tmp_path):
    target = Recording(RecordingSettings(tmp_path / "shop.pcapng", rotate_seconds=60), pytest.fail)
    for second in 0, 59, 60, 100, 5000:
        target.write(Chunk(LINK, HOST, b"%d" % second, NOON + second * SECOND))
    target.close()
    parts = [[chunk.data for chunk in recorded(file)] for file in sorted(tmp_path.iterdir())]
    assert parts == [[b"0", b"59"], [b"60", b"100"], [b"5000"]]
    assert holes(*tmp_path.iterdir()) == []


def test_a_rotating_recording_goes_on_after_its_earlier_parts_and_marks_the_time_between(tmp_path):
    path, ring = tmp_path / "shop.pcapng", {"rotate_size": 1000, "rotate_keep": 2}
    record(path, *[bytes(1000)] * 3, **ring)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    for _ in range(3):
        record(path, **ring)
    assert {file: file.read_bytes() for file in before} == before
    assert "shop_00007" in record(path, bytes(1000), b"again", **ring)[0].en
    assert names(tmp_path)[-2:] == ["shop_00007", "shop_00008"] and not any(file.exists() for file in before)
    assert "tillscope was not running" in holes(tmp_path / "shop_00007.pcapng")[0]
    assert holes(tmp_path / "shop_00008.pcapng") == []


def test_a_long_number_is_a_part_only_if_the_file_says_so(tmp_path):
    path, dated = tmp_path / "shop.pcapng", tmp_path / "shop_20260302.pcapng"
    record(dated, b"by hand")
    (tmp_path / "shop_09999.pcapng").touch()
    for _ in range(2):
        record(path, b"x", rotate_size=1000)
    assert names(tmp_path) == ["shop_09999", "shop_10000", "shop_10001", "shop_20260302"]
    record(path, rotate_size=1000, overwrite=True)
    assert names(tmp_path) == ["shop", "shop_20260302"]


@needs_ptys
def test_a_single_file_is_continued_only_after_a_crash(tmp_path):
    path = tmp_path / "shop.pcapng"
    running = Recording(RecordingSettings(path), pytest.fail)
    with pytest.raises(CaptureError, match="Another tillscope"):
        record(path)
    left_by_a_crash = path.read_bytes()
    running.close()
    with pytest.raises(CaptureError, match="--overwrite"):
        record(path)
    path.write_bytes(left_by_a_crash)
    record(path, b"again")
    assert (path.read_bytes(), stream_of(recorded(tmp_path / "shop_00002.pcapng"), HOST)) == (left_by_a_crash, b"again")


@pytest.mark.parametrize("keep", [None, 100])
def test_on_a_full_disk_only_a_ring_deletes_and_then_it_loses_nothing_new(tmp_path, monkeypatch, keep):
    class SharedDisk(io.FileIO):
        def write(self, data):
            used = sum(file.stat().st_size for file in tmp_path.iterdir())
            if self.tell() + len(data) - os.fstat(self.fileno()).st_size > 10_000 - used:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data)

    monkeypatch.setattr(part_files, "FileIO", SharedDisk)
    pieces = [bytes([number]) * 100 for number in range(200)]
    (notice,) = record(tmp_path / "shop.pcapng", *pieces, rotate_size=2000, rotate_keep=keep)
    files = sorted(tmp_path.iterdir())
    kept = [chunk.data for file in files for chunk in recorded(file)]
    assert len(kept) > 35 and "the disk is full" in notice.en.lower()
    if keep:
        assert (kept, holes(*files)) == (pieces[-len(kept) :], [])
    else:
        assert kept == pieces[: len(kept)] and " on: the disk was full" in holes(*files)[0]


def test_a_file_that_can_grow_no_larger_is_followed_by_the_next_part(tmp_path, monkeypatch):
    class Fat(io.FileIO):
        def write(self, data):
            if self.tell() + len(data) > 3000:
                raise OSError(errno.EFBIG, "File too large")
            return super().write(data)

    monkeypatch.setattr(part_files, "FileIO", Fat)
    target = Recording(RecordingSettings(tmp_path / "shop.pcapng", rotate_seconds=3600), pytest.fail)
    for number in range(6):
        write(target, bytes([number]) * 1000)
    target.close()
    assert [chunk.data[0] for file in sorted(tmp_path.iterdir()) for chunk in recorded(file)] == list(range(6))


def test_a_disk_that_hangs_holds_nobody_up_and_leaves_a_marked_hole(tmp_path, monkeypatch):
    works, notices, path = threading.Event(), [], tmp_path / "shop.pcapng"

    class HangingDisk(io.FileIO):
        def write(self, data):
            works.wait(PATIENCE)
            return super().write(data)

    monkeypatch.setattr(part_files, "FileIO", HangingDisk)
    monkeypatch.setattr(recorder, "CAPACITY", 400)
    works.set()
    target = Recorder(RecordingSettings(path), notices.append)
    works.clear()
    for data in b"one", b"two", b"lost":
        target.write([Chunk(LINK, HOST, data, NOON)])
    assert target.status.en.startswith("NOT RECORDING") and "RECORDING STOPPED" in notices[0].en
    works.set()
    wait_until(lambda: target.status.en.startswith("recording"))
    target.write([Chunk(LINK, HOST, b"after", NOON)])
    target.close()
    wait_until(lambda: [chunk.mark or chunk.data for chunk in recorded(path)] == [b"one", b"two", "gap", b"after"])
    assert "did not keep up" in holes(path)[0]


@needs_linux
def test_a_windows_pipe_is_opened_once_and_never_asked_about(tmp_path, monkeypatch):
    pipe = Path(r"\\.\pipe\shop")
    monkeypatch.chdir(tmp_path)
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(Path, "stat", lambda *_, **__: pytest.fail("this uses up the pipe's instance"))
        with saving(pipe) as stream:
            stream.write(b"export")
        record(pipe, b"recording")
    assert stream_of(recorded(pipe), HOST) == b"recording"
