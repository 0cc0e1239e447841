"""Undamaged frames that the command tables cannot fully explain."""

from collections.abc import Iterator
from dataclasses import replace

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import INFO, WARNING, Finding
from analyzer.rules.rule import Rule
from analyzer.rules.values.severity import breach
from analyzer.wording.plurals import BYTES
from captures.chunk import HOST
from dissectors.declaration import Category, Command
from dissectors.declaration.extents import Prefixed, SizedBy
from dissectors.language import Phrase, join
from dissectors.message import Message
from dissectors.protocol import Protocol

_MISPRINT = Phrase(
    "The vendor's document misprints the code of {meant} as {code}, and this request has that command's fields.",
    "В документации код команды {meant} ошибочно указан как {code}, а у этого запроса именно её поля.",
)
_SLIP = Phrase(
    "There is no command {code}, but the request has the fields of {meant}: {slip}.",
    "Команды {code} нет, но у запроса поля команды {meant}: {slip}.",
)
_REVERSED = Phrase("the code's bytes are in reverse order", "байты кода идут в обратном порядке")
_HEX_FOR_DECIMAL = Phrase("hex and decimal seem to be mixed up", "похоже, перепутаны 16-ричная и десятичная запись")
_SEND_INSTEAD = Phrase("Send it with code {code}.", "Передавайте её с кодом {code}.")
_WRONG_CODE = Phrase("{code} is sent in place of {meant}", "Вместо команды {meant} передан код {code}")


def _meant_commands(protocol: Protocol, code: int) -> Iterator[tuple[Command, Phrase | None]]:
    """Each with the slip that would turn its code into this one; None for the vendor's misprint."""
    yield from ((command, None) for command in protocol.commands.values() if command.misprinted_as == code)
    if code in protocol.commands:
        return
    slips = {(code & 0xFF) << 8 | code >> 8: _REVERSED, int(str(code), 16): _HEX_FOR_DECIMAL}
    if f"{code:x}".isdigit():
        slips[int(f"{code:x}")] = _HEX_FOR_DECIMAL
    # Many commands take nothing but a password, so a short layout that fits proves nothing.
    commands = ((protocol.commands.get(other), slip) for other, slip in slips.items())
    yield from ((command, slip) for command, slip in commands if command and len(command.request.fields) > 2)


def _mistaken_code(exchange: Exchange, code: int) -> Finding | None:
    """The request does not suit its own code, and is another command's exactly."""
    request, protocol = exchange.request, exchange.protocol
    if request is None or protocol is None or exchange.is_probe:
        return None
    payload = request.frame.payload
    for command, slip in _meant_commands(protocol, code):
        if (slip and not exchange.failed_with(Category.UNSUPPORTED)) or command.request.parse(
            payload, request.head.size
        )[1:] != (len(payload), None):
            continue
        words = {"code": protocol.spell(code), "meant": protocol.title(command.code)}
        return breach(
            "length-mismatch" if request.command else "unknown-command",
            exchange,
            (_SLIP if slip else _MISPRINT).fill(slip=slip, **words),
            _SEND_INSTEAD.fill(code=protocol.spell(command.code)),
            explains=Category.UNSUPPORTED | Category.BAD_VALUE | Category.WRONG_STATE,
            harmful=True,
            topic=code,
            facts={"code": code, "meant": command.code},
            headline=_WRONG_CODE.fill(**words),
        )
    return None


class UnknownCommand(Rule):
    sees_trouble = True

    _TEXT = Phrase(
        "Command {code} is not in tillscope's tables, so its bytes are shown undecoded.",
        "Команды {code} нет в таблицах tillscope, её байты показаны без разбора.",
    )
    _REFUSED = Phrase(
        "Check the code against the device's documentation: the device refused it too.",
        "Сверьте код с документацией устройства: оно тоже отвергло команду.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        message, code = exchange.subject, exchange.code
        if message is None or code is None or message.command is not None or message.frame.damaged:
            return
        is_bare = message.head.size == len(message.frame.payload)
        if is_bare and exchange.request is None and any(each.side == HOST for each in exchange.events):
            # There is nothing to decode, and a reply that a control drew may bear any code.
            return
        text = self._TEXT.fill(code=message.protocol.spell(code))
        if exchange.error and (finding := _mistaken_code(exchange, code)):
            yield finding
        elif exchange.error and not exchange.is_probe:
            yield Finding("unknown-command", WARNING, text, self._REFUSED, topic=code)
        else:
            yield Finding("unknown-command", INFO, text, topic=code)


def _miscounted(message: Message) -> Phrase | None:
    """The label of a field whose size the message itself states, if the message ends inside it or runs on after it."""
    counted = [each for each in message.layout.fields if isinstance(each.kind.extent, Prefixed | SizedBy)]
    if message.missing:
        return next((each.label for each in counted if each.label == message.missing), None)
    last = next(reversed(message.fields), None)
    return next((each.label for each in counted if each.key == last), None)


class LengthMismatch(Rule):
    """Firmware differs, so a length that the device accepted, or a longer reply, is no fault.

    A request that disagrees with a size which it states itself is a departure on any firmware.
    """

    sees_trouble = True

    _SHORT = Phrase(
        "{message} {title} is too short: it has {size} and ends before “{field}”.",
        "{message} {title} слишком короткий: в нём {size}, и он кончается перед полем «{field}».",
    )
    _LONG = Phrase(
        "{message} {title} is {extra} longer than its known fields.",
        "{message} {title} на {extra} длиннее своих известных полей.",
    )
    _MISCOUNTED = Phrase(
        "The bytes sent for “{field}” do not match the size that the request states for it.",
        "Число байтов, переданных в поле «{field}», не совпадает с размером, который указан в самом запросе.",
    )
    _REQUEST, _REPLY = Phrase("The request", "Запрос"), Phrase("The reply to", "Ответ на")
    _PROBE = Phrase("Drivers send this on purpose, as a probe.", "Драйверы шлют такое намеренно, для проверки.")
    _ACCEPTED = Phrase("The device accepted it.", "Устройство его приняло.")
    _ACCEPTED_BEFORE = Phrase("The device accepted this length before.", "Раньше устройство принимало такую длину.")
    _FIX_THE_REQUEST = Phrase(
        "Compare the request with the command's layout: tillscope explain {protocol} command {code}",
        "Сверьте запрос с форматом команды: tillscope explain {protocol} command {code}",
    )
    _CHECK_THE_FIRMWARE = Phrase(
        "This firmware answers in another layout than the known ones; a driver may misread it.",
        "Эта прошивка отвечает не в известном формате; драйвер может прочитать ответ неверно.",
    )

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        # The length at which the device last took each such command.
        self._accepted: dict[int, int] = {}

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        for event in (exchange.request_event, exchange.reply_event if exchange.answered else None):
            message = event.message if event else None
            if not (event and message and message.command) or message.frame.damaged:
                continue
            if not message.fits and (message.missing or not message.command.incomplete):
                code = message.command.code
                misprint = _mistaken_code(exchange, code) if event.side == HOST else None
                yield misprint or self._mismatch(exchange, event, message, code)

    def _mismatch(self, exchange: Exchange, event: Event, message: Message, code: int) -> Finding:
        protocol, is_request = message.protocol, event.side == HOST
        text = (self._SHORT if message.missing else self._LONG).fill(
            message=self._REQUEST if is_request else self._REPLY,
            title=protocol.title(code),
            field=message.missing,
            size=BYTES(len(message.frame.payload)),
            extra=BYTES(message.undecoded),
        )
        finding = Finding("length-mismatch", INFO, text, evidence=event, topic=(code, event.side))
        if not is_request:
            return replace(finding, severity=WARNING, advice=self._CHECK_THE_FIRMWARE) if message.missing else finding
        if miscounted := _miscounted(message):
            text = join(" ", [text, self._MISCOUNTED.fill(field=miscounted)])
        advice = self._FIX_THE_REQUEST.fill(protocol=protocol.id, code=protocol.spell(code))
        if exchange.succeeded:
            self._accepted[code] = len(message.frame.payload)
            excuse = self._ACCEPTED
        elif self._accepted.get(code) == len(message.frame.payload):
            excuse = self._ACCEPTED_BEFORE
        elif exchange.is_probe:
            excuse = self._PROBE
        else:
            return replace(finding, text=text, severity=WARNING, side=HOST, advice=advice)
        if miscounted and not exchange.is_probe:
            finding = replace(finding, side=HOST, advice=advice, departure=True)
        return replace(finding, text=join(" ", [text, excuse]))
