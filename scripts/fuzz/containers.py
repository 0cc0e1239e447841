"""A short log in layers of archives, e-mails and documents. Any layer can be damaged before the next one wraps it."""

import base64
import bz2
import gzip
import html
import json
import lzma
import quopri
import tarfile
import zipfile
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from io import BytesIO

from scripts.fuzz.reports import check_file, one_report

_LOG = "10:00:00.125 -> 02 05 10 1E 00 00 00 0B\n10:00:00.150 <- 06 02 02 10 4E 5C\nКасса: нет связи\n".encode()
_MOST_LAYERS, _EDIT = 4, 4
_SEPARATOR = b"\xff\xfe"
_TOKENS = (
    b"", b"\0", b"\xff" * 4, b"\xff" * 8, b"\0" * 4, b"\xff\xff\xff\x7f", b"9" * 20, b"9" * 4400, b"-1", b"1e999",
    b"nan", b"\n", b"\n\n", b"\r", b"../", b"\x1b[1m", b"\xc2\xb2", b"\\", b"{", b"}", b'"', b"<", b"<![", b"&#",
    b"&#xD800;", b"\\ud800", b"\\u-1?", b"\\bin9 ", b"=?x?b?=?=", b"idna", b"hex", b"utf-16", b"utf-7", b"undefined",
    b"*0*=", b";",
)  # fmt: skip


def _zipped(files: Mapping[str, bytes], method: int = zipfile.ZIP_STORED) -> bytes:
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return stream.getvalue()


def _tarred(form: int, data: bytes) -> bytes:
    member = tarfile.TarInfo("касса/" * 12 + "till.log")
    member.size = len(data)
    return member.tobuf(form) + data + bytes(-len(data) % 512 + 1024)


def _mailed(encoding: bytes, encode: Callable[[bytes], bytes], kind: bytes, data: bytes) -> bytes:
    return (
        b"From: a@example.com\nSubject: =?utf-8?b?0LrQsNGB0YHQsA==?=\nDate: Mon, 2 Mar 2026 10:00:00 +0300\n"
        b'Content-Type: multipart/mixed; boundary="b"\n\n--b\nContent-Type: text/plain; format=flowed\n\nHello\n--b\n'
        b"Content-Type: %b; charset=utf-8\nContent-Disposition: attachment; filename*=utf-8''%%D0%%BA.log\n"
        b"Content-Transfer-Encoding: %b\n\n%b\n--b--\n" % (kind, encoding, encode(data))
    )


def _marked_up(whole: str, line: str, data: bytes, escape: Callable[[str], str] = html.escape) -> bytes:
    return (whole % "".join(line % escape(each) for each in data.decode(errors="replace").splitlines())).encode()


def _as_rtf(text: str) -> str:
    return "".join(each if each.isascii() else f"\\u{ord(each)}?" for each in text)


_PAGE = '<html><meta charset="utf-8"><body><pre>%s</pre><p class="MsoNormal">&nbsp;<br></p></body></html>'
_RTF = r"{\rtf1\ansi\ansicpg1251\uc1{\fonttbl{\f0\fcharset204 A;}}\f0 \'ea{\*\pict\bin1 x}\par %s}"
_CHAT = '{"name": "a", "messages": [{"id": 1, "text": [%s{"type": "code", "text": ""}]}]}'
_XML = '<?xml version="1.0" encoding="utf-8"?><d>%s</d>'
_ROW = '<row r="1"><c><v>46083.5</v></c><c t="s"><v>0</v></c><c t="inlineStr"><is><t>%s</t></is></c></row>'
_SHEET_PARTS = {"xl/workbook.xml": b"<a/>", "xl/sharedStrings.xml": b"<sst><si><t>a</t></si></sst>"}
_LAYERS: tuple[Callable[[bytes], bytes], ...] = (
    partial(_marked_up, _XML, "<w:p><w:r><w:t>%s</w:t><w:tab/></w:r></w:p>"),
    lambda data: _zipped({"word/document.xml": data, "word/embeddings/a.bin": _LOG}),
    partial(_marked_up, _XML, _ROW),
    lambda data: _zipped({**_SHEET_PARTS, "xl/worksheets/sheet1.xml": data}),
    partial(_marked_up, _XML, '<text:p>%s<text:s text:c="2"/></text:p>'),
    lambda data: _zipped({"mimetype": b"", "content.xml": data}),
    partial(_marked_up, _PAGE, "%s\n"),
    partial(_mailed, b"quoted-printable", quopri.encodestring, b"text/html"),
    partial(_mailed, b"8bit", bytes, b"message/rfc822"),
    partial(_mailed, b"base64", base64.encodebytes, b"application/octet-stream"),
    lambda data: b"From a Mon Mar  2 10:00:00 2026\nContent-Type: text/plain; charset=utf-8\n\n%b\n" % data * 2,
    partial(_marked_up, _RTF, "%s\\par\n", escape=_as_rtf),
    partial(_marked_up, _CHAT, "%s, ", escape=lambda line: json.dumps(line + "\n")),
    partial(gzip.compress, mtime=0),
    partial(bz2.compress, compresslevel=1),
    partial(lzma.compress, preset=0),
    lambda data: _zipped({"касса/till.log": data, "касса/till.log.1": _LOG}, zipfile.ZIP_DEFLATED),
    lambda data: _zipped({"till.2026-03-02.log": data}, zipfile.ZIP_BZIP2),
    partial(_tarred, tarfile.PAX_FORMAT),
    partial(_tarred, tarfile.GNU_FORMAT),
)


def check_containers(data: bytes) -> None:
    """A layer is a byte that chooses it, then edits: a place (two bytes), how much to cut, and what to put in."""
    content = _LOG
    for layer in filter(None, data.split(_SEPARATOR)[:_MOST_LAYERS]):
        content = _LAYERS[layer[0] % len(_LAYERS)](content)
        for start in range(1, len(layer) - _EDIT + 1, _EDIT):
            at = int.from_bytes(layer[start : start + 2], "little") % (len(content) + 1)
            how, choice = layer[start + 2 : start + _EDIT]
            put = _TOKENS[choice % len(_TOKENS)] if how & 1 else bytes([choice])
            cut = (len(put), len(put), len(put), 0, 1, 5, 12, len(content))[how // 2 % 8]
            content = content[:at] + put + content[at + cut :]
    check_file(content, one_report(data))


def container_seeds() -> Iterator[bytes]:
    no_edit = bytes([0, 0, 1, 0])
    for layer in range(len(_LAYERS)):
        yield bytes([layer]) + no_edit
        yield bytes([layer]) + no_edit + _SEPARATOR + bytes([layer + 1]) + no_edit
