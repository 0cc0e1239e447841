"""What rotation adds to a file's name: a date, a serial number, or a word such as "old"."""

import re
from typing import NamedTuple

_PACKED = re.compile(r"\.(?:gz|bz2|xz|zip)$")
_DATE = re.compile(
    r"[-_. ]?(?<!\d)(?:(?P<year>20\d\d)[-_.]?(?P<month>[01]\d)[-_.]?(?P<day>[0-3]\d)"
    r"|(?P<day_first>[0-3]\d)[-_.]?(?P<month_second>[01]\d)[-_.]?(?P<year_last>20\d\d))(?P<time>(?:[-_t ]?\d+)*)"
)
# The last number of an IP address is no mark.
_SERIAL = re.compile(
    r"(?<!\d\.\d)(?<!\d\.\d\d)(?<!\d\.\d{3})\.(\d{1,20})(?=\.[a-z]|$)"
    r"|_(0\d{4})(?!\d)"
    r"|(?:(?<=cap)|(?<=capng)|(?<=\.log))(\d{1,20})$"
)
_RETIRED = re.compile(r"[._](?:old|bak|prev)\b")
_ANY_NUMBER = re.compile(r"[-_. ]*(?:part)?\(?(\d+)\)?")
_DATE_ORDER = ("year", "year_last", "month", "month_second", "day", "day_first", "time")


class PartName(NamedTuple):
    # The path without its sure marks.
    stem: str
    # Empty if the name has none.
    date: str
    number: int | None
    # Recorders count up from the oldest; loggers push each part to the next number, so that the oldest is the highest.
    # None where the name does not tell, as in x.1.log.
    counts_up: bool | None
    is_retired: bool

    @property
    def family(self) -> str:
        """The path without any number in its name."""
        folder, _, name = self.stem.rpartition("/")
        return f"{folder}/{_ANY_NUMBER.sub('', name)}"


def part_name(path: str) -> PartName:
    folder, _, name = path.replace("\\", "/").lower().removeprefix("./").rpartition("/")
    name, date = _PACKED.sub("", name), ""
    if found := _DATE.search(name):
        date = "".join(found.groupdict("")[key] for key in _DATE_ORDER)
        name = name.replace(found[0], "", 1)
    digits = next((digits for found in _SERIAL.findall(name) for digits in found if digits), "")
    is_recorded = bool(date) or ".pcap" in name or (len(digits) > 1 and digits.startswith("0"))
    counts_up = is_recorded or (None if digits and not name.endswith(digits) else False)
    stem, retired = _RETIRED.subn("", _SERIAL.sub("", name))
    parsed = PartName(f"{folder}/{stem}", date, int(digits) if digits else None, counts_up, bool(retired))
    # Some loggers pack each old part into a ZIP of its own, beside the current one.
    if folder.endswith(".zip"):
        archive = part_name(folder)
        beside, _, archive_stem = archive.stem.rpartition("/")
        if archive_stem in (stem, stem.rpartition(".")[0]):
            return (parsed if date or digits else archive)._replace(stem=f"{beside}/{stem}")
    return parsed
