"""What every target asks of a capture: no byte is lost, and every report of it can be made."""

import json
import os
import tempfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from io import BytesIO
from pathlib import Path

from analyzer.checkup import Checkup
from analyzer.exchange import Exchange
from analyzer.pipeline.analysis import Analysis
from analyzer.receipts import Receipts
from analyzer.redaction import redacted
from analyzer.reports.check_json import JsonCollector, write_json
from analyzer.reports.check_text import CheckText
from analyzer.reports.check_wording import Checked
from analyzer.reports.csv_rows import CsvWriter
from analyzer.reports.exchange_text import exchange_lines
from analyzer.reports.html import HtmlCollector, page
from analyzer.reports.marked import Marked
from analyzer.reports.pcap_export import export
from analyzer.reports.receipt_records import json_pieces
from analyzer.reports.receipt_text import receipt_lines
from analyzer.reports.records import exchange_record, json_line
from captures.chunk import Chunk
from captures.files import open_files
from captures.source import CaptureError
from dissectors.language import Language, printable
from scripts.synthetic import Chunks

LANGUAGES: tuple[Language, ...] = ("en", "ru")
Report = Callable[[list[Exchange], Checked, Language], None]


def check_lines(lines: Iterable[Marked]) -> None:
    for line in lines:
        assert all(printable(text) == text for _, text in line), f"a control character reaches the terminal: {line}"


def _listing(exchanges: list[Exchange], _: Checked, language: Language) -> None:
    for exchange in exchanges:
        check_lines(exchange_lines(exchange, language))


def _records(exchanges: list[Exchange], checked: Checked, language: Language) -> None:
    rows, report = CsvWriter(BytesIO(), language), BytesIO()
    for exchange in exchanges:
        rows.write(exchange)
        json.loads(json_line(exchange_record(exchange, language)))
    write_json([JsonCollector(checked.name, language, Path(os.devnull)).part(checked)], report)
    json.loads(report.getvalue())


def _receipts(exchanges: list[Exchange], _: Checked, language: Language) -> None:
    receipts = Receipts()
    documents = [document for exchange in exchanges for document in receipts.add(exchange)]
    documents += receipts.finish()
    json.loads(b"".join(json_pieces(documents, language)))
    for document in documents:
        check_lines(receipt_lines(document, language))


def _page(exchanges: list[Exchange], checked: Checked, language: Language) -> None:
    html = HtmlCollector(language)
    for exchange in exchanges:
        html.add(exchange)
    page([html.part(checked)], language).encode()


def _export(exchanges: list[Exchange], _: Checked, language: Language) -> None:
    export(exchanges, BytesIO(), language)


def _redacted_export(exchanges: list[Exchange], _: Checked, language: Language) -> None:
    export(redacted(iter(exchanges)), BytesIO(), language, classic=True, as_captured=False)


_REPORTS: tuple[Report, ...] = (_listing, _records, _receipts, _page, _export, _redacted_export)


def one_report(data: bytes) -> list[Report]:
    """The reports together cost several times the analysis, so a target may make just one for each input."""
    return [_REPORTS[zlib.crc32(data) % len(_REPORTS)]]


def check_chunks(chunks: Sequence[Chunk], protocol: str | None, reports: Sequence[Report] = _REPORTS) -> None:
    exchanges = _check_reports(Analysis(Chunks(chunks), protocol=protocol), reports)
    seen = b"".join(event.data for exchange in exchanges for event in exchange.events)
    assert Counter(seen) == Counter(b"".join(chunk.data for chunk in chunks)), "bytes were lost or made up"


def check_file(data: bytes, reports: Sequence[Report] = _REPORTS) -> None:
    """A file is read, or refused with a CaptureError."""
    with tempfile.TemporaryDirectory() as folder, suppress(CaptureError):
        path = Path(folder, "capture")
        path.write_bytes(data)
        with closing(open_files([path])) as source:
            _check_reports(Analysis(source), reports)


def _check_reports(analysis: Analysis, reports: Sequence[Report]) -> list[Exchange]:
    exchanges, checked = [], Checked("capture", Checkup())
    for exchange in analysis:
        checked.checkup.add(exchange)
        exchanges.append(exchange)
    checked.conclude(analysis)
    for language in LANGUAGES:
        check_lines(CheckText(language, verbose=True).lines(checked))
        for report in reports:
            report(exchanges, checked, language)
    return exchanges
