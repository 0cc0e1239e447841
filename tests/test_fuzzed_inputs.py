"""Malformed files and conversations that once ended in a traceback."""

import tarfile
import zipfile
from contextlib import closing
from io import BytesIO

import pytest

from captures.files import open_files
from captures.source import CaptureError
from scripts.fuzz.reports import check_file

REQUEST = bytes.fromhex("02 05 10 1E 00 00 00 0B")
LOG = f"Касса\n10:00:00.125 -> {REQUEST.hex(' ')}\n".encode()
DIGITS = "9" * 4400


def traffic_in(tmp_path, content):
    path = tmp_path / "capture"
    path.write_bytes(content)
    with closing(open_files([path])) as source:
        return [chunk.data for chunk in source if chunk.data]


@pytest.mark.parametrize(
    "parameter",
    [
        *("name*=idna''a%ff", "name*=undefined''a", "name*=punycode''%ff", "name*=a\0''b", "name*=a; name*0=b"),
        pytest.param(f"name*{DIGITS}=a", id="a long section number"),
        *('name="=?utf-7?q?+2AA-?="', 'name="=?я?q?a?="', "charset*=a\0''b", "charset=punycode", "boundary*=idna''a"),
    ],
    ids=ascii,
)
def test_a_message_with_a_malformed_parameter_is_still_read(tmp_path, parameter):
    message = f"Content-Type: text/plain; {parameter}\n\n".encode() + LOG
    assert traffic_in(tmp_path, message) == [REQUEST]
    check_file(message)


def test_a_page_with_an_endless_character_number_is_called_damaged(tmp_path):
    with pytest.raises(CaptureError, match="markup is damaged"):
        traffic_in(tmp_path, f"<html>&#{DIGITS};<pre>".encode() + LOG)


def tar_header(kind, size=0, *, is_continued=False):
    member = tarfile.TarInfo("a")
    member.type, member.size = kind, size
    header = bytearray(member.tobuf(tarfile.GNU_FORMAT))
    header[482] = is_continued
    header[148:156] = b" " * 8
    header[148:156] = b"%06o\0 " % sum(header)
    return bytes(header)


TARS = {
    "a huge extended header": tar_header(tarfile.XHDTYPE, 2**62) + LOG,
    "a huge name": tar_header(tarfile.GNUTYPE_LONGNAME, 2**62) + LOG,
    "a chain of extended headers": tar_header(tarfile.XHDTYPE) * 1200,
    "a sparse file cut short": tar_header(tarfile.GNUTYPE_SPARSE, is_continued=True),
}


@pytest.mark.parametrize("name", TARS)
def test_a_tar_with_impossible_headers_is_called_damaged(tmp_path, name):
    with pytest.raises(CaptureError, match="tar archive is damaged"):
        traffic_in(tmp_path, TARS[name])


def test_an_endless_number_in_a_name_is_no_mark_of_rotation(tmp_path):
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(f"till.log.{DIGITS}", LOG)
    assert traffic_in(tmp_path, stream.getvalue()) == [REQUEST]
