"""Saleae Logic's Async Serial exports, a byte to a row: one wire to a file, or a table that names the wires."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from captures.chunk import HOST, MICROSECOND, SECOND, Chunk, Link
from captures.text.document import Document, signature
from captures.text.monitors.wires import Wires
from captures.text.stamps import StampReader

_TIME_COLUMNS = ("time [s]", "start_time", "start time")
_VALUE_COLUMNS = ("value", "data", "decoded protocol result")
_NAME_COLUMNS = ("name", "analyzer name")
SIGNATURE = signature(
    rf"(?![> \t])(?=[^\n]{{0,200}}?(?:{'|'.join(map(re.escape, _TIME_COLUMNS))})[\" ]{{0,2}}(?:[,;\t|]|$))"
    rf"[^\n]{{0,200}}?\b(?:{'|'.join(_VALUE_COLUMNS)})\b"
)

_BYTE = re.compile(r"\b(?:0x(?:00){0,7}[0-9a-f]{2}|0b[01]{8})\b", re.IGNORECASE)
_SECONDS = re.compile(r"[-+]?[0-9]{0,10}[.,]?[0-9]{1,24}(?:e[-+]?[0-9]{1,2})?", re.IGNORECASE)
_DELIMITERS = ",;\t|"
_LONGEST_ROW = 1000


class _ByteRow(NamedTuple):
    number: int
    time: str
    duration: str
    value: str
    wire: str
    has_error: bool


def read(document: Document) -> Iterator[Chunk]:
    link = Link(document.name, directions="guessed", clock="relative", resolution=MICROSECOND)
    ahead = list(_rows(enumerate(document.sample.split("\n"))))
    if sum(bool(_BYTE.search(row.value)) for row in ahead) * 2 < len(ahead) - 1:
        raise document.error(
            "the values are not in hex. In Logic set the analyzer's radix to hexadecimal and export again.",
            "значения не в шестнадцатеричном виде. Выберите в Logic для анализатора Hexadecimal и повторите экспорт.",
        )
    document.one_wire = not any(row.wire for row in ahead)
    stamps, wires = StampReader(document), Wires(document, dict.fromkeys(row.wire for row in ahead))
    time = None
    for row in _rows(document.lines()):
        if not (side := wires.side(row.wire) if row.wire else HOST):
            continue
        stamp = _seconds(row.time) if _SECONDS.fullmatch(row.time) else stamps.read(row.time, link)
        if not (byte := _BYTE.search(row.value)):
            yield document.damaged(link, side, time if stamp is None else stamp, row.number, 1)
            continue
        if stamp is None:
            document.warn(
                f"line {row.number} has no readable time; its byte is given the time of the one before.",
                f"в строке {row.number} не читается время; её байту дано время предыдущего.",
                topic="unreadable time",
            )
        else:
            time = stamp
        if row.has_error:
            yield Chunk(link, side, b"", time, row.number, document.path, mark="line-error")
        duration = _seconds(row.duration) if _SECONDS.fullmatch(row.duration) else 0
        yield Chunk(link, side, bytes([int(byte[0], 0)]), time, row.number, document.path, duration=duration)


def _seconds(text: str) -> int:
    return round(Decimal(text.replace(",", ".")) * SECOND)


def _rows(lines: Iterator[tuple[int, str]]) -> Iterator[_ByteRow]:
    """The rows below the header. Each line is parsed alone, so that a stray quote cannot swallow the rest."""
    columns: list[str] = []
    delimiter = ","
    for number, line in lines:
        line = unicodedata.normalize("NFKC", line[:_LONGEST_ROW])
        if "time" in line.lower() and SIGNATURE.match("\n" + line):
            delimiter = max(_DELIMITERS, key=line.count)
            columns = [cell.lower() for cell in _cells(line, delimiter)]
        elif columns and not line.lstrip().startswith("#"):
            cells = dict(zip(columns, _cells(line, delimiter), strict=False))
            time, value = _first(cells, _TIME_COLUMNS).removesuffix("s").strip(), _first(cells, _VALUE_COLUMNS)
            if _BYTE.search(value) or (_SECONDS.fullmatch(time) and cells.get("type", "data").lower() == "data"):
                has_error = any(cell for column, cell in cells.items() if "error" in column)
                wire = _first(cells, _NAME_COLUMNS)
                yield _ByteRow(number, time, cells.get("duration", ""), value, wire, has_error)


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _first(cells: dict[str, str], columns: tuple[str, ...]) -> str:
    return next((cells[column] for column in columns if column in cells), "")
