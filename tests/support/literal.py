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
    return b"".join(
        bytes.fromhex(digits) * int(times or 1) if digits else text.encode(page or code_page).ljust(int(size or 0), b"\0")
        for page, text, size, digits, times in _GROUP.findall(groups)
    )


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
