"""The dissector's values and texts against those of the Python decoder."""

import random
from itertools import chain

import pytest

from analyzer.pipeline.analysis import Analysis
from analyzer.reports.pcap_export import export
from captures.files import open_files
from captures.samples import DEMO
from dissectors.as_offline.kinds import Caveat
from dissectors.as_offline.memory import AsMemory
from dissectors.declaration import Bcd, Bits, Ipv4
from dissectors.fiscal.tags import TAGS, Tags
from dissectors.language import printable
from dissectors.lua.layouts import PORTED_CODINGS, PORTED_KINDS
from dissectors.prim.kinds import PrinterText
from dissectors.prim.text_tags import TextTags
from dissectors.registry import PROTOCOL_IDS, family_module
from dissectors.shtrih_kkt.channel_framing import CHANNEL
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from scripts.synthetic import Script, serial_link, udp_link
from tests.support import as_offline, prim
from tests.support.edge_cases import LITERALS, PRIM_TAGS
from tests.support.random_messages import random_exchange, tag_entry, variant_count
from tests.support.wireshark import record

PASSWORDS = {"shtrih-kkt": 30, "shtrih-print": "0030", "prim": "AERF"}
# A long line of the tree is cut.
SHOWN_CHARACTERS = 100


class AssumingMemory(AsMemory):
    """The dissector takes the assumed reading of what the AS document leaves open."""

    def study(self, head, layout, payload):
        pass


class Traffic:
    """Frames with no handshake between them, and the messages that the Python decoder reads from them."""

    def __init__(self, protocol, link=None, framing=None):
        self.script = Script(protocol, link, framing)
        self.protocol, self.framing = self.script.protocol, self.script.framing
        self.memory = AssumingMemory() if protocol == "as-offline" else self.protocol.new_memory()
        self.messages = []

    def exchange(self, code, request=None, reply=None, error=0):
        request = (request or {}) | ({"password": PASSWORDS[self.protocol.id]} if self.protocol.id in PASSWORDS else {})
        self.payloads(
            self.protocol.build_request(code, request), self.protocol.build_reply(code, reply or {}, error, request)
        )
        return self

    def payloads(self, request_payload, reply_payload):
        number = 0x21 + len(self.messages) % 0x5E
        asked, answered = (
            self.framing.build(request_payload, number),
            self.framing.build(reply_payload, number, is_request=False),
        )
        self.script.host(asked, after=40).device(answered)
        request = self.protocol.read_request(self.framing.read(asked), self.memory)
        reply = self.protocol.read_reply(self.framing.read(answered), request, self.memory)
        if reply.head.code in self.memory.watches:
            self.memory.learn(request, reply)
        self.messages += [request, reply]
        return self


def compare(shark, folder, *traffics):
    """All in one capture, since starting tshark costs more than dissecting."""
    packets = shark.packets(record(folder / "traffic.pcapng", *(each.script for each in traffics)), "-2", "-Y", "frame")
    assert_alike([message for each in traffics for message in each.messages], packets)
    return packets


def is_same(shown, value):
    if isinstance(value, bool):
        return (shown in ("1", "True")) == value
    if isinstance(value, int):
        return shown in (str(value), f"{value:#04x}", f"{value:#06x}", f"{value:#010x}", f"{value:#018x}")
    if shown == printable(value) or shown.replace(":", "") == value:
        return True
    try:
        return float(shown) == pytest.approx(float(value), rel=1e-14)
    except ValueError:
        return False


def expectations(spans, prefix):
    """For each span: its line in the tree, and its filter field and value if it has them."""
    for span in spans:
        line, name, value = ": ".join(filter(None, [span.label.en, span.text.en])), f"{prefix}.{span.key}", span.value
        if isinstance(value, dict) and "length" in value and "tag" in value:
            yield from tag_expectations(span, line)
            continue
        is_plain = isinstance(value, int | str) and value != "" and "not a valid value" not in line
        if span.key == "undecoded":
            yield None, name, value
        elif span.key in ("command", "error") or not is_plain:
            yield line, None, None
        else:
            yield line, name, value
        yield from expectations(span.children, name if isinstance(span.kind, Bits) else prefix)


def tag_expectations(span, line):
    entry, name = span.value, f"fiscal.{span.key}"
    if entry["tag"] is not None and not (entry.get("truncated") and entry["length"] is None):
        is_plain = (
            entry["key"] and isinstance(entry["value"], int | str) and entry["value"] != "" and not entry.get("invalid")
        )
        yield (line, name, entry["value"]) if is_plain else (line, None, None)
    for child in span.children:
        if child.key == "tag":
            yield None, "fiscal.tag", child.value
        elif child.key == "value":
            yield from expectations(child.children, name if isinstance(entry["value"], dict) else "fiscal")


def message_differences(message, fields):
    prefix = message.protocol.id.replace("-", "_")
    lines = {line[:SHOWN_CHARACTERS] for pairs in fields.values() for _, line in pairs}
    head = [(None, f"{prefix}.{key}", value) for key, value in zip(("command", "error"), message.head, strict=False)]
    for line, name, value in chain(head, expectations(message.payload_spans(), prefix)):
        if line and line[:SHOWN_CHARACTERS] not in lines:
            yield f"no line {line!r}"
        found = [shown for suffix in ("", "_text", "_bytes") for shown, _ in fields.get(f"{name}{suffix}", ())]
        if value is not None and not any(is_same(shown, value) for shown in found):
            yield f"{name} is {found}, not {value!r}"
    if (f"{prefix}.undecoded" in fields) != bool(message.undecoded):
        yield "undecoded bytes differ"


def assert_alike(messages, packets):
    differences = [
        f"packet {number}, {message.protocol.id} {message.command}: {difference}"
        for number, (message, fields) in enumerate(zip(messages, packets, strict=True), 1)
        for difference in message_differences(message, fields)
    ]
    assert not differences, "\n".join(differences)


def every_command(protocol):
    traffic, rng = Traffic(protocol, serial_link(protocol)), random.Random(protocol)
    # FCh comes last: with random values it tells of another device.
    for command in sorted(traffic.protocol.commands.values(), key=lambda command: command.code == 0xFC):
        for variant in range(variant_count(command)):
            traffic.exchange(command.code, *random_exchange(command, rng, variant))
    assert all(message.fits for message in traffic.messages[::2])
    assert {message.head.code for message in traffic.messages} >= set(traffic.protocol.commands)
    return traffic


def test_every_command_in_every_variant(shark, tmp_path):
    compare(shark, tmp_path, *map(every_command, PROTOCOL_IDS))


def spoilt_payloads(protocol):
    traffic, rng = Traffic(protocol, serial_link(protocol)), random.Random(protocol)
    commands = [command for command in traffic.protocol.commands.values() if command.code != 0xFC]

    def spoilt(payload, head):
        body = bytearray(payload[head.size :])
        for _ in range(3 * bool(body)):
            body[rng.randrange(len(body))] = rng.choice(b"\x1c09.-x\xe0" if protocol == "prim" else range(256))
        return payload[: head.size] + body[: None if protocol == "as-offline" else rng.randint(0, 2 * len(body))]

    for command in rng.choices(commands, k=8):
        traffic.exchange(command.code, *random_exchange(command, rng, 0))
    for command in rng.choices(commands, k=60):
        sound = Traffic(protocol).exchange(command.code, *random_exchange(command, rng, rng.randrange(40)))
        traffic.payloads(*(spoilt(message.frame.payload, message.head) for message in sound.messages))
    return traffic


def test_payloads_that_are_cut_or_spoilt_read_alike(shark, tmp_path):
    compare(shark, tmp_path, *map(spoilt_payloads, PROTOCOL_IDS))


def test_every_tag_in_the_other_framings_and_the_tables_remembered(shark, tmp_path):
    rng, tags = random.Random(1), list(TAGS.values())
    stuffed, channel = Traffic("shtrih-kkt", framing=STUFFED), Traffic("shtrih-kkt", framing=CHANNEL)
    for start in range(0, len(tags), 8):
        stuffed.exchange(0xFF0C, {"tags": [tag_entry(tag, rng) for tag in tags[start : start + 8]]})
    stuffed.exchange(0x50, {"amount": "408.47"})
    assert b"\x9f\x81\x9f\x83" in stuffed.messages[-2].wire
    fields = [
        (1, 0, 2, "Скорость", b"\x10\x27"),
        (2, 1, 5, "Клише", "Итого".encode("cp1251")),
        (3, 0, 4, "Пароль ОФД", b"1234"),
    ]
    channel.exchange(0x2D, {"table": 4}, {"table_name": "Настройки"})
    for field, field_type, size, name, raw in fields:
        cell = {"table": 4, "row": 1, "field": field}
        channel.exchange(0x1F, cell, {"value": raw})
        channel.exchange(0x2E, cell, {"field_name": name, "field_type": field_type, "size": size})
        channel.exchange(0x1F, cell, {"value": raw}).exchange(0x1E, cell | {"value": raw})
    stuffed.script.chunks += channel.script.chunks
    stuffed.messages += channel.messages
    shown = {
        (name, value) for packet in compare(shark, tmp_path, stuffed) for name in packet for value, _ in packet[name]
    }
    assert shown >= {
        ("shtrih_kkt.value_bytes", "10:27"), ("shtrih_kkt.value", "10000"), ("shtrih_kkt.value_text", "Итого"),
        ("shtrih_kkt.stored_password", "875770417"), ("shtrih_kkt.table_name", "Настройки"),
    }  # fmt: skip


def test_the_scale_reads_a_plu_by_its_protocol_version(shark, tmp_path):
    traffic, rng = Traffic("shtrih-print", udp_link()), random.Random(2)

    def write_plus():
        for code in (0x57, 0x55):
            traffic.exchange(code, *random_exchange(traffic.protocol.commands[code], rng, 0))

    write_plus()
    traffic.exchange(0xFC, {}, {"device_type": 1, "device_subtype": 1, "protocol_version": 1, "protocol_subversion": 6})
    write_plus()
    traffic.exchange(0x8D, {"group_code_use": 1}, {"group_code_use": 1})
    write_plus()
    uploads = [packet for packet in compare(shark, tmp_path, traffic) if "shtrih_print.tare" in packet]
    assert ["shtrih_print.preferred_formats" in packet for packet in uploads] == [False] * 2 + [True] * 4
    assert ["shtrih_print.production_date" in packet for packet in uploads] == [False] * 4 + [True] * 2


def test_pyshark_gets_the_same_values(shark, tmp_path):
    traffic = Traffic("shtrih-kkt").exchange(0x50, {"amount": "123.45"}).exchange(0x17, {"text": "Итого <&>"})
    assert_alike(traffic.messages, shark.through_pyshark(record(tmp_path / "a.pcapng", traffic.script)))


def values_in(packets, name):
    return [value for packet in packets for value, _ in packet.get(name, ())]


def test_prim_text_tags_from_either_side(shark, tmp_path):
    traffic = Traffic("prim")
    for text in PRIM_TAGS:
        receipt = prim.request("73", f"{prim.RECEIPT}01¦{prim.PLACE}01¦00¦{text}¦")
        traffic.payloads(receipt.frame.payload, prim.reply("73").frame.payload)
    hosts = len(traffic.messages)
    for text in PRIM_TAGS:
        traffic.payloads(prim.request("8B").frame.payload, prim.reply("8B", f"{text}¦").frame.payload)
    packets = compare(shark, tmp_path, traffic)
    systems = [int(shown, 16) for shown in values_in(packets, "fiscal.tax_system")]
    assert systems == [1, 4, 32, 7, 0, 1, 3, 6, 7, 0]
    assert values_in(packets[:hosts], "fiscal.price") == ["45.5", "7", "1", "2"]
    assert values_in(packets[hosts:], "fiscal.price") == ["1", "2"]


def literal_traffic():
    for protocol, cases in LITERALS.items():
        traffic = Traffic(protocol, serial_link(protocol))
        for code, is_request, template, values in cases:
            head = traffic.protocol.build_head
            request, reply = head(code, None, {"password": "AERF"}), head(code, 0, {})
            for text in map(template.format, values):
                body = text.replace("¦", "\x1c").encode("cp866") if protocol == "prim" else bytes.fromhex(text)
                traffic.payloads(*((request + body, reply) if is_request else (request, reply + body)))
        yield traffic


def test_literal_edge_cases_read_alike(shark, tmp_path):
    packets = compare(shark, tmp_path, *literal_traffic())
    assert values_in(packets, "prim.date")[:3] == ["2026-03-02", "2028-02-29", "2025-01-30"]
    assert values_in(packets, "shtrih_print.exchange_rate") == ["87.5", "12.34", "99999.9", "0.01", "0"]


def test_whatever_is_ported_by_hand_has_literal_cases():
    """A class with a `read` of its own has a twin in Lua, which could drift from it."""
    messages = [message for traffic in literal_traffic() for message in traffic.messages]
    kinds = [span.kind for message in messages for top in message.payload_spans() for span in top.walk()]
    covered = {cls for kind in kinds for part in (kind, getattr(kind, "coding", None)) for cls in type(part).__mro__}
    # These are in no command's layout, or are wrapped in tags; their literal cases are in other tests.
    elsewhere = {Ipv4, PrinterText, Bcd, Caveat, Tags, TextTags}
    own = [cls for each in PROTOCOL_IDS for cls in family_module(each, "wireshark").WIRESHARK.types.handlers]
    assert {cls for cls in (*PORTED_KINDS, *PORTED_CODINGS, *own) if "read" in vars(cls)} - covered <= elsewhere


def test_an_assumed_coding_and_an_unknown_layout_are_shown_as_such(shark, tmp_path):
    payment = Script("as-offline", serial_link("COM1")).host(as_offline.request("q", b"\1\0\x10\x27" + bytes(32)))
    payment.host(as_offline.request("N", bytes.fromhex("00000000 020326 01 007707083893")))
    unknown = Script("shtrih-kkt", serial_link("COM2")).host("02 09 FF49 1E000000 010203 A1")
    fields = ("_ws.col.Info", "shtrih_kkt.undecoded", "_ws.expert.severity")
    paid, inn, named = shark.rows(record(tmp_path / "a.pcapng", payment, unknown), *fields)
    assert paid[0].endswith("payment, cash 100.00 (binary assumed)")
    assert inn[0].endswith("7707083893 (BCD assumed)")
    assert named[1:] == ("010203", "")


def check_export(shark, folder, *paths):
    exchanges = [exchange for path in paths for exchange in Analysis(open_files([path]))]
    with (folder / "export.pcapng").open("wb") as stream:
        export(exchanges, stream, "en", as_captured=False)
    # Read back, each event of ours knows its packet.
    events = [event for exchange in Analysis(open_files([folder / "export.pcapng"])) for event in exchange.events]
    messages = {event.chunk.position: event.message for event in events if event.message and not event.later_chunks}
    numbers = sorted(number for number, message in messages.items() if message.protocol.id != "as-offline")
    packets = shark.packets(folder / "export.pcapng", "-2", "-Y", "!(rtacser && frame.len == 13)")
    by_number = {int(packet["num"][0][0]): packet for packet in packets}
    assert_alike([messages[number] for number in numbers], [by_number[number] for number in numbers])
    return len(numbers)


def test_real_frames_and_driver_logs(shark, tmp_path, cases):
    paths = [*(cases / "real").glob("*.txt"), *(cases / "driver-logs").glob("*.log")]
    assert check_export(shark, tmp_path, *sorted(paths)) > 500


def test_the_demo(shark, tmp_path):
    assert check_export(shark, tmp_path, DEMO) > 100
