"""How times, places and sides are put into words."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import PurePath

from analyzer.exchange import Event
from captures.chunk import MILLISECOND, SECOND, Clock, Side
from dissectors.language import Phrase, printable

SIDES: dict[Side | str | None, Phrase] = {
    "host": Phrase("host", "хост"),
    "device": Phrase("device", "устройство"),
    "line": Phrase("line", "линия"),
    None: Phrase("unknown side", "сторона неизвестна"),
}
_UNITS = {"line": Phrase("line", "строка"), "packet": Phrase("packet", "пакет"), "byte": Phrase("byte", "байт")}
_MILLISECONDS = Phrase("{value} ms", "{value} мс")
_SECONDS = Phrase("{value} s", "{value} с")
_MINUTES = Phrase("{minutes} min {seconds} s", "{minutes} мин {seconds} с")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def duration(nanoseconds: float) -> Phrase:
    if nanoseconds < SECOND:
        milliseconds = nanoseconds / MILLISECOND
        return _MILLISECONDS.fill(value=f"{round(milliseconds, 1 if milliseconds < 10 else None):g}")
    if nanoseconds < 120 * SECOND:
        return _SECONDS.fill(value=f"{nanoseconds / SECOND:.1f}")
    minutes, seconds = divmod(round(nanoseconds / SECOND), 60)
    return _MINUTES.fill(minutes=minutes, seconds=seconds)


def place(event: Event, *, with_file: bool = False) -> Phrase:
    """Where in its file an event is, as "line 12"; empty for a live capture that does not count."""
    chunk = event.chunk
    if not chunk.position and chunk.file is None:
        return Phrase("", "")
    prefix = printable(PurePath(chunk.file).name) + ", " if with_file and chunk.file else ""
    unit = _UNITS[chunk.link.position_unit]
    return Phrase(f"{prefix}{unit.en} {chunk.position}", f"{prefix}{unit.ru} {chunk.position}")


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
