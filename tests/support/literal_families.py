"""Short ways to write literal Pilot, PRIM and AS payloads, and to check what their bits and codes mean."""

import re

from dissectors.registry import protocol_by_id
from tests.support.literal import payload


def pilot(code, request="", reply="", error=0):
    """A (request, reply) pair. Commands from 200 up get the password 1234; a reply of None is a lost one."""
    head = code.to_bytes(2, "little")
    sent = head + b"1234" * (code >= 200) + payload(request, "cp866")
    return sent, None if reply is None else head + bytes([error]) + payload(reply, "cp866")


def prim(code, request="", reply="", status="88;0009;0000;1212121212;", differing="!"):
    """A (request, reply) pair, with ";" for the 1Ch that ends each field."""
    sent, answer = f"AERF{differing}{code};{request}", f"{differing}{code};{status}{reply}"
    return _separated(sent), None if reply is None else _separated(answer)


def _separated(text):
    return text.replace(";", "\x1c").encode("cp866")


def as_offline(request, reply=None):
    """A (request, reply) pair, each from its letter on."""
    return f"02 11223344 {request}", reply


def set_bits(flags):
    return [key for key, value in flags.items() if value]


def numbered(words, first=0):
    """Names by their place in a list, in which "-" is a place with no name."""
    return {number: word for number, word in enumerate(words.split(), first) if word != "-"}


def misnamed(protocol, code, key, patterns):
    """The values of a command's field whose names, as "English / Russian", lack their pattern."""
    command = protocol_by_id(protocol).commands[code]
    kind = next(field.kind for field in (*command.request.fields, *command.reply.fields) if field.key == key)
    names = {value: " / ".join(kind.show(value)) for value in patterns}
    return {value: name for value, name in names.items() if not re.search(patterns[value], name, re.IGNORECASE)}


def picked(records, keys):
    """The values of some keys in each record."""
    return [tuple(record[key] for key in keys.split()) for record in records]


def finding_ids(exchange):
    return sorted(f"{finding.id} {finding.severity}" for finding in exchange.findings)
