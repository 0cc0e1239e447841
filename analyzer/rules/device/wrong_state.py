"""wrong-state: a command comes in a situation that forbids it; or the device stays in one that it should leave."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.model.behaviour import Ban, Situation, is_among
from analyzer.model.device import DeviceModel
from analyzer.model.plans import behaviour_of, plan_of
from analyzer.receipts.reader import fields_of
from analyzer.rules.rule import Rule
from analyzer.state import Known
from analyzer.wording.terms import elapsed
from captures.chunk import HOST, SECOND
from dissectors.declaration import Category, DeviceError, Role
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.protocol import Protocol

STATE_ERRORS = Category.WRONG_STATE | Category.WRONG_STORAGE_STATE
# These errors say all that there is to say.
NOT_NOW = Category.BUSY | Category.AWAITS_CONTINUE | Category.NO_PAPER | Category.PRINTER_NOT_READY

_MOST_NAMED = 2
_CAME = Phrase("{title} came while {clause}", "Команда {title} подана, когда {clause}")
_CAUSED = Phrase("That has been so since {title} ({where}).", "Так стало после команды {title} ({where}).")
_SHOWN = Phrase("The reply to {title} showed that ({where}).", "Это видно из ответа на {title} ({where}).")
_MISSING = Phrase("The missing step is {commands}.", "Пропущен шаг: {commands}.")
_SEND = Phrase("Send {commands} first.", "Сначала подайте {commands}.")
_OR = Phrase("{first} or {second}", "{first} или {second}")
_ACCEPTED = Phrase(
    "This device accepted it; another may not.", "Это устройство команду приняло; другое может отвергнуть."
)
_LINGERS = Phrase("Statuses go on showing{span} that {clause}.", "Статус{span} показывает, что {clause}.")
_SPAN = Phrase(" for at least {time}", " уже не менее {time}")
_STUCK = Phrase("The device is stuck: {clause}", "Устройство не работает: {clause}")
_UNTIMED_STATUSES = 20


def missing_step(situation: Situation, protocol: Protocol) -> Phrase:
    """Where a role has many commands, the first of each role stands for them."""
    missing = situation.missing
    wanted = list(missing) if isinstance(missing, Role | list | tuple) else []
    codes = (next((code for code, each in protocol.commands.items() if is_among(each, [one])), None) for one in wanted)
    titles = [protocol.title(code) for code in codes if code is not None][:_MOST_NAMED]
    return _OR.fill(first=titles[0], second=titles[1]) if len(titles) > 1 else join("", titles)


def explains(ban: Ban, error: DeviceError, model: DeviceModel) -> bool:
    behaviour = model.behaviour
    if proven := behaviour.errors_show.get(error.code):
        return ban.situation in (proven, *behaviour.errors_fit.get(error.code, ()))
    if error.code in behaviour.errors_fit:
        return ban.situation in behaviour.errors_fit[error.code]
    return bool(error.category & STATE_ERRORS) and not error.category & NOT_NOW


def _clause(situation: Situation, known: Known) -> Phrase:
    return Phrase(*situation.clause).fill(value=situation.aspect.show(known.value))


def _history(situation: Situation, known: Known, protocol: Protocol) -> Phrase:
    step = missing_step(situation, protocol)
    origin = NO_TEXT
    if known.code is not None:
        origin = (_CAUSED if known.caused else _SHOWN).fill(title=protocol.title(known.code), where=known.reference)
    return join(" ", [origin, _MISSING.fill(commands=step) if step.en else NO_TEXT])


def _advice(situation: Situation, protocol: Protocol) -> Phrase | None:
    if situation.advice:
        return Phrase(*situation.advice)
    step = missing_step(situation, protocol)
    return _SEND.fill(commands=step) if step.en else None


def _facts(situation: Situation, known: Known) -> dict[str, object]:
    facts: dict[str, object] = {"aspect": situation.aspect.key, "value": str(known.value), "since": known.exchange}
    if situation.shows and known.value in situation.shows:
        facts["shows"] = situation.shows[known.value]
    return facts


def breach_of(exchange: Exchange, model: DeviceModel) -> tuple[Ban, Known] | None:
    """The first broken ban that fits what the device made of the command."""
    error = exchange.error
    # Frames picked from several devices are no conversation, so there only the error itself can vouch for a state.
    if model.was_replaced and _is_excerpt(exchange) and not (error and error.code in model.behaviour.errors_show):
        return None
    for ban, known in model.broken:
        if exchange.execution == "did-not-run":
            if error and explains(ban, error, model):
                return ban, known
        # With no reply, the same command again may only be a retry.
        elif ban.documented and (exchange.answered or known.code != exchange.code) and not _is_excerpt(exchange):
            return ban, known
    return None


def _is_excerpt(exchange: Exchange) -> bool:
    """Frames with neither times nor their acknowledgements were picked by hand, and steps may have been left out."""
    conversation = exchange.conversation
    acknowledges = conversation.framing is not None and conversation.framing.acknowledges_requests
    return acknowledges and exchange.time is None and not conversation.has_controls


def _wrong_state(exchange: Exchange, ban: Ban, known: Known, model: DeviceModel) -> Finding:
    situation, protocol = ban.situation, model.protocol
    is_accepted = exchange.execution == "ran"
    severity: Severity = ERROR if exchange.execution == "did-not-run" else WARNING
    is_departure = is_accepted and not ban.harmful
    headline = _CAME.fill(title=exchange.title, clause=_clause(situation, known))
    figures = ban.figures(fields_of(exchange), model.state) if ban.figures else NO_TEXT
    sentences = [verbatim("{text}.").fill(text=headline), figures, _history(situation, known, protocol)]
    return Finding(
        situation.finding_id if severity == ERROR else "wrong-state",
        INFO if is_departure else severity,
        join(" ", [*sentences, _ACCEPTED if is_departure else NO_TEXT]),
        _advice(situation, protocol),
        HOST if situation.is_hosts_fault else None,
        exchange.main_event,
        situation.clause[0],
        facts=_facts(situation, known),
        headline=headline,
        departure=is_departure,
    )


def in_hindsight(refused: Exchange, model: DeviceModel) -> Finding | None:
    """The cause of a refusal, if a reply that came after it shows a state that forbids the command."""
    plan, error, fields = plan_of(model.protocol, refused.code), refused.error, fields_of(refused)
    for ban in plan.bans if plan else ():
        known, values = model.state.known.get(ban.situation.aspect), ban.situation.values
        if not (error and known) or known.exchange <= refused.index:
            continue
        if not (known.value in values if values else ban.figures):
            continue
        if not ban.harmless and explains(ban, error, model) and (ban.when is None or ban.when(fields, model.state)):
            return _wrong_state(refused, ban, known, model)
    return None


class WrongState(Rule):
    def watches(self, protocol: Protocol, code: int) -> bool:
        plan = plan_of(protocol, code)
        return plan is not None and bool(plan.bans)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        model = self.model
        if not model.broken or exchange.request is None or exchange.is_probe:
            return ()
        if exchange.error and exchange.reply and model.protocol.is_refused_probe(exchange.request, exchange.reply):
            return ()
        breach = breach_of(exchange, model)
        if breach is None or breach[0].harmless or exchange.failed_with(Category.SHIFT_EXPIRED):
            return ()
        return (_wrong_state(exchange, *breach, model),)


@dataclass
class _Stay:
    known: Known | None = None
    since: int | None = None
    statuses: int = 0
    is_told: bool = False


class LingeringSituation(Rule):
    """Told once for each stay."""

    def watches(self, protocol: Protocol, code: int) -> bool:
        return Role.TELLS_MODE in protocol.role_of(code) and bool(_patient_situations(protocol))

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        model = self.model
        for situation in _patient_situations(model.protocol):
            known = model.state.known.get(situation.aspect)
            if known and situation.values and known.value in situation.values and exchange.succeeded:
                return self._stay(exchange, situation, known)
        return ()

    def _stay(self, exchange: Exchange, situation: Situation, known: Known) -> Iterable[Finding]:
        stay, now, protocol = self.model.memory(_Stay), exchange.time, self.model.protocol
        if stay.known is not known:
            stay.known, stay.since, stay.statuses, stay.is_told = known, now, 0, False
        stay.statuses += 1
        if now is None or stay.since is None:
            is_too_long = not situation.patience or stay.statuses >= _UNTIMED_STATUSES
        else:
            is_too_long = now - stay.since >= (situation.patience or 0) * SECOND
        if stay.is_told or not is_too_long:
            return ()
        stay.is_told, clause = True, _clause(situation, known)
        text = _LINGERS.fill(span=elapsed(_SPAN, stay.since, now), clause=clause)
        finding = Finding(
            "stuck-state",
            WARNING,
            join(" ", [text, _history(situation, known, protocol)]),
            _advice(situation, protocol),
            HOST if situation.missing else None,
            exchange.reply_event,
            situation.clause[0],
            facts=_facts(situation, known),
            headline=_STUCK.fill(clause=clause),
        )
        return (finding,)


@cache
def _patient_situations(protocol: Protocol) -> list[Situation]:
    return [ban.situation for ban in behaviour_of(protocol).bans if ban.situation.patience is not None]
