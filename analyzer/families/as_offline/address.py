"""Whether a request is addressed to this device. The status answers any network number, which hides a wrong one."""

from dataclasses import dataclass

from analyzer.exchange import Exchange
from analyzer.families.as_offline.statuses import where
from analyzer.finding import WARNING, Finding
from captures.chunk import HOST
from dissectors.as_offline.commands import RECEIPT_STEP, STATUS
from dissectors.as_offline.protocol import MAKER
from dissectors.as_offline.questions import IDENTIFIERS
from dissectors.declaration.texts import show_bytes
from dissectors.language import Phrase, join

_SIZE = 5
_SENT = Phrase(
    "{title} ({where}) is addressed to the network number {sent}.",
    "Команда {title} ({where}) адресована сетевому номеру {sent}.",
)
_ANSWERED_TO = Phrase(
    "The device has taken commands for {known} ({where}).", "Устройство принимало команды для номера {known} ({where})."
)
_SERIAL = Phrase(
    "The device's serial number, which it most likely expects there, is {serial} ({where}).",
    "Заводской номер устройства, которого оно там, скорее всего, ждёт, — {serial} ({where}).",
)
_MARK = Phrase(
    "Its first byte, the maker's mark, is 2 elsewhere.", "Первый байт, литера производителя, в других командах равен 2."
)
_HEADLINE = Phrase("The network number seems to be wrong", "Похоже, в запросе неверный сетевой номер")
_ADVICE = Phrase(
    "Correct the network number in the program's settings. The status request does not check it, so a status that "
    "is answered proves nothing.",
    "Исправьте сетевой номер в настройках программы. Запрос состояния его не проверяет, поэтому ответ на него ничего "
    "не доказывает.",
)


def _address(exchange: Exchange) -> bytes:
    return exchange.request.frame.payload[:_SIZE] if exchange.request else b""


@dataclass
class KnownAddress:
    # The last request that the device checked the number of and took.
    taken: Exchange | None = None
    status: Exchange | None = None

    def learn(self, exchange: Exchange) -> None:
        if exchange.succeeded and exchange.request and not exchange.request.frame.damaged:
            if exchange.code == STATUS:
                self.status = exchange
            elif exchange.code != RECEIPT_STEP:
                self.taken = exchange

    def mistake_in(self, exchange: Exchange) -> Finding | None:
        """Only for a request that has failed: that the number is the serial number is a guess."""
        sent = _address(exchange)
        if len(sent) < _SIZE or not (reason := self._reason(sent)):
            return None
        text = join(" ", [_SENT.fill(title=exchange.title, where=where(exchange), sent=show_bytes(sent)), reason])
        facts = {"field": "network_number", "value": sent.hex()}
        return Finding("bad-value", WARNING, text, _ADVICE, HOST, None, "network_number", facts, _HEADLINE)

    def _reason(self, sent: bytes) -> Phrase | None:
        if self.taken:
            known = _address(self.taken)
            return None if sent == known else _ANSWERED_TO.fill(known=show_bytes(known), where=where(self.taken))
        reply = self.status.reply if self.status else None
        if self.status and reply and "serial_number" in reply.fields:
            contexts = ({IDENTIFIERS.key: coding} for coding in IDENTIFIERS.readings)
            serials = {
                str(reply.layout.parse(reply.frame.payload, reply.head.size, each)[0]["serial_number"])
                for each in contexts
            }
            orders = sent[1:], sent[:0:-1]
            numbers = {each.hex().lstrip("0") for each in orders} | {str(int.from_bytes(each)) for each in orders}
            if serials.isdisjoint({*numbers, "0"}):
                return _SERIAL.fill(serial=reply.show("serial_number"), where=where(self.status))
        return None if sent[0] == MAKER else _MARK
