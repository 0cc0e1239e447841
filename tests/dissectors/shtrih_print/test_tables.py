"""The declarations against the vendor's tables. The numbers here are typed from the document."""

import pytest

from dissectors.declaration import INFERRED, WIRE
from dissectors.shtrih_print import PROTOCOL
from dissectors.shtrih_print.availability import BROADCAST, ETHERNET_ONLY, IDLE_ONLY, SERIAL_ONLY, SYNC
from dissectors.shtrih_print.errors import PASSWORD_ATTEMPTS_EXHAUSTED, WRONG_PASSWORD
from tests.support.scale import frame

# code:request/reply, as LEN counts them. 55h is for one record, C1h and C2h for an empty sign, FCh for an empty name.
STATED = """
08:6/2 09:6/2 0A:5/2 0B:5/6 11:1/74 12:1/5 13:1/2 14:8/2 15:6/4 16:9/2 17:5/2 18:5/2 19:5/2
20:6/2 21:8/2 22:8/2 23:6/2 24:6/2 25:6/2 27:6/2 28:7/2 29:6/2 2A:6/2 2B:9/2 2C:5/3 2F:6/2
30:5/2 31:5/2 32:7/2 33:9/2 34:6/2 35:6/2 36:6/2 37:7/2 38:5/4 39:5/13 3A:5/8
40:5/2 41:5/9 42:5/2 43:5/2 44:5/2 45:7/2 46:5/3 47:6/2 48:5/3 49:6/2 4A:5/3 4B:5/3 4C:6/2
50:84/2 51:7/79 52:58/2 53:8/52 54:7/2 55:88/4 56:6/2 57:87/2 58:7/82 60:7/12 61:5/14
70:5/3 71:6/2 72:5/3 73:6/2 74:5/3 75:6/2 76:5/5 77:7/2 78:5/3 79:6/2 7A:5/3 7B:6/2 7C:5/3 7D:6/2 7E:5/3 7F:6/2
80:5/3 81:6/2 82:5/3 83:6/2 84:5/3 85:6/2 86:5/3 87:6/2 88:5/3 89:6/2
90:5/30 91:33/2 92:5/30 93:33/2 94:6/30 95:34/2 96:5/24 97:27/2 98:27/2 A0:6/56 A1:60/2
B0:6/7 B1:11/2 B2:5/3 B3:6/2 C0:109/2 C1:7/2 C2:7/2 C3:8/2 C4:6/4 C5:6/4
D0:5/4 D1:5/4 D2:5/3 D3:5/3 D4:6/2 E0:5/9 E1:5/2 E2:5/2 E3:5/2 FC:1/8
"""
LENGTHS = {int(row[:2], 16): tuple(map(int, row[3:].split("/"))) for row in STATED.split()}
SINCE_1_6 = {0x1A, 0x59, 0x5A, 0x5B, 0x8C, 0x8D, 0x99, 0x9A, *range(0xA2, 0xA8)}
DOCUMENTED_ERRORS = {
    *range(1, 7), *range(9, 21), *range(100, 116), *range(120, 137), *range(139, 143), *range(145, 154),
    *range(161, 166), *range(167, 171),
}  # fmt: skip


def test_every_code_is_declared():
    assert len(LENGTHS) == 118
    assert set(PROTOCOL.commands) == set(LENGTHS) | SINCE_1_6
    assert set(PROTOCOL.errors) == DOCUMENTED_ERRORS | {7, 116, 143, 144, 154, 155, 156}
    assert (WRONG_PASSWORD, PASSWORD_ATTEMPTS_EXHAUSTED) == (0x7A, 0xAA)


@pytest.mark.parametrize("code", LENGTHS, ids="{:02X}".format)
def test_only_the_stated_length_fits(code):
    beginning = bytes.fromhex("55 30303330 01") if code == 0x55 else bytes([code])
    for read, start, stated in zip(
        (PROTOCOL.read_request, PROTOCOL.read_reply), (beginning, bytes([code, 0])), LENGTHS[code], strict=True
    ):
        sizes = range(max(len(start), stated - 3), stated + 3)
        fitting = [size for size in sizes if read(frame(start.ljust(size, b"\0"))).fits]
        ends_in_a_name = code == 0xFC and read == PROTOCOL.read_reply
        assert fitting == ([8, 9, 10] if ends_in_a_name else [stated])


def test_nothing_claims_to_be_seen_on_the_wire():
    assert not PROTOCOL.seen_on_wire
    assert not any(WIRE in command.evidence for command in PROTOCOL.commands.values())
    inferred = {code for code, command in PROTOCOL.commands.items() if INFERRED in command.evidence}
    assert inferred == SINCE_1_6 | {0x2B}


def test_interfaces_agree_with_the_document(shared):
    lines = (shared / "specs" / "shtrih-print-1.3.md").read_text(encoding="utf-8").splitlines()
    rows = {int(line[:2], 16): line.split("\t")[3:] for line in lines if line[2:6] == "h\t<a"}

    def marked(column, mark):
        return {code for code, marks in rows.items() if marks[column : column + 1] == [mark]}

    assert set(rows) == set(LENGTHS)
    assert (marked(0, "-"), marked(1, "-")) == (ETHERNET_ONLY, SERIAL_ONLY)
    assert (marked(2, "+"), marked(3, "+")) == (BROADCAST, SYNC)
    modes = {int(line[12:14], 16): line.split("\t")[1:16] for line in lines if line[14:20] == "h</a>\t"}
    assert {code for code, marks in modes.items() if "+" not in marks} == IDLE_ONLY


def test_notes_tell_where_a_command_is_available():
    assert PROTOCOL.commands[0x14].note.en == "RS-232 only."
    assert "broadcast" in PROTOCOL.commands[0x57].note.en
    assert "fourth byte" in PROTOCOL.commands[0x57].note.en
    assert "STE" in PROTOCOL.commands[0x31].note.ru


def test_every_password_is_private_and_in_no_summary():
    for command in PROTOCOL.commands.values():
        assert all(field.private for field in command.request.fields if "password" in field.key)
        assert "password" not in command.summary.en + command.summary.ru
