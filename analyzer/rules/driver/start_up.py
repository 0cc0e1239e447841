"""As it starts, a driver tries commands to learn what the device can do, and "unsupported" is then an answer.

A family knows the probes of its vendor's drivers by their form. Any other is known here by what surrounds it:

    any command, in a call that connects            excused, unless the driver fails in that call
    a query, after the device has named itself      excused once the device's first piece of work succeeds
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.finding import INFO, Finding
from analyzer.rules.device.errors import refusal_text
from analyzer.rules.rule import Rule
from dissectors.declaration import WRITE, Category, Command, Role
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol

_CONNECTS = re.compile(r"(?i)(?:open(?:service)?|claim(?:device)?|connect2?|finddevice)(?:\(|$)|setDeviceEnabled\(true")
_OF_THE_REFUSAL = ("device-error", "unknown-command", "wrong-state", "bad-value", "length-mismatch")
_MOST_KEPT = 64
_ONLY_A_PROBE = Phrase(
    "The driver was starting and went on, so it only learnt what the device can do.",
    "Драйвер запускался и продолжил работу: он лишь проверял, что умеет устройство.",
)


def _is_work(command: Command | None) -> bool:
    return bool(command and command.effect is WRITE and command.role and Role.CANCELS_DOCUMENT not in command.role)


def _excused(finding: Finding, text: Phrase) -> Finding:
    if finding.id == "device-error":
        finding_text = join(" ", [text, _ONLY_A_PROBE])
        return replace(
            finding, severity=INFO, text=finding_text, advice=None, topic="probe", headline=None, supersedes=finding
        )
    return replace(finding, severity=INFO, advice=None, supersedes=finding)


class StartUpProbes(Rule):
    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._has_worked = False
        # The findings of refused queries, each with the bare words of its refusal.
        self._queries: list[tuple[Finding, Phrase]] = []
        # The last refusal in a call that connects: the call, and its findings as they were excused.
        self._call = ""
        self._excuses: list[tuple[Finding, Finding]] = []

    def watches(self, protocol: Protocol, code: int) -> bool:
        return _is_work(protocol.commands.get(code))

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if self._has_worked and exchange.error is None and not exchange.irregular:
            return ()
        return list(self._follow(exchange))

    def _follow(self, exchange: Exchange) -> Iterator[Finding]:
        if any(event.kind == "started" for event in exchange.events):
            self._has_worked, self._queries = False, []
        if failure := next((event for event in exchange.events if event.kind == "failure"), None):
            if failure.chunk.call == self._call:
                yield from (replace(finding, supersedes=excuse) for finding, excuse in self._excuses)
            self._queries, self._excuses = [], []
        elif exchange.failed_with(Category.UNSUPPORTED):
            yield from self._refusal(exchange)
        elif exchange.succeeded and _is_work(exchange.command):
            yield from (_excused(*query) for query in self._queries)
            self._has_worked, self._queries, self._excuses = True, [], []

    def _refusal(self, exchange: Exchange) -> Iterator[Finding]:
        findings = [each for each in exchange.findings if each.severity != INFO and each.id in _OF_THE_REFUSAL]
        call, text = exchange.main_chunk.call, refusal_text(exchange)
        if _CONNECTS.match(call):
            self._call, self._excuses = call, [(each, _excused(each, text)) for each in findings]
            yield from (excuse for _, excuse in self._excuses)
            return
        is_early_query = self.conversation.device and not (call or self._has_worked or exchange.changes_device)
        # A finding beside the refusal says that the request itself was wrong.
        if is_early_query and len(findings) == 1 and len(self._queries) < _MOST_KEPT:
            self._queries.append((findings[0], text))
