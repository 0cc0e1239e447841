"""Both sides of the boundaries in the scale's rules, from synthetic traffic."""

import pytest

from tests.literal.shtrih_print.shop import Shop, ask, device, le, record, status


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
