"""Nobody answers a broadcast, so all that can be said of one comes from the scales' own conversations:

    #3  0Ah to each scale     it listens from here on
    #4  57h to everybody      read in the listeners' layout, and held against the tightest of their limits
    #9  0Bh to each scale     how many commands it received, and how many of those succeeded

The scales of one host are its `Audience`. It joins conversations that otherwise know nothing of each other.
"""

from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property

from analyzer.exchange import Exchange
from analyzer.families.shtrih_print import aspects
from analyzer.families.shtrih_print.goods import GoodsTable
from analyzer.families.shtrih_print.model import CLEARING
from analyzer.finding import INFO, WARNING, Finding, Severity
from analyzer.model.device import DeviceModel
from analyzer.rules.decoding import LengthMismatch
from analyzer.rules.rule import Rule
from analyzer.state import DeviceState, Known
from captures.chunk import HOST, SECOND, Endpoint
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.protocol import Protocol
from dissectors.shtrih_print.availability import BROADCAST
from dissectors.shtrih_print.memory import ScaleMemory

_ALLOW, _END = 0x0A, 0x0B
# Of all that may be broadcast, these change a mode: fast upload and the urgent message.
_MOVES_MODE = (0x56, 0x98)
_MOST_SCALES = 1024
_MOST_NAMED = 3
# The counters of 0Bh have two bytes.
_WRAP = 1 << 16
# Drivers that do not poll wait this long.
_USUAL_CLEARING = 5 * SECOND

_NOBODY_LISTENS = Phrase(
    "{title} was broadcast, and no scale in the capture has been told to listen (0Ah).",
    "Команда {title} разослана широковещательно, а приём (0Ah) не разрешён ни одним весам из записи.",
)
_SHOWN_DEAF = Phrase("{scale} does not listen, by {where}.", "Весы {scale} рассылку не принимают, по данным {where}.")
_PERHAPS_EARLIER = Phrase("0Ah may have come before the capture began.", "Возможно, 0Ah подана до начала записи.")
_NOBODY_HEADLINE = Phrase("A broadcast was sent without 0Ah", "Рассылка идёт без команды 0Ah")
_ALLOW_FIRST = Phrase(
    "Send 0Ah to each scale at its own address before the broadcast, and 0Bh after it.",
    "Перед рассылкой подайте каждым весам по их адресу 0Ah, а после неё 0Bh.",
)
_WHILE_CLEARING = Phrase(
    "{title} was broadcast while {scale} may still be clearing ({where}), and a scale that is clearing drops it.",
    "Команда {title} разослана, когда весы {scale}, возможно, ещё заняты очисткой ({where}); в это время они её не "
    "выполняют.",
)
_CLEARING_HEADLINE = Phrase("A broadcast did not wait for the clearing", "Рассылка началась, не дождавшись очистки")
_LOST = Phrase(
    "The host broadcast {sent} commands (#{first} to #{last}), and the scale received {received}; lost: {lost}.",
    "Хост разослал команд: {sent} (с #{first} по #{last}), а весы получили {received}; не дошло: {lost}.",
)
_LOST_HEADLINE = Phrase(
    "The scale received {received} of {sent} broadcast commands", "До весов дошло {received} из {sent} команд рассылки"
)
_NEVER_ALLOWED = Phrase(
    "The capture has no 0Ah for this scale before them.", "Перед ними в записи нет 0Ah для этих весов."
)
_OTHER_PORT = Phrase(
    "They went to port {port}, and the scale answers on {own}.",
    "Они шли на порт {port}, а весы отвечают с порта {own}.",
)
_CHECK_THE_ROUTE = Phrase(
    "Check the broadcast address and port, and that the scale is in the host's subnet: routers pass no broadcasts.",
    "Проверьте широковещательный адрес и порт и то, что весы в одной подсети с хостом: маршрутизаторы рассылку не "
    "пропускают.",
)
_SLOW_DOWN = Phrase(
    "The counts do not say which were lost, so load this scale again at its own address. Pause longer between "
    "broadcasts, and check the network.",
    "Какие именно потеряны, по счётчикам не видно: загрузите эти весы заново по их адресу. Увеличьте паузу между "
    "командами рассылки и проверьте сеть.",
)
_FAILED = Phrase(
    "Of {received} broadcast commands that the scale received, {failed} failed.",
    "Из полученных весами широковещательных команд ({received}) не выполнено: {failed}.",
)
_FAULTY = Phrase("Commands with a fault of their own: {count} ({places}).", "Команд с ошибками: {count} ({places}).")
_ASK_EACH = Phrase(
    "Send the same commands to this scale's own address: each will then get its error code.",
    "Отправьте те же команды на адрес этих весов: тогда на каждую придёт её код ошибки.",
)


@dataclass
class _Round:
    """The broadcasts that a scale should have counted."""

    is_allowed: bool = False
    sent: int = 0
    first: int = 0
    last: int = 0
    port: int = 0
    faulty: int = 0
    first_faulty: list[int] = field(default_factory=list)


@dataclass
class _Scale:
    address: Endpoint
    model: DeviceModel
    memory: ScaleMemory
    round: _Round

    @property
    def listens(self) -> bool | None:
        listens: bool | None = self.model.state.value(aspects.BROADCAST)
        return listens


@dataclass
class Audience:
    scales: dict[Endpoint, _Scale] = field(default_factory=dict)
    # It grows with every exchange with a single scale, which may change what a broadcast meets.
    generation: int = 0
    # Those that count the broadcasts now going out.
    counting: list[_Scale] = field(default_factory=list)
    # For a scale that the host first speaks to after a broadcast.
    so_far: _Round = field(default_factory=_Round)


class _AudienceRule(Rule):
    @cached_property
    def _audience(self) -> Audience:
        host = self.conversation.host_address
        audience: Audience = self.shared.setdefault((Audience, host and host.address), Audience())
        return audience


class BroadcastAudience(_AudienceRule):
    """It runs before the values are checked, to give a broadcast the layout and the limits of its listeners."""

    runs_after = LengthMismatch

    _scale: _Scale | None = None
    _generation = -1
    _knows_layout = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return self.conversation.device_address is not None

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        audience, memory = self._audience, self.conversation.memory
        if not self.conversation.link.broadcast:
            audience.generation += 1
            if self._scale is None or self._scale.model is not self.model:
                self._enrol(exchange)
            return ()
        if exchange.code not in BROADCAST or exchange.request is None or not isinstance(memory, ScaleMemory):
            return ()
        findings = [] if self._generation == audience.generation else list(self._meet(exchange, memory))
        if not self._knows_layout:
            memory.guess_layout(exchange.request)
        if exchange.request.layout.needs_context and exchange.request.context is not memory.context:
            exchange.request.read_again(memory.context)
        for scale in audience.counting if exchange.code in _MOVES_MODE else ():
            if scale.listens:
                scale.model.advance(copy(exchange))
        return findings

    def _enrol(self, exchange: Exchange) -> None:
        address, memory, audience = self.conversation.device_address, self.conversation.memory, self._audience
        if address is None or not exchange.answered or not isinstance(memory, ScaleMemory):
            return
        known = audience.scales.get(address)
        if known:
            memory.inherit(known.memory)
            for message in (exchange.request, exchange.reply):
                if message and message.layout.needs_context:
                    message.read_again(memory.context)
        so_far = known.round if known else copy(audience.so_far)
        self._scale = _Scale(address, self.model, memory, so_far)
        if known or len(audience.scales) < _MOST_SCALES:
            audience.scales[address] = self._scale

    def _meet(self, exchange: Exchange, memory: ScaleMemory) -> Iterator[Finding]:
        audience = self._audience
        self._generation, audience.counting = audience.generation, list(audience.scales.values())
        listeners = [scale for scale in audience.counting if scale.listens]
        possible = listeners or [scale for scale in audience.counting if scale.listens is None]
        self.model.state = DeviceState(self.model.state.known, _tightest(possible))
        exchange.state_before = exchange.state = self.model.state
        self._knows_layout = any(scale.memory.knows_layout for scale in possible)
        # Where the listeners differ, the older layout is the one that can be broken.
        if possible:
            memory.context = min((scale.memory.context for scale in possible), key=lambda each: any(each.values()))
        for scale in possible:
            scale.model.memory(GoodsTable).reset()
        if audience.counting and not listeners:
            yield self._nobody_listens(exchange, is_sure=not possible)
        yield from self._still_clearing(exchange, listeners)

    def _nobody_listens(self, exchange: Exchange, *, is_sure: bool) -> Finding:
        scale = self._audience.counting[0]
        known = scale.model.state.known.get(aspects.BROADCAST)
        proof = _SHOWN_DEAF.fill(scale=scale.address, where=known.reference) if known and is_sure else _PERHAPS_EARLIER
        text = join(" ", [_NOBODY_LISTENS.fill(title=exchange.title), proof])
        severity: Severity = WARNING if is_sure else INFO
        return Finding("wrong-state", severity, text, _ALLOW_FIRST, HOST, topic=_ALLOW, headline=_NOBODY_HEADLINE)

    @staticmethod
    def _still_clearing(exchange: Exchange, listeners: list[_Scale]) -> Iterator[Finding]:
        for scale in listeners:
            known = scale.model.state.known.get(aspects.CLEARING)
            is_soon = exchange.time is not None and exchange.time - scale.model.latest < _USUAL_CLEARING
            if known and known.value != "none" and is_soon and CLEARING.advice:
                text = _WHILE_CLEARING.fill(title=exchange.title, scale=scale.address, where=known.reference)
                advice, facts = Phrase(*CLEARING.advice), {"since": known.exchange}
                yield Finding("wrong-state", WARNING, text, advice, HOST, None, "clearing", facts, _CLEARING_HEADLINE)
                return


def _tightest(scales: list[_Scale]) -> dict[tuple[Hashable, ...], Known]:
    limits: dict[tuple[Hashable, ...], Known] = {}
    for scale in scales:
        for key, learned in scale.model.state.reports.items():
            if key not in limits or learned.value < limits[key].value:
                limits[key] = learned
    return limits


class BroadcastResult(_AudienceRule):
    """Counts what was sent, and holds it against what each scale says in 0Bh."""

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in BROADCAST if self.conversation.link.broadcast else code in (_ALLOW, _END)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        address, reply = self.conversation.device_address, exchange.reply
        if self.conversation.link.broadcast:
            self._count(exchange, address.port if address else 0)
            return ()
        scale, ended = self._audience.scales.get(address) if address else None, _Round()
        if scale and exchange.execution != "did-not-run":
            ended, scale.round = scale.round, _Round(is_allowed=exchange.code == _ALLOW)
        if exchange.code != _END or reply is None or not exchange.succeeded or not reply.fits:
            return ()
        received, succeeded = reply.fields["received"], reply.fields["succeeded"]
        # The reply to a repeated 0Bh may have its counters reset by the first.
        lost = [] if exchange.earlier_runs else _lost(ended, received, address)
        return [*lost, *_failed(ended, received, succeeded)]

    def _count(self, exchange: Exchange, port: int) -> None:
        is_faulty = any(each.severity != INFO and each.id != "wrong-encoding" for each in exchange.findings)
        for each in (self._audience.so_far, *(scale.round for scale in self._audience.counting)):
            each.sent, each.first, each.last, each.port = (
                each.sent + 1,
                each.first or exchange.index,
                exchange.index,
                port,
            )
            if is_faulty:
                each.faulty += 1
                each.first_faulty = [*each.first_faulty, exchange.index][:_MOST_NAMED]


def _lost(ended: _Round, received: int, address: Endpoint | None) -> Iterator[Finding]:
    """With no 0Ah in the capture it is not known since when the scale has counted, so only a count of 0 tells."""
    lost = (ended.sent - received) % _WRAP
    if received >= ended.sent or not lost or (received and not ended.is_allowed):
        return
    facts = {"sent": ended.sent, "received": received, "lost": lost}
    why, advice = NO_TEXT, _SLOW_DOWN if received else _CHECK_THE_ROUTE
    if address and ended.port != address.port:
        why = _OTHER_PORT.fill(port=ended.port, own=address.port)
    elif not ended.is_allowed:
        why, advice = _NEVER_ALLOWED, _ALLOW_FIRST
    text = join(" ", [_LOST.fill(first=ended.first, last=ended.last, **facts), why])
    yield Finding("broadcast-failed", WARNING, text, advice, None, None, "lost", facts, _LOST_HEADLINE.fill(**facts))


def _failed(ended: _Round, received: int, succeeded: int) -> Iterator[Finding]:
    failed = (received - succeeded) % _WRAP if ended.sent >= _WRAP else received - succeeded
    if failed > 0:
        places = ", ".join([*(f"#{index}" for index in ended.first_faulty), *"…"[: ended.faulty > _MOST_NAMED]])
        faulty = _FAULTY.fill(count=ended.faulty, places=places) if ended.faulty else NO_TEXT
        text = join(" ", [_FAILED.fill(received=received, failed=failed), faulty])
        yield Finding("broadcast-failed", WARNING, text, _ASK_EACH, facts={"received": received, "failed": failed})
