"""A synthetic log in each wrapping that shops send it in."""

import bz2
import gzip
import html
import io
import json
import lzma
import random
import tracemalloc
import zipfile
from email.message import EmailMessage

import pytest

from captures.files import open_files
from captures.files.containers import mail, seekable, unpacking
from captures.files.containers.chats import html_text, telegram_text
from captures.files.containers.rtf import rtf_text
from captures.files.members import file_pieces, members_on_disk
from captures.source import CaptureError, NotChecked, Unread
from tests.support.text_files import EXCHANGE, Opened, opened, saved
from tests.support.wrappings import encrypted, tarred, zipped

ARROWS = {"host": "->", "device": "<-"}
LINES = [f"2026-03-02 10:00:0{n}.000 [Порт] {ARROWS[side]} {data}" for n, (side, data) in enumerate(EXCHANGE)]
LOG = "\n".join(LINES) + "\n"
ESCAPED = [html.escape(line) for line in LINES]


def letter(body=LOG, subtype="plain", *, attached=(), alternative=None, **options):
    message = EmailMessage()
    message["From"], message["Subject"] = "shop@example.com", "Касса не печатает"
    message.set_content(body, subtype, **options)
    if alternative:
        message.add_alternative(alternative, subtype="html")
    for name, content in attached:
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message.as_bytes()


def forwarded():
    inner, outer = EmailMessage(), EmailMessage()
    inner.set_content(LOG, cte="base64")
    outer.set_content("See below.")
    outer.add_attachment(inner)
    return outer.as_bytes()


def word(body):
    return zipped({"word/document.xml": f'<w:document xmlns:w="w"><w:body>{body}</w:body></w:document>'})


def runs(line):
    return f"<w:p><w:r><w:t>{line[:-1]}</w:t></w:r><w:r><w:t>{line[-1]}</w:t></w:r></w:p>"


PAGE = "<!DOCTYPE html><html><style>p{}</style><div class=text>\n" + "<br>".join(ESCAPED) + "\n</div></html>"
TELEGRAM = json.dumps(
    {
        "name": "Shop",
        "messages": [
            {"id": 1, "text": LINES[0], "text_entities": [{"type": "plain", "text": LINES[0]}]},
            {"id": 2, "text": ['см. "лог"\n', {"type": "pre", "text": "\n".join(LINES[1:]), "language": ""}]},
        ],
    },
    indent=1,
)
RTF = (
    r"{\rtf1\ansi\ansicpg1251{\fonttbl{\f0 -> 05;}}{\*\generator -> 06}"
    + "\\par\r\n".join(LINES).replace("Порт", r"\'cf\'ee\u1088?\u1090?").replace("->", r"{\b -}>")
    + "}"
)
WRAPPED = {
    "zip": (zipped({"logs/till.log": LOG, "readme.txt": "Hello", "__MACOSX/._till.log": LOG}), "/logs/till.log"),
    "zip in zip": (zipped({"inner.zip": zipped({"a.log.gz": gzip.compress(LOG.encode())})}), "/inner.zip/a.log.gz"),
    "zip, CP866": (zipped({"12345.log": LOG}).replace(b"12345", "Касса".encode("cp866")), "/Касса.log"),
    "zip, CP1251": (zipped({"12345.log": LOG}).replace(b"12345", "смена".encode("cp1251")), "/смена.log"),
    "tar": (tarred({"./var/a.log": LOG}), "/var/a.log"),
    "tar.gz": (gzip.compress(tarred({"a.log": LOG})), "/a.log"),
    "tar.bz2": (bz2.compress(tarred({"a.zip": zipped({"a.log": LOG})})), "/a.zip/a.log"),
    "tar.xz": (lzma.compress(tarred({"a.log": LOG})), "/a.log"),
    "xz": (lzma.compress(LOG.encode()), ""),
    "quoted-printable": (letter(cte="quoted-printable", charset="koi8-r"), "/message.txt"),
    "saved as UTF-16": (letter(cte="quoted-printable").decode().encode("utf-16"), "/message.txt"),
    "saved with CR": (letter(cte="quoted-printable").replace(b"\n", b"\r"), "/message.txt"),
    "spaces added": (letter(cte="quoted-printable").replace(b"\n", b"  \n"), "/message.txt"),
    "base64, UTF-16": (letter(cte="base64", charset="utf-16"), "/message.txt"),
    "HTML body": (letter(PAGE, "html", cte="base64", charset="cp1251"), "/message.html"),
    "both bodies": (letter(alternative=PAGE), "/message.html"),
    "flowed": (letter(LOG.replace(" 1E ", " 1E \n"), params={"format": "flowed"}, cte="8bit"), "/message.txt"),
    "attached": (letter("Hi", attached=[("логи.zip", zipped({"a.log": LOG}))]), "/логи.zip/a.log"),
    "attached, CRLF": (letter("Hi", attached=[("a.log", LOG.encode())]).replace(b"\n", b"\r\n"), "/a.log"),
    "forwarded": (forwarded(), "/message.eml/message.txt"),
    "mbox": (
        b"".join(b"From a Mon Mar  2 10:00:00 2026\n" + each + b"\n" for each in (letter("Hi"), letter())),
        "/2/message.txt",
    ),
    "page": (PAGE, ""),
    "page, UTF-16": (PAGE.encode("utf-16"), ""),
    "page, pre": ("<html><pre>" + "\n".join(ESCAPED) + "</pre>", ""),
    "page, by Word": (
        "<html>" + "".join(f"<p class=MsoNormal>{line}</p>" for line in ESCAPED).replace("] ", "]\r\n"),
        "",
    ),
    "telegram": (TELEGRAM, ""),
    "rtf": (RTF, ""),
    "docx": (word("".join(map(runs, ESCAPED))), ""),
    "docx, table": (
        word("".join(f"<w:tr><w:tc>{runs(x[:23])}</w:tc><w:tc>{runs(x[24:])}</w:tc></w:tr>" for x in ESCAPED)),
        "",
    ),
    "odt": (
        zipped(
            {
                "mimetype": "application/vnd.oasis.opendocument.text",
                "content.xml": "<o><text:p>"
                + "<text:line-break/>".join(ESCAPED).replace(" ", "<text:s/>")
                + "</text:p></o>",
            }
        ),
        "",
    ),
    "xlsx": (
        zipped(
            {
                "xl/workbook.xml": "<workbook/>",
                "xl/sharedStrings.xml": "<sst>"
                + "".join(f"<si><t>{line[24:]}</t></si>" for line in ESCAPED)
                + "</sst>",
                "xl/worksheets/sheet1.xml": "<s>"
                + "".join(
                    f'<row><c><v>{46083 + (36000 + n) / 86400}</v></c><c t="s"><v>{n}</v></c></row>' for n in range(5)
                )
                + "</s>",
            }
        ),
        "/sheet1",
    ),
}


@pytest.mark.parametrize("wrapping", WRAPPED)
def test_the_log_is_read_whole_and_named_by_its_place(tmp_path, wrapping):
    content, inner = WRAPPED[wrapping]
    path = saved(tmp_path, content, "sent")
    file = Opened(path)
    assert (file.turns, file.times) == (EXCHANGE, opened(tmp_path, LOG).times)
    assert {chunk.file for chunk in file.chunks} == {f"{path}{inner}"}
    assert not any(isinstance(notice, Unread) for notice in file.source.notices)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["capture.log", "sent"]


@pytest.mark.parametrize("wrapping", ["zip in zip", "tar.gz", "attached", "rtf"])
def test_on_standard_input(monkeypatch, wrapping):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(as_bytes(WRAPPED[wrapping][0]))))
    assert Opened("-").turns == EXCHANGE


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize(
    ("convert", "content"),
    [
        (telegram_text, TELEGRAM),
        (rtf_text, RTF),
        (html_text, PAGE),
        (mail._from_quoted_printable, "a=3Db=\r\nc=D0=\n=9F=\n"),
        (mail._from_base64, "YQ==\r\nYmNk\r\nZQ"),
    ],
)
def test_any_split_gives_the_same_text(convert, content):
    data = content.encode()
    whole = b"".join(convert(iter([data])))
    for size in (1, 2, 3, 7):
        assert b"".join(convert(data[at : at + size] for at in range(0, len(data), size))) == whole


def test_rtf_letters_in_both_spellings():
    assert b"".join(rtf_text(iter([RTF.encode()]))).decode() == LOG.rstrip()


CLOSED = {
    "7-Zip": b"7z\xbc\xaf\x27\x1c" + bytes(40),
    "RAR": b"Rar!\x1a\x07\x01" + bytes(40),
    "PDF": b"%PDF-1.7\n",
    "Outlook": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(40),
    "encrypted": encrypted(zipped({"a.log": LOG})),
    "damaged": zipped({"a.log": LOG})[:-30],
    "500 times": zipped({"a.log": bytes(4 << 20)}),
}


@pytest.mark.parametrize("words", CLOSED)
def test_what_cannot_be_opened_is_named(tmp_path, words):
    with pytest.raises(CaptureError, match=f"not checked: .*{words}"):
        opened(tmp_path, CLOSED[words])
    file = opened(tmp_path, zipped({"old": CLOSED[words], "a.log": LOG}))
    (notice,) = file.source.notices
    assert (file.turns, type(notice)) == (EXCHANGE, NotChecked)
    assert "capture.log/old" in notice.en


def test_a_cut_tar_gives_the_files_before_the_cut(tmp_path):
    whole = tarred({"a.log": LOG, "b.txt": LOG})
    for size in (1024, 1100):
        file = opened(tmp_path, whole[:size])
        assert (file.turns, "tar archive is damaged" in file.said) == (EXCHANGE, True)


def test_a_wrong_checksum_in_a_zip_is_told(tmp_path):
    with pytest.raises(CaptureError, match="damaged"):
        opened(tmp_path, zipped({"a.log": LOG}, zipfile.ZIP_STORED).replace(b"-> 05", b"-> 06"))


def test_nesting_and_the_number_of_files_are_limited(tmp_path, monkeypatch):
    content = LOG
    for _ in range(unpacking.MAX_DEPTH):
        content = zipped({"z": content})
    assert opened(tmp_path, content).turns == EXCHANGE
    with pytest.raises(CaptureError, match="archives deep"):
        opened(tmp_path, zipped({"z": content}))
    monkeypatch.setattr(unpacking, "MAX_MEMBERS", 1)
    assert "the rest of it was left out" in opened(tmp_path, zipped({"a": LOG, "b": LOG})).said


@pytest.mark.parametrize("wrapping", WRAPPED)
def test_damage_anywhere_is_a_message(tmp_path, wrapping):
    content, chance = as_bytes(WRAPPED[wrapping][0]), random.Random(wrapping)
    for _ in range(12):
        at = chance.randrange(min(len(content), 2000))
        damaged = chance.choice([content[:at], content[:at] + chance.randbytes(2) + content[at + 2 :]])
        try:
            assert opened(tmp_path, damaged).source.name
        except CaptureError as error:
            assert "capture.log" in str(error)


def test_many_files_are_all_read_in_time_order_with_few_open(tmp_path):
    names = [f"{a}{b}.log" for a in "ghijk" for b in "lmnopqrs"]
    logs = {
        name: f"2026-03-02 10:00:{59 - n}.000 -> 05\n2026-03-02 10:01:{59 - n}.000 <- 15\n"
        for n, name in enumerate(names)
    }
    file = opened(tmp_path, gzip.compress(tarred(logs)))
    assert (len(file.chunks), len(file.links), file.times) == (80, 40, sorted(file.times))


def test_memory_does_not_grow_with_the_archive(tmp_path, monkeypatch):
    monkeypatch.setattr(seekable, "_BLOCKS_KEPT", 4)
    monkeypatch.setattr(seekable, "_blocks", type(seekable._blocks)())
    dump = b"\x02" + random.Random(1).randbytes(12 << 20)
    path = saved(tmp_path, gzip.compress(tarred({"a.zip": zipped({"a.bin": dump}, zipfile.ZIP_STORED)}), 0))
    tracemalloc.start()
    try:
        size = sum(len(chunk.data) for chunk in open_files([path]))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert size == len(dump)
    assert peak < 4 << 20


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_member_that_understates_its_size_is_not_unpacked_at_once(tmp_path, method):
    assert opened(tmp_path, zipped({"till.log": LOG}, method)).turns == EXCHANGE
    archive = bytearray(zipped({"till.log": bytes(24 << 20)}, method))
    size = archive.rindex(b"PK\x01\x02") + 24
    archive[size : size + 4] = (100_000).to_bytes(4, "little")
    tracemalloc.start()
    try:
        assert "damaged" in opened(tmp_path, bytes(archive)).said
        assert tracemalloc.get_traced_memory()[1] < 16 << 20
    finally:
        tracemalloc.stop()


def test_a_gzip_file_is_read_backwards_from_its_bookmarks(tmp_path, monkeypatch):
    content = random.Random(1).randbytes(3 << 20).hex().encode()
    packed = gzip.compress(content[: 1 << 20], 1) + gzip.compress(content[1 << 20 :], 1)
    (member,) = unpacking.unpacked(next(members_on_disk(str(saved(tmp_path, packed)))))
    monkeypatch.setattr(seekable, "_BLOCKS_KEPT", 1)
    whole, read = seekable.SeekableContent(member), []
    assert whole.size == len(content)

    def counted(path, start):
        for piece in file_pieces(path, start):
            read.append(len(piece))
            yield piece

    monkeypatch.setattr(seekable, "file_pieces", counted)
    for start in range(len(content) - 100, 0, -400_000):
        assert b"".join(whole.pieces(start, start + 100)) == content[start : start + 100]
    assert sum(read) < 2 * len(packed)
