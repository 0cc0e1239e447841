"""The AS commands, written from the document's tables with a different value in every field.

The document leaves the codings open. Here dates and identifiers are BCD, other numbers binary, and text CP866.
"""

import re

import pytest

from tests.support.literal import exchange, exchanges, fields
from tests.support.literal_families import as_offline, finding_ids, misnamed, numbered, set_bits

LINE = "'Чай зелёный' 20*13"
ITEM = f"31 {LINE} 460123456789 3A30000000 07"
ITEM_READ = {"font": 0x31, "name": "Чай зелёный", "barcode": "460123456789", "price": "123.46", "department": 7}
TEXT_READ = {"font": 1, "text": "Чай зелёный"}
FORM_READ = {"form": 8, "variant": 6, "extra_property": 15, "rate_type": 2}


def status(memory_error="00", battery="00"):
    return as_offline(
        "'u' 0B", f"'U' 1F 00 02 {memory_error} 03 {battery} 0A01 05 250326 1742 12345678 01 06 500100732259"
    )


# The request and the reply from the letter on, each followed by what it reads as.
# fmt: off
COMMANDS = [
    ("'u' 0B", {}, status("2A")[1],
     {"mode": 2, "fiscal_memory_error": 42, "group": 3, "battery": 0, "document_number": 266, "document_state": 5,
      "date": "2026-03-25", "time": "17:42", "serial_number": 12345678, "charger": 1, "charge": 6,
      "inn": "500100732259"}),
    *((f"'q' 2F 0{operation} 01 {LINE} C4090000 3A300000 07 03",
       {"operation": operation, "font": 1, "name": "Чай зелёный", "quantity": "2.500", "price": "123.46",
        "department": 7, "vat": 3}, None, None) for operation in (0, 6)),
    ("'q' 2F 01 02 50C30000 00*30", {"operation": 1, "payment_type": 2, "amount": "500.00"}, None, None),
    (f"'q' 2F 02 01 {LINE} 00*10", {"operation": 2, **TEXT_READ}, None, None),
    ("'q' 2F 03 01 E204 00*32", {"operation": 3, "adjustment": 1, "rate": "12.50"}, None, None),
    *((f"'q' 2F 0{operation} A5*35", {"operation": operation, "data": "a5" * 35}, None, None) for operation in (4, 5)),
    ("'q' 2F 07 00*35", {"operation": 7}, None, None),
    ("'r' 0C 01", {"report_type": 1}, "'R' 20 00 '0' 'КОНТРОЛЬНАЯ ЛЕНТА' 20*7",
     {"last_line": 0x30, "title": "КОНТРОЛЬНАЯ ЛЕНТА"}),
    ("'R' 0C 00", {}, f"'R' 20 00 01 {LINE}", {"last_line": 1, "text": "Чай зелёный"}),
    ("'a' 0B", {}, "'A' 11 00 01020300 250326 1742 01",
     {"document_number": 0x030201, "date": "2026-03-25", "time": "17:42", "finished": 1}),
    ("'b' 0F 01020300", {"document_number": 0x030201}, f"'B' 22 00 01 00 02 {LINE}",
     {"document_type": 1, "last_line": 0, "font": 2, "text": "Чай зелёный"}),
    ("'d' 0F 01020300", {"document_number": 0x030201}, f"'D' 22 00 FF 00 01 {LINE}", {"last_line": 0, **TEXT_READ}),
    (f"'p' 28 00 04 02 08 01 {LINE}",
     {"action": 0, "parameter": 4, "parameter_number": 2, "line_number": 8, **TEXT_READ},
     f"'P' 24 00 04 02 00 08 01 {LINE}",
     {"parameter": 4, "parameter_number": 2, "flags": {"writable": False}, "line_number": 8, **TEXT_READ}),
    ("'F' 0F 00 08 06 0F 02", {"action": 0, **FORM_READ}, "'f' 0B 00 08 06 0F 02", FORM_READ),
    ("'N' 19 A1B2C3D4 250326 02 500100732259",
     {"password": "a1b2c3d4", "date": "2026-03-25", "group": 2, "inn": "500100732259"}, "'n' 07 00", {}),
    (f"'T' 33 00 0A01 {ITEM}", {"action": 0, "item_code": 266, **ITEM_READ},
     f"'t' 2E 00 0A01 {ITEM}", {"item_code": 266, **ITEM_READ}),
    ("'T' 33 01 0A01 00*37", {"action": 1, "item_code": 266},
     f"'t' 2E 00 0A01 {ITEM}", {"item_code": 266, **ITEM_READ}),
]
# fmt: on


def values(read):
    """Without unused bytes, and without the remarks on how a number was read."""
    return read and {key: value for key, value in read.items() if key != "reserved" and not key.endswith("_read_as")}


@pytest.mark.parametrize(("sent", "sent_read", "reply", "reply_read"), COMMANDS, ids=[row[0][1] for row in COMMANDS])
def test_every_field(sent, sent_read, reply, reply_read):
    request_fields, reply_fields = fields("as-offline", *as_offline(sent, reply))
    assert values(request_fields) == {"maker": 2, "network_number": "11223344"} | sent_read
    assert values(reply_fields) == reply_read


def test_bit_0_allows_programming():
    _, reply = fields("as-offline", *as_offline("'p' 28 01 04 02 08 00*25", f"'P' 24 00 04 02 01 08 00 {LINE}"))
    assert set_bits(reply["flags"]) == ["writable"]


@pytest.mark.parametrize(
    ("pair", "findings"),
    [
        (status(), []),
        (status(memory_error="01"), ["hardware-fault warning"]),
        (status(battery="01"), ["hardware-fault warning"]),
    ],
)
def test_faults_in_the_status(pair, findings):
    assert finding_ids(exchange("as-offline", *pair)) == findings


@pytest.mark.parametrize(
    ("letter", "key", "patterns"),
    [("u", "mode", {1: "R /", 2: "A /", 3: "P /"}),
     ("u", "battery", {0: "normal", 1: "failed"}),
     ("u", "charger", {0: "absent", 1: "present"}),
     ("u", "document_state", {0: "finished"}),
     ("q", "operation", numbered("item payment text discount cash.in cash.out refund cancel")),
     ("q", "payment_type", {0: "cash", 1: "1.*1", 2: "2.*2"}),
     ("q", "adjustment", {0: "discount.*скидка", 1: "surcharge.*надбавка"}),
     ("q", "font", {0: "narrow", 1: "wide", 0x30: "narrow", 0x31: "wide"}),
     ("r", "report_type", {0: "item", 1: "journal"}),
     ("r", "last_line", {0: "no", 1: "yes", 0x30: "no", 0x31: "yes"}),
     ("a", "finished", {0: "no", 1: "yes"}),
     ("b", "document_type", {0: "sale", 1: "refund"}),
     ("p", "action", {0: "write", 1: "read"}),
     ("p", "parameter", numbered("operator title service extra header")),
     ("F", "rate_type", numbered("none discount tax code"))],
)  # fmt: skip
def test_names_of_values(letter, key, patterns):
    assert misnamed("as-offline", ord(letter), key, patterns) == {}


# fmt: off
ERRORS = {
    21: "crc|контрольн", 22: "команд", 25: "ответ|отвеча", 30: "продаж", 31: "КЛ|лент", 32: "регистр", 33: "батаре",
    35: "бумаг", 50: "заводск", 51: "параметр", 52: "запись", 53: "ИНН", 54: "дат", 55: "пароль", 56: "flash|флеш",
    57: "клише", 59: "цена",
}
# fmt: on


def test_error_codes():
    pairs = [as_offline("'N' 19 A1B2C3D4 250326 02 500100732259", f"'n' 07 {code:02X}") for code in ERRORS]
    texts = {each.error.code: each.error.text for each in exchanges("as-offline", pairs, lang="ru")}
    assert {code: texts[code] for code in ERRORS if not re.search(ERRORS[code], texts[code], re.IGNORECASE)} == {}
