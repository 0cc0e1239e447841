import inspect
import io
import re
from copy import copy
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.exchange import Event, Exchange
from analyzer.finding import Finding, outdated_exchanges, revised
from analyzer.pipeline.analysis import Analysis
from analyzer.reports.exchange_text import exchange_lines
from analyzer.reports.pcap_export import export
from analyzer.reports.records import exchange_record
from analyzer.store import ExchangeStore, Row, Selection, packing, snapshot
from analyzer.store import exchanges as store_module
from analyzer.store.documents import Documents
from captures.chunk import Chunk, Endpoint, Link, Packet
from captures.files import open_files
from captures.samples import DEMO
from captures.source import CaptureError
from dissectors.declaration import POLL, WRITE
from dissectors.framings.base import Frame
from scripts.synthetic import START, Chunks
from tests.support.analysis import exchanges_in


def exported(exchanges):
    stream = io.BytesIO()
    export(exchanges, stream, "en")
    return stream.getvalue()


def looks(exchange):
    return exchange_record(exchange, "ru"), list(exchange_lines(exchange, "en")), exchange.ending


def assert_restored_alike(source):
    store, originals = ExchangeStore(), []
    for exchange in Analysis(source):
        store.add(exchange)
        originals.append(copy(exchange))
        originals[-1].findings = list(map(copy, exchange.findings))
        for later in exchange.findings:
            for index in outdated_exchanges(later):
                originals[index - 1].findings = revised(originals[index - 1].findings, index, later)
    restored = list(store.read(range(store.first, store.end)))
    assert list(map(looks, restored)) == list(map(looks, originals)), source.name
    assert exported(restored) == exported(originals), source.name
    return len(originals)


def test_the_demo_is_restored_with_the_same_records_text_and_export(monkeypatch):
    monkeypatch.setattr(store_module, "SEGMENT_EXCHANGES", 130)
    assert assert_restored_alike(open_files([DEMO])) > 260


def test_every_reference_capture_is_restored_alike(cases):
    count = 0
    for path in (
        path for folder in ("real", "driver-logs", "incidents", "formats") for path in (cases / folder).glob("*.*")
    ):
        try:
            source = open_files([path])
        except CaptureError:
            continue
        count += assert_restored_alike(source)
    assert count > 500


def test_a_segment_that_holds_two_exchanges_is_exported_once():
    link = Link("tcp", "tcp", clock="absolute", host=Endpoint("192.0.2.1", 1), device=Endpoint("192.0.2.2", 7778))
    data = bytes.fromhex("02 01 FC FD 02 05 10 1E 00 00 00 0B")
    assert assert_restored_alike(Chunks([Chunk(link, "host", data, START, 1, packet=Packet(1, bytes(54) + data))])) == 2


@pytest.mark.parametrize(
    ("kind", "left_out"),
    [
        (Exchange, {"redoes", "folded", "receipt_news"}),
        (Event, set()),
        (Finding, {"topic", "supersedes"}),
        (Frame, {"wire"}),
        (Chunk, set()),
    ],
)
def test_no_field_is_forgotten_in_packing(kind, left_out):
    """A frame's wire is its event's data."""
    named = set(re.findall(rf"\b{kind.__name__.lower()}\.(\w+)", inspect.getsource(packing)))
    assert set(kind.__slots__) - named == left_out


def test_only_the_last_segments_are_kept(monkeypatch):
    monkeypatch.setattr(store_module, "SEGMENT_EXCHANGES", 100)
    store = ExchangeStore()
    for exchange in exchanges_in(DEMO)[:250]:
        store.add(exchange)
    store.keep_last(2)
    assert (store.first, store.end) == (101, 251)
    assert [exchange.index for exchange in store.read([1, 100, 101, 250, 251])] == [101, 250]
    with pytest.raises(IndexError):
        store.get(100)


def test_a_snapshot_does_not_change_with_its_exchange():
    exchange = exchanges_in(DEMO)[0]
    before, copy = looks(exchange), snapshot(exchange)
    exchange.request_event.kind = "frame"
    exchange.events.pop()
    assert looks(copy) == before


def test_documents_come_back_with_their_digests():
    documents = Documents()
    for exchange in exchanges_in(DEMO):
        documents.add(exchange)
    documents.finish()
    receipt, digest = documents.document(0), documents.digest(0)
    assert (digest.outcome, digest.size, digest.total) == ("closed", len(receipt.items), receipt.total)
    assert {documents.digest(place).title.en for place in range(len(documents))} >= {"Receipt: sale", "PLU upload"}


def selection_of(letters):
    """a and b are two devices' polls, w is a write, and ! is a poll with a warning."""
    selection = Selection()
    for index, letter in enumerate(letters, 1):
        command = SimpleNamespace(effect=WRITE if letter == "w" else POLL)
        facts = {"findings": ["one"] * (letter == "!"), "severity": "warning", "succeeded": True}
        selection.add(SimpleNamespace(index=index, command=command, conversation=letter, **facts))
    selection.horizon = len(letters) + 1
    return selection


def rows_of(selection, folded=True):
    return [selection.row(number, folded) for number in range(selection.rows(folded))]


def test_quiet_polls_fold_and_trouble_breaks_the_run():
    selection = selection_of("waaa!abw")
    assert rows_of(selection) == [Row(1, 1), Row(2, 4, 3), Row(5, 5), Row(6, 7, 2, True), Row(8, 8)]
    assert (selection.next_trouble(5), selection.next_trouble(1, backwards=True)) == (5, 5)
    selection.horizon = 4
    assert rows_of(selection) == [Row(1, 1), Row(2, 3, 2)]
    assert selection.next_trouble(1) is None


@given(st.text("aabw!", max_size=30), st.integers(1, 31), st.booleans())
def test_rows_cover_every_exchange_once_after_any_cut(letters, first, folded):
    selection = selection_of(letters)
    selection.forget_before(first)
    rows = rows_of(selection, folded)
    assert [index for row in rows for index in range(row.first, row.last + 1)] == list(range(first, len(letters) + 1))
    assert all(selection.row_of(row.last, folded) == number for number, row in enumerate(rows))
