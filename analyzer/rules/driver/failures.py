"""The failures that a driver logged.

A driver logs one failure several times, each layer in its own words, and the bytes may show it too. So the lines of an
exchange are weighed together, and each thing that went wrong is told once:

    a device's error that a reply has just shown      the finding about the refusal gains the firmware's own detail
    a lost link that the silence has shown            the finding about the silence gains the driver's words
    anything else                                     a finding of its own, from the line that tells the most
"""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from analyzer.conversation import Conversation
from analyzer.event import Event
from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, Finding
from analyzer.rules.driver.meaning import Meaning, meaning_of
from analyzer.rules.driver.ports import port_of
from analyzer.rules.driver.wording import advice_on, explanation, failure_finding, quotation
from analyzer.rules.rule import Rule
from dissectors.language import Phrase, join, printable

_SILENCES = ("no-reply", "no-link", "no-ack")
_LINK_TROUBLE = (*_SILENCES, "wrong-baud", "late-reply", "bad-checksum", "truncated-frame", "nak", "reply-mismatch")
# A driver reads the status and cancels the receipt before it passes an error on.
_ERROR_REACH = 24
_TROUBLE_REACH = 2
# What a firmware adds to the error's usual text: <0x00370006: its words>.
_OWN_DETAIL = re.compile(r"<(0x[0-9A-Fa-f]{8}: [^>]+)>")
_DETAIL = Phrase("The firmware's own words: “{words}”.", "Пояснение самой прошивки: «{words}».")
_READ_THE_STATE = Phrase(
    "Read the device's state before sending the command again.",
    "Перед повтором команды запросите состояние устройства.",
)
_NOT_DUMPED = Phrase(
    "The log says that the reply to {title} came, but not what it said.",
    "В журнале отмечено, что ответ на {title} пришёл, но не сказано какой.",
)

_Told = tuple[Meaning, Event]


class LoggedFailures(Rule):
    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        # The last errors that replies showed, each with the ordinal of its exchange.
        self._errors: deque[tuple[int, int]] = deque(maxlen=_ERROR_REACH)
        self._trouble: tuple[int, Finding] | None = None

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.error is not None:
            self._errors.append((exchange.ordinal, exchange.error.code))
        if exchange.answered:
            self._trouble = None
        troubles = [each for each in exchange.findings if each.id in _LINK_TROUBLE and each.severity != INFO]
        if troubles:
            self._trouble = exchange.ordinal, min(troubles, key=lambda each: _LINK_TROUBLE.index(each.id))
        link, told = self.conversation.link, []
        for event in exchange.events:
            if event.kind == "failure" and not link.searched:
                told.append((meaning_of(event.chunk.note, exchange.protocol, link.driver), event))
            elif event.kind == "replied" and not event.chunk.note and exchange.request and exchange.reply is None:
                yield Finding("capture-gap", INFO, _NOT_DUMPED.fill(title=exchange.title), evidence=event)
        for meaning, event in _distinct(told):
            if finding := self._finding(exchange, meaning, event):
                yield finding

    def _finding(self, exchange: Exchange, meaning: Meaning, event: Event) -> Finding | None:
        is_vague = meaning.weight <= 1
        follows_bytes = event.side is not None and exchange.subject is not None
        if exchange.error is not None and follows_bytes and (meaning.is_device_error or is_vague):
            return _with_detail(exchange, meaning)
        if meaning.subject and meaning.is_device_error and self._was_shown(exchange, meaning.subject.code):
            return None
        if meaning.is_worded and meaning.is_device_error and self.conversation.link.driver and self._has_replies:
            # This log shows the replies and none had that error, so the words are the driver's own.
            meaning, is_vague = Meaning(meaning.note), True
        if self._trouble and (meaning.is_of_link or meaning.cause == "bad-reply" or (is_vague and event.side)):
            ordinal, trouble = self._trouble
            if ordinal == exchange.ordinal:
                return _with_words(trouble, meaning)
            if exchange.ordinal - ordinal <= _TROUBLE_REACH and meaning.weight < 4:
                return None
        if is_vague and event.side and self._errors and exchange.ordinal - self._errors[-1][0] <= _TROUBLE_REACH:
            return None
        return failure_finding(meaning, event, port_of(event))

    @property
    def _has_replies(self) -> bool:
        return self.conversation.device_spoke and not self.conversation.link.bare_payloads

    def _was_shown(self, exchange: Exchange, code: int | None) -> bool:
        return any(shown == code and exchange.ordinal - ordinal <= _ERROR_REACH for ordinal, shown in self._errors)


def _distinct(told: list[_Told]) -> list[_Told]:
    """The most telling line about each thing. Vague lines count only where there are no others."""
    best: dict[object, _Told] = {}
    has_known = any(meaning.weight > 1 for meaning, _ in told)
    has_coded = any(meaning.weight > 1 and not meaning.is_worded for meaning, _ in told)
    for meaning, event in told:
        if (has_known and meaning.weight <= 1) or (has_coded and meaning.is_worded):
            continue
        subject = meaning.subject
        key = "link" if meaning.is_of_link else subject.name if subject and has_known else None
        if key not in best or (meaning.weight, len(meaning.note)) > (best[key][0].weight, len(best[key][0].note)):
            best[key] = meaning, event
    return list(best.values())


def _with_detail(exchange: Exchange, meaning: Meaning) -> Finding | None:
    detail = _OWN_DETAIL.search(meaning.note)
    refusal = next((each for each in exchange.findings if each.id == "device-error"), None)
    if not detail or not refusal:
        return None
    text = join(" ", [refusal.text, _DETAIL.fill(words=printable(detail[1]))])
    return replace(refusal, text=text, facts={**refusal.facts, "logged": meaning.note}, supersedes=refusal)


def _with_words(trouble: Finding, meaning: Meaning) -> Finding:
    """A port that went away, or a connection that broke, is the cause of the silence and says what to do about it."""
    is_cause = meaning.weight >= 4
    text = join(" ", [trouble.text, *([explanation(meaning)] if is_cause else []), quotation(meaning)])
    advice = trouble.advice
    if is_cause and (own := advice_on(meaning)):
        advice = join(" ", [own, _READ_THE_STATE]) if trouble.facts.get("execution") == "may-have-run" else own
    return replace(
        trouble,
        severity=ERROR if trouble.id in _SILENCES else trouble.severity,
        text=text,
        advice=advice,
        headline=meaning.subject.name if is_cause and meaning.subject else trouble.headline,
        facts={**trouble.facts, "logged": meaning.note},
        supersedes=trouble,
    )
