"""What can be said of why a command was refused, and what advice is left once that is known."""

from collections.abc import Callable
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.finding import ERROR, INFO, Finding
from analyzer.model.aspects import DOCUMENT, PHASE, SHIFT
from analyzer.model.device import DeviceModel
from analyzer.model.plans import plan_of
from analyzer.rules.device.wrong_state import NOT_NOW, STATE_ERRORS, explains, missing_step
from analyzer.wording.summary import reply_values
from analyzer.wording.terms import origin_of
from dissectors.declaration import Category, DeviceError, Fact
from dissectors.declaration.limits.implied import is_fully_limited
from dissectors.language import NO_TEXT, Phrase, join, verbatim

Hint = Callable[[Exchange, DeviceModel], Phrase]

# Findings in the same exchange that can be why it was refused.
_CAUSES = frozenset(
    ("bad-checksum", "length-mismatch", "duplicate-tag", "bad-tag-value", "sum-mismatch", "operation-mismatch",
     "bad-value", "wrong-encoding", "wrong-state", "shift-expired")
)  # fmt: skip

_LAST_STATUS = Phrase("The last status ({where}) said: {state}.", "Последний статус ({where}): {state}.")
_OWN_STATUS = Phrase("Its status: {state}.", "Его статус: {state}.")
_SINCE = Phrase("The commands before it left this state: {state}.", "Состояние после предыдущих команд: {state}.")
_ROW = verbatim("{label} — {value} ({where})")
_NOT_SEEN = Phrase(
    "{step} must come before it, and the capture shows none.", "Перед ней нужна команда {step}, а в записи её нет."
)
_STATE_ALLOWS = Phrase(
    "As far as is known, that state allows the command.", "Насколько известно, в этом состоянии команда допустима."
)
_STATE_MAY_DIFFER = Phrase(
    "Read the status right after the refusal: the state may have changed unseen, with time or by another program.",
    "Запросите состояние сразу после отказа: оно могло измениться само или из-за другой программы.",
)
_FAULTLESS = Phrase(
    "The request breaks none of the limits that tillscope knows.",
    "Известных tillscope ограничений запрос не нарушает.",
)
_LOOK_AT_SETTINGS = Phrase(
    "Look for the cause in the device's settings, registration or firmware.",
    "Ищите причину в настройках, параметрах регистрации или прошивке устройства.",
)
_ASK = Phrase(
    "Right after the error, {title} may give the detail.", "Сразу после ошибки подробности может дать {title}."
)
_IDENTITY = {
    "model": Phrase("The model is {value}.", "Модель: {value}."),
    "firmware": Phrase("The firmware is {value}.", "Прошивка: {value}."),
}
_UNIDENTIFIED = Phrase(
    "So far the capture names neither the model nor the firmware.",
    "До этого места в записи нет ни модели, ни прошивки.",
)


class Reasons(NamedTuple):
    text: Phrase
    advice: Phrase | None
    causes: list[Finding]


def advice_of(error: DeviceError) -> Phrase | None:
    """As a whole sentence."""
    return error.advice and Phrase(*(text.removesuffix(".") + "." for text in error.advice))


def reasons_for(exchange: Exchange, error: DeviceError, model: DeviceModel) -> Reasons:
    causes = [each for each in exchange.findings if each.id in _CAUSES and each.severity != INFO]
    causes = [each for each in causes if not each.facts.get("unrelated")]
    advice = advice_of(error)
    if causes:
        # Every view shows the cause beside the refusal.
        causes.sort(key=lambda each: each.severity != ERROR)
        text, advice = NO_TEXT, causes[0].advice or advice
    # An error that no situation fits has nothing to do with the mode.
    elif error.category & STATE_ERRORS and model.behaviour.errors_fit.get(error.code) != ():
        text, is_cleared = _state(exchange, error, model)
        advice = _STATE_MAY_DIFFER if is_cleared else advice
    elif _is_vague_about_values(error) and _is_fully_checked(exchange):
        askers = (each for each in model.protocol.commands.values() if Fact.LAST_ERROR in each.tells)
        ask = next((_ASK.fill(title=model.protocol.title(each.code)) for each in askers), NO_TEXT)
        text, advice = _FAULTLESS, join(" ", [_LOOK_AT_SETTINGS, ask])
    elif Category.UNSUPPORTED in error.category:
        device = exchange.conversation.device
        told = [template.fill(value=device[fact]) for fact, template in _IDENTITY.items() if fact in device]
        text = join(" ", told) if told else _UNIDENTIFIED
    else:
        text = NO_TEXT
    hints: tuple[Hint, ...] = family_part(model.protocol.id, "rules.HINTS", ())
    return Reasons(join(" ", [text, *(hint(exchange, model) for hint in hints)]), advice, causes)


def _is_vague_about_values(error: DeviceError) -> bool:
    """An error that names a field, or missing tags, has better advice of its own."""
    return Category.BAD_VALUE in error.category and not error.fields and Category.MISSING_TAGS not in error.category


def _is_fully_checked(exchange: Exchange) -> bool:
    request = exchange.request
    return request is not None and request.fits and is_fully_limited(request.layout)


def _in_lower_case(sentence: Phrase) -> Phrase:
    """Unless it begins with a code or an abbreviation."""
    return Phrase(
        *(text if text[1:2].isupper() or text[1:2].isdigit() else text[:1].lower() + text[1:] for text in sentence)
    )


def _state(exchange: Exchange, error: DeviceError, model: DeviceModel) -> tuple[Phrase, bool]:
    """What is known of the state, and whether that is enough to clear the command."""
    protocol, status, known = model.protocol, model.last_status, exchange.state_before.known
    if protocol.state_in_head and exchange.reply and (own := exchange.reply.show(protocol.state_in_head)).en:
        sentences = [_OWN_STATUS.fill(state=own)]
    else:
        rows = [
            _ROW.fill(label=_in_lower_case(aspect.label), value=aspect.show(fact.value), where=fact.reference)
            for aspect in (SHIFT, DOCUMENT, PHASE)
            if (fact := known.get(aspect)) and fact.caused and (status is None or fact.exchange > status.index)
        ]
        sentences = [_SINCE.fill(state=join("; ", rows))] if rows else []
        if status:
            sentences.insert(0, _LAST_STATUS.fill(where=origin_of(status).reference, state=reply_values(status.reply)))
    plan = plan_of(protocol, exchange.code)
    bans = [ban for ban in (plan.bans if plan else ()) if explains(ban, error, model)]
    if unseen := next((ban for ban in bans if ban.presumed and ban.situation.aspect not in known), None):
        return join(" ", [*sentences, _NOT_SEEN.fill(step=missing_step(unseen.situation, protocol))]), False
    is_vague = not error.category & NOT_NOW and error.code not in {
        *model.behaviour.errors_show,
        *model.behaviour.errors_fit,
    }
    is_cleared = is_vague and bool(bans) and status is not None and SHIFT in known and DOCUMENT in known
    return join(" ", [*sentences, _STATE_ALLOWS if is_cleared else NO_TEXT]), is_cleared
