"""The javapos driver's error lines, which people paste alone: the device's error code, its text, the bare request."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk
from captures.text.account.entries import LoggedLink
from captures.text.account.telling import read_with_account
from captures.text.document import Document, signature
from captures.text.stamps import StampReader

_LINE = (
    r"(?<![\w.,:])(?P<code>[0-9]{1,3}), [^\W\d][^\n]{2,160}, (?P<request>(?:[0-9A-F]{2}){%d,512})"
    r"(?=[ \t]{0,8}$|[`\"'*»)<]|\.(?!\.))"
)
# Only a request with a password tells such a line from a row of a table. Some commands have none.
SIGNATURE = signature(rf"(?![> \t])[^\n]{{0,200}}?{_LINE % 5}")
_ERROR = re.compile(_LINE % 1, re.IGNORECASE)

_LONGEST_LINE = 1500


def read(document: Document) -> Iterator[Chunk]:
    link = LoggedLink(document.name, stamped_by_program=True, bare_payloads=True)
    stamps = StampReader(document)

    def read_line(number: int, line: str) -> Iterator[Chunk]:
        error = _ERROR.search(line) if len(line) <= _LONGEST_LINE else None
        if error and 0 < int(error["code"]) <= 0xFF:
            document.warn(
                "it holds only the driver's error lines. Each gives a request; the reply is rebuilt from the code.",
                "здесь только строки драйвера об ошибках. В каждой есть запрос; ответ восстановлен по коду ошибки.",
            )
            request = bytes.fromhex(error["request"])
            command = request[: 2 if request[0] == 0xFF else 1]
            time = stamps.read(line[: error.start()], link)
            yield document.chunk(link, HOST, request, time, number)
            yield document.chunk(link, DEVICE, command + bytes([int(error["code"])]), time, number)

    return read_with_account(document, stamps, link, read_line)
