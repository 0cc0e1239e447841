"""The log of the cashcore firmware on Android tills: a bare payload and its length on one line."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk, Side
from captures.source import Inferred
from captures.text.account.entries import LoggedLink
from captures.text.account.telling import read_with_account
from captures.text.document import Document, signature
from captures.text.stamps import StampReader

_MESSAGE = re.compile(
    r"КОМАНДА ККТ [0-9A-F]{2,4}h (?:[\"«][^\n]{0,120}?[\"»] )?"
    r"(?P<kind>запрос|ответ) длиной (?P<length>[0-9]{1,5}): ?(?P<hex>[0-9A-F ]*)",
    re.IGNORECASE,
)
SIGNATURE = signature(rf"(?![> \t])[^\n]{{0,200}}?{_MESSAGE.pattern}")

_WHOLE_BYTES = re.compile(r"(?: ?[0-9A-Fa-f]{2}){0,4096}")
_REFUSAL = re.compile(
    r"КОМАНДА (?:ККТ )?(?P<command>(?:[0-9A-F]{2}){1,2})h.{0,130}?Код ошибки (?P<code>[0-9A-F]{2})h", re.IGNORECASE
)


def read(document: Document) -> Iterator[Chunk]:
    link = LoggedLink(document.name, stamped_by_program=True, bare_payloads=True)
    stamps = StampReader(document)
    unanswered = b""

    def read_line(number: int, line: str) -> Iterator[Chunk | None]:
        nonlocal unanswered
        if (message := _MESSAGE.search(line)) and (digits := _WHOLE_BYTES.match(message["hex"])):
            side: Side = HOST if message["kind"].lower() == "запрос" else DEVICE
            data = bytes.fromhex(digits[0])
            unanswered = data if side == HOST else b""
            # Whether the length counts the command code is not known, so only a payload short either way is cut.
            is_whole = len(data) >= int(message["length"])
            yield from document.row(link, side, (data, is_whole), stamps.read(line[: message.start()], link), number)
        elif (refusal := _REFUSAL.search(line)) and unanswered.startswith(bytes.fromhex(refusal["command"])):
            document.warn(
                "a refusal is logged in words; the reply is rebuilt from its code.",
                "отказ записан словами; ответ восстановлен по коду ошибки.",
                kind=Inferred,
            )
            unanswered, time = b"", stamps.read(line[: refusal.start()], link)
            yield document.chunk(link, DEVICE, bytes.fromhex(refusal["command"] + refusal["code"]), time, number)
            yield None

    return read_with_account(document, stamps, link, read_line)
