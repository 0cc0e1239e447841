"""Follows one device through a capture.

Each exchange goes through these stages, and leaves a new state only if one of them changed something:

1. A gap in the capture makes all that can change unknown.
2. A late reply is put with the request that it answers, and that command is taken as done or refused.
3. The command is read as a step of a receipt, shown to the checks, and given to the receipt tracker.
4. If it ran, its moves are made and the counters rise. If it may have, all that it would change becomes unknown.
5. The reply's readings, and what its error gives away, correct the rest.

A command that gets no reply by design, or in a capture of the host's side alone, is taken to have run.
"""

import typing
from collections.abc import Callable, Iterable
from copy import copy
from typing import Any, TypeVar

from analyzer.exchange import Exchange, Execution
from analyzer.families import family_part
from analyzer.finding import Finding
from analyzer.model.aspects import DOCUMENT, ITEMS, OPERATION, PAID, PHASE, TOTAL, Booking, Tally
from analyzer.model.behaviour import FORGET, Ban, Changes
from analyzer.model.bookings import booking_of
from analyzer.model.learning import changed
from analyzer.model.plans import Plan, behaviour_of, plan_of
from analyzer.model.repeats import Repeats
from analyzer.model.reported import reported_limits
from analyzer.receipts.collector import ReceiptNews
from analyzer.receipts.money import paid
from analyzer.receipts.reader import ExchangeFields, fields_of, reader_of
from analyzer.receipts.steps import Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.state import UNKNOWN_STATE, DeviceState, Known
from dissectors.declaration import WRITE
from dissectors.language import Phrase
from dissectors.protocol import Protocol

Memory = TypeVar("Memory")
# It sees a step, and the tracker as the step met it.
Inspect = Callable[[Step, ReceiptTracker], Iterable[Finding]]

_MOST_POLLS = 256
_NOTHING: Changes = {}
_UNKNOWN_COMMAND, _ONLY_AN_ERROR = Plan(), Plan(is_query=True)
_NO_RECEIPT: Changes = dict.fromkeys((OPERATION, PHASE, ITEMS, TOTAL, PAID), FORGET)


class _Recall(typing.Protocol):
    def __call__(self, kind: Callable[[], Memory], /) -> Memory: ...


class _Memories(dict[Callable[[], Any], Any]):
    def __missing__(self, kind: Callable[[], Any]) -> Any:
        return self.setdefault(kind, kind())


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
        self._inspect = inspect
        # What has been read since anything last changed: by code, the bytes of a query and its reply; by plan, what a
        # poll showed.
        self._read: dict[int | Plan | None, object] = {}
        self._shown_by: dict[tuple[bytes, bytes], Changes] = {}
        # For each blind command, the state that it has been seen to leave as it was.
        self._unmoved: dict[int | None, DeviceState] = {}
        self._unanswered: Exchange | None = None
        self._identity: dict[str, Phrase] = {}
        # Another device has spoken on the same link.
        self.was_replaced = False
        # What a rule keeps of the device, which outlives a connection: `memory(Kind)` is made at the first call.
        self.memory: _Recall = _Memories().__getitem__

    def advance(self, exchange: Exchange) -> None:
        exchange.state_before, exchange.receipt_news = self.state, None
        if self.flaws or self.broken or self.repeats.news:
            self.flaws, self.broken, self.repeats.news = [], [], []
        request, reply = exchange.request, exchange.reply
        self.latest = exchange.began or 0
        if exchange.irregular or exchange.error or exchange.settles or request is None or reply is None:
            self._take_irregular(exchange)
        elif plan := plan_of(self.protocol, code := request.head.code):
            if not plan.is_query:
                if self._unmoved.get(code) is not self.state or self._unanswered:
                    self._take(exchange, plan, ExchangeFields(exchange, request.fields, reply.fields), "ran")
                    if plan.is_blind and self.state is exchange.state_before and not (self.broken or self.tracker):
                        self._unmoved[code] = self.state
            elif self._read.get(code) != (payloads := (request.frame.payload, reply.frame.payload)):
                if plan.only_shows:
                    self._take_poll(exchange, plan, payloads)
                else:
                    self._take(exchange, plan, fields_of(exchange), "ran")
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
        plan, outcome = plan_of(self.protocol, code), exchange.execution
        if code is not None and code not in self.protocol.commands:
            if outcome != "did-not-run":
                self.forget()
            plan = _UNKNOWN_COMMAND
        if outcome == "may-have-run" and not (exchange.expects_reply and exchange.conversation.device_spoke):
            outcome = "ran"
        if plan or exchange.error:
            self._take(exchange, plan or _ONLY_AN_ERROR, fields_of(exchange), outcome)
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
        plan = plan_of(self.protocol, whole.code)
        if plan and is_latest and whole.execution == "ran":
            fields = fields_of(whole)
            self._learn(plan.moves(fields, self.state), whole, caused=True)
            self._learn(plan.shown(fields, self.state)[0], whole)
        self._follow_receipt(late)
        self._read.clear()

    def _take_poll(self, exchange: Exchange, plan: Plan, payloads: tuple[bytes, bytes]) -> None:
        """A status flickers among a few replies, as a voltage does, and most of them show the model the same."""
        met, shown = self.state, self._shown_by.get(payloads)
        if shown is None:
            shown, is_fixed = plan.shown(fields_of(exchange), met)
            if is_fixed:
                if len(self._shown_by) >= _MOST_POLLS:
                    self._shown_by.clear()
                self._shown_by[payloads] = shown
        if self._read.get(plan) != shown:
            self._conclude(exchange, shown, None, met)
            if self.state is met:
                self._read[plan] = shown
        if plan.tells_mode:
            self.last_status = exchange

    def _take(self, exchange: Exchange, plan: Plan, fields: ExchangeFields, outcome: Execution) -> None:
        command = exchange.command
        if command and command.identifies:
            self._check_identity(exchange)
        met, tracker = self.state, self.tracker
        shown = plan.shown(fields, met)[0] if plan.readings else _NOTHING
        if outcome == "did-not-run":
            self._learn(shown, exchange)
        if plan.bans:
            self.broken = plan.broken_bans(fields, self.state)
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
            if exchange.irregular and (damaged := self._in_damaged_reply(exchange, plan)):
                self.repeats.glimpse(damaged)
            tracker.apply(step)
        if outcome != "did-not-run" and not plan.is_query:
            self._move(exchange, plan, fields, booking, sure=outcome == "ran")
        if command and command.reports:
            self._learn(reported_limits(command, fields), exchange)
        proven = exchange.error and self.behaviour.errors_show.get(exchange.error.code)
        if proven and proven.values and self.state.value(proven.aspect) not in proven.values:
            shown = {**shown, proven.aspect: next(iter(proven.values))}
        self._conclude(exchange, shown, step, met)
        if plan.tells_mode and exchange.succeeded:
            self.last_status = exchange

    def _conclude(self, exchange: Exchange, shown: Changes, step: Step | None, met: DeviceState) -> None:
        tracker = self.tracker
        if shown:
            self._learn(shown, exchange)
            if tracker and DOCUMENT in shown and (step is None or (tracker.in_doubt and step.result == "refused")):
                tracker.heed(shown[DOCUMENT], shown.get(OPERATION), exchange)
        if self.repeats.has_doubts:
            self.repeats.weigh(self.state, exchange)
            if tracker and (counted := self.repeats.proven_receipt()):
                tracker.count_as_closed(counted[0], *counted[1])
        if tracker and (step or tracker.ended or (DOCUMENT in shown and self.state is not met)):
            self._follow_receipt(exchange)

    def _check_identity(self, exchange: Exchange) -> None:
        """A log may go on with another device on the same port."""
        reply = exchange.reply
        if reply is None or not exchange.succeeded:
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
        if not (plan.leads_to or plan.unsettles or self.broken or booking):
            return
        changes = plan.moves(fields, self.state)
        if plan.unsettles:
            changes |= {aspect: FORGET for aspect in self.state.known if not aspect.lasting}
        if self.repeats.has_doubts:
            self.repeats.distrust(aspect for aspect, value in changes.items() if value is FORGET)
        if self.broken and exchange.answered:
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
        ended = exchange.receipt_news.ended if exchange.receipt_news else []
        if tracker.ended:
            ended = ended + tracker.take_ended(but_doubted=self.repeats.awaits_figures)
        exchange.receipt_news = ReceiptNews(tracker, ended)
        draft, sums, command = tracker.draft, {**_NO_RECEIPT}, exchange.command
        is_open = draft is not None and draft.is_open and tracker.in_doubt is None
        if not exchange.expects_reply and not exchange.role:
            # One command serves for every step, so its role cannot say.
            sums[DOCUMENT] = "receipt" if is_open else "none"
        if draft and is_open and sums.get(DOCUMENT, self.state.value(DOCUMENT)) == "receipt":
            receipt = draft.receipt
            sums[OPERATION], sums[TOTAL] = (
                receipt.operation or FORGET,
                FORGET if receipt.total is None else receipt.total,
            )
            if receipt.beginning_captured and receipt.intact:
                so_far = receipt.payments and paid(receipt.payments)
                sums[PHASE] = "payment" if so_far else "items" if receipt.lines or receipt.correction else "empty"
                sums[ITEMS], sums[PAID] = draft.item_count, so_far or FORGET
        self._learn(sums, exchange, caused=command is not None and command.effect is WRITE)

    def _learn(self, changes: Changes, exchange: Exchange, *, caused: bool = False) -> None:
        state = changed(self.state, changes, exchange, caused)
        if state is not self.state:
            self.state = state
            self._read.clear()
