"""The shortcut for ordinary exchanges gives just what the way through chunks and events gives."""

import io
import random
from copy import copy
from dataclasses import fields, replace
from datetime import UTC, datetime
from functools import cache
from importlib import import_module

import pytest

from analyzer.checkup import Checkup
from analyzer.exchange import Exchange
from analyzer.pipeline.analysis import Analysis
from analyzer.reports.json_lines import JsonLines
from analyzer.reports.pcap_export import export
from analyzer.reports.records import exchange_record, json_line
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND
from captures.files import members, open_files
from captures.pcap import copies, records
from captures.pcap.linktypes import ETHERNET
from captures.pcap.synthesis import PacketBuilder
from captures.pcap.writer import CaptureWriter
from captures.text.mending import restoring
from scripts.synthetic import ACK, ENQ, NAK, Script, udp_link
from tests.support.links import LINKS, Wire

SHOP_DAYS = [f"day of {family}" for family in ("shtrih_kkt", "shtrih_print", "pilot", "as_offline", "prim")]
WITH_FILLER = "register over TCP"
UPLOADS = ["upload over udp", "upload with ENQ over udp", "upload on a serial line"]
SERVICE = "com.shtrih.jpos.fiscalprinter.FiscalPrinterService"
REMARKS = (
    f"DEBUG {SERVICE} - printRecItem(Tea, 4500)",
    f"DEBUG {SERVICE} - printRecItem: OK",
    f"DEBUG {SERVICE} - open(ShtrihFptr)",
    "DEBUG com.shtrih.fiscalprinter.SMFiscalPrinterImpl - readShortStatus",
    "DEBUG com.shtrih.fiscalprinter.SMFiscalPrinterImpl - connectDevice(COM1, 115200, 0)",
    "DEBUG com.shtrih.fiscalprinter.PrinterProtocol_1 - <- timeout 3/3",
    "ERROR com.shtrih.fiscalprinter.SMFiscalPrinterImpl - DeviceException: No connection",
    "\n\tat com.shtrih.fiscalprinter.PrinterProtocol_1.send(PrinterProtocol_1.java:90)",
)


@pytest.fixture(autouse=True)
def _small_blocks(monkeypatch):
    """So that a short capture has many stretches, cut at all sorts of places."""
    monkeypatch.setattr(restoring, "_READS_ON_TRIAL", 20)
    monkeypatch.setattr(members, "PIECE_BYTES", 3000)
    monkeypatch.setattr(copies, "_PATIENCE", 10)
    monkeypatch.setattr(records, "_READ_SIZE", 2000)


def _polls(name, pick):
    fills = name == WITH_FILLER
    wire = Wire("register" if fills else name)
    for _ in range(70):
        if fills and pick.random() < 0.3:
            wire.host(ENQ).device(b"\xff").device(NAK).host(wire.request_frame(wire.query)).accept()
            wire.answer(wire.reply_frame(wire.query))
        wire.wait(pick.choice([0, 0, 200]))
        # Now and then a packet number is used again.
        wire._sent -= pick.random() < 0.05
        wire.exchange(*pick.choice([wire.query, wire.query, wire.command]), error=pick.random() < 0.03)
        if fills and pick.random() < 0.5:
            wire.device(b"\xff")
    link = replace(udp_link(), transport="tcp") if fills else wire.link
    return [replace(chunk, link=link) for chunk in wire.chunks]


def _upload(kind, pick):
    """Records that differ only in their values, and now and then one that is wrong or is answered otherwise."""
    script = Script("shtrih-print", udp_link()) if "udp" in kind else Script("shtrih-print")
    oddities = {"plu": 0}, {"price": "20000.00"}, {"price": "167773.16"}, {"name_1": "РҐР»РµР±"}, {"password": "\x1e"}
    for number in range(1, 120):
        record = {"password": "0030", "plu": number, "goods_code": number, "name_1": f"Хлеб {number}", "price": "9.90"}
        if "ENQ" in kind:
            script.host(ENQ).device(ACK)
        record |= pick.choice(oddities) if pick.random() < 0.1 else {}
        script.exchange(0x50 if pick.random() < 0.1 else 0x57, record, error=0x82 * (pick.random() < 0.05))
    return script.chunks


@cache
def _shop_day(family):
    return import_module(f"scripts.shop_day.{family}").day().chunks


def _traffic(kind, pick):
    if kind in UPLOADS:
        return _upload(kind, pick)
    if kind not in SHOP_DAYS:
        return _polls(kind, pick)
    day = _shop_day(kind.removeprefix("day of "))
    length = day[-1].time - day[0].time + SECOND
    return [replace(chunk, time=chunk.time + turn * length) for turn in range(2) for chunk in day]


def _spoiled(chunks, pick, share):
    """Bytes lost, doubled, damaged, added and delayed; and on a serial line, frames in several reads."""
    spoiled, delay = [], 0
    for chunk in chunks:
        pieces = [chunk.data]
        if chunk.data and pick.random() < share:
            at = pick.randrange(len(chunk.data))
            flipped = chunk.data[:at] + bytes([chunk.data[at] ^ 1 << pick.randrange(8)]) + chunk.data[at + 1 :]
            stray = pick.choice([ENQ, ACK, NAK, b"\xff", b"\x16", b"\x02", b"\x10", b"4600000000008\r"])
            earlier = [each.data for each in spoiled[-12:] if each.side == chunk.side]
            faults = [], pieces * 2, [flipped], [chunk.data[: at + 1]], [*pieces, stray], [stray, *pieces], earlier[:1]
            pieces = pick.choice(faults)
            delay += pick.choice([0, 0, 0, 200 * SECOND, 2 * SECOND, -30 * MILLISECOND])
        elif len(chunk.data) > 3 and chunk.link.transport != "udp" and pick.random() < 0.5:
            at = pick.randrange(2, len(chunk.data))
            pieces = [chunk.data[:1], chunk.data[1:at], chunk.data[at:]]
        for number, piece in enumerate(pieces):
            is_slow = pick.random() < 4 * share
            delay += (pick.choice([60, 120, 400]) if is_slow else pick.randrange(3)) * MILLISECOND * bool(number)
            spoiled.append(replace(chunk, data=piece, time=chunk.time + delay))
    return spoiled


def _write_log(path, chunks, pick, share):
    stamp = pick.choice(["%d.%m.%Y %H:%M:%S.%f", "%d.%m.%Y %H:%M:%S.%f", "%H:%M:%S.%f", "%H:%M:%S...", ""])
    threads, thread = pick.choice([[""], ["[main] "], ["[main] ", "[poll] "]]), ""
    arrows = {HOST: "->", DEVICE: "<-"} if pick.random() < 0.8 else {HOST: "<-", DEVICE: "->"}
    lines, last = [], 0
    for chunk in (chunk for chunk in chunks if chunk.data):
        time = datetime.fromtimestamp(chunk.time / SECOND, UTC).strftime(stamp)[:-3]
        thread = pick.choice(threads) if not lines or pick.random() < 0.02 else thread
        if pick.random() < share:
            lines.append(f"{time} {thread}{pick.choice(REMARKS)}")
        elif chunk.side == HOST and chunk.time - last > 30 * MILLISECOND and pick.random() < 0.3:
            lines.append(f"{time} {thread}{pick.choice(REMARKS[:2])}")
        last = chunk.time
        time = "" if pick.random() < share / 4 else time
        logger = "com.shtrih.fiscalprinter.port.SerialPrinterPort"
        lines.append(f"{time} {thread}DEBUG {logger} - {arrows[chunk.side]} {chunk.data.hex(' ').upper()} ")
    if pick.random() < 0.7:
        path.write_text("\n".join(lines) + "\n")
        return [path]
    older = path.with_name(path.name + ".1")
    older.write_text("\n".join(lines[: len(lines) // 3]) + "\n")
    path.write_text("\n".join(lines[len(lines) // 3 :]) + "\n")
    return [older, path]


def _write_recording(path, chunks, pick, share):
    link = replace(chunks[0].link, merges_bursts=pick.random() < 0.2, live=pick.random() < 0.4)
    other = replace(link, name="other", host=link.host and link.host._replace(port=2001))
    visit = range(len(chunks) // 3, len(chunks) // 2) if pick.random() < 0.3 else ()
    with path.open("wb") as stream:
        writer = CaptureWriter(stream, classic=pick.random() < 0.3)
        for number, chunk in enumerate(chunks):
            writer.write(replace(chunk, link=link))
            if number in visit:
                writer.write(replace(chunk, link=other))
            if pick.random() < share / 10:
                writer.write(replace(chunk, link=link, data=b"", mark="gap"))
        writer.flush()
    return [path]


def _write_sniffed(path, chunks, pick, share):
    ends = udp_link()
    builder = PacketBuilder(ends.host, ends.device, chunks[0].link.transport != "udp", False, 0)
    with path.open("wb") as stream:
        writer = CaptureWriter(stream, classic=pick.random() < 0.5)
        for chunk in (chunk for chunk in chunks if chunk.data):
            writer.write_packet(ETHERNET, builder.build(chunk.side, chunk.data), chunk.time)
        writer.flush()
    return [path]


def _chunk(chunk):
    return [getattr(chunk, field.name) for field in fields(chunk) if field.name != "link"]


def _event(event):
    message = event.message and (event.message.head, event.message.fields)
    when = event.time, event.end_time, event.pause, event.pause_offset, event.resumed_at
    chunks = [_chunk(chunk) for chunk in (event.chunk, *event.later_chunks)]
    return event.side, event.kind, event.data, event.frame, event.control, event.meaning, message, when, chunks


def _whole(exchange):
    apart = {"conversation", "events", "findings", "folded", "receipt_news"}
    values = {"events": [_event(event) for event in exchange.events]}
    for name in set(Exchange.__slots__) - apart:
        value = getattr(exchange, name)
        if name.endswith("_event"):
            value = value and exchange.events.index(value)
        elif name in ("request", "reply"):
            value = value and value.wire
        elif isinstance(value, Exchange):
            value = value.index
        values[name] = value
    return values


def _outcome(paths, shortcut):
    """Also how many exchanges were taken whole."""
    analysis = Analysis(open_files(paths), shortcut=shortcut)
    checkup, lines, exchanges, as_they_came, taken = Checkup(), JsonLines("en"), [], [], set()
    diagnosed = analysis._diagnosed

    def counted(exchange):
        taken.update([exchange.index] if exchange.folded else [])
        cheap = exchange.began, exchange.time, exchange.silent_since, exchange.timing, _chunk(exchange.main_chunk)
        as_they_came.append((cheap, exchange.conversation.line, dict(exchange.conversation.device)))
        return diagnosed(exchange)

    analysis._diagnosed = counted
    for exchange in analysis:
        checkup.add(exchange)
        as_they_came.append(lines.line(exchange) if shortcut else json_line(exchange_record(exchange, "en")))
        exchanges.append(exchange)
    exported = io.BytesIO()
    export(exchanges, exported, "en")
    outcome = {
        "as they came": as_they_came,
        "exchanges": [_whole(exchange) for exchange in exchanges],
        "export": exported.getvalue(),
        "latencies": [(each.code, each.ack, each.reply, each.slowest_index) for each in checkup.latencies.commands],
        "totals": (checkup.counts, checkup.latencies.enq, [run.text for run in checkup.polling_runs]),
        "devices": [(each.name, each.description, each.inferred, each.checks_off) for each in checkup.devices],
        "source": (analysis.source.notices, analysis.source.packets, analysis.remarks()),
    }
    return outcome, len(taken)


def assert_both_ways_agree(folder, kind, write, seed, share):
    """Returns the share of exchanges that the shortcut took."""
    pick = random.Random(f"{kind} {write.__name__} {seed}")
    paths = write(folder / "capture.log", _spoiled(_traffic(kind, pick), pick, share), pick, share)
    (quick, taken), (slow, none) = _outcome(paths, True), _outcome(paths, False)
    assert not none
    for part, expected in slow.items():
        if isinstance(expected, list):
            for ours, theirs in zip(quick[part], expected, strict=True):
                assert ours == theirs
        assert quick[part] == expected
    return taken / len(slow["exchanges"])


@pytest.mark.parametrize("write", [_write_log, _write_recording, _write_sniffed])
@pytest.mark.parametrize("kind", [*LINKS, WITH_FILLER, *UPLOADS, *SHOP_DAYS])
def test_both_ways_agree_on_healthy_and_faulty_traffic(tmp_path_factory, kind, write):
    taken = [
        assert_both_ways_agree(tmp_path_factory.mktemp("ways"), kind, write, seed, share)
        for seed, share in enumerate([0, 0.03])
    ]
    # A log does not say that its bytes are datagrams, which have ordinary paths of their own.
    assert max(taken) > 0.05 or ("udp" in kind and write is _write_log)


@pytest.mark.parametrize("name", ["javapos.log", "opos-tcp.log"])
def test_both_ways_agree_on_real_logs(cases, name):
    log = cases / "driver-logs" / name
    (quick, taken), (slow, _) = _outcome([log], True), _outcome([log], False)
    assert quick == slow
    assert taken > 20


def test_a_healthy_poll_goes_through_check_and_json_with_no_events_built(tmp_path):
    _write_recording(tmp_path / "polls", Wire("register", polls=100).chunks, random.Random(0), 0)
    checkup, lines, folded = Checkup(), JsonLines("en"), []
    for exchange in Analysis(open_files([tmp_path / "polls"])):
        checkup.add(exchange)
        lines.line(exchange)
        folded += [exchange] if exchange.folded else []
    assert len(folded) > 50
    twin = copy(folded[0])
    assert [event.kind for event in twin.events] == ["enq", "nak", "request", "ack", "reply", "ack"]
    assert twin.request_event is folded[0].request_event
