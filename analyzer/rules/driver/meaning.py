"""What the words of a logged failure mean. The tables behind this load only when a log has a failure."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from captures.chunk import DEVICE, HOST, Side
from dissectors.registry import all_protocols

if TYPE_CHECKING:
    from analyzer.explanations.subjects import Match, Subject
    from dissectors.lookup import Cause
    from dissectors.protocol import Protocol

WITHHELD = "…"
# A method's result, which `failures_in` would not take for a code without a word that says so.
_BARE_RESULT = re.compile(r"(TDrv\w\w[ .]\w+): (-?\d{1,3})$")
# Behind a code that says only "failed".
_QUOTED_REASON = re.compile(r", '(.+)'$")
# With no more words than these, it is the driver that waited in vain, and not the device.
_MERE_SILENCE = re.compile(
    r"(?i)(?:^|: |- )(?:(?:device |read |receive )?time-?out(?: error)?|no (?:answer|response|reply)|"
    r"тайм-?аут(?: ответа)?|нет ответа|(?:истекло|превышено) время ожидания(?: ответа)?)\W*$"
)
_VAGUE_LINK_FAILURES = ("NoConnection", "Inout error", "SocketTimeoutException")
# The name of a call that failed, and the request behind an error's text, say nothing of the cause.
_BARE_FAILURE = re.compile(r"\w+\(\) fail$|(?<=[а-я]), (?:[0-9A-F]{2})+$")
_MERE_CODE = re.compile(r"(?i)\W*(?:ошибка|код ошибки|error|error code|result ?code)\W+\w{1,5}\W*")
# Words alone are taken for a device's error only if they are this close to its text.
_SAME_WORDS = 0.9
# A driver may carry the documents to the OFD, and that link is not the device's.
_OF_THE_OFD = re.compile(r"FSService|FDOService|\bOFD\b|\bОФД\b")
_MOST_RIVALS = 3


class Meaning(NamedTuple):
    """A device's error or a driver's result; neither, if the words are not known."""

    note: str
    subject: Subject | None = None
    # The errors of other families that the words could as well name.
    rivals: tuple[Subject, ...] = ()
    # No code names the subject, and the words only resemble its own.
    is_worded: bool = False

    @property
    def is_device_error(self) -> bool:
        return self.subject is not None and self.subject.topic == "error"

    @property
    def cause(self) -> Cause | None:
        return self.subject.declaration.cause if self.subject and not self.is_device_error else None

    @property
    def is_of_link(self) -> bool:
        return self.cause in ("no-link", "port")

    @property
    def weight(self) -> int:
        """How much it tells. The system's own words say more than the code that a driver makes of them."""
        if self.subject is None:
            return 0
        if self.cause is None and not self.is_device_error:
            return 1
        if self.cause == "no-link":
            return 2 if self.subject.spelled in _VAGUE_LINK_FAILURES else 3 if self.subject.code else 4
        return 5


def _matches(note: str, protocol: Protocol | None) -> list[Match]:
    from analyzer.explanations.failures import failures_in

    matches = failures_in(_BARE_RESULT.sub(r"\1 error \2", _BARE_FAILURE.sub("", note)), protocol)
    return [match for match in matches if match.exact or match.subject.topic != "error" or match.score >= _SAME_WORDS]


def _without_numbers(note: str) -> list[Match]:
    """What the words alone resemble. Beside a code that agrees, they need not be very close."""
    from analyzer.explanations.failures import failures_in

    return failures_in(re.sub(r"\w*\d\w*", "", _BARE_FAILURE.sub("", note)).strip(", "))


def _is_no_link(note: str) -> bool:
    """Every family has an error with these words too, about its own printer or storage, which fits less well."""
    return any(Meaning(note, match.subject).cause == "no-link" for match in _matches(note, None)[:1])


@lru_cache(1024)
def meaning_of(note: str, protocol: Protocol | None, driver: str) -> Meaning:
    """`protocol` is the family that the bytes show. Without one, the driver's name may tell it."""
    meaning = _meaning_for_device(note, protocol, driver)
    return Meaning(note) if meaning.is_of_link and _OF_THE_OFD.search(note) else meaning


def _meaning_for_device(note: str, protocol: Protocol | None, driver: str) -> Meaning:
    from analyzer.explanations.log_lines import narrowed
    from dissectors.drivers.system import NO_CONNECTION

    families, _ = narrowed(driver, all_protocols())
    protocol = protocol or (families[0] if len(families) == 1 else None)
    matches = _matches(note, protocol) if note != WITHHELD else []
    is_worded = bool(note != WITHHELD and not any(match.exact for match in matches))
    if _MERE_SILENCE.search(note) or (is_worded and _is_no_link(note)):
        return Meaning(note, _matches(NO_CONNECTION.name, None)[0].subject)
    if not matches:
        return Meaning(note)
    best = max(
        (each for each in matches if each.exact),
        key=lambda each: Meaning(note, each.subject).weight,
        default=matches[0],
    )
    subject = best.subject
    if Meaning(note, subject).weight == 1 and (words := _QUOTED_REASON.search(note)):
        reason = meaning_of(words[1], protocol, driver)
        return reason._replace(note=note) if reason.subject else Meaning(note, subject)
    if subject.topic != "error" or protocol or [each.subject for each in _without_numbers(note)[:1]] == [subject]:
        return Meaning(note, subject, is_worded=not best.exact)
    others = {
        match.subject.protocol: match.subject
        for match in reversed(matches)
        if match.subject.topic == "error" and match.subject.protocol is not subject.protocol and match.exact
    }
    return Meaning(note, subject, tuple(reversed(others.values()))[:_MOST_RIVALS] if best.exact else (), not best.exact)


def whose_failure(line: str, *, is_of_device: bool) -> Side | None:
    if _MERE_SILENCE.search(line):
        return HOST if is_of_device else None
    if not _is_beyond_doubt(line, is_of_device):
        return None
    return DEVICE if meaning_of(line, None, "").is_device_error else HOST


def _is_beyond_doubt(line: str, is_of_device: bool) -> bool:
    """For a line of any program. A number alone may be anybody's code, so the words or the subject have to agree."""
    matches = _matches(line, None)
    if is_of_device or not matches or _MERE_CODE.fullmatch(line):
        return bool(matches)
    wordless = {match.subject.name for match in _without_numbers(line)}
    is_specific = len(re.findall(r"[^\W\d]{2,}", line)) > 2 or bool(re.search(r"\d", line))
    return any(
        (match.subject.code is None or match.how is not None or (match.subject.name in wordless and is_specific))
        for match in matches
    )


def redacted_note(note: str, protocol: Protocol | None, driver: str) -> str:
    """Words that mean the same to `meaning_of`, and hold nothing of the original's but its code."""
    if not note:
        return note
    meaning = meaning_of(note, protocol, driver)
    subject = meaning.subject
    if subject is None:
        return WITHHELD
    family = f"{subject.protocol.id} " if subject.protocol and not meaning.rivals else ""
    if subject.code is None:
        return family + subject.spelled
    return f"{family}error {subject.code}" if subject.protocol else subject.alias
