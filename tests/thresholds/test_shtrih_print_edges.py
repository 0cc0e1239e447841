"""Both sides of the boundaries in the scale's rules, from synthetic traffic."""

import pytest

from tests.literal.shtrih_print.shop import Shop, ask, broadcast, counts, device, le, mode, record, status, wait


def findings(*steps):
    return Shop(device(), status(), *steps).findings()


@pytest.mark.parametrize("plu", [1, 256, 4000])
@pytest.mark.parametrize(("group", "blamed"), [(99, False), (100, True)])
def test_a_barcode_prefix_has_two_digits(plu, group, blamed):
    found = findings(ask("73", "01"), ask("57", record(plu, group=group)), ask("37", le(plu)), ask("41", error=108))
    assert found[0]["id"] == ("bad-value" if blamed else "device-error")
    assert (f"PLU {plu} has the group code {group}, and a barcode prefix" in str(found)) is blamed


@pytest.mark.parametrize(
    ("error", "equal"), [(100, "14 14 16"), (102, "14 16 15"), (104, "14 16 14"), (105, "16 14 14")]
)
def test_each_clash_of_prefixes_has_its_own_error(error, equal):
    assert "are both" in str(findings(ask("76", reply=equal), ask("41", error=error)))
    assert "are both" not in str(findings(ask("76", reply="14 16 17"), ask("41", error=error)))


@pytest.mark.parametrize(("group", "blamed"), [(21, False), (22, True), (23, False)])
def test_a_group_code_clashes_only_with_an_equal_prefix(group, blamed):
    steps = ask("76", reply="14 15 16"), ask("57", record(group=group)), ask("37", le(1)), ask("41", error=103)
    assert ("which is the total label's prefix too" in str(findings(*steps))) is blamed


def weighed(load, error, code="41", price=100, pieces=0):
    return [ask("33", le(price, 4)), ask("3A", reply=f"11 {le(load)} 0000 {pieces:02X}"), ask(code, error=error)]


def sent(count, received, succeeded, code=100):
    return [ask("0A"), *[broadcast("57", record(n + 1, code)) for n in range(count)], counts(received, succeeded)]


def after_clearing(seconds):
    return [ask("0A"), ask("18"), wait(seconds), broadcast("57", record())]


def idle(seconds):
    return [ask("56", "01"), mode(1 << 14), wait(seconds), mode(1 << 14), ask("56", "00")]


def refused(number):
    return [ask("40", error=122, password=le(number, 4))]


WRONG = ask("40", error=122)
# By a finding's words, the last traffic without them and the first with them.
EDGES = {
    "nothing to sell": (weighed(1, 20), weighed(0, 20)),
    "weighs up to 15 kg": (weighed(15000, 16), weighed(15001, 16)),
    "a tare is at most 1500 g": (weighed(1500, 151, "31"), weighed(1501, 151, "31")),
    "a cost is at most 9999.99": (weighed(1000, 153, price=999_999), weighed(2000, 153, price=500_000)),
    "The price is 0.00": (weighed(500, 20, price=1), weighed(500, 20, price=0)),
    "It locks after 5": ([WRONG] * 2, [WRONG] * 3),
    "a binary number": (refused(10000), refused(9999)),
    "lost: 1.": (sent(3, 3, 3), sent(3, 2, 2)),
    "received, 1 failed": (sent(3, 3, 3), sent(3, 3, 2)),
    ", …)": (sent(3, 3, 0, code=0), sent(4, 4, 0, code=0)),
    "may still be clearing": (after_clearing(5.1), after_clearing(4.9)),
    "nothing has been uploaded": (idle(59.5), idle(60)),
    "collisions rose": ([status(late=0)], [status(late=1)]),
}


@pytest.mark.parametrize("words", EDGES)
def test_a_finding_starts_at_its_limit(words):
    assert [words in str(findings(*steps)) for steps in EDGES[words]] == [False, True]
