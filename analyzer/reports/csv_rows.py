"""Exchanges as CSV for an Excel with Russian settings: a BOM, semicolons, CRLF and decimal commas."""

import codecs
import csv
import re
from collections.abc import Iterable
from typing import BinaryIO

from analyzer.exchange import Exchange
from analyzer.wording.calls import call_of
from analyzer.wording.summary import headline, outcome, telling_values
from analyzer.wording.terms import iso_time, place, time_of_day
from dissectors.language import Language, Phrase, printable
from dissectors.message import Message
from dissectors.span import Span

LONGEST_CELL = 32767

_COLUMNS = (
    Phrase("No.", "№"),
    Phrase("Time", "Время"),
    Phrase("Conversation", "Диалог"),
    Phrase("Protocol", "Протокол"),
    Phrase("Code", "Код"),
    Phrase("Command", "Команда"),
    Phrase("Values", "Значения"),
    Phrase("Result", "Результат"),
    Phrase("Error code", "Код ошибки"),
    Phrase("Request checksum", "Контрольная сумма запроса"),
    Phrase("Reply checksum", "Контрольная сумма ответа"),
    Phrase("ACK, ms", "ACK, мс"),
    Phrase("Reply, ms", "Ответ, мс"),
    Phrase("Severity", "Важность"),
    Phrase("Findings", "Замечания"),
    Phrase("Request fields", "Поля запроса"),
    Phrase("Reply fields", "Поля ответа"),
    Phrase("Request bytes", "Байты запроса"),
    Phrase("Reply bytes", "Байты ответа"),
    Phrase("Place", "Место"),
    Phrase("Driver call", "Вызов драйвера"),
)

_AMOUNT = re.compile(r"(0|[1-9][0-9]{0,8})(\.[0-9]{1,6})?")
_MONTH = (
    "(янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-zа-я]{0,5}"
)
# What Excel would take for a formula, a number, a date or a truth value.
_NOT_TAKEN_AS_TEXT = re.compile(
    rf"\s*[=+\-@＝＋－＠].*|(?=.*[0-9])([0-9\s.,:/%()e+\-₽р]|{_MONTH})+|true|false|истина|ложь", re.IGNORECASE
)
_LONGEST_NUMBER = 40


class CsvWriter:
    """Writes the heading at once, and then a row for each exchange."""

    def __init__(self, stream: BinaryIO, language: Language) -> None:
        self._language = language
        self._rows = csv.writer(codecs.getwriter("utf-8-sig")(stream, "backslashreplace"), delimiter=";")
        self._rows.writerow(column.say(language) for column in _COLUMNS)

    def write(self, exchange: Exchange) -> None:
        language, protocol, code, error = self._language, exchange.protocol, exchange.code, exchange.error
        messages = exchange.request, exchange.reply
        findings = (f"{finding.id}: {finding.text.say(language)}" for finding in exchange.findings)
        texts = [
            exchange.conversation.name,
            protocol.id if protocol else "",
            protocol.spell(code) if protocol and code is not None else "",
            (exchange.command.name if exchange.command else headline(exchange)).say(language),
            telling_values(exchange).say(language),
            outcome(exchange).say(language),
            protocol.spell_error(error.code) if protocol and error else "",
            *(message.checksum if message else "" for message in messages),
            *("" if ms is None else f"{ms:.3f}" for ms in exchange.timing[1:]),
            exchange.severity or "",
            " | ".join(findings),
            *(_fields(message, language) for message in messages),
            *("0x" + message.wire.hex().upper() if message else "" for message in messages),
            place(exchange.main_event, with_file=True).say(language),
            call_of(exchange),
        ]
        self._rows.writerow([exchange.index, _time(exchange), *map(cell, texts)])


def cell(text: str) -> str:
    """A plain amount becomes a number. Anything else stays text, behind an apostrophe where Excel would convert it."""
    text = printable(text)
    if _AMOUNT.fullmatch(text):
        return text.replace(".", ",")
    if _NOT_TAKEN_AS_TEXT.fullmatch(text.strip()[:_LONGEST_NUMBER]):
        text = "'" + text
    return text if len(text) <= LONGEST_CELL else text[: LONGEST_CELL - 1] + "…"


def _time(exchange: Exchange) -> str:
    """Left as text, since Excel would show a time of its own without the milliseconds."""
    clock = exchange.conversation.link.clock
    return (iso_time(exchange.time, clock) or "")[:23] if clock == "absolute" else time_of_day(exchange.time, clock)


def _fields(message: Message | None, language: Language) -> str:
    return _listed(message.value_spans(), language) if message else ""


def _listed(spans: Iterable[Span], language: Language) -> str:
    return " | ".join(f"{span.label.say(language)}: {_value(span, language)}" for span in spans)


def _value(span: Span, language: Language) -> str:
    text = span.text.say(language)
    if text and not isinstance(span.value, list):
        return text
    # A tag's number and length add nothing to its label.
    nested = next((child.children for child in span.children if child.key == "value" and child.children), span.children)
    return f"[{_listed(nested, language)}]" if nested else text
