import pytest

from tests.support.text_files import opened

SALE = "80 1E 00 00 00 E8 03 00 00 00 64 00 00 00 00 01 00 00 00 00"


def messages(file):
    return [(chunk.side, chunk.data.hex(" ").upper(), chunk.position) for chunk in file.chunks]


def test_wrapped_lines_are_joined_and_unanswered_requests_are_not(tmp_path):
    file = opened(tmp_path, f"-> {SALE}\n-> 41 42\n<- 80 00 1E\n-> 85 1E 00 00 00\n-> 88 1E 00 00 00\n<- 88 73\n")
    assert file.links[0].bare_payloads
    assert messages(file) == [
        ("host", f"{SALE} 41 42", 1),
        ("device", "80 00 1E", 3),
        ("host", "85 1E 00 00 00", 4),
        ("host", "88 1E 00 00 00", 5),
        ("device", "88 73", 6),
    ]


def test_a_full_line_is_not_joined_to_a_later_request(tmp_path):
    file = opened(tmp_path, f"10:00:00.000 -> {SALE}\n10:00:00.200 -> 88 1E 00 00 00\n")
    assert [len(chunk.data) for chunk in file.chunks] == [20, 5]


@pytest.mark.parametrize(
    ("text", "is_bare"),
    [
        ("-> 01 00 00 00 00 06\n<- 01 00 00 3C\n", True),
        ("-> FF 01 1E 00 00 00\n<- FF 01 33\n", True),
        ("-> 10 1E 00 00 00\n", True),
        ("-> 02 05 10 1E 00 00 00 0B\n<- 02 02 10 4F 5D\n", False),
        ("-> 01 05 00 01 7A 00 F9 E2\n", False),
        ("-> 8F 00 00 0F 1D\n<- 8F 02 00 00 00 A8 69\n", False),
        ("-> 20 20 20 5B\n<- 06\n", False),
        ("<- 10 00 1E 92 02\n-> 06\n", False),
        ("-> F8 E0 00 FE\n<- F8 00 80\n-> 80 00 00 00 00\n<- 80 00\n", False),
        ("-> 10 1E 00 00 00\n<- 47 13 99\n", False),
    ],
)
def test_what_counts_as_bare(tmp_path, text, is_bare):
    assert opened(tmp_path, text).links[0].bare_payloads == is_bare


def test_the_user_can_insist(tmp_path):
    assert opened(tmp_path, "-> 02 1E 00 00 00\n", input_format="payloads").links[0].bare_payloads


def test_a_cashcore_line(tmp_path):
    file = opened(tmp_path, "Ошибка:\n#3032 [before] КОМАНДА ККТ FF61h запрос длиной 6: FF61 1E 00 00 00\n")
    assert (file.format, messages(file)) == ("cashcore", [("host", "FF 61 1E 00 00 00", 2)])
    assert file.links[0].bare_payloads


def test_a_javapos_error_line_gives_its_request_and_says_that_the_reply_is_rebuilt(tmp_path):
    line = "`2019-01-13 02:11:31.421 [Task #2] ERROR c.s.f.Impl - 51, ККТ: Неверные параметры, FF0C1E0000009A04`\n"
    file = opened(tmp_path, line)
    assert messages(file) == [("host", "FF 0C 1E 00 00 00 9A 04", 1), ("device", "FF 0C 33", 1)]
    assert file.links[0].bare_payloads
    assert "rebuilt" in file.said
    assert opened(tmp_path, line + "-> 05\n").turns == [("host", "05")]
