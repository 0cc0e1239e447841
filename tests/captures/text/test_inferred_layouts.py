"""Logs in layouts that no reader describes. All are synthetic."""

import json
import random

import pytest

from captures.source import Inferred, Unread
from captures.text.detection import recognition
from captures.text.document import Document
from tests.support.random_layouts import TALKS, random_log, turns_of
from tests.support.rendered_logs import HOST_CONTROL, REQUEST
from tests.support.text_files import EXCHANGE, REPLY, at, opened, saved
from tests.support.text_files import REQUEST as STATUS
from tui.cli import main

CASH_IN, CASH_IN_REPLY = "02 0A 50 1E 00 00 00 E2 04 00 00 00 A2", "02 02 50 4E 1C"
TWO_PAIRS = [("host", STATUS), ("device", REPLY), ("host", CASH_IN), ("device", CASH_IN_REPLY)]


def written(turns, host, device):
    return "".join((host if side == "host" else device).format(text) + "\n" for side, text in turns)


def kinds(file):
    return {type(notice) for notice in file.source.notices}


@pytest.mark.parametrize("seed", range(150))
def test_a_layout_put_together_at_random(tmp_path, seed):
    log = random_log(seed)
    file = opened(tmp_path, log.text)
    assert file.turns == log.turns, log.recipe
    assert kinds(file) <= {Inferred}, log.recipe
    first = 0 if log.has_dates or log.last_time is None else file.times[0]
    assert (file.times[-1] and file.times[-1] - first) == log.last_time, log.recipe


def test_what_was_worked_out_is_said(tmp_path):
    file = opened(tmp_path, written(EXCHANGE, "< {}", "> {}").replace(" ", "-").replace("<-", "< ").replace(">-", "> "))
    assert (file.format, file.turns) == ("inferred", EXCHANGE)
    assert file.said == (
        'capture.log: its layout was worked out: bytes are written as "02-05-10"; the host\'s are marked "<"; '
        'the device\'s are marked ">"; no times were found.'
    )


@pytest.mark.parametrize(
    ("host", "device"),
    [
        ("{}", "        {}"),
        ("10:00:00.100 {}", "10:00:00.100                {}"),
        ("Команда:\n{}", "Ответ:\n{}"),
        ("[10:00:00] sending\nsize ok\n{}", "[10:00:01] got\nsize ok\n{}"),
        ('{{"from": "pos", "to": "kkt", "hex": "{}"}}', '{{"from": "kkt", "to": "pos", "hex": "{}"}}'),
        ('{{"hex": "{}", "out": true}}', '{{"hex": "{}", "out": false}}'),
        ("<tx>{}</tx>", "<rx>{}</rx>"),
        ("10:00:00,{},", "10:00:00,,{}"),
        ("KKT <-- {} (ok)", "KKT --> {} (ok)"),
        ("10:00:00 -> {} len=8", "10:00:00 <- {} len=19"),
        ("10:00:00 -> 2A {}", "10:00:00 <- 2B {}"),
        ("> > Send: {}", "> > Recv  = {}"),
    ],
)
def test_ways_of_marking_the_sides(tmp_path, host, device):
    assert opened(tmp_path, written(TWO_PAIRS, host, device)).turns == TWO_PAIRS


@pytest.mark.parametrize("line", ["10:00:00 {} -> {}", "req={} resp={} took 5 ms", "7;{};{};ok", "{} | {}"])
def test_a_request_and_its_reply_on_one_line(tmp_path, line):
    text = "".join(line.format(*pair) + "\n" for pair in [(STATUS, REPLY), (CASH_IN, CASH_IN_REPLY)])
    assert opened(tmp_path, text).turns == TWO_PAIRS


@pytest.mark.parametrize("talk", TALKS)
@pytest.mark.parametrize("row", ["  {offset:04X}: {hex:47}  {text}", "{hex} {text}", "\t{hex:48}|{text}|"])
def test_rows_with_a_text_column_below_their_heading(tmp_path, talk, row):
    lines = []
    for role, data in TALKS[talk]:
        lines.append("14.03.2026 10:00:00 " + ("Kasse schreibt" if role in (REQUEST, HOST_CONTROL) else "Kasse liest"))
        for offset in range(0, len(data), 16):
            part = data[offset : offset + 16]
            text = "".join(chr(byte) if 32 <= byte < 127 else "." for byte in part)
            lines.append(row.format(offset=offset, hex=part.hex(" ").upper(), text=text))
    file = opened(tmp_path, "\n".join(lines) + "\n")
    assert (file.turns, set(file.times)) == (turns_of(TALKS[talk]), {at("2026-03-14 10:00:00")})


def test_a_reply_read_a_byte_at_a_time(tmp_path):
    turns = [(side, byte) for side, text in EXCHANGE for byte in (text.split() if side == "device" else [text])]
    assert opened(tmp_path, written(turns, "put {}", "got {}")).turns == EXCHANGE


def test_controls_under_their_own_names(tmp_path):
    text = f"ENQ 05\nNAK 15\nask {STATUS}\nACK 06\nanswer {REPLY}\nACK 06\nshift 05 is open\n"
    assert opened(tmp_path, text).turns == EXCHANGE


def test_a_frame_logged_by_two_layers_is_read_once_and_one_sent_again_twice(tmp_path):
    exchange = written(EXCHANGE, "port out {}", "port in {}") + f"parsed frame {REPLY}\n"
    file = opened(tmp_path, exchange * 3 + f"port out {STATUS}\nport resend {STATUS}\n")
    assert [chunk.data.hex(" ").upper() for chunk in file.chunks] == [text for _, text in EXCHANGE] * 3 + [STATUS] * 2
    assert kinds(file) == {Inferred}


@pytest.mark.parametrize(
    "turns",
    [
        [("host", "05")],
        [("host", "05"), ("device", "15")],
        [("host", STATUS), ("device", "F8 80 00 FE 78")],
        [("host", STATUS[:-2] + "0C"), ("device", "15")],
        [("host", "10 1E 00 00 00"), ("device", "10 00 1E 92 02 02 00")],
    ],
    ids=["a dead device", "only calls", "the wrong speed", "a wrong checksum", "bare payloads"],
)
def test_traffic_that_has_few_good_frames_or_none(tmp_path, turns):
    file = opened(tmp_path, written(turns * 3, "10:00:00 Sent: {}", "10:00:00 Received: {}"))
    assert [(chunk.side, chunk.data.hex(" ").upper()) for chunk in file.chunks] == turns * 3


def test_sign_extended_bytes_with_no_spaces(tmp_path):
    widened = [(side, "".join("FFFFFF" * (pair > "7F") + pair for pair in text.split())) for side, text in TWO_PAIRS]
    assert opened(tmp_path, written(widened, "put {}", "got {}")).turns == TWO_PAIRS


def test_the_start_of_a_frame_on_a_strange_line_is_reported(tmp_path):
    file = opened(tmp_path, written(EXCHANGE * 3, "put {}", "got {}") + f"strange {CASH_IN[:29]}\n")
    assert ("line 16 looks like traffic" in file.said, Unread in kinds(file)) == (True, True)


@pytest.mark.parametrize(("word", "expected"), [("TX", {Unread}), ("Picture", set())])
def test_rows_of_another_device_further_down_are_reported(tmp_path, word, expected):
    rows = "".join(f"{word}: FE {number:02} 00 41 54 2B 0D 0A\n" for number in range(8))
    assert kinds(opened(tmp_path, written(EXCHANGE * 60, "-> {}", "<- {}") + rows)) == expected


def test_a_marker_in_another_case(tmp_path):
    assert opened(tmp_path, written(EXCHANGE, "put {}", "got {}").replace("put", "PUT", 1)).turns == EXCHANGE


def test_a_number_in_a_remark_is_not_more_of_the_line_above(tmp_path):
    text = written(EXCHANGE, "put {}", "got {}").replace("got 15\n", "got 15\nshift 05\n")
    assert opened(tmp_path, text).turns == EXCHANGE


def test_each_port_is_a_link(tmp_path):
    text = "".join(written(EXCHANGE, port + " put {}", port + " got {}") for port in ("COM3", "COM12"))
    assert [link.name for link in opened(tmp_path, text).links] == ["COM3", "COM12"]


LAYOUTS = [("10:00:00.000 -> {}", "10:00:00.000 <- {}"), ("10:00:01 put [{}]", "10:00:01 got [{}]"), ("W;{}", "R;{}")]


@pytest.mark.parametrize("first", LAYOUTS)
@pytest.mark.parametrize("second", LAYOUTS)
def test_a_layout_that_changes_far_down_is_worked_out_again(tmp_path, first, second):
    file = opened(tmp_path, written(EXCHANGE * 60, *first) + written(EXCHANGE * 2, *second))
    assert [(chunk.side, chunk.data.hex(" ").upper()) for chunk in file.chunks] == EXCHANGE * 62
    assert (len(file.links), Unread in kinds(file)) == (1, False)


def test_a_frame_that_stays_unread_is_reported(tmp_path):
    junk = "".join(f"blob {random.Random(n).randbytes(40).hex(' ')}\n" for n in range(4))
    file = opened(tmp_path, written(EXCHANGE * 60, "-> {}", "<- {}") + f"blob {CASH_IN}\n" + junk)
    assert "line 301 looks like traffic" in file.said
    assert kinds(file) == {Unread}


@pytest.mark.parametrize("text", ["02 10 1G 00 1E", "02 10 ...", "02 10 1"])
def test_a_damaged_line_leaves_a_gap(tmp_path, text):
    file = opened(tmp_path, written([*EXCHANGE * 3, ("device", text)], "put {}", "got {}"))
    assert (file.turns[-1], file.gaps, Unread in kinds(file)) == (("device", "02 10"), [("device", 0)], True)


NO_TRAFFIC = [
    lambda r: f"{r.randint(1, 28):02}.05.2026 10:{r.randint(0, 59):02}:05 INFO shift {r.randint(1, 20):02} opened",
    lambda r: f"Send {r.randint(1, 9)} letters, read {r.randint(10, 20)} and add 05 to the bed, dad",
    lambda r: f"commit {r.randbytes(20).hex()}",
    lambda r: f"eth0 rx from {r.randbytes(6).hex(':')} to 10.0.2.{r.randint(1, 9)}",
    lambda r: ",".join(str(r.randint(0, 6)) for _ in range(r.randint(4, 9))),
    lambda r: f"{r.choice(['TX', 'RX'])}: {r.randbytes(r.randint(4, 30)).hex(' ')}",
    lambda r: json.dumps({"id": r.randbytes(8).hex(), "sizes": [r.randint(0, 30) for _ in range(5)]}),
]


@pytest.mark.parametrize("line", NO_TRAFFIC)
@pytest.mark.parametrize("count", [3, 30, 150])
def test_a_text_with_no_traffic_has_no_layout(tmp_path, line, count):
    source = random.Random(count)
    assert opened(tmp_path, "".join(line(source) + "\n" for _ in range(count))).format != "inferred"


def test_a_growing_log_gives_each_line_as_it_is_written():
    lines = written(EXCHANGE * 6, "10:00:00.100 put {}", "10:00:00.200 got {}").splitlines(keepends=True)
    written_so_far = []
    document = Document("log", [])
    name = recognition.recognise(document, (written_so_far.append(line) or line for line in lines), None)
    delays = [len(written_so_far) - chunk.position for chunk in recognition.reader(name).read(document)]
    assert (len(delays), delays[15:]) == (30, [0] * 15)


def test_the_protocol_names_the_host_whatever_the_words_say(tmp_path, capsys):
    path = saved(tmp_path, written(EXCHANGE, "Received {}", "Sent {}"))
    assert main(["decode", "--format", "jsonl", str(path)]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["request"]["hex"], record["reply"]["checksum"]) == ("0205101e0000000b", "ok")


def _spelled(spell, stamp="10:00:00.{:03}"):
    lines = (
        f"{stamp.format((7, 2, 30)[number % 3] if '+' in stamp else number)} {side}: {spell(text.split())}\n"
        for number, (side, text) in enumerate(EXCHANGE * 3)
    )
    return "".join(lines)


def _with_named_controls(template):
    names = {"05": "ENQ", "06": "ACK", "15": "NAK"}
    return lambda pairs: template.format(names[pairs[0]]) if len(pairs) == 1 else " ".join(pairs)


@pytest.mark.parametrize(
    "spell",
    [
        lambda pairs: '"' + "".join(f"\\u00{pair}" for pair in pairs) + '"',
        lambda pairs: ", ".join(f"(byte)0x{pair}" for pair in pairs),
        lambda pairs: "{" + ", ".join("(byte) " * (pair > "7F") + f"0x{pair}" for pair in pairs) + "}",
        lambda pairs: "".join(f"0x{pair}" for pair in pairs),
    ],
)
def test_bytes_as_source_code_writes_them(tmp_path, spell):
    assert [chunk.data.hex(" ").upper() for chunk in opened(tmp_path, _spelled(spell)).chunks] == [
        text for _, text in EXCHANGE * 3
    ]


@pytest.mark.parametrize("template", ["<{}>", "[{}]", "{}"])
def test_controls_written_as_words(tmp_path, template):
    chunks = opened(tmp_path, _spelled(_with_named_controls(template))).chunks
    assert [(chunk.side, chunk.data.hex(" ").upper()) for chunk in chunks] == EXCHANGE * 3


def test_a_control_that_is_logged_both_ways_is_read_once(tmp_path):
    text = "".join(f"{line}\n" for line in ("-> ENQ", "-> 05", "<- 15", "<- NAK", "-> 02 05 10 1E 00 00 00 0B"))
    assert opened(tmp_path, text).turns == EXCHANGE[:3]


@pytest.mark.parametrize("stamp", ["+{}ms", "[+0.{:03}]"])
def test_stamps_that_count_from_the_line_above_are_summed(tmp_path, stamp):
    assert opened(tmp_path, _spelled(" ".join, stamp)).times[:4] == [7_000_000, 9_000_000, 39_000_000, 46_000_000]


def test_a_dotted_stamp_is_no_address(tmp_path):
    assert len(opened(tmp_path, _spelled(" ".join, "2026.03.14 10.10.10.1{:02}")).links) == 1
