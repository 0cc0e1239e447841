"""What other people's programs read: JSON keys, CSV columns, field keys, finding ids and Wireshark's fields."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

from analyzer.catalogue import FINDING_IDS
from captures.live.ports import InterfaceInfo, SerialPortInfo
from captures.samples import DEMO
from dissectors.registry import PROTOCOL_IDS
from scripts.promise import TESTS, Name, printed_by

_RARE_KEYS = TESTS / "promise" / "rare_keys.log"
_CAPTURES = (DEMO, _RARE_KEYS, *sorted((TESTS / "recordings").glob("format-*/*")))
_TYPES = {str: "string", int: "number", float: "number", bool: "boolean", list: "array", dict: "object"}
_WIRESHARK_PREFIXES = (*(each.replace("-", "_") for each in PROTOCOL_IDS), "fiscal", "tillscope")


def finding_ids() -> Iterator[Name]:
    return (("finding", each) for each in FINDING_IDS)


def csv_columns() -> Iterator[Name]:
    """With their places, which a spreadsheet's formulas rely on."""
    for language in ("en", "ru"):
        header = printed_by("decode", _RARE_KEYS, "--format", "csv", language=language).splitlines()[0]
        for place, title in enumerate(header.split(";"), 1):
            yield f"decode {language} {place:02}", title.replace(" ", "_")


@cache
def _explained(*question: str) -> Any:
    return json.loads(printed_by("explain", *question, "--format", "json"))


def field_keys() -> Iterator[Name]:
    for protocol in PROTOCOL_IDS:
        for command in _explained(protocol, "command")["matches"]:
            for side in ("request", "reply"):
                rows = (command.get(side) or {}).get("fields", [])
                yield from ((f"{protocol} {command['code']:02X}h {side}", key) for key in _paths(rows))
    for tag in _explained("tag")["matches"]:
        yield from ((f"tag {tag['code']}", key) for key in _paths([tag]))


def _paths(rows: list[dict[str, Any]], prefix: str = "") -> Iterator[str]:
    for row in rows:
        inner = [*row.get("fields", ()), *row.get("bits", ())]
        if "key" in row:
            yield prefix + row["key"]
        # A row with no key is a variant, whose fields stand beside the others.
        yield from _paths(inner, f"{prefix}{row['key']}." if "key" in row else prefix)


def json_keys() -> Iterator[Name]:
    """Each key, and again with each type that it has been seen to have."""
    for capture in _CAPTURES:
        for line in printed_by("decode", capture, "--format", "jsonl").splitlines():
            yield from _keys("decode", json.loads(line))
        for command in ("check", "receipts"):
            yield from _keys(command, json.loads(printed_by(command, capture, "--format", "json")))
    yield from _keys("diff", json.loads(printed_by("diff", DEMO, _RARE_KEYS, "--format", "json")))
    questions = [(protocol, topic) for protocol in PROTOCOL_IDS for topic in ("command", "error")]
    for question in (*questions, ("tag",), ("prim", "method"), ("prim", "directio"), ("shtrih-kkt", "error", "78")):
        yield from _keys("explain", _explained(*question))
    with (
        patch("captures.live.ports.serial_ports", lambda: [SerialPortInfo("COM1", "Port", "0403:6001", "pos")]),
        patch("captures.live.ports.network_interfaces", lambda: [InterfaceInfo("lo", "Loopback", ["127.0.0.1"])]),
    ):
        yield from _keys("ports", json.loads(printed_by("ports", "--format", "json")))


def _keys(subject: str, value: Any) -> Iterator[Name]:
    if isinstance(value, list):
        for item in value:
            yield from _keys(subject, item)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield subject, key
            if inner is not None:
                yield subject, f"{key}={_TYPES[type(inner)]}"
            if not _is_open_ended(subject, key, inner):
                # Rows nest to any depth, and are alike at each.
                yield from _keys(subject if subject.endswith(f" {key}") else f"{subject} {key}", inner)


def _is_open_ended(subject: str, key: str, value: Any) -> bool:
    """What a field holds depends on its command, and `field_keys` lists it."""
    return (key == "fields" and isinstance(value, dict)) or key == "value" or subject == "diff differences fields"


def wireshark_fields() -> Iterator[Name]:
    """As tshark registers them, each with the class of its type: a filter fails if a number turns into text."""
    script = printed_by("wireshark", "lua")
    with tempfile.TemporaryDirectory() as folder:
        # -G takes no script, so it is put where each system keeps a user's plug-ins.
        for plug_ins in (Path(folder, ".local/lib/wireshark/plugins"), Path(folder, "Wireshark/plugins")):
            plug_ins.mkdir(parents=True)
            (plug_ins / "tillscope.lua").write_text(script, encoding="utf-8")
        environment = os.environ | dict.fromkeys(("HOME", "APPDATA"), folder)
        listing = subprocess.run(["tshark", "-G", "fields"], env=environment, capture_output=True, check=True).stdout
    for line in listing.decode(errors="replace").splitlines():
        kind, _, name, *details = line.split("\t")
        if name.partition(".")[0] in _WIRESHARK_PREFIXES:
            type_name = details[0].removeprefix("FT_").lower() if kind == "F" else "protocol"
            prefix, _, key = name.partition(".")
            yield f"{prefix} {'number' if 'int' in type_name or type_name == 'double' else type_name}", key or prefix
