"""Synthetic messages, typed from the document, for what the real traffic lacks."""

import re

import pytest

from dissectors.pilot import PROTOCOL
from tests.support.pilot import PASSWORD, reply, request, values

CASHIER_INN = "B304 0C00" + b"770000000009".hex()


def label(message, key):
    return next(span.label.en for span in message.tree() if span.key == key)


@pytest.mark.parametrize(
    ("status", "key"),
    [
        ("20000000", "shift_open"),
        ("00010000", "shift_overdue"),
        ("00800000", "storage_nearly_full"),
        ("00004000", "marked_item_begun"),
        ("00000008", "paper_out"),
        ("00000020", "drawer_open"),
        ("00008000", "other_bits"),
    ],
)
def test_status_bits(status, key):
    assert [name for name, value in reply(101, "00" + status).fields["status"].items() if value] == [key]


@pytest.mark.parametrize(
    ("number", "name"),
    [
        (7, "Purchase corrections in the shift"),
        (29, "Sale returns in the shift: cashless"),
        (67, "Sale corrections in the shift: VAT at 10%"),
        (111, "In the drawer: payment type 0"),
        (180, "Open or last document: cash"),
        (247, "Sale returns, grand total: prepayment"),
        (296, "Purchase returns, grand total: credit repayment"),
        (999, "Value"),
    ],
)
def test_a_totalizer_is_named_by_the_request(number, name):
    answer = reply(128, "00 0A5802", asked=number.to_bytes(2, "little").hex())
    assert (label(answer, "value"), values(answer)) == (name, {"value": "6.00"})


def test_the_item_count_among_the_totalizers_is_not_money():
    assert values(reply(128, "00 0003", asked="AB00")) == {"value": "3"}


def test_a_counter_is_named_by_the_request():
    answer = reply(129, "00 0201", asked="1400")
    assert (label(answer, "value"), values(answer)) == ("Cash in cancelled in the shift", {"value": 258})


@pytest.mark.parametrize(
    ("number", "text", "shown"),
    [
        (2, "3", "UDP over Ethernet"),
        (2, "7", "7 (unknown)"),
        (15, "5000", "5000 ms"),
        (15, "soon", "soon"),
        (58, "2", "Wide font for the total"),
        (113, "6", "Font: B, Print the VAT amount"),
        (115, "4", "1.2"),
    ],
)
def test_a_parameter_is_explained_and_its_value_stays_text(number, text, shown):
    answer = reply(130, f"00 {len(text):02x} {text.encode().hex()}", asked=f"{number:02x}00")
    assert (answer.show("value").en, values(answer)) == (shown, {"value": text})


def test_setting_a_parameter():
    message = request(310, PASSWORD + "2F00 01 30")
    assert message.fill(message.command.summary).en == "47 Allow a negative cash balance = no"


@pytest.mark.parametrize("data", ["07", PASSWORD + "07"])
def test_a_payment_type_is_asked_with_or_without_the_password(data):
    assert values(request(131, data)) == {"tender": 7}


@pytest.mark.parametrize(("date", "text"), [("120113", "2018-01-19"), ("9BF1615A", "2018-01-19 13:24:43")])
def test_the_state_report_has_either_kind_of_date(date, text):
    assert values(reply(202, "00 45000000 01000000 44000000" + date)) == {
        "document_number": 69, "fiscal_sign": 1, "unsent_count": 68, "first_unsent_date": text,
    }  # fmt: skip


def test_a_correction_receipt_is_opened_with_tags():
    fields = values(request(402, PASSWORD + "09 02 06 01 8A 03 614062 00 1000" + CASHIER_INN))
    assert fields["mode"] == {"correction": True, "paperless": True}
    assert (fields["operation"], fields["tax_system"], fields["operator"]) == (2, 6, "К")
    assert (fields["customer_contact"], fields["sender_email"]) == ("a@b", "")
    assert [(tag["tag"], tag["value"]) for tag in fields["tags"]] == [(1203, "770000000009")]


def test_an_item_by_weight():
    message = request(403, PASSWORD + "00 00 03 91EBE0 0A1A27 0BFA00 0000 02 0000")
    assert message.fill(message.command.summary).ru == "0.250 × 100.10 Сыр"
    assert message.show("vat").en == "VAT 10%"


def test_a_one_step_correction():
    fields = values(request(413, PASSWORD + "01 03 02 01 8A 000A 0003 0007 0000"))
    assert [fields[key] for key in ("operation", "total", "cash", "cashless")] == [3, "10.00", "3.00", "7.00"]


def test_registration():
    fields = values(request(201, PASSWORD + "01 02 0131 0132 21 02 04 0141 0142 0143 0133 0000"))
    texts = [fields[key] for key in ("inn", "registration_number", "owner", "address", "operator", "ofd_inn")]
    assert (fields["registration_type"], texts) == (2, ["1", "2", "A", "B", "C", "3"])
    assert fields["modes"]["offline"] and fields["extra_modes"]["lottery"]


def test_marking_status():
    fields = values(reply(414, "00 0800 02 01 0A 03 04 01 0501"))
    assert [key for key, allowed in fields.pop("allowed").items() if allowed] == ["keep", "request"]
    assert fields == {
        "check_state": 2, "notice_begun": 1, "kept_count": 3, "notice_code_count": 4, "fill_level": 1,
        "notice_count": 261,
    }  # fmt: skip


def test_secrets_are_marked_private():
    secret = re.compile(r"password|inn$|serial|storage_number|registration_number|operator|owner|address|marking_code")
    for command in PROTOCOL.commands.values():
        for field in command.request.fields + command.reply.fields:
            assert field.private or not secret.search(field.key), (command, field.key)


def test_summaries_name_real_fields_and_no_password():
    for command in PROTOCOL.commands.values():
        for template, layout in ((command.summary, command.request), (command.reply_summary, command.reply)):
            en, ru = (set(re.findall(r"{(\w+)", text)) for text in template)
            assert en == ru <= {field.key for field in layout.fields} - {"password"}, command


def test_the_reply_to_opening_a_receipt_may_have_what_the_documents_text_lists():
    assert values(reply(402, "00")) == {}
    fields = values(reply(402, "00 0300 47000000 01020304"))
    assert fields == {"receipt_number": 3, "document_number": 71, "fiscal_sign": 0x04030201}


def marking_result(step, data):
    return values(reply(415, "00" + data, asked=f"{PASSWORD} {step} 00 0000"))


def test_a_marking_check_is_read_as_the_answer_of_the_storage_command_that_it_wraps():
    local = marking_result("01", "0200 01 02")
    assert local == {"code_check": {"code_checked": True, "code_valid": False}, "local_reason": 2}
    kept = marking_result("03", "0100 05")["item_check"]
    assert [key for key, is_set in kept.items() if is_set] == ["code_checked", "status_checked"]


def test_any_other_marking_result_stays_bytes():
    assert marking_result("01", "0300 010203") == {"data": "010203"}
    assert marking_result("05", "0200 0102") == {"data": "0102"}
    assert marking_result("04", "") == {}
