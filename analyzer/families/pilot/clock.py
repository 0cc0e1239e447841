"""The register's clock, against the two rules that the document gives for it.

It may not go back past the last fiscal document, and in an open shift it may not move by more than five minutes. The
clock is followed from its last reading by the capture's own elapsed time. It is never compared with the capture's time
of day, which may be in another time zone.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.families.pilot.readings import SIGNED
from analyzer.families.pilot.situations import CLOCK_SET
from analyzer.finding import ERROR, INFO, WARNING, Finding
from analyzer.model.aspects import SHIFT
from analyzer.model.device import DeviceModel
from analyzer.receipts.reader import fields_of
from analyzer.rules.rule import Rule
from analyzer.rules.values.request_values import RequestValues
from analyzer.rules.values.severity import breach
from captures.chunk import SECOND
from dissectors.declaration import Category
from dissectors.language import NO_TEXT, Phrase
from dissectors.protocol import Protocol

_STORAGE_STATUS, _GET_CLOCK, _SHIFT_DETAILS, _PASS_THROUGH, _SET_CLOCK = 111, 123, 125, 200, 301
_CLOCK_FAULT = 0x15
_BAD_TIME = (0x87, 0x97)
# Five minutes, and the seconds that a reading may be off by.
_LARGEST_MOVE = timedelta(minutes=5, seconds=3)

_TOO_EARLY = Phrase(
    "301 sets the clock to {new}, which is before the last fiscal document: {last} (#{index}).",
    "Команда 301 ставит часы на {new}, а это раньше последнего ФД: {last} (#{index}).",
)
_TOO_EARLY_HEADLINE = Phrase("The clock is set back past the last fiscal document", "Часы ставят раньше последнего ФД")
_CHECK_BOTH = Phrase(
    "Check the computer's date and time zone. If the last document is dated ahead, the clock cannot go back past it.",
    "Проверьте дату и часовой пояс компьютера. Если последний ФД датирован будущим, раньше него часы не перевести.",
)
_TOO_FAR = Phrase(
    "301 moves the clock by {minutes} min, from {now} (by #{index}) to {new}, while the shift is open ({shift}). "
    "In an open shift it may move by 5 minutes at most.",
    "Команда 301 переводит часы на {minutes} мин, с {now} (по #{index}) на {new}, при открытой смене ({shift}). "
    "В открытой смене их можно сдвинуть не больше чем на 5 минут.",
)
_TOO_FAR_HEADLINE = Phrase(
    "The clock is moved by over 5 minutes in an open shift", "Часы переводят больше чем на 5 минут в открытой смене"
)
_BETWEEN_SHIFTS = Phrase(
    "Check the computer's time and time zone, and set the clock between shifts.",
    "Проверьте время и часовой пояс компьютера, а часы переводите между сменами.",
)
_BEHIND = Phrase(
    "The register's clock, {now} (by #{index}), is behind the last fiscal document: {last} (#{last_index}).",
    "Часы ККТ, {now} (по #{index}), отстают от последнего ФД: {last} (#{last_index}).",
)
_BEHIND_HEADLINE = Phrase("The clock is behind the last fiscal document", "Часы ККТ отстают от последнего ФД")
_SET_IT = Phrase(
    "Set the right time (301): the storage signs nothing dated before its last document. If the clock was lost at "
    "power-off, have its battery checked.",
    "Установите верное время (301): ФН не подпишет документ с датой раньше предыдущего. Если часы сбились при "
    "выключении, проверьте их батарейку.",
)
_WAS_SET = Phrase("{text} It was then set (#{index}).", "{text} Затем их установили (#{index}).")
_OPEN_SHIFT = Phrase(
    "The shift is open ({where}), so the clock may move by 5 minutes at most; the capture does not show what it read.",
    "Смена открыта ({where}), поэтому часы можно сдвинуть не больше чем на 5 минут; их показаний в записи нет.",
)
_OPENED_AT = Phrase("The shift was opened at {time} (#{index}).", "Смена открыта {time} (#{index}).")


class _Moment(NamedTuple):
    value: datetime
    exchange: int
    # When the capture saw it.
    time: int | None


@dataclass
class _Times:
    clock: _Moment | None = None
    last_document: _Moment | None = None
    shift_opened: _Moment | None = None

    def now(self, exchange: Exchange) -> datetime | None:
        clock = self.clock
        if clock is None or clock.time is None or exchange.time is None:
            return clock.value if clock else None
        return clock.value + timedelta(seconds=(exchange.time - clock.time) // SECOND)


def _moment(text: object, exchange: Exchange) -> _Moment | None:
    try:
        return _Moment(datetime.fromisoformat(str(text)), exchange.index, exchange.time)
    except ValueError:
        return None


class ClockRules(Rule):
    runs_after = RequestValues
    sees_trouble = True

    _behind: Finding | None = None
    # The storage has refused the time, and the clock has not been set since.
    _refused: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        watched = _STORAGE_STATUS, _GET_CLOCK, _SHIFT_DETAILS, _PASS_THROUGH, _SET_CLOCK
        return code in watched or bool(protocol.role_of(code) & SIGNED)

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        times, (_, request, reply) = self.model.memory(_Times), fields_of(exchange)
        if any(event.kind in ("gap", "unplugged") for event in exchange.events):
            times.clock = None
        if exchange.code == _SET_CLOCK:
            yield from self._setting(exchange, _moment(request.get("datetime"), exchange), times)
        elif exchange.error and exchange.error.code in _BAD_TIME:
            self._refused = exchange
            yield from self._tell_if_behind(exchange, times)
        elif exchange.succeeded and exchange.role & SIGNED:
            now, self._refused = times.now(exchange), None
            times.last_document = _moment(now and now.replace(second=0), exchange) or times.last_document
            times.shift_opened = None if exchange.code in (400, 401) else times.shift_opened
        elif exchange.succeeded and (moment := _moment(reply.get("datetime"), exchange)):
            if exchange.code == _GET_CLOCK:
                times.clock = moment
            elif exchange.code == _SHIFT_DETAILS:
                times.shift_opened = moment if reply.get("shift_open") else None
            elif "phase" in reply:
                times.last_document = moment if reply.get("document_number") else None
            if self._behind is None or (self._refused and self._behind.severity != ERROR):
                yield from self._tell_if_behind(exchange, times)

    def _setting(self, exchange: Exchange, new: _Moment | None, times: _Times) -> Iterator[Finding]:
        if new and not any(each.id == "bad-value" for each in exchange.findings):
            yield from self._breach(exchange, new.value, times)
        if exchange.execution != "did-not-run":
            times.clock = new if exchange.succeeded else None
        if exchange.succeeded:
            behind, self._behind, self._refused = self._behind, None, None
            if behind and behind.severity == WARNING:
                text = _WAS_SET.fill(text=behind.text, index=exchange.index)
                yield replace(behind, severity=INFO, text=text, advice=None, supersedes=behind)

    def _breach(self, exchange: Exchange, new: datetime, times: _Times) -> Iterator[Finding]:
        state, now, last = exchange.state_before, times.now(exchange), times.last_document or times.shift_opened
        shift = state.known.get(SHIFT)
        is_timed = exchange.time is not None or exchange.execution == "did-not-run"
        if state.value(CLOCK_SET) is False:
            return
        if last and new < last.value.replace(second=0):
            text = _TOO_EARLY.fill(new=new, last=last.value, index=last.exchange)
            headline, advice = _TOO_EARLY_HEADLINE, _CHECK_BOTH
        elif now and times.clock and shift and shift.value != "closed" and is_timed and abs(new - now) > _LARGEST_MOVE:
            minutes = round(abs(new - now) / timedelta(minutes=1), 1)
            words = {"minutes": f"{minutes:.1f}".removesuffix(".0"), "index": times.clock.exchange}
            text = _TOO_FAR.fill(now=now, new=new, shift=shift.reference, **words)
            headline, advice = _TOO_FAR_HEADLINE, _BETWEEN_SHIFTS
        else:
            return
        explains = Category.BAD_VALUE | Category.WRONG_STATE | Category.WRONG_STORAGE_STATE
        if exchange.error and exchange.error.code == _CLOCK_FAULT:
            explains |= exchange.error.category
        facts = {"field": "datetime", "value": str(new)}
        yield breach(
            "bad-value", exchange, text, advice, explains=explains, topic=headline.en, facts=facts, headline=headline
        )

    def _tell_if_behind(self, exchange: Exchange, times: _Times) -> Iterator[Finding]:
        now, last = times.now(exchange), times.last_document
        if not (now and last and times.clock):
            return
        # With no times in the capture, an old reading is not the present.
        is_current = exchange.time is not None or self._refused or times.clock.exchange > last.exchange
        if is_current and last.value - now > (timedelta(0) if self._refused else _LARGEST_MOVE):
            text = _BEHIND.fill(now=now, index=times.clock.exchange, last=last.value, last_index=last.exchange)
            self._behind = Finding(
                "wrong-state" if self._refused else "not-ready",
                ERROR if self._refused else WARNING,
                text,
                _SET_IT,
                topic="clock",
                facts={"clock": str(now), "last_document": str(last.value)},
                headline=_BEHIND_HEADLINE,
            )
            yield self._behind
            if self._refused and self._refused is not exchange:
                # Told anew beside its cause, so that a report joins the two.
                refusals = (each for each in self._refused.findings if each.id == "device-error")
                yield from (replace(each, advice=_SET_IT, supersedes=each) for each in refusals)


def clock_hint(exchange: Exchange, model: DeviceModel) -> Phrase:
    times, shift = model.memory(_Times), exchange.state_before.known.get(SHIFT)
    if exchange.code == _SET_CLOCK and times.clock is None and shift and shift.value != "closed":
        return _OPEN_SHIFT.fill(where=shift.reference)
    if times.shift_opened and exchange.state.value(SHIFT) == "expired":
        return _OPENED_AT.fill(time=times.shift_opened.value, index=times.shift_opened.exchange)
    return NO_TEXT
