import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from captures.files import INPUT_FORMATS
from captures.source import CaptureError
from captures.text import decoding
from tests.support.text_files import DUMPS, LOGS, opened

TEXTS = LOGS | DUMPS
TITLE = "Касса 2, обмен за утро\n\n"


def quoted(text, margin):
    return "".join(margin + line for line in text.splitlines(keepends=True))


WAYS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be, no mark": lambda text: text.encode("utf-16-be"),
    "cp1251": lambda text: (TITLE + text).encode("cp1251"),
    "cr": lambda text: text.replace("\n", "\r"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "cp1251 no-break spaces": lambda text: text.replace(" ", "\xa0").encode("cp1251"),
    "trailing spaces": lambda text: text.replace("\n", "  \n"),
    "no last line feed": lambda text: text.rstrip("\n"),
    "double spaced": lambda text: text.replace("\n", "\n\n"),
    "quoted": lambda text: TITLE + quoted(text, "> "),
    "quoted twice": lambda text: quoted(text, ">> "),
    "indented": lambda text: TITLE + quoted(text, "    "),
    "fenced": lambda text: f"{TITLE}```\n{text}```\nСпасибо\n",
    "stray byte": lambda text: text.encode()[:-4] + b"\xff" + text.encode()[-4:],
    "zeros after a crash": lambda text: bytes(300) + text.encode() + bytes(300),
}


@pytest.mark.parametrize("name", TEXTS)
def test_the_result_is_the_same(tmp_path, name):
    expected = opened(tmp_path, TEXTS[name])
    for way, save in WAYS.items():
        file = opened(tmp_path, save(TEXTS[name]))
        assert (file.format, file.turns, file.times, file.said) == (name, expected.turns, expected.times, ""), way


@pytest.mark.parametrize("name", TEXTS)
def test_a_file_cut_anywhere_invents_no_byte(tmp_path, name):
    content = TEXTS[name].encode()
    whole = b"".join(chunk.data for chunk in opened(tmp_path, content).chunks)
    for length in range(len(content) - 1, len(content) // 2, -2):
        file = opened(tmp_path, content[:length], input_format=name)
        assert whole.startswith(b"".join(chunk.data for chunk in file.chunks)), content[:length]


@given(
    st.sampled_from(["utf-8", "utf-16-le"]),
    st.text("ab Я\r\n", max_size=30),
    st.lists(st.integers(0, 60), max_size=5).map(sorted),
)
def test_any_split_gives_the_same_text(encoding, text, cuts):
    content = text.replace("\r\r", "\r").encode(encoding)
    pieces = [content[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
    wide = None if encoding == "utf-8" else encoding
    texts = ["".join(decoding.text_blocks(each, wide, pytest.fail)) for each in (pieces, [content])]
    assert texts[0] == texts[1]


EDITS = st.lists(st.tuples(st.integers(0, 400), st.integers(0, 6), st.text('0 9fx:.,-<>"\\\n\t*[²٣', max_size=4)))


@pytest.mark.parametrize("name", TEXTS)
@given(edits=EDITS)
def test_damage_never_gives_a_traceback(tmp_path_factory, name, edits):
    text = TEXTS[name]
    for place, removed, inserted in edits:
        start = place % (len(text) + 1)
        text = text[:start] + inserted + text[start + removed :]
    with contextlib.suppress(CaptureError):
        file = opened(tmp_path_factory.getbasetemp(), text)
        assert file.chunks or file.said


@pytest.mark.parametrize("name", [name for name in INPUT_FORMATS if name not in ("wireshark", "raw")])
def test_the_wrong_format_says_so(tmp_path, name):
    with contextlib.suppress(CaptureError):
        assert "no line of it holds bytes" in opened(tmp_path, "Good morning\n", input_format=name).said


def test_a_line_past_the_limit_is_left_out_and_numbers_hold(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_LINE_BYTES", 100_000)
    file = opened(tmp_path, "-> 05\n" + "x" * 300_000 + "\n<- 15\n")
    assert [chunk.position for chunk in file.chunks] == [1, 3]
    assert "a line longer than" in file.said
