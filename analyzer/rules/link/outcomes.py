"""A command whose reply was lost, and whose outcome the device's state shows later."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.finding import WARNING, Finding
from analyzer.model.aspects import DOCUMENT, SHIFT
from analyzer.rules.link.wording import MAY_HAVE_RUN
from analyzer.rules.rule import Rule
from analyzer.state import Aspect
from dissectors.declaration import Role
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol

# What a command changes, from which values, and to which. A receipt that is gone may have been cancelled, so what
# became of a close is for the counters to prove.
_CHANGES: dict[Role, tuple[Aspect, tuple[str, ...], tuple[str, ...]]] = {
    Role.CLOSES_SHIFT: (SHIFT, ("open", "expired"), ("closed",)),
    Role.OPENS_SHIFT: (SHIFT, ("closed",), ("open", "expired")),
    Role.OPENS_RECEIPT: (DOCUMENT, ("none",), ("receipt",)),
}
_SHOWN = Phrase(
    "A later reply (#{index}) shows that {outcome}. {aspect}: {value}.",
    "Более поздний ответ (№ {index}) показывает, что {outcome}. {aspect}: {value}.",
)
_OUTCOMES = (Phrase("it did not run", "она не выполнена"), Phrase("it ran", "она выполнена"))
_HEADLINE = Phrase("No reply came to {title}; {outcome}", "На команду {title} нет ответа; {outcome}")
_ADVICE = (
    Phrase(
        "It is safe to send it again. Find out why the exchange broke off: the power, the link or the program.",
        "Её можно без опаски отправить снова. Выясните, почему оборвался обмен: питание, связь или программа.",
    ),
    Phrase(
        "Do not send it again; see that the program's records have it. Find out why it did not get the reply.",
        "Не повторяйте её; проверьте, что она учтена в программе. Выясните, почему программа не получила ответ.",
    ),
)


class ShownOutcome(Rule):
    sees_trouble = follows_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._lost: tuple[Exchange, Finding, Role] | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        command = protocol.commands.get(code)
        return command is not None and Role.TELLS_MODE in command.role

    def is_idle(self) -> bool:
        return self._lost is None

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        return self._follow(exchange) if self._lost or exchange.irregular else ()

    def _follow(self, exchange: Exchange) -> Iterator[Finding]:
        if self._lost:
            yield from self._weigh(exchange, *self._lost)
        role = next((role for role in _CHANGES if role in exchange.role), None)
        if role is None or exchange.execution != "may-have-run" or exchange.host_heard:
            return
        aspect, before, _ = _CHANGES[role]
        lost = next((each for each in exchange.findings if each.facts.get("execution") == "may-have-run"), None)
        if lost and exchange.state_before.value(aspect) in before:
            self._lost = exchange, lost, role

    def _weigh(self, exchange: Exchange, asked: Exchange, lost: Finding, role: Role) -> Iterator[Finding]:
        aspect, before, after = _CHANGES[role]
        known, latest = exchange.state.known.get(aspect), lost.placement.origin.latest
        is_outgrown = latest != (asked.index, lost.id) or any(each.supersedes is lost for each in exchange.findings)
        if is_outgrown or exchange.settles or (known and known.caused):
            self._lost = None
        elif known and known.exchange > asked.index and known.value in before + after:
            self._lost, ran = None, known.value in after
            shown = _SHOWN.fill(
                index=known.exchange, outcome=_OUTCOMES[ran], aspect=aspect.label, value=aspect.show(known.value)
            )
            text = Phrase(
                *(whole.replace(f" {doubt}", "") for whole, doubt in zip(lost.text, MAY_HAVE_RUN, strict=True))
            )
            yield replace(
                lost,
                severity=WARNING if ran else lost.severity,
                text=join(" ", [text, shown]),
                advice=_ADVICE[ran],
                facts={**lost.facts, "execution": "ran" if ran else "did-not-run", "shown_by": known.exchange},
                headline=_HEADLINE.fill(title=asked.title, outcome=_OUTCOMES[ran]),
                supersedes=lost,
            )
