"""The rules, in the order they run. To add one, write a `Rule` and list it here, or in its family."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from analyzer.families import family_part
from analyzer.finding import pinned
from analyzer.rules import decoding, device, documents, driver, link, noise, values
from analyzer.rules.device.models import model_for

if TYPE_CHECKING:
    from collections.abc import Hashable, MutableMapping

    from analyzer.conversation import Conversation
    from analyzer.exchange import Exchange
    from analyzer.finding import Finding
    from analyzer.model.device import DeviceModel
    from analyzer.rules.rule import Rule
    from dissectors.protocol import Protocol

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


class Diagnosis:
    """Runs the device model, and then the rules, over one conversation."""

    def __init__(self, conversation: Conversation, shared: MutableMapping[Hashable, Any]) -> None:
        self._conversation = conversation
        self._shared = shared
        self._rules: dict[Protocol | None, list[Rule]] = {None: [self._started(rule) for rule in RULES]}
        self._interested: dict[tuple[Protocol | None, int | None, bool], list[Rule]] = {}
        self._model: DeviceModel | None = None

    def examine(self, exchange: Exchange) -> None:
        protocol, model = exchange.protocol, self._model
        if protocol is not None:
            if model is None or model.protocol is not protocol:
                model = self._model = model_for(exchange, protocol, self._shared)
                for rule in self._rules_of(protocol):
                    rule.model = model
            model.advance(exchange)
        subject = exchange.request or exchange.reply
        key = (
            protocol,
            subject.head.code if subject else None,
            exchange.irregular or exchange.error is not None or exchange.ordinal == self._conversation.last_ordinal,
        )
        rules = self._interested.get(key)
        if rules is None:
            rules = self._interested[key] = self._interested_in(*key)
        findings: list[Finding] = []
        exchange.findings = findings
        for rule in rules:
            findings += rule.check(exchange)
        if findings:
            exchange.findings = pinned(findings, exchange.index, exchange.main_event)
            if model and any(finding.id == "device-restart" for finding in findings):
                model.forget()
                exchange.state = model.state

    def _interested_in(self, protocol: Protocol | None, code: int | None, troubled: bool) -> list[Rule]:
        return [
            rule
            for rule in self._rules_of(protocol)
            if (troubled and rule.sees_trouble) or (protocol and code is not None and rule.watches(protocol, code))
        ]

    def _rules_of(self, protocol: Protocol | None) -> list[Rule]:
        """The shared rules go on from one protocol to the next, if detection changes its mind."""
        if protocol is not None and protocol not in self._rules:
            own: tuple[type[Rule], ...] = family_part(protocol.id, "rules.RULES", ())
            rules = self._rules[protocol] = []
            for shared in self._rules[None]:
                rules += [shared, *(self._started(rule) for rule in own if rule.runs_after is type(shared))]
            at = -1 - len(driver.RULES)
            rules[at:at] = [self._started(rule) for rule in own if rule.runs_after is None]
        return self._rules[protocol]

    def _started(self, rule_class: type[Rule]) -> Rule:
        rule = rule_class(self._conversation)
        rule.shared = self._shared
        return rule
