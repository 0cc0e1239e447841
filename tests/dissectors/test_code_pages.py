import re
from itertools import permutations

import pytest

from dissectors.declaration.limits.code_pages import true_reading

TEXTS = ["Хлеб белый", "Молоко 3,2% 1 л", "КОЛБАСА ДОКТОРСКАЯ", "молоко топлёное", "Иванова А. П.", 'ООО "Ромашка"']
HEALTHY = [
    "Сыр 45% кВт·ч", "АИ-95 ТРК №3", "мАч", "ГВС/ХВС", "т/бум 4рул", "СПб", "ФД ФП ФН РН ККТ", "пИРОЖОК", "взгляд",
    "Ёж", "ЖКХ ГСМ", "Йогурт", "длинношеее", "Кьянти", "ч/б", "Coca-Cola 0.5",
]  # fmt: skip


@pytest.mark.parametrize("text", TEXTS)
def test_text_in_another_encoding_is_read_as_it_was_meant(text):
    pairs = [pair for pair in permutations(("cp1251", "cp866", "koi8-r"), 2) if pair[1] != "koi8-r"]
    pairs += [(sent, own) for sent in ("utf-8", "utf-16-le", "utf-16-be") for own in ("cp1251", "cp866")]
    for sent, own in pairs:
        assert true_reading(text.encode(sent).ljust(60, b"\0"), own) == (sent, text), (sent, own)


def test_utf_8_that_the_field_has_cut():
    assert true_reading("Сметана".encode()[:7], "cp1251") == ("utf-8", "Сме")


@pytest.mark.parametrize("encoding", ["cp1251", "cp866"])
def test_right_text_is_not_blamed(encoding):
    assert [text for text in TEXTS + HEALTHY if true_reading(text.encode(encoding), encoding)] == []


def test_frames_other_languages_and_old_buffers_are_not_blamed():
    assert not any(true_reading(text.encode("cp866"), "cp866") for text in ("╔══════╗", "│ Итог │", "└─┴─┘", "░▒▓█"))
    assert not any(true_reading(text.encode("cp1251"), "cp1251") for text in ("Хліб білий", "Їжачок", "ўсё добра"))
    assert true_reading(b"Tea\0" + "Сметана".encode(), "cp1251") is None


@pytest.mark.parametrize("encoding", ["cp1251", "cp866"])
def test_no_word_or_line_of_the_documents_is_blamed(shared, encoding):
    text = "\n".join(path.read_text("utf-8") for path in (shared / "specs").iterdir())
    pieces = {*re.findall(r"\S{3,}", text), *(line[:40] for line in text.splitlines())}
    pieces |= {piece.upper() for piece in pieces}
    assert [piece for piece in pieces if true_reading(piece.encode(encoding, "ignore"), encoding)] == []


@pytest.mark.parametrize(
    ("sound", "encoding", "text"),
    [("Рука", "utf-8", "ёж"), ("в„—", "utf-8", "№"), ("Хлеб", "utf-16-le", "Хлеб"), ("Milk", "utf-16-le", "Milk")],
)
def test_words_known_as_sound_do_not_clear_another_encoding(sound, encoding, text):
    assert true_reading(sound.encode("cp1251") + bytes(4), "cp1251") is None
    assert true_reading(text.encode(encoding) + bytes(4), "cp1251") == (encoding, text)
