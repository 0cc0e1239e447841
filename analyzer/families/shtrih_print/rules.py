"""What only a scale does: broadcast, and its lock."""

from collections.abc import Iterator

from analyzer.exchange import Exchange
from analyzer.families.shtrih_print.lockout import PasswordLockout
from analyzer.finding import WARNING, Finding
from analyzer.rules.device.device_warnings import OfdQueue
from analyzer.rules.device.states import CLEARING_FAILED
from analyzer.rules.rule import Rule
from dissectors.language import Phrase
from dissectors.protocol import Protocol


class BroadcastResult(Rule):
    """A scale answers no broadcast command; only 0Bh tells how they went."""

    runs_after = OfdQueue
    _END_BROADCAST = 0x0B
    _TEXT = Phrase(
        "Of {received} broadcast commands that the scale received, {failed} failed.",
        "Из полученных весами широковещательных команд ({received}) не выполнено: {failed}.",
    )
    _ADVICE = Phrase(
        "Send the same commands to this scale's own address: each will then get its error code.",
        "Отправьте те же команды на адрес этих весов: тогда на каждую придёт её код ошибки.",
    )

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code == self._END_BROADCAST

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        reply = exchange.reply
        if reply is not None and exchange.succeeded and reply.fits:
            received = reply.fields["received"]
            if (failed := received - reply.fields["succeeded"]) > 0:
                text = self._TEXT.fill(received=received, failed=failed)
                yield Finding("broadcast-failed", WARNING, text, self._ADVICE, evidence=exchange.reply_event)


RULES = (BroadcastResult, PasswordLockout)
ADVICE = {
    CLEARING_FAILED: Phrase(
        "Clear again, and wait for the end with 12h before uploading.",
        "Повторите очистку и перед загрузкой дождитесь её конца командой 12h.",
    )
}
