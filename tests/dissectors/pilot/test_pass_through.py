"""The fiscal storage's commands and answers inside command 200."""

import pytest

from dissectors.pilot import PROTOCOL
from tests.support.pilot import PASSWORD, reply, request, values

START = PASSWORD + "30"
NEXT_TAG = START + "0100 46"


def test_the_end_of_a_tag_read_is_a_routine_refusal():
    answer = reply(200, "00 0100 88", asked=NEXT_TAG)
    assert values(answer) == {"storage_answer": {"code": 8, "warning": True}}
    refusal = PROTOCOL.error_in(answer)
    assert (answer.head.error, refusal.code, refusal.routine) == (0, 0x88, True)


@pytest.mark.parametrize("asked", [NEXT_TAG, None])
def test_another_refusal_is_an_error_with_or_without_its_request(asked):
    refusal = PROTOCOL.error_in(reply(200, "00 0100 02", asked))
    assert (refusal.code, refusal.routine) == (0x82, False)
    assert "wrong state" in refusal.text.en


@pytest.mark.parametrize("data", ["00 0100 80", "00 0100 00", "00 0000", "00"])
def test_a_warning_or_a_missing_answer_is_no_refusal(data):
    assert PROTOCOL.error_in(reply(200, data, asked=NEXT_TAG)) is None


def test_the_registers_own_refusal():
    assert PROTOCOL.error_in(reply(200, "0F", asked=NEXT_TAG)).text.en == "Wrong password"


def test_an_unknown_storage_command_keeps_its_bytes():
    asked = START + "0300 EE 0102"
    assert values(request(200, asked)) == {"mode": 0x30, "storage_command": 0xEE, "data": "0102"}
    assert values(reply(200, "00 0200 00 FF", asked))["data"] == "ff"


@pytest.mark.parametrize(
    ("block", "undecoded", "missing"),
    [
        ("0500 40 30000000", 0, None),
        ("0500 40 30000000 FF", 1, None),
        ("0600 40 30000000 FF", 1, None),
        ("0600 40 30000000", 0, "Rest of the block"),
        ("0400 40 30000000", 4, "Fiscal document number"),
    ],
)
def test_a_wrong_block_length_shows(block, undecoded, missing):
    message = request(200, START + block)
    assert (message.undecoded, message.missing and message.missing.en) == (undecoded, missing)


def test_building_fills_in_the_block_length():
    fields = {"password": "0000", "mode": 0x30, "storage_command": 0x40, "document_number": 48}
    assert PROTOCOL.build_request(200, fields) == bytes.fromhex("C800" + START + "0500 40 30000000")
