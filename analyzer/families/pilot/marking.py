"""Follows each marking code from its check (415) into the receipt (403)."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from analyzer.exchange import Exchange
from analyzer.families.pilot.tags import CHECK_RESULT, FINISH_MARKED_ITEM
from analyzer.finding import Finding
from analyzer.receipts.reader import fields_of
from analyzer.rules.device.wrong_state import WrongState
from analyzer.rules.rule import Rule
from analyzer.rules.values.severity import breach
from dissectors.declaration import Category
from dissectors.fiscal.storage_marking import ITEM_CHECK
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol

_ADD_ITEM, _CLOSE, _CANCEL, _CHECK, _CLEAR = 403, 407, 408, 415, 416
_BEGIN, _KEEP, _DISCARD = 1, 3, 4
_MARKING_CODE = 2000
_UNCHECKED_CODE = 0xBE
_MOST_CODES = 256

_HEADLINE = Phrase("The item's marking code has no kept check result", "У кода маркировки нет сохранённой проверки")
_BEGUN_WITH = Phrase(
    "403 begins a marked item whose code has no kept check result.",
    "Команда 403 начинает маркированный товар, а результат проверки его кода не сохранён.",
)
_NEVER = Phrase("The capture shows no check (415) of this code.", "Проверки этого кода (415) в записи нет.")
_LOST = Phrase("Its result was dropped by {title} (#{index}).", "Результат удалён командой {title} (#{index}).")
_DIFFERS = Phrase(
    "The code that was checked (#{index}) begins alike, and differs in its separators or its end.",
    "Проверенный код (#{index}) начинается так же, но отличается разделителями или концом.",
)
_CHECK_IT = Phrase(
    "For each receipt, check the very same code with 415 and keep the result (step 3) before adding the item.",
    "Для каждого чека проверяйте тот же самый код командой 415 и сохраняйте результат (шаг 3) до добавления товара.",
)
_OTHER_RESULT = Phrase(
    "Tag 2106 is {sent:02X}h, and the check of this code gave {given:02X}h (#{index}).",
    "Тег 2106 равен {sent:02X}h, а проверка этого кода дала {given:02X}h (#{index}).",
)
_SEND_THE_RESULT = Phrase(
    "Send the result as 415 gave it: the register prints [M+] or [M-] by this tag.",
    "Передавайте результат таким, каким его вернула 415: по этому тегу ККТ печатает [M+] или [M-].",
)


class _Checked(NamedTuple):
    exchange: int
    # As tag 2106, where the reply could be read.
    result: int | None = None
    # What dropped the result, if anything has.
    dropped: Phrase | None = None


class MarkingChecks(Rule):
    runs_after = WrongState

    _checking: str | None = None
    _adding: _Checked | None = None
    # The storage was seen to hold no results, so a code that is not here has none.
    _knows_all = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (_ADD_ITEM, _CLOSE, _CANCEL, _CHECK, _CLEAR)

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        _, request, reply = fields_of(exchange)
        codes, step = self.model.memory(_CheckedCodes), request.get("mode")
        if exchange.code == _ADD_ITEM:
            if step:
                tags = {entry["tag"]: entry["value"] for entry in request.get("tags") or ()}
                yield from self._item(exchange, step, tags, codes)
        elif exchange.execution == "may-have-run":
            self._knows_all = False
        elif exchange.execution != "ran":
            return
        elif exchange.code != _CHECK:
            self._knows_all = True
            codes.update({code: _dropped(each, exchange) for code, each in codes.items() if not each.dropped})
        elif step == _BEGIN:
            self._checking = request.get("marking_code")
        elif step in (_KEEP, _DISCARD) and (code := self._checking or request.get("marking_code")):
            result = reply.get(ITEM_CHECK.key)
            checked = _Checked(exchange.index, ITEM_CHECK.kind.write(result)[0] if result else None)
            codes[code], self._checking = checked if step == _KEEP else _dropped(checked, exchange), None
            if len(codes) > _MOST_CODES:
                del codes[next(iter(codes))]

    def _item(self, exchange: Exchange, step: int, tags: dict[int, Any], codes: "_CheckedCodes") -> Iterator[Finding]:
        code, sent = tags.get(_MARKING_CODE), tags.get(CHECK_RESULT)
        if step == _BEGIN and isinstance(code, str):
            self._adding = codes.get(code)
            is_explained = any(each.id == "wrong-state" for each in exchange.findings)
            if exchange.error and not is_explained and (why := self._why_unchecked(code, exchange.error.code, codes)):
                explains = Category.WRONG_STATE | Category.WRONG_STORAGE_STATE | Category.BAD_VALUE
                yield breach(
                    "wrong-state", exchange, join(" ", [_BEGUN_WITH, why]), _CHECK_IT,
                    explains=explains, firm=False, topic="unchecked code", headline=_HEADLINE,
                )  # fmt: skip
        elif step == FINISH_MARKED_ITEM and (checked := self._adding) and isinstance(sent, dict):
            self._adding, number = None, ITEM_CHECK.kind.write(sent)[0]
            if not checked.dropped and checked.result not in (None, number):
                text = _OTHER_RESULT.fill(sent=number, given=checked.result, index=checked.exchange)
                facts = {"tag": CHECK_RESULT, "value": number}
                yield breach(
                    "bad-tag-value", exchange, text, _SEND_THE_RESULT, firm=False, topic=CHECK_RESULT, facts=facts
                )

    def _why_unchecked(self, code: str, error: int, codes: "_CheckedCodes") -> Phrase | None:
        if code in codes:
            return codes[code].dropped
        bare = code.replace("\x1d", "")
        for other, checked in codes.items():
            other_bare = other.replace("\x1d", "")
            if not checked.dropped and (bare.startswith(other_bare) or other_bare.startswith(bare)):
                return _DIFFERS.fill(index=checked.exchange)
        return _NEVER if self._knows_all or error == _UNCHECKED_CODE else None


class _CheckedCodes(dict[str, _Checked]):
    """By the code, as it was sent for its check."""


def _dropped(checked: _Checked, exchange: Exchange) -> _Checked:
    return checked._replace(dropped=_LOST.fill(title=exchange.title, index=exchange.index))
