"""Each of Pilot's bits alone, and each code against what the vendor's document says that it means."""

import re

import pytest

from tests.support.literal import exchange, exchanges, fields, shown, wrong_meanings
from tests.support.literal_families import finding_ids, misnamed, numbered, pilot, set_bits

STATUS = numbered("""
    serial_set clock_set header_set registered storage_closed shift_open fiscal_document_open non_fiscal_document_open
    shift_overdue no_storage storage_mismatch storage_blocked ofd_message storage_three_days_left storage_month_left
    storage_nearly_full ofd_overdue hardware_error firmware_error marking_check_begun oism_query_begun marking_results
    marked_item_begun - no_printer printer_silent cover_open paper_out paper_low drawer_open""")
STATUS_FINDINGS = {
    4: "not-ready warning",
    12: "ofd-notice info",
    8: "shift-expired warning",
    **dict.fromkeys((9, 10, 11, 17, 18, 25), "hardware-fault warning"),
    **dict.fromkeys((13, 14), "storage-expiring warning"),
    15: "storage-full warning",
    16: "ofd-backlog warning",
    **dict.fromkeys((24, 26, 28), "printer-notice info"),
    27: "paper-out warning",
}
WARNINGS = [
    ("replace_urgently", "storage-expiring"),
    ("expires_soon", "storage-expiring"),
    ("almost_full", "storage-full"),
    ("ofd_overdue", "ofd-backlog"),
    ("format_check_failed", "ofd-notice"),
    ("needs_setup", "ofd-notice"),
    ("ofd_annulled", "ofd-notice"),
    ("critical_error", "hardware-fault"),
]


@pytest.mark.parametrize("bit", STATUS)
def test_status_bit(bit):
    found = exchange("pilot", *pilot(101, "00", (1 << bit).to_bytes(4, "little")))
    assert set_bits(found.reply.fields["status"]) == [STATUS[bit]]
    in_work = exchange("pilot", *pilot(101, "00", (0x0F | 1 << bit).to_bytes(4, "little")))
    assert finding_ids(in_work) == ([STATUS_FINDINGS[bit]] if bit in STATUS_FINDINGS else [])


@pytest.mark.parametrize("bit", range(8))
def test_storage_warning(bit):
    key, finding = WARNINGS[bit]
    state, number = f"03 00 00 01 {1 << bit:02X}", "'9999078900001234' 35010000"
    own, passed_on = (
        pilot(111, "00", f"{state} 9BF1615A 10 {number}"),
        pilot(200, "30 0100 30", f"1F00 00 {state} 1201130D14 {number}"),
    )
    for pair in (own, passed_on):
        found = exchange("pilot", *pair)
        assert (set_bits(found.reply.fields["warnings"]), finding_ids(found)) == ([key], [f"{finding} warning"])


@pytest.mark.parametrize(("high", "key"), [("10", "storage"), ("20", "ofd"), ("40", "controller"), ("80", "debug")])
def test_alert_bit(high, key):
    assert set_bits(fields("pilot", "7B00", f"7B{high} 00 9BF1615A")[1]["alerts"]) == [key]


ENDING = "cut footer next_header"
REGISTER = "{mode} 00 00 00 {tax_systems} {modes} {extra_modes} 00 00 00 00 0000"
# fmt: off
REQUEST_BITS = [
    *((code, "{mode}", "mode", ENDING) for code in (205, 408, 421)),
    *((code, "{mode} 0000", "mode", ENDING) for code in (202, 407)),
    *((code, "{mode} 00 0000", "mode", f"{ENDING} paperless") for code in (400, 401)),
    (307, "{mode} 0000", "mode", "first last"),
    (402, "{mode} 01 00 00 00 00", "mode", "correction - - paperless"),
    (413, "{mode} 01 00 00 0000 0000 0000 0000", "mode", f"{ENDING} paperless"),
    (426, "{mode}", "mode", "cut"),
    (427, "{mode}", "mode", "cut fiscal_details next_header"),
    (430, "{mode}", "mode", f"{ENDING} paperless"),
    (201, REGISTER, "mode", ENDING),
    (201, REGISTER, "tax_systems", "general simplified_income simplified_profit imputed agricultural patent"),
    (201, REGISTER, "modes", "encryption offline automatic services bso internet"),
    (201, REGISTER, "extra_modes", "excise gambling lottery"),
]
# fmt: on


@pytest.mark.parametrize(("code", "template", "key", "names"), REQUEST_BITS)
def test_request_bits(code, template, key, names):
    bits, zeros = numbered(names), dict.fromkeys(("mode", "tax_systems", "modes", "extra_modes"), "00")
    found = exchanges("pilot", [pilot(code, template.format(**zeros | {key: f"{1 << bit:02X}"})) for bit in bits])
    assert [set_bits(each.request.fields[key]) for each in found] == [[name] for name in bits.values()]


VAT = {1: "VAT, standard", 2: "10%.*10%", 3: " 0%.* 0%", 4: "no VAT.*без", 5: "computed.*расч", 6: "10/110.*10/110"}
OPERATIONS = {1: "^sale / приход", 2: "sale refund.*возврат прихода", 3: "^purchase / расход", 4: "purchase refund"}
TAX_SYSTEMS = {0: "registered", 1: "general.*ОСН", 2: "income / УСН доход$", 3: "less.*минус", 4: "imputed.*ЕНВД",
               5: "agricultural.*ЕСХН", 6: "patent.*патент"}  # fmt: skip
FORMS = {0: "cash / налич", 1: "cashless.*безнал", 2: "prepay.*предопл", 3: "credit.*постопл", 4: "встречн"}
# fmt: off
NAMES = [
    *((code, "vat", VAT) for code in (403, 404)),
    *((code, "operation", OPERATIONS) for code in (126, 402, 413)),
    *((code, "tax_system", TAX_SYSTEMS) for code in (402, 413)),
    *((code, "tender_form", FORMS) for code in (131, 309)),
    *((code, "drawer", {0: "first", 1: "second"}) for code in (127, 424)),
    *((code, "drawer_state", {0: "open.*открыт", 1: "closed.*закрыт"}) for code in (127, 424)),
    (111, "phase", {0: "setup", 1: "ready", 3: "fiscal", 7: "closed", 15: "archive"}),
    (113, "firmware_type", {0: "debug", 1: "production"}),
    (125, "shift_open", {0: "closed.*закрыт", 1: "open.*открыт"}),
    (133, "source", {1: "OFD", 2: "storage"}),
    (134, "memory", {1: "program", 2: "data", 3: "RAM.*ОЗУ"}),
    (201, "registration_type", {0: "first", 1: "storage", 2: "OFD /", 3: "^new address", 4: "OFD.*address"}),
    (208, "action", {1: "erase", 2: "storage /", 3: "add"}),
    (403, "mode", {0: "ordinary", 1: "begin.*нача", 2: "finish.*законч"}),
    (409, "tender", {0: "cash"}),
    (415, "mode", {1: "check", 2: "ask", 3: "keep", 4: "discard", 5: "request", 6: "answer"}),
    (420, "document_type", {1: "cash in.*внес", 2: "cash out.*изъят", 3: "report"}),
    (423, "mode", {1: "restore", 9: "leave"}),
    (493, "mode", {0x20: "/ проверять", 0x2D: "не проверять"}),
    (128, "totalizer", {
        1: "sales in", 2: "sale returns", 3: "purchases in", 4: "purchase returns", 5: "sale corr", 7: "purchase corr",
        9: "cash in", 10: "cash out", 11: "sales.*type 0", 19: "sales.*cashless", 21: "sale returns.*type 0",
        38: "purchases.*type 7", 49: "purchase returns.*cashless", 51: "sale corr.*cash /", 53: "prepayment",
        54: "credit", 55: "встречн", 60: "sale corr.*turnover at the standard", 72: "purchase corr.*cashless",
        89: "purchase corr.*VAT at 10/110", 91: "cash in.*type 0", 109: "cash out.*cashless", 111: "drawer.*type 0",
        121: "sales.*turnover.*10%", 122: " 0%", 123: "without", 124: "turnover.*computed", 125: "turnover.*10/110",
        126: "VAT at the standard", 127: "VAT at 10%", 128: "VAT at the computed", 130: "sale returns",
        140: "purchases", 150: "purchase returns", 160: "document: total", 171: "items", 172: "type 0", 180: "cash /",
        181: "cashless", 182: "discounts", 191: "sales, grand", 194: "purchase returns, grand", 195: "sale corr",
        197: "purchase corr", 200: "sales.*full prepayment", 211: "sale returns.*: prepayment",
        222: "purchases.*advance", 233: "purchase returns.*full settlement", 240: "sales.*cash /",
        245: "sale returns.*cash /", 250: "purchases.*cash /", 255: "purchase returns.*cash /", 264: "sales.*part pay",
        275: "sale returns.*transfer", 286: "purchases.*repayment", 290: "purchase returns.*full prepayment"}),
    (129, "counter", {
        1: "sales in", 2: "sale returns in", 3: "purchases in", 4: "purchase returns in", 5: "sale corr",
        7: "purchase corr", 9: "cash in", 10: "cash out", 11: "non-fiscal", 12: "sales cancelled",
        18: "purchase corrections cancelled", 22: "non-fiscal.*cancelled"}),
]
# fmt: on


@pytest.mark.parametrize(("code", "key", "patterns"), NAMES)
def test_names_of_values(code, key, patterns):
    assert misnamed("pilot", code, key, patterns) == {}


# fmt: off
ERRORS = {
    1: "команд", 3: "состояни", 4: "запис.*ПЗУ", 5: "запис", 6: "чит.*ПЗУ", 7: "чит.*памят", 8: "принтер|печат",
    9: "ФН.*не напечат", 12: "параметр", 14: "формат|размер", 15: "пароль", 17: "переполн", 18: "документ",
    19: "смен", 21: "час", 29: "документ", 30: "не (зарег|фискал)", 31: "номер",
    34: "нет открытого док|документ не открыт", 35: "смена не открыта", 37: "час", 38: "не за(верш|конч)",
    40: "логическ", 41: "аппаратн", 43: "уже", 45: "блокир", 46: "документ уже", 47: "смена уже", 48: "ОИСМ",
    49: "ОИСМ", 128: "не подключ", 0x82: "состояни", 0x96: "24",
}
# fmt: on


def test_error_codes():
    found = exchanges("pilot", [pilot(408, "00", error=code) for code in ERRORS], lang="ru")
    texts = {each.error.code: each.error.text for each in found}
    assert {code: texts[code] for code in ERRORS if not re.search(ERRORS[code], texts[code], re.IGNORECASE)} == {}


# A parameter's number, a key word of its name, and key words of its values.
# fmt: off
PARAMETERS = [
    (1, "tracing", {1: "details", 2: "errors"}),
    (2, "port", {0: "RS-232", 1: "virtual", 2: "RNDIS", 3: "Ethernet", 4: "Bluetooth"}),
    (3, "power-on", {0: "no", 1: "yes"}),
    (4, "OFD", {0: "RNDIS", 1: "Ethernet", 2: "register", 9: "storage"}),
    (11, "speed", {1: "19200", 2: "57600", 3: "115200"}),
    (23, "CRC", {0: "none", 1: "header", 2: "whole"}),
    (41, "speed", {1: "160", 2: "200", 3: "250", 4: "300"}),
    (47, "negative", {0: "no", 1: "yes"}),
    (48, "1200", {0: "yes", 1: "no"}),
    (52, "quantity", {0: "print quantity", 1: "omit", 2: "price", 3: "amount"}),
    (55, "reports", {1: "grand", 2: "corrections", 4: "counters", 8: "empty", 16: "payment", 32: "method", 64: "zeros",
                     128: "cashless"}),
    (58, "QR", {1: "right", 2: "wide"}),
    (59, "payments", {0: "yes", 1: "no"}),
    (113, "VAT", {4: "amount", 8: "number", 16: "words", 64: "business", 128: "omit"}),
    (115, "FFD", {2: "1.05", 4: "1.2"}),
    (201, "options", {1: "unbuffered", 2: "feed"}),
]
# fmt: on


@pytest.mark.parametrize(("number", "name", "key_words"), PARAMETERS)
def test_values_of_parameters(number, name, key_words):
    pairs = [pilot(130, f"{number:02X}00", f"0{len(str(value))} '{value}'") for value in key_words]
    labels, texts = zip(*(lines[-1] for lines in shown("pilot", pairs)), strict=True)
    assert name.lower() in labels[0].lower()
    assert wrong_meanings(key_words, texts) == {}
