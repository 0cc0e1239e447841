"""The rules that only PRIM registers need."""

from collections.abc import Iterable, Iterator
from typing import Final

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.families.prim import hints
from analyzer.families.prim.field_count import FieldCount
from analyzer.families.prim.readings import HAS_STORAGE
from analyzer.families.prim.refused_field import RefusedField
from analyzer.finding import ERROR, WARNING, Finding, FindingId
from analyzer.model.device import DeviceModel
from analyzer.rules.rule import Rule
from captures.chunk import HOST
from dissectors.language import NO_TEXT, Phrase
from dissectors.message import Message
from dissectors.prim.framing import SEPARATOR
from dissectors.prim.status import PERMANENT_BITS, PERMANENT_STATUS
from dissectors.protocol import Protocol

_WRONG_LINK_PASSWORD = 0x05
_DEFAULT_PASSWORD = b"AERF"


class FiscalMemory(Rule):
    """What these bits mean with a fiscal storage is not known, so they are only notices until 97h names the model."""

    sees_trouble = True

    _IDS: Final[dict[str, FindingId]] = {
        "control_memory_fault": "hardware-fault",
        "fiscal_memory_fault": "hardware-fault",
        "fiscal_memory_low": "memory-notice",
        "fiscal_memory_full": "memory-notice",
    }
    _TEXT = Phrase(
        "{state}: the register's status says so, and this model has a fiscal memory ({where}).",
        "{state}: так сообщает статус кассы, а у этой модели есть фискальная память ({where}).",
    )
    _ADVICE = Phrase(
        "Call a service centre: with a faulty or full memory the register makes no fiscal documents.",
        "Обратитесь в сервисный центр: с неисправной или заполненной памятью касса не оформляет фискальные документы.",
    )

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._notices: dict[str, Finding] = {}
        self._untold = [bit for bit in PERMANENT_BITS if bit.key in self._IDS]

    def watches(self, protocol: Protocol, code: int) -> bool:
        return True

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        for finding in exchange.findings:
            if finding.id == "memory-notice" and isinstance(finding.topic, tuple):
                self._notices[finding.topic[-1]] = finding
        if not self._notices or not exchange.reply or not exchange.answered:
            return
        told, status = exchange.state.reported(HAS_STORAGE), exchange.reply.fields.get(PERMANENT_STATUS.key)
        if told is None or told.value or not isinstance(status, dict):
            return
        for bit in [bit for bit in self._untold if status[bit.key]]:
            self._untold.remove(bit)
            text = self._TEXT.fill(state=bit.label, where=told.reference)
            notice = self._notices.get(f"{PERMANENT_STATUS.key}.{bit.key}")
            yield Finding(
                self._IDS[bit.key], WARNING, text, self._ADVICE, "device", exchange.reply_event, bit.key,
                headline=bit.label, supersedes=notice,
            )  # fmt: skip


class MalformedHead(Rule):
    """With no code to be read from the request, the refusal seems to answer some other one."""

    sees_trouble = True

    _HEADLINE = Phrase("The request's head is malformed", "Неверный заголовок запроса")
    _TEXT = Phrase(
        "The register refused a request that has {count} characters before its first 1Ch. There must be 7: four "
        "characters of password, the differing byte and two hex digits of the code.",
        "Касса отвергла запрос, где перед первым 1Ch символов: {count}. Их должно быть 7: четыре символа пароля, "
        "отличительный байт и две 16-ричные цифры кода.",
    )
    _ADVICE = Phrase(
        "Check the password's length, and put no separator after it or after the differing byte.",
        "Проверьте длину пароля и не ставьте разделитель ни после него, ни после отличительного байта.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request, reply = exchange.request, exchange.reply
        if request and reply and not request.head.size and request.checksum == "ok" and reply.head.error:
            text = self._TEXT.fill(count=len(request.frame.payload.split(bytes([SEPARATOR]))[0]))
            mismatch = next((each for each in exchange.findings if each.id == "reply-mismatch"), None)
            yield Finding(
                "length-mismatch", ERROR, text, self._ADVICE, HOST, exchange.request_event, "head",
                headline=self._HEADLINE, supersedes=mismatch,
            )  # fmt: skip


class _Password:
    """The link password that the register last took, and the exchange in which it did."""

    taken: tuple[bytes, int] | None = None


class AcceptedPassword(Rule):
    """It finds nothing, and only remembers for `wrong_password`."""

    def watches(self, protocol: Protocol, code: int) -> bool:
        return True

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if exchange.request and exchange.succeeded:
            self.model.memory(_Password).taken = _password_of(exchange.request), exchange.index
        return ()


def _password_of(request: Message) -> bytes:
    return request.frame.payload[: len(_DEFAULT_PASSWORD)]


def wrong_password(exchange: Exchange, model: DeviceModel) -> Phrase:
    """It never quotes one."""
    if not (exchange.request and exchange.error) or exchange.error.code != _WRONG_LINK_PASSWORD:
        return NO_TEXT
    sent, taken = _password_of(exchange.request), model.memory(_Password).taken
    if taken and taken[0] != sent:
        differs = Phrase(
            "It differs from the one that the register took in #{index}.",
            "Он не тот, который касса приняла в #{index}.",
        )
        return differs.fill(index=taken[1])
    if sent == _DEFAULT_PASSWORD:
        return Phrase(
            "The host sent the factory password, so the register has another.",
            "Хост передал заводской пароль, значит, в кассе задан другой.",
        )
    if sent.upper() == _DEFAULT_PASSWORD:
        return Phrase(
            "It is the factory password, but not in capitals.", "Это заводской пароль, но не заглавными буквами."
        )
    return Phrase("It is not the factory password.", "Это не заводской пароль.")


RULES = (FieldCount, MalformedHead, RefusedField, FiscalMemory, AcceptedPassword)
HINTS = (hints.printer_state, hints.circumstances, wrong_password)
