"""Bad states that no single bit declares: each takes a threshold, or another fact about the same register."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from analyzer.exchange import Exchange
from analyzer.families.shtrih_kkt.readings import STORAGE_PHASE
from analyzer.families.shtrih_kkt.situations import NO_PAPER, STORAGE_CLOSED
from analyzer.finding import INFO, WARNING, Finding, FindingId, Severity
from analyzer.receipts.money import number
from analyzer.rules.device.states import PAPER_OUT
from analyzer.rules.rule import Rule
from analyzer.state import DeviceState
from dissectors.fiscal.tag_versions import FFD_VERSION
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.protocol import Protocol

_SHORT_STATUS, _FULL_STATUS, _STORAGE_STATUS, _PAYMENT_STATUS = 0x10, 0x11, 0xFF01, 0xFF51
_PAYMENT_FAILED = 4
_FFD_1_2 = 4
_MOST_REMEMBERED = 256
# A 3 V cell. Models that do not measure it send next to nothing.
_UNMEASURED, _FLAT = Decimal("0.5"), Decimal("2.0")

_CLOSED = Phrase("No receipt can be issued: the fiscal storage is closed", "Чеки пробивать нельзя: ФН закрыт")
_PAYMENT = Phrase("The online transaction for {amount} has failed", "Онлайн-операция на сумму {amount} не прошла")
_ASK_WHY = Phrase(
    "FF52h with FEh gives the reason. Do not close the receipt with this payment.",
    "Причину сообщит FF52h с реквизитом FEh. Не закрывайте чек с этой оплатой.",
)
_KEYS = Phrase("The keys for checking marking codes need updating", "Нужно обновить ключи проверки кодов маркировки")
_KEYS_URGENT = Phrase(
    "The keys for checking marking codes need updating urgently",
    "Нужно срочно обновить ключи проверки кодов маркировки",
)
_PERHAPS_JUNK = Phrase(
    "That holds only under FFD 1.2: older firmware sends junk in this byte.",
    "Это верно только для ФФД 1.2: старые прошивки передают в этом байте мусор.",
)
_REACH_KEY_SERVER = Phrase(
    "Check the address and port of the key update server, and the register's network.",
    "Проверьте адрес и порт сервера обновления ключей (ОКП) и сеть ККТ.",
)
_BATTERY = Phrase("The backup battery is down to {volts} V", "Резервная батарея разряжена: {volts} В")
_NEW_BATTERY = Phrase(
    "Have the service centre check it: without it, the clock and the settings may be lost when the power is off.",
    "Проверьте её в сервисном центре: без неё при выключении могут сброситься часы и настройки.",
)
_NEW_ROLL = Phrase("Have a new roll ready.", "Приготовьте новый рулон.")
_LOWER_LEVER = Phrase("Lower the lever.", "Опустите рычаг.")
_SENSED = Phrase("By F7h ({where}), this model has that sensor.", "По F7h ({where}) у этой модели такой датчик есть.")
# By the flag that is clear: the bit of F7h that vouches for its sensor, what it means, and the advice.
_SENSORS: Mapping[str, tuple[str, Phrase, Phrase | None]] = {
    "receipt_paper": (
        "receipt_optical_sensor",
        Phrase("The sensor sees no receipt paper", "Датчик не видит чековую ленту"),
        PAPER_OUT.advice,
    ),
    "journal_paper": (
        "journal_optical_sensor",
        Phrase("The sensor sees no journal paper", "Датчик не видит контрольную ленту"),
        PAPER_OUT.advice,
    ),
    "receipt_roll": (
        "receipt_weight_sensor",
        Phrase("The receipt roll is running out", "Заканчивается чековая лента"),
        _NEW_ROLL,
    ),
    "journal_roll": (
        "journal_weight_sensor",
        Phrase("The journal roll is running out", "Заканчивается контрольная лента"),
        _NEW_ROLL,
    ),
    "receipt_lever_down": (
        "receipt_lever",
        Phrase("The receipt head's lever is up", "Поднят рычаг термоголовки чековой ленты"),
        _LOWER_LEVER,
    ),
    "journal_lever_down": (
        "journal_lever",
        Phrase("The journal head's lever is up", "Поднят рычаг термоголовки контрольной ленты"),
        _LOWER_LEVER,
    ),
}


def _notice(
    finding_id: FindingId,
    severity: Severity,
    topic: object,
    headline: Phrase,
    advice: Phrase | None,
    more: Phrase = NO_TEXT,
) -> Finding:
    text = join(" ", [verbatim("{text}.").fill(text=headline), more])
    return Finding(finding_id, severity, text, advice, topic=topic, headline=headline)


@dataclass
class _Seen:
    replies: set[bytes] = field(default_factory=set)
    # What the register had reported of itself when those replies were judged.
    reports: object = None
    told: set[object] = field(default_factory=set)


class RegisterHealth(Rule):
    """Each is told once."""

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (_SHORT_STATUS, _FULL_STATUS, _STORAGE_STATUS, _PAYMENT_STATUS)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        reply, seen, state = exchange.reply, self.model.memory(_Seen), exchange.state
        if reply is None or (reply.frame.payload in seen.replies and seen.reports is state.reports):
            return ()
        if not exchange.succeeded or not reply.fits:
            return ()
        if seen.reports is not state.reports or len(seen.replies) >= _MOST_REMEMBERED:
            seen.replies, seen.reports = set(), state.reports
        seen.replies.add(reply.frame.payload)
        if exchange.code == _STORAGE_STATUS:
            found = _of_storage(state)
        elif exchange.code == _PAYMENT_STATUS:
            found = _of_payment(reply.fields)
        else:
            found = _of_status(reply.fields, state)
        new = [
            each.copy_with(evidence=exchange.reply_event)
            for each in found
            if (each.topic, each.severity) not in seen.told
        ]
        seen.told.update((each.topic, each.severity) for each in new if each.id != "payment-failed")
        return new


def _of_storage(state: DeviceState) -> Iterator[Finding]:
    """A host that has just closed the storage knows."""
    phase = state.known.get(STORAGE_PHASE)
    if phase and phase.value == "closed" and not phase.caused and STORAGE_CLOSED.advice:
        yield _notice("not-ready", WARNING, "storage", _CLOSED, Phrase(*STORAGE_CLOSED.advice))


def _of_payment(fields: Mapping[str, Any]) -> Iterator[Finding]:
    if fields.get("status") == _PAYMENT_FAILED:
        yield _notice("payment-failed", WARNING, None, _PAYMENT.fill(amount=fields["amount"]), _ASK_WHY)


def _of_status(fields: Mapping[str, Any], state: DeviceState) -> Iterator[Finding]:
    volts = number(fields.get("battery_voltage"))
    # Cashcore firmware has no temperature either, and sends a made-up 1.00 V (seen on the wire).
    is_measured = fields.get("head_temperature") is not None
    if is_measured and volts is not None and _UNMEASURED < volts < _FLAT:
        yield _notice("hardware-fault", WARNING, "battery", _BATTERY.fill(volts=volts), _NEW_BATTERY)
    keys, version = fields.get("key_update") or {}, state.reports.get(FFD_VERSION.key())
    if (keys.get("needed") or keys.get("urgent")) and (version is None or version.value == _FFD_1_2):
        severity: Severity = WARNING if version and keys["urgent"] else INFO
        headline, doubt = _KEYS_URGENT if keys["urgent"] else _KEYS, NO_TEXT if version else _PERHAPS_JUNK
        yield _notice("key-update", severity, "keys", headline, _REACH_KEY_SERVER, doubt)
    # Where the submode says that there is no paper, that is told already.
    if (model := state.reported("model_parameters")) and fields["submode"] not in (NO_PAPER.values or ()):
        features = model.value["features"]
        for flag, (sensor, headline, advice) in _SENSORS.items():
            is_fitted = features.get(sensor) and (features.get("journal") or not flag.startswith("journal"))
            if is_fitted and not fields["flags"][flag]:
                proof = _SENSED.fill(where=model.reference)
                if flag == "receipt_paper":
                    yield _notice("paper-out", WARNING, flag, headline, advice, proof)
                else:
                    yield _notice("printer-notice", INFO, flag, headline, advice, proof)
