"""The device keeps saying "not now" for longer than it should."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from analyzer.rules.device.indicators import lit_in
from analyzer.rules.device.states import ENDLESS_REPORT, LONG_REPORT, WAITS, WAITS_BY_ERROR, TemporaryState, advice_on
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import REPLIES
from analyzer.wording.terms import elapsed
from captures.chunk import SECOND
from dissectors.declaration import WRITE, Command, Role
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol

_FEWEST_REPLIES = 3
# With no clock, only the count tells: a fast host polls a hundred times a second.
_UNTIMED_REPLIES = 1000
_UNTIMED_REPLIES_AT_THE_END = 100


_TEXT = Phrase(
    "The device was {state}{span} ({replies} in a row, from #{first} to #{last}).",
    "Устройство {state}{span} ({replies} подряд, с #{first} по #{last}).",
)
_SPAN = Phrase(" for at least {time}", " не менее {time}")
_NEVER_ENDED = Phrase("It was still so when the capture ended.", "Так было до самого конца записи.")


@dataclass(slots=True)
class _Episode:
    wait: TemporaryState
    first_index: int
    start: int | None
    # In seconds.
    patience: int
    replies: int = 0
    last_ordinal: int = 0
    finding: Finding | None = None
    # The last reply that showed it, and how many had when it was last told.
    last: Exchange | None = None
    told_at: int = 0


class StuckState(Rule):
    """An episode is told as soon as it is too long; then anew when its replies have doubled, and when it ends."""

    sees_trouble = True

    _episode: _Episode | None = None
    # The last status said "ready", and nothing was asked of the device since.
    _is_idle = False
    _last_work: Command | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        command = protocol.commands.get(code)
        is_work = command is not None and command.effect is WRITE
        return protocol.state_in_head is not None or _tells_waits(command) or (is_work and not protocol.hosts_wait_idly)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        episode = self._episode
        findings = self._follow(exchange)
        if episode is None:
            return findings
        has_ended = episode is not self._episode or exchange.ordinal == self.conversation.last_ordinal
        if has_ended and episode.finding and episode.last and episode.told_at < episode.replies:
            return [_tell(episode, episode.last), *findings]
        return findings

    def _follow(self, exchange: Exchange) -> Iterable[Finding]:
        reply, error, protocol = exchange.reply, exchange.error, exchange.protocol
        if exchange.opens_capture:
            self._episode = None
        if exchange.opens_capture or exchange.irregular:
            self._is_idle = False
        if reply is None or protocol is None or (exchange.irregular and (exchange.repeated or not exchange.answered)):
            return ()
        if protocol.hosts_wait_idly and self._episode and self._episode.last_ordinal + 1 < exchange.ordinal:
            self._episode = None
        is_status = protocol.state_in_head is not None or (error is None and _tells_waits(reply.command))
        for indicator in lit_in(reply) if is_status else ():
            if wait := WAITS.get(indicator.state):
                return self._continue(exchange, wait)
        if error is not None and (
            wait := next((each for why, each in WAITS_BY_ERROR.items() if why in error.category), None)
        ):
            # A status says more exactly than an error what the device is waiting for.
            return self._continue(exchange, self._episode.wait if self._episode else wait)
        if is_status or (error is None and reply.command is not None and reply.command.effect is WRITE):
            # It is ready, or has taken on new work.
            self._episode, self._is_idle = None, is_status
            if not is_status:
                self._last_work = reply.command
        return ()

    def _continue(self, exchange: Exchange, wait: TemporaryState) -> Iterable[Finding]:
        episode, now = self._episode, exchange.time
        if (
            wait is ENDLESS_REPORT
            and not self._is_idle
            and self._last_work
            and Role.LONG_REPORT in self._last_work.role
        ):
            wait = LONG_REPORT
        if episode is None or episode.wait is not wait or (now or 0) < (episode.start or 0):
            patience = (wait.unprompted_patience if self._is_idle else None) or wait.patience
            episode = self._episode = _Episode(wait, exchange.index, now, patience)
        episode.replies, episode.last_ordinal = episode.replies + 1, exchange.ordinal
        span = None if now is None or episode.start is None else now - episode.start
        episode.last = exchange
        is_due = episode.replies >= 2 * episode.told_at if episode.finding else _is_too_long(episode, exchange, span)
        return (_tell(episode, exchange),) if is_due else ()


def _tell(episode: _Episode, exchange: Exchange) -> Finding:
    wait, earlier = episode.wait, episode.finding
    episode.told_at = episode.replies
    episode.finding = Finding(
        "stuck-state",
        wait.severity,
        _describe(episode, exchange),
        advice_on(wait, exchange.protocol),
        wait.side,
        earlier.evidence if earlier else exchange.reply_event,
        wait.name.en,
        facts={"replies": episode.replies, "first": episode.first_index, "last": exchange.index},
        supersedes=earlier,
    )
    return episode.finding


@cache
def _tells_waits(command: Command | None) -> bool:
    """Whether its reply, by showing no wait, says that the device is ready."""
    if command is None or Role.TELLS_MODE not in command.role:
        return False
    return any(indicator.state in WAITS for indicator in command.reply.indicators)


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
