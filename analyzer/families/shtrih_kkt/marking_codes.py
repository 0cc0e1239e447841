"""Follows marking codes from their check (FF61h) to the host's decision (FF69h) and to their item (FF67h)."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from analyzer.exchange import Exchange
from analyzer.families.shtrih_kkt.causes import cause
from analyzer.finding import INFO, WARNING, Finding
from analyzer.rules.rule import Rule
from captures.chunk import HOST
from dissectors.declaration import Category
from dissectors.language import Phrase
from dissectors.protocol import Protocol

_CHECK, _BIND, _DECIDE = 0xFF61, 0xFF67, 0xFF69
_REJECT, _ACCEPT, _CLEAR = range(3)
_NOT_CHECKED = (0xA5, 0xAC)
_SERVER_SILENT, _NOT_GENUINE = 0xFF, 2
_MOST_CODES = 256

# What scanners and programs do to a code on its way.
_SPOILED = {
    r"^(\][A-Za-z][0-9]|[\x1dи])01": Phrase(
        "The marking code begins with the scanner's prefix", "Код маркировки начинается с префикса сканера"
    ),
    r"[\r\n\t]$": Phrase(
        "The marking code ends with the scanner's line end", "В конце кода маркировки остался перевод строки от сканера"
    ),
    r"[А-я]": Phrase(
        "The marking code has Cyrillic letters: it was scanned in the Russian keyboard layout",
        "В коде маркировки русские буквы: он считан при русской раскладке клавиатуры",
    ),
    r"^01[0-9]{14}21[^\x1d]{5,}9[13][^\x1d]{4,}$": Phrase(
        "The marking code has lost its GS (1Dh) separators", "В коде маркировки потеряны разделители GS (1Dh)"
    ),
}
_AS_ENCODED = Phrase(
    "Send the code exactly as the label encodes it; check the scanner's prefix, suffix and GS settings.",
    "Передавайте код точно таким, как на этикетке; проверьте в сканере префикс, суффикс и передачу GS.",
)
_NEVER_CHECKED = Phrase(
    "This marking code is not among those that were checked with FF61h and accepted with FF69h",
    "Этого кода маркировки нет среди проверенных командой FF61h и принятых командой FF69h",
)
_DROPPED = Phrase(
    "The check of this marking code was discarded by FF69h in #{index}",
    "Результат проверки этого кода маркировки отброшен командой FF69h в #{index}",
)
_CHECK_FIRST = Phrase(
    "Check the very same code with FF61h and accept it with FF69h, then bind it.",
    "Проверьте этот же код командой FF61h, примите его командой FF69h и только потом привязывайте.",
)
_INVALID = Phrase("the code is not genuine", "код недостоверен")
_FORBIDDEN = Phrase("the marking system does not allow this sale", "система маркировки не разрешает эту продажу")
_FAILED = Phrase("The check of the marking code failed: {why}.", "Проверка кода маркировки не пройдена: {why}.")
_UNANSWERED = Phrase(
    "The marking system's server did not answer, so the code was checked only in the register.",
    "Сервер системы маркировки не ответил, поэтому код проверен только в ККТ.",
)
_ACCEPTED = Phrase(
    "The host accepted a marking code although its check (#{index}) failed: {why}.",
    "Хост принял код маркировки, хотя его проверка (#{index}) не пройдена: {why}.",
)


@dataclass
class _Codes:
    checking: str | None = None
    # Why the pending check failed, and its exchange.
    failure: tuple[Phrase, int] | None = None
    # For each decided code: the exchange that discarded its check, or None while it stands.
    decided: dict[str, int | None] = field(default_factory=dict)


def _failure(reply: Mapping[str, Any]) -> Phrase | None:
    local, item = reply.get("code_check") or {}, reply.get("item_check") or {}
    if reply.get("local_result") == _NOT_GENUINE or any(
        each.get("code_checked") and not each["code_valid"] for each in (local, item)
    ):
        return _INVALID
    is_forbidden = reply.get("processing_code") == 0 and reply.get("sale_forbidden")
    return _FORBIDDEN if is_forbidden or (item.get("status_checked") and not item["status_correct"]) else None


class MarkingCodes(Rule):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (_CHECK, _BIND, _DECIDE)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        request, reply, codes = exchange.request, exchange.reply, self.model.memory(_Codes)
        if request is None or reply is None or request.frame.damaged or not exchange.answered or exchange.repeated:
            return ()
        if exchange.error:
            return list(_refusal(exchange, request.fields.get("marking_code") or "", codes))
        if exchange.code == _CHECK:
            return list(_checked(exchange, request.fields, reply.fields, codes))
        return list(_decided(exchange, request.fields.get("decision"), codes)) if exchange.code == _DECIDE else ()


def _checked(exchange: Exchange, asked: Mapping[str, Any], told: Mapping[str, Any], codes: _Codes) -> Iterator[Finding]:
    why = _failure(told)
    codes.checking, codes.failure = asked.get("marking_code"), (why, exchange.index) if why else None
    if why or told.get("online_result") == _SERVER_SILENT:
        text = _FAILED.fill(why=why) if why else _UNANSWERED
        yield Finding("marking-check", INFO, text, evidence=exchange.reply_event, topic=text.en)


def _decided(exchange: Exchange, decision: int | None, codes: _Codes) -> Iterator[Finding]:
    if decision == _ACCEPT and codes.failure:
        why, index = codes.failure
        yield Finding("marking-check", WARNING, _ACCEPTED.fill(index=index, why=why), None, HOST, topic="accepted")
    if decision == _CLEAR:
        codes.decided = dict.fromkeys(codes.decided, exchange.index)
    elif codes.checking:
        codes.decided[codes.checking] = exchange.index if decision == _REJECT else None
        if len(codes.decided) > _MOST_CODES:
            del codes.decided[next(iter(codes.decided))]
    codes.checking = codes.failure = None


def _refusal(exchange: Exchange, code: str, codes: _Codes) -> Iterator[Finding]:
    spoiled = next((words for pattern, words in _SPOILED.items() if re.search(pattern, code)), None)
    is_unchecked = exchange.error is not None and exchange.error.code in _NOT_CHECKED
    is_about_value = exchange.failed_with(Category.BAD_VALUE) and not exchange.failed_with(Category.MISSING_TAGS)
    if spoiled and (is_about_value or is_unchecked):
        yield cause("bad-value", "marking_code", spoiled, _AS_ENCODED, field="marking_code")
    elif is_unchecked and exchange.code == _BIND and code != codes.checking:
        if discarded := codes.decided.get(code):
            yield cause("wrong-state", "unchecked", _DROPPED.fill(index=discarded), _CHECK_FIRST, since=discarded)
        elif code not in codes.decided:
            yield cause("wrong-state", "unchecked", _NEVER_CHECKED, _CHECK_FIRST)
