"""Synthetic faults written from the protocol document: each has its cause told first, and a twin that is healthy."""

import json
import re

import pytest

from analyzer import open_capture
from tests.support.literal import frame, output, receipts

KKT = "shtrih-kkt"


def le(number, size):
    return number.to_bytes(size, "little", signed=number < 0).hex()


def ok(code, data="", reply="1E", password=30):
    return f"{code} {le(password, 4)} {data}", f"{code} 00 {'' if len(code) > 2 and reply == '1E' else reply}"


def refused(pair, error):
    return pair[0], f"{pair[0].split()[0]} {error}"


def status(mode="02", submode="00", flags="9202", operator=30, tail="", battery="9F", keys="00"):
    return ok(
        "10",
        reply=f"{operator:02x} {flags} {mode} {submode} 00 {battery}DD 0000 00 0000 {keys} {tail}",
        password=operator,
    )


def full_status(date="02031A", tail=""):
    before = "1E 'C1' 6400 010218 01 0500 9202 02 00 00 'NA' 0000 010110"
    return ok("11", reply=f"{before} {date} 0A0000 00 F22FCE73 0400 0000 01 13 878307CB0100 {tail}")


def storage(phase="03", last="1A03020900", number=76):
    return ok("FF01", reply=f"{phase} 00 00 01 00 {last} '9999078900001234' {le(number, 4)}")


def item(quantity=10**6, price=10000, vat="01", department=1, method=4, kind=1, name="'Хлеб'", operation=1, tax="FF*5"):
    sums = f"{le(quantity, 6)} {le(price, 5)} FF*5 {tax}"
    return ok("FF46", f"{operation:02x} {sums} {vat} {department:02x} {method:02x} {kind:02x} {name}")


def old_item(code="80", quantity=1000, price=10000, department=1, taxes="01000000", name="'Хлеб':40"):
    return ok(code, f"{le(quantity, 5)} {le(price, 5)} {department:02x} {taxes} {name}")


def close(cash=10000, card=0, rounding=0, system="01", text="", number=77, vat=0):
    sums = f"{le(cash, 5)} {le(card, 5)} 00*70 {rounding:02x} {le(vat, 5)} 00*25"
    return ok("FF45", f"{sums} {system} {text}", f"00*5 {le(number, 4)} 15CD5B07")


def old_close(cash=10000, percent=0):
    return ok("85", f"{le(cash, 5)} 00*15 {le(percent, 2)} 00*4 00*40", "1E 00*5")


def tag(number, value, size, code="FF0C"):
    return ok(code, f"{le(number, 2)} {le(size, 2)} {value}")


def check_code(code, result="03 00 02 00"):
    return ok("FF61", f"01 00 {size_of(code):02x} 00 {code}", result)


def bind_code(code):
    return ok("FF67", f"{size_of(code):02x} {code}", "444D 01")


def size_of(code):
    return len(code.replace("' 1D '", " ").strip("'"))


def registration(systems="01", modes="00", inn="7707083893"):
    return ok("FF06", f"'{inn}  ' '0000000001012345    ' {systems} {modes}", "01000000 15CD5B07")


def correction(by_order="00"):
    return ok("FF4A", f"{by_order} 01 {le(500, 5)} {le(500, 5)} 00*50 01", "0100 4E000000 15CD5B07")


def qr(length=20, dot=4, version=0):
    return ok("DE", f"03 {le(length, 2)} 00 {version:02x} 00 {dot:02x} 00 01 01")


def model(features="0820401320EC0100"):
    return "F7 01", f"F7 00 {features} 30 18 01 0C 10 00 00 00*4 1E000000 00 06 FF00 30 40 5802 12 13 18 11 11"


def payment(outcome):
    return "FF51", f"FF51 00 01 01 {le(10000, 5)} {outcome} 'A1' 00"


def version(code):
    return [model(), ok("1F", "11 0100 11", code)]


OPEN, SALE = ok("8D", "00"), [ok("8D", "00"), item()]
CODE = "'010460043993125621JgXJ5.T' 1D '93Mdlr'"
OTHER_CODE = CODE.replace("JgXJ5", "AbCd7")
ACCEPT, BLOCK = ok("FF69", "01", "0F"), ok("DD", "00 00 41*64")
TEXT_FIELD, TABLE = ok("2E", "04 01", "'ТЕКСТ':40 01 08"), ok("2D", "04", "'ТЕКСТ В ЧЕКЕ':40 0E00 01")
FONTS, BUFFER = ok("26", "01", "4002 0C 18 07"), ok("FF32", "6400", "40")
SYSTEMS = ok("FF09", reply="1A01010A00 '7707083893  ' '0000000001012345    ' 02 00 01000000 15CD5B07")
UNIT, UNIT_NAME = tag(2108, "00", 1, "FF4D"), tag(1197, "'kg'", 2, "FF4D")
CLOSE_STORAGE = [ok("FF3D"), ok("FF3E", reply="01000000 15CD5B07")]
CASHIER = [status(operator=1), status()]
BASIS = tag(1178, "80D3A069", 4)
VALUE, STATE, SUM, TAG, ERROR = "bad-value", "wrong-state", "sum-mismatch", "bad-tag-value", "device-error"

# What comes before, the faulty exchange, its error, its healthy twin, the first finding and what that says.
FAULTS = {
    "test period": ([], ok("19", "64"), "33", ok("19", "63"), VALUE, "100.*1 to 99"),
    "drawer": ([], ok("28", "02"), "33", ok("28", "01"), VALUE, "Drawer.* 2"),
    "no lines": ([], ok("29", "02 00"), "33", ok("29", "02 01"), VALUE, "Lines.* 0"),
    "cut": ([], ok("25", "02"), "33", ok("25", "01"), VALUE, "Cut.* 2"),
    "font": ([FONTS], ok("2F", "02 09 'А':40"), "33", ok("2F", "02 07 'А':40"), VALUE, "9.*7 .*#1"),
    "short line": ([], ok("17", "02 'Чек'"), "7E", ok("17", "02 'Чек':40"), "length-mismatch", "3 bytes.*40"),
    "utf-8 name": ([OPEN], item(name="utf8'Хлеб ржаной'"), "33", item(), "wrong-encoding", "UTF-8"),
    "hour": ([], ok("21", "180000", ""), "33", ok("21", "170000", ""), VALUE, "Time"),
    "bcd date": ([], ok("22", "251226", ""), "7D", ok("22", "190C1A", ""), VALUE, "BCD"),
    "date in the past": ([storage()], ok("22", "01011A", ""), "07", ok("22", "02031A", ""), VALUE, "01-01.*03-02"),
    "other date": ([ok("22", "02031A", "")], ok("23", "03031A", ""), "7C", ok("23", "02031A", ""), STATE, "03-02"),
    "row": ([TABLE], ok("1F", "04 0F00 01", "00"), "33", ok("1F", "04 0E00 01", "00"), VALUE, "15.*14"),
    "table 0": ([], ok("1F", "00 0100 01", "00"), "5D", ok("1F", "01 0100 01", "00"), VALUE, "Table.* 0"),
    "long value": (
        [TEXT_FIELD], ok("1E", "04 0100 01 'Магазин 1'", ""), "33", ok("1E", "04 0100 01 'Да':8", ""), VALUE, "9.*8",
    ),
    "lines reversed": ([], ok("C1", "50 10"), "33", ok("C1", "10 50"), VALUE, "80.*16"),
    "line 201": ([], ok("C0", "C9 01*40"), "33", ok("C0", "C7 01*40"), VALUE, "201"),
    "big-endian line": ([], ok("C3", "0100 0064"), "33", ok("C3", "0100 6400"), VALUE, "25600.*100"),
    "ragged image": ([], ok("C4", "0200 01*64"), "7E", ok("C4", "0200 01*80"), VALUE, "40 bytes"),
    "lines-512": ([model()], ok("4D", "0100 5902 01 01 02"), "33", ok("4D", "0100 5802 01 01 02"), VALUE, "601.*600"),
    "scale": ([], ok("4D", "0100 1000 01 07 02"), "33", ok("4D", "0100 1000 01 06 02"), VALUE, "7.*1 to 6"),
    "past the buffer": (
        [], ok("4E", "01 B004 0200 00 0101"), "33", ok("4E", "01 AF04 0200 00 0101"), VALUE, "within the buffer",
    ),
    "ean letters": (
        [], ok("CB", "50 02 02 00 02 '46A'"), "33", ok("CB", "50 02 02 00 02 '460043993125'"), VALUE, "12 or 13",
    ),
    "block": ([], ok("DD", "00 80 41*64"), "33", BLOCK, VALUE, "128.*127"),
    "dot": ([BLOCK], qr(dot=9), "33", qr(), VALUE, "9.*3 to 8"),
    "qr version": ([BLOCK], qr(version=41), "33", qr(), VALUE, "41"),
    "not loaded": ([BLOCK], qr(length=100), "33", qr(length=64), VALUE, "100.*block 1"),
    "tax group": ([OPEN], old_item(taxes="14000000"), "33", old_item(), VALUE, "Tax groups.*20"),
    "goods code": (
        [OPEN], old_item(department=255), "33", old_item(department=255, taxes="09*4", name="'0005':40"), VALUE, "0001",
    ),
    "short name": ([OPEN], old_item(name="'Хлеб'"), "7E", old_item(), "length-mismatch", "4 bytes.*40"),
    "price": ([OPEN], old_item(price=0x1027000000), "61", old_item(), VALUE, "Price.*100.00"),
    "product": ([OPEN], item(quantity=10**13), "60", item(), SUM, "10000000 × 100.00"),
    "no quantity": ([OPEN], item(quantity=0), "62", item(), VALUE, "quantity is 0"),
    "department": ([OPEN], item(department=17, method=9), "63", item(), VALUE, "Department.*17"),
    "vat index": ([OPEN], item(vat="03"), "33", item(vat="04"), VALUE, "VAT rate.*03"),
    "method": ([OPEN], item(method=8), "33", item(), VALUE, "Payment method.*8"),
    "operation 0": ([OPEN], item(operation=0), "33", item(), "operation-mismatch", "is 0.*1 to 4"),
    "long name": ([OPEN], item(name="41*129"), "33", item(name="41*128"), VALUE, "129.*128"),
    "percent": (SALE, old_close(percent=10000), "40", old_close(), VALUE, "100.00.*99.99"),
    "rounding": ([OPEN, item(price=10030)], close(rounding=50), "40", close(rounding=30), SUM, "0.50.*100.30"),
    "two systems": (SALE, close(system="03"), "33", close(), VALUE, "one bit"),
    "other system": ([SYSTEMS, *SALE], close(), "33", close(system="02"), VALUE, "general.*simplified"),
    "underpaid": (SALE, close(cash=100), "45", close(), SUM, "99.00 short"),
    "discount": (
        SALE, ok("86", f"{le(20000, 5)} 00*44"), "5F", ok("86", f"{le(200, 5)} 00*44"), SUM, "200.00.*100.00",
    ),
    "void": ([OPEN, old_item()], old_item("84", department=2), "65", old_item("84"), SUM, "0.00.*department 2"),
    "no cash": (
        [ok("1A", "F1", f"1E {le(5000, 6)}")], ok("51", le(9000, 5), "1E 0500"), "46", ok("51", le(900, 5), "1E 0500"),
        SUM, "50.00.*90.00.*40.00",
    ),
    "no cash for a refund": (
        [ok("1A", "F1", f"1E {le(5000, 6)}")], old_item("82"), "46", old_item("82", price=900), SUM, "50.00.*100.00",
    ),
    "no B0h": ([status(submode="03")], ok("40"), "58", ok("B0"), STATE, "40h.*B0h"),
    "hundredfold": (SALE, close(0, 10**6), "4D", close(0, 10000), SUM, "100 times"),
    "report in a receipt": (SALE, ok("41"), "73", ok("89", reply=f"1E {le(10000, 5)}"), STATE, "receipt is open.*#1"),
    "clock in a shift": ([status()], ok("21", "0A0000", ""), "73", ok("13"), STATE, "shift is open"),
    "test run": ([ok("19", "01")], OPEN, "73", ok("2B"), STATE, "test run.*2Bh"),
    "no dump": ([status()], ok("02"), "73", ok("01", "03", "0100"), STATE, "01h"),
    "clock behind": ([storage(), full_status("01011A")], OPEN, "07", ok("13"), STATE, "2026-01-01.*2026-03-02"),
    "closed storage": (CLOSE_STORAGE, ok("E0"), "02", ok("13"), STATE, "storage is closed"),
    "no system": ([ok("FF05", "00")], registration("00"), "09", registration(), VALUE, "at least one"),
    "offline cipher": ([ok("FF05", "00")], registration(modes="03"), "09", registration(modes="02"), VALUE, "not both"),
    "term": ([storage("01"), ok("FF05", "00")], registration(), "05", registration("02"), ERROR, "not yet registered"),
    "long block": ([BUFFER], ok("FF33", "0000 41 00*65"), "33", ok("FF33", "0000 40 00*64"), VALUE, "65.*64"),
    "past the end": ([BUFFER], ok("FF33", "4000 40 00*64"), "33", ok("FF33", "4000 24 00*36"), VALUE, "100"),
    "cashier's rights": (CASHIER, ok("41", password=1), "4F", ok("41"), VALUE, "operator 1.*administrator"),
    "password reversed": ([], ok("13", password=30 << 24), "4F", ok("13"), VALUE, "high byte first"),
    "no cutter": ([model("0800401320EC0100")], ok("25", "00"), "37", ok("13"), ERROR, "lacks it.*Cutter"),
    "new tag": ([*version("02"), *SALE], UNIT, "33", UNIT_NAME, TAG, "1.05.*2108"),
    "old tag": ([*version("04"), *SALE], UNIT_NAME, "0B", UNIT, TAG, "1.2.*1197"),
    "no unit": ([*version("04"), *SALE], close(), "A4", UNIT, TAG, "Хлеб.*2108"),
    "no basis": ([ok("FF35")], correction(), "0D", BASIS, TAG, "1178"),
    "no order": ([ok("FF35"), BASIS], correction("01"), "0D", correction(), TAG, "1179"),
    "no code": ([OPEN, item(kind=33)], close(), "A4", bind_code(CODE), TAG, "Хлеб.*no code"),
    "no tax system": (SALE, close(system="00"), "33", close(system="00"), VALUE, "Taxation system.* 0"),
    "no taxes": ([model(), ok("1F", "01 0100 06", "01"), *SALE], close(), "33", close(vat=1667), VALUE, "tax mode 1"),
    "vat amount": ([OPEN], item(tax=le(20000, 5)), "33", item(tax=le(1667, 5)), SUM, "200.00.*100.00"),
    "clock moved": ([ok("21", "0A0000", "")], OPEN, "17", OPEN, STATE, "set in #1"),
    "shift of the storage": ([storage()], ok("FF3D"), "02", OPEN, STATE, "shift is open"),
    "other operator": ([old_item()], ok("88", password=2), "59", old_item(), STATE, "operator 30"),
    "no separator": ([], check_code(CODE.replace("' 1D '", "")), "D3", check_code(CODE), VALUE, "GS"),
    "scanner prefix": ([], check_code("']d2" + CODE[1:]), "33", check_code(CODE), VALUE, "prefix"),
    "layout": ([], check_code(CODE.replace("JgX", "ОпЧ")), "D3", check_code(CODE), VALUE, "Cyrillic"),
    "other code": ([check_code(CODE), ACCEPT, *SALE], bind_code(OTHER_CODE), "A5", bind_code(CODE), STATE, "not among"),
    "cleared code": (
        [check_code(CODE), ACCEPT, ok("FF69", "02"), *SALE], bind_code(CODE), "AC", close(), STATE, "discarded.*#3",
    ),
}  # fmt: skip

# Each is accepted, and shows something amiss.
STATES = {
    "forged code": ([check_code(CODE, "01 00 02 00"), ACCEPT], "marking-check", "not genuine"),
    "sale forbidden": ([check_code(CODE, "03 00 02 02 00 07"), ACCEPT], "marking-check", "does not allow"),
    "notices": ([ok("FF68", reply="01 F401 01000000 1A02010900 5A")], "ofd-backlog", "OISM.*90"),
    "marking blocked": ([ok("FF70", reply="00 00 00 00 00 00 0000")], "ofd-backlog", "blocked"),
    "few documents": ([ok("FF63", reply="0A000000 00100000")], "storage-full", "10"),
    "closed storage": ([storage("07"), storage("0F")], "not-ready", "closed"),
    "failed payment": ([payment("02"), payment("04"), payment("04")], "payment-failed", "100.00"),
    "battery": ([status(battery="50"), status(battery="51")], "hardware-fault", "1.57 V"),
    "keys": ([*version("04"), status(keys="03")], "key-update", "urgently"),
    "paper sensor": ([model(), status(flags="1202")], "paper-out", "F7h .#1"),
    "printer": ([status(tail="02")], "hardware-fault", "printer fault"),
}

DAY = [
    model(), full_status(), storage(), SYSTEMS, FONTS, TABLE, TEXT_FIELD, ok("1F", "11 0100 11", "04"),
    ok("41"), status("04"), ok("1E", "04 0100 01 'Магазин':8", ""), ok("21", "0A0000", ""), ok("22", "02031A", ""),
    ok("23", "02031A", ""), ok("FF41"), tag(1021, "cp866'Иванова'", 7), ok("E0"), ok("50", le(50000, 5), "1E 0600"),
    ok("C0", "01 0F*40"), ok("C4", "0200 0F*120"), ok("C1", "01 04"), ok("2F", "02 07 'Добро пожаловать':40"),
    check_code(OTHER_CODE, "01 00 02 00"), ok("FF69", "00"), check_code(CODE, "03 00 02 02 00 0F"), ACCEPT,
    OPEN, tag(1008, "'+79001234567'", 12), item(kind=33), UNIT, bind_code(CODE),
    item(quantity=500000, price=60, vat="02"), ok("89", reply=f"1E {le(10030, 5)}"), BLOCK, qr(),
    close(cash=4000, card=6000, rounding=30, system="02", number=79), status(submode="05"), status(), ok("8C"),
    old_item(), old_item(price=500), old_item("84", price=500), old_close(9000, 1000), ok("28", "00"),
    ok("8D", "02"), item(operation=2), close(system="02", number=81), OPEN, item(), ok("88"),
    ok("FF3A", "51000000", "0300 1000"), ok("FF3B", reply="1E04 0100 02"), refused(ok("FF3B"), "08"),
    BUFFER, ok("FF33", "0000 40 00*64"), ok("FF33", "4000 24 00*36"), ok("FF63", reply="A0860100 00100000"),
    ok("FF68", reply="00 0000 00000000 0000000000 00"), ok("51", le(1000, 5), "1E 0C00"), ok("40"), ok("29", "02 03"),
    ok("25", "01"), ok("FF42"), ok("41"), status("04"),
]  # fmt: skip


def problems(pairs, *options):
    found = json.loads(output(KKT, pairs, "check", "--format", "json", "--lang", "en", *options))["problems"]
    return [(each["id"], each["text"]) for each in found if each["severity"] != "info"]


@pytest.mark.parametrize("name", FAULTS)
def test_the_cause_comes_first_and_the_twin_is_healthy(name):
    before, faulty, error, twin, finding_id, words = FAULTS[name]
    first, text = problems([*before, refused(faulty, error)])[0]
    assert (first, bool(re.search(words, text))) == (finding_id, True), text
    assert problems([*before, twin], "--strict") == []


@pytest.mark.parametrize("name", STATES)
def test_a_bad_state_is_told(name):
    pairs, finding_id, words = STATES[name]
    ((first, text),) = problems(pairs)
    assert (first, bool(re.search(words, text))) == (finding_id, True), text


@pytest.mark.parametrize(
    "pairs",
    [
        [*CLOSE_STORAGE, storage("07")],
        [payment("03")],
        [status(battery="00")],
        [ok("10", reply="01 9000 02 00 00 3348 0000 00 FFFFFF")],
        [status(keys="03")],
        [*version("04"), status(keys="FF")],
        [status(flags="1202")],
        [model("0020401320EC0100"), status(flags="1202")],
    ],
)
def test_a_state_that_was_meant_or_may_be_junk_raises_nothing(pairs):
    assert problems(pairs) == []


def test_the_drawer_read_after_a_refusal_explains_it():
    first, text = problems([refused(ok("51", le(9000, 5)), "46"), ok("1A", "F1", f"1E {le(5000, 6)}")])[0]
    assert (first, "40.00" in text) == (SUM, True)


def test_a_varied_day_raises_nothing():
    assert problems(DAY, "--strict") == []


@pytest.mark.parametrize("error", ["61", "30", "4B"])
def test_an_error_about_something_else_is_not_blamed_on_the_department(error):
    found = problems([OPEN, refused(item(department=17), error)])
    assert [finding_id for finding_id, _ in found] == [ERROR, VALUE]
    assert "another reason" in found[1][1]


@pytest.mark.parametrize("error", ["AA", "A7"])
def test_a_register_with_a_storage_has_no_eklz(error):
    assert "EKLZ" not in output(KKT, [*SALE, refused(bind_code(CODE), error)], "check", "--lang", "en")


def test_a_long_serial_number_is_whole():
    assert "12345678901234" in output(KKT, [full_status(tail="0000 3A0B")], "check")


def test_a_value_is_judged_at_a_length_that_the_register_takes():
    assert problems([ok("28", "00 07"), refused(ok("28", "05 07"), "33")])[0][0] == VALUE
    found = problems([refused(ok("28", "05 07"), "33")])
    assert found[0][0] == "length-mismatch"
    assert any("may have moved" in text for _, text in found)


def test_a_wrong_encoding_outlives_redaction():
    line = ok("17", "02 utf8'Иванов Пётр':40")
    redacted = output(KKT, [line], "check", "--redact", "--lang", "en")
    assert "UTF-8" in redacted
    assert "Иванов" not in redacted
    assert "UTF-8" not in output(KKT, [ok("17", "02 'Иванов Пётр':40")], "check", "--redact", "--lang", "en")


@pytest.mark.parametrize(
    ("request_", "finding_id"),
    [(item(department=17)[0], VALUE), (item()[0].replace("FF*5", "0100000000", 1), SUM), (item()[0], None)],
)
def test_a_request_that_only_the_paste_damaged_is_judged(tmp_path, request_, finding_id):
    edited = frame(KKT, request_, True).replace("Хлеб".encode("cp1251"), b"XXXX")
    path = tmp_path / "paste.txt"
    path.write_text(f"-> {edited.hex(' ')}\n<- 06\n<- {frame(KKT, 'FF46 33', False).hex(' ')}\n-> 06\n")
    (exchange,) = open_capture(path, protocol=KKT)
    assert {each.id for each in exchange.findings} & {VALUE, SUM} == ({finding_id} if finding_id else set())


def lost(pair):
    return pair[0], None


def card_total(amount):
    return ok("1A", "C5", f"1E {le(amount, 6)}")


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [
        (storage(number=76), [status(), storage(number=77)], "closed"),
        (storage(number=76), [storage(number=77)], "closed"),
        (storage(number=76), [*SALE, close(0, 10000, number=78)], "closed"),
        (card_total(500), [status(), card_total(10500)], "closed"),
        (storage(number=76), [status(), storage(number=76)], "unknown"),
        (card_total(500), [status()], "unknown"),
    ],
)
def test_a_counter_settles_a_receipt_whose_close_was_lost(before, after, outcome):
    first = receipts(KKT, [before, *SALE, lost(close(0, 10000)), *after])["receipts"][0]
    assert first["outcome"] == outcome


@pytest.mark.parametrize(("others", "is_told"), [(1, True), (3, True), (4, False)])
def test_a_receipt_repeated_after_other_customers(others, is_told):
    other = [OPEN, item(price=700), close(700)]
    found = problems([*SALE, lost(close()), *other * others, *SALE, close()])
    assert any(each == "double-receipt" and "another customer" in text for each, text in found) == is_told
    assert problems([*SALE, close(), *other * others, *SALE, close()]) == []
