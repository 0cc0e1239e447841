"""VAT: the code of an item's rate, and the sums with which a receipt is closed."""

from dissectors.declaration import Field, Money
from dissectors.shtrih_kkt.fields import SUM
from dissectors.shtrih_kkt.kinds import Sums

# Known from drivers; 00h, 08h and CBh are seen on the wire. Codes 01h and 10h meant 18% until 2019.
VAT_RATES = {
    0x00: ("VAT not given", "НДС не указан"),
    0x01: ("VAT 20% (18%)", "НДС 20% (18%)"),
    0x02: ("VAT 10%", "НДС 10%"),
    0x04: ("VAT 0%", "НДС 0%"),
    0x08: ("no VAT", "без НДС"),
    0x10: ("VAT 20/120 (18/118)", "НДС 20/120 (18/118)"),
    0x20: ("VAT 10/110", "НДС 10/110"),
    0x81: ("VAT 5%", "НДС 5%"),
    0x82: ("VAT 7%", "НДС 7%"),
    0x84: ("VAT 5/105", "НДС 5/105"),
    0x88: ("VAT 7/107", "НДС 7/107"),
    0x90: ("VAT 22% (Shtrih-Nano)", "НДС 22% (Штрих-Нано)"),
    0xA0: ("VAT 22/122 (Shtrih-Nano)", "НДС 22/122 (Штрих-Нано)"),
    0xCB: ("VAT 22%", "НДС 22%"),
    0xCC: ("VAT 22/122", "НДС 22/122"),
}

_TAX_SUMS = [
    Field("vat_20", Money(5), *VAT_RATES[0x01]),
    Field("vat_10", Money(5), *VAT_RATES[0x02]),
    Field("turnover_vat_0", Money(5), "Turnover at VAT 0%", "Оборот с НДС 0%"),
    Field("turnover_no_vat", Money(5), "Turnover with no VAT", "Оборот без НДС"),
    Field("vat_20_120", Money(5), *VAT_RATES[0x10]),
    Field("vat_10_110", Money(5), *VAT_RATES[0x20]),
    Field("vat_5", Money(5), *VAT_RATES[0x81]),
    Field("vat_7", Money(5), *VAT_RATES[0x82]),
    Field("vat_5_105", Money(5), *VAT_RATES[0x84]),
    Field("vat_7_107", Money(5), *VAT_RATES[0x88]),
    Field("vat_22", Money(5), *VAT_RATES[0xCB]),
    Field("vat_22_122", Money(5), *VAT_RATES[0xCC]),
]


def taxes(count: int) -> Sums:
    return Sums("taxes", [each.limited(SUM) for each in _TAX_SUMS[:count]], "Taxes", "Налоги")
