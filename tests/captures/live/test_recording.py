import errno
import io
import subprocess

import pytest

from captures.chunk import HOST, Chunk, Link
from captures.live import recording
from captures.live.recording import Recording
from captures.live.settings import RecordingSettings
from captures.source import CaptureError
from tests.support.live import needs_ptys, recorded, stream_of

LINK = Link("COM1", clock="absolute")


def write(target, *pieces):
    for data in pieces:
        target.write(Chunk(LINK, HOST, data, 1_700_000_000 * 10**9))
    target.flush()


def record(path, *pieces, **settings):
    notices = []
    target = Recording(RecordingSettings(path, **settings), notices.append)
    write(target, *pieces)
    target.close()
    return notices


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
    (tmp_path / "shop_00007.pcapng").touch()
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
    monkeypatch.setattr(recording, "FileIO", SmallDisk)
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


def test_tshark_reads_past_a_full_disk(filled_and_freed, tshark):
    command = [tshark, "-r", filled_and_freed[0], "-T", "fields", "-e", "frame.len"]
    assert subprocess.run(command, capture_output=True, check=True).stdout.split() == [b"18", b"12", b"17"]
