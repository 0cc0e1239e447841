"""An exchange in a few words: for a row of the list, a line of text, or a packet's comment."""

from collections import Counter

from analyzer.exchange import Event, Exchange
from analyzer.wording.terms import DEVICE_ERROR
from dissectors.declaration.texts import show_bytes
from dissectors.framings.base import Frame
from dissectors.language import NO_TEXT, Phrase, join, printable, verbatim
from dissectors.message import Message
from dissectors.registry import protocol_by_id

_EMPTY_PACKET = Phrase("Empty packet (number sync)", "Пустой пакет (синхронизация номера)")
_CUT_FRAME = Phrase("Frame with no command", "Кадр без команды")
_NOT_DECODED = Phrase("Not decoded", "Не разобрано")
_OK = Phrase("OK", "ОК")
_WAITING = Phrase("waiting…", "ожидание…")
_NO_REPLY = Phrase("no reply", "нет ответа")
_NOT_LOGGED = Phrase("reply not logged", "ответ не записан")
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
    "data": Phrase("data", "данные"),
    "frame": Phrase("another attempt", "другая попытка"),
    "request": Phrase("request", "запрос"),
    "reply": Phrase("reply", "ответ"),
    "gap": Phrase("bytes lost by the capture", "пропуск в записи"),
    "line-error": Phrase("line error", "ошибка линии"),
    "speed": Phrase("speed {value} baud", "скорость {value} бод"),
    "unplugged": Phrase("port unplugged", "порт отключён"),
    "timeout": Phrase("the driver stopped waiting", "драйвер перестал ждать"),
    "replied": Phrase("a reply that is not logged", "ответ, не записанный в журнал"),
    "failure": Phrase("the driver's message", "сообщение драйвера"),
    "started": Phrase("the program started", "запуск программы"),
    "resumed": Phrase("port is back", "порт снова доступен"),
}
_MOST_EVENTS_NAMED = 4
_LEFT_OUT = Phrase("… {count} more …", "… ещё {count} …")
# A list of payments begins with what matters, and a list of status bits ends with it.
_FIRST_VALUES, _LAST_VALUES = 2, 3
_LONGEST_LIST = 110


def event_name(event: Event) -> Phrase:
    if event.control is not None:
        return event.control.name
    return _EVENT_NAMES.get(event.kind, verbatim(event.kind)).fill(value=event.chunk.value)


def event_details(event: Event) -> Phrase:
    """What a control with fields says, a driver's words, or the bytes of noise or of an unknown device."""
    if event.control is not None and event.control.layout is not None:
        spans = event.control.layout.walk(event.data).spans
        return join("; ", (join(": ", [span.label, span.text]) for span in spans if span.key != "start"))
    if event.kind == "failure":
        return verbatim(printable(event.chunk.note))
    return show_bytes(event.data) if event.kind in ("noise", "data") else NO_TEXT


def headline(exchange: Exchange) -> Phrase:
    """The command, or else what the bytes were."""
    if exchange.code is not None:
        return exchange.title
    if exchange.subject is not None:
        return _CUT_FRAME if exchange.subject.frame.payload or exchange.subject.frame.truncated else _EMPTY_PACKET
    if exchange.conversation.unknown:
        return _NOT_DECODED
    counts = Counter(map(event_name, exchange.events))
    named = [join(" ", [name, verbatim(f"×{count}" if count > 1 else "")]) for name, count in counts.items()]
    return join(", ", named[:_MOST_EVENTS_NAMED])


def request_values(request: Message | None, *, briefly: bool = True) -> Phrase:
    return request.fill(request.command.summary, briefly=briefly) if request and request.command else NO_TEXT


def reply_values(reply: Message | None, *, briefly: bool = True) -> Phrase:
    return reply.fill(reply.command.reply_summary, briefly=briefly) if reply and reply.command else NO_TEXT


def telling_values(exchange: Exchange) -> Phrase:
    """As "2 × 45.00 Чай", with what the reply adds after an arrow."""
    answer = reply_values(exchange.reply) if exchange.answered and exchange.code is not None else NO_TEXT
    return join(" → ", [_shortened(request_values(exchange.request)), _shortened(answer)])


def _shortened(values: Phrase) -> Phrase:
    texts = []
    for text, note in zip(values, _LEFT_OUT, strict=True):
        items = text.split(", ")
        count = len(items) - _FIRST_VALUES - _LAST_VALUES
        is_long = len(text) > _LONGEST_LIST and count > 1
        kept = [*items[:_FIRST_VALUES], note.format(count=count), *items[-_LAST_VALUES:]] if is_long else items
        texts.append(", ".join(kept))
    return Phrase(*texts)


def _result(reply: Message) -> Phrase:
    error = protocol_by_id(reply.protocol.id).error_in(reply)
    return DEVICE_ERROR.fill(code=reply.protocol.spell_error(error.code), text=error.text) if error else _OK


def outcome(exchange: Exchange) -> Phrase:
    """How it ended, in words; empty where nothing was asked or answered."""
    if exchange.reply is not None:
        if not exchange.answered:
            return _WRONG_REPLY if exchange.mismatched else _DAMAGED_REPLY
        return _result(exchange.reply) if exchange.code is not None else _OK
    if exchange.request_event is None:
        return NO_TEXT
    if not exchange.expects_reply:
        return _NO_REPLY_DUE
    after = exchange.events_after(exchange.request_event)
    if exchange.ack_event is None and after and after[0].kind in ("nak", "busy"):
        return _REFUSED.fill(name=event_name(after[0]))
    if any(event.kind == "replied" for event in after):
        return _NOT_LOGGED
    return _NO_REPLY if exchange.ending else _WAITING


def event_summary(event: Event) -> Phrase:
    """One event on its own."""
    message = event.message
    if message is None:
        return join(": ", [event_name(event), event_details(event)])
    if event.side == "host":
        role, details = _REQUEST, request_values(message, briefly=False)
    else:
        result = _result(message) if message.head.error is not None else NO_TEXT
        role, details = _REPLY, join(", ", [result, reply_values(message, briefly=False)])
    heading = join(" ", [role, _title(message)])
    return join(" ", [join(": ", [heading, details]), _damage(message.frame)])


def _title(message: Message) -> Phrase:
    if message.head.code is not None:
        return message.protocol.title(message.head.code)
    return _CUT_FRAME if message.frame.payload else _EMPTY_PACKET


def _damage(frame: Frame) -> Phrase:
    if frame.truncated:
        return _TRUNCATED
    return _BAD_CHECKSUM if frame.checksum == "bad" else NO_TEXT
