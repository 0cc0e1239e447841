"""What the register's literal frames share. They are synthetic, and follow protocol 1.16 and its errata."""

from tests.support.literal import condensed, fields

KKT = "shtrih-kkt"
PASSWORD = "1E000000"

# A fiscal document's number and sign, and the time that extended replies add.
SIGN, SIGNED = "01020300 F1F2F3F4", {"document_number": 197121, "fiscal_sign": 4109628145}
TIME, TIMED = "1A030E0F2A", {"datetime": "2026-03-14 15:42"}

# 1.01 to 1.16, and 2.01 to 2.12.
PAYMENT_GROUPS = [f"{kopecks:02X}00000000" for kopecks in range(0x65, 0x75)]
TAX_GROUPS = [f"{kopecks:02X}00000000" for kopecks in range(0xC9, 0xD5)]
PAYMENTS = " ".join(PAYMENT_GROUPS)
PAID = {"cash": "1.01"} | {f"type_{number}": f"1.{number:02}" for number in range(2, 17)}
TAXES_6, TAXES_10, TAXES_12 = (" ".join(TAX_GROUPS[:count]) for count in (6, 10, 12))
TAXED_6 = {
    "vat_20": "2.01", "vat_10": "2.02", "turnover_vat_0": "2.03", "turnover_no_vat": "2.04",
    "vat_20_120": "2.05", "vat_10_110": "2.06",
}  # fmt: skip
TAXED_10 = TAXED_6 | {"vat_5": "2.07", "vat_7": "2.08", "vat_5_105": "2.09", "vat_7_107": "2.10"}
TAXED_12 = TAXED_10 | {"vat_22": "2.11", "vat_22_122": "2.12"}


def pair(code, request="", reply=""):
    """A command with its password, and its successful reply."""
    return f"{code} {PASSWORD} {request}", f"{code} 00 {reply}"


def values(code, request, reply):
    """The fields of such a pair, but for the password."""
    sent, got = map(condensed, fields(KKT, *pair(code, request, reply)))
    assert sent.pop("password") == 30
    return sent, got


def code_of(value):
    """Names a row of a table after its command."""
    return value[0]
