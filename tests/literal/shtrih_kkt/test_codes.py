"""What each command code and error code of the register means, in key words."""

import pytest

from tests.literal.shtrih_kkt.common import KKT, PASSWORD
from tests.support.literal import exchanges, wrong_meanings

# fmt: off
COMMANDS = {
    "10": "short status", "11": "full status", "13": "beep", "14": "set port", "15": "read port", "17": "print line",
    "1A": "money register", "1B": "operation register read", "1E": "write table", "1F": "read table",
    "21": "set time", "22": "set date", "23": "confirm date", "25": "cut", "28": "drawer", "29": "feed",
    "2D": "table structure", "2E": "field structure", "40": "X report", "41": "Z report", "42": "department",
    "43": "tax report", "50": "cash in", "51": "cash out", "80": "sale", "81": "purchase", "82": "sale return",
    "83": "purchase return", "84": "void item", "85": "close receipt", "86": "discount", "87": "surcharge",
    "88": "cancel receipt", "89": "subtotal", "8A": "void discount", "8B": "void surcharge", "8C": "copy",
    "8D": "open receipt", "8E": "close receipt extended", "B0": "continue", "C6": "Z report buffer",
    "D0": "long printer", "D1": "short printer", "E0": "open shift", "E2": "open non-fiscal", "E3": "close non-fiscal",
    "FF01": "storage status", "FF02": "storage number", "FF03": "lifetime", "FF04": "version",
    "FF05": "begin registration", "FF06": "registration", "FF07": "reset", "FF08": "cancel document",
    "FF09": "last registration", "FF0A": "find", "FF0B": "open shift storage", "FF0C": "tags", "FF0D": "item",
    "FF34": "re-registration", "FF35": "begin correction", "FF36": "correction", "FF37": "begin state",
    "FF38": "state", "FF39": "OFD status", "FF3D": "begin closing mode", "FF3E": "close mode",
    "FF3F": "unacknowledged", "FF40": "current shift", "FF41": "begin opening", "FF42": "begin closing shift",
    "FF43": "close shift", "FF45": "close V2", "FF46": "item V2", "FF4A": "correction V2", "FF4D": "item tags",
    "FF61": "check marking", "FF67": "bind", "FF69": "accept", "FF76": "close V3", "FF78": "close V4",
}

ERRORS = {
    # The document has parameters that do not suit the lifetime, and other lists a lifetime that is over.
    0x05: "lifetime",
    0x01: "storage command format", 0x02: "storage state", 0x03: "storage failure", 0x04: "crypto failed",
    0x07: "storage date time", 0x08: "storage no data", 0x09: "storage parameter value", 0x10: "TLV large",
    0x11: "connection", 0x12: "storage resource", 0x14: "unsent", 0x16: "24 hours", 0x17: "time last document",
    0x20: "OFD message", 0x2F: "storage timed", 0x30: "storage answer", 0x33: "wrong parameter", 0x34: "no data",
    0x35: "parameter settings", 0x36: "parameter model", 0x37: "support", 0x38: "ROM", 0x39: "firmware error",
    0x3A: "shift surcharges overflow", 0x3C: "shift open", 0x3D: "shift closed", 0x3E: "shift department overflow",
    0x3F: "shift discounts overflow", 0x40: "discount range", 0x41: "cash range", 0x42: "2 range", 0x43: "3 range",
    0x44: "4 range", 0x45: "payments less", 0x46: "enough cash", 0x47: "shift taxes overflow",
    0x48: "receipt total overflow", 0x49: "receipt type", 0x4A: "while receipt open", 0x4B: "buffer full",
    0x4C: "shift turnover overflow", 0x4D: "cashless exceed", 0x4E: "24 hours", 0x4F: "password",
    0x50: "previous printing", 0x51: "shift cash overflow", 0x52: "shift 2 overflow", 0x53: "shift 3 overflow",
    0x54: "shift 4 overflow", 0x55: "no receipt is open", 0x56: "repeat", 0x58: "continue", 0x59: "another operator",
    0x5B: "surcharge range", 0x5C: "24 low", 0x5D: "no table", 0x5E: "operation valid", 0x5F: "total negative",
    0x60: "price quantity overflow", 0x61: "price range", 0x62: "quantity range", 0x63: "department range",
    0x65: "department little", 0x66: "department overflow", 0x68: "turnover small", 0x69: "turnover overflow",
    0x6A: "power I²C", 0x6B: "receipt paper", 0x6D: "tax sum small", 0x6E: "tax sum overflow",
    0x6F: "shift cash paid overflow", 0x71: "cutter", 0x72: "submode", 0x73: "current mode", 0x74: "RAM fault",
    0x75: "power fault", 0x77: "sensors", 0x78: "firmware replaced", 0x79: "clock", 0x7A: "read-only",
    0x7B: "hardware", 0x7C: "dates match", 0x7D: "date malformed", 0x7E: "length", 0x7F: "total range",
    0x84: "drawer overflow", 0x85: "shift sale overflow", 0x86: "shift purchase overflow",
    0x87: "shift sale returns overflow", 0x88: "shift purchase returns overflow", 0x89: "shift cash put overflow",
    0x8A: "receipt surcharges overflow", 0x8B: "receipt discounts overflow", 0x8C: "surcharges negative",
    0x8D: "discounts negative", 0x8E: "total zero", 0x90: "field larger", 0x91: "font", 0x92: "overlap",
    0x93: "RAM restored", 0x94: "limit operations", 0xC0: "date confirm", 0xC2: "voltage high", 0xC4: "shift numbers",
    0xC7: "field mode", 0xC8: "printer respond",
    # Protocol 1.17.
    0xA0: "marked allowed", 0xA1: "order", 0xA2: "blocked", 0xA3: "table full", 0xA4: "tags missing",
    0xA5: "unchecked", 0xB9: "tags", 0xD1: "buffer documents", 0xD2: "modem", 0xD3: "GS1", 0xD4: "forged",
    0xD5: "authentication",
}

# As pyshtrih lists them, for a register with a fiscal memory and an EKLZ.
LEGACY_ERRORS = {
    0x06: "memory dump", 0x13: "date before", 0x15: "already open", 0x18: "first date after", 0x19: "memory empty",
    0x1A: "room registrations", 0x1B: "serial", 0x1C: "range damaged", 0x1D: "last damaged", 0x1F: "registers missing",
    0x21: "register less", 0x22: "date wrong", 0x23: "activation record", 0x24: "room activations",
    0x25: "activation number", 0x2B: "undone", 0x2C: "already cleared", 0x2D: "department void", 0x2E: "cash pay",
    0x32: "must cleared", 0x3B: "shift overflow", 0x57: "EKLZ shifts", 0x5A: "discount exceeds",
    0x64: "fiscal memory missing", 0x67: "link memory", 0x6C: "journal paper", 0x70: "memory full", 0x76: "pulses",
    **dict.fromkeys(range(0x80, 0x84), "link memory"), 0x8F: "not registered",
    0xA0: "link EKLZ", 0xA1: "EKLZ missing", 0xA2: "EKLZ format", 0xA3: "EKLZ state", 0xA4: "EKLZ failed",
    0xA5: "EKLZ crypto failed", 0xA6: "EKLZ lifetime", 0xA7: "EKLZ full", 0xA8: "EKLZ date", 0xA9: "EKLZ data",
    0xAA: "EKLZ range", 0xB0: "EKLZ quantity", 0xB1: "EKLZ sum", 0xB2: "EKLZ activated", 0xC1: "EKLZ report",
    0xC3: "total differs", 0xC5: "slip buffer", 0xC6: "no slip", 0xC9: "overheated", 0xCA: "temperature",
}
# fmt: on


def test_commands():
    found = exchanges(KKT, [(f"{code} {PASSWORD}", f"{code} 37") for code in COMMANDS])
    assert [each.command.code for each in found] == [int(code, 16) for code in COMMANDS]
    names = [each.command.name for each in found]
    assert [
        name for name, words in zip(names, COMMANDS.values(), strict=True) if wrong_meanings({0: words}, [name])
    ] == []


@pytest.mark.parametrize(("command", "key_words"), [("FF08", ERRORS), ("AC", LEGACY_ERRORS)], ids=["storage", "eklz"])
def test_errors(command, key_words):
    """Only one generation of registers has each of these commands, which settles what a reused code means."""
    found = exchanges(KKT, [(f"{command} {PASSWORD}", f"{command} {code:02X}") for code in key_words])
    assert [each.error.code for each in found] == list(key_words)
    assert wrong_meanings(key_words, [each.error.text for each in found]) == {}


def test_a_reused_code_has_both_meanings_where_the_generation_is_not_known():
    (found,) = exchanges(KKT, [(f"88 {PASSWORD}", "88 A1")])
    assert "order" in found.error.text and "EKLZ" in found.error.text


def test_an_old_register_refuses_the_first_byte_of_a_two_byte_command():
    (found,) = exchanges(KKT, [(f"FF01 {PASSWORD}", "FF 37")])
    assert (found.command.code, found.error.code) == (0xFF01, 0x37)
