"""Literal payloads. Those of forms that no capture holds are synthetic, and follow the documents."""

import pytest

from dissectors.shtrih_kkt import PROTOCOL
from tests.support.shtrih_kkt import reply, request

ADMIN = "1E000000"
REGISTRATION = b"7700000009  0000000000000001    ".hex() + "0102"


def summary(message, language="en"):
    command = message.command
    return message.fill(command.summary if message.head.error is None else command.reply_summary).say(language)


@pytest.mark.parametrize(
    ("state", "english", "russian"),
    [
        ("2805", "Open document: sale return, printing", "Открыт документ: возврат продажи, идёт печать"),
        ("0800", "Open document: sale, paper present", "Открыт документ: продажа, бумага есть"),
        ("0401", "Shift closed, out of paper", "Смена закрыта, нет бумаги"),
        ("3E00", "Printing a slip: printing, paper present", "Печать подкладного документа: печать, бумага есть"),
        ("7809", "Open document: 7, 9 (unknown)", "Открыт документ: 7, 9 (неизвестно)"),
    ],
)
def test_a_mode_reads_with_its_status(state, english, russian):
    status = reply(f"1000 01 9202 {state} 00 9B2A 0000 00 730200")
    assert (summary(status), summary(status, "ru")) == (english, russian)


def test_a_mode_has_two_parts_in_the_tree():
    mode = next(span for span in reply("1000 01 9202 2800 00 9B2A 0000 00 730200").tree() if span.key == "mode")
    assert [(part.key, part.value, part.text.en) for part in mode.children] == [
        ("number", 8, "Open document"),
        ("status", 2, "sale return"),
    ]


def test_status_bytes_that_a_device_does_not_keep_are_not_read_as_flags():
    fields = reply("1000 01 9000 0800 00 0000 0000 00 FFFFFF 00").fields
    assert [fields[key] for key in ("head_temperature", "previous_mode", "key_update")] == [None] * 3


def test_an_item():
    sale = request(f"80 {ADMIN} DC05000000 9708000000 01 01000000 D7E0E9" + "00" * 37)
    assert summary(sale) == "1.5 × 21.99 Чай"
    assert sale.fields["tax_groups"] == [1, 0, 0, 0]


def test_an_item_may_leave_its_sums_to_the_register():
    item = request(f"FF46 {ADMIN} 01 C05ED9020000 9708000000 FFFFFFFFFF FFFFFFFFFF 81 01 04 01 D7E0E9")
    assert [item.fields[key] for key in ("quantity", "amount", "vat_amount")] == ["47.800000", None, None]
    assert item.show("vat").en == "VAT 5%"


def test_a_full_size_text_holds_two_names():
    item = request(f"FF0D {ADMIN} 01" + "00" * 27 + b"Tea\0Sale".ljust(220, b"\0").hex())
    assert (item.fields["name"], item.fields["discount_name"]) == ("Tea", "Sale")


def test_a_close_reads_as_its_payments_that_are_not_zero():
    close = request(f"85 {ADMIN} 9001000000 0000000000 0000000000 FA00000000 0CFE 00000000" + "00" * 40)
    assert close.fields["payments"] == {"cash": "4.00", "type_2": "0.00", "type_3": "0.00", "type_4": "2.50"}
    assert close.fields["discount_percent"] == "-5.00"
    assert summary(close) == "Cash: 4.00, Type 4: 2.50"


@pytest.mark.parametrize(
    ("payload", "values"),
    [
        ("E000 01 07000000 01020304 1A03020A00", {"document_number": 7, "datetime": "2026-03-02 10:00"}),
        ("8500 01 6400000000" + b"https://example.org/r".hex(), {"change": "1.00", "link": "https://example.org/r"}),
        ("8500 01 6400000000" + b"http://ofd.ru".hex(), {"link": "http://ofd.ru"}),
        ("FF4500 6400000000", {"change": "1.00"}),
        ("1D00 15CD5B0700", {"licence": 123456789}),
        ("C900 D7E0E9", {"text": "Чай"}),
        ("E500 1E 01 1400", {"polling": 1, "poll_reply": "1400"}),
        (
            f"FF0900 1A03020A00 {REGISTRATION} 01 {b'7700000016  '.hex()} 00000000 02000000 01000000 1A03020A05",
            {"ofd_inn": "7700000016", "document_number": 2, "document_datetime": "2026-03-02 10:05"},
        ),
        ("FF0A00 03 01 1A03020A00 07000000 01000000 02 E204000000", {"operation": 2, "total": "12.50"}),
        ("FF0A00 05 00 1A03020A00 07000000 01000000 0900", {"document_type": 5, "shift_number": 9}),
        (
            f"FF4C00 1A03020A00 {REGISTRATION} 03 02000000 01000000",
            {"inn": "7700000009", "reason": 3, "document_number": 2},
        ),
        ("FF6100 03 00 02 02 00 0F", {"online_result": 0, "tags": []}),
        ("FF6700 444D 02", {"product_code_type": 0x444D, "data_matrix_kind": 2}),
        ("FF6800 01 0200 05000000 1A03020A00 0A", {"notice_count": 2, "first_unsent_number": 5, "fill_percent": 10}),
        ("FF7000 02 01 0A 03 04 01 0501", {"kept_count": 3, "notice_code_count": 4, "notice_count": 261}),
    ],
)
def test_reply_variants(payload, values):
    message = reply(payload)
    assert message.fits
    assert {key: message.fields[key] for key in values} == values


@pytest.mark.parametrize(
    ("asked", "payload", "values"),
    [
        ("FEEC 00000000", "FE00 99000000", {"loader_version": 153}),
        ("FEF2" + b"192.0.2.1".hex(), "FE00 00 2A000000", {"result": 0, "round_trip": 42}),
        ("FEF2" + b"192.0.2.1".hex(), "FE00 01", {"result": 1}),
        ("FEF4 05000000", "FE00 6400000000000000" + "00" * 24, {"totals": ["1.00", "0.00", "0.00", "0.00"]}),
    ],
)
def test_a_service_reply_is_read_by_its_request(asked, payload, values):
    message = reply(payload, asked=asked)
    assert (message.fits, message.fields) == (True, values)


def test_bytes_of_unknown_layout_stay_undecoded():
    item_code = request(f"FF49 {ADMIN} 010203")
    assert (item_code.fields, item_code.undecoded) == ({"password": 30}, 3)
    assert reply("F700 0102", asked="F702").undecoded == 2
    assert reply("4100 1E 07000000 01020304 1A03020A00").undecoded == 13


def test_the_features_of_a_register_with_an_eklz():
    features = reply("F700 0018000000010000 0000010C0A0000 00000000 1E000000").fields["features"]
    assert {key for key, is_set in features.items() if is_set} == {"eklz_full_flag", "eklz", "eklz_5"}


def test_the_obsolete_marking_check_is_answered_in_its_own_form():
    assert reply("FF6100 01 00 01 09 00 00 02", asked=f"FF61 {ADMIN} 09 1F 00").fields["sale_forbidden"] == 1


def test_barcode_parameters_are_named_by_symbology():
    assert request(f"DE {ADMIN} 03 0C00 00 0000040003 01").show("error_correction").en == "H"
    assert request(f"DE {ADMIN} 00 0C00 00 0506020301 01").fields["rows"] == 6


def test_a_graphic_line_has_flags_only_when_a_byte_longer_than_a_line():
    assert "flags" not in request(f"C5 {ADMIN} 6400" + "02" * 40).fields
    assert request(f"C5 {ADMIN} 6400" + "02" * 41).fields["flags"]["receipt"]


def test_model_features():
    fields = reply("F700 0800C0F73F280200 0000010C0A0000 00000000 1E000000 0006AF0528000000 0D0E100A1D11").fields
    assert [fields["features"][key] for key in ("cashcore", "fiscal_storage", "cutter")] == [True, True, False]
    assert (fields["longest_command"], fields["storage_table"]) == (1455, 13)


@pytest.mark.parametrize(
    ("payload", "text"),
    [
        (f"1A {ADMIN} F1", "241 (cash in the drawer)"),
        (f"1A {ADMIN} B9", "185 (discounts in the shift, sale)"),
        (f"1A {ADMIN} F8", "248 (EKLZ total in the shift, purchase return)"),
        (f"1A {ADMIN} F100", "241"),
        (f"F1 {ADMIN} 01", "hold at the exit"),
        (f"1B {ADMIN} 98", "152 (running document number)"),
        (f"14 {ADMIN} 80 39 00", "TCP port 12345, 0 ms"),
        (f"8D {ADMIN} 82", "correction: sale return"),
    ],
)
def test_summaries(payload, text):
    assert summary(request(payload)) == text


@pytest.mark.parametrize(
    ("code", "fields", "payload"),
    [
        (0xE0, {"operator": 1}, "E00001"),
        (0x85, {"operator": 1, "change": "1.00"}, "8500016400000000"),
        (0xFF46, {}, "FF4600"),
        (0xFEF3, {}, "FE00"),
    ],
)
def test_a_built_reply_has_no_optional_part_that_was_not_asked_for(code, fields, payload):
    assert PROTOCOL.build_reply(code, fields) == bytes.fromhex(payload)
