"""Payloads written by hand from a vendor's document go in, and what tillscope makes of them comes out.

The envelope is added here, so that none of the project's builders has a part in the test. A payload is written as
groups with spaces between them, one group a field:

    1E000000        bytes in hex
    00*35           a group repeated
    'Чай'           text in the family's code page; cp866'Чай' names another
    'Чай':40        text padded with NUL to 40 bytes

A conversation is a list of (request, reply) pairs, either of which may be None.
"""

import io
import json
import re
from binascii import crc_hqx
from contextlib import contextmanager, redirect_stdout
from functools import reduce
from operator import xor
from pathlib import Path
from tempfile import TemporaryDirectory

from analyzer import open_capture
from tui.cli import main

_GROUP = re.compile(r"(\w*)'([^']*)'(?::(\d+))?|([^\s*]+)(?:\*(\d+))?")
_CODE_PAGES = {"prim": "cp866", "as-offline": "cp866"}
_ACKNOWLEDGED = ("shtrih-kkt", "shtrih-print", "pilot")


def payload(groups, code_page="cp1251"):
    if isinstance(groups, bytes):
        return groups
    data = b""
    for page, text, size, digits, times in _GROUP.findall(groups):
        data += bytes.fromhex(digits) * int(times or 1) + text.encode(page or code_page).ljust(int(size or 0), b"\0")
    return data


def frame(protocol, groups, is_request, number=1):
    """The serial envelope. A Pilot payload begins at CMD; a PRIM or AS one is all between the start byte and ETX."""
    data = payload(groups, _CODE_PAGES.get(protocol, "cp1251"))
    if protocol == "pilot":
        body = (len(data) + 3).to_bytes(2, "little") + bytes([number % 256]) + data
        return b"\x01" + body + crc_hqx(body, 0xFFFF).to_bytes(2, "little")
    if protocol == "prim":
        body = b"\x02" + data + b"\x03"
        return body + (sum(body) % 65536).to_bytes(2, "little").hex().upper().encode()
    if protocol == "as-offline":
        body = (b"\x17" if is_request else b"\x18") + data + b"\x19"
        return body + sum(body).to_bytes(2, "little")
    is_block_upload = protocol == "shtrih-print" and is_request and data[0] == 0x55
    body = bytes([0xFF if is_block_upload else len(data)]) + data
    return b"\x02" + body + bytes([reduce(xor, body)])


@contextmanager
def _log(protocol, pairs):
    lines = []
    for number, (request, reply) in enumerate(pairs, 1):
        if request is not None:
            lines.append("-> " + frame(protocol, request, True, number).hex(" "))
            lines += ["<- 06"] * (protocol in _ACKNOWLEDGED)
        if reply is not None:
            lines.append("<- " + frame(protocol, reply, False, number).hex(" "))
            lines += ["-> 06"] * protocol.startswith("shtrih")
    with TemporaryDirectory() as folder:
        path = Path(folder, "literal.log")
        path.write_text("\n".join(lines).upper() + "\n")
        yield path


def exchanges(protocol, pairs, lang="en"):
    """The public API's exchanges, one for each pair."""
    with _log(protocol, pairs) as path:
        found = list(open_capture(path, protocol=protocol, input_format="plain", lang=lang))
    assert len(found) == len(pairs)
    return found


def exchange(protocol, request, reply=None):
    return exchanges(protocol, [(request, reply)])[0]


def fields(protocol, request, reply=None):
    """The fields of the request and of the reply, every byte of which must have been decoded."""
    found = exchange(protocol, request, reply)
    messages = (found.request, found.reply)
    assert all((message.checksum, message.undecoded) == ("ok", 0) for message in messages if message)
    return tuple(message and message.fields for message in messages)


def output(protocol, pairs, command, *options):
    """What a command of the command line prints for a conversation."""
    printed = io.TextIOWrapper(io.BytesIO(), "utf-8")
    with _log(protocol, pairs) as path, redirect_stdout(printed):
        main([command, str(path), "--protocol", protocol, "--input-format", "plain", *options])
    printed.seek(0)
    return printed.read()


def receipts(protocol, pairs):
    """The JSON object of `receipts`."""
    return json.loads(output(protocol, pairs, "receipts", "--format", "json"))


def shown(protocol, pairs):
    """For each exchange, its fields as `decode` words them: a list of (label, text)."""
    blocks = re.split(r"(?m)^#\d+ ", output(protocol, pairs, "decode"))[1:]
    assert len(blocks) == len(pairs)
    return [re.findall(r"(?m)^ {8,}(.+?): (.*)$", block) for block in blocks]


def headings(protocol, pairs):
    """For each exchange, the line that sums it up."""
    return re.findall(r"(?m)^#\d+ +(.*)$", output(protocol, pairs, "decode"))


def wrong_meanings(key_words, texts):
    """The texts, by code, that lack their key words, or that have those of a narrower meaning.

    `key_words` is such as {1: "sale", 2: "sale refund"}. A word may be the beginning of one in the text; a number must
    be whole.
    """

    def says(text, words):
        patterns = (rf"(?<![\w/]){re.escape(word)}" + r"(?![\d/])" * word[-1].isdigit() for word in words)
        return all(re.search(pattern, text, re.IGNORECASE) for pattern in patterns)

    wanted = {code: set(words.split()) for code, words in key_words.items()}
    return {
        code: text
        for (code, words), text in zip(wanted.items(), texts, strict=True)
        if not says(text, words) or any(other > words and says(text, other) for other in wanted.values())
    }


def _varied(request, reply, numbers, size):
    spelled = [number.to_bytes(size, "little").hex() for number in numbers]
    return [tuple(side and side.replace("??", digits) for side in (request, reply)) for digits in spelled]


def wrong_names(protocol, request, reply, key_words, size=1):
    """Put each code of an enum in place of ??, and return the `wrong_meanings` of the first field that changes."""
    lines = shown(protocol, _varied(request, reply, key_words, size))
    changing = next(row for row in zip(*lines, strict=False) if len(set(row)) > 1)
    return wrong_meanings(key_words, [text for _, text in changing])


def bits(protocol, request, reply, path, size=1):
    """Put each bit alone in place of ??, and return {bit: its key} for the named bits of the field at a path."""
    found = {}
    pairs = _varied(request, reply, [1 << bit for bit in range(8 * size)], size)
    for bit, each in enumerate(exchanges(protocol, pairs)):
        value = (each.request if "??" in request else each.reply).fields
        for key in path.split("."):
            value = value[int(key) if key.isdigit() else key]
        if keys := [key for key, is_set in value.items() if is_set and key != "other_bits"]:
            found[bit] = " ".join(keys)
    return found


def condensed(value):
    """Flags become the keys of those that are set, with spaces between them."""
    if isinstance(value, list):
        return [condensed(each) for each in value]
    if not isinstance(value, dict):
        return value
    if value and all(isinstance(each, bool) for each in value.values()):
        return " ".join(key for key, is_set in value.items() if is_set)
    return {key: condensed(each) for key, each in value.items()}
