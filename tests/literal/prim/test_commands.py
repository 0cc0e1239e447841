"""PRIM's commands as public drivers send them, with a different value in every field. No real frame is known."""

import pytest

from tests.support.literal import fields
from tests.support.literal_families import prim, set_bits

DT, DT_READ = "150326;1742;", {"date": "2026-03-15", "time": "17:42"}
HEAD = ("permanent_status", "current_status", "detail", "printer_state", "printer_stop_cause", "printer_errors",
        "printer_paper", "printer_kiosk")  # fmt: skip
PAYMENT = "02;КАРТА;00;01;03;02;1.5;"
PAYMENT_READ = {"payment_type": 2, "payment_name": "КАРТА", "two_line_name": 0, "change_allowed": 1, "currency": 3,
                "allowed_operations": ["refund"], "exchange_rate": "1.5"}  # fmt: skip
TAX = "03;НДС;20.00;0.05;01;"
TAX_READ = {"vat": 3, "tax_name": "НДС", "percent": "20.00", "minimum": "0.05", "tax_type": "01"}
LINK = "19200;01;02;03;00;01;"
LINK_READ = {"baud": 19200, "five_wire": 1, "reserved_1": "02", "reserved_2": "03", "date_in_commands": 0,
             "short_answer": 1}  # fmt: skip
SETTINGS = "0200;0001;1900;"
SETTINGS_READ = {"parameters_1": ["no_blank_lines"], "parameters_2": ["department_report"], "spacing_or_timeout": 25}
SHIFT, SHIFT_READ = "Иван;Привет;Доп;", {"cashier": "Иван", "message": "Привет", "extra_property": "Доп"}
COUNTERS = [f"{number}.50" for number in range(1, 15)]

# The code; the request's fields, and what they read as; the reply's after its status, and what they read as.
# fmt: off
COMMANDS = [
    *((code, DT, DT_READ, "", {}) for code in ("01", "17", "30", "42", "50", "85")),
    ("02", f"{DT}{SHIFT}Утро;", {**DT_READ, **SHIFT_READ, "text": "Утро"}, "", {}),
    ("03", DT, DT_READ, "04;x;0201;", {"reregistrations_left": 4, "field_2": "x", "shift_number_or_time": "0201"}),
    ("04", f"{DT}OLD;NEW;0012;7707083893;02;01;",
     {**DT_READ, "old_password": "OLD", "new_password": "NEW", "registration_number": "0012", "inn": "7707083893",
      "group": 2, "keep_purchase_totals": 1}, "", {}),
    *((code, f"{DT}PASS;010226;280226;",
       {**DT_READ, "inspector_password": "PASS", "first_date": "2026-02-01", "last_date": "2026-02-28"}, "", {})
      for code in ("05", "07")),
    *((code, f"{DT}PASS;0012;0034;", {**DT_READ, "inspector_password": "PASS", "first_shift": 12, "last_shift": 34},
       "", {}) for code in ("06", "08")),
    ("10", f"{DT}02;Иван;7;8;03;40817;Текст;",
     {**DT_READ, "operation": 2, "cashier": "Иван", "table": "7", "seat": "8", "copies": 3, "account_number": "40817",
      "text": "Текст"}, "0901;", {"receipt_number": "0901"}),
    ("11", "Чай;4601;123.45;2.500;кг;0B;Бакалея;Текст;",
     {"name": "Чай", "article": "4601", "price": "123.45", "quantity": "2.500", "unit": "кг", "department": 11,
      "section": "Бакалея", "text": "Текст"}, "308.63;1234.56;", {"amount": "308.63", "total": "1234.56"}),
    ("13", "02;0500.5;МИР;", {"payment_type": 2, "amount": "500.50", "card": "МИР"}, "", {}),
    ("1A", "03;02;01;46;04;4601;",
     {"barcode_type": 3, "text_position": 2, "font": 1, "height": 70, "width": 4, "barcode": "4601"}, "", {}),
    *((code, "Чай;", {"text": "Чай"}, "", {}) for code in ("1C", "51")),
    ("29", "", {}, "03;04;00;01;08;1503261742;9999078900001234;35010000;310527;fn 1.2;1;0201;",
     {"phase": 3, "current_document": 4, "document_data": 0, "shift_open": 1, "warnings": ["ofd_overdue"],
      "last_document_time": "1503261742", "storage_number": "9999078900001234", "document_number": 309,
      "expiry_date": "2027-05-31", "storage_version": "fn 1.2", "release": 1, "shift_number": 258}),
    ("31", f"{DT}{SHIFT}01;", {**DT_READ, **SHIFT_READ, "output": 1}, "", {}),
    ("31", f"{DT}00;", {**DT_READ, "store": 0}, "", {}),
    ("32", f"{DT}123.45;", {**DT_READ, "amount": "123.45"}, "", {}),
    ("33", f"{DT}123.45;Иван;", {**DT_READ, "amount": "123.45", "cashier": "Иван"}, "", {}),
    ("34", DT, DT_READ, "1.10;2.20;", {"counters": ["1.10", "2.20"]}),
    ("35", DT, DT_READ, "0901;", {"receipt_number": 265}),
    ("37", "", {}, ";".join(COUNTERS) + ";777.01;", {"counters": COUNTERS, "cash": "777.01"}),
    ("39", "", {}, "0a01;", {"unsent_count": 266}),
    ("3F", "", {}, "01020300;", {"document_number": 0x030201}),
    ("43", "", {}, DT, DT_READ),
    ("45", "", {}, "0C;a;b;", {"presentation_length": 12, "field_2": "a", "field_3": "b"}),
    ("46", f"{DT}a;b;c;d;", {**DT_READ, "lines": list("abcd")}, "", {}),
    ("47", "a;b;c;", {"names": list("abc")}, "", {}),
    ("4A", PAYMENT, PAYMENT_READ, "", {}),
    ("4B", "02;", {"payment_type": 2}, f"{PAYMENT}3904;", {**PAYMENT_READ, "tag": 1081}),
    ("4C", SETTINGS, SETTINGS_READ, "", {}),
    ("4D", "", {}, SETTINGS, SETTINGS_READ),
    *((code, "a;b;c;d;e;f;", {"lines": list("abcdef")}, "", {}) for code in ("4E", "56")),
    ("4F", "01;02;03;", {"image_type": 1, "width": 2, "height": 3}, "", {}),
    ("58", TAX, TAX_READ, "", {}),
    ("59", "03;", {"vat": 3}, TAX, TAX_READ),
    ("67", "", {}, "631E;a;b;c;ofd.example;",
     {"port": 7779, "field_2": "a", "field_3": "b", "field_4": "c", "server": "ofd.example"}),
    ("6F", "01;00;02;", {"eject": 1, "loop_off": 0, "action": 2}, "", {}),
    *((code, "0201;", {"shift_number": 258}, "", {}) for code in ("7C", "8C")),
    ("88", "1804;", {"tag": 1048}, "ООО;", {"value": "ООО"}),
    ("8B", "35010000;03;", {"document_number": 309, "step": 3}, "", {}),
    ("8F", "01;02;", {"print": 1, "registration": 2}, "a;b;c;04;20;",
     {"field_1": "a", "field_2": "b", "field_3": "c", "tax_systems": ["simplified_profit"], "modes": ["internet"]}),
    ("94", LINK, LINK_READ, "", {}),
    ("95", "", {}, f"3.2;{LINK}", {"firmware": "3.2", **LINK_READ}),
    ("96", "", {}, "0712;", {"serial_number": "0712"}),
    ("97", "", {}, "ПРИМ 08-Ф;3.2;0712;0012;7707083893;60;9999078900001234;",
     {"model": "ПРИМ 08-Ф", "firmware": "3.2", "serial_number": "0712", "registration_number": "0012",
      "inn": "7707083893", "build": "60", "storage_number": "9999078900001234"}),
]
# fmt: on


def own_fields(values):
    """Without the status that heads a reply, and with flags as the list of those that are set."""
    return {
        key: set_bits(value) if isinstance(value, dict) else value for key, value in values.items() if key not in HEAD
    }


@pytest.mark.parametrize(
    ("code", "sent", "sent_read", "reply", "reply_read"), COMMANDS, ids=[row[0] for row in COMMANDS]
)
def test_every_field(code, sent, sent_read, reply, reply_read):
    request_fields, reply_fields = fields("prim", *prim(code, sent, reply))
    assert own_fields(request_fields) == {"password": "AERF"} | sent_read
    assert own_fields(reply_fields) == reply_read


def test_free_form_receipt():
    places = "".join(f"1{n}00;2{n}00;3{n};" for n in range(6))
    request, _ = fields(
        "prim",
        *prim("73", f"04;02;01;03;05;06;0701;0801;09;{places}Иван;1600;2600;36;123.45;01;1700;2700;37;02;1D;4601;"),
    )
    names = ["serial_number", "document_number", "date", "time", "inn", "cashier", "total"]
    positions = [{"line": 0x10 + n, "column": 0x20 + n, "font": 0x30 + n} for n in range(8)]
    assert request == {
        "password": "AERF", "operation": 4, "payment_type": 2, "flip_or_font": 1, "copies": 3, "copies_across": 5,
        "copies_down": 6, "horizontal_step": 263, "vertical_step": 264, "line_gap": 9,
        **{f"{name}_position": positions[n] for n, name in enumerate(names)},
        "cashier": "Иван", "total": "123.45", "free_field_count": 1,
        "free_fields": [positions[7] | {"print_mode": 2, "journal_number": 0x1D, "text": "4601"}],
    }  # fmt: skip


def test_tags_of_a_stored_document():
    _, reply = fields("prim", *prim("8B", "35010000;04;", "<1020>308.63;<1031>500.00;<1012>15.03.26 17:42;"))
    values = {entry["tag"]: entry["value"] for entry in reply["tags"]}
    assert values == {1020: "308.63", 1031: "500.00", 1012: "2026-03-15 17:42:00"}
