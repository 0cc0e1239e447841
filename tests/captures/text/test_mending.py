"""What carrying a log does to it is undone, and said. All the logs are synthetic."""

import textwrap

import pytest

from captures.source import Inferred, Unread
from tests.support.random_layouts import TALKS, random_log, turns_of
from tests.support.rendered_logs import HOST_CONTROL, REQUEST
from tests.support.text_files import REPLY, opened
from tests.support.text_files import REQUEST as STATUS

CASH_IN = "02 0A 50 1E 00 00 00 E2 04 00 00 00 A2"
LAYOUTS = {
    "plain": ("2026-03-02 10:00:00.{ms:03} {marker} {spaced}", "->", "<-"),
    "driver": (
        "02.03.2026 10:00:00.{ms:03} DEBUG com.shtrih.fiscalprinter.PrinterProtocol_1 - {marker} {spaced}",
        "->",
        "<-",
    ),
    "typeset arrows": ("10:00:00.{ms:03} {marker}: {spaced}", "POS→KKT", "KKT→POS"),
    "words": ("[10:00:00.{ms:03}] {marker}: {spaced}", "Отправлено", "Получено"),
    "unspaced": ("10:00:00.{ms:03} {marker} {unspaced}", "out", "in"),
}


def log_lines(layout, talk):
    line, host, device = LAYOUTS[layout]
    return [
        line.format(
            ms=7 * index,
            marker=host if role in (REQUEST, HOST_CONTROL) else device,
            spaced=data.hex(" ").upper(),
            unspaced=data.hex(),
        )
        for index, (role, data) in enumerate(TALKS[talk])
    ]


def broken(lines, width):
    return [line[start : start + width] for line in lines for start in range(0, len(line), width)]


CARRIERS = {
    "console": broken,
    "padded": lambda lines, width: [line.ljust(width) for line in broken(lines, width)],
    "trimmed": lambda lines, width: [line.rstrip() for line in broken(lines, width)],
    "quoted": lambda lines, width: ["See the log:", *("> " + line for line in broken(lines, width))],
    "double spaced": lambda lines, width: [line + "\n" for line in broken(lines, width)],
    "mail": lambda lines, width: [
        part for line in lines for part in textwrap.wrap(line, width, break_on_hyphens=False)
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("carrier", "width"),
    [
        *(("console", width) for width in (18, 41, 79, 80, 132)),
        ("padded", 80),
        ("trimmed", 61),
        ("quoted", 72),
        ("double spaced", 80),
    ],
)
def test_lines_broken_at_a_column(tmp_path, layout, carrier, width):
    assert_reads_as_before(tmp_path, log_lines(layout, "standard"), CARRIERS[carrier], width)


@pytest.mark.parametrize("layout", ["plain", "driver", "words"])
@pytest.mark.parametrize("talk", ["standard", "pilot", "as"])
def test_lines_broken_at_spaces(tmp_path, layout, talk):
    assert_reads_as_before(tmp_path, log_lines(layout, talk), CARRIERS["mail"], 76)


def test_short_frames_behind_a_prefix_that_nearly_fills_the_width(tmp_path):
    assert_reads_as_before(tmp_path, log_lines("driver", "scale"), broken, 81)


def assert_reads_as_before(tmp_path, lines, carry, width):
    whole = opened(tmp_path, "\n".join(lines) + "\n")
    file = opened(tmp_path, "\n".join(carry(lines, width)) + "\n")
    assert (file.turns, set(file.times)) == (whole.turns, set(whole.times))
    assert {type(notice) for notice in file.source.notices} <= {Inferred}


def test_joining_is_said_and_line_numbers_hold(tmp_path):
    file = opened(tmp_path, "\n".join(broken([f"10:00:00.100 -> {STATUS}", f"10:00:00.200 <- {REPLY}"], 29)) + "\n")
    assert [(chunk.position, chunk.data.hex(" ").upper()) for chunk in file.chunks] == [(1, STATUS), (3, REPLY)]
    assert "broken at about 29 columns" in file.said


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("talk", TALKS)
def test_whole_lines_are_left_alone(tmp_path, layout, talk):
    file = opened(tmp_path, "\n".join(log_lines(layout, talk) * 2) + "\n")
    assert (file.turns, "broken" in file.said, "checksum" in file.said) == (turns_of(TALKS[talk] * 2), False, False)


def rows(*texts):
    return "".join(f"D/Printer: -> {text}\n" for text in texts)


ZEROS, SPACES = " ".join(["00"] * 8), " ".join(["20"] * 8)
# 17h with 40 bytes of text.
PRINT, PRINT_CHECKSUM = "02 2E 17 1E 00 00 00 02", "25"


@pytest.mark.parametrize("kept", [1, 2])
def test_rows_dropped_as_identical_are_put_back(tmp_path, kept):
    file = opened(tmp_path, rows(PRINT, *[ZEROS] * kept, PRINT_CHECKSUM) + "D/Printer: <- 06\n")
    assert file.turns == [("host", " ".join([PRINT, *[ZEROS] * 5, PRINT_CHECKSUM])), ("device", "06")]
    assert f"{5 - kept} were put back" in file.said


@pytest.mark.parametrize(
    ("texts", "answer"),
    [
        ([PRINT, ZEROS, ZEROS, "26"], "06"),
        ([PRINT, ZEROS, ZEROS, PRINT_CHECKSUM], "15"),
        ([PRINT, ZEROS, SPACES, PRINT_CHECKSUM], "06"),
    ],
    ids=["the checksum disagrees", "the device refused it", "either row would do"],
)
def test_rows_are_not_put_back_in_doubt(tmp_path, texts, answer):
    file = opened(tmp_path, rows(*texts) + f"D/Printer: <- {answer}\n")
    assert (file.turns[0], file.said) == (("host", " ".join(texts)), "")


@pytest.mark.parametrize(("talk", "size"), [("standard", 1), ("stuffed", 2), ("pilot", 2), ("prim", 4), ("as", 2)])
def test_a_request_that_was_answered_gets_its_checksum_back(tmp_path, talk, size):
    steps = TALKS[talk]
    cut = [(role, data[:-size] if role == REQUEST else data) for role, data in steps]
    lines = (f"{'put' if role in (REQUEST, HOST_CONTROL) else 'got'} {data.hex(' ')}\n" for role, data in cut)
    file = opened(tmp_path, "".join(lines))
    assert (file.turns, "without its checksum" in file.said) == (turns_of(steps), True)


@pytest.mark.parametrize("after", ["", "<- 15\n"])
def test_a_request_that_was_not_answered_stays_cut(tmp_path, after):
    file = opened(tmp_path, f"-> 05\n<- 15\n-> {STATUS[:-3]}\n{after}")
    assert (file.turns[2], file.said) == (("host", STATUS[:-3]), "")


def test_a_reply_that_lost_its_last_byte_stays_cut(tmp_path):
    file = opened(tmp_path, f"-> {STATUS}\n<- 06 {REPLY[:-3]}\n-> 05\n")
    assert (file.turns[1], file.said) == (("device", f"06 {REPLY[:-3]}"), "")


@pytest.mark.parametrize(("words", "gaps"), [("а потом вносим деньги", [(None, 0)]), ("ответа нет, шлём другую", [])])
def test_frames_copied_by_hand_into_a_letter(tmp_path, words, gaps):
    file = opened(tmp_path, f"сначала статус\n02 05 10\n1E 00 00 00\n{words}\n{CASH_IN}\n\nвот ответ\n02 02 50 4E 1C\n")
    assert (file.turns, file.gaps) == ([(None, f"{STATUS} {CASH_IN} 02 02 50 4E 1C")], gaps)
    assert "line 3 is written without its checksum" in file.said


@pytest.mark.parametrize(
    "text", ["3D 04 05 00 6F 72 64 65 72", "TLV = 3D0405006F72646572", "тег: 3d-04-05-00-6f-72-64-65-72"]
)
def test_a_tag_alone_is_shown_in_the_command_that_sends_tags(tmp_path, text):
    file = opened(tmp_path, text + "\n")
    assert file.turns == [("host", "FF 0C 00 00 00 00 3D 04 05 00 6F 72 64 65 72")]
    assert "are not in the text" in file.said


@pytest.mark.parametrize(
    ("text", "expected"), [("02 FFFFFFC4 01", "02 C4 01"), ("02 1E000000 FFFFFFFF", "02 1E 00 00 00 FF FF FF FF")]
)
def test_sign_extended_bytes(tmp_path, text, expected):
    assert opened(tmp_path, f"-> 05\n<- {text}\n").turns[1] == ("device", expected)


def test_a_reply_that_the_go_client_did_not_dump_is_marked(tmp_path):
    undumped = f"-> send frame:\n00000000  {STATUS}\n<- recive frame:\nstx: 2, data len: 16\n"
    file = opened(tmp_path, f"{undumped}00000000  06 02 02 10 4F 5D\n" + undumped * 4)
    assert (file.format, [chunk.mark for chunk in file.chunks if chunk.mark]) == ("go-client", ["replied"] * 4)
    assert "does not show its bytes" in file.said


@pytest.mark.parametrize(("seed", "width"), [(92, 76), (142, 80), (146, 60), (121, 72)])
def test_a_break_is_not_taken_for_a_quote_a_space_or_a_new_line(tmp_path, seed, width):
    log = random_log(seed)
    assert opened(tmp_path, "\n".join(broken(log.text.splitlines(), width)) + "\n").turns == log.turns, log.recipe


def broken_at(text, width, padding=""):
    lines = text.splitlines()
    return "".join(f"{line[at : at + width]}{padding}\n" for line in lines for at in range(0, len(line), width))


@pytest.mark.parametrize("padding", [" ", "   ", "\t"])
@pytest.mark.parametrize("seed", [5, 9, 25, 31])
def test_spaces_added_to_broken_lines(tmp_path, seed, padding):
    log = random_log(seed)
    assert opened(tmp_path, broken_at(log.text, 64, padding)).turns == log.turns


@pytest.mark.parametrize(("frame", "is_doubted"), [(CASH_IN, False), (CASH_IN.replace("E2 ", ""), True)])
def test_joined_lines_that_make_no_sound_frame_are_doubted(tmp_path, frame, is_doubted):
    steps = [f"-> {CASH_IN}", "<- 06", f"-> {frame}", "<- 06", f"-> {CASH_IN}", "<- 06"] * 2
    file = opened(tmp_path, broken_at("".join(f"2026-03-02 10:00:00.100 {step}\n" for step in steps), 43))
    assert any(isinstance(notice, Unread) for notice in file.source.notices) is is_doubted
