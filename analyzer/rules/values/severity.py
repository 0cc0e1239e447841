"""How much the breach of a documented rule matters depends on what the device made of the request.

the device                                    the breach is
refused it, and the error fits the breach     an error, and the cause
refused it for some other reason              a warning: nothing shows that the device would take it
did not answer                                a warning, likewise
took it, and it does harm                     a warning
took it, now or earlier                       a departure: info, and a warning under `check --strict`
put it off, as while printing                 a departure, since the repeat will tell
refused a probe                               info

A rule that devices seldom enforce is never more than a departure, unless it does harm or the error names a bad value.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, FindingId, Severity
from captures.chunk import HOST
from dissectors.declaration import Category
from dissectors.language import NO_TEXT, Phrase, join

_PUT_OFF = Category.BUSY | Category.AWAITS_CONTINUE

_ACCEPTED = Phrase(
    "This device accepted it; another may not.", "Это устройство команду приняло; другое может отвергнуть."
)
_TAKEN = Phrase("The device accepted the command.", "Устройство команду приняло.")
_ACCEPTED_BEFORE = Phrase("The device accepted the same earlier.", "Раньше устройство такое принимало.")
_OTHER_REASON = Phrase("The refusal itself has another reason.", "Сам отказ вызван другой причиной.")
_UNANSWERED = Phrase("Nothing shows that the device accepted it.", "Приняло ли это устройство, по записи не видно.")


class Weight(NamedTuple):
    severity: Severity
    departure: bool = False
    remark: Phrase = NO_TEXT


def is_trial(exchange: Exchange) -> bool:
    """A driver sent the request to learn what the device can do."""
    protocol, request, reply = exchange.protocol, exchange.request, exchange.reply
    if protocol and request and reply and exchange.error:
        return protocol.is_refused_probe(request, reply)
    return exchange.is_probe


def weigh(
    exchange: Exchange,
    explains: Category = Category.BAD_VALUE,
    *,
    harmful: bool = False,
    firm: bool = True,
    accepted_before: bool = False,
    fields: Collection[object] | None = None,
) -> Weight:
    """`explains` are the errors that the breach can cause. A `firm` one can also cause an error of no known category;
    one that devices seldom enforce cannot. An error that names fields is caused only by a breach in one of them, where
    the breach's own `fields` are given.
    """
    error = exchange.error if exchange.execution == "did-not-run" else None
    if error and is_trial(exchange):
        return Weight(INFO)
    if exchange.execution == "ran":
        return Weight(WARNING, remark=_TAKEN) if harmful else Weight(INFO, True, _ACCEPTED)
    if accepted_before:
        return Weight(WARNING if harmful else INFO, not harmful, _ACCEPTED_BEFORE)
    if error is None:
        return Weight(WARNING, remark=_UNANSWERED) if firm or harmful else Weight(INFO, True)
    if error.routine or error.category & _PUT_OFF:
        return Weight(WARNING) if harmful else Weight(INFO, True)
    if error.fields and fields is not None:
        is_cause = any(key in error.fields for key in fields)
    else:
        is_cause = bool(error.category & explains) or (firm and not error.category)
    if is_cause:
        return Weight(ERROR)
    remark = _OTHER_REASON if error.category or error.fields else NO_TEXT
    return Weight(WARNING, remark=remark) if firm or harmful else Weight(INFO, True, remark)


def breach(
    finding_id: FindingId,
    exchange: Exchange,
    text: Phrase,
    advice: Phrase | None,
    *,
    explains: Category = Category.BAD_VALUE,
    harmful: bool = False,
    firm: bool = True,
    accepted_before: bool = False,
    fields: Collection[object] | None = None,
    topic: object = None,
    facts: Mapping[str, object] | None = None,
    headline: Phrase | None = None,
) -> Finding:
    """The finding for a request that breaks a rule, weighed as `weigh` says.

    The fact "unrelated" keeps a report from telling it as the cause of a refusal that has another.
    """
    weight = weigh(exchange, explains, harmful=harmful, firm=firm, accepted_before=accepted_before, fields=fields)
    return Finding(
        finding_id,
        weight.severity,
        join(" ", [text, weight.remark]),
        advice,
        HOST,
        topic=topic,
        facts={**(facts or {}), **({"unrelated": True} if weight.remark is _OTHER_REASON else {})},
        headline=headline,
        departure=weight.departure,
    )
