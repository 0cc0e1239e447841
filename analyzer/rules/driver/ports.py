"""A driver that got nowhere on one port, and then reached the device on another."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from analyzer.conversation import Conversation
from analyzer.event import Event
from analyzer.exchange import Exchange
from analyzer.finding import INFO, Finding
from analyzer.rules.rule import Rule
from captures.chunk import Link
from dissectors.language import Phrase, printable
from dissectors.protocol import Protocol

_MOST_NAMED = 6
_NO_CONTACT = ("no-link", "no-ack", "no-reply", "wrong-baud")
_CHANGED = Phrase(
    "The driver failed on {failed}, and then it worked on {working}.",
    "У драйвера не было связи через {failed}, а затем она появилась через {working}.",
)
_SEARCHED = Phrase(
    "The driver searched for the device: it tried {failed} and found it on {working}.",
    "Драйвер искал устройство: проверил {failed} и нашёл его на {working}.",
)
_SET_THE_PORT = Phrase(
    "If that is the same device, see that the program's settings name {working}.",
    "Если это то же устройство, проверьте, что в настройках программы указано {working}.",
)


def port_of(event: Event) -> str:
    """The port or address of its link; empty where the link is only named after its file."""
    name = event.chunk.link.name
    is_port = name.startswith(("COM", "/dev/")) or name.rpartition(":")[2].isdecimal()
    return name if is_port else ""


def _with_speed(link: Link) -> str:
    return f"{link.name} ({link.baud})" if link.baud else link.name


def _is_no_contact(finding: Finding) -> bool:
    return finding.severity != INFO and (finding.id in _NO_CONTACT or finding.facts.get("cause") in ("no-link", "port"))


@dataclass
class _Failures:
    """The ports that have failed and not worked since, each with whether it was only tried in a search."""

    ports: dict[str, bool] = field(default_factory=dict)


class PortsTried(Rule):
    """What goes wrong on a port that a search only tried is no fault."""

    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._failures: _Failures | None = None
        self._has_worked = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return self.conversation.link.stamped_by_program and not self._has_worked and _Failures in self.shared

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        link, port = self.conversation.link, port_of(exchange.main_event)
        if link.searched:
            self._note_failure(_with_speed(link))
            for finding in [each for each in exchange.findings if each.severity != INFO]:
                yield replace(finding, severity=INFO, advice=None, topic="search", supersedes=finding)
        elif not port or not link.stamped_by_program or self._has_worked:
            return
        elif exchange.answered:
            self._has_worked = True
            yield from self._success(port)
        elif any(_is_no_contact(finding) for finding in exchange.findings):
            self._note_failure(port)

    def _note_failure(self, port: str) -> None:
        self._failures = failures = self.shared.setdefault(_Failures, self._failures or _Failures())
        if len(failures.ports) < _MOST_NAMED:
            failures.ports[port] = self.conversation.link.searched

    def _success(self, port: str) -> Iterator[Finding]:
        failures: _Failures | None = self.shared.pop(_Failures, None)
        if failures is None:
            return
        failed = {name: searched for name, searched in failures.ports.items() if name != port or searched}
        failures.ports = {}
        if failed:
            template = _SEARCHED if all(failed.values()) else _CHANGED
            working = printable(_with_speed(self.conversation.link))
            text = template.fill(failed=printable(", ".join(failed)), working=working)
            advice, facts = _SET_THE_PORT.fill(working=working), {"failed": list(failed), "working": port}
            yield Finding("port-changed", INFO, text, advice, topic=port, facts=facts, headline=text)
