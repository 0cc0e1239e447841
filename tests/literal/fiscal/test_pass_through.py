"""The storage's own commands and answers, which a host sees only inside command 200 of a Pilot register."""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_kkt.common import SIGN, SIGNED, TIME, TIMED, code_of
from tests.support.literal import condensed, fields, payload, shown, wrong_meanings

NUMBER = "01020300", {"document_number": 197121}
NOTHING = "", {}

# fmt: off
LAYOUTS = [
    ("10", *NOTHING, "01 0201 0403", dict(shift_open=1, shift_number=258, receipt_number=772)),
    *((code, TIME, TIMED, *NOTHING) for code in ("11", "13", "15", "17")),
    *((code, *NOTHING, f"0201 {SIGN}", dict(shift_number=258) | SIGNED) for code in ("12", "14")),
    ("16", f"{TIME} 02 3930000000", dict(operation=2, total="123.45") | TIMED,
     f"0201 {SIGN}", dict(receipt_number=258) | SIGNED),
    ("30", *NOTHING, f"03 04 00 01 08 {TIME} '9999078900001234' 01020300",
     dict(phase=3, current_document=4, document_data=0, shift_open=1, warnings="ofd_overdue", **TIMED,
          storage_number="9999078900001234", document_number=197121)),
    ("32", *NOTHING, "1B030E 0B 02", dict(date="2027-03-14", registrations_left=11, registrations_done=2)),
    ("40", *NUMBER, f"03 01 {TIME} {SIGN} 02 3930000000",
     dict(document_type=3, acknowledged=1, operation=2, total="123.45") | TIMED | SIGNED),
    ("41", *NUMBER, f"{TIME} AB*18 01020300", dict(ofd_sign="ab" * 18) | TIMED | NUMBER[1]),
    ("42", *NOTHING, "8501", dict(unsent_count=389)),
    ("45", *NUMBER, "0300 0201", dict(document_type=3, length=258)),
    ("46", *NOTHING, "FC03 0200 3930", dict(tags=[dict(tag=1020, key="total", length=2, value="123.45")])),
]

ANSWERS = {
    0x01: "command format", 0x02: "state", 0x03: "failure", 0x04: "crypto failed", 0x05: "lifetime",
    0x06: "archive full", 0x07: "date time", 0x08: "no such data", 0x09: "parameter value", 0x0A: "allowed mode",
    0x0B: "allow tag", 0x0C: "already", 0x0D: "required data", 0x0E: "many items", 0x10: "TLV large",
    0x11: "connection", 0x12: "crypto resource", 0x14: "unsent", 0x15: "waited OFD", 0x16: "24 hours",
    0x17: "time last document", 0x18: "tag invalid", 0x19: "excise", 0x20: "OFD message", 0x23: "key refused",
    0x24: "key reply", 0x30: "key repeated", 0x32: "marked allowed", 0x33: "order", 0x34: "blocked",
    0x35: "table full", 0x36: "keys 90", 0x3C: "tags missing", 0x3E: "unchecked",
}
# fmt: on


def wrapped(request, reply):
    asked, answered = (f"{len(payload(groups)):02X}00 {groups}" for groups in (request, reply))
    return f"C800 '0000' 30 {asked}", f"C800 00 {answered}"


@pytest.mark.parametrize("row", LAYOUTS, ids=code_of)
def test_layout(row):
    code, request, sent, reply, got = row
    asked, answered = map(condensed, fields("pilot", *wrapped(f"{code} {request}", f"80 {reply}")))
    assert asked["storage_command"] == int(code, 16)
    assert answered["storage_answer"] == {"code": 0, "warning": True}
    assert ({key: asked[key] for key in sent}, {key: answered[key] for key in got}) == (sent, got)


def test_answers():
    lines = shown("pilot", [wrapped("06", f"{code:02X}") for code in ANSWERS])
    assert wrong_meanings(ANSWERS, [each[-1][1] for each in lines]) == {}
