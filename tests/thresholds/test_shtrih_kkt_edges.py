"""Both sides of each limit in the Shtrih register's own rules. The traffic is synthetic."""

import pytest

from tests.literal.shtrih_kkt import test_causes as kkt
from tests.literal.shtrih_kkt.test_causes import OPEN, SALE, close, item, le, ok, old_item, refused, status
from tests.support.timeline import Timeline


def says(words, *pairs):
    findings = Timeline("shtrih-kkt").talk(*pairs).report()["findings"]
    return any(words in finding["text"] for finding in findings)


# A step is 5/255 V: 0.49, 0.51, 1.98 and 2.00 V.
@pytest.mark.parametrize(("steps", "is_flat"), [("19", False), ("1A", True), ("65", True), ("66", False)])
def test_a_battery_is_flat_between_half_a_volt_and_two(steps, is_flat):
    assert says("backup battery", status(battery=steps)) == is_flat


def discounted(kopecks):
    """1 × 100.00."""
    return ok("FF0D", f"01 {le(1000, 5)} {le(10000, 5)} {le(kopecks, 5)} 00*5 01 01 00*5 'Хлеб'")


@pytest.mark.parametrize("excess", [0, 1])
@pytest.mark.parametrize(
    ("before", "command", "limit", "error", "words"),
    [
        ([OPEN], discounted, 10000, "33", "A discount of"),
        (SALE, lambda n: ok("86", f"{le(n, 5)} 00*44"), 10000, "5F", "A discount of"),
        ([OPEN], lambda n: item(tax=le(n, 5)), 10000, "33", "The VAT amount"),
        ([OPEN, old_item()], lambda n: old_item("84", price=n), 10000, "65", "The void of"),
        ([OPEN], lambda n: item(quantity=n * 10**2, price=10000), 9_999_999_999, "60", "an item can cost"),
        ([OPEN, item(price=10030)], lambda n: close(rounding=n), 30, "40", "can be rounded off"),
    ],
)
def test_a_sum_may_reach_its_limit_but_not_pass_it(before, command, limit, error, words, excess):
    assert says(words, *before, refused(command(limit + excess), error)) == bool(excess)


@pytest.mark.parametrize(("price", "is_blamed"), [(9_999_999_999, True), (10_000_000_000, False)])
def test_the_product_is_blamed_only_while_the_price_is_in_range(price, is_blamed):
    assert says("an item can cost", OPEN, refused(item(2 * 10**6, price), "60")) == is_blamed


@pytest.mark.parametrize(("rounding", "is_blamed"), [(99, True), (100, False)])
def test_a_rounding_is_compared_with_the_kopecks_while_under_a_rouble(rounding, is_blamed):
    assert says("can be rounded off", OPEN, item(price=10030), refused(close(rounding=rounding), "40")) == is_blamed


@pytest.mark.parametrize("command", ["22", "23"])
@pytest.mark.parametrize(("date", "is_behind"), [("01031A", True), ("02031A", False)])
def test_the_date_may_be_that_of_the_last_document(command, date, is_behind):
    assert says("before the last fiscal", kkt.storage(), refused(ok(command, date), "07")) == is_behind


@pytest.mark.parametrize(("last", "is_behind"), [("1A03020A00", False), ("1A03020A01", True)])
def test_the_clock_may_show_the_minute_of_the_last_document(last, is_behind):
    assert says("is behind its last", kkt.storage(last=last), kkt.full_status(), refused(OPEN, "07")) == is_behind


@pytest.mark.parametrize(("blocks", "length"), [(1, 64), (1, 65), (2, 128), (2, 129)])
def test_a_block_of_barcode_data_holds_64_bytes(blocks, length):
    loaded = [ok("DD", f"00 {block:02x} 41*64") for block in range(blocks)]
    assert says("has not loaded block", *loaded, refused(kkt.qr(length), "33")) == (length in (65, 129))


@pytest.mark.parametrize("excess", [-1, 0, 1])
@pytest.mark.parametrize(("command", "head", "size"), [("17", "02", 40), ("2F", "02 01", 40), ("87", "01 00*8", 40)])
def test_old_firmware_takes_a_text_of_one_size(command, head, size, excess):
    assert says(f"exactly {size}", refused(ok(command, f"{head} 41*{size + excess}"), "7E")) == bool(excess)


@pytest.mark.parametrize(
    ("command", "operator", "lacks_rights"),
    [("41", 1, True), ("41", 28, True), ("41", 29, False), ("27", 29, True), ("27", 30, False)],
)
def test_rights_begin_with_operators_29_and_30(command, operator, lacks_rights):
    pairs = status(operator=operator), refused(ok(command, password=operator), "4F")
    assert says("is that of operator", *pairs) == lacks_rights


@pytest.mark.parametrize(
    ("password", "words", "is_told"),
    [
        ("00000000", "high byte first", False),
        ("00000001", "high byte first", True),
        ("0000001E", "high byte first", True),
        ("0000001F", "high byte first", False),
        ("33000000", "sent as text", False),
        ("33300000", "sent as text", True),
    ],
)
def test_the_form_of_a_refused_password(password, words, is_told):
    assert says(words, (f"13 {password}", "13 4F")) == is_told


@pytest.mark.parametrize(("serial", "check", "is_told"), [(5, 4, True), (4, 4, False), (5, 3, False)])
def test_the_shortest_code_that_has_lost_its_separator(serial, check, is_told):
    code = f"'010460043993125621{'A' * serial}93{'B' * check}'"
    assert says("lost its GS", refused(kkt.check_code(code), "D3")) == is_told


def money(register, amount):
    return ok("1A", f"{register:02x}", f"1E {le(amount, 6)}")


def counter(register, count):
    return ok("1B", f"{register:02x}", f"1E {le(count, 2)}")


@pytest.mark.parametrize(
    ("read", "register", "department", "rise"),
    [
        (money, 121, 0, 10000),
        (money, 121, 1, 10000),
        (money, 125, 2, 10000),
        (money, 181, 16, 10000),
        (money, 193, 1, 4000),
        (money, 197, 1, 6000),
        (counter, 144, 1, 1),
        (counter, 148, 1, 1),
    ],
)
@pytest.mark.parametrize("is_own", [True, False])
def test_only_its_own_register_settles_a_sale_whose_close_was_lost(read, register, department, rise, is_own):
    register += 0 if is_own else 1
    sale = OPEN, item(department=department), kkt.lost(close(4000, 6000))
    pairs = [read(register, 5), *sale, status(), read(register, 5 + rise)]
    assert (kkt.receipts("shtrih-kkt", pairs)["receipts"][0]["outcome"] == "closed") == is_own
