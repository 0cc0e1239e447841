"""Tells what a line that is no traffic says, if anything.

Only the drivers whose signs the log has shown are tried, by one expression for all their lines. Most lines of a log
differ only in their stamps, so each is judged once.
"""

import re
from functools import cache

from captures.chunk import DEVICE, Side
from captures.device_ports import device_ports
from captures.frames import frame_test
from captures.text.account.drivers import DRIVERS, general
from captures.text.account.entries import FAILURES, Driver, Kind, Statement

LONGEST_NOTE = 400
_LONGEST_LINE = 2000
_MOST_REMEMBERED = 4096

# Of the lines that differ only in a stamp, one is enough to show a driver.
_OF_STAMPS = "0123456789.:,/ "

_LEVEL = r"(?:TRACE|DEBUG|INFO|WARN(?:ING)?|ERROR|FATAL)"
_THREAD = re.compile(
    rf"\[(\w[\w #./-]{{0,40}})\] (?:\[[^\]]{{1,40}}\] (?=\[[TDIWE]\]))?(?:\[[TDIWE]\]|\[? ?{_LEVEL}\b)"
    rf"|{_LEVEL} +(?:([0-9]{{8}}) |\[([\w #./-]{{1,40}})\] )|JPOS \[([^\]]{{1,40}})\]"
    # With no level beside it, a bare number may count bytes or lines, so it takes a word.
    r"|\[([Tt]:?[0-9]{1,8})\]|\b((?i:tid|thread(?: ?id)?|поток)\"?[ =:#-]{0,3}[0-9]{1,8})\b"
)
_STAMP = r"(?:[0-9]{2,4}[-./][0-9]{2}(?:[-./][0-9]{2,4})?[ T-])?[0-9]{1,2}:[0-9]{2}:[0-9]{2}(?:[.,:][0-9]+)?Z?"
_PREFIX = re.compile(
    rf"(?:.{{0,160}}?(?:\[[TDIWE]\]|\[ ?{_LEVEL} ?\])"
    rf"|[^a-zа-я]{{0,60}}?(?:\[[^\]]{{1,40}}\] )?\b{_LEVEL}\b(?! ?[-#(]?\d{{1,3}}\b)"
    rf"|(?:[\s\[>]*{_STAMP}[ \]]*)+|[VDIWE]/(?=com\.))?[\]\s>:|]*"
    r"(?:(?:[0-9]{8} )?(?:com\.shtrih|c\.s)\.[\w.$]+(?<!Exception)(?<!FSService)(?<!FDOService) ?[-:] +)?"
)
_STACK_FRAME = re.compile(r"(?:^|\s)(?:at|в) [\w.$<>`]+ ?\(|^[\s>]*(?:#|[\w.$]+ \(\w+\.java:\d+\))(?!\d)")
_SOMETHING = re.compile(r"\w")
_GROUP = re.compile(r"\(\?P<\w+>")
_LONG_NUMBER = re.compile(r"[0-9]{4,}(?<!100[0-9]{2})")
_MILLISECONDS = re.compile(r"\b([0-9]{1,7}) ?(?:ms|мс)\b")
_PLACE = re.compile(f"{general.SERIAL_PORT}|{general.ADDRESS}", re.IGNORECASE)
_HAS_CUE = re.compile("|".join(general.CUES)).search
_IS_OTHER_BUSINESS = re.compile(general.OTHER_BUSINESS).search
_NAMES_DEVICE = re.compile(general.DEVICE_WORDS).search
_GAVE_UP = re.compile(general.GAVE_UP).search

_SIZE = re.compile(general.SIZE, re.IGNORECASE)
_IS_NO_REPLY = re.compile(f"{general.NOT_A_REPLY}|{general.TROUBLE}|{general.GAVE_UP}", re.IGNORECASE).search

_Lines = list[tuple[Kind, re.Pattern[str]]]


def thread_of(line: str) -> str:
    found = _THREAD.search(line, 0, 200)
    return found[found.lastindex or 0] if found else ""


def without_size(line: str) -> str | None:
    """None unless the line counts bytes that have come, with no word of trouble."""
    rest, count = _SIZE.subn("", line[:_LONGEST_LINE])
    return rest if count and not _IS_NO_REPLY(line[:_LONGEST_LINE]) else None


def port_name(text: str) -> str:
    """One spelling for a port or an address, however a line gives it."""
    name = re.sub(r"^\w+://|^[\\.]+", "", text.strip())
    name = re.sub(r"(?i)(?: \(port |, ?port |, ?порт |, ?(?=[0-9]+$))", ":", name)
    return name.upper() if re.fullmatch(r"(?i)com\d+", name) else re.sub("^(?=tty)", "/dev/", name)


@cache
def _compiled(lines: tuple[tuple[Kind, str], ...]) -> _Lines:
    return [(kind, re.compile(pattern)) for kind, pattern in lines]


class Statements:
    def __init__(self, *, is_deaf: bool = False, is_quotation: bool = False) -> None:
        """A deaf one finds nothing, for a reading that only counts frames. In a quotation any line may be an
        error's text, with no word that says so."""
        self._is_deaf, self._is_quotation = is_deaf, is_quotation
        self._drivers: list[Driver] = []
        self._is_of_driver = re.compile("(?!)").search
        # By the line without its stamp.
        self._judged: dict[str, Statement | None] = {}
        self._known_failures: dict[tuple[str, bool], Side | None] = {}

    @property
    def driver(self) -> str:
        return self._drivers[0].name if self._drivers else ""

    @property
    def is_plain(self) -> bool:
        return bool(self._drivers) and all(driver.is_plain for driver in self._drivers)

    def look_for_drivers(self, block: str) -> bool:
        """Whether the block shows a driver that was not known to be in the log."""
        if self._is_deaf:
            return False
        if self._drivers and len(block) > _LONGEST_LINE * 16:
            # A log seldom changes its driver, and a part of each block will show that.
            lines = block[: _LONGEST_LINE * 4].split("\n")
            block = "\n".join({line.lstrip(_OF_STAMPS): line for line in lines}.values())
        found = [each for each in DRIVERS if each in self._drivers or any(sign in block for sign in each.signs)]
        if found == self._drivers:
            return False
        self._drivers = found
        patterns = "|".join(pattern for driver in found for _, pattern in driver.lines)
        self._is_of_driver = re.compile(_GROUP.sub("(?:", patterns)).search
        self._judged.clear()
        return True

    def of(self, line: str, stamp_width: int = 0) -> Statement | None:
        key = line[stamp_width:_LONGEST_LINE]
        if key not in self._judged:
            if len(self._judged) >= _MOST_REMEMBERED:
                self._judged.clear()
            self._judged[key] = self._judge(key)
        return self._judged[key]

    def reports_failure(self, block: str, *, is_short: bool) -> bool:
        """Whether a text with no traffic is worth a diagnosis. A long one has to be about the device."""
        self.look_for_drivers(block)
        if not (is_short or self._drivers or _NAMES_DEVICE(block.lower())):
            return False
        for line in block.split("\n"):
            statement = self.of(line)
            has_failed = statement and (
                statement.kind in FAILURES or (statement.kind == "returned" and statement.number)
            )
            if has_failed and (is_short or self._drivers or _NAMES_DEVICE(line.lower())):
                return True
        return False

    def _judge(self, line: str) -> Statement | None:
        if self._is_deaf:
            return None
        if self._is_of_driver(line):
            for driver in self._drivers:
                for kind, pattern in _compiled(tuple(driver.lines)):
                    if found := pattern.search(line):
                        is_nothing = kind == "routine" or (kind in FAILURES and _STACK_FRAME.search(line))
                        return None if is_nothing else _statement(kind, line, found)
        lowered = line.lower()
        if len(lowered) != len(line) or not (self._is_quotation or _HAS_CUE(lowered)) or _STACK_FRAME.search(line):
            return None
        for kind, pattern in _compiled(general.LINES):
            if found := pattern.search(lowered):
                return None if kind == "routine" else self._of_any_program(kind, line, found)
        found = _SOMETHING.search(lowered) if self._is_quotation else None
        return self._of_any_program("suspect", line, found) if found else None

    def _of_any_program(self, kind: Kind, line: str, found: re.Match[str]) -> Statement | None:
        lowered, statement = found.string, _statement(kind, line, found)
        names_device = bool(_NAMES_DEVICE(lowered))
        if _IS_OTHER_BUSINESS(lowered) and (kind != "suspect" or not names_device or _PLACE.search(line)):
            return None
        number = statement.port.rpartition(":")[2]
        # A driver's classes are named after the device, and it has connections of its own, to the OFD for one.
        if number.isdecimal() and (self._drivers or not names_device) and int(number) not in device_ports():
            return None
        if kind != "suspect":
            return statement
        # A driver logs what it takes for a failure at the level for that, which its own patterns have caught.
        is_traced = self._drivers and re.search(r"\[[TDI]\]|\b(?:TRACE|DEBUG)\b", line)
        if not is_traced and (side := self._whose_failure(statement.text, names_device)):
            return (
                statement._replace(kind="refused", gives_up=False)
                if side == DEVICE
                else statement._replace(kind="raised")
            )
        return statement._replace(kind="waited") if statement.gives_up and not is_traced else None

    def _whose_failure(self, text: str, names_device: bool) -> Side | None:
        key = _LONG_NUMBER.sub("0", text), names_device
        if key not in self._known_failures:
            if len(self._known_failures) >= _MOST_REMEMBERED:
                self._known_failures.clear()
            self._known_failures[key] = frame_test().whose_failure(text, is_of_device=names_device)
        return self._known_failures[key]


def _statement(kind: Kind, line: str, found: re.Match[str]) -> Statement:
    """`found` may be a match in the lowered line, so its groups are cut from the line itself."""
    parts = {name: line[found.start(name) : found.end(name)] for name, text in found.groupdict().items() if text}
    name, number, thread = parts.get("name", ""), int(parts.get("number", 0)), thread_of(line)
    if kind in ("call", "property"):
        return Statement(kind, "", thread, name, parts.get("arguments", "")[:LONGEST_NOTE])
    prefix = _PREFIX.match(line)
    text = " ".join(line[prefix.end() if prefix else 0 :].split())[:LONGEST_NOTE]
    if kind in ("returned", "answered"):
        return Statement(kind, text, thread, name, number=abs(int(parts.get("code", 0))))
    if kind in ("port", "settings"):
        return Statement(kind, text, thread, port=port_name(parts["port"]), number=number)
    place, wait = _PLACE.search(text), _MILLISECONDS.search(text)
    return Statement(
        kind,
        text,
        thread,
        port=port_name(place[0]) if place else "",
        number=number or (int(wait[1]) if wait else 0),
        gives_up=kind != "refused" and bool(_GAVE_UP(text.lower())),
    )
