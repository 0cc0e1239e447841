"""Known synthetic conversations, written as shops send them, must come out of `decode` exactly."""

import base64
import json
from datetime import datetime

import pytest

from tests.support import as_offline
from tests.support.rendered_logs import (
    CONVERSATIONS,
    REQUEST,
    SCALE_DATAGRAMS,
    as_drvfr,
    as_javapos,
    as_old_javapos,
    rendered,
    whole,
)
from tests.support.text_files import LOGS, saved
from tui.cli import main

DAY_FIRST, ISO = "{time:%d.%m.%Y %H:%M:%S}.{ms}", "{time:%Y-%m-%d %H:%M:%S}.{ms}"
JAVAPOS = DAY_FIRST + " DEBUG 00000017 com.shtrih.fiscalprinter.PrinterProtocol_2 - {text} "
DRIVERS = {
    "javapos": (JAVAPOS, as_javapos),
    "old javapos": (JAVAPOS, as_old_javapos),
    "javapos, quoted": ("> " + ISO + " [AsyncTask #2] DEBUG c.s.f.PrinterProtocol_2 - {text}", as_javapos),
    "javapos, its tag cut by logcat": ("D/com.shtrih.fiscalprin*: [AsyncTask #5] {text}", as_javapos),
    "javapos, its prefix cut off": ("{text}", as_javapos),
    "drvfr": ("[" + DAY_FIRST + "] [00002852] [DEBUG] TPrinterProtocol2 {text}", as_drvfr),
    "drvfr, in lower case": ("[" + DAY_FIRST + "] [00002852] [debug] tprinterprotocol2 {text}", as_drvfr),
    "opos": ("[" + DAY_FIRST + " ] [00007432] [DEBUG] {text}", as_drvfr),
    "fr_drv_ng": ("D/fr_drv_ng( 9826): [" + ISO + "] [1864] [SerialIO_0x7f118c000ee0   ] [D] {text}", whole),
}
PASTES = [ISO + " {text}", "> > {text}", "**{text}**  ", "`{text}`", "{text}<br>", '"{text}"']
STATUS = "0205101e0000000b"


@pytest.fixture
def decode(tmp_path, capsys):
    """The records and the messages for files with these contents; a keyword gives a file its name."""

    def run(*contents, **named):
        files = {f"till.log.{number}": content for number, content in enumerate(contents)} | named
        paths = [str(saved(tmp_path, "".join(content), name)) for name, content in files.items()]
        assert main(["decode", "--format", "jsonl", "--lang", "en", *paths]) == 0
        printed = capsys.readouterr()
        return [json.loads(line) for line in printed.out.splitlines()], printed.err

    return run


def frames(records):
    return [tuple(record[part] and record[part]["hex"] for part in ("request", "reply")) for record in records]


def frames_of(expected):
    return [(exchange.request, exchange.reply) for exchange in expected]


def assert_decodes(decode, conversation, layout, split_reply=whole):
    protocol, steps = CONVERSATIONS[conversation]
    lines, expected = rendered(steps, layout, split_reply)
    records, said = decode(lines)
    assert (frames(records), said) == (frames_of(expected), "")
    for record, exchange in zip(records, expected, strict=True):
        assert (record["protocol"], record["line"]) == (protocol, exchange.line)
        assert {finding["severity"] for finding in record["findings"]} <= {"info"}
        if "{time" in layout:
            assert datetime.fromisoformat(record["time"]) == exchange.time.astimezone()


@pytest.mark.parametrize("driver", DRIVERS)
def test_the_8f_transport_in_each_drivers_log(decode, driver):
    assert_decodes(decode, "stuffed", *DRIVERS[driver])


@pytest.mark.parametrize("layout", PASTES)
@pytest.mark.parametrize("conversation", CONVERSATIONS)
def test_each_protocol_as_it_is_pasted(decode, conversation, layout):
    assert_decodes(decode, conversation, layout)


@pytest.mark.parametrize("conversation", CONVERSATIONS)
def test_requests_alone_are_not_taken_for_bare_payloads(decode, conversation):
    protocol, steps = CONVERSATIONS[conversation]
    lines, expected = rendered([step for step in steps if step[0] == REQUEST], "{text}")
    records, _ = decode(lines)
    assert (frames(records), records[0]["protocol"]) == (frames_of(expected), protocol)


def test_a_log_rotated_at_any_line_of_a_reply_reads_as_one(decode):
    lines, expected = rendered(CONVERSATIONS["stuffed"][1], JAVAPOS, as_javapos)
    for seam in [*range(1, 6), *range(len(lines) - 16, len(lines))]:
        assert frames(decode(lines[:seam], lines[seam:])[0]) == frames_of(expected), seam


def test_a_log_for_each_wire_is_one_conversation(decode):
    lines, expected = rendered(CONVERSATIONS["standard"][1], ISO + " {text}")
    records, _ = decode(*([line for line in lines if arrow in line] for arrow in ("<-", "->")))
    assert frames(records) == frames_of(expected)


def test_wires_with_no_directions_are_told_by_their_names(decode):
    lines, expected = rendered(CONVERSATIONS["standard"][1], "{time:%Y-%m-%d %H:%M:%S.%f}:\n{text}")
    host, device = ([line.replace(arrow, "") for line in lines if arrow in line] for arrow in ("-> ", "<- "))
    assert frames(decode(rx=device, tx=host)[0]) == frames_of(expected)


def test_two_logs_of_requests_stay_apart(decode):
    lines, _ = rendered([step for step in CONVERSATIONS["standard"][1] if step[0] == REQUEST], ISO + " {text}")
    assert len({record["conversation"] for record in decode(lines, lines)[0]}) == 2


@pytest.mark.parametrize("name", ["fw16", "go-client", "portmon", "eltima"])
def test_remarks_with_arrows_do_not_hide_traffic_far_below(decode, name):
    remarks = "05.03.2024 10:00:00.000 DEBUG com.shop.Till - mode 2 -> 04\n" * 4000
    assert frames(decode(remarks + LOGS[name])[0]) == [(STATUS, "0202104f5d")]


def test_an_arrow_in_the_text_column_of_a_dump_is_not_traffic(decode):
    frame = as_offline.item("-> 05 06 -> 05 06 -> 05")
    rows = [frame[start : start + 16] for start in range(0, len(frame), 16)]
    dump = [f"{16 * at:08x}: {row.hex(' ', -2):39}  {row.decode('latin-1')!a}\n" for at, row in enumerate(rows)]
    assert frames(decode(dump)[0]) == [(frame.hex(), None)]


def test_a_followed_udp_stream_is_known_without_its_banner(decode):
    yaml, dump = ["packets:\n"], []
    for number, (role, data) in enumerate(SCALE_DATAGRAMS):
        peer, encoded = int(role != REQUEST), base64.b64encode(data).decode()
        yaml.append(f"  - packet: {number}\n    peer: {peer}\n    data: !!binary |\n      {encoded}\n")
        dump.append(f"{'    ' * peer}00000000  {data.hex(' ')}\n")
    for lines in (yaml, dump):
        assert frames(decode(lines)[0]) == frames_of(rendered(SCALE_DATAGRAMS, "")[1])


@pytest.mark.parametrize(
    ("text", "request_hex"),
    [
        (r"b'\x02\x05\x10\x1e\x00\x00\x00\x0b'", STATUS),
        (r"b'\x02\x0580030>'", "020538303033303e"),
        ("{0x2, 0x5, 0x10, 0x1E, 0x0, 0x0, 0x0, 0xB}", STATUS),
        ("#$02#$05#$10#$1E#$00#$00#$00#$0B", STATUS),
        ("TX: 02 05 10 1E 00 00 00 0B", STATUS),
        ("-> [02 05 10 1E 00 00 00 0B]", STATUS),
        ("10 1E 00 00 00", "101e000000"),
        ("-> 01 00 00 00 00 06", "010000000006"),
        ("-> 02 05 38 30 30 33 30", "02053830303330"),
        ('#0060 [before] КОМАНДА ККТ 10h "Запрос состояния" запрос длинои\u0306 5: 10 1E 00 00 00.', "101e000000"),
        ('Пишет "115, Команда не поддерживается, 881E000000". Что делать?', "881e000000"),
    ],
)
def test_one_pasted_request(decode, text, request_hex):
    (record,), _ = decode(text + "\n")
    assert (record["request"]["hex"], record["request"]["undecoded"]) == (request_hex, 0)


@pytest.mark.parametrize(
    "lines",
    [
        ["-> 01 00 00 00 00 06", "<- 01 00 00 3C", "-> 01", "-> 01 1E"],
        ["-> 17 1E 00 00 00 02 41 42", "<- 17 00 1E", "-> 03 1E 00 00 00", "<- 03 00"],
    ],
)
def test_bare_commands_whose_codes_are_start_bytes(decode, lines):
    records, _ = decode(line + "\n" for line in lines)
    requests = [bytes.fromhex(line[2:]).hex() for line in lines if line.startswith("->")]
    assert [request for request, _ in frames(records)] == requests


def test_strace_tells_a_linked_port_from_a_file_with_frames_in_it(decode):
    trace = [
        'openat(AT_FDCWD, "saved.bin", O_RDONLY) = 4\n',
        'read(4, "\\2\\1\\374\\375\\2\\1\\374\\375\\2\\1\\374\\375", 64) = 12\n',
        'openat(AT_FDCWD, "/opt/till/port", O_RDWR|O_NOCTTY) = 3\n',
        LOGS["strace"],
    ]
    records, _ = decode(trace)
    assert (frames(records), records[0]["conversation"]) == ([(STATUS, "0202104f5d")], "/opt/till/port")


def test_the_end_of_a_cut_header_is_no_third_wire(decode):
    records, _ = decode("v/ttyS0\n06\n" + LOGS["jpnevulator"])
    assert frames(records) == [(STATUS, "0202104f5d")]


@pytest.mark.parametrize("name", ["socat", "strace", "portmon", "eltima", "fw16"])
def test_lines_quoted_by_a_spreadsheet(decode, name):
    lines = ('"' + line.replace('"', '""') + '"\n' for line in LOGS[name].splitlines())
    assert frames(decode(lines)[0]) == [(STATUS, "0202104f5d")]


def test_what_is_lost_is_named_with_its_cause(decode):
    assert "run together" in decode("-> 05\n<- 15 -> 05\n")[1]
    assert "the file is cut short" in decode(LOGS["portmon"][:-7])[1]


def test_a_text_with_no_traffic_says_each_thing_once(decode):
    assert decode(mail="firmware 10 -> 11\n") == (
        [],
        'tillscope: mail: it holds 1 line of text, beginning "firmware 10 -> 11".\n'
        "tillscope: mail: no POS traffic was found.\n",
    )


def test_the_packets_of_a_capture_with_no_traffic_are_counted_once(cases, capsys):
    main(["decode", "--lang", "en", str(cases / "public-pcaps" / "tcpdump-tcp-handshake-nano.pcap")])
    assert capsys.readouterr().err.count("TCP without data") == 1
