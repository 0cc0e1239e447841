"""The rules of the AS off-line protocol, and what its status shows of the device's health beyond single bits."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from analyzer.exchange import Exchange
from analyzer.families.as_offline.doubles import RepeatedMoney
from analyzer.families.as_offline.outcomes import StandingError, StepOutcomes, steps_before
from analyzer.families.as_offline.refusals import KnownCauses, what_is_left
from analyzer.finding import WARNING, Finding
from analyzer.model.aspects import CLOCK
from analyzer.rules.device.states import HARDWARE_FAULT
from analyzer.rules.rule import Rule
from dissectors.as_offline.commands import STATUS
from dissectors.as_offline.questions import DATES
from dissectors.language import Phrase
from dissectors.protocol import Protocol

_NEARLY_FLAT = 1
# Less may be a correction, or the change of a time zone.
_CLOCK_RESET = timedelta(days=1)

_FLAT = Phrase(
    "The battery charge is 1 of 6, and no charger is connected.",
    "Заряд аккумулятора — 1 из 6, и зарядное устройство не подключено.",
)
_FLAT_HEADLINE = Phrase("The battery is nearly flat", "Аккумулятор почти разряжен")
_CHARGE_IT = Phrase(
    "Connect the charger: the device may switch off in the middle of a receipt.",
    "Подключите зарядное устройство: касса может выключиться посреди чека.",
)
_WENT_BACK = Phrase(
    "The device's clock went back from {before} ({where}) to {now}.",
    "Часы устройства ушли назад: было {before} ({where}), стало {now}.",
)
_BACK_HEADLINE = Phrase("The device's clock went back", "Часы устройства ушли назад")
_SET_THE_CLOCK = Phrase(
    "Unless someone set it, have the backup battery checked. Correct the date before the next receipt.",
    "Если их не переводили, проверьте батарейку. Исправьте дату до следующего чека.",
)
_CALL_SERVICE = Phrase(
    "Check the device's clock and call the service centre: the backup battery and the fiscal memory are its work.",
    "Проверьте часы устройства и обратитесь в сервисный центр: батарейкой и фискальной памятью занимается он.",
)


class PowerAndClock(Rule):
    _has_told_charge = False
    _date_coding: object = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code == STATUS

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        reply = exchange.reply
        if reply is None or not exchange.answered:
            return
        if not self._has_told_charge and (reply.fields.get("charge"), reply.fields.get("charger")) == (_NEARLY_FLAT, 0):
            self._has_told_charge = True
            yield Finding(
                "hardware-fault",
                WARNING,
                _FLAT,
                _CHARGE_IT,
                None,
                exchange.reply_event,
                "charge",
                {"charge": _NEARLY_FLAT},
                _FLAT_HEADLINE,
            )
        coding, self._date_coding = self._date_coding, reply.context.get(DATES.key)
        before, now = exchange.state_before.known.get(CLOCK), exchange.state.known.get(CLOCK)
        # Read in another coding, the same date may seem years earlier.
        if before and now and before is not now and coding == self._date_coding and _is_reset(before.value, now.value):
            facts = {"before": before.value, "now": now.value}
            text = _WENT_BACK.fill(where=before.reference, **facts)
            yield Finding(
                "hardware-fault",
                WARNING,
                text,
                _SET_THE_CLOCK,
                "device",
                exchange.reply_event,
                "clock",
                facts,
                _BACK_HEADLINE,
            )


def _is_reset(before: str, now: str) -> bool:
    return datetime.fromisoformat(before[:10]) - datetime.fromisoformat(now[:10]) > _CLOCK_RESET


RULES = (KnownCauses, StepOutcomes, RepeatedMoney, PowerAndClock, StandingError)
HINTS = (steps_before, what_is_left)
ADVICE = {HARDWARE_FAULT: _CALL_SERVICE}
