"""Pilot's commands, written from the tables of the vendor's document with a different value in every field."""

import pytest

from tests.support.literal import exchange, fields
from tests.support.literal_families import pilot, set_bits

TIME, TIME_READ = "9BF1615A", "2018-01-19 13:24:43"
SIGNED, SIGNED_READ = "01020300 04050607", {"document_number": 0x030201, "fiscal_sign": 0x07060504}
CASHIER, NO_TAGS = "04 'Иван'", "0000"
# Tag 1203, the cashier's INN.
TAGS, TAGS_READ = "1000 B304 0C00 '500100732259'", [(1203, "500100732259")]
REGISTRATION = "0C '7707083893  ' 10 '0000000001012345' 02 20"
REGISTRATION_READ = {
    "inn": "7707083893",
    "registration_number": "0000000001012345",
    "tax_systems": ["simplified_income"],
    "modes": ["internet"],
}
OWNER, OWNER_READ = "03 'ООО' 05 'Тверь'", {"owner": "ООО", "address": "Тверь"}
OFD, OFD_READ = "0A '7704211201'", {"ofd_inn": "7704211201"}
KEY, KEY_READ = "A5*16", {"key": "a5" * 16}
ITEM = f"04 '4601' 03 'Чай' 0A3930 0BC409 0A8E78 02 {TAGS}"
ITEM_READ = {"item_code": "4601", "name": "Чай", "price": "123.45", "quantity": "2.500", "amount": "308.62", "vat": 2,
             "tags": TAGS_READ}  # fmt: skip
TOTALS = "0701 0A8F78 0AF60A 1240E201"
TOTALS_READ = {"item_count": 263, "amount": "308.63", "vat_amount": "28.06", "total": "1234.56"}

# The code; the request after the password, and its fields; the reply after RC, and its fields.
# fmt: off
COMMANDS = [
    (101, "00", {"mode": 0}, "2F000020",
     {"status": ["serial_set", "clock_set", "header_set", "registered", "shift_open", "drawer_open"]}),
    (111, "00", {"mode": 0}, f"03 04 00 01 08 {TIME} 10 '9999078900001234' 35010000",
     {"phase": 3, "current_document": 4, "document_data": 0, "shift_open": 1, "warnings": ["ofd_overdue"],
      "datetime": TIME_READ, "storage_number": "9999078900001234", "document_number": 309}),
    (112, "00", {"mode": 0}, TIME, {"datetime": TIME_READ}),
    (113, "00", {"mode": 0}, "06 'fn 1.2' 01", {"version": "fn 1.2", "firmware_type": 1}),
    (114, "00", {"mode": 0}, "0200 A1B2", {"data": "a1b2"}),
    (115, "00", {"mode": 0}, f"{TIME} {REGISTRATION} {SIGNED}",
     {"datetime": TIME_READ, **REGISTRATION_READ, **SIGNED_READ}),
    (117, "00", {"mode": 0}, f"02 01 0301 04020000 {TIME}",
     {"exchange_status": ["message_waiting"], "reading_message": 1, "unsent_count": 259, "first_unsent_number": 516,
      "first_unsent_datetime": TIME_READ}),
    (118, "00", {"mode": 0}, "0301", {"unsent_count": 259}),
    (119, "00", {"mode": 0}, f"01 0301 04020000 {TIME} 2A",
     {"exchange_state": 1, "notice_count": 259, "first_unsent_number": 516, "first_unsent_datetime": TIME_READ,
      "fill_percent": 42}),
    (120, "", {}, f"{TIME} {REGISTRATION} {SIGNED} 00 {OWNER} {OFD} {TAGS}",
     {"datetime": TIME_READ, **REGISTRATION_READ, **SIGNED_READ, **OWNER_READ, **OFD_READ, "tags": TAGS_READ}),
    (121, "", {}, "04 '0712' 07 'FP410-Ф' 02010000",
     {"serial_number": "0712", "model": "FP410-Ф", "model_version": 258}),
    (122, "", {}, "0B 'h07f016s123'", {"version": "h07f016s123"}),
    (123, "", {}, TIME, {"datetime": TIME_READ}),
    (125, "", {}, f"01 0201 {TIME} 03020000 0403",
     {"shift_open": 1, "shift_number": 258, "datetime": TIME_READ, "document_number": 515, "receipt_count": 772}),
    (126, "", {}, "02 0301 1240E201 8A9001", {"operation": 2, "item_count": 259, "total": "1234.56", "due": "-4.00"}),
    (127, "01", {"drawer": 1}, "00", {"drawer_state": 0}),
    (128, "0401", {"totalizer": 260}, "1240E201", {"value": "1234.56"}),
    (128, "AB00", {"totalizer": 171}, "0006", {"value": "6"}),
    (129, "0C00", {"counter": 12}, "0201", {"value": 258}),
    (130, "0D00", {"parameter": 13}, "04 '7779'", {"value": "7779"}),
    (131, "03", {"tender": 3}, "05 'КАРТА' 01", {"tender_name": "КАРТА", "tender_form": 1}),
    (133, "00", {"mode": 0}, "02 0200 A1B2", {"source": 2, "data": "a1b2"}),
    (134, "03 00100008 0200", {"memory": 3, "offset": 0x08001000, "size": 2}, "A1B2", {"data": "a1b2"}),
    (200, "30 0100 32", {"mode": 0x30, "storage_command": 0x32}, "0600 80 1B030F 0B 01",
     {"storage_answer": ["warning"], "date": "2027-03-15", "registrations_left": 11, "registrations_done": 1}),
    (200, "30 0500 40 35010000", {"mode": 0x30, "storage_command": 0x40, "document_number": 309},
     f"1600 00 03 01 1201130D14 {SIGNED} 02 40E2010000",
     {"storage_answer": [], "document_type": 3, "acknowledged": 1, "datetime": "2018-01-19 13:20", **SIGNED_READ,
      "operation": 2, "total": "1234.56"}),
    (200, "30 0C00 16 1201130D14 02 40E2010000",
     {"mode": 0x30, "storage_command": 0x16, "datetime": "2018-01-19 13:20", "operation": 2, "total": "1234.56"},
     f"0B00 00 0901 {SIGNED}", {"storage_answer": [], "receipt_number": 265, **SIGNED_READ}),
    (200, "30 0100 10", {"mode": 0x30, "storage_command": 0x10}, "0600 00 01 0201 0302",
     {"storage_answer": [], "shift_open": 1, "shift_number": 258, "receipt_number": 515}),
    (201, f"01 03 {REGISTRATION} 04 {OWNER} {CASHIER} {OFD} {TAGS}",
     {"mode": ["cut"], "registration_type": 3, **REGISTRATION_READ, "extra_modes": ["lottery"], **OWNER_READ,
      "operator": "Иван", **OFD_READ, "tags": TAGS_READ}, SIGNED, SIGNED_READ),
    (202, f"02 {TAGS}", {"mode": ["footer"], "tags": TAGS_READ}, f"{SIGNED} 09010000 1A030F",
     {**SIGNED_READ, "unsent_count": 265, "first_unsent_date": "2026-03-15"}),
    (203, f"04 {CASHIER} {NO_TAGS}", {"mode": ["next_header"], "operator": "Иван", "tags": []}, SIGNED, SIGNED_READ),
    (204, "01 35010000", {"mode": ["cut"], "document_number": 309}, "", {}),
    (207, f"00 04 '0712' {KEY}", {"mode": 0, "serial_number": "0712", **KEY_READ}, "", {}),
    (208, f"00 03 {KEY} {OWNER} {OFD} {TAGS}",
     {"mode": 0, "action": 3, **KEY_READ, **OWNER_READ, **OFD_READ, "tags": TAGS_READ}, "", {}),
    (288, "2A DC05", {"mode": 0x2A, "argument": 1500}, "", {}),
    (301, TIME, {"datetime": TIME_READ}, "", {}),
    (302, "'5678'", {"new_password": "5678"}, "", {}),
    (304, "0300 'Чай'", {"text": "Чай"}, "", {}),
    (306, "0300 'Чай'", {"text": "Чай"}, "", {}),
    (307, "01 0200 A1B2", {"mode": ["first"], "data": "a1b2"}, "", {}),
    (308, "00 0300 'Чай'", {"mode": 0, "text": "Чай"}, "", {}),
    (309, "07 05 'АВАНС' 02", {"tender": 7, "tender_name": "АВАНС", "tender_form": 2}, "", {}),
    (310, "0B00 01 '3'", {"parameter": 11, "value": "3"}, "", {}),
    *((code, "", {}, "0200 A1B2", {"data": "a1b2"}) for code in (320, 321, 330, 331)),
    *((code, "0200 A1B2", {"data": "a1b2"}, "0100 C3", {"data": "c3"}) for code in (325, 335)),
    *((code, f"08 {CASHIER} {TAGS}", {"mode": ["paperless"], "operator": "Иван", "tags": TAGS_READ},
       f"0901 {SIGNED}", {"shift_number": 265, **SIGNED_READ}) for code in (400, 401)),
    (402, f"01 02 06 {CASHIER} 06 'a@b.ru' 06 'c@d.ru' {TAGS}",
     {"mode": ["correction"], "operation": 2, "tax_system": 6, "operator": "Иван", "customer_contact": "a@b.ru",
      "sender_email": "c@d.ru", "tags": TAGS_READ}, f"0901 {SIGNED}", {"receipt_number": 265, **SIGNED_READ}),
    (403, f"01 {ITEM}", {"mode": 1, **ITEM_READ}, TOTALS, TOTALS_READ),
    (404, f"00 {ITEM}", {"mode": 0, **ITEM_READ}, TOTALS, TOTALS_READ),
    *((code, f"00 {TAGS}", {"mode": 0, "tags": TAGS_READ}, "", {}) for code in (405, 406)),
    (407, f"01 {TAGS}", {"mode": ["cut"], "tags": TAGS_READ}, f"0901 {SIGNED} 0A02 1240E201",
     {"receipt_number": 265, **SIGNED_READ, "item_count": 522, "total": "1234.56"}),
    *((code, "00 03 0A3930", {"mode": 0, "tender": 3, "amount": "123.45"}, "9240E201", {"due": "-1234.56"})
      for code in (409, 410)),
    (411, "00 825C 04 'Окр.'", {"mode": 0, "amount": "-0.92", "text": "Окр."}, "0006", {"total": "6.00"}),
    (413, f"08 03 05 {CASHIER} 1240E201 0A3930 1207B201 {TAGS}",
     {"mode": ["paperless"], "operation": 3, "tax_system": 5, "operator": "Иван", "total": "1234.56", "cash": "123.45",
      "cashless": "1111.11", "tags": TAGS_READ}, f"0901 {SIGNED}", {"receipt_number": 265, **SIGNED_READ}),
    (414, "00", {"mode": 0}, "0800 04 01 02 05 06 03 0701",
     {"check_state": 4, "notice_begun": 1, "allowed": ["keep"], "kept_count": 5, "notice_code_count": 6,
      "fill_level": 3, "notice_count": 263}),
    (415, f"01 04 '0104' {NO_TAGS}", {"mode": 1, "marking_code": "0104", "tags": []}, "0200 01 02",
     {"code_check": ["code_checked"], "local_reason": 2}),
    (415, f"03 00 {NO_TAGS}", {"mode": 3, "marking_code": "", "tags": []}, "0100 08",
     {"item_check": ["status_correct"]}),
    (420, "00 03 04 'Слип'", {"mode": 0, "document_type": 3, "text": "Слип"}, "", {}),
    (422, "02 03 'Чай'", {"mode": 2, "text": "Чай"}, "", {}),
    (423, "09 0200 1D6B", {"mode": 9, "data": "1d6b"}, "", {}),
    (424, "01", {"drawer": 1}, "00", {"drawer_state": 0}),
    (425, "64 32 03", {"sound": 100, "pause": 50, "count": 3}, "", {}),
    (493, "2D F401 0200 1B76", {"mode": 0x2D, "timeout": 500, "data": "1b76"}, "0100 12", {"data": "12"}),
]
# fmt: on


def brief(values):
    """Flags as the list of those that are set, and tags as (number, value)."""
    shown = {key: set_bits(value) if isinstance(value, dict) else value for key, value in values.items()}
    if "tags" in shown:
        shown["tags"] = [(entry["tag"], entry["value"]) for entry in shown["tags"]]
    shown.pop("reserved", None)
    return shown


@pytest.mark.parametrize(
    ("code", "sent", "sent_read", "reply", "reply_read"), COMMANDS, ids=[row[0] for row in COMMANDS]
)
def test_every_field(code, sent, sent_read, reply, reply_read):
    request_fields, reply_fields = fields("pilot", *pilot(code, sent, reply))
    assert brief(request_fields) == ({"password": "1234"} if code >= 200 else {}) | sent_read
    assert brief(reply_fields) == {"alerts": []} | reply_read


@pytest.mark.parametrize(
    ("written", "amount"),
    [("0000", "0.00"), ("0006", "6.00"), ("025C", "0.92"), ("0A5802", "6.00"), ("8A9001", "-4.00"), ("010F", "1.50"),
     ("0439", "0.0057"), ("220000000001", "42949672.96")],
)  # fmt: skip
def test_decimal(written, amount):
    assert fields("pilot", *pilot(128, "0100", written))[1]["value"] == amount


def test_a_whole_frame_pair_keeps_its_code_under_the_alert_bits():
    found = exchange("pilot", "9801 '0000' 01", "98F1 22")
    assert (found.command.code, found.error.code) == (408, 34)


def test_the_storage_refuses_inside_a_successful_reply():
    assert exchange("pilot", *pilot(200, "30 0100 32", "0100 82")).error.code == 0x82
