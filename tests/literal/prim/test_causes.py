"""Synthetic faults, each with the finding that must come first and words of its text, and their healthy twins."""

import json

import pytest

from dissectors.prim.errors import ERRORS
from tests.support.prim import wire
from tests.support.prim_talk import (
    CLOSE,
    DT,
    ITEM,
    NEW_MODEL,
    OLD_MODEL,
    OPEN,
    PAY,
    REFUND,
    SALE,
    START,
    TEA,
    TEA_TAG,
    TOTAL,
    cash,
    say,
    storage,
    timeline,
    whole,
)


def item(fields, error):
    return [OPEN, say("11", fields, state=1, error=error)]


SHIFT_CLOSED = {"flags": "01"}
NO_DATE_SETTING = say("95", "", "3.2;9600;01;;;00;00;")
CARD_FOR_SALES = say("4B", "02;", "02;КАРТА;00;00;00;01;1;")
SIMPLIFIED_ONLY = say("8F", "00;00;", ";;;02;00;")
LONG_NAME = "Сыр полутвёрдый Российский классический 50% весовой"
UTF_8_NAME = "Молоко пастеризованное".encode().decode("cp866")

# fmt: off
FAULTS = {
    "decimal comma": (item("Чай;;186,11;2.000;шт;01;;", "0203"), "bad-value", "Price", "decimal comma"),
    "thousands": ([say("32", DT + "1 000.00;", error="0203")], "bad-value", "Amount", "separators"),
    "three places": (item("Чай;;186.115;2.000;шт;01;;", "0203"), "bad-value", "186.115", "2 decimal places"),
    "four places": (item("Чай;;186.11;0.3475;кг;01;;", "0204"), "bad-value", "Quantity", "0.3475"),
    "negative price": (item("Скидка;;-10.00;1.000;шт;01;;", "0C03"), "bad-value", "Price", "-10.00"),
    "grams": (item("Сыр;;799.90;1347;кг;01;;", "0C04"), "bad-value", "Quantity", "1.347"),
    "no price": (item("Чай;;;2.000;шт;01;;", "0203"), "bad-value", "Price", "empty"),
    "long name": (item(f"{LONG_NAME};;1.00;1.000;шт;01;;", "0901"), "bad-value", "Name", "51", "40"),
    "empty name": (item(";;1.00;1.000;шт;01;;", "0E01"), "bad-value", "Name", "empty"),
    "long unit": (item(f"{LONG_NAME};;1.00;1.000;килограммов;01;;", "0905"), "bad-value", "Unit", "11"),
    "one hex digit": (item("Чай;;1.00;1.000;шт;1;;", "0206"), "bad-value", "Department", "zeros", "is 01"),
    "decimal department": (item("Чай;;1.00;1.000;шт;16;;", "0C06"), "bad-value", "Department", "22"),
    "unknown department": (item("Чай;;1.00;1.000;шт;07;;", "2F00"), "bad-value", "Department", "07"),
    "utf-8": (item(f"{UTF_8_NAME};;1.00;1.000;шт;01;;", "0901"), "wrong-encoding", "UTF-8", "Молоко"),
    "empty cashier": ([say("10", DT + "00;;;;01;;", error="0E04")], "bad-value", "Cashier", "empty"),
    "counted without the date": ([say("10", DT + "00;;;;01;;", error="0E02")], "bad-value", "Cashier"),
    "document type": ([say("10", DT + "07;Иванова;;;01;;", error="0C03")], "bad-value", "Document type", "7"),
    "dotted date": ([say("10", "15.03.26;1200;00;Иванова;;;01;;", error="0201")], "bad-value", "Date", "15.03.26"),
    "long year": ([say("01", "15032026;1200;", error="0201")], "bad-value", "15032026", "DDMMYY"),
    "seconds": ([say("30", "150326;120000;", error="0202")], "bad-value", "Time", "120000"),
    "month first": ([say("01", "031526;1200;", error="0300")], "bad-value", "Date", "month"),
    "clock set back": ([START, say("10", "150325;1200;00;Иванова;;;01;;", error="7700")],
        "bad-value", "2025-03-15", "earlier"),
    "clock jump": ([START, say("30", "180326;1200;", error="0800")], "device-error", "2026-03-18", "2026-03-15"),
    "dates reversed": ([say("05", DT + "1111;100326;010326;", error="2B00", **SHIFT_CLOSED)],
        "bad-value", "First date"),
    "speed": ([say("94", "14400;01;;;01;00;", error="0C01")], "bad-value", "14400", "115200"),
    "payment type": ([OPEN, ITEM, TOTAL, say("13", "09;400.00;;", state=3, error="2700")],
        "bad-value", "Payment type", "09"),
    "card refund": ([CARD_FOR_SALES, REFUND, ITEM, TOTAL, say("13", "02;372.22;;", state=3, error="0B00")],
        "bad-value", "refund", "#1"),
    "no article": (item("Чай;186.11;2.000;шт;01;;", "0204"), "length-mismatch", "field: “Article”."),
    "extra field": (item("Чай;;;186.11;2.000;шт;01;;", "0203"), "length-mismatch", "extra field", "3"),
    "no card name": ([OPEN, ITEM, TOTAL, say("13", "00;400.00;", state=3, error="0100")],
        "length-mismatch", "Card name"),
    "no last separator": ([say("32", DT + "100.00", error="0100")], "length-mismatch", "separator"),
    "surplus": ([OPEN, ITEM, say("12", "372.22;", state=2, error="0100")], "length-mismatch", "extra fields"),
    "no time": ([say("10", "150326;00;Иванова;;;01;;", error="0202")], "length-mismatch", "no time"),
    "no unit": (item("Чай;;186.11;2.000;01;;", "0100"), "length-mismatch", "field: “Unit”."),
    "comma as a malformed message": (item("Чай;;186,11;2.000;шт;01;;", "0100"), "bad-value", "comma"),
    "short password": ([START, say("30", DT, error="0100", password="AER"), START], "length-mismatch", "6 characters"),
    "no date": ([START, say("10", "00;Иванова;;;01;;", error="0100")], "length-mismatch", "lacks the date", "#1"),
    "unwanted date": ([NO_DATE_SETTING, say("32", DT + "100.00;", error="0100")], "length-mismatch", "without them"),
    "date in an item": (item(DT + TEA, "0100"), "length-mismatch", "date and time"),
    "no total": ([OPEN, ITEM, say("13", "00;400.00;;", state=2, error="0D00")], "wrong-state", "12h"),
    "empty receipt": ([OPEN, say("12", state=1, error="0D00")], "wrong-state", "no items", "11h"),
    "item after total": ([OPEN, ITEM, TOTAL, say("11", TEA, state=3, error="0D00")], "wrong-state", "totalled", "#3"),
    "unpaid": ([OPEN, ITEM, TOTAL, say("14", state=3, error="0D00")], "wrong-state", "13h"),
    "paid twice": ([OPEN, ITEM, TOTAL, PAY, say("13", "02;10.00;;", state=5, error="0D00")],
        "wrong-state", "paid in full"),
    "underpaid": ([OPEN, ITEM, TOTAL, say("13", "00;372.00;;", state=4), say("14", state=4, error="0D00")],
        "sum-mismatch", "0.22"),
    "card above total": ([OPEN, ITEM, TOTAL, say("13", "02;400.00;;", state=3, error="0C02")], "sum-mismatch", "27.78"),
    "report in a receipt": ([OPEN, ITEM, say("30", DT, state=2, error="0D00")], "wrong-state", "receipt is open", "#1"),
    "line with no document": ([START, say("51", "Привет;", error="0D00")], "wrong-state", "50h"),
    "no session": ([say("30", DT, error="0700", flags="08")], "wrong-state", "01h"),
    "no shift": ([say("10", DT + "00;Иванова;;;01;;", error="2500", **SHIFT_CLOSED)], "wrong-state", "02h"),
    "header in a shift": ([START, say("4E", "ООО;;;;;;", error="1500")], "wrong-state", "shift is open", "31h"),
    "shift overdue": ([START, whole(TEA_TAG, error="8600")], "shift-expired", "24 hours"),
    "not fiscal": ([say("02", DT, error="1A00", permanent="80", **SHIFT_CLOSED)], "wrong-state", "fiscal mode"),
    "archive closed": ([storage(phase="07"), whole(TEA_TAG, error="7200")], "wrong-state", "archive"),
    "drawer short": ([cash("100.00"), *SALE, say("33", DT + "500.00;", error="1200")],
        "sum-mismatch", "472.22", "27.78"),
    "refund short": ([cash("100.00"), whole(TEA_TAG, kind="02;00;", error="1200")], "sum-mismatch", "272.22"),
    "total": ([whole(TEA_TAG, total="400.00", error="1001")], "sum-mismatch", "372.22", "400.00"),
    "payment tags": ([whole(TEA_TAG, "<1031>300.00", "<1081>70.00", error="1002")], "sum-mismatch", "370.00"),
    "field count": ([whole(TEA_TAG, *["Текст"] * 11, count="12", error="0100")], "bad-value", "18", "0C"),
    "comma in a tag": ([whole("<105901>Чай|186,11|2.000|01010401|", error="6527")], "bad-tag-value", "1079", "comma"),
    "bar in a name": ([whole("<105901>Чай|зелёный|186.11|2.000|01010401|", error="6527")], "bad-tag-value", "1059"),
    "item kind": ([whole("<105901>Чай|186.11|2.000|01010901|", error="6527")], "bad-tag-value", "1214", "9"),
    "tax group": ([whole("<105901>Чай|186.11|2.000|01140401|", error="6300")], "bad-tag-value", "tax group 20"),
    "no items": ([whole("ИТОГ", error="6200")], "bad-tag-value", "1059"),
    "no supplier": ([whole(TEA_TAG, "<122201>04", error="6200")], "bad-tag-value", "1226"),
    "stray item tag": ([whole(TEA_TAG, "<122602>7700000016", error="6100")], "bad-tag-value", "item 2"),
    "tax system": ([SIMPLIFIED_ONLY, whole(TEA_TAG, "<1055>01", error="7900")], "bad-tag-value", "1055", "#1"),
    "tag twice": ([whole(TEA_TAG, "<1008>a@example.com", "<1008>b@example.com", error="6100")],
        "duplicate-tag", "1008"),
    "customer's INN": ([whole(TEA_TAG, "<1228>77000000", error="652D")], "bad-tag-value", "1228", "8"),
    "cashier's INN": ([whole(TEA_TAG, cashier="Иванова|7700000016", error="7900")],
        "bad-value", "Cashier", "12 digits"),
    "long free field": ([whole(TEA_TAG, "=" * 81, error="092D")], "bad-value", "81", "80"),
    "position": ([whole(TEA_TAG, error="1F23")], "bad-value", "Column", "free field 1"),
    "password": ([START, say("30", DT, error="0500", password="0000")], "device-error", "#1"),
    "clock in a shift": ([say("42", DT, error="0300")], "device-error", "shift is open"),
    "tag not allowed": ([whole(TEA_TAG, "<1199>01", error="612D")], "bad-tag-value", "<1199>01"),
    "cover": ([say("30", DT, error="1800", printer="1A16121212")], "device-error", "Cover open"),
    "no storage": ([OLD_MODEL, say("29", error="0600")], "device-error", "fiscal storage"),
    "memory fault": ([say("97", "", "ПРИМ-08ТК;3.2;", permanent="8C")], "hardware-fault", "Fiscal memory fault"),
    "receipt twice": ([storage(), whole(TEA_TAG, reply=None), whole(TEA_TAG), storage("2D010000")],
        "double-receipt", "299", "301"),
    "cash twice": ([cash("100.00"), say("32", DT + "50.00;", None), say("32", DT + "50.00;"), cash("200.00")],
        "repeated-operation", "200.00"),
    "item twice": ([OPEN, say("11", TEA, None), say("11", TEA, "372.22;744.44;", state=2)],
        "repeated-operation", "744.44"),
    "payment twice": ([OPEN, ITEM, TOTAL, say("13", "02;186.11;;", None), say("13", "02;186.11;;", state=5)],
        "repeated-operation", "ran twice"),
    "not printed": ([whole(TEA_TAG, error="0001"), whole(TEA_TAG)], "double-receipt", "372.22"),
}
# fmt: on

HEALTHY_DAY = [
    say("97", "", "ПРИМ 08-Ф;3.2;", flags="00"),
    say("01", DT, **SHIFT_CLOSED),
    say("94", "115200;01;;;01;00;", **SHIFT_CLOSED),
    say("42", DT, **SHIFT_CLOSED),
    say("4E", "ООО Пример;~20Магазин 7;;;;;", **SHIFT_CLOSED),
    say("4A", "05;ПЛАТЁЖНАЯ КАРТА;00;00;00;03;1;", **SHIFT_CLOSED),
    say("4C", "6622;D300;0000;", **SHIFT_CLOSED),
    say("58", "01;НДС;0.18;0;0;", **SHIFT_CLOSED),
    say("05", DT + "1111;010326;100326;", **SHIFT_CLOSED),
    say("02", DT + " ;;;;"),
    NEW_MODEL, CARD_FOR_SALES, SIMPLIFIED_ONLY, storage(), cash("0.00"),
    say("32", DT + "1000.00;"),
    *SALE, *SALE,
    OPEN, ITEM,
    say("11", "Сыр полутвёрдый Российский|классический 50% весовой;А-17;799.90;0.347;кг;0C;;",
        "277.57;649.79;", state=2),
    say("11", "Пакет;;0.00;1; ;01;;", "0.00;649.79;", state=2),
    say("1C", "~10Спасибо за покупку;", state=2),
    TOTAL, say("13", "02;300.00;МИР;", state=4), PAY, say("1A", "02;02;00;46;02;4600000000008;", state=5), CLOSE,
    OPEN, ITEM, say("17", DT),
    REFUND, ITEM, TOTAL, say("13", "00;372.22;;", state=5), CLOSE,
    whole(TEA_TAG, "<1055>02", "<1038>", "<1008>a@example.com", "<122201>04", "<122601>7700000016", "=" * 80),
    whole(TEA_TAG, "<1228>7700000016", *["Текст"] * 10, kind="00;02;"),
    say("50", DT, state=7), say("51", "Слип;", state=7), say("56", "Раз;Два;", state=7), say("52"),
    say("30", DT), say("33", DT + "500.00;1234;"),
    say("31", DT + "Иванова;;;00;", **SHIFT_CLOSED),
]  # fmt: skip
HARMLESS = {
    "no dates": [NO_DATE_SETTING, say("01"), say("33", "1000.00;1234;"), say("30")],
    "long name taken": [OPEN, say("11", f"{LONG_NAME};;1.00;1.000;шт;01;;", "1.00;1.00;", state=2)],
    "clock jump cured": [START, say("30", "180326;1200;", error="0800"), say("30", "180326;1200;")],
    "session on demand": [say("30", DT, error="0700", flags="08"), START, say("30", DT)],
    "memory bits with a storage": [NEW_MODEL, say("43", "", DT, permanent="AC")],
    "payment once": [OPEN, ITEM, TOTAL, say("13", "00;400.00;;", None), PAY, CLOSE],
    "cash once": [cash("100.00"), say("32", DT + "50.00;", None), say("32", DT + "50.00;"), cash("150.00")],
}


def findings(steps, *options):
    return json.loads(timeline(steps).output("check", "--format", "json", *options))["findings"]


def troubles(steps, *options):
    return [each for each in findings(steps, *options) if each["severity"] != "info"]


@pytest.mark.parametrize("name", FAULTS)
def test_the_cause_comes_first(name):
    steps, finding_id, *words = FAULTS[name]
    first = troubles(steps)[0]
    assert (first["id"], [word for word in words if word not in first["text"]]) == (finding_id, []), first["text"]


def test_a_varied_day_passes_a_strict_check():
    assert troubles(HEALTHY_DAY, "--strict") == []


@pytest.mark.parametrize("name", HARMLESS)
def test_what_is_harmless_is_no_trouble(name):
    assert [each["text"] for each in troubles(HARMLESS[name]) if each["id"] not in ("no-reply", "retransmission")] == []


def test_a_missing_field_is_not_told_as_the_values_that_it_moves():
    assert [each["id"] for each in troubles(FAULTS["no article"][0])] == ["length-mismatch", "device-error"]


def test_a_field_that_the_error_does_not_name_is_not_blamed():
    assert not any("“Name”" in each["text"] for each in troubles(FAULTS["long unit"][0]))


def test_a_repeated_close_is_not_met_with_advice_to_open_a_receipt():
    steps = [OPEN, ITEM, TOTAL, PAY, say("14", reply=None), say("14", error="0D00")]
    (found,) = [each for each in findings(steps) if each["id"] == "wrong-state"]
    assert "10h" not in found["text"]
    assert "35h" in found["advice"]


def test_a_wrong_total_that_the_register_took_shows_only_in_a_strict_check():
    steps = [whole(TEA_TAG, total="300.00")]
    assert (troubles(steps), [each["id"] for each in troubles(steps, "--strict")]) == ([], ["sum-mismatch"])


@pytest.mark.parametrize(
    ("printers", "headlines"),
    [
        (["1A521A1212"], ["Cutter error"]),
        (["1A52121212", "1A521A1212"], ["Cutter error"]),
        (["1A521A1212", "1A52121212"], ["Cutter error"]),
        (["1A52121212"], ["Printer error"]),
        (["1212121212"], []),
    ],
)
def test_the_general_printer_error_gives_way_to_the_part_at_fault(printers, headlines):
    assert [each["headline"] for each in troubles([say("01", DT, printer=each) for each in printers])] == headlines


@pytest.mark.parametrize(
    ("before", "text", "version"),
    [
        ([say("97", "", "ПРИМ 21-ФА;v1;1234567;0000000001012345;7700000016;LPC1055;1;")], "<210801>00", "1.0"),
        ([say("8B", "01000000;01;", "<1209>4;")], "<119701>kg", "1.2"),
        ([storage("01000000"), say("8B", "01000000;01;", "<1209>2;")], "<210801>00", "1.05"),
    ],
)
def test_a_tag_of_another_ffd_version(before, text, version):
    refused = whole(TEA_TAG, text, error="6100")
    assert f"FFD {version} has no tag" in troubles([*before, refused])[0]["text"]
    assert troubles([*before, whole(TEA_TAG)], "--strict") == []


@pytest.mark.parametrize(("sent", "is_told"), [("06", True), ("20", True), ("32", True), ("1", True), ("2", False)])
def test_a_taxation_system_that_is_not_registered_however_it_is_written(sent, is_told):
    first = troubles([SIMPLIFIED_ONLY, whole(TEA_TAG, f"<1055>{sent}", error="7900")])[0]
    assert ("is not registered" in first["text"]) == is_told


def test_a_slip_is_healthy_though_the_status_shows_no_document():
    assert troubles([START, say("50", DT), say("51", "Слип;"), say("56", "А;Б;"), say("52")], "--strict") == []


@pytest.mark.parametrize(("amount", "is_told"), [("742050.00", True), ("9000.00", False)])
def test_a_cash_out_in_kopecks(amount, is_told):
    first = troubles([cash("7420.50"), say("33", f"{DT}{amount};", error="1200")])[0]
    assert ("in kopecks" in first["text"]) == is_told


def test_an_old_document_does_not_tell_the_version():
    steps = [storage(), say("8B", "01000000;01;", "<1209>2;"), whole(TEA_TAG, "<210801>00")]
    assert troubles(steps, "--strict") == []


def test_a_refusal_quotes_a_number_as_it_was_written():
    assert "× “186,11”" in troubles(item("Чай;;186,11;2.000;шт;01;;", "0203"))[1]["text"]


def test_the_reply_to_esc_esc_is_no_unknown_command():
    log = timeline([START]).host("1B 1B", at=20).device(wire(" 00¦88¦0009¦0100¦1212121212¦"))
    assert log.severities("unknown-command") == []


def test_every_error_has_a_category():
    assert [code for code, error in ERRORS.items() if not error.category] == []


@pytest.mark.parametrize(("printer", "first"), [("1A32121272", "paper-out"), ("1212121212", "device-error")])
def test_a_lack_of_paper_leads_the_refusal_that_shows_it(printer, first):
    assert troubles([say("30", error="1800", printer=printer)])[0]["id"] == first
