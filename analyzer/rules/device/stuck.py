"""The device keeps saying "not now" for longer than it should."""

from collections.abc import Iterable
from dataclasses import dataclass

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from analyzer.rules.device.conditions import ENDLESS_REPORT, LONG_REPORT, Wait
from analyzer.rules.device.signs import SIGNS, signs_in
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import REPLIES
from analyzer.wording.terms import elapsed
from captures.chunk import SECOND
from dissectors.declaration import WRITE
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol

_FEWEST_REPLIES = 3
# With no clock, only the count tells: a fast host polls a hundred times a second.
_UNTIMED_REPLIES = 1000
_UNTIMED_REPLIES_AT_THE_END = 100

# The Shtrih reports that print the fiscal memory or the EKLZ, for as long as it takes.
_LONG_REPORTS = (0x66, 0x67, 0xA0, 0xA1, 0xA6)

_TEXT = Phrase(
    "The device was {state}{span} ({replies} in a row, from #{first} to #{last}).",
    "Устройство {state}{span} ({replies} подряд, с #{first} по #{last}).",
)
_SPAN = Phrase(" for at least {time}", " не менее {time}")
_NEVER_ENDED = Phrase("It was still so when the capture ended.", "Так было до самого конца записи.")


@dataclass(slots=True)
class _Episode:
    wait: Wait
    first_index: int
    start: int | None
    # In seconds.
    patience: int
    replies: int = 0
    last_ordinal: int = 0
    finding: Finding | None = None


class StuckState(Rule):
    """An episode gives one finding, as soon as it is too long. The finding's text then follows the episode."""

    sees_trouble = True

    _episode: _Episode | None = None
    # The last status said "ready", and nothing was asked of the device since.
    _is_idle = False
    _last_work: int | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        signs, command = SIGNS[protocol.id], protocol.commands.get(code)
        is_work = command is not None and command.effect is WRITE
        return signs.wait_codes is None or code in signs.wait_codes or (is_work and not signs.waits_alone)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        reply, error = exchange.reply, exchange.error
        if exchange.opens_capture:
            self._episode = None
        if exchange.opens_capture or exchange.irregular:
            self._is_idle = False
        if reply is None or (exchange.irregular and (exchange.repeated or not exchange.answered)):
            return ()
        signs = SIGNS[reply.protocol.id]
        if signs.waits_alone and self._episode and self._episode.last_ordinal + 1 < exchange.ordinal:
            self._episode = None
        is_status = signs.wait_codes is None or (error is None and reply.head.code in signs.wait_codes)
        for sign in signs_in(reply) if is_status else ():
            if sign.wait:
                return self._continue(exchange, sign.wait)
        if error is not None and (wait := signs.waits_by_error.get(error.code)):
            # A status says more exactly than an error what the device is waiting for.
            return self._continue(exchange, self._episode.wait if self._episode else wait)
        if is_status or (error is None and reply.command is not None and reply.command.effect is WRITE):
            # It is ready, or has taken on new work.
            self._episode, self._is_idle = None, is_status
            if not is_status:
                self._last_work = reply.head.code
        return ()

    def _continue(self, exchange: Exchange, wait: Wait) -> Iterable[Finding]:
        episode, now = self._episode, exchange.time
        if wait is ENDLESS_REPORT and self._last_work in _LONG_REPORTS and not self._is_idle:
            wait = LONG_REPORT
        if episode is None or episode.wait is not wait or (now or 0) < (episode.start or 0):
            patience = (wait.unprompted_patience if self._is_idle else None) or wait.patience
            episode = self._episode = _Episode(wait, exchange.index, now, patience)
        episode.replies, episode.last_ordinal = episode.replies + 1, exchange.ordinal
        span = None if now is None or episode.start is None else now - episode.start
        if episode.finding is not None:
            episode.finding.text = _describe(episode, exchange)
        elif _is_too_long(episode, exchange, span):
            text = _describe(episode, exchange)
            episode.finding = Finding(
                "stuck-state", wait.severity, text, wait.advice, wait.side, exchange.reply_event, wait.name.en
            )
            return (episode.finding,)
        return ()


def _is_too_long(episode: _Episode, exchange: Exchange, span: int | None) -> bool:
    if span is None:
        return episode.replies >= (_UNTIMED_REPLIES_AT_THE_END if exchange.closes_capture else _UNTIMED_REPLIES)
    patience = episode.patience * SECOND + exchange.conversation.link.resolution
    return span >= patience and episode.replies >= _FEWEST_REPLIES


def _describe(episode: _Episode, exchange: Exchange) -> Phrase:
    text = _TEXT.fill(
        state=episode.wait.name,
        span=elapsed(_SPAN, episode.start, exchange.time),
        replies=REPLIES(episode.replies),
        first=episode.first_index,
        last=exchange.index,
    )
    return join(" ", [text, _NEVER_ENDED]) if exchange.closes_capture else text
