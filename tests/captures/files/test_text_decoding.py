import pytest

from captures.text.decoding import text_blocks


def text_of(*pieces):
    return "".join(text_blocks(pieces, None, lambda: None))


def test_a_one_letter_word_in_cp1251_stays_and_a_stray_byte_goes():
    assert text_of("тега нет в ФФД\n-> 02 я05\n".encode("cp1251")) == "тега нет в ФФД\n-> 02 05\n"


@pytest.mark.parametrize("line", ["В чеке ошибка", "ошибка: в чеке", "запись 5 в COM3 не удалась"])
def test_so_does_one_that_follows_no_russian_word(line):
    assert text_of(f"{line}\n-> 02 я 05\n".encode("cp1251")) == f"{line}\n-> 02  05\n"


@pytest.mark.parametrize("end", [b"\n", b"\r", b"\r\n", b"\r\r\n"])
def test_line_ends_cut_anywhere(end):
    data = b"a" + end + end + b"b" + end + b"c"
    for cut in range(len(data)):
        assert text_of(data[:cut], data[cut:]) == "a\n\nb\nc"
