"""Breaches of the link's table, and timeouts that are shorter than its document allows."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import INFO, WARNING, Finding, Severity
from analyzer.pipeline.link.signals import signal_of
from analyzer.rules.link.wording import milliseconds
from analyzer.rules.rule import Rule
from analyzer.wording.terms import duration
from captures.chunk import DEVICE, HOST, MILLISECOND
from dissectors.discipline import Means, On
from dissectors.language import NO_TEXT, Phrase, join


class _Breach(NamedTuple):
    rule: str
    text: Phrase
    advice: Phrase
    headline: Phrase


_BREACHES = {
    Means.RESENT_UNASKED: _Breach(
        "resend",
        Phrase(
            "The host sent {title} again, where the protocol has it ask for the reply to the first.",
            "Хост снова отправил команду {title}, хотя по протоколу должен был запросить ответ на первую.",
        ),
        Phrase(
            "When a reply is missing or damaged, ask the device for it, and repeat only a request that it lacks.",
            "Если ответа нет или он повреждён, запросите его у устройства; повторяйте лишь не дошедший запрос.",
        ),
        Phrase(
            "The program repeats a command instead of asking for its reply",
            "Программа повторяет команду, вместо того чтобы запросить ответ",
        ),
    ),
    Means.RESENT_RENUMBERED: _Breach(
        "numbering",
        Phrase(
            "The host sent {title} again with a new packet number, so the device takes it for a new command.",
            "Хост снова отправил команду {title} с новым номером пакета, и для устройства это новая команда.",
        ),
        Phrase(
            "Repeat a request with the same number until its reply comes: then it runs exactly once.",
            "Повторяйте запрос с тем же номером, пока не придёт ответ: тогда он выполнится ровно один раз.",
        ),
        Phrase("The program repeats a command under a new number", "Программа повторяет команду с новым номером"),
    ),
    Means.SENT_WHILE_BUSY: _Breach(
        "readiness",
        Phrase(
            "The host sent {title}, though the device had just said that it was not ready for a command.",
            "Хост отправил команду {title}, хотя устройство только что ответило, что не готово её принять.",
        ),
        Phrase(
            "Collect any pending reply, and repeat ENQ until the device says that it is ready.",
            "Заберите оставшийся ответ и повторяйте ENQ, пока устройство не сообщит о готовности.",
        ),
        Phrase("The program does not wait until the device is ready", "Программа не ждёт готовности устройства"),
    ),
    Means.SYNC_IN_BROADCAST: _Breach(
        "sync-in-broadcast",
        Phrase(
            "{title} was broadcast in sync mode (STE); the two cannot be used together.",
            "Команда {title} разослана широковещательно в режиме синхронизации (STE); совмещать их нельзя.",
        ),
        Phrase("Begin a broadcast with STX.", "Начинайте широковещательную команду с STX."),
        Phrase("The program broadcasts in sync mode", "Программа рассылает команды в режиме синхронизации"),
    ),
}
_NAMES_TIMEOUT = re.compile(r"(?i)time.?out|timed out|тайм.?аут|врем\w+ ожидания")
_MAY_RUN_TWICE = Phrase("The command may have run twice.", "Команда могла выполниться дважды.")
_NOT_ACKNOWLEDGED = Phrase(
    "The host did not acknowledge the reply to {title} with ACK.", "Хост не подтвердил ответ на {title} байтом ACK."
)
_STILL_HELD = Phrase(
    "Until then the device keeps that reply, and is not ready for a new command.",
    "До подтверждения устройство хранит этот ответ и не готово к новой команде.",
)
_NO_ACK_HEADLINE = Phrase("The program does not acknowledge a reply", "Программа не подтверждает ответ")
_ACKNOWLEDGE = Phrase(
    "Send ACK after each whole reply, and NAK after a damaged one.",
    "После каждого целого ответа посылайте ACK, после повреждённого — NAK.",
)


def _broken(breach: _Breach, evidence: Event | None, does_harm: bool, **facts: object) -> Finding:
    severity: Severity = WARNING if does_harm else INFO
    rule, text, advice, headline = breach
    facts = {"rule": rule, **facts}
    return Finding("link-rule", severity, text, advice, HOST, evidence, rule, facts, headline, not does_harm)


class TableBreach(Rule):
    sees_trouble = True

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        # With one wire captured, what the host reacted to is not seen.
        both_spoke = self.conversation.device_spoke and self.conversation.host_spoke
        for meaning, event in {event.meaning: event for event in reversed(exchange.events)}.items():
            if meaning in _BREACHES and (both_spoke or self.conversation.link.broadcast):
                breach = _BREACHES[meaning]
                is_resend = meaning in (Means.RESENT_UNASKED, Means.RESENT_RENUMBERED)
                was_taken = is_resend and exchange.changes_device and exchange.delivered
                is_refused = any(each.meaning is Means.REQUEST_REFUSED for each in exchange.events_after(event))
                does_harm = was_taken or (not exchange.answered and (is_refused or not is_resend))
                twice = _MAY_RUN_TWICE if was_taken and exchange.runs else NO_TEXT
                text = join(" ", [breach.text.fill(title=exchange.title), twice])
                yield _broken(breach._replace(text=text), event, does_harm)
        if both_spoke and exchange.is_unacknowledged and not exchange.late and exchange.reply_event:
            after = exchange.events_after(exchange.reply_event)
            is_held = any(event.meaning in (Means.STILL_HELD, Means.REPLY_REPEATED) for event in after)
            # Logs of a stream may leave the host's ACK out; a datagram is captured like any other.
            does_harm = is_held or not exchange.discipline.acknowledges_requests
            text = join(" ", [_NOT_ACKNOWLEDGED.fill(title=exchange.title), _STILL_HELD if does_harm else NO_TEXT])
            yield _broken(
                _Breach("acknowledgement", text, _ACKNOWLEDGE, _NO_ACK_HEADLINE), exchange.reply_event, does_harm
            )


class ShortWait(Rule):
    sees_trouble = True

    _TEXT = Phrase(
        "The host waited only {time} {what}; the protocol has it wait at least {least}.",
        "Хост ждал {what} всего {time}, а по протоколу должен ждать не меньше {least}.",
    )
    _FOR_WORK = Phrase("for a sign from the working device", "сигнала от занятого устройства")
    _WHAT = {  # noqa: RUF012
        On.ENQ: Phrase("for the answer to ENQ", "ответа на ENQ"),
        On.REQUEST: Phrase("for the device to react to its request", "реакции устройства на запрос"),
        On.DEVICE_NAK: Phrase("after the device had said that it was not ready", "после ответа «не готово»"),
    }
    _HEADLINE = Phrase(
        "The program's timeout is too short: {time}, and it must be at least {least}",
        "Тайм-аут в программе слишком мал: {time}, а нужно не меньше {least}",
    )
    _ADVICE = Phrase(
        "Raise this timeout in the program or the driver to {least} or more.",
        "Увеличьте этот тайм-аут в программе или драйвере хотя бы до {least}.",
    )
    # Timers fire a little early.
    _TOLERANCE = 0.8

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        # The last exchange that had nothing from the device.
        self._silent_ordinal = -1

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        was_silent = self._silent_ordinal + 1 == exchange.ordinal
        if not any(event.side == DEVICE for event in exchange.events):
            self._silent_ordinal = exchange.ordinal
        conversation, discipline = self.conversation, exchange.discipline
        sees_answers = conversation.has_controls or not discipline.acknowledges_requests
        if not (discipline.waits and conversation.timed and conversation.device_spoke and sees_answers):
            return
        for event, waited in _waits_in(exchange):
            signal = signal_of(event, discipline)
            least = least_wait(exchange, signal)
            if waited >= MILLISECOND and waited + conversation.link.resolution < least * self._TOLERANCE:
                # A device that says nothing for longer than it may take would not have answered in any case.
                later = exchange.events_after(event)
                is_long = was_silent or (later[-1].time or 0) - (event.time or 0) >= least
                does_harm = not is_long or any(each.side == DEVICE for each in later)
                words = {"time": duration(waited), "least": duration(least)}
                text = self._TEXT.fill(what=self._WHAT.get(signal, self._FOR_WORK), **words)
                breach = _Breach("timeout", text, self._ADVICE.fill(least=words["least"]), self._HEADLINE.fill(**words))
                yield _broken(
                    breach, event, does_harm, waited_ms=milliseconds(0, waited), least_ms=milliseconds(0, least)
                )
                return


def least_wait(exchange: Exchange, after: On) -> int:
    """In nanoseconds; 0 where the document asks for none."""
    wait = next((wait for wait in exchange.discipline.waits if wait.after is after), None)
    if wait is None or exchange.protocol is None:
        return 0
    # A host that has raised the byte timeout does not wait any longer for it, and devices answer at once.
    byte_timeout_ms = min(exchange.line.byte_timeout_ms or 0, exchange.protocol.byte_timeout_ms or 0)
    is_serial = exchange.conversation.link.transport == "serial"
    return (wait.milliseconds + is_serial * wait.byte_timeouts * byte_timeout_ms) * MILLISECOND


def _is_broken_off(exchange: Exchange, end: Event) -> bool:
    """The wait ended with a failure that names no timeout, such as a port that went away or a connection reset."""
    if end.kind != "timeout" or end.chunk.note:
        return False
    failure = next(iter(exchange.events_after(end)), None)
    return failure is not None and failure.kind == "failure" and not _NAMES_TIMEOUT.search(failure.chunk.note)


def _waits_in(exchange: Exchange) -> Iterator[tuple[Event, int]]:
    """Each event after which the host should have waited for the device, and how long it did before it went on."""
    for event, following in pairwise(exchange.events):
        if event.side == HOST:
            is_call = event.kind == "enq" or (event.frame is not None and not event.frame.damaged)
            is_cut_short = is_call and following.kind in ("enq", "request", "frame", "timeout")
        elif event.meaning in (Means.NOT_READY, Means.STILL_HELD):
            is_cut_short = following.kind == "enq"
        else:
            is_working = event is exchange.ack_event or event.meaning is Means.AT_WORK
            is_cut_short = is_working and following.kind in ("request", "frame", "timeout")
        if not is_cut_short or (following.side != HOST and following.data) or _is_broken_off(exchange, following):
            continue
        if following.kind == "timeout" and following.chunk.value:
            yield event, following.chunk.value * MILLISECOND
        elif event.end_time is not None and following.time is not None:
            yield event, following.time - event.end_time
