import pytest

from captures.source import CaptureError
from tests.support.text_files import LOGS, SHORT, Opened, at, opened, saved

MILLISECOND = 10**6


@pytest.mark.parametrize(
    ("name", "clock", "reply_after", "directions", "by_program"),
    [
        ("plain", "absolute", 25, "recorded", True),
        ("fw16", "time-of-day", 25, "recorded", True),
        ("go-client", "absolute", 25, "recorded", True),
        ("socat", "absolute", 25, "guessed", False),
        ("interceptty", "none", None, "recorded", False),
        ("jpnevulator", "absolute", 25, "guessed", False),
        ("strace", "time-of-day", 25, "recorded", True),
        ("pyserial-spy", "relative", 25, "recorded", True),
        ("portmon", "none", None, "recorded", True),
        ("eltima", "absolute", 1000, "recorded", True),
        ("docklight", "absolute", 25, "guessed", True),
        ("saleae", "relative", 25, "guessed", False),
        ("follow", "none", None, "guessed", False),
        ("follow-yaml", "absolute", 25, "guessed", False),
    ],
)
def test_each_format_gives_bytes_times_and_how_far_to_trust_them(
    tmp_path, name, clock, reply_after, directions, by_program
):
    file = opened(tmp_path, LOGS[name])
    assert (file.format, file.turns, file.said) == (name, SHORT, "")
    (link,) = file.links
    assert (link.clock, link.directions, link.stamped_by_program) == (clock, directions, by_program)
    assert link.merges_bursts == (name in ("jpnevulator", "docklight"))
    reply = next(chunk for chunk in file.chunks if chunk.side == "device")
    assert reply.time == (reply_after and file.times[0] + reply_after * MILLISECOND)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("> 2026/03/02 10:00:00.100000  length=3 from=0 to=2\n...", "socat -x"),
        ("1\t10:00:00\tpos.exe\tIRP_MJ_WRITE\tSerial0\tSUCCESS\tLength 3: ...\t\n", "Show Hex"),
        ("Docklight Log File (ASCII) - Started\n02.03.2026 10:00:00.100 [TX] - <ENQ>\n", "HEX"),
        ("Time [s],Value,Parity Error,Framing Error\n0.1,A,,\n0.2,COMMA,,\n", "hexadecimal"),
        ("====\nFollow: tcp,ascii\nNode 0: 192.0.2.1:1\n10\n..........\n", "Hex Dump"),
    ],
)
def test_a_lossy_capture_is_refused_with_advice(tmp_path, text, advice):
    with pytest.raises(CaptureError, match=advice):
        opened(tmp_path, text)


def test_socat_with_true_nanoseconds(tmp_path):
    text = LOGS["socat"].replace(".000125000", ".125000000")
    assert opened(tmp_path, text).times == [at("2026-03-02 10:00:00.000100"), at("2026-03-02 10:00:00.125")]


def test_socat_offsets_and_lengths_reveal_lost_bytes(tmp_path):
    file = opened(tmp_path, LOGS["socat"] + "> 2026/03/02 10:00:01.000000000  length=3 from=10 to=12\n 02 0")
    assert file.gaps == [("host", 2), ("host", 2)]
    assert "blocks are missing" in file.said
    assert "cut short in line 6" in file.said


def test_socat_with_no_headers(tmp_path):
    assert opened(tmp_path, "> 05\n< 15\n").turns == [("host", "05"), ("device", "15")]


def test_strace_keeps_descriptors_apart_and_joins_split_calls(tmp_path):
    file = opened(
        tmp_path,
        '7 openat(AT_FDCWD, "/etc/hosts", O_RDONLY) = 3\n'
        '7 read(3, "127.0.0.1 local"..., 4096) = 90\n'
        "7 close(3) = 0\n"
        '7 openat(AT_FDCWD, "/dev/ttyS0", O_RDWR) = 3\n'
        "8 read(3,  <unfinished ...>\n"
        '7 write(3, "\\5", 1 <unfinished ...>\n'
        '8 <... read resumed>"\\25", 64) = 1\n'
        "7 <... write resumed>) = 1\n"
        '7 write(1, "say \\"hi\\") = 9\\n", 14) = 14\n'
        '7 write(3, "\\6\\6", 2) = 1\n',
    )
    assert [(chunk.link.name, chunk.side, chunk.data) for chunk in file.chunks] == [
        ("/dev/ttyS0", "host", b"\x05"),
        ("/dev/ttyS0", "device", b"\x15"),
        ("fd 1", "host", b'say "hi") = 9\n'),
        ("/dev/ttyS0", "host", b"\x06"),
    ]
    assert ([link.may_be_foreign for link in file.links], file.said) == ([False, True], "")


def test_strace_dump_rows_make_up_for_a_cut_string(tmp_path):
    file = opened(tmp_path, f'write(3, "\\2\\1"..., 4) = 4\n | 00000  {"02 01 fc fd":49} ....             |\n')
    assert (file.turns, file.gaps) == ([("host", "02 01 FC FD")], [])


def test_portmon_gives_the_speed_and_marks_a_cut_buffer(tmp_path):
    row = "{}\t1:26:50 PM\tpos.exe\t{}\tSerial0\tSUCCESS\t{}\t\n".format
    file = opened(
        tmp_path, row(0, "IOCTL_SERIAL_SET_BAUD_RATE", "Rate: 9600") + row(1, "IRP_MJ_READ", "Length 5: 02 03")
    )
    assert [(chunk.mark, chunk.value) for chunk in file.chunks] == [("speed", 9600), (None, 0), ("gap", 3)]
    assert (file.links[0].resolution, file.times[0]) == (10**9, (13 * 3600 + 26 * 60 + 50) * 10**9)
    assert "Max Output Bytes" in file.said


def test_a_text_column_that_looks_like_hex(tmp_path):
    text = f"[23/03/2026 10:00:00] Read data (COM1)\n    {'61 62 20 63 64':50}ab cd\n    {'61 ' * 16}  aa aa\n"
    assert opened(tmp_path, text).chunks[0].data == b"ab cd"
    assert opened(tmp_path, text).chunks[1].data == b"a" * 16


def test_names_of_wires_beat_who_speaks_first(tmp_path):
    assert opened(tmp_path, "kkt\n15\npc\n05\n").turns == [("device", "15"), ("host", "05")]


def test_saleae_as_a_spreadsheet_saves_it(tmp_path):
    file = opened(
        tmp_path, 'Till 2\nTime [s];Value;Parity Error;Framing Error\n"-0,5";0x05;;\n1,5E-03;0xF8;;Error\nn/a;0x06'
    )
    assert [(chunk.time, chunk.data, chunk.mark) for chunk in file.chunks] == [
        (-500_000_000, b"\x05", None),
        (1_500_000, b"", "line-error"),
        (1_500_000, b"\xf8", None),
        (1_500_000, b"\x06", None),
    ]
    assert "line 5 has no readable time" in file.said


def test_of_unnamed_wires_the_first_to_speak_is_the_host(tmp_path):
    late, early = saved(tmp_path, "90-99 uart-1: 15\n", "a.txt"), saved(tmp_path, "10-19 uart-1: 05\n", "b.txt")
    assert Opened(late, early).turns == [("host", "05"), ("device", "15")]
