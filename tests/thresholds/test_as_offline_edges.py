"""Both sides of the boundaries in the AS off-line rules, on synthetic traffic."""

import json

import pytest

from tests.support.as_till import binary, cancel, discount, item, line, lost_status, pause, pay, run, status, step, talk

IDLE, DONE, OPEN, FAILED = status(), status(42), status(state=1), status(state=1, error=0x1E)
TEA = item(18600, 2000)
SALE = TEA + pay(37200)
# 99.90 × 1.255 = 125.3745, so a device may round it a kopeck away from 125.37.
WEIGHED = item(9990, 1255)
LAST_IS_41 = talk("a", "", "29000000 190126 1000 01")


def failed(*steps):
    return [IDLE, *steps, FAILED]


def asked_for(number):
    return [LAST_IS_41, talk("b", binary(number), bytes(2) + line("ИТОГ"), 0x33)]


def open_for(seconds):
    """The log puts 0.3 s before a request."""
    return pause(seconds - 0.3) + OPEN


def cash_twice(data):
    return [IDLE, step(4, bytes.fromhex(data)), lost_status(), step(4, bytes.fromhex(data)), status(43)]


def resent(number, *between):
    return [IDLE, SALE, lost_status(), *between, SALE, status(number)]


def roubles(count):
    return [item(100 * price, 1000) for price in range(1, count + 1)]


# Words of a finding, the traffic for a value, the nearest value that brings the words, and the nearest that does not.
# fmt: off
EDGES = {
    "card": (" 0.01 above the total", lambda x: failed(TEA, pay(x, 1)), 37201, 37200),
    "card, rounded": ("above the total", lambda x: failed(WEIGHED, pay(x, 1)), 12539, 12538),
    "card, rounded twice": ("above the total", lambda x: failed(WEIGHED, WEIGHED, pay(x, 2)), 25077, 25076),
    "short": ("short of the total", lambda x: failed(TEA, pay(x)), 37199, 37200),
    "short, with no status": ("short of the total", lambda x: [IDLE, WEIGHED, pay(x), SALE], 12535, 12536),
    "paid in roubles": ("in roubles", lambda x: failed(item(x, 1000), pay(372)), 37299, 37300),
    "paid in roubles, rounded up": ("in roubles", lambda x: failed(item(x, 1000), pay(372)), 37101, 37100),
    "surcharge": ("were a discount", lambda x: failed(TEA, discount(kind=1), pay(x)), 33480, 33481),
    "line twice": ("without the repeat", lambda x: failed(TEA, TEA, pay(x)), 37200, 37201),
    "terms, most": ("1.00 + 2.00", lambda x: failed(*roubles(x), pay(50)), 8, 9),
    "terms, fewest": (" = ", lambda x: failed(*roubles(x), pay(50)), 2, 1),
    "sign of a term": ("372.00 − 37.20 = 334.80", lambda x: failed(TEA, discount(kind=x), pay(100)), 0, 1),
    "free item": ("372.00 + 0.00", lambda x: failed(TEA, item(x, 1000), pay(100)), 0, 1),
    "banknote": ("left over", lambda x: [IDLE, item(x, 1000), pay(900, 1), pay(x), DONE], 5100, 5000),
    "paid in full": ("paid in full", lambda x: [IDLE, TEA, pay(x), pay(100)], 37200, 37199),
    "longest receipt": ("short of the total", lambda x: failed(*roubles(x), pay(50)), 299, 300),
    "department": ("is unusual", lambda x: failed(item(tail=bytes([x, 1]))), 17, 16),
    "tax group": ("is unusual", lambda x: failed(item(tail=bytes([1, x]))), 17, 16),
    "overflow": ("largest sum", lambda x: [IDLE, item(x, 1000), status(error=0x20)], 10_000_001, 10_000_000),
    "price": ("highest price", lambda x: [IDLE, item(x, 1000), status(error=0x3B)], 1, 0),
    "first document": ("the last one is 41", asked_for, 0, 1),
    "last document": ("the last one is 41", asked_for, 42, 41),
    "reversed number": ("reverse order", asked_for, 1 << 24, 0),
    "printing": ("unfinished-receipt", lambda x: [IDLE, SALE, open_for(x), DONE], 10.1, 9.9),
    "serving, at the end": ("unfinished-receipt", lambda x: [IDLE, TEA, open_for(x)], 30.1, 29.9),
    "serving": ("unfinished-receipt", lambda x: [IDLE, TEA, open_for(x), pay(), DONE], 180.1, 179.9),
    "steps quoted": ("earlier ones", lambda x: failed(*roubles(x)), 5, 4),
    "steps not quoted": (": 1 earlier ones", lambda x: failed(*roubles(x)), 5, 6),
    "number wraps": ("unfinished-receipt", lambda x: [status(9999), SALE, SALE, status(x)], 1, 2),
    "ran once": ("ran only once", resent, 42, 43),
    "ran twice": ("more than once", resent, 43, 44),
    "a cancellation takes a number": ("more than once", lambda x: resent(x, cancel()), 44, 43),
    "widest cash sum": ("if its data is a sum", cash_twice, "01000001", "0100000001"),
    "widest cash sum, after a type": ("if its data is a sum", cash_twice, "0001000001", "000100000001"),
    "least cash sum": ("for 0.01 if", cash_twice, "01", "00"),
    "charge": ("battery charge", lambda x: [status(power=f"00{x:02}")], 1, 2),
    "clock": ("clock went back", lambda x: [IDLE, status(date=f"{x}0126")], 17, 18),
}
# fmt: on


@pytest.mark.parametrize("name", EDGES)
def test_each_side_of_a_boundary(name, tmp_path, capsys):
    def told(value):
        printed = run(tmp_path, capsys, traffic(value), "check", "--format", "json")[1]
        return "\n".join(f"{each['id']}: {each['text']}" for each in json.loads(printed)["findings"])

    words, traffic, brings, does_not = EDGES[name]
    assert words in told(brings)
    assert words not in told(does_not)
