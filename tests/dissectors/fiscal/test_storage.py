import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.declaration import Layout
from dissectors.fiscal.storage import FOUND_DOCUMENT, STATUS, STORAGE_ERRORS
from dissectors.fiscal.storage_commands import STORAGE_COMMANDS

REGISTRATION = b"7700000009  0000000001000001    "


def read(layout, data):
    values, end, missing = layout.parse(data)
    assert (end, missing) == (len(data), None)
    assert layout.walk(data).values == values
    return values


@pytest.mark.parametrize(
    ("code", "reply", "expected"),
    [
        (0x32, "13 01 1D 1D 01", {"date": "2019-01-29", "registrations_left": 29, "registrations_done": 1}),
        (
            0x40,
            "03 00 12 01 10 0D 01 31 00 00 00 B0 FF 10 2C 01 F4 01 00 00 00",
            {
                "document_type": 3,
                "acknowledged": 0,
                "datetime": "2018-01-16 13:01",
                "document_number": 49,
                "fiscal_sign": 0x2C10FFB0,
                "operation": 1,
                "total": "5.00",
            },
        ),
        (0x45, "05 00 AD 00", {"document_type": 5, "length": 173}),
        (
            0x46,
            "0D 04 14 00" + REGISTRATION[12:].hex(),
            {"tags": [{"tag": 1037, "key": "registration_number", "length": 20, "value": "0000000001000001"}]},
        ),
    ],
)
def test_replies_of_a_real_storage(code, reply, expected):
    assert read(STORAGE_COMMANDS[code].reply, bytes.fromhex(reply)) == expected


@pytest.mark.parametrize(
    ("document_type", "rest", "key", "value"),
    [
        (2, b"\x07\x00", "shift_number", 7),
        (5, b"\x07\x00\x01", "shift_number", 7),
        (31, b"\x03\x64\0\0\0\0", "total", "1.00"),
        (21, b"\x02\0\0\0\x12\x01\x13", "first_unsent_date", "2018-01-19"),
        (1, REGISTRATION + b"\x01\x00", "inn", "7700000009"),
        (1, REGISTRATION + b"\x01\x00\x00" + b"7700000016  ", "ofd_inn", "7700000016"),
        (11, REGISTRATION + b"\x01\x00\x02", "reason", 2),
        (11, REGISTRATION + b"\x01\x00\x00" + b"7700000016  " + bytes(4), "ofd_inn", "7700000016"),
        (6, REGISTRATION, "registration_number", "0000000001000001"),
        (6, b"\x07\x00", "shift_number", 7),
    ],
)
def test_a_synthetic_found_document_is_read_by_its_type(document_type, rest, key, value):
    start = bytes([document_type]) + bytes.fromhex("01 12 01 13 0D 14 35 00 00 00 01 02 03 04")
    assert read(Layout(FOUND_DOCUMENT), start + rest)[key] == value


def test_a_synthetic_status():
    status = read(Layout(STATUS), bytes.fromhex("03 04 00 01 0A 12 01 13 0D 14") + b"9999078900000001\x44\0\0\0")
    assert [key for key, is_set in status.pop("warnings").items() if is_set] == ["expires_soon", "ofd_overdue"]
    assert status == {
        "phase": 3,
        "current_document": 4,
        "document_data": 0,
        "shift_open": 1,
        "datetime": "2018-01-19 13:20",
        "storage_number": "9999078900000001",
        "document_number": 68,
    }


def test_every_error_has_advice_in_both_languages():
    codes = "01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 10 11 12 14 15 16 17 18 19 20 23 24 30 32 33 34 35 36 3C 3E"
    assert list(STORAGE_ERRORS) == list(bytes.fromhex(codes))
    for entry in STORAGE_ERRORS.values():
        assert all(phrase.en.isascii() and re.search("[а-я]", phrase.ru) for phrase in (entry.text, entry.advice))


@given(st.binary(max_size=70))
def test_both_parsers_agree_on_any_bytes(data):
    for command in STORAGE_COMMANDS.values():
        for layout in (command.request, command.reply):
            assert layout.parse(data) == layout.walk(data)[:3]


@pytest.mark.parametrize(
    ("middle", "key", "value"),
    [(b"", "inn", "7700000009"), (b"\x02", "reason", 2), (b"\x017700000016  " + bytes(4), "ofd_inn", "7700000016")],
)
def test_a_synthetic_registration_result(middle, key, value):
    data = bytes.fromhex("18 03 05 0A 0F") + REGISTRATION + b"\x02\x08" + middle + bytes.fromhex("47000000 01020304")
    values = read(STORAGE_COMMANDS[0x43].reply, data)
    assert (values["datetime"], values[key], values["document_number"]) == ("2024-03-05 10:15", value, 71)


def test_a_registration_tag_is_asked_for_with_or_without_its_registration():
    request = STORAGE_COMMANDS[0x44].request
    assert read(request, b"\x02\xf9\x03") == {"registration_index": 2, "tag": 1017}
    assert read(request, b"\xf9\x03") == {"tag": 1017}


def test_a_synthetic_notice_queue():
    assert read(STORAGE_COMMANDS[0xBA].reply, bytes.fromhex("01 0200 09000000 1803050A0F 28")) == {
        "exchange_state": 1,
        "notice_count": 2,
        "first_unsent_number": 9,
        "first_unsent_datetime": "2024-03-05 10:15",
        "fill_percent": 40,
    }
