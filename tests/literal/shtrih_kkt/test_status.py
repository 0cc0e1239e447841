"""What the register says of itself. A row is: the code, the request and its values, the reply and its values."""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_kkt.common import KKT, code_of, pair, values
from tests.support.literal import bits, condensed, fields, headings, wrong_names

# fmt: off
STATE = dict(flags="receipt_roll cover_open", mode=dict(number=8, status=2), submode=3)
SHORT_STATUS = "07 0204 28 03 0B 99 D8 0C 0D 0E 2A 14 15"
SHORT = dict(operator=7, **STATE, operations=11, battery_voltage="3.00", supply_voltage="24.00", memory_error=12,
             eklz_error=13, operations_high=14, head_temperature=42, previous_mode=dict(number=4, status=1),
             key_update=dict(needed=True, urgent=False, count=5))
FULL_STATUS = ("07 'C1' 3930 110C19 09 0201 0204 28 03 80 'NA' 0403 010210 0E031A 0F2A3B 44 4E61BC00 0605 0807 0A 0B"
               " 141A99BE1C00")
FULL = dict(operator=7, firmware_version="C1", firmware_build=12345, firmware_date="2025-12-17", till_number=9,
            document_number=258, **STATE, port=128, memory_version="NA", memory_build=772, memory_date="2016-02-01",
            date="2026-03-14", time="15:42:59", memory_flags="licensed shift_open", serial_number=12345678,
            shift_number=1286, free_records=1800, registrations_done=10, registrations_left=11, inn=123456789012)

LAYOUTS = [
    ("10", "", {}, SHORT_STATUS, SHORT),
    ("10", "", {}, f"{SHORT_STATUS} 05", SHORT | dict(print_result=5)),
    ("10", "", {}, f"{SHORT_STATUS[:-8]} FF FF FF",
     SHORT | dict(head_temperature=None, previous_mode=None, key_update=None)),
    ("11", "", {}, FULL_STATUS, FULL),
    ("11", "", {}, f"{FULL_STATUS} 0C 0D", FULL | dict(memory_flags_high=12, memory_mode=13)),
    ("11", "", {}, f"{FULL_STATUS} 0C 0D 0F0E",
     FULL | dict(memory_flags_high=12, memory_mode=13, serial_number_high=3599)),
    ("11", "", {}, FULL_STATUS.replace("4E61BC00", "FF*4").replace("141A99BE1C00", "FF*6"),
     FULL | dict(serial_number=None, inn=None)),
    ("0F", "", {}, "4E61BC00000000 141A99BE1C0000", dict(serial_number=12345678, registration_number=123456789012)),
    ("1A", "F1", dict(register=241), "07 141A99BE1C00", dict(operator=7, amount="1234567890.12")),
    ("1A", "0210", dict(register=4098), "07 393000000000", dict(operator=7, amount="123.45")),
    ("1B", "98", dict(register=152), "07 0201", dict(operator=7, count=258)),
    ("26", "02", dict(font=2), "4002 0C 18 07",
     dict(print_width=576, character_width=12, character_height=24, font_count=7)),
    ("C8", "", {}, "0201 0403", dict(lines=258, printed_lines=772)),
    ("D0", "", {}, "07 0E031A 0F2A3B 0201 01020300 0B00 0C00 0D00 0E00 0D031A 08090A 393000000000 0102030405060708 08",
     dict(operator=7, date="2026-03-14", time="15:42:59", shift_number=258, document_number=197121,
          receipts=dict(sales=11, purchases=12, sale_returns=13, purchase_returns=14),
          shift_start="2026-03-13 08:09:10", cash="123.45", printer_status="0102030405060708", flags="shift_open")),
    ("D1", "", {}, "07 0102030405060708 01", dict(operator=7, printer_status="0102030405060708", flags="buffer_empty")),
    # Protocol 1.12, for registers with a fiscal memory and an EKLZ.
    ("62", "01", dict(scope=1), "07 6500000000000000 660000000000 670000000000 680000000000",
     dict(operator=7, sales="1.01", purchases="1.02", sale_returns="1.03", purchase_returns="1.04")),
    ("AE", "", {}, "0201 650000000000 660000000000 670000000000 680000000000",
     dict(shift_number=258, sales="1.01", purchases="1.02", sale_returns="1.03", purchase_returns="1.04")),
]

FLAGS = dict(enumerate([
    "journal_roll", "receipt_roll", "slip_at_upper_sensor", "slip_at_lower_sensor", "two_decimal_places",
    "eklz_present", "journal_paper", "receipt_paper", "journal_lever_down", "receipt_lever_down", "cover_open",
    "drawer_open", "journal_cover_open", "left_sensor_failed", "eklz_nearly_full", "quantity_precision"]))
FEATURES = dict(enumerate([
    "journal_weight_sensor", "receipt_weight_sensor", "journal_optical_sensor", "receipt_optical_sensor",
    "cover_sensor", "journal_lever", "receipt_lever", "upper_slip_sensor", "lower_slip_sensor", "presenter",
    "presenter_commands", "eklz_full_flag", "eklz", "cutter", "drawer_flag_is_presenter", "drawer_sensor",
    "presenter_entry_sensor", "presenter_exit_sensor", "bill_acceptor", "inspector_keyboard", "journal", "slip",
    "non_fiscal_documents", "cashcore", "inn_leading_zeros", "registration_leading_zeros", "reversed_line_bytes",
    "inspector_lockout", "alternative_transport", "text_line_feeds", "text_font_codes", "receipt_line_feeds",
    "receipt_font_codes", "senior_cashier", "card_slip", "graphics_blocks", "error_names", "graphics_flags"])) | {
    39: "mfp", 40: "eklz_5", 41: "scaled_graphics", 42: "graphics_512", 43: "fiscal_storage", 44: "ofd_through_host",
    47: "ffd_1_1", 49: "error_details", 50: "extended_replies", 52: "plain_transfer", 54: "long_error_codes"}

BITS = [
    (pair("10", "", "07 ?? 02 00*10"), "flags", 2, FLAGS),
    (pair("11", "", FULL_STATUS.replace("0204", "??")), "flags", 2, FLAGS),
    (pair("10", "", "07 0000 02 00*9 ??"), "key_update", 1,
     {0: "needed", 1: "urgent"} | dict.fromkeys(range(2, 8), "count")),
    (pair("11", "", FULL_STATUS.replace(" 44 ", " ?? ")), "memory_flags", 1, dict(enumerate([
        "first_present", "second_present", "licensed", "full", "battery_low", "last_record_damaged", "shift_open",
        "shift_expired"]))),
    (pair("D0", "", "07 00*40 ??"), "flags", 1,
     dict(enumerate(["serial_number_set", "registered", "eklz_active", "shift_open", "shift_expired"]))),
    (pair("D1", "", "07 00*8 ??"), "flags", 1, {0: "buffer_empty"}),
    (("F7 01", "F7 00 ?? 00*23"), "features", 8, FEATURES),
]

MODES = {
    0x01: "dump", 0x02: "shift open", 0x03: "shift open 24", 0x04: "shift closed", 0x05: "inspector", 0x06: "date",
    0x07: "decimal", 0x09: "reset", 0x0A: "test", 0x0B: "fiscal report",
    0x08: "document sale", 0x18: "document purchase", 0x28: "document sale return", 0x38: "document purchase return",
    0x48: "document non-fiscal",
    # Numbered as in pyshtrih. Document 1.16 drops the EKLZ report from its list, and so has the rest one lower.
    0x0C: "EKLZ", 0x0D: "slip sale", 0x1D: "slip purchase", 0x2D: "slip sale return", 0x3D: "slip purchase return",
    0x0E: "printing paper", 0x1E: "printing loading positioning", 0x2E: "printing positioning", 0x3E: "printing",
    0x4E: "printing printed", 0x5E: "printing ejecting", 0x6E: "printing taken", 0x0F: "slip ready",
}
SUBMODES = {0: "paper present", 1: "out paper", 2: "out paper printing", 3: "continue printing", 4: "printing report",
            5: "printing"}

NAMES = [
    (pair("10", "", "07 0000 ?? 00*10"), MODES),
    (pair("11", "", FULL_STATUS.replace(" 28 ", " ?? ")), MODES),
    (pair("10", "", "07 0000 02 ?? 00*9"), SUBMODES),
    (pair("11", "", FULL_STATUS.replace(" 03 ", " ?? ")), SUBMODES),
    (pair("10", "", f"{SHORT_STATUS} ??"), {0: "finished", 1: "paper", 2: "fault", 5: "printing"}),
    (("FC", "FC 00 ?? 00 01 0E 04 00"), {0: "register", 1: "scale"}),
    (("FC", "FC 00 00 00 01 0E 04 ??"), dict(enumerate([
        "Russian", "English", "Estonian", "Kazakh", "Belarusian", "Armenian", "Georgian", "Ukrainian", "Kyrgyz",
        "Turkmen", "Moldovan"]))),
    # The registers are numbered as in the vendor's drivers.
    (pair("1A", "??", "07 00*6"), {
        0: "department 1 receipt sale", 63: "department 16 receipt purchase return", 64: "discounts receipt",
        68: "surcharges receipt", 72: "cash payments receipt", 121: "department 1 shift sale",
        193: "cash payments shift sale", 195: "cash payments shift sale return", 197: "type 2 shift",
        241: "drawer", 242: "put shift", 243: "paid out"}),
    (pair("1B", "??", "07 0000"), {
        0: "department 1 receipt", 72: "department 1 shift", 144: "receipts shift sale", 148: "number sale",
        152: "document number", 153: "cash-ins", 154: "cash-outs"}),
]
# fmt: on


@pytest.mark.parametrize("row", LAYOUTS, ids=code_of)
def test_layout(row):
    code, request, sent, reply, got = row
    assert values(code, request, reply) == (sent, got)


@pytest.mark.parametrize(("frames", "path", "size", "keys"), BITS)
def test_bits(frames, path, size, keys):
    assert bits(KKT, *frames, path, size) == keys


@pytest.mark.parametrize(("frames", "key_words"), NAMES)
def test_names(frames, key_words):
    assert wrong_names(KKT, *frames, key_words) == {}


def test_flags_in_words():
    # fmt: off
    words = ["journal roll", "receipt roll", "upper", "lower", "decimal", "EKLZ present", "journal optical",
             "receipt optical", "journal lever down", "receipt lever down", "cover open", "drawer open",
             "journal cover open", "left", "EKLZ full", "quantity"]
    # fmt: on
    key_words = {1 << bit: text for bit, text in enumerate(words)}
    assert wrong_names(KKT, *pair("10", "", "07 ?? 02 00*10"), key_words, size=2) == {}


def test_device_type():
    assert fields(KKT, "FC", "FC 00 00 02 01 0E FA 03 'ШТРИХ-М-01Ф'")[1] == dict(
        device_type=0, device_subtype=2, protocol_version=1, protocol_subversion=14, model=250, language=3,
        device_name="ШТРИХ-М-01Ф",
    )  # fmt: skip


def test_model_parameters():
    reply = "F7 00 0020000000000000 30 18 01 0C 0A 08 0E 0B000000 1E000000 0F 06 AF05 48 40 C003 12 13 15 11 14"
    assert condensed(fields(KKT, "F7 01", reply)[1]) == dict(
        features="cutter", font_1_width=48, font_2_width=24, first_graphics_line=1, inn_digits=12,
        registration_digits=10, long_registration_digits=8, long_serial_digits=14, default_inspector_password=11,
        default_admin_password=30, bluetooth_table=15, tax_mode_field=6, longest_command=1455, line_bytes=72,
        line_bytes_512=64, lines_512=960, storage_table=18, ofd_table=19, internet_table=21, ffd_table=17, ffd_field=20,
    )  # fmt: skip


def test_grand_totals_have_no_password_and_half_an_echo():
    sums = "6500000000000000 6600000000000000 6700000000000000 6800000000000000"
    assert fields(KKT, "FEF4 00000000", f"FE 00 {sums}") == (
        {"selector": 0},
        dict(sales="1.01", sale_returns="1.02", purchases="1.03", purchase_returns="1.04"),
    )
    assert fields(KKT, "FEF4 01000000", f"FE 00 {f'{sums} ' * 4}")[1] == {
        "totals": ["1.01", "1.02", "1.03", "1.04"] * 4
    }


def test_a_status_is_summed_up_by_its_mode_and_submode():
    for heading in headings(KKT, [pair("10", "", SHORT_STATUS), pair("11", "", FULL_STATUS)]):
        assert "sale return" in heading and "continue" in heading
