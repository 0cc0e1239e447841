"""An exchange in a few words: for a row of the list, a line of text, or a packet's comment."""

from analyzer.exchange import Event, Exchange
from analyzer.pairing import expects_reply
from dissectors.declaration.texts import show_bytes
from dissectors.language import Phrase, join, verbatim
from dissectors.message import Message

_NOTHING = verbatim("")
_EMPTY_PACKET = Phrase("Empty packet (number sync)", "Пустой пакет (синхронизация номера)")
_CUT_FRAME = Phrase("Frame with no command", "Кадр без команды")
_OK = Phrase("OK", "ОК")
_ERROR = Phrase("error {code}: {text}", "ошибка {code}: {text}")
_WAITING = Phrase("waiting…", "ожидание…")
_NO_REPLY = Phrase("no reply", "нет ответа")
_NO_REPLY_DUE = Phrase("sent, no reply due", "отправлено, ответ не нужен")
_WRONG_REPLY = Phrase("another request's reply", "ответ на другой запрос")
_DAMAGED_REPLY = Phrase("damaged reply", "ответ повреждён")
_REFUSED = Phrase("refused: {name}", "отказ: {name}")
_BAD_CHECKSUM = Phrase("[bad checksum]", "[неверная контрольная сумма]")
_TRUNCATED = Phrase("[cut short]", "[оборван]")
_REQUEST = Phrase("Request", "Запрос")
_REPLY = Phrase("Reply", "Ответ")
_EVENT_NAMES = {
    "noise": Phrase("noise", "шум"),
    "frame": Phrase("repeated frame", "повтор кадра"),
    "request": Phrase("request", "запрос"),
    "reply": Phrase("reply", "ответ"),
    "gap": Phrase("bytes lost by the capture", "пропуск в записи"),
    "line-error": Phrase("line error", "ошибка линии"),
    "speed": Phrase("speed {value} baud", "скорость {value} бод"),
    "unplugged": Phrase("port unplugged", "порт отключён"),
    "resumed": Phrase("port is back", "порт снова доступен"),
}
_MOST_EVENTS_NAMED = 4


def event_name(event: Event) -> Phrase:
    if event.control is not None:
        return event.control.name
    return _EVENT_NAMES.get(event.kind, verbatim(event.kind)).fill(value=event.chunk.value)


def event_details(event: Event) -> Phrase:
    """What a control with fields says, or the bytes of noise."""
    if event.control is not None and event.control.layout is not None:
        spans = event.control.layout.walk(event.data).spans
        return join("; ", (join(": ", [span.label, span.text]) for span in spans if span.key != "start"))
    return show_bytes(event.data) if event.kind == "noise" else _NOTHING


def headline(exchange: Exchange) -> Phrase:
    """The command, or else what the bytes were."""
    if exchange.code is not None:
        return exchange.title
    if exchange.subject is not None:
        return _CUT_FRAME if exchange.subject.frame.payload or exchange.subject.frame.truncated else _EMPTY_PACKET
    counts: dict[Phrase, int] = {}
    for event in exchange.events:
        name = event_name(event)
        counts[name] = counts.get(name, 0) + 1
    named = [join(" ", [name, verbatim(f"×{count}" if count > 1 else "")]) for name, count in counts.items()]
    return join(", ", named[:_MOST_EVENTS_NAMED])


def request_values(request: Message | None) -> Phrase:
    return request.fill(request.command.summary) if request and request.command else _NOTHING


def reply_values(reply: Message | None) -> Phrase:
    return reply.fill(reply.command.reply_summary) if reply and reply.command else _NOTHING


def telling_values(exchange: Exchange) -> Phrase:
    """As "2 × 45.00 Чай", with what the reply adds after an arrow."""
    answer = reply_values(exchange.reply) if exchange.answered and exchange.code is not None else _NOTHING
    return join(" → ", [request_values(exchange.request), answer])


def _result(reply: Message) -> Phrase:
    error = reply.protocol.error_in(reply)
    return _ERROR.fill(code=reply.protocol.spell_error(error.code), text=error.text) if error else _OK


def outcome(exchange: Exchange) -> Phrase:
    """How it ended, in words; empty where nothing was asked or answered."""
    if exchange.reply is not None:
        if not exchange.answered:
            return _WRONG_REPLY if exchange.mismatched else _DAMAGED_REPLY
        return _result(exchange.reply) if exchange.code is not None else _OK
    if exchange.request_event is None:
        return _NOTHING
    if not expects_reply(exchange):
        return _NO_REPLY_DUE
    if exchange.ack_event is None:
        for event in exchange.events[exchange.events.index(exchange.request_event) + 1 :][:1]:
            if event.kind in ("nak", "busy"):
                return _REFUSED.fill(name=event_name(event))
    return _NO_REPLY if exchange.ending else _WAITING


def event_summary(event: Event) -> Phrase:
    """One event on its own."""
    message = event.message
    if message is None:
        return join(": ", [event_name(event), event_details(event)])
    code, frame = message.head.code, message.frame
    title = message.protocol.title(code) if code is not None else _CUT_FRAME if frame.payload else _EMPTY_PACKET
    damage = _TRUNCATED if frame.truncated else _BAD_CHECKSUM if frame.checksum == "bad" else _NOTHING
    if event.side == "host":
        return join(" ", [join(": ", [join(" ", [_REQUEST, title]), request_values(message)]), damage])
    result = _result(message) if message.head.error is not None else _NOTHING
    return join(" ", [join(": ", [join(" ", [_REPLY, title]), join(", ", [result, reply_values(message)])]), damage])
