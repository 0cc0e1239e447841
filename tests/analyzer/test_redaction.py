import io
import json
from contextlib import suppress
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.redaction import redacted
from analyzer.redaction.cycle import Cycle
from analyzer.redaction.frames import with_payload
from analyzer.redaction.stand_ins import StandIns
from analyzer.redaction.values import leaves
from analyzer.reports.csv_rows import CsvWriter
from analyzer.reports.exchange_text import exchange_lines
from analyzer.reports.marked import plain
from analyzer.reports.pcap_export import export
from analyzer.reports.records import exchange_record
from dissectors.as_offline.doubts import as_inn
from dissectors.as_offline.questions import Undecided
from dissectors.declaration import Field, Group, Int, Private, Repeat, SizedBy, Switch, Tail, Text
from dissectors.fiscal.tags import TAGS, Tags, TagType
from dissectors.prim.text_tags import TextTags
from dissectors.registry import PROTOCOL_IDS, all_protocols, protocol_by_id
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from scripts.synthetic import Script, udp_link
from tests.support.analysis import exchanges_in, exchanges_of, records, tillscope

SECRET = b"fixed, so that a failure repeats"
INN, SERIAL, PASSWORD = "7707083893", "91827364", "7391"
PLANTED = {
    Private.PASSWORD: PASSWORD,
    Private.INN: INN,
    Private.NAME: "Сидорова",
    Private.CONTACT: "+79161234567",
    Private.ADDRESS: "Тверская 13",
    Private.SERIAL: SERIAL,
    Private.MARKING_CODE: "0104601234567893215Qx!pZ",
    Private.CONTENT: "Секретно",
}
BINARY_PASSWORD = 48_151_623
FRAMINGS = [(protocol, framing) for protocol in all_protocols() for framing in protocol.framings]


def redact(exchanges):
    return list(redacted(exchanges, secret=SECRET))


def exported(exchanges):
    stream = io.BytesIO()
    export(exchanges, stream, "ru", as_captured=False)
    return stream.getvalue()


def every_output(exchanges):
    stream = io.BytesIO()
    rows = CsvWriter(stream, "ru")
    for exchange in exchanges:
        rows.write(exchange)
        lines = [*map(plain, exchange_lines(exchange, "ru")), str(exchange.conversation.device)]
        stream.write("\n".join([*lines, json.dumps(exchange_record(exchange, "en"), ensure_ascii=False)]).encode())
    return stream.getvalue() + exported(exchanges)


def disguises(secret):
    """Short numbers are looked for only where chance cannot make them."""
    forms = {secret.encode(encoding, "replace") for encoding in ("cp1251", "cp866", "utf-8")}
    if secret.isdigit() and len(secret) > 6:
        size = max(4, (int(secret).bit_length() + 7) // 8)
        forms |= {int(secret).to_bytes(size, "little"), bytes.fromhex(secret.zfill(len(secret) + len(secret) % 2))}
    spelled = {text.encode() for form in forms for text in (form.hex(), form.hex().upper(), form.hex(" ").upper())}
    return (forms if len(secret) > 4 else set()) | spelled


def leaks(exchanges):
    secrets = [*PLANTED.values(), str(BINARY_PASSWORD)]
    output = every_output(exchanges)
    return {secret for secret in secrets if any(form in output for form in disguises(secret))}


def outline(exchanges):
    return [
        (
            exchange.title.en,
            [(found.id, found.severity) for found in exchange.findings],
            [(event.kind, event.frame and (event.frame.checksum, event.frame.truncated)) for event in exchange.events],
        )
        for exchange in exchanges
    ]


def read_back(exchanges, tmp_path, **options):
    path = tmp_path / "sent.pcapng"
    path.write_bytes(exported(exchanges))
    return exchanges_in(path, **options)


def assert_same_story(original, tmp_path, **options):
    changed = redact(original)
    assert outline(changed) == outline(original)
    assert outline(read_back(changed, tmp_path, **options)) == outline(read_back(original, tmp_path, **options))
    return changed


@pytest.mark.parametrize("folder", ["real", "driver-logs", "incidents"])
def test_captures_keep_their_findings_and_lose_their_secrets(cases, folder, tmp_path):
    for path in sorted(set((cases / folder).iterdir()) - {cases / folder / "expected.tsv"}):
        original = exchanges_in(path)
        changed = assert_same_story(original, tmp_path)
        for before, after in zip(original, changed, strict=True):
            for old, new in ((before.request, after.request), (before.reply, after.reply)):
                for span in leaves(old.payload_spans() if old else []):
                    raw = old.frame.payload[span.start : span.stop]
                    if span.private not in (None, Private.CONTENT) and raw[1:].strip(b"\0\xff0 ?") + raw[:1].strip(
                        b"\0\xff0 ?\x10\x14\x0c"
                    ):
                        assert new.frame.payload[span.start : span.stop] != raw, (path.name, before, span.key)


def planted_value(field):
    kind = (
        field.kind.kinds["bcd" if "bcd" in field.kind.kinds else "cp866"]
        if isinstance(field.kind, Undecided)
        else field.kind
    )
    if isinstance(kind, Tags | TextTags):
        private = [tag for tag in TAGS.values() if tag.private and tag.type is TagType.STRING]
        return [
            {"tag": tag.number, "value": PLANTED[tag.private]} for tag in {tag.private: tag for tag in private}.values()
        ]
    if not field.private:
        return "1" if type(kind) is Text and kind is field.kind else None
    text = PLANTED[field.private]
    if isinstance(kind, Int):
        value = BINARY_PASSWORD if field.private is Private.PASSWORD else int(text)
        value %= 256**kind.extent.size
    else:
        value = text[: kind.extent.size] if isinstance(kind, Text) else text.encode("cp1251")[: kind.extent.size]
    return kind.write(value) if isinstance(field.kind, Undecided) else value


def variants(nodes):
    """Values with a secret in every private field, once for each branch of the layout."""
    base, others = {}, []
    for node in nodes:
        if isinstance(node, Field):
            if (value := planted_value(node)) is not None:
                base[node.key] = value
                if isinstance(node.kind.extent, SizedBy):
                    base[node.kind.extent.key] = len(node.kind.write(value))
        elif isinstance(node, Tail) and len(inner := variants(node.nodes)) == 1:
            base |= inner[0]
        elif isinstance(node, Group):
            base[node.key] = variants(node.nodes)[0]
        elif isinstance(node, Repeat):
            base |= {key: [value] for key, value in variants([node.item])[0].items()}
        else:
            keys = [key[0] if isinstance(key, tuple) else key for key in node.cases] if isinstance(node, Switch) else []
            if keys and all(type(key) is int for key in keys) and node.on == "operation":
                # With no value of its own, the default branch would be read as the first.
                keys.append(255)
            for place, branch in enumerate(node.branches):
                chosen = {node.on: keys[place]} if place < len(keys) else {}
                others += [chosen | values for values in variants(branch) if values]
    return [base | other for other in others] + [base]


def planted_script(protocol):
    script, built = Script(protocol.id), set()
    for code, command in protocol.commands.items():
        asked = variants(command.request.nodes)
        pairs = [(values, {}) for values in asked] + [(asked[-1], values) for values in variants(command.reply.nodes)]
        for request, reply in islice(pairs, 60):
            request = {"password": PASSWORD, "network_number": b"\x64\x73\x82\x91"} | request
            with suppress(ValueError):
                payloads = protocol.build_request(code, reply | request), protocol.build_reply(code, reply, 0, request)
                for payload in payloads:
                    script.framing.build(payload)
                script.exchange(code, reply | request, reply)
                built.add(code)
    assert built == set(protocol.commands)
    return script


@pytest.mark.parametrize("protocol_id", PROTOCOL_IDS)
def test_every_command_with_planted_secrets(protocol_id, tmp_path):
    original = exchanges_of(planted_script(protocol_by_id(protocol_id)), protocol=protocol_id)
    assert len(leaks(original)) >= 3
    assert not leaks(assert_same_story(original, tmp_path, protocol=protocol_id))


def first_with_text(protocol):
    """A request that carries a secret."""
    for code, command in protocol.commands.items():
        for values in variants(command.request.nodes):
            with suppress(ValueError):
                payload = protocol.build_request(code, {"password": PASSWORD} | values)
                if len(payload) < 100 and any(form in payload for form in disguises(PLANTED[Private.CONTENT])):
                    return code, payload
    raise AssertionError(protocol)


@pytest.mark.parametrize(("protocol", "framing"), FRAMINGS, ids=lambda each: each.id)
@pytest.mark.parametrize("harm", ["flipped", "wrong sum", "cut", "cut sum", "noise", "longer"])
@pytest.mark.parametrize("retried", [True, False])
def test_damage_stays_damage(protocol, framing, harm, retried, tmp_path):
    code, payload = first_with_text(protocol)
    script = Script(protocol.id, udp_link() if framing.datagram_only else None, framing)
    script.exchange(code, {"password": PASSWORD}).exchange(code, {"password": PASSWORD})
    wire = framing.build(payload, 0x41)
    harmed = {
        "flipped": wire[:-9] + bytes([wire[-9] ^ 0x40]) + wire[-8:],
        "wrong sum": wire[:-1] + bytes([wire[-1] ^ 1]),
        "cut": wire[:-6],
        "cut sum": wire[:-1],
        "noise": b"\xaa" + PLANTED[Private.NAME].encode("cp1251"),
        "longer": framing.build(payload[:-1] + INN.encode() + payload[-1:], 0x41),
    }[harm]
    script.host(harmed, 100).device("15", 100).host(wire if retried else harmed, 100).device("15", 100)
    original = exchanges_of(script.exchange(code, {"password": PASSWORD}), protocol=protocol.id)
    changed = assert_same_story(original, tmp_path, protocol=protocol.id)
    assert not leaks(changed)
    old, new = ([event.data for each in side for event in each.events if event.frame] for side in (original, changed))
    assert [old.index(data) for data in old] == [new.index(data) for data in new]


@given(st.sampled_from(FRAMINGS), st.data())
def test_any_frame_keeps_its_state(pair, data):
    protocol, framing = pair
    _, payload = first_with_text(protocol)
    wire = bytearray(framing.build(payload, 0x41))
    wire[-1] ^= data.draw(st.sampled_from([0, 1]))
    frame = framing.read(bytes(wire[: len(wire) - data.draw(st.integers(0, 4))]))
    news = bytes(data.draw(st.lists(st.sampled_from(b"\x8f\x9f\x81A"), min_size=4, max_size=4)))
    wanted = frame.payload[:8] + news + frame.payload[12:]
    changed = with_payload(frame, wanted)
    assert (changed.payload, changed.checksum, changed.truncated) == (wanted, frame.checksum, frame.truncated)


def test_stuffing_is_redone():
    frame = STUFFED.read(STUFFED.build(bytes.fromhex("10 8f 9f 00 00"), 7))
    assert with_payload(frame, bytes.fromhex("10 1e 00 00 00")).wire == STUFFED.build(
        bytes.fromhex("10 1e 00 00 00"), 7
    )


def test_values_keep_their_form_and_the_rest_stays():
    tags = [{"tag": 1021, "value": "Иванова А.П."}, {"tag": 1203, "value": INN}, {"tag": 1008, "value": "ann@shop.ru"}]
    sale = {"password": 30, "price": "45.00", "name": f"Чай {INN} 8 (916) 123-45-67"}
    script = Script("shtrih-kkt").exchange(0xFF0C, {"password": 30, "tags": tags}).exchange(0x80, sale)
    script.host(script.framing.build(b"\xee\x1e\0\0\0" + INN.encode()))
    tagged, sold, unknown = (exchange.request for exchange in redact(exchanges_of(script)))
    name, inn, contact = (entry["value"] for entry in tagged.fields["tags"])
    assert name != "Иванова А.П." and name.istitle() and name[7] + name[9] + name[11] == " .."
    assert inn != INN and as_inn(inn) == 0 and tagged.fields["tags"][1]["length"] == 12
    assert contact != "ann@shop.ru" and contact[3] + contact[8] == "@."
    assert 30 != tagged.fields["password"] == sold.fields["password"] <= 99_999_999
    assert sold.fields["price"] == "45.00"
    assert sold.fields["name"].startswith(f"Чай {inn} ") and "123-45-67" not in sold.fields["name"]
    assert unknown.frame.payload == b"\xee" + bytes(14)


@pytest.mark.parametrize("inserted", [b"\x01" * 9, b""])
def test_shifted_fields_are_blanked(inserted):
    script = Script("shtrih-kkt").request(0x11, {"password": 30})
    payload = script.protocol.build_reply(0x11, {"serial_number": int(SERIAL), "inn": int(INN)})
    script.device(script.framing.build(payload[:2] + inserted + payload[2 if inserted else 14 :])).host("06")
    assert not leaks(redact(exchanges_of(script)))


@pytest.mark.parametrize(("protocol_id", "password", "size"), [("shtrih-kkt", 30, 5), ("shtrih-print", "0030", 8)])
def test_a_frame_cut_early_stays_a_frame(protocol_id, password, size, tmp_path):
    script = Script(protocol_id).exchange(0x21, {"password": password}).exchange(0x21, {"password": password})
    script.host(script.chunks[2].data[:size], 100).device("15", 100).exchange(0xFC)
    assert "truncated-frame" in str(outline(assert_same_story(exchanges_of(script), tmp_path)))


def test_a_tag_that_swallows_the_next():
    cashier = Tags().write([{"tag": 1021, "value": PLANTED[Private.NAME]}])
    script = Script("shtrih-kkt").exchange(0xFF0C, {"tags": Tags().write([{"tag": 1030, "value": b"Tea" + cashier}])})
    assert not leaks(redact(exchanges_of(script)))


@pytest.mark.parametrize("limit", [2, 3, 10, 33, 257])
def test_a_cycle_visits_every_number(limit):
    cycle, visited = Cycle(SECRET, limit), [0]
    for _ in range(limit):
        visited.append(cycle.after(visited[-1]))
    assert sorted(visited[1:]) == list(range(limit)) and visited[-1] == 0


@given(st.lists(st.text("019aZяЁ @\0", max_size=12), min_size=2, max_size=2, unique=True))
def test_different_values_get_different_stand_ins(texts):
    first, second = (StandIns(SECRET).text(text.encode("cp866"), "cp866") for text in texts)
    assert first != second and len(first) == len(texts[0])


def test_one_name_has_one_stand_in_in_both_encodings():
    names = {StandIns(SECRET).text("Ёлкина".encode(code), code).decode(code) for code in ("cp866", "cp1251")}
    assert len(names) == 1


@pytest.mark.parametrize(
    "command", ["check --format text", "check --format json", "check --format html", "receipts --format json"]
)
def test_reports_leak_nothing(command, tmp_path):
    script = Script("shtrih-kkt").exchange(0x11, {}, {"serial_number": int(SERIAL), "inn": int(INN)}).exchange(0x8D)
    cashier = {"password": BINARY_PASSWORD, "tags": [{"tag": 1021, "value": PLANTED[Private.NAME]}]}
    script.exchange(0xFF0C, cashier).exchange(0xFF0C, cashier).exchange(0x80, {"quantity": "1"}).exchange(0x85)
    path = tmp_path / "Ромашка" / "day.pcapng"
    path.parent.mkdir()
    path.write_bytes(exported(exchanges_of(script)))
    secrets = [SERIAL, INN, str(BINARY_PASSWORD), PLANTED[Private.NAME], "Ромашка"]
    forms = [form for secret in secrets for form in disguises(secret)]
    open_, closed = (tillscope(*command.split(), path, *flag).stdout.encode() for flag in ([], ["--redact"]))
    assert any(form in open_ for form in forms)
    assert closed and not any(form in closed for form in forms)


def test_command_line(tmp_path):
    log = tmp_path / "ООО Ромашка" / "log.txt"
    log.parent.mkdir()
    log.write_text("-> 02 05 13 1E 00 00 00 08\n<- 02 03 13 00 1E 0E\n-> 02 01 FC FD\n", encoding="utf-8")
    runs = [records(log, "--redact", "--filter", "password = 30") for _ in range(2)]
    assert [record["file"] for record in runs[0]] == ["log.txt"]
    assert len({30, *(run[0]["request"]["fields"]["password"] for run in runs)}) == 3
    assert tillscope("export", log, "--redact", "-o", tmp_path / "out.pcapng").returncode == 0
    written = (tmp_path / "out.pcapng").read_bytes()
    assert bytes.fromhex("13 1e 00 00 00") not in written and "Ромашка".encode() not in written
