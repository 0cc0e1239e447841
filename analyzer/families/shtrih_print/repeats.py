"""Commands that were sent again after their reply was lost. Sync mode is there to prevent just this.

For a label or a purchase, the label number and the count of purchases in a later reply settle how many times it ran.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.families.shtrih_print import aspects
from analyzer.finding import ERROR, INFO, WARNING, Finding
from analyzer.rules.device.errors import RefusedCommand, refusal_text
from analyzer.rules.rule import Rule
from analyzer.state import Aspect
from captures.chunk import HOST
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol
from dissectors.shtrih_print.errors import WRONG_MODE

# What each command adds to which counter.
_STEPS = {0x41: (aspects.LABEL_NUMBER, 1), 0xE1: (aspects.PURCHASES, 1), 0xE2: (aspects.PURCHASES, -1)}
_TELL_COUNTERS = (0x11, 0xE0)
# After these a counter proves nothing.
_DISTURB_COUNTERS = (0x08, 0x42, 0x43, 0x44, 0x45, 0xE3)

_RESENT = Phrase(
    "{title} was sent again (#{index}) after an attempt that got no reply.",
    "Команда {title} отправлена повторно (#{index}) после попытки, оставшейся без ответа.",
)
_MAY_HAVE = Phrase("It may have run twice.", "Она могла выполниться дважды.")
_COUNTER = Phrase(
    "“{counter}” went from {before} to {after} (#{index}),", "«{counter}»: было {before}, стало {after} (#{index}),"
)
_MORE_THAN_ONCE = Phrase("so it ran {times}.", "то есть она выполнена {times}.")
_TWICE, _OFTEN = Phrase("twice", "дважды"), Phrase("more than twice", "больше двух раз")
_ONCE = Phrase("so it ran once.", "то есть она выполнена один раз.")
_HEADLINE = Phrase("{title} ran {times}", "Команда {title} выполнена {times}")
_ADVICE = Phrase(
    "Check the labels and the running total. After a lost reply the program should ask for it with ENQ, and not "
    "repeat the command; over UDP that takes sync mode (STE).",
    "Проверьте этикетки и сумматор. Потеряв ответ, программа должна запросить его через ENQ, а не повторять команду; "
    "по UDP для этого нужен режим синхронизации (STE).",
)


class _Doubt(NamedTuple):
    finding: Finding
    resent: Exchange
    before: int
    # The counter if the command ran once, and what each further run adds.
    expected: int
    step: int
    extra_runs: int


@dataclass
class _Doubts:
    by_counter: dict[Aspect, _Doubt] = field(default_factory=dict)


class RepeatedSale(Rule):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in _STEPS or code in _TELL_COUNTERS or code in _DISTURB_COUNTERS

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        doubts, code = self.model.memory(_Doubts).by_counter, exchange.code
        if code in _STEPS:
            return list(self._step(exchange, doubts, *_STEPS[code]))
        if code in _DISTURB_COUNTERS:
            doubts.clear()
        return list(self._settle(exchange, doubts)) if doubts else ()

    @staticmethod
    def _step(exchange: Exchange, doubts: dict[Aspect, _Doubt], counter: Aspect, step: int) -> Iterator[Finding]:
        if exchange.execution == "did-not-run" or exchange.repeated:
            return
        first, earlier = exchange.redoes or exchange, doubts.pop(counter, None)
        extra_runs = exchange.earlier_runs + (first.runs if first is not exchange else 0)
        if exchange.execution != "ran":
            return
        if not extra_runs:
            if earlier:
                doubts[counter] = earlier._replace(expected=earlier.expected + step)
            return
        text = join(" ", [_RESENT.fill(title=exchange.title, index=exchange.index), _MAY_HAVE])
        facts = {"attempts": extra_runs + 1}
        finding = Finding("repeated-operation", WARNING, text, _ADVICE, HOST, topic=exchange.code, facts=facts)
        if (before := first.state_before.value(counter)) is not None:
            doubts[counter] = _Doubt(finding, exchange, before, before + step, step, extra_runs)
        yield finding

    @staticmethod
    def _settle(exchange: Exchange, doubts: dict[Aspect, _Doubt]) -> Iterator[Finding]:
        for counter, doubt in list(doubts.items()):
            if (after := exchange.state.value(counter)) is None:
                continue
            del doubts[counter]
            extra, title = (after - doubt.expected) * doubt.step, doubt.resent.title
            if not 0 <= extra <= doubt.extra_runs:
                continue
            times = _TWICE if extra == 1 else _OFTEN
            sentences = [
                _RESENT.fill(title=title, index=doubt.resent.index),
                _COUNTER.fill(counter=counter.label, before=doubt.before, after=after, index=exchange.index),
                _MORE_THAN_ONCE.fill(times=times) if extra else _ONCE,
            ]
            yield replace(
                doubt.finding,
                severity=ERROR if extra else INFO,
                text=join(" ", sentences),
                advice=_ADVICE if extra else None,
                facts={**doubt.finding.facts, "runs": extra + 1},
                headline=_HEADLINE.fill(title=title, times=times) if extra else None,
                supersedes=doubt.finding,
            )


class ResentAllowBroadcast(Rule):
    """A scale that already listens refuses 0Ah, so the refusal of a resent one shows that the first had run."""

    runs_after = RefusedCommand

    _ALLOW = 0x0A
    _HARMLESS = Phrase(
        "This is a repeat, and a second 0Ah is refused: most likely the first ran, and the scale listens.",
        "Это повтор, а вторую 0Ah весы отклоняют: скорее всего, первая выполнена и приём уже разрешён.",
    )

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code == self._ALLOW

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        is_resent = exchange.earlier_runs or (exchange.redoes and exchange.redoes.runs)
        if not is_resent or exchange.error is None or exchange.error.code != WRONG_MODE:
            return ()
        if any(each.id == "wrong-state" for each in exchange.findings):
            return ()
        text = join(" ", [refusal_text(exchange), self._HARMLESS])
        refusals = [each for each in exchange.findings if each.id == "device-error"]
        return [replace(each, severity=INFO, text=text, advice=None, supersedes=each) for each in refusals]
