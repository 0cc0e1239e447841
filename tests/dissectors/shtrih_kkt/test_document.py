"""The declarations against protocol document 1.16."""

import re
from string import Formatter

import pytest

from dissectors.declaration import Group, Recalled, Repeat
from dissectors.declaration.nodes import Field, descend
from dissectors.framings.bare import BARE
from dissectors.shtrih_kkt import PROTOCOL

# The request and reply lengths that the document states, typed from it. Where it says "N + X", X is picked here.
STATED = {
    0x01: (6, 4), 0x02: (5, (37, 253)), 0x03: (5, 2), 0x10: (5, (16, 17)), 0x11: (5, (48, 50, 52)), 0x12: (26, 3),
    0x13: (5, 3), 0x14: (8, 2), 0x15: (6, 4), 0x16: (1, 2), 0x17: (46, 3), 0x18: (37, 5), 0x19: (6, 3),
    0x1A: ((6, 7), 9), 0x1B: (6, 5), 0x1E: (9 + 40, 2), 0x1F: (9, 2 + 40), 0x21: (8, 2), 0x22: (8, 2), 0x23: (8, 2),
    0x24: (5, 2), 0x25: (6, 3), 0x26: (6, 7), 0x27: (5, 2), 0x28: (6, 3), 0x29: (7, 3), 0x2B: (5, 3), 0x2C: (5, 3),
    0x2D: (6, 45), 0x2E: (7, 44), 0x2F: (47, 3), 0x40: (5, 3), 0x41: (5, 3), 0x4D: (12, 3), 0x4E: (11 + 40, 3),
    0x4F: (9, 3), 0x50: (10, 5), 0x51: (10, 5), 0x52: (10, 5), 0x53: (10, 5), 0x54: (10, 5), 0x6B: (2, 2 + 20),
    0x80: (60, 3), 0x81: (60, 3), 0x82: (60, 3), 0x83: (60, 3), 0x85: (71, (8, 255)), 0x88: (5, 3), 0x89: (5, 8),
    0x8C: (5, 3), 0x8D: (6, 3), 0x8E: (131, 8), 0xB0: (5, 3), 0xC0: (46, 3), 0xC1: (7, 3), 0xC2: (10, 3),
    0xC3: ((9, 10), 3), 0xC4: (47, 3), 0xC5: ((47, 48), 3), 0xC6: (5, 3), 0xC7: (5, 3), 0xCB: (57, 3), 0xD0: (10, 5),
    0xD1: (10, 5), 0xDD: (71, 3), 0xDE: (15, (3, 12)), 0xE0: (5, 2), 0xF7: (2, 2 + 31), 0xFC: (1, 8 + 12),
    0xFF01: (6, 31), 0xFF02: (6, 17), 0xFF03: (6, 4), 0xFF04: (6, 18), 0xFF05: (7, 1), 0xFF06: (40, (9, 14)),
    0xFF07: (7, 1), 0xFF08: (6, 1), 0xFF09: (6, (48, 53, 65)), 0xFF0A: (10, 3 + 13), 0xFF0B: (6, 11),
    0xFF0C: (6 + 8, 1), 0xFF0D: (254, 1), 0xFF0E: (9, 1 + 8), 0xFF30: (6, 4), 0xFF31: (9, 1 + 8), 0xFF32: (8, 2),
    0xFF33: (9, 1), 0xFF34: (7, (9, 14)), 0xFF35: (6, 1), 0xFF36: (12, (11, 16)), 0xFF37: (6, 1),
    0xFF38: (6, (16, 21)), 0xFF39: (6, 14), 0xFF3A: (10, 5), 0xFF3B: (6, 1 + 8), 0xFF3C: (11, 1 + 27), 0xFF3D: (6, 1),
    0xFF3E: (6, (9, 14)), 0xFF3F: (6, 3), 0xFF40: (6, 6), 0xFF41: (6, 1), 0xFF42: (6, 1), 0xFF43: (6, (11, 16)),
    0xFF45: (182, (14, 19)), 0xFF46: (160, 1), 0xFF4A: (69, (11, 16)), 0xFF4B: (145, 1), 0xFF4C: (7, (49, 65)),
    0xFF4D: (6 + 8, 1), 0xFF4E: (137, 1), 0xFF50: (254, 1), 0xFF51: (1, 254), 0xFF52: (1, 254), 0xFF60: (9, 1 + 8),
    0xFF61: (9, 8), 0xFF62: (6, 1), 0xFF63: (6, 9), 0xFF64: (6, 1), 0xFF65: (6, 17), 0xFF66: (22, 1),
    0xFF67: (5, 4), 0xFF68: (6, 18), 0xFF69: (7, 1),
}  # fmt: skip

MISPRINTS = {
    # The rows of 50h were pasted over these; the lengths are those of protocols 1.12 and 2.0.
    0x52: (5, 3), 0x53: (6, 3), 0x54: (5, 3), 0xD0: (5, 44), 0xD1: (5, 12),
    # The error byte is left out.
    0xE0: (5, 3),
    # Its own fields add up to 10.
    0xFF3C: (10, 1 + 27),
    # The request lengths leave out the code, or a part of it.
    0xFF51: (2, 254), 0xFF52: (3, 254), 0xFF67: (7, 4),
}  # fmt: skip

# Commands from other editions and from drivers.
ADDED = {
    0x0F: (5, 16), 0x42: (5, 3), 0x43: (5, 3), 0x62: (6, 29), 0x63: (5, 7), 0x64: (5, 12), 0x65: (20, 9),
    0x66: (12, 12), 0x67: (10, 12), 0x69: (6, 22), 0x84: (60, 3), 0x86: (54, 3), 0x87: (54, 3), 0x8A: (54, 3),
    0x8B: (54, 3), 0xA3: (10, 2), 0xAB: (5, 7), 0xAD: (5, 22), 0xAE: (5, 28), 0xB1: (5, 20), 0xB6: (13, 18),
    0xB7: (11, 18), 0xB8: (12, 18), 0xC8: (5, 6), 0xE2: (5, 3), 0xE3: (5, 3), 0xFF44: (254, 1), 0xFF70: (6, 9),
    0xFF71: (6, 9), 0xFF73: ((12, 14), 1), 0xFF74: (6, (9, 49)), 0xFF75: (6, 9), 0xFF76: (138, (14, 19)),
    0xFF78: (148, (14, 19)), 0x0D: (22, 9), 0x0E: (12, 2), 0x1C: (10, 2), 0x1D: (5, 7), 0x20: (6, 2), 0x2A: (6, 3),
    0x44: (5, 3), 0x45: (5, 3), 0x46: (5, 3), 0x7A: (6 + 40, 3), 0x7B: (6, 3), 0x7C: (5, 3), 0xC9: (7, 2 + 40),
    0xCA: (5, 2), 0xE1: (5, 3), 0xE4: ((7, 206), 3), 0xE5: (5, 6), 0xE6: (6, 100), 0xE7: (5, 3), 0xE8: (5, 2),
    0xF0: (6, 3), 0xF1: (6, 3), 0xF3: (9, 2), 0xFD: (6 + 8, 3),
    # Devices append parameters to the document's 31 bytes.
    0xF7: (2, (33, 35, 39)),
}  # fmt: skip

LENGTHS = STATED | MISPRINTS | ADDED


def each(lengths):
    return lengths if isinstance(lengths, tuple) else (lengths,)


def blank(code, length):
    return BARE.read(PROTOCOL.build_head(code, None, {}).ljust(length, b"\0"))


def is_open_ended(layout):
    return any(field.size is None for field in layout.fields)


def test_the_document_has_123_commands():
    assert len(STATED) == 123


@pytest.mark.parametrize("code", LENGTHS, ids=PROTOCOL.spell)
def test_a_request_has_its_stated_length(code):
    lengths = each(LENGTHS[code][0])
    assert all(PROTOCOL.read_request(blank(code, length)).fits for length in lengths)
    if not is_open_ended(PROTOCOL.commands[code].request):
        assert not PROTOCOL.read_request(blank(code, max(lengths) + 1)).fits


@pytest.mark.parametrize("code", LENGTHS, ids=PROTOCOL.spell)
def test_a_reply_has_its_stated_length(code):
    # The document counts the code in the length of a reply only where it has one byte.
    lengths = [length + 2 * (code > 0xFF) for length in each(LENGTHS[code][1])]
    assert all(PROTOCOL.read_reply(blank(code, length)).fits for length in lengths)
    if not is_open_ended(PROTOCOL.commands[code].reply):
        assert not PROTOCOL.read_reply(blank(code, max(lengths) + 3)).fits


def test_every_code_in_the_document_is_declared(shared):
    # The document spells some hex digits with Cyrillic letters.
    text = (shared / "specs" / "shtrih-kkt-1.16.txt").read_text(encoding="utf-8").translate(str.maketrans("АС", "AC"))
    commands = {int(code, 16) for code in re.findall(r"(?:Команда:|Код команды)\s+([0-9A-F]{2,4})[hH]", text)}
    errors = {
        int(code, 16) for code, number in re.findall(r"\b([0-9A-F]{2})h (\d+)\b", text) if int(code, 16) == int(number)
    }
    assert commands == STATED.keys()
    assert len(errors) > 90
    assert errors - {0} <= PROTOCOL.errors.keys()


@pytest.mark.parametrize("command", PROTOCOL.commands.values(), ids=lambda command: PROTOCOL.spell(command.code))
def test_a_summary_names_real_fields_and_no_password(command):
    for template, layout in ((command.summary, command.request), (command.reply_summary, command.reply)):
        keys = {node.key for node in descend(layout.nodes) if isinstance(node, Field | Group | Recalled | Repeat)}
        english, russian = ({key for _, key, _, _ in Formatter().parse(text) if key} for text in template)
        assert english == russian <= keys
        assert not any("password" in key for key in english)


def test_every_password_is_private():
    fields = [
        field for command in PROTOCOL.commands.values() for field in command.request.fields + command.reply.fields
    ]
    assert {field.private for field in fields if "password" in field.key} == {"password"}


def test_names_and_errors_come_in_both_languages():
    phrases = [command.name for command in PROTOCOL.commands.values()]
    phrases += [phrase for error in PROTOCOL.errors.values() for phrase in (error.text, error.advice) if phrase]
    assert [phrase for phrase in phrases if re.search("[а-я]", phrase.en) or not re.search("[а-я]", phrase.ru)] == []
