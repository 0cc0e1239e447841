"""Takes back the link's "may have run" once the device's own figures show what came of a repeated command."""

from collections.abc import Iterator
from dataclasses import replace

from analyzer.exchange import Exchange
from analyzer.finding import INFO, WARNING, Finding
from analyzer.model.repeated_operation import RepeatedOperation
from dissectors.language import Phrase

_LOST = Phrase("{title} got no reply", "На команду {title} нет ответа")
_ONCE = Phrase(
    "{what}. It is now known (#{index}) that, with its repeat, it ran only once.",
    "{what}. Теперь известно (#{index}), что вместе с повтором команда выполнена один раз.",
)
_MORE = Phrase(
    "{what}. It is now known (#{index}) that, with its repeat, it ran more than once.",
    "{what}. Теперь известно (#{index}), что вместе с повтором команда выполнена больше одного раза.",
)


def doubts_settled(repeat: RepeatedOperation, now: Exchange) -> Iterator[Finding]:
    """After a single run the lost reply and the blind repeat stay warnings: next time they may cost money."""
    is_once = repeat.runs == (1, 1)
    if len(repeat.attempts) < 2 or repeat.between or not (is_once or repeat.runs[0] > 1):
        return
    for exchange in dict.fromkeys(step.exchange for step in repeat.attempts):
        for doubt in [each for each in exchange.findings if _stands(each, exchange)]:
            is_resend = doubt.id == "link-rule" and doubt.facts.get("rule") in ("resend", "numbering")
            if is_resend or doubt.id == "no-reply":
                what = doubt.headline if is_resend else _LOST.fill(title=exchange.title)
                text = (_ONCE if is_once else _MORE).fill(what=what, index=now.index)
                severity, topic = WARNING if is_once else doubt.severity, (is_once, doubt.topic)
                yield replace(doubt, severity=severity, text=text, headline=what, topic=topic, supersedes=doubt)


def _stands(finding: Finding, exchange: Exchange) -> bool:
    is_first_word = finding.severity != INFO and finding.supersedes is None
    return is_first_word and finding.placement.origin.latest in (None, (exchange.index, finding.id))
