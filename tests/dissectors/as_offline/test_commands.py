"""All frames here are synthetic: no traffic of a real device is known."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.as_offline import PROTOCOL
from dissectors.as_offline.framing import AS_FRAMING
from dissectors.protocol import Resemblance
from tests.support.as_offline import item, line, read_reply, read_request, reply, request, status

# Typed from the document: the request's letter and length, and the reply's. It misprints the length of F as 15.
DOCUMENTED = [
    ("u", 11, "U", 31),
    ("q", 47, None, None),
    ("r", 12, "R", 32),
    ("R", 12, "R", 32),
    ("a", 11, "A", 17),
    ("b", 15, "B", 34),
    ("d", 15, "D", 34),
    ("p", 40, "P", 36),
    ("F", 16, "f", 11),
    ("N", 25, "n", 7),
    ("T", 51, "t", 46),
]
MILK = b"1" + line("Молоко") + bytes.fromhex("46 01 23 45 67 89  1E 23 00 00 00  03")
MILK_FIELDS = {
    "font": 0x31,
    "name": "Молоко",
    "barcode": "460123456789",
    "identifiers_read_as": "assumed_bcd",
    "price": "89.90",
    "department": 3,
}


def own_fields(message):
    assert (message.undecoded, message.missing) == (0, None)
    return {key: value for key, value in message.fields.items() if key not in ("maker", "network_number", "reserved")}


def test_every_command_and_error_of_the_document_is_declared():
    assert set(PROTOCOL.commands) == {ord(row[0]) for row in DOCUMENTED}
    assert list(PROTOCOL.errors) == [21, 22, 25, 30, 31, 32, 33, 35, 50, 51, 52, 53, 54, 55, 56, 57, 59]
    for entry in PROTOCOL.errors.values():
        assert all(phrase.en.isascii() and re.search("[а-я]", phrase.ru) for phrase in (entry.text, entry.advice))


@pytest.mark.parametrize(("letter", "request_length", "reply_letter", "reply_length"), DOCUMENTED)
def test_lengths_are_the_documented_ones(letter, request_length, reply_letter, reply_length):
    asked = request(letter, bytes(request_length - 11))
    assert read_request(asked).fits
    assert not read_request(request(letter, bytes(request_length - 10))).fits
    assert PROTOCOL.build_request(ord(letter), {"operation": 0})[5:7] == asked[6:8]
    assert PROTOCOL.commands[ord(letter)].answered == bool(reply_letter)
    if reply_letter:
        answer = read_reply(reply(reply_letter, bytes(reply_length - 7)), asked)
        assert (answer.head.code, answer.fits) == (ord(letter), True)
        assert not read_reply(reply(reply_letter, bytes(reply_length - 6)), asked).fits
        assert PROTOCOL.build_reply(ord(letter), {})[:3] == answer.frame.payload[:3]


@pytest.mark.parametrize(
    ("wire", "expected"),
    [
        (
            item(),
            {
                "operation": 0,
                "font": 48,
                "name": "Хлеб",
                "quantity": "2.000",
                "price": "12.50",
                "department": 1,
                "vat": 2,
            },
        ),
        (
            request("q", b"\1\2\x10\x27\0\0" + bytes(30)),
            {"operation": 1, "payment_type": 2, "amount": "100.00", "amounts_read_as": "assumed_binary"},
        ),
        (request("q", b"\2\1" + line("Спасибо") + bytes(10)), {"operation": 2, "font": 1, "text": "Спасибо"}),
        (request("q", b"\3\1\xf4\1" + bytes(32)), {"operation": 3, "adjustment": 1, "rate": "5.00"}),
        (request("q", b"\4" + b"\1" * 35), {"operation": 4, "data": "01" * 35}),
        (request("q", b"\7" + bytes(35)), {"operation": 7}),
        (request("q", b"\7"), {"operation": 7}),
        (request("r", b"\1"), {"report_type": 1}),
        (request("b", b"\x19\1\0\0"), {"document_number": 281}),
        (
            request("p", b"\0\4\2\3" + b"0" + line("Магазин")),
            {"action": 0, "parameter": 4, "parameter_number": 2, "line_number": 3, "font": 48, "text": "Магазин"},
        ),
        (
            request("F", b"\0\2\6\x0f\3", length=15),
            {"action": 0, "form": 2, "variant": 6, "extra_property": 15, "rate_type": 3},
        ),
        (
            request("N", bytes.fromhex("31 32 33 34  31 12 25  01  50 01 00 73 22 59")),
            {"password": "31323334", "date": "2025-12-31", "group": 1, "inn": "500100732259"},
        ),
        (request("T", b"\0\x0c\0" + MILK), {"action": 0, "item_code": 12, **MILK_FIELDS}),
        (request("T", b"\1\x0c\0" + b"\xff" * 37), {"action": 1, "item_code": 12}),
    ],
)
def test_requests(wire, expected):
    assert own_fields(read_request(wire)) == expected


@pytest.mark.parametrize(
    ("wire", "expected"),
    [
        (
            reply("A", bytes.fromhex("19 01 00 00  1F 0C 19  17 3B  01")),
            {"document_number": 281, "date": "2025-12-31", "time": "23:59", "finished": 1},
        ),
        (reply("B", b"\1\0\1" + line("Итог")), {"document_type": 1, "last_line": 0, "font": 1, "text": "Итог"}),
        (reply("D", b"\0\1\0" + line("Итог")), {"last_line": 1, "font": 0, "text": "Итог"}),
        (
            reply("P", b"\0\1\1\2\0" + line("Иванова")),
            {
                "parameter": 0,
                "parameter_number": 1,
                "flags": {"writable": True},
                "line_number": 2,
                "font": 0,
                "text": "Иванова",
            },
        ),
        (reply("f", b"\2\6\0\1"), {"form": 2, "variant": 6, "extra_property": 0, "rate_type": 1}),
        (reply("t", b"\x0c\0" + MILK), {"item_code": 12, **MILK_FIELDS}),
    ],
)
def test_replies(wire, expected):
    assert own_fields(read_reply(wire)) == expected


@pytest.mark.parametrize("start", [0x17, 0x18])
def test_the_status_with_either_start_byte(start):
    assert own_fields(read_reply(status(start=start))) == {
        "mode": 1,
        "fiscal_memory_error": 0,
        "group": 2,
        "battery": 0,
        "document_number": 42,
        "document_state": 0,
        "date": "2025-12-31",
        "time": "23:59",
        "serial_number": 123456,
        "charger": 1,
        "charge": 5,
        "inn": "7707083893",
    }


def test_a_refused_report_keeps_its_title():
    answer = read_reply(reply("R", b"1" + line("ОШИБКА ПО КЛ", "cp1251"), error=0x33), request("r", b"\1"))
    assert (answer.head.code, answer.head.error, answer.fields["title"]) == (ord("r"), 0x33, "ОШИБКА ПО КЛ")


def test_report_lines_name_their_report_until_the_last():
    memory, titles = PROTOCOL.new_memory(), []
    for letter, data in [
        ("r", b"0" + line("ОТЧЕТ ПО КТ")),
        *(("R", last + line("1")) for last in (b"\0", b"\1", b"\0")),
    ]:
        answer = read_reply(reply("R", data), request(letter, b"\0"), memory)
        memory.learn(None, answer)
        titles.append(answer.fields.get("title"))
    assert titles == ["ОТЧЕТ ПО КТ"] * 3 + [None]


@pytest.mark.parametrize(
    ("wire", "summary"),
    [
        (item(), "item, Хлеб 12.50 × 2"),
        (request("q", b"\1\0\x10\x27\0\0" + bytes(30)), "payment, cash 100.00 (binary assumed)"),
        (request("q", b"\7"), "cancel the document"),
    ],
)
def test_summaries(wire, summary):
    message = read_request(wire)
    assert message.fill(message.command.summary).en == summary


@pytest.mark.parametrize(
    ("wire", "is_request"), [(request("u"), True), (item(), True), (status(start=0x17), False), (reply("n"), False)]
)
def test_a_frame_resembles_only_its_own_side(wire, is_request):
    frame = AS_FRAMING.read(wire)
    assert PROTOCOL.resemblance(frame, is_request) is Resemblance.DISTINCTIVE
    assert PROTOCOL.resemblance(frame, not is_request) is Resemblance.CONTRADICTS


def test_the_tree_covers_every_byte_once():
    spans = read_request(item()).tree()
    assert [0, *(span.stop for span in spans)] == [*(span.start for span in spans), 47]
    assert next(span.text.en for span in spans if span.key == "command") == "q Receipt step"


@given(st.binary(min_size=40, max_size=40), st.integers(0, 8), st.integers(1, 70))
def test_no_frame_raises(noise, first, cut):
    memory, data = PROTOCOL.new_memory(), bytes([first]) + noise
    for letter, request_length, reply_letter, reply_length in DOCUMENTED:
        asked = request(letter, data[: request_length - 11])[:cut]
        answer = reply(reply_letter or "Q", data[: (reply_length or 7) - 7])[:cut]
        for message in (read_request(asked, memory), read_reply(answer, asked, memory)):
            assert all(span.start <= span.stop <= len(message.wire) for span in message.tree())
            assert message.undecoded <= len(message.frame.payload)
            for is_request in (True, False):
                assert PROTOCOL.resemblance(message.frame, is_request) in Resemblance
