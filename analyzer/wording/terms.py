"""How times, places, sides and errors are put into words."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import PurePath
from typing import NamedTuple

from analyzer.exchange import Event, Exchange
from captures.chunk import MILLISECOND, SECOND, Chunk, Clock, Side
from dissectors.language import NO_TEXT, Phrase, join, printable, verbatim

SIDES: dict[Side | str | None, Phrase] = {
    "host": Phrase("host", "хост"),
    "device": Phrase("device", "устройство"),
    "line": Phrase("line", "линия"),
    None: Phrase("unknown side", "сторона неизвестна"),
}
DEVICE_ERROR = Phrase("error {code}: {text}", "ошибка {code}: {text}")
_UNITS = {"line": Phrase("line", "строка"), "packet": Phrase("packet", "пакет"), "byte": Phrase("byte", "байт")}
_MILLISECONDS = Phrase("{value} ms", "{value} мс")
IN_SECONDS = Phrase("{value} s", "{value} с")
_MINUTES = Phrase("{minutes} min {seconds} s", "{minutes} мин {seconds} с")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def duration(nanoseconds: float) -> Phrase:
    if nanoseconds < SECOND:
        milliseconds = nanoseconds / MILLISECOND
        return _MILLISECONDS.fill(value=f"{round(milliseconds, 1 if milliseconds < 10 else None):g}")
    if nanoseconds < 120 * SECOND:
        return IN_SECONDS.fill(value=f"{nanoseconds / SECOND:.1f}")
    minutes, seconds = divmod(round(nanoseconds / SECOND), 60)
    return _MINUTES.fill(minutes=minutes, seconds=seconds)


def elapsed(template: Phrase, start: int | None, end: int | None) -> Phrase:
    """A template such as " in {time}", filled in; empty where the clock cannot say."""
    if start is None or end is None or end <= start:
        return NO_TEXT
    return template.fill(time=duration(end - start))


def place(event: Event, *, with_file: bool = False) -> Phrase:
    """Where in its file an event is, as "line 12"; empty for a live capture that does not count."""
    chunk = event.chunk
    prefix = printable(PurePath(chunk.file).name) + ", " if with_file and chunk.file else ""
    return _place(_unit_of(chunk), chunk.position, prefix)


def _unit_of(chunk: Chunk) -> Phrase | None:
    return _UNITS[chunk.link.position_unit] if chunk.position or chunk.file is not None else None


def _place(unit: Phrase | None, position: int, prefix: str = "") -> Phrase:
    return Phrase(f"{prefix}{unit.en} {position}", f"{prefix}{unit.ru} {position}") if unit else NO_TEXT


class Origin(NamedTuple):
    """The index of an exchange, and where it is in its file. Each step of a receipt has one, and few are ever told."""

    exchange: int
    unit: Phrase | None = None
    position: int = 0

    @property
    def place(self) -> Phrase:
        return _place(self.unit, self.position)

    @property
    def reference(self) -> Phrase:
        return join(", ", [verbatim(f"#{self.exchange}"), self.place])


NOWHERE = Origin(0)


def origin_of(exchange: Exchange) -> Origin:
    chunk = exchange.main_chunk
    return Origin(exchange.index, _unit_of(chunk), chunk.position)


@lru_cache(maxsize=16)
def _template(seconds: int, clock: Clock) -> str:
    """The ISO form of a second, with a place for the microseconds."""
    try:
        moment = _EPOCH + timedelta(seconds=seconds)
    except OverflowError:
        moment = (datetime.max if seconds > 0 else datetime.min).replace(tzinfo=UTC, microsecond=0)
    try:
        text = (moment.astimezone() if clock == "absolute" else moment).isoformat()
    except (OverflowError, OSError, ValueError):
        text = moment.isoformat()
    return f"{text[:19]}.%06d{text[19:]}"


def iso_time(time: int | None, clock: Clock) -> str | None:
    """In this machine's zone. A clock that has no date counts from 1970-01-01 UTC."""
    if time is None:
        return None
    seconds, microseconds = divmod(time // 1000, 1_000_000)
    return _template(seconds, clock) % microseconds


def time_of_day(time: int | None, clock: Clock) -> str:
    """As 10:00:00.125, or empty."""
    return (iso_time(time, clock) or "")[11:23]
