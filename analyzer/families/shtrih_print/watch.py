"""Bad states that no single bit of a status shows."""

from collections.abc import Iterable
from dataclasses import dataclass

from analyzer.exchange import Exchange
from analyzer.families.shtrih_print import aspects
from analyzer.families.shtrih_print.model import FAST_UPLOAD
from analyzer.finding import INFO, WARNING, Finding
from analyzer.rules.rule import Rule
from analyzer.state import Known
from analyzer.wording.terms import elapsed
from captures.chunk import HOST, SECOND
from dissectors.declaration import WRITE
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol

_LONGEST_IDLING = 60 * SECOND

_LEFT_ON = Phrase(
    "Fast upload has been on since {where}, and nothing has been uploaded{span}.",
    "Быстрая загрузка включена с {where}, а в весы{span} ничего не загружается.",
)
_SPAN = Phrase(" for {time}", " уже {time}")
_STILL_ON = Phrase(
    "Fast upload was turned on at {where}, and the traffic ends with it still on.",
    "Быстрая загрузка включена в {where} и до конца обмена не выключена.",
)
_NO_WEIGHING = Phrase("In this mode the scale does not weigh.", "В этом режиме весы не взвешивают.")
_HEADLINE = Phrase(
    "The scale is left in fast upload, and does not weigh", "Весы остались в режиме быстрой загрузки и не взвешивают"
)
_COLLISIONS = Phrase(
    "The scale's count of late Ethernet collisions rose from {before} to {after}.",
    "Счётчик поздних коллизий Ethernet в весах вырос с {before} до {after}.",
)
_COLLISIONS_HEADLINE = Phrase(
    "The scale's Ethernet link has late collisions", "В линии Ethernet весов поздние коллизии"
)
_CHECK_DUPLEX = Phrase(
    "Packets are lost this way. Check that the switch port is not forced to full duplex, and check the cable.",
    "Так теряются пакеты. Проверьте, не задан ли порту коммутатора полный дуплекс принудительно, и проверьте кабель.",
)
_OUT_OF_POSITION = Phrase(
    "The scale has paper, but the label is not in position.", "Бумага в весах есть, но этикетка не спозиционирована."
)
_FEED = Phrase("Feed one label (40h) before printing.", "Перед печатью выполните промотку (40h).")


@dataclass
class _Upload:
    known: Known | None = None
    last_work: int | None = None
    is_told: bool = False


class FastUploadLeftOn(Rule):
    """Told once for each time that it is turned on."""

    _first_index = 0

    def watches(self, protocol: Protocol, code: int) -> bool:
        return not self.conversation.link.broadcast

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        self._first_index = self._first_index or exchange.index
        known = exchange.state.known.get(aspects.FAST_UPLOAD)
        if known is None or not known.value:
            return ()
        upload, now, command = self.model.memory(_Upload), exchange.time, exchange.command
        is_work = command is None or (command.effect is WRITE and exchange.error is None)
        if upload.known is not known:
            upload.known, upload.last_work, upload.is_told = known, now, False
        # Broadcasts may be going on unseen by this conversation.
        elif is_work or exchange.state.value(aspects.BROADCAST):
            upload.last_work = now
        if upload.is_told or exchange.error:
            return ()
        if now is not None and upload.last_work is not None and now - upload.last_work >= _LONGEST_IDLING:
            upload.is_told = True
            text = _LEFT_ON.fill(where=known.reference, span=elapsed(_SPAN, upload.last_work, now))
            return (_left_on(text, known),)
        is_own = known.caused and self._first_index <= known.exchange < exchange.index
        # A host that has gone on to ask for the mode has finished; otherwise the capture may just be cut short.
        if is_own and exchange.ordinal == self.conversation.last_ordinal and self.model.last_status is exchange:
            return (_left_on(_STILL_ON.fill(where=known.reference), known),)
        return ()


def _left_on(text: Phrase, known: Known) -> Finding:
    return Finding(
        "stuck-state",
        WARNING,
        join(" ", [text, _NO_WEIGHING]),
        FAST_UPLOAD.advice and Phrase(*FAST_UPLOAD.advice),
        HOST,
        topic=aspects.FAST_UPLOAD.key,
        facts={"since": known.exchange},
        headline=_HEADLINE,
    )


class LabelOutOfPosition(Rule):
    """Told once. With no paper it goes without saying."""

    _is_told = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (0x11, 0x4A)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        state = exchange.state
        if self._is_told or state.value(aspects.LABEL_POSITIONED) is not False or not state.value(aspects.PAPER):
            return ()
        self._is_told = True
        return (Finding("printer-notice", INFO, _OUT_OF_POSITION, _FEED, None, exchange.reply_event, "position"),)


class LateCollisions(Rule):
    """Ordinary collisions are part of half-duplex Ethernet. Late ones are not, but an old count says nothing of now."""

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code == 0x11

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        before, after = (state.value(aspects.LATE_COLLISIONS) for state in (exchange.state_before, exchange.state))
        if before is None or after is None or after <= before:
            return ()
        facts = {"before": before, "after": after}
        text, evidence = _COLLISIONS.fill(**facts), exchange.reply_event
        return (
            Finding(
                "hardware-fault",
                WARNING,
                text,
                _CHECK_DUPLEX,
                "line",
                evidence,
                "collisions",
                facts,
                _COLLISIONS_HEADLINE,
            ),
        )
