"""The declarations against the tables of the vendor's document, version 1.2."""

import re

import pytest

from dissectors.pilot import PROTOCOL
from dissectors.pilot.mnemonics import MNEMONICS
from dissectors.pilot.parameters import PARAMETER
from dissectors.pilot.registers import COUNTER, TOTALIZER
from tests.support.pilot import reply, request

# The bytes after CMD and after RC, with every variable type at its shortest: PCHAR 1, HDATA 2, DECIMAL 2.
SHORTEST = {
    101: (1, 4), 111: (1, 14), 112: (1, 4), 113: (1, 2), 114: (1, 2), 115: (1, 16), 117: (1, 12), 118: (1, 2),
    119: (1, 12), 120: (0, 22), 121: (0, 6), 122: (0, 1), 123: (0, 4), 125: (0, 13), 126: (0, 7), 127: (1, 1),
    128: (2, 2), 129: (2, 2), 130: (2, 1), 131: (5, 2), 133: (1, 3), 134: (7, 0),
    200: (7, 2), 201: (17, 8), 202: (7, 16), 203: (8, 8), 204: (9, 0), 205: (5, 0), 206: (5, 0), 207: (22, 0),
    208: (27, 0),
    301: (8, 0), 302: (8, 0), 304: (6, 0), 306: (6, 0), 307: (7, 0), 308: (7, 0), 309: (7, 0), 310: (7, 0), 311: (4, 0),
    320: (4, 2), 321: (4, 2), 323: (4, 0), 325: (6, 2), 330: (4, 2), 331: (4, 2), 332: (4, 0), 333: (4, 0), 335: (6, 2),
    400: (8, 10), 401: (8, 10), 402: (12, 0), 403: (16, 8), 404: (16, 8), 405: (7, 0), 406: (7, 0), 407: (7, 14),
    408: (5, 0), 409: (8, 2), 410: (8, 2), 411: (8, 2), 413: (16, 10), 414: (5, 2), 415: (8, 2), 416: (5, 0),
    420: (7, 0), 421: (5, 0), 422: (6, 0), 423: (7, 0), 424: (5, 1), 425: (7, 0), 426: (5, 0), 427: (5, 0),
    430: (5, 0), 493: (9, 2),
}  # fmt: skip
DRIVER_ONLY = {135, 288, 289, 312}
# Their HDATA has fields inside, so it cannot be empty; they are tested with real contents elsewhere.
NOT_EMPTY = {(200, "request"), (200, "reply"), (414, "reply")}
# The reply to 134 is as long as was asked.
ANY_LENGTH = {(134, "reply")}


def test_every_command_is_declared_and_has_its_mnemonic():
    assert len(SHORTEST) == 75
    assert PROTOCOL.commands.keys() == SHORTEST.keys() | DRIVER_ONLY
    assert MNEMONICS.keys() == SHORTEST.keys() | {312}


def test_codes_and_mnemonics_are_those_of_the_documents_headings(shared):
    text = (shared / "specs" / "pilot-fw21-1.2.md").read_text(encoding="utf-8")
    headings = re.findall(r"^[#* ]+Команда «.*» (\w+) ?\((\d+)\)", text, re.MULTILINE)
    misprints = {"DOCDLITEM": "DOCDELITEM", "KMAVORT": "KMABORT"}
    assert {int(code): misprints.get(name, name) for name, code in headings} | {312: "SETPRINTER"} == MNEMONICS


@pytest.mark.parametrize("code", SHORTEST)
def test_a_layout_takes_the_stated_length_and_no_more(code):
    readers = {"request": lambda size: request(code, "00" * size), "reply": lambda size: reply(code, "00" * (1 + size))}
    for (side, read), size in zip(readers.items(), SHORTEST[code], strict=True):
        if (code, side) not in NOT_EMPTY:
            assert read(size).fits, side
            assert read(size + 1).fits == ((code, side) in ANY_LENGTH), side


def test_commands_from_200_up_begin_with_the_password():
    for code, command in PROTOCOL.commands.items():
        assert code < 200 or command.request.fields[0].key == "password"


def test_every_error_is_declared():
    stated = {1, 3, 4, 5, 6, 7, 8, 9, 12, 14, 15, 17, 18, 19, 21, 29, 30, 31, 34, 35, 37, 38, 40, 41, 43, 45, 46, 47}
    assert {code for code in PROTOCOL.errors if code <= 128} == stated | {48, 49, 128}


def test_every_numbered_value_is_named():
    def spans(*bounds):
        return {number for first, last in bounds for number in range(first, last + 1)}

    assert PARAMETER.kind.names.keys() == spans((1, 64), (100, 100), (111, 116), (199, 201))
    assert COUNTER.kind.names.keys() == spans((1, 22)) - {6, 8, 17, 19}
    gaps = {6, 8, 20, 30, 40, 50, 70, 90, 100, 110, 190, 196, 198, 199} | spans((56, 59), (76, 79))
    gaps |= spans(*((first, first + 2) for first in (207, 217, 227, 237, 267, 277, 287)))
    assert TOTALIZER.kind.names.keys() == spans((1, 296)) - gaps
