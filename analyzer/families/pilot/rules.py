"""The rules that hold for Pilot registers only, and what more can be said of their refusals."""

from collections.abc import Iterator
from dataclasses import replace

from analyzer.exchange import Exchange
from analyzer.families.pilot.clock import ClockRules, clock_hint
from analyzer.families.pilot.lengths import LengthSlips
from analyzer.families.pilot.marking import MarkingChecks
from analyzer.families.pilot.readiness import Alerts, Readiness
from analyzer.families.pilot.readings import NEGATIVE_CASH_PARAMETER, SIGNED
from analyzer.families.pilot.situations import UNSENT
from analyzer.families.pilot.sums import SumsByTheDevice, pays_out
from analyzer.finding import INFO, Finding
from analyzer.model.aspects import CASH, FISCAL_DOCUMENT, TOTAL
from analyzer.model.device import DeviceModel
from analyzer.receipts.reader import fields_of
from analyzer.rules.device.errors import RefusedCommand
from analyzer.rules.device.states import SHIFT_EXPIRED
from analyzer.rules.rule import Rule
from analyzer.rules.values.severity import breach
from dissectors.declaration import Category
from dissectors.declaration.nodes import look_up
from dissectors.fiscal.tag_versions import FFD_VERSION
from dissectors.language import NO_TEXT, Phrase, join, printable
from dissectors.protocol import Protocol

_PRINT_DOCUMENT, _SET_PASSWORD, _PRINT_FOOTER = 204, 302, 427
_FIRST_WITH_PASSWORD = 200
_MARKING_COMMANDS = (119, 330, 331, 332, 333, 335, 414, 415, 416)
_OISM_ERRORS, _OFD_ERRORS = (0x30, 0x31), (0x91, 0x94, 0x95)
_STORAGE_TERM, _NO_MARKING = 0x85, 0xB2
_FFD_1_2 = 4
_STATES_BY_ERROR = {_STORAGE_TERM: "storage-expiring", 0x94: "ofd-backlog", 0x95: "ofd-backlog"}


class Passwords(Rule):
    """A register has one password, so one that it has taken shows which is right. No finding quotes either."""

    _REPLACED = Phrase(
        "{title} came with the old password, which 302 had replaced (#{index}).",
        "Команда {title} подана со старым паролем, который заменён командой 302 (#{index}).",
    )
    _DIFFERS = Phrase(
        "{title} came with another password than the one that the register took in #{index}.",
        "Команда {title} подана не с тем паролем, который ККТ приняла в #{index}.",
    )
    _BINARY = Phrase(
        "{title} has its password as a binary number; it must be four characters, as “0000” is 30 30 30 30.",
        "В команде {title} пароль передан двоичным числом, а нужны четыре символа: «0000» — это 30 30 30 30.",
    )
    _ADVICE = Phrase(
        "Give the program the register's present password, the same for all commands.",
        "Укажите в программе действующий пароль ККТ, один для всех команд.",
    )

    _right: tuple[str, int] | None = None
    _replaced: tuple[str, int] | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code >= _FIRST_WITH_PASSWORD

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request = fields_of(exchange).request
        password = request.get("password")
        if password is None:
            return
        if exchange.failed_with(Category.WRONG_PASSWORD):
            if text := self._why_wrong(exchange, password):
                headline = Phrase("The password is not the register's", "Пароль не совпадает с паролем ККТ")
                yield breach(
                    "bad-value", exchange, text, self._ADVICE,
                    explains=Category.WRONG_PASSWORD, topic="password", facts={"field": "password"}, headline=headline,
                )  # fmt: skip
        elif exchange.code == _SET_PASSWORD and exchange.execution != "did-not-run":
            new = request.get("new_password")
            self._right = (new, exchange.index) if new is not None and exchange.succeeded else None
            self._replaced = (password, exchange.index) if new != password else None
        elif exchange.succeeded:
            self._right = password, exchange.index

    def _why_wrong(self, exchange: Exchange, password: str) -> Phrase | None:
        if self._replaced and self._replaced[0] == password:
            return self._REPLACED.fill(title=exchange.title, index=self._replaced[1])
        if self._right and self._right[0] != password:
            return self._DIFFERS.fill(title=exchange.title, index=self._right[1])
        request = exchange.request
        is_binary = request and request.fits and request.frame.payload[4:6] == b"\0\0"
        return self._BINARY.fill(title=exchange.title) if is_binary else None


class Reprints(Rule):
    """Error 9 is dealt with once the document's ending is printed; and only an existing document can be printed."""

    _PRINTED = Phrase(
        "The host coped: it printed the document's details with {title} (#{index}).",
        "Хост справился сам: реквизиты документа напечатаны командой {title} (#{index}).",
    )
    _NO_SUCH = Phrase(
        "204 asks for fiscal document {number}, and the last one is {last} ({where}).",
        "Команда 204 запрашивает ФД {number}, а последний — {last} ({where}).",
    )
    _USE_ITS_NUMBER = Phrase(
        "Use the fiscal document number that this register gave when it closed the document.",
        "Указывайте номер ФД, который эта ККТ вернула при закрытии документа.",
    )

    _unprinted: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (_PRINT_DOCUMENT, _PRINT_FOOTER) or bool(protocol.role_of(code) & SIGNED)

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request, last = fields_of(exchange).request, exchange.state_before.known.get(FISCAL_DOCUMENT)
        number = request.get("document_number", 0)
        if exchange.role & SIGNED:
            if exchange.execution != "did-not-run":
                self._unprinted = exchange if exchange.failed_with(Category.RAN_BUT_NOT_PRINTED) else None
        elif exchange.error and last and number > last.value:
            text = self._NO_SUCH.fill(number=number, last=last.value, where=last.reference)
            yield breach(
                "bad-value", exchange, text, self._USE_ITS_NUMBER, explains=Category.BAD_VALUE | Category.NO_DATA,
                topic="document_number", facts={"field": "document_number", "value": number},
            )  # fmt: skip
        elif self._unprinted and exchange.succeeded and (number or look_up("mode.fiscal_details", request)):
            refusals = [each for each in self._unprinted.findings if each.id == "device-error"]
            self._unprinted, coped = None, self._PRINTED.fill(title=exchange.title, index=exchange.index)
            for each in refusals:
                text, facts = join(" ", [each.text, coped]), {**each.facts, "cured_at": exchange.index}
                yield replace(each, severity=INFO, text=text, advice=None, facts=facts, supersedes=each)


class StorageStates(Rule):
    """A refusal for the storage's term or its unsent documents is one story with the status that warned of it."""

    runs_after = RefusedCommand
    sees_trouble = True

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        refusal = next((each for each in exchange.findings if each.id == "device-error"), None)
        if refusal and exchange.error and (state := _STATES_BY_ERROR.get(exchange.error.code)):
            yield replace(refusal, facts={**refusal.facts, "shows": state}, supersedes=refusal)


def _settings_hint(exchange: Exchange, model: DeviceModel) -> Phrase:
    """The parameters and figures that the capture has shown and that bear on this refusal."""
    state, code = exchange.state_before, exchange.error.code if exchange.error else None
    version, overdraft = state.reported(*FFD_VERSION.key()), state.reported("parameter", NEGATIVE_CASH_PARAMETER)
    if version and version.value != _FFD_1_2 and (exchange.code in _MARKING_COMMANDS or code == _NO_MARKING):
        return _OLD_FFD.fill(value=version.value, where=version.reference)
    if code in _OFD_ERRORS and (unsent := state.known.get(UNSENT)):
        return _UNSENT.fill(count=unsent.value, where=unsent.reference)
    if code == _STORAGE_TERM and (expiry := state.reported("storage_expiry")):
        return _EXPIRY.fill(date=expiry.value, where=expiry.reference)
    if code in _OISM_ERRORS:
        told = ((each, state.reported("parameter", each)) for each in (24, 25))
        return join(
            " ",
            (
                _PARAMETER.fill(number=number, value=printable(known.value), where=known.reference)
                for number, known in told
                if known
            ),
        )
    if exchange.failed_with(Category.OUT_OF_ROOM) and (total := state.known.get(TOTAL)):
        return _TOTAL.fill(value=total.value, where=total.reference)
    if overdraft and overdraft.value == "0" and exchange.code in (407, 409, 421) and pays_out(exchange):
        return NO_TEXT if CASH in state.known else _NO_OVERDRAFT.fill(where=overdraft.reference)
    return NO_TEXT


_OLD_FFD = Phrase(
    "Marking needs FFD 1.2, and parameter 115 is {value}, not 4 ({where}).",
    "Для маркировки нужен ФФД 1.2, а параметр 115 равен {value}, а не 4 ({where}).",
)
_UNSENT = Phrase("Documents waiting for the OFD: {count} ({where}).", "Ждут отправки в ОФД: {count} ({where}).")
_EXPIRY = Phrase("The storage's term ends on {date} ({where}).", "Срок действия ФН — до {date} ({where}).")
_PARAMETER = Phrase("Parameter {number} is “{value}” ({where}).", "Параметр {number} — «{value}» ({where}).")
_TOTAL = Phrase("The receipt's total was {value} ({where}).", "Итог чека был {value} ({where}).")
_NO_OVERDRAFT = Phrase(
    "Parameter 47 is 0 ({where}), so no more cash may be paid out than the drawer holds; totalizer 111 tells how much.",
    "Параметр 47 равен 0 ({where}): выдать больше наличных, чем есть в кассе, нельзя; остаток — в сумматоре 111.",
)

RULES = (LengthSlips, SumsByTheDevice, ClockRules, MarkingChecks, Passwords, Reprints, Readiness, Alerts, StorageStates)
HINTS = (clock_hint, _settings_hint)
ADVICE = {
    SHIFT_EXPIRED: Phrase(
        "Close the shift (401) and open a new one (400). The POS should do so when it sees this status.",
        "Закройте смену (401) и откройте новую (400). Кассовая программа должна делать это, увидев такой статус.",
    )
}
