"""What the scale says of itself, and what its error codes mean."""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_print.common import SCALE, pair
from tests.support.literal import bits, condensed, exchanges, fields, headings, shown, wrong_meanings, wrong_names

# fmt: off
# Each field of the reply to 11h: its bytes and its value.
STATUS = dict(
    firmware_major=("'4'", "4"), firmware_minor=("'5'", "5"), variant=("0300", 3),
    firmware_date=("1E070A", "2010-07-30"), plu_capacity=("A00F", 4000), message_capacity=("E803", 1000),
    message_lines=("08", 8), max_weight=("0F", 15), divisions=("06", "step_2_g step_5_g"), scale_number=("2A", 42),
    label_number=("0201", 258), mode=("0040", "fast_upload"), submode=("04", "urgent_message"),
    keyboard=("08", "locked"), date=("0E031A", "2026-03-14"), time=("0F2A3B", "15:42:59"), date_format=("02", 2),
    time_format=("01", 1), language=("00", 0), decimal_places=("02", 2), prepacking=("00", 0), sound=("01", 1),
    print_mode=("02", 2), auto_print_weight=("0403", 772), printer_state=("01", "paper_present"),
    weighing_state=("10", "settled"), weight_or_pieces=("FBFF", -5), tare=("1100", 17), price=("B3480100", "841.47"),
    amount=("39300000", "123.45"), plu=("0605", 1286), goods_type=("01", 1), currency_conversion=("00", 0),
    # The document says only "fractional"; the vendor's driver sends an IEEE 754 single.
    exchange_rate=("0000AF42", "87.50"), currency_amount=("8D000000", "1.41"),
    basket=("40E20100 0807 09", dict(total="1234.56", weight_or_pieces=1800, purchases=9)),
    collisions=("0B", 11), late_collisions=("0C", 12), display_type=("02", 2),
)

MODE = ("programming_hot_key adding_to_basket undoing_addition counting_change showing_total editing_clock"
        " editing_exchange_rate printing_copy editing_auto_print advertising calibrating entering_password system_menu"
        " editing_plu_price fast_upload")
SUBMODE = ("clearing_goods clearing_totals urgent_message clearing_goods_failed clearing_totals_failed editing_pieces"
           " broadcast_allowed")
PRINTER = "paper_present label_waiting label_positioned head_open copy_possible"
WEIGHING = "weight_fixed auto_zero initial_auto_zero tare_set settled auto_zero_error overload measurement_error"


def status(error="00", **changed):
    return "11", f"11 {error} " + " ".join(changed.get(key, groups) for key, (groups, _) in STATUS.items())


BITS = [
    (status(mode="??"), "mode", 2, MODE), (("12", "12 00 ?? 00"), "mode", 2, MODE),
    (status(submode="??"), "submode", 1, SUBMODE), (("12", "12 00 0000 ??"), "submode", 1, SUBMODE),
    (status(printer_state="??"), "printer_state", 1, PRINTER), (pair("4A", "", "??"), "printer_state", 1, PRINTER),
    (status(weighing_state="??"), "weighing_state", 1, WEIGHING),
    (pair("3A", "", "?? 00*5"), "weighing_state", 1, WEIGHING),
    (status(keyboard="??"), "keyboard", 1, "upper_case latin hot_keys locked"),
    (status(divisions="??"), "divisions", 1, "step_1_g step_2_g step_5_g step_10_g"),
]

NAMES = [
    (status(display_type="??"), {0: "not", 1: "D1", 2: "D2"}),
    (status(printer_state="??"), {1: "paper present", 2: "waiting", 4: "position", 8: "head open", 16: "copy"}),
    (status(weighing_state="??"), {1: "fixed", 2: "working", 4: "initial", 8: "tare", 16: "settled",
                                   32: "zero failed", 64: "overload", 128: "measurement"}),
    (status(submode="??"), {1: "goods", 2: "totals", 4: "urgent", 8: "goods failed", 16: "totals failed", 32: "pieces",
                            64: "broadcast"}),
    (("FC", "FC 00 ?? 01 01 03 00 00"), {0: "register", 1: "scale"}),
    (("FC", "FC 00 01 01 01 03 ?? 00"), {0: "Print", 1: "PAK110"}),
    (("FC", "FC 00 01 01 01 03 00 ??"), {0: "Russian", 1: "English", 2: "Ukrainian"}),
]

# In decimal, as the document gives them.
ERRORS = {
    1: "paper", 2: "position", 3: "head open", 4: "taken", 5: "head hot", 6: "overheated printing", 9: "cut short",
    10: "clock read", 11: "date converted", 12: "messages read", 13: "totals read", 14: "barcode made", 15: "quantity",
    16: "invalid weight", 17: "invalid tare", 18: "invalid price", 19: "invalid cost", 20: "cost zero",
    100: "weight piece prefixes", 101: "invalid prefix total", 102: "total prefix scale number",
    103: "total prefix group", 104: "total prefix weight", 105: "total prefix piece", 106: "prefix type",
    107: "invalid scale number", 108: "group code printing", 109: "lines goods", 110: "lines shop",
    111: "invalid weight prefix", 112: "invalid piece prefix", 113: "label format", 114: "barcode format",
    115: "printing settings", 120: "know command", 121: "length", 122: "wrong password", 123: "mode",
    124: "parameter", 125: "port", 126: "only read", 127: "copy", 128: "PLU number", 129: "message line",
    130: "goods code", 131: "invalid price PLU", 132: "shelf life", 133: "invalid tare PLU", 134: "group code",
    135: "message number", 136: "image number", 139: "table empty", 140: "PLU empty", 141: "selected", 142: "sell-by",
    145: "total not empty", 146: "total empty", 147: "added", 148: "undone", 149: "total label allowed",
    150: "zero set", 151: "tare set", 152: "settled", 153: "cost large", 161: "image large", 162: "no sign",
    163: "sign size", 164: "block", 165: "clock failed", 167: "interface", 168: "database", 169: "SRAM",
    170: "locked wrong password",
    # Protocol 1.6.
    7: "label format empty", 116: "GS1", 143: "production", 144: "preferred prefix type",
    154: "preferred barcode format", 155: "table not empty", 156: "PLU found",
}
# fmt: on


@pytest.mark.parametrize("error", ["00", "A5", "A8"])
def test_status(error):
    assert condensed(fields(SCALE, *status(error))[1]) == {key: value for key, (_, value) in STATUS.items()}


def test_each_switch_of_the_status_alone():
    keys = ["date_format", "time_format", "language", "decimal_places", "prepacking", "sound", "print_mode"]
    keys += ["goods_type", "currency_conversion", "display_type"]
    found = exchanges(SCALE, [status(**dict.fromkeys(keys, "00") | {key: "01"}) for key in keys])
    assert [[key for key in keys if each.reply.fields[key]] for each in found] == [[key] for key in keys]


def test_device_type():
    assert fields(SCALE, "FC", "FC 00 01 04 05 03 00 02 'Штрих-Принт'")[1] == dict(
        device_type=1, device_subtype=4, protocol_version=5, protocol_subversion=3, model=0, language=2,
        device_name="Штрих-Принт",
    )  # fmt: skip


@pytest.mark.parametrize(("frames", "path", "size", "keys"), BITS)
def test_bits(frames, path, size, keys):
    assert bits(SCALE, *frames, path, size) == dict(enumerate(keys.split()))


@pytest.mark.parametrize(("frames", "key_words"), NAMES)
def test_names(frames, key_words):
    assert wrong_names(SCALE, *frames, key_words) == {}


def test_errors():
    found = exchanges(SCALE, [pair("40", error=f"{code:02X}") for code in ERRORS])
    assert [each.error.code for each in found] == list(ERRORS)
    assert wrong_meanings(ERRORS, [each.error.text for each in found]) == {}


def test_a_status_is_summed_up_by_its_mode_and_submode():
    for heading in headings(SCALE, [status(), ("12", "12 00 0040 04")]):
        assert "fast upload" in heading and "urgent" in heading


def test_a_shtrih_print_s_has_other_function_keys():
    found = exchanges(SCALE, [status(variant="0100"), pair("B3", "01"), pair("B3", "02")])
    assert [condensed(each.request.fields["keys"]) for each in found[1:]] == ["tare", "zero_disabled"]


def test_variants():
    found = shown(SCALE, [status(variant=f"0{number}00") for number in range(4)])
    names = [next(text for _, text in lines if text.startswith("Shtrih-Print")) for lines in found]
    assert [name.removeprefix("Shtrih-Print").strip() for name in names] == ["", "S", "M", "F"]
