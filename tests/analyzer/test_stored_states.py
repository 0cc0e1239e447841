from decimal import Decimal

from analyzer.state import UNKNOWN_STATE, Aspect, DeviceState, Known
from analyzer.store.states import StatePacker

SHIFT = Aspect("shift", "Shift", "Смена", {True: ("open", "открыта")})
TOTAL = Aspect("total", "Total", "Итог")


def state(total):
    return DeviceState({SHIFT: Known(True, 1, 0xE0, True), TOTAL: Known(Decimal(total), 3, 0x80)}, {})


def test_what_changed_survives_packing():
    packer, first, second = StatePacker(), state("0.00"), state("90.00")
    pairs = [(UNKNOWN_STATE, first), (first, second), (second, second)]
    restored = [packer.unpack(packed) for packed in [packer.pack(*pair) for pair in pairs]]
    assert restored == pairs
    changes = [[row.change.en for row in after.rows(before) if row.was.en] for before, after in restored]
    assert changes[1:] == [["Total: 0.00 → 90.00"], []]
