import pytest

from tests.support.text_files import REQUEST, at, opened

JAVAPOS_2 = "16.02.2022 20:48:56.635 DEBUG 00000017 com.shtrih.fiscalprinter.PrinterProtocol_2 - "
DRVFR_2 = "[15.01.2026 14:16:48.354] [00014872] [DEBUG] TPrinterProtocol2 "


def lines(prefix, *texts):
    return "".join(f"{prefix}{text}\n" for text in texts)


@pytest.mark.parametrize(
    ("prefix", "time", "by_program"),
    [
        ("", None, False),
        ("> > ", None, False),
        ("2026-03-02 10:00:00.500 ", at("2026-03-02 10:00:00.500"), False),
        ("2026-03-02T13:00:00.5+03:00 ", 1772445600_500_000_000, False),
        ("3/13/2026 1:00:00 PM ", at("2026-03-13 13:00:00"), False),
        ("2 марта 2026 10:00:00,5 ", at("2026-03-02 10:00:00.5"), False),
        ("Mar 2, 2026 10:00:00 ", at("2026-03-02 10:00:00"), False),
        ("[0:00:01.25] ", 1_250_000_000, False),
        ("12.5 ", 12_500_000_000, False),
        ("1772445600.000000001 ", 1772445600_000_000_001, False),
        ("> 2019-01-13 21:54:48.869 [AsyncTask #2] DEBUG c.s.f.P - ", at("2019-01-13 21:54:48.869"), True),
        ("2019-08-28-16:09:54.046 [pool-8-thread-1] DEBUG x - ", at("2019-08-28 16:09:54.046"), True),
        ("D/com.shtrih.fiscalprinter.PrinterProtocol_1: Shtrih JPOS [AsyncTask #5] ", None, True),
        ("[09.08.2018 15:37:37.611 ] [00007432] [DEBUG] ", at("2018-08-09 15:37:37.611"), True),
        ("10:00:00 DEBUG Logger2.log(Logger2.java:55) ", 36_000 * 10**9, True),
        ("10:00:00 DEBUG 17 shop.Till ", 36_000 * 10**9, True),
        ("10:00:00 [00:11:22:33:44:55] ", 36_000 * 10**9, False),
        ("11-01 14:37:59.000 1 2 D fr_drv_ng: [2019-11-01 14:37:58.616] [D] ", at("2019-11-01 14:37:58.616"), True),
    ],
)
def test_prefixes(tmp_path, prefix, time, by_program):
    file = opened(tmp_path, lines(prefix, "-> 05", "<- 15"))
    assert file.turns == [("host", "05"), ("device", "15")]
    assert file.times == [time, time]
    assert [link.stamped_by_program for link in file.links] == [by_program]


@pytest.mark.parametrize(
    "line",
    [
        "# -> 06",
        "> # -> 06",
        "[T] Get_Password() -> `1`",
        "D/printerwrapper: getStatus() -> 10",
        "DEBUG c.s.Printer - mode 2 -> 04",
        "[DEBUG] timeout is now -> 30",
        "speed -> 115200",
        "<- timeout 1/3",
        "[D] <- ",
        "[DEBUG] TPrinterProtocol3 Result: 82 00 05 05",
    ],
)
def test_other_lines_are_not_traffic(tmp_path, line):
    file = opened(tmp_path, f"-> 05\n{line}\n<- 15\n")
    assert (file.turns, file.said) == ([("host", "05"), ("device", "15")], "")


@pytest.mark.parametrize(
    "text",
    [
        REQUEST.lower(),
        REQUEST.replace(" ", ""),
        REQUEST.replace(" ", "-"),
        "0x" + REQUEST.replace(" ", ", 0x"),
        REQUEST + "  # status",
        REQUEST + "`",
        "02 05 10 1E\n00 00 00 0B",
    ],
)
def test_hex_as_people_paste_it(tmp_path, text):
    file = opened(tmp_path, f"Here is the log:\n```\n-> 05\n<- 15\n-> {text}\n```\nThanks\n")
    assert (file.turns[2:], file.said) == ([("host", REQUEST)], "")


def test_each_io_object_is_a_link_whatever_the_thread(tmp_path):
    line = "D/fr_drv_ng( 98): [2021-03-31 22:51:50.592] [{}] [{:32}] [D] {}\n".format
    serial, tcp = "SerialIO_0x2148cde9540", "TcpSocketIO_0x8bacb6c0"
    text = line(1, serial, "-> 05") + line(1, tcp, "-> 05") + line(2, serial, "<- 15")
    file = opened(tmp_path, text + line(2, "classic_interface_0x2148e202040", "-> 30"))
    assert [chunk.link.name for chunk in file.chunks] == [serial, tcp, serial]
    assert [link.transport for link in file.links] == ["serial", "tcp"]


@pytest.mark.parametrize(("above", "name"), [("", "capture.log"), ("DEBUG open(COM7)\n", "COM7")])
def test_the_link_is_named_after_its_port_or_file(tmp_path, above, name):
    assert opened(tmp_path, above + "-> 05\n").links[0].name == name


def test_javapos_replies_get_their_start_byte_and_stuffing_back(tmp_path):
    reply = ["<- 05 00", "<- 8F 00", "<- 10 9F 01", "<- 2A 8F"]
    file = opened(tmp_path, lines(JAVAPOS_2, "-> 8F 00 00 0F 1D", *reply, *reply))
    assert file.turns[1] == ("device", " ".join(["8F 05 00 9F 81 00 10 9F 83 01 2A 9F 81"] * 2))


def test_a_javapos_reply_of_143_bytes_is_not_taken_for_a_start_byte(tmp_path):
    file = opened(tmp_path, lines(JAVAPOS_2, "-> 8F 00 00 0F 1D", "<- 8F 00", "<- 01 00"))
    assert file.turns[1] == ("device", "8F 9F 81 00 01 00")


def test_javapos_replies_already_in_wire_form_are_left_alone(tmp_path):
    file = opened(tmp_path, lines(JAVAPOS_2, "-> 8F 00 00 0F 1D", "<- 8F 02 00", "<- 00 00", "<- 9F 81 69"))
    assert file.turns[1] == ("device", "8F 02 00 00 00 9F 81 69")


@pytest.mark.parametrize(
    ("prefix", "texts", "expected"),
    [
        (DRVFR_2, ["<- 9F", "<- 81", "<- 81", "<- 81"], "9F 81 81"),
        (DRVFR_2, ["<- 01 9F 81 81"], "01 9F 81 81"),
        ("", ["<- 9F", "<- 81", "<- 81"], "9F 81 81"),
    ],
)
def test_only_the_second_copy_of_an_escaped_byte_is_dropped(tmp_path, prefix, texts, expected):
    assert opened(tmp_path, lines(prefix, *texts)).turns == [("device", expected)]


def test_a_last_line_cut_inside_a_byte(tmp_path):
    file = opened(tmp_path, "-> 05\n<- 02 10 1")
    assert file.turns == [("host", "05"), ("device", "02 10")]
    assert "cut short in line 2" in file.said


@pytest.mark.parametrize("text", ["02 10 1G 00 1E", "02 10 1 00 1E", "02 10 ..."])
def test_a_damaged_line_leaves_a_gap_and_a_warning(tmp_path, text):
    file = opened(tmp_path, f"-> 05\n<- {text}\n-> 06\n")
    assert file.turns == [("host", "05"), ("device", "02 10"), ("host", "06")]
    assert file.gaps == [("device", 0)]
    assert "line 2" in file.said


def test_a_byte_followed_by_words_is_reported(tmp_path):
    assert "line 2 was left out" in opened(tmp_path, "-> 05\n<- 15 and then nothing\n").said


def test_warnings_of_damage_are_bounded(tmp_path):
    file = opened(tmp_path, "-> 02 05 1G 00\n" * 100)
    assert (len(file.gaps), len(file.source.notices)) == (100, 6)


@pytest.mark.parametrize("other", ["nothing to see here\n", "51, Bad parameters, FF0C1E000000\n", "00 01 02 03\n"])
def test_traffic_far_down_keeps_its_line_number(tmp_path, other):
    file = opened(tmp_path, ("[10:00:00] started, and then some more words\n" * 9 + other) * 1000 + "-> 05\n")
    assert [(chunk.position, chunk.data) for chunk in file.chunks] == [(10_001, b"\x05")]
