"""The rules, in the order they run. To add one, write a `Rule` and list it here, or in its family."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from analyzer.finding import pinned
from analyzer.rules import decoding, device, documents, driver, link, noise, values
from analyzer.rules.device.models import model_for
from analyzer.rules.device.wrong_state import WrongState
from analyzer.rules.documents.checks import DocumentChecks
from analyzer.rules.roster import roster_for

if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Hashable, Iterable, MutableMapping

    from analyzer.conversation import Conversation
    from analyzer.exchange import Exchange
    from analyzer.finding import Finding
    from analyzer.model.device import DeviceModel
    from analyzer.rules.rule import Rule
    from dissectors.protocol import Protocol

    Check = Callable[[Exchange], Iterable[Finding]]

RULES: tuple[type[Rule], ...] = (
    *link.DAMAGE_RULES,
    noise.Noise,
    decoding.UnknownCommand,
    decoding.LengthMismatch,
    *link.DELIVERY_RULES,
    *documents.RULES,
    *values.RULES,
    *device.RULES,
    *driver.RULES,
)
# These only put into words what the device model has found, and are not run where it has no news.
_TELL_NEWS = (DocumentChecks, WrongState)
# After trouble, the rules that follow it up are asked once in so many exchanges whether they are done.
_IDLE_CHECK_INTERVAL = 16


class _Troubles:
    """How many troubled exchanges a device has had, on any of its connections."""

    count = 0


class Diagnosis:
    """Runs the device model, and then the rules, over one conversation. A rule is made when it is first needed."""

    def __init__(self, conversation: Conversation, shared: MutableMapping[Hashable, Any]) -> None:
        self._conversation = conversation
        self._shared = shared
        self._rules: dict[type[Rule], Rule] = {}
        self._roster = roster_for(conversation, RULES, shared)
        self._model: DeviceModel | None = None
        self._troubles = _Troubles()
        # Their count when all the rules that follow trouble were last idle.
        self._troubles_settled = 0
        # By command, for an exchange in which neither the link nor the model has found anything.
        self._usual_checks: dict[int | None, list[Check]] = {}
        self._follow_up_checks: dict[int | None, list[Check]] = {}
        self._other_checks: dict[tuple[Protocol | None, int | None, bool], list[Check]] = {}

    def examine(self, exchange: Exchange) -> None:
        protocol, model, request = exchange.protocol, self._model, exchange.request
        if protocol is not None:
            if model is None or model.protocol is not protocol:
                model = self._meet(exchange, protocol)
            model.advance(exchange)
        is_troubled = exchange.irregular or exchange.error is not None
        has_news = model is None or model.flaws or model.broken or model.repeats.news
        if is_troubled or has_news or protocol is None or request is None:
            self._troubles.count += is_troubled
            checks = self._checks_of_unusual(exchange, is_troubled)
        elif exchange.ordinal == self._conversation.last_ordinal:
            checks = self._checks_of_last(protocol, request.head.code)
        elif self._troubles.count != self._troubles_settled:
            checks = self._checks_after_trouble(exchange, protocol, request.head.code)
        else:
            code = request.head.code
            checks = self._usual_checks[code] if code in self._usual_checks else self._checks_of_usual(protocol, code)
        findings: list[Finding] = []
        exchange.findings = findings
        for check in checks:
            findings += check(exchange)
        if findings:
            exchange.findings = pinned(findings, exchange.index, exchange.main_event)
            if model and any(finding.id == "device-restart" for finding in findings):
                model.forget()
                exchange.state = model.state

    def _meet(self, exchange: Exchange, protocol: Protocol) -> DeviceModel:
        """The shared rules go on from one protocol to the next, if detection changes its mind."""
        model = self._model = model_for(exchange, protocol, self._shared)
        for rule in self._rules.values():
            rule.model = model
        self._usual_checks.clear()
        self._follow_up_checks.clear()
        has_had_trouble, self._troubles = bool(self._troubles.count), model.memory(_Troubles)
        self._troubles_settled = -1 if has_had_trouble else 0
        return model

    def _checks_of_usual(self, protocol: Protocol, code: int | None) -> list[Check]:
        wanted = (rule for rule in self._watching(protocol, code) if not (rule in _TELL_NEWS or rule.follows_trouble))
        checks = self._usual_checks[code] = self._checks(wanted)
        return checks

    def _checks_after_trouble(self, exchange: Exchange, protocol: Protocol, code: int | None) -> list[Check]:
        checks = self._follow_up_checks.get(code)
        if checks is None:
            wanted = (rule for rule in self._watching(protocol, code) if rule not in _TELL_NEWS)
            checks = self._follow_up_checks[code] = self._checks(wanted)
        if not exchange.ordinal % _IDLE_CHECK_INTERVAL and all(rule.is_idle() for rule in self._rules.values()):
            self._troubles_settled = self._troubles.count
        return checks

    def _checks_of_unusual(self, exchange: Exchange, is_troubled: bool) -> list[Check]:
        protocol, code = exchange.protocol, exchange.code
        is_troubled = is_troubled or exchange.ordinal == self._conversation.last_ordinal
        checks = self._other_checks.get((protocol, code, is_troubled))
        if checks is None:
            rules, watching = self._roster.rules_of(protocol), self._watching(protocol, code)
            wanted = (rule for rule in rules if rule in watching or (is_troubled and rule.sees_trouble))
            checks = self._other_checks[protocol, code, is_troubled] = self._checks(wanted)
        return checks

    def _checks_of_last(self, protocol: Protocol, code: int | None) -> list[Check]:
        """A rule that has seen nothing has nothing to sum up; but a driver's log may tell of other links too."""
        watching, made, is_log = self._watching(protocol, code), self._rules, self._conversation.link.stamped_by_program
        return self._checks(
            rule
            for rule in self._roster.rules_of(protocol)
            if rule in watching or (rule.sees_trouble and (is_log or rule in made or rule in _TELL_NEWS))
        )

    def _watching(self, protocol: Protocol | None, code: int | None) -> Collection[type[Rule]]:
        return self._roster.watchers(protocol, code, lambda rule: self._rules.get(rule) or self._new(rule))

    def _checks(self, wanted: Iterable[type[Rule]]) -> list[Check]:
        made = self._rules
        return [(made.get(rule) or made.setdefault(rule, self._new(rule))).check for rule in wanted]

    def _new(self, rule_class: type[Rule]) -> Rule:
        rule = rule_class(self._conversation)
        rule.shared = self._shared
        if self._model is not None:
            rule.model = self._model
        return rule
