"""bad-value, wrong-encoding and bad-tag-value: a request breaks a limit that is declared for it.

A clean request costs one generated check, and nothing if the same bytes were clean before. Only one that fails it is
walked field by field and put into words.
"""

from collections.abc import Hashable, Iterable, Iterator
from functools import cache, partial

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.finding import ERROR, Finding
from analyzer.receipts.tracker import device_key
from analyzer.rules.rule import Rule
from analyzer.rules.values.clues import DeviceClues, gives_clues
from analyzer.rules.values.complaint import Complaint
from analyzer.rules.values.encoding_samples import EncodingSamples
from analyzer.rules.values.fields import FieldComplaints
from analyzer.rules.values.legibility import Legibility, legibility_of, shape_of, trusted, with_doubt
from analyzer.rules.values.severity import breach, is_trial
from analyzer.rules.values.tags import TagCheck
from dissectors.declaration import PRESENT_DATE, USUAL_WAYS, Category, Command, Layout, Way
from dissectors.declaration.layout import NO_CONTEXT, Context
from dissectors.declaration.limits.compiled import QuickCheck, compile_check, has_checks
from dissectors.declaration.limits.limit import Learnings
from dissectors.declaration.limits.relations import WAY_NAMES
from dissectors.framer import LONGEST_RECURRING
from dissectors.language import Phrase
from dissectors.message import Message
from dissectors.protocol import Protocol

_MOST_REMEMBERED = 256
_MOST_FINDINGS = 8
_SURE = Legibility.SURE

_WRONG_WAY = Phrase(
    "{title} came {way}, and may come only {allowed}.", "Команда {title} пришла {way}, а допустима только {allowed}."
)
_NOT_THIS_WAY = Phrase(
    "{title} came {way}, which it does not support.", "Команда {title} пришла {way}, а она этого не поддерживает."
)
_WAY_HEADLINE = Phrase("{title} cannot be sent {way}", "Команду {title} нельзя передавать {way}")
_SEND_OTHERWISE = Phrase("Send it {allowed}, as an ordinary command.", "Передавайте её {allowed}, как обычную команду.")


@cache
def _head_check(layout: Layout) -> QuickCheck | None:
    return compile_check(layout) if has_checks(layout) else None


@cache
def _special_ways(protocol: Protocol) -> Way:
    """Those that some command may use and another may not."""
    ways = {command.ways for command in protocol.commands.values()}
    return Way(sum(way.value for way in WAY_NAMES if len({way in each for each in ways}) > 1))


@cache
def _barred_way(ways: Way, is_broadcast: bool, barred: Way) -> Way | None:
    return next(iter((ways | Way.BROADCAST if is_broadcast else ways) & barred), None)


class _Plan:
    """What there is to check in one command."""

    def __init__(self, protocol: Protocol, command: Command) -> None:
        layout = command.request
        self.fields = compile_check(layout, command.limits) if command.limits or has_checks(layout) else None
        self.tags = TagCheck(command) if any(field.kind.holds_tags for field in layout.fields) else None
        self.sets_clock = any(PRESENT_DATE in field.limits for field in layout.fields)
        self.barred_ways = _special_ways(protocol) & ~command.ways
        self.has_barred_ways = bool(self.barred_ways)
        self.gives_clues = gives_clues(command)
        self.head = _head_check(protocol.request_head(protocol.build_head(command.code, None, {})).layout)
        self.has_checks = bool(self.fields or self.tags or self.head or self.sets_clock)
        # The one check that clears an ordinary request, where there is no more to look at.
        self.sole_check = None if self.tags or self.head or self.sets_clock else self.fields


_plan_of = cache(_Plan)


class RequestValues(Rule):
    # A refusal makes a date suspect that breaks no limit.
    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._protocol: Protocol | None = None
        self._device = DeviceClues()
        # Payloads that broke no limit, each with the context that it was read in.
        self._clean: dict[bytes, Context] = {}
        # What the device had reported when they were checked.
        self._limits: Learnings = {}
        self._legibility = Legibility.SURE
        # The way by which each command last came, if it may come so.
        self._fair_ways: dict[_Plan, Way] = {}
        self._odd_shapes: set[object] = set()
        self._encodings = EncodingSamples()
        # The breaches that the device has let pass, which therefore explain no refusal.
        self._accepted: dict[Hashable, None] = {}

    def watches(self, protocol: Protocol, code: int) -> bool:
        command = protocol.commands.get(code)
        if command is None:
            return False
        plan = _plan_of(protocol, command)
        return bool(plan.has_checks or plan.gives_clues or plan.barred_ways)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        request, reply, protocol = exchange.request, exchange.reply, exchange.protocol
        command = request.command if request else reply.command if reply else None
        if command is None or protocol is None:
            return ()
        if protocol is not self._protocol:
            self._meet(exchange, protocol)
        plan, complaints = _plan_of(protocol, command), None
        if request is not None and not exchange.repeated:
            payload, limits = request.frame.payload, exchange.state_before.reports
            self._legibility = _SURE
            if len(payload) > LONGEST_RECURRING and plan.sole_check and not (exchange.irregular or exchange.error):
                # A long request seldom comes twice, and is not worth remembering.
                is_clean = plan.sole_check(payload, request.head.size, request.context, limits)
            else:
                was_clean = self._clean.get(payload) == request.context and self._limits is limits
                is_clean = was_clean and not exchange.error
            if plan.has_checks and not is_clean:
                complaints = self._of_values(exchange, request, command, plan)
            if plan.has_barred_ways and (way := protocol.ways_of(request.frame)) is not self._fair_ways.get(plan):
                if wrong := self._wrong_way(protocol, request, command, plan):
                    complaints = [wrong, *(complaints or ())]
                elif not request.frame.damaged:
                    self._fair_ways[plan] = way
        if plan.gives_clues and reply is not None and exchange.succeeded:
            self._device.replies[command.code] = reply
        return list(self._findings(exchange, complaints)) if complaints and not is_trial(exchange) else ()

    def _meet(self, exchange: Exchange, protocol: Protocol) -> None:
        self._protocol = protocol
        self._device = self.shared.setdefault((DeviceClues, device_key(exchange)), DeviceClues())
        self._clean.clear()

    def _of_values(self, exchange: Exchange, request: Message, command: Command, plan: _Plan) -> list[Complaint]:
        limits, payload, start = exchange.state_before.reports, request.frame.payload, request.head.size
        if self._limits is not limits or len(self._clean) >= _MOST_REMEMBERED:
            self._limits = limits
            self._clean.clear()
        is_clean = (plan.fields is None or plan.fields(payload, start, request.context, limits)) and (
            plan.head is None or plan.head(payload[:start], 0, NO_CONTEXT, limits)
        )
        is_refused = exchange.error is not None
        complaints: list[Complaint] = []
        # An exchange that is not irregular has a request that fits.
        if (
            exchange.irregular
            and not is_refused
            and not request.fits
            and exchange.answered
            and len(self._odd_shapes) < _MOST_REMEMBERED
        ):
            self._odd_shapes.add(shape_of(request))
        if not is_clean or plan.tags or plan.sets_clock or is_refused:
            self._legibility = legibility_of(exchange, request, command, self._odd_shapes)
            if self._legibility is Legibility.NONE:
                return []
            clues = partial(self._device.clues, exchange)
            if not is_clean or plan.sets_clock or is_refused:
                fields = FieldComplaints(request, command, limits, clues)
                complaints += [*fields.of_limits(), *fields.of_dates(is_refused)]
            complaints += plan.tags.complaints(request, clues) if plan.tags else ()
        if not complaints and not plan.sets_clock:
            self._clean[payload] = request.context
        return complaints and trusted(complaints, self._legibility, exchange, request)

    def _wrong_way(self, protocol: Protocol, request: Message, command: Command, plan: _Plan) -> Complaint | None:
        way = _barred_way(protocol.ways_of(request.frame), self.conversation.link.broadcast, plan.barred_ways)
        if way is None or request.frame.damaged:
            return None
        names = [WAY_NAMES[each] for each in command.ways & USUAL_WAYS]
        allowed = Phrase(" or ".join(name.en for name in names), " или ".join(name.ru for name in names))
        words = {"title": protocol.title(command.code), "way": WAY_NAMES[way], "allowed": allowed}
        return Complaint(
            "wrong-state",
            (_WRONG_WAY if way in USUAL_WAYS else _NOT_THIS_WAY).fill(**words),
            _SEND_OTHERWISE.fill(**words),
            (command.code, way.name),
            {"way": str(way.name).lower()},
            _WAY_HEADLINE.fill(**words),
            explains=Category.UNSUPPORTED | Category.WRONG_STATE,
        )

    def _findings(self, exchange: Exchange, complaints: list[Complaint]) -> Iterator[Finding]:
        keyed = [(complaint, (complaint.topic, complaint.text.en)) for complaint in complaints]
        has_firm_cause = any(complaint.firm and key not in self._accepted for complaint, key in keyed)
        has_firm_cause |= any(finding.severity == ERROR for finding in exchange.findings)
        for complaint, key in sorted(keyed, key=lambda pair: not pair[0].firm)[:_MOST_FINDINGS]:
            keys = complaint.keys if complaint.id != "bad-tag-value" else ["tags"]
            finding = breach(
                complaint.id,
                exchange,
                complaint.text,
                complaint.advice,
                explains=complaint.explains if complaint.firm or not has_firm_cause else Category.NONE,
                harmful=complaint.harmful,
                firm=complaint.firm,
                accepted_before=key in self._accepted,
                fields=keys,
                topic=complaint.topic,
                facts=complaint.facts,
                headline=complaint.headline,
            )
            is_named = exchange.error is not None and bool(exchange.error.fields)
            finding = with_doubt(finding, self._legibility, is_named=is_named)
            yield self._encodings.gathered(finding, exchange) if finding.id == "wrong-encoding" else finding
            if exchange.execution == "ran":
                self._accepted[key] = None
                if len(self._accepted) > _MOST_REMEMBERED:
                    del self._accepted[next(iter(self._accepted))]
