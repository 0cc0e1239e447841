"""Time stamps as logs write them, turned into nanoseconds on one clock.

    02.03.2026 10:00:00.045    absolute; in this machine's time zone, unless the stamp names one
    10:00:00,045               time of day; a step back of over half a day is taken for midnight
    [12.045]                   relative; or absolute, if the number is large enough to count from 1970

A date such as 02/03/26 may begin with its day or its month. The file's other dates decide. Where they cannot, the day
comes first unless the time has AM or PM, and the user is told what was assumed.
"""

import re
from collections import Counter
from datetime import UTC, date, datetime, timedelta, timezone
from itertools import islice, pairwise

from captures.chunk import SECOND, Clock, Link
from captures.source import Inferred
from captures.text.named_file import NamedFile

_DAY = 86_400 * SECOND
_MONTHS_EN = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHS_RU = ("янв", "фев", "мар", "апр", "мая", "июн", "июл", "авг", "сен", "окт", "ноя", "дек")
_MONTHS = {name: number for names in (_MONTHS_EN, _MONTHS_RU) for number, name in enumerate(names, 1)}
# A count of seconds this large is a date after 2001, not the age of a capture.
_EPOCH_SECONDS = 10**9

_AFTER_TIME = r"(?: ?(?P<half>[AP]M)\b)?(?P<zone>Z\b| ?UTC\b| ?[+-][01][0-9]:?[0-5][0-9]\b)?"
_TIME = re.compile(
    r"(?<![0-9:])(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9]):(?P<second>[0-6][0-9])"
    r"(?:[.,](?P<fraction>[0-9]{1,12})|:(?P<milliseconds>[0-9]{3}))?(?![0-9]|:[0-9A-F]{2}\b)"
    rf"{_AFTER_TIME}",
    re.IGNORECASE,
)
# These could be a date, a version or any number, so they count only with a date before them or milliseconds behind.
_ODD_TIME = re.compile(
    r"(?:(?<=20[0-9]{2}[01][0-9][0-3][0-9])|(?<![0-9.]))(?P<hour>[012][0-9])(?P<between>[-._:]?)(?P<minute>[0-5][0-9])"
    r"(?P=between)(?P<second>[0-5][0-9])(?:[.,](?P<fraction>[0-9]{1,9})|[-_:]?(?P<milliseconds>[0-9]{3}))?(?![0-9])"
    rf"{_AFTER_TIME}",
    re.IGNORECASE,
)
_DATE = (
    r"(?<![0-9])(?:(?P<compact>20[0-9]{6})|"
    r"(?P<a>[0-9]{1,4}|[^\W\d]{3,9})(?P<separator>[-./ ])"
    r"(?P<b>[0-9]{1,2}|[^\W\d]{3,9}),?(?P=separator)(?P<c>[0-9]{1,4}))"
)
# Between a date and its time there may be a word: "at", "г.", or the name of a field.
_DATE_BEFORE_TIME = re.compile(rf"{_DATE}[\W_]{{0,4}}(?:[^\W\d]{{1,4}}\W{{0,4}})?$", re.IGNORECASE)
_DATE_AFTER_TIME = re.compile(rf"[\W_]{{1,4}}{_DATE}(?![0-9]|[-:][0-9A-F]{{2}})", re.IGNORECASE)
# As C's ctime writes it: Mar  2 10:00:00 2026.
_DAY_BEFORE_TIME = re.compile(r"(?P<month>[^\W\d]{3}) {1,2}(?P<day>[0-9]{1,2}) $")
_YEAR_AFTER_TIME = re.compile(r"(?: [A-Z]{3,4})? (20[0-9]{2})\b")
_LONGEST_DATE = 32
# No log of these devices is older, so 26-03-02 begins with its year.
_EARLIEST_SHORT_YEAR = 10
_LEADING_STAMP = re.compile(
    r"^([^0-9\n]{0,24}(?:[0-9]{2,4}[-./][0-9]{2}[-./][0-9]{2,4}[^0-9\n]{1,6})?"
    r"[0-9]{2}:[0-9]{2}:(?:[0-9]{2}[.,:](?=[0-9]{3}))?)"
    r"([0-9]{2,9})(?![0-9]|[.,:][0-9])(.*)",
    re.MULTILINE,
)
_STAMPS_COMPARED = 100
_MORE_OF_A_STAMP = frozenset("0123456789.,:")
_SECONDS_ALONE = re.compile(r"[> \t\[(+]{0,24}(?P<seconds>-?[0-9]{1,10}[.,][0-9]{1,12}) ?s?[\]): \t]{0,8}")
_YEAR_LAST_DATE = re.compile(r"\b([0-9]{1,2})[/-]([0-9]{1,2})[/-](?:20)?[0-9]{2}[^0-9\n]{1,6}[0-9]{1,2}:")


def nanoseconds(seconds: str) -> int:
    """A decimal count of seconds, with a point or a comma, exactly."""
    whole, _, fraction = seconds.replace(",", ".").partition(".")
    return int(whole + fraction[:9].ljust(9, "0"))


def _step(fraction: str) -> int:
    """The nanoseconds that the last digit of a fraction of a second stands for."""
    return int(10 ** (9 - min(len(fraction), 9)))


def _times(text: str) -> list[re.Match[str]]:
    if times := list(_TIME.finditer(text, 0, 400)):
        return times
    position = 0
    while time := _ODD_TIME.search(text, position, 400):
        has_milliseconds = time["between"] and len(time["fraction"] or time["milliseconds"] or "") == 3
        if has_milliseconds or ((dated := _date_before(time)) and dated["separator"] != " "):
            return [time]
        position = time.start() + 1
    return []


def _date_before(time: re.Match[str]) -> re.Match[str] | None:
    return _DATE_BEFORE_TIME.search(time.string, max(0, time.start() - _LONGEST_DATE), time.start())


def has_time(text: str) -> bool:
    return bool(_times(text))


def leading_stamp(sample: str) -> tuple[str, int]:
    """The pattern of the stamp that most lines begin with, and the nanoseconds that its last digit stands for.

    The pattern's second group is the stamp's last number, and its first all that comes before.
    """
    shapes = Counter(
        (re.sub("[0-9]", "[0-9]", re.escape(line[1])), len(line[2]))
        for line in islice(_LEADING_STAMP.finditer(sample), _STAMPS_COMPARED)
        if not _TIME.search(line[3], 0, 100)
    )
    if not shapes:
        return "(?!)()()", 0
    before, digits = shapes.most_common(1)[0][0]
    return f"({before})([0-9]{{{digits}}})(?![0-9]|[.,:][0-9])", SECOND if digits == 2 else _step("0" * digits)


class StampReader:
    """Reads the stamps of one file. The first stamp decides the kind of clock."""

    def __init__(self, document: NamedFile) -> None:
        self.clock: Clock = "none"
        self.resolution = 0
        self._document = document
        self._month_first: bool | None = None
        self._date: date | None = None
        self._last_time_of_day = 0
        self._days = 0
        # The text up to the seconds of the last stamp, and its layout, so that the same minute is parsed only once.
        self._minute_text = "\n"
        self._minute = 0
        self._before = ""
        self._layout = (0, 0, 0, 0, 0)

    def read(self, text: str, link: Link) -> int | None:
        """The time in `text`, if there is one. The link learns what kind of clock that is."""
        time, _ = self.split(text)
        if time is not None:
            self.describe(link)
        return time

    def describe(self, link: Link) -> None:
        link.clock, link.resolution = self.clock, self.resolution

    def split(self, text: str) -> tuple[int | None, str]:
        """The time in `text`, and the text without its stamp."""
        if text.startswith(self._minute_text):
            second, fraction, fraction_end, end, step = self._layout
            digits = text[second : second + 2] + text[fraction:fraction_end]
            if (
                digits.isdecimal()
                and len(text) >= end
                and text[fraction_end : fraction_end + 1] not in _MORE_OF_A_STAMP
            ):
                return self._minute + int(digits) * step, self._before + text[end:]
        return self._parse(text)

    def _parse(self, text: str) -> tuple[int | None, str]:
        # Of a logcat stamp and the driver's own behind it, the later one is nearer to the event and has a year.
        times = _times(text)
        if not times:
            return self._parse_seconds(text)
        time = times[-1]
        dated = _date_before(time)
        day = self._day(dated) if dated else None
        minute = self._minute_of(time, day or self._day_behind(time))
        if minute is None:
            return None, text
        fraction = time["fraction"] or time["milliseconds"] or ""
        step = _step(fraction)
        self.resolution = min(self.resolution or step, step)
        start = dated.start() if dated and day else time.start()
        self._before = text[:start] if len(times) == 1 else text[: times[0].start()] + text[times[0].end() : start]
        second = time.start("second")
        self._minute, self._minute_text = minute, text[:second] if len(fraction) <= 9 else "\n"
        fraction_start = max(second + 2, time.start("fraction"), time.start("milliseconds"))
        self._layout = (second, fraction_start, fraction_start + len(fraction), time.end(), step)
        return minute + nanoseconds(f"{time['second']}.{fraction}"), self._before + text[time.end() :]

    def _parse_seconds(self, text: str) -> tuple[int | None, str]:
        match = _SECONDS_ALONE.fullmatch(text)
        if not match:
            return None, text
        time = nanoseconds(match["seconds"])
        clock: Clock = "absolute" if time >= _EPOCH_SECONDS * SECOND else "relative"
        return self.counted(time, _step(match["seconds"].replace(",", ".").partition(".")[2]), clock), ""

    def counted(self, time: int, step: int, clock: Clock) -> int | None:
        """A stamp that is only a number; None if the file's stamps are on another kind of clock."""
        if self.clock not in ("none", clock):
            return None
        self.clock, self.resolution = clock, min(self.resolution or step, step)
        return time

    def _day_behind(self, time: re.Match[str]) -> date | None:
        text = time.string
        if (year := _YEAR_AFTER_TIME.match(text, time.end())) and (
            day := _DAY_BEFORE_TIME.search(text, 0, time.start())
        ):
            return _date(year[1], day["month"], day["day"])
        dated = _DATE_AFTER_TIME.match(text, time.end())
        return self._day(dated) if dated else None

    def _minute_of(self, time: re.Match[str], day: date | None) -> int | None:
        hour, minute = int(time["hour"]), int(time["minute"])
        if time["half"]:
            hour = hour % 12 + (12 if time["half"].upper() == "PM" else 0)
        if hour > 23 or self.clock == "relative":
            return None
        if self.clock == "none":
            self.clock = "absolute" if day else "time-of-day"
        time_of_day = (hour * 60 + minute) * 60 * SECOND
        if day and self.clock == "absolute":
            self._date, self._days = day, 0
        elif time_of_day < self._last_time_of_day - _DAY // 2:
            self._days += 1
        elif time_of_day > self._last_time_of_day + _DAY * 23 // 24 and self._days:
            # Another thread's line, stamped just before midnight and written just after.
            self._days -= 1
        self._last_time_of_day = time_of_day
        if self.clock == "time-of-day":
            return self._days * _DAY + time_of_day
        if self._date is None:
            return None
        day = self._date + timedelta(days=self._days)
        try:
            return int(datetime(day.year, day.month, day.day, hour, minute, tzinfo=_zone(time)).timestamp()) * SECOND
        except (OSError, OverflowError):
            # Windows knows no local time close to 1970, which is where a till with a dead battery starts.
            return (day - date(1970, 1, 1)).days * _DAY + time_of_day

    def _day(self, match: re.Match[str]) -> date | None:
        a, b, c = match.group("a", "b", "c")
        if compact := match["compact"]:
            year, month, day = compact[:4], compact[4:6], compact[6:]
        elif not a.isdigit():
            month, day, year = a, b, c
        elif not b.isdigit():
            day, month, year = a, b, c
        elif match["separator"] == " ":
            return None
        elif len(a) == 4 or (len(c) == 2 and int(c) < _EARLIEST_SHORT_YEAR <= int(a)):
            year, month, day = a, b, c
        elif int(b) > 12 or (int(a) <= 12 and match["separator"] != "." and self._is_month_first(match)):
            month, day, year = a, b, c
        else:
            day, month, year = a, b, c
        found = _date(year, month, day)
        if (
            found
            and match["separator"] != "."
            and (a or "").isdigit()
            and b.isdigit()
            and len(a) < 4
            and max(int(a), int(b)) > 12
        ):
            self._month_first = int(b) > 12
        return found

    def _is_month_first(self, match: re.Match[str]) -> bool:
        if self._month_first is None:
            self._month_first = _month_comes_first(self._document.sample)
        if self._month_first is not None or int(match["a"]) == int(match["b"]):
            return bool(self._month_first)
        written = match.string[match.start("a") : match.end("c")]
        self._month_first = bool(re.search(r":[0-9.]{2,12} ?[AP]M\b", match.string[:400]))
        en, ru = ("month", "месяц") if self._month_first else ("day", "день")
        self._document.warn(
            f"the date {written} does not show which is the day and which the month; it was read {en} first.",
            f"по дате {written} не понять, где день, а где месяц; принято, что первым идёт {ru}.",
            kind=Inferred,
        )
        return self._month_first


def _date(year: str, month: str, day: str) -> date | None:
    month_number = int(month) if month.isdigit() else _MONTHS.get(month[:3].lower(), 0)
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), month_number, int(day))
    except ValueError:
        return None
    return found if 1970 <= found.year < 2200 else None


def _month_comes_first(sample: str) -> bool | None:
    """What the dates in the sample prove: by a number over 12, or by the number that steps on at midnight."""
    dates = list(dict.fromkeys((int(a), int(b)) for a, b in _YEAR_LAST_DATE.findall(sample)))
    for first, second in dates:
        if max(first, second) > 12:
            return second > 12
    for (first, second), following in pairwise(dates):
        if following in ((first + 1, second), (first, second + 1)):
            return following[0] == first
    return None


def _zone(time: re.Match[str]) -> timezone | None:
    if not time["zone"]:
        return None
    offset = time["zone"].strip().replace(":", "")
    if offset[0] not in "+-":
        return UTC
    return timezone(timedelta(hours=int(offset[:3]), minutes=int(offset[0] + offset[3:])))
