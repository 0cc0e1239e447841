"""Follows one device through a capture.

Each exchange goes through these stages, and leaves a new state only if one of them changed something:

1. A gap in the capture makes all that can change unknown.
2. A late reply is put with the request that it answers, and that command is taken as done or refused.
3. The command is read as a step of a receipt, shown to the checks, and given to the receipt tracker.
4. If it ran, its moves are made and the counters rise. If it may have, all that it would change becomes unknown.
5. The reply's readings, and what its error gives away, correct the rest.

A command that gets no reply by design, or in a capture of the host's side alone, is taken to have run.
"""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from typing import Any, TypeVar

from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.finding import Finding
from analyzer.model.aspects import DOCUMENT, ITEMS, OPERATION, PAID, PHASE, TOTAL, Booking, Tally
from analyzer.model.behaviour import FORGET, Ban, Changes
from analyzer.model.bookings import booking_of
from analyzer.model.plans import Plan, behaviour_of, plans_of
from analyzer.model.repeats import Repeats
from analyzer.model.reported import reported_limits
from analyzer.receipts.collector import ReceiptNews
from analyzer.receipts.money import paid
from analyzer.receipts.reader import ExchangeFields, fields_of, reader_of
from analyzer.receipts.steps import Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.state import UNKNOWN_STATE, Aspect, DeviceState, Known
from dissectors.declaration import WRITE, Role
from dissectors.language import Phrase
from dissectors.protocol import Protocol

Memory = TypeVar("Memory")
# It sees a step, and the tracker as the step met it.
Inspect = Callable[[Step, ReceiptTracker], Iterable[Finding]]

_MOST_REPORTS = 8192
_NO_RECEIPT: Changes = dict.fromkeys((OPERATION, PHASE, ITEMS, TOTAL, PAID), FORGET)


class DeviceModel:
    def __init__(self, protocol: Protocol, inspect: Inspect) -> None:
        self.protocol = protocol
        self.behaviour = behaviour_of(protocol)
        self.state = UNKNOWN_STATE
        reader = reader_of(protocol)
        tracker = family_part(protocol.id, "tracker.TRACKER", ReceiptTracker)
        self.tracker = tracker(protocol, reader) if reader else None
        self.repeats = Repeats()
        self.last_status: Exchange | None = None
        # The time of the last exchange.
        self.latest = 0
        # Of the current exchange: what the checks found in its step, and the bans that it breaks, with their facts.
        self.flaws: list[Finding] = []
        self.broken: list[tuple[Ban, Known]] = []
        self._plans = plans_of(protocol)
        self._inspect = inspect
        # The bytes of each query and its reply that have been read since anything last changed.
        self._read: dict[int | None, tuple[bytes, bytes]] = {}
        # For each blind command, the state that it has been seen to leave as it was.
        self._unmoved: dict[int | None, DeviceState] = {}
        self._unanswered: Exchange | None = None
        self._identity: dict[str, Phrase] = {}
        # Another device has spoken on the same link.
        self.was_replaced = False
        self._memories: dict[Hashable, Any] = {}

    def memory(self, kind: Callable[[], Memory]) -> Memory:
        """What a rule keeps of the device, which outlives a connection."""
        kept: Memory | None = self._memories.get(kind)
        if kept is None:
            kept = self._memories[kind] = kind()
        return kept

    def advance(self, exchange: Exchange) -> None:
        exchange.state_before, exchange.receipt_news = self.state, None
        if self.flaws or self.broken or self.repeats.news:
            self.flaws, self.broken, self.repeats.news = [], [], []
        request, reply = exchange.request, exchange.reply
        self.latest = exchange.events[0].time or 0
        if exchange.irregular or exchange.error or exchange.settles or request is None or reply is None:
            self._take_irregular(exchange)
        elif plan := self._plans.get(code := request.head.code):
            if not plan.is_query:
                if self._unmoved.get(code) is not self.state or self._unanswered:
                    self._take(exchange, plan)
                    if plan.is_blind and self.state is exchange.state_before and not (self.broken or self.tracker):
                        self._unmoved[code] = self.state
            elif self._read.get(code) != (payloads := (request.frame.payload, reply.frame.payload)):
                self._take(exchange, plan)
                self._read[code] = payloads
        exchange.state = self.state

    def forget(self) -> None:
        """After a gap or a restart."""
        known = {aspect: each for aspect, each in self.state.known.items() if aspect.lasting}
        if len(known) < len(self.state.known):
            self.state = DeviceState(known, self.state.reports)
        self.last_status = None
        self._read.clear()

    def _take_irregular(self, exchange: Exchange) -> None:
        if any(event.kind in ("gap", "unplugged") for event in exchange.events):
            self._lose_track()
        if exchange.repeated:
            return
        request, reply, earlier = exchange.request, exchange.reply, exchange.settles or self._unanswered
        is_asked = request is not None and bool(request.frame.payload)
        is_stray = exchange.settles is not None or exchange.mismatched or not is_asked
        if is_stray and earlier and reply and not reply.frame.damaged and reply.head.code == earlier.code:
            self._settle(earlier, exchange)
            if not is_asked or (exchange.settles and not exchange.mismatched):
                return
        if request is not None and not is_asked:
            return
        # Damage may have hit the request's own code.
        code = reply.head.code if reply and exchange.answered else exchange.code
        if code is not None and code not in self._plans:
            if exchange.execution != "did-not-run":
                self.forget()
            self._take(exchange, Plan([], {}, [], False, False))
        elif plan := self._plans.get(code):
            self._take(exchange, plan)
        elif exchange.error:
            self._take(exchange, Plan([], {}, [], True, False))
        if not exchange.answered and exchange.command and exchange.command.effect is WRITE:
            self._unanswered = exchange

    def _settle(self, earlier: Exchange, late: Exchange) -> None:
        whole = copy(earlier)
        whole.reply, whole.reply_event, whole.mismatched = late.reply, late.reply_event, False
        whole.error = self.protocol.error_in(late.reply) if late.reply else None
        is_latest, self._unanswered = self._unanswered is not None and self._unanswered.index == earlier.index, None
        heard = late.settles is None and not late.mismatched
        if self.tracker:
            self.tracker.settle(whole, heard=heard)
        self.repeats.settle(whole, heard=heard)
        plan = self._plans.get(whole.code)
        if plan and is_latest and whole.execution == "ran":
            fields = fields_of(whole)
            self._learn(self._moves(plan, fields), whole, caused=True)
            self._learn(self._shown(plan, fields), whole)
        self._follow_receipt(late)
        self._read.clear()

    def _take(self, exchange: Exchange, plan: Plan) -> None:
        self._check_identity(exchange)
        fields, met, tracker = fields_of(exchange), self.state, self.tracker
        outcome = exchange.execution
        if outcome == "may-have-run" and not (exchange.expects_reply and exchange.conversation.device_spoke):
            outcome = "ran"
        shown = self._shown(plan, fields)
        if outcome == "did-not-run":
            self._learn(shown, exchange)
        if plan.bans:
            self.broken = _broken(plan.bans, fields, self.state)
        step = booking = None
        if not plan.is_query:
            self._read.clear()
            if outcome == "ran":
                self._unanswered = None
            step = tracker.read(exchange) if tracker else None
        if tracker and step:
            self.flaws += self._inspect(step, tracker)
            booking = booking_of(step, tracker)
            self.repeats.meet(step, booking, tracker, met)
            if damaged := self._in_damaged_reply(exchange, plan):
                self.repeats.glimpse(damaged)
            tracker.apply(step)
        if outcome != "did-not-run" and not plan.is_query:
            self._move(exchange, plan, fields, booking, sure=outcome == "ran")
        if (command := exchange.command) and command.reports:
            self._learn(reported_limits(command, fields), exchange)
        proven = exchange.error and self.behaviour.errors_show.get(exchange.error.code)
        if proven and proven.values and self.state.value(proven.aspect) not in proven.values:
            shown = {**shown, proven.aspect: next(iter(proven.values))}
        if shown:
            self._learn(shown, exchange)
            if tracker and DOCUMENT in shown and (step is None or (tracker.in_doubt and step.result == "refused")):
                tracker.heed(shown[DOCUMENT], shown.get(OPERATION), exchange)
        if Role.TELLS_MODE in exchange.role and exchange.succeeded:
            self.last_status = exchange
        self.repeats.weigh(self.state, exchange)
        if tracker and (counted := self.repeats.proven_receipt()):
            tracker.count_as_closed(counted[0], *counted[1])
        if tracker and (step or tracker.ended or (DOCUMENT in shown and self.state is not met)):
            self._follow_receipt(exchange)

    def _check_identity(self, exchange: Exchange) -> None:
        """A log may go on with another device on the same port."""
        reply = exchange.reply
        if not (reply and reply.command and reply.command.identifies and exchange.succeeded):
            return
        facts = reply.device_facts()
        for fact in ("serial", "model"):
            told = facts.get(fact)
            if told and told != self._identity.get(fact):
                if fact in self._identity:
                    self._lose_track()
                    self.state, self.was_replaced = UNKNOWN_STATE, True
                self._identity[fact] = told

    def _lose_track(self) -> None:
        self.forget()
        self.repeats.drop()
        self._unanswered = None
        if self.tracker:
            self.tracker.lose_track()

    def _move(
        self, exchange: Exchange, plan: Plan, fields: ExchangeFields, booking: Booking | None, *, sure: bool
    ) -> None:
        changes = self._moves(plan, fields)
        if plan.unsettles:
            changes |= {aspect: FORGET for aspect in self.state.known if not aspect.lasting}
        self.repeats.distrust(aspect for aspect, value in changes.items() if value is FORGET)
        if exchange.answered:
            # The device took it, so perhaps it was not in that situation after all.
            changes = {ban.situation.aspect: FORGET for ban, _ in self.broken if ban.situation.values} | changes
        if booking:
            for tally, known in self.state.known.items():
                if isinstance(tally, Tally) and tally not in changes:
                    rise = tally.rise(booking)
                    changes[tally] = FORGET if rise is None else known.value + rise
        if not sure:
            value_of = self.state.value
            changes = {aspect: FORGET for aspect, value in changes.items() if value not in (None, value_of(aspect))}
        self._learn(changes, exchange, caused=True)

    def _moves(self, plan: Plan, fields: ExchangeFields) -> dict[Aspect, Any]:
        return {aspect: to(fields, self.state) if callable(to) else to for aspect, to in plan.leads_to.items()}

    def _shown(self, plan: Plan, fields: ExchangeFields) -> Changes:
        exchange, shown = fields.exchange, dict[Any, Any]()
        if plan.readings and exchange.reply and exchange.answered:
            is_whole = exchange.error is None and exchange.reply.missing is None
            for reading in plan.readings:
                if is_whole or reading.in_refusals:
                    read = {key: to(self.state) if callable(to) else to for key, to in reading.read(fields).items()}
                    shown |= {key: value for key, value in read.items() if value is not None}
        return shown

    def _in_damaged_reply(self, exchange: Exchange, plan: Plan) -> Changes:
        """The counters in a reply with a bad checksum. They are never learnt, only held against the next ones."""
        reply = exchange.reply
        if reply is None or exchange.answered or exchange.mismatched or reply.head.error or not reply.fits:
            return {}
        fields = ExchangeFields(exchange, exchange.request.fields if exchange.request else {}, reply.fields)
        return {key: value for reading in plan.readings for key, value in reading.read(fields).items()}

    def _follow_receipt(self, exchange: Exchange) -> None:
        tracker = self.tracker
        if tracker is None:
            return
        earlier = exchange.receipt_news.ended if exchange.receipt_news else []
        exchange.receipt_news = ReceiptNews(
            tracker, earlier + tracker.take_ended(but_doubted=self.repeats.awaits_figures)
        )
        draft, sums = tracker.draft, dict(_NO_RECEIPT)
        is_open = draft is not None and draft.is_open and tracker.in_doubt is None
        if not exchange.role and not exchange.expects_reply:
            # One command serves for every step, so its role cannot say.
            sums[DOCUMENT] = "receipt" if is_open else "none"
        if draft and is_open and sums.get(DOCUMENT, self.state.value(DOCUMENT)) == "receipt":
            receipt = draft.receipt
            sums[OPERATION], sums[TOTAL] = (
                receipt.operation or FORGET,
                FORGET if receipt.total is None else receipt.total,
            )
            if receipt.beginning_captured and receipt.intact:
                so_far = paid(receipt.payments)
                sums[PHASE] = "payment" if so_far else "items" if receipt.lines or receipt.correction else "empty"
                sums[ITEMS], sums[PAID] = draft.item_count, so_far or FORGET
        self._learn(sums, exchange, caused=exchange.command is not None and exchange.command.effect is WRITE)

    def _learn(self, changes: Changes, exchange: Exchange, *, caused: bool = False) -> None:
        known, reports = self.state
        news: dict[Any, Known | None] = {}
        for key, value in changes.items():
            old = reports.get(key) if isinstance(key, tuple) else known.get(key)
            if value is FORGET:
                if old is not None:
                    news[key] = None
            elif value is not None and (
                old is None or old.value != value or (old.caused and not caused and isinstance(key, Tally))
            ):
                news[key] = Known(value, exchange.index, exchange.code, caused)
        if not news:
            return
        if told := {key: news.pop(key) for key in list(news) if isinstance(key, tuple)}:
            reports = _updated(reports if len(reports) < _MOST_REPORTS else {}, told)
        self.state = DeviceState(_updated(known, news) if news else known, reports)
        self._read.clear()


def _updated(old: Changes, news: dict[Any, Known | None]) -> dict[Any, Known]:
    return {key: known for key, known in {**old, **news}.items() if known is not None}


def _broken(bans: list[Ban], fields: ExchangeFields, state: DeviceState) -> list[tuple[Ban, Known]]:
    broken = []
    for ban in bans:
        if ban.if_refused and fields.exchange.error is None:
            continue
        known, values = state.known.get(ban.situation.aspect), ban.situation.values
        if known and (values is None or known.value in values) and (ban.when is None or ban.when(fields, state)):
            broken.append((ban, known))
    return broken
