"""Each of PRIM's bits alone, by tables 5.5 and 6.1 of the OPOS manual and by the drivers, and what its codes mean."""

import re

import pytest

from tests.support.literal import exchange, exchanges, fields, output
from tests.support.literal_families import finding_ids, misnamed, numbered, prim, set_bits
from tests.support.timeline import Timeline

PERMANENT = """hardware_error control_memory_fault fiscal_memory_fault fiscal_mode fiscal_memory_low fiscal_memory_full
    no_reregistrations_left serial_number_assigned"""
CURRENT = """- - - - shift_must_close previous_not_recognised previous_not_executed wrong_inspector_password
    session_open technological_mode document_buffer_low shift_open control_tape_low"""
# Each field of the status: its bits from bit 0, and its first byte among the eight.
STATUS = {
    "permanent_status": (PERMANENT, 0),
    "current_status": (CURRENT, 1),
    "printer_state": ("- - drawer_open offline", 3),
    "printer_stop_cause": ("- - cover_open - - paper_out error", 4),
    "printer_errors": ("- - mechanism cutter - unrecoverable head_temperature", 5),
    "printer_paper": ("- - journal_low receipt_low - journal_out receipt_out", 6),
    "printer_kiosk": ("- - - - - paper_in_presenter paper_low", 7),
}
FINDINGS = {
    "hardware-fault warning": "hardware_error mechanism cutter unrecoverable head_temperature error",
    "memory-notice info": """control_memory_fault fiscal_memory_fault fiscal_memory_low fiscal_memory_full
        no_reregistrations_left wrong_inspector_password control_tape_low""",
    "shift-expired warning": "shift_must_close",
    "paper-out warning": "paper_out receipt_out",
    "printer-notice info": "cover_open receipt_low document_buffer_low journal_low journal_out paper_low",
}
BITS = [(key, name, 8 * byte + bit) for key, (names, byte) in STATUS.items() for bit, name in numbered(names).items()]


@pytest.mark.parametrize(("key", "name", "bit"), BITS)
def test_status_bit(key, name, bit):
    digits = (0x1212121212_0000_00 | 1 << bit).to_bytes(8, "little").hex().upper()
    found = exchange("prim", *prim("12", status=f"{digits[:2]};{digits[2:6]};0000;{digits[6:]};"))
    assert [(field, each) for field in STATUS for each in set_bits(found.reply.fields[field])] == [(key, name)]
    assert finding_ids(found) == [finding for finding, names in FINDINGS.items() if name in names.split()]


@pytest.mark.parametrize(
    ("state", "word"), numbered("closed header item total payment completion discount free").items()
)
def test_document_state(state, word):
    pair = prim("12", status=f"00;0{state}00;0000;1212121212;")
    status = fields("prim", *pair)[1]["current_status"]
    assert {key: value for key, value in status.items() if value} == ({"document_state": state} if state else {})
    assert re.search(f"Document:? +{word}", output("prim", [pair], "decode"))


SETTINGS = numbered("""
    no_footer no_blank_lines no_zero_counters free_form_flipped header_first no_resources no_single_quantity
    no_session_needed document_opens_shift session_opens_shift free_form_on_journal - paper_journal -
    free_form_journal_buffer - auto_cash_out graphic_header discount_on_list_price auto_print_buffer no_currency_name
    no_cut discount_line free_form_header department_report auto_slip department_report_2 shift_opening_receipt
    journal_line_breaks operation_counts wait_for_start_byte buffer_receipt""")


def test_setting_bits():
    words = [(1 << bit).to_bytes(4, "little").hex(";", 2) for bit in SETTINGS]
    found = [each.reply.fields for each in exchanges("prim", [prim("4D", "", f"{word};0000;") for word in words])]
    assert [set_bits(each["parameters_1"] | each["parameters_2"]) for each in found] == [
        [name] for name in SETTINGS.values()
    ]


def test_allowed_operations():
    assert set_bits(fields("prim", *prim("4A", "00;РУБ;00;01;00;01;1;"))[0]["allowed_operations"]) == ["sale"]


@pytest.mark.parametrize(
    ("mask", "finding"),
    [("01", "storage-expiring"), ("02", "storage-expiring"), ("04", "storage-full"), ("08", "ofd-backlog"),
     ("10", "ofd-notice"), ("20", "ofd-notice"), ("40", "ofd-notice"), ("80", "hardware-fault")],
)  # fmt: skip
def test_storage_warning(mask, finding):
    found = exchange("prim", *prim("29", "", f"03;00;00;01;{mask};1503261742;99;35010000;310527;fn;1;0201;"))
    assert finding_ids(found) == [f"{finding} warning"]


OPERATIONS = {0: "^sale", 1: "void sale", 2: "^refund", 3: "void refund", 4: "^purchase /", 5: "purchase refund"}
PAYMENTS = {0: "cash.*налич", 1: "credit.*кредит", 2: "card.*карта"}


@pytest.mark.parametrize(
    ("code", "key", "patterns"),
    [*((code, "operation", OPERATIONS) for code in (0x10, 0x73)),
     *((code, "payment_type", PAYMENTS) for code in (0x13, 0x4A, 0x73)),
     (0x1A, "text_position", {0: "none", 2: "printed"}),
     (0x29, "release", {0: "debug", 1: "production"}),
     (0x29, "shift_open", {0: "closed", 1: "open"}),
     (0x31, "output", {0: "print", 1: "store"}),
     (0x4A, "change_allowed", {0: "no / нет", 1: "yes / да"}),
     (0x6F, "action", {1: "move", 2: "reset"}),
     (0x8B, "step", {3: "start", 4: "read"})],
)  # fmt: skip
def test_names_of_values(code, key, patterns):
    assert misnamed("prim", code, key, patterns) == {}


# fmt: off
ERRORS = {
    0x01: "message", 0x02: "field", 0x03: "date", 0x04: "BCC|checksum", 0x05: "password", 0x06: "command",
    0x07: "session", 0x08: "24", 0x09: "long", 0x0A: "long", 0x0C: "range", 0x0D: "document", 0x0E: "empty",
    0x10: "overflow", 0x12: "cash", 0x14: "serial", 0x15: "clos", 0x16: "time", 0x17: "unrecoverable", 0x18: "ready",
    0x19: "paper", 0x1B: "password", 0x20: "payment", 0x21: "time", 0x24: "many", 0x25: "open", 0x29: "already",
    0x61: "tag", 0x62: "missing", 0x63: "tax", 0x72: "state", 0x76: "full", 0x86: "24",
}
# fmt: on


def test_error_codes():
    found = exchanges("prim", [prim("12", status=f"88;0009;{code:02X}00;1212121212;") for code in ERRORS])
    texts = {each.error.code: each.error.text for each in found}
    assert {code: texts[code] for code in ERRORS if not re.search(ERRORS[code], texts[code], re.IGNORECASE)} == {}


def test_the_error_comes_before_its_detail():
    found = exchange("prim", *prim("12", status="88;0009;0C03;1212121212;"))
    assert (found.error.code, found.reply.fields["detail"]) == (0x0C, 3)


@pytest.mark.parametrize(("result", "failed"), [("0000", False), ("0001", True)])
def test_success_with_detail_1_is_a_printing_failure(result, failed):
    assert bool(exchange("prim", *prim("14", status=f"88;0009;{result};1212121212;")).error) == failed


def asked_with_dle(digit, answer):
    return Timeline("prim").talk(prim("12")).host(f"10 3{digit}").device(answer)


@pytest.mark.parametrize(
    ("digit", "answer", "finding"),
    [(2, "16", "printer-notice"), (2, "32", "paper-out"), (3, "1A", "hardware-fault"), (4, "1A", "printer-notice"),
     (4, "52", "paper-out"), (1, "16", None), (5, "32", None)],
)  # fmt: skip
def test_printer_byte_outside_a_frame(digit, answer, finding):
    assert [each["id"] for each in asked_with_dle(digit, answer).report()["findings"]] == [finding] * bool(finding)


@pytest.mark.parametrize(
    ("answer", "word"), [("16", "recognised"), ("1A", "ready"), ("32", "no error"), ("52", "commands")]
)
def test_progress_bit(answer, word):
    assert word in asked_with_dle(0, answer).output("decode")
    assert word not in asked_with_dle(0, "12").output("decode").split("Status request")[-1]
