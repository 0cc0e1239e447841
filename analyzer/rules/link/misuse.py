"""Requests that a device cannot take for commands: written as text, in another framing, or in printer mode."""

from collections.abc import Callable, Iterator
from itertools import groupby
from operator import attrgetter

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.finding import ERROR, WARNING, Finding, Severity
from analyzer.pipeline.link.choosing import disciplines_of
from analyzer.rules.link.wording import NOT_RUN
from analyzer.rules.rule import Rule
from captures.chunk import HOST
from dissectors.discipline import In, Means
from dissectors.framings.base import Framing
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol

_AS_TEXT, _FRAMING, _PRINTER_MODE = "text", "framing", "printer-mode"


def is_misused(exchange: Exchange) -> bool:
    """The reason why the device did not take the request is known, so neither silence nor NAK is news."""
    topics = (_AS_TEXT, _FRAMING, _PRINTER_MODE)
    return any(each.topic in topics and each.id == "link-rule" and each.severity == ERROR for each in exchange.findings)


def spoiled_by_text(exchange: Exchange) -> bool:
    """The host's stray and damaged bytes are explained."""
    return any(each.id == "link-rule" and each.topic == _AS_TEXT for each in exchange.findings)


class SentAsText(Rule):
    """A sound frame that the program has passed through a routine for text."""

    sees_trouble = True

    _WAYS: tuple[tuple[Callable[[bytes], bytes], Phrase], ...] = (
        (lambda data: bytes.fromhex(data.decode("ascii")), Phrase("written out in hex digits", "записан цифрами")),
        (lambda data: data.decode().encode("latin-1"), Phrase("encoded as UTF-8", "перекодирован в UTF-8")),
        (lambda data: data.decode().encode("cp1251"), Phrase("encoded as UTF-8", "перекодирован в UTF-8")),
        (lambda data: _without_line_end(data), Phrase("with a line end added", "дополнен переводом строки")),
        (lambda data: data.replace(b"\r\n", b"\n"), Phrase("with 0Dh put before 0Ah", "получил 0Dh перед 0Ah")),
    )
    _TEXT = Phrase("The host sent a sound frame, but {how}.", "Хост отправил верный кадр, но он {how}.")
    _HEADLINE = Phrase("The program sends its frames as text", "Программа отправляет кадры как текст")
    _ADVICE = Phrase(
        "Write the frame to the port as bytes, not as a string or a line, and open the port in binary mode.",
        "Пишите кадр в порт как массив байтов, а не как строку, и открывайте порт в двоичном режиме.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        framing = self.conversation.framing
        if framing is None or framing.datagram_only:
            return
        for side, events in groupby(exchange.events, attrgetter("side")):
            burst = list(events)
            if side != HOST or not any(each.kind == "noise" or (each.frame and each.frame.damaged) for each in burst):
                continue
            for _, pieces in groupby(burst, lambda event: id(event.chunk)):
                written = list(pieces)
                if how := self._way(framing, b"".join(event.data for event in written)):
                    severity: Severity = WARNING if exchange.answered else ERROR
                    text, facts = self._TEXT.fill(how=how), {"rule": _AS_TEXT}
                    yield Finding(
                        "link-rule", severity, text, self._ADVICE, HOST, written[0], _AS_TEXT, facts, self._HEADLINE
                    )
                    return

    def _way(self, framing: Framing, written: bytes) -> Phrase | None:
        for undo, how in self._WAYS:
            try:
                frame = undo(written)
            except ValueError:
                continue
            is_whole = frame and frame != written and frame[0] in framing.starts
            if is_whole and framing.measure(frame, 0) == len(frame) and not framing.read(frame).damaged:
                return how
        return None


def _without_line_end(data: bytes) -> bytes:
    return data[:-2] if data.endswith(b"\r\n") else data[:-1] if data.endswith((b"\r", b"\n")) else data


class WrongFraming(Rule):
    sees_trouble = True

    _TEXT = Phrase(
        "{title} was sent over UDP in the framing of the serial line, with a checksum (LRC) at its end. "
        "A datagram has none, so the device finds it longer than its length byte says.",
        "Команда {title} отправлена по UDP в формате последовательной линии, с контрольной суммой (LRC) в конце. "
        "В пакете UDP её нет, поэтому для устройства он длиннее, чем указано в байте длины.",
    )
    _HEADLINE = Phrase("The program sends RS-232 frames over UDP", "Программа шлёт по UDP кадры для RS-232")
    _ADVICE = Phrase(
        "Leave the checksum off over UDP, or choose the Ethernet interface in the driver's settings.",
        "Не добавляйте контрольную сумму при работе по UDP или выберите в настройках драйвера интерфейс Ethernet.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request, conversation = exchange.request, self.conversation
        if request is None or exchange.protocol is None or conversation.link.transport != "udp":
            return
        # A converter to the serial line carries these very frames, and the device behind it speaks in kind.
        if request.frame.framing.datagram_only or request.frame.damaged or exchange.delivered or exchange.reply:
            return
        has_own_framing = any(framing.datagram_only for framing in exchange.protocol.framings)
        is_refused = any(event.meaning is Means.REQUEST_REFUSED for event in exchange.events)
        is_in_kind = any(event.meaning is None and event.kind == "nak" for event in exchange.events)
        if has_own_framing and is_refused and not is_in_kind:
            text, facts = join(" ", [self._TEXT.fill(title=exchange.title), NOT_RUN]), {"rule": _FRAMING}
            yield Finding("link-rule", ERROR, text, self._ADVICE, HOST, None, _FRAMING, facts, self._HEADLINE)


class PrinterMode(Rule):
    """After one command all bytes go to the printer, until the host sends the control that ends this mode."""

    sees_trouble = True

    _TEXT = Phrase(
        "{title} was sent while the device was in printer mode, where it takes all bytes for print data.",
        "Команда {title} отправлена, когда устройство было в режиме принтера: в нём все байты идут на печать.",
    )
    _SINCE = Phrase("It has been so since {title} (#{index}).", "Этот режим включила команда {title} (№ {index}).")
    _HEADLINE = Phrase(
        "The program sends commands, but has not left printer mode",
        "Программа шлёт команды, не выйдя из режима принтера",
    )
    _ADVICE = Phrase(
        "Send {bytes} when the printing is done, after a failure too, and read its reply before the next command.",
        "По окончании печати, в том числе после сбоя, пошлите {bytes} и прочитайте ответ до следующей команды.",
    )

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._entered: Exchange | None = None
        self._ordinal = 0

    def watches(self, protocol: Protocol, code: int) -> bool:
        return any(each.printer_mode and each.printer_mode.entered_by == code for each in disciplines_of(protocol.id))

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        mode, events = exchange.discipline.printer_mode, exchange.events
        if mode is None:
            return
        has_left = any(event.data == mode.left_by or event.kind in ("gap", "unplugged", "noise") for event in events)
        if has_left or exchange.reply is not None or exchange.ordinal != self._ordinal + 1:
            is_entered = exchange.succeeded and exchange.code == mode.entered_by and not has_left
            self._entered = exchange if is_entered else None
        self._ordinal = exchange.ordinal
        if exchange.request is None or exchange.reply is not None:
            return
        is_shown = any(event.meaning is Means.IN_PRINTER_MODE for event in events)
        if is_shown or (self._entered and not exchange.closes_capture and not exchange.delivered):
            # The table sees one exchange, and cannot know of a mode that an earlier one entered.
            exchange.link_state, exchange.earlier_runs = In.REFUSED, 0
            sentences = [self._TEXT.fill(title=exchange.title), NOT_RUN]
            if self._entered:
                sentences.insert(1, self._SINCE.fill(title=self._entered.title, index=self._entered.index))
            advice, facts = self._ADVICE.fill(bytes=mode.left_by.hex(" ").upper()), {"rule": _PRINTER_MODE}
            text, first = join(" ", sentences), exchange.frames(HOST)[0]
            yield Finding("link-rule", ERROR, text, advice, HOST, first, _PRINTER_MODE, facts, self._HEADLINE)
