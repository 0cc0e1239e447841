"""strace of the host's program: its reads and writes, a link for each descriptor."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import dump_row
from captures.text.stamps import StampReader, nanoseconds

_PREFIX = (
    r"(?:(?:\[pid {1,8})?(?P<pid>[0-9]{1,8})\]? {1,8})?"
    r"(?: {0,8}(?P<stamp>[0-9]{2}:[0-9:]{5}(?:[.,][0-9]{1,9})?|[0-9]{1,10}[.,][0-9]{1,9}) )?"
)
_TRANSFERS: dict[str, Side] = {
    "write": HOST,
    "send": HOST,
    "sendto": HOST,
    "read": DEVICE,
    "recv": DEVICE,
    "recvfrom": DEVICE,
}
_DESCRIPTOR = r"(?P<descriptor>[0-9]{1,6})(?:<(?P<path>[^\n]{1,1024}?)>)?"
SIGNATURE = signature(rf'{_PREFIX}(?:{"|".join(_TRANSFERS)})\({_DESCRIPTOR}, "')

_CALL = re.compile(rf" *+{_PREFIX}(?:(?P<name>\w{{1,16}})\(|<\.\.\. (?P<resumed>\w{{1,16}}) resumed> ?)(?P<rest>.*)")
_FIRST_ARGUMENT = re.compile(rf"{_DESCRIPTOR}(?=[,) ])")
_RESULT = re.compile(r"\) *+= (?P<value>-?[0-9]{1,10})(?:.*<(?P<duration>[0-9]{1,6}[.,][0-9]{1,9})>)?")
_ESCAPE = re.compile(rb"\\(?:x([0-9A-Fa-f]{2})|([0-3][0-7]{2}|[0-7]{1,2})|([^x]))")
_LETTERS = {b"t": b"\t", b"n": b"\n", b"v": b"\v", b"f": b"\f", b"r": b"\r", b"a": b"\a", b"b": b"\b"}
_DUMP_ROW = re.compile(r" *+\| [0-9A-Fa-f]{5,8}  (.*)")
_SERIAL_PORT = re.compile(r"/dev/(?:tty\w|pts/|serial/|rfcomm)")
_UNFINISHED = "<unfinished ...>"
_LONGEST_RESULT = 400
_MAX_REMEMBERED = 4096


@dataclass
class _Transfer:
    """A call's bytes, held until it is known whether dump rows follow with more of them."""

    chunk: Chunk
    length: int
    dumped: bytearray


def read(document: Document) -> Iterator[Chunk]:
    calls = _SystemCalls(document)
    cut: _Transfer | None = None
    for number, line in document.lines():
        if row := _DUMP_ROW.match(line):
            if cut:
                cut.dumped += dump_row(row[1])[0]
            continue
        if cut:
            yield from _with_loss(document, cut)
            cut = None
        if (call := _CALL.match(line)) and (transfer := calls.transfer(call, number)):
            if len(transfer.chunk.data) == transfer.length:
                yield transfer.chunk
            else:
                cut = transfer
    if cut:
        yield from _with_loss(document, cut)


def _with_loss(document: Document, transfer: _Transfer) -> Iterator[Chunk]:
    chunk = transfer.chunk
    if data := max(chunk.data, bytes(transfer.dumped[: max(0, transfer.length)]), key=len):
        yield replace(chunk, data=data)
    if transfer.length < 0:
        yield document.damaged(chunk.link, chunk.side, chunk.time, chunk.position)
    elif lost := transfer.length - len(data):
        document.warn(
            f"strace cut long strings short, first in line {chunk.position}. Capture again with strace -xx -s 4096.",
            f"strace обрезал длинные строки, впервые в строке {chunk.position}. Повторите запись с strace -xx -s 4096.",
            topic="cut strings",
        )
        yield document.gap(chunk.link, chunk.side, chunk.time, chunk.position, lost)


class _SystemCalls:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._stamps = StampReader(document)
        self._links: dict[tuple[str, str], Link] = {}
        # For each open descriptor, its path and whether that is an ordinary file.
        self._opened: dict[str, tuple[str, bool]] = {}
        self._unfinished: dict[str, str] = {}
        # A trace of one descriptor was narrowed to the port by whoever made it.
        self._is_narrowed = len({call["descriptor"] for call in SIGNATURE.finditer("\n" + document.sample)}) == 1

    def transfer(self, call: re.Match[str], number: int) -> _Transfer | None:
        """What a line moved, if anything; a length of -1 says that the line is cut before its result."""
        for table in (self._links, self._opened, self._unfinished):
            if len(table) > _MAX_REMEMBERED:
                table.clear()
        name, rest = call["name"] or call["resumed"], call["rest"].rstrip()
        if call["resumed"]:
            rest = self._unfinished.pop(call["pid"], "") + rest
        if rest.endswith(_UNFINISHED):
            rest = rest.removesuffix(_UNFINISHED)
            if _TRANSFERS.get(name) != HOST:
                self._unfinished[call["pid"]] = rest
                return None
        text, tail = _string(rest)
        result = _RESULT.search(tail[-_LONGEST_RESULT:])
        if name in ("open", "openat") and result:
            path = _unescape(text).decode(errors="replace")
            self._opened[result["value"]] = path, _is_file(path, tail)
        argument = _FIRST_ARGUMENT.match(rest)
        if argument and name == "close":
            self._opened.pop(argument["descriptor"], None)
        if not argument or name not in _TRANSFERS or not (link := self._link(argument)):
            return None
        data = _unescape(text)
        length = int(result["value"]) if result else _requested(tail, name)
        if not data or (result and length <= 0):
            return None
        time = self._time(call["stamp"] or "", link)
        # A call is stamped when it starts, and a read's bytes come when it ends.
        if time and result and result["duration"] and call["name"] and _TRANSFERS[name] == DEVICE:
            time += nanoseconds(result["duration"])
        chunk = self._document.chunk(link, _TRANSFERS[name], data[:length] if length > 0 else data, time, number)
        return _Transfer(chunk, length, bytearray())

    def _time(self, stamp: str, link: Link) -> int | None:
        # A small count of seconds comes from -r, and is the time since the line above, of whichever thread.
        return self._stamps.read(stamp, link) if ":" in stamp or stamp[:10].isdigit() else None

    def _link(self, argument: re.Match[str]) -> Link | None:
        """The link of a descriptor; None for one that is known to be a file or a pipe."""
        descriptor = argument["descriptor"]
        path = _unescape(argument["path"] or "").decode(errors="replace")
        path, is_file = (path, _is_file(path)) if path else self._opened.get(descriptor, ("", False))
        if is_file and not self._is_narrowed:
            return None
        if (descriptor, path) not in self._links:
            name = path or (self._document.name if self._is_narrowed else f"fd {descriptor}")
            link = Link("".join(filter(str.isprintable, name)), stamped_by_program=True)
            link.transport = "tcp" if path.startswith("TCP") else "udp" if path.startswith("UDP") else "serial"
            is_port = bool(_SERIAL_PORT.match(path)) and int(descriptor) > 2
            link.may_be_foreign = not (self._is_narrowed or is_port)
            self._links[descriptor, path] = link
        return self._links[descriptor, path]


def _is_file(path: str, flags: str = "") -> bool:
    """A port may be opened through a link of any name; O_NOCTTY gives it away."""
    if path.startswith("/dev/") or "O_NOCTTY" in flags:
        return False
    return path.startswith(("/", "pipe:", "anon_inode:")) or "O_RDONLY" in flags or "O_WRONLY" in flags


def _requested(tail: str, name: str) -> int:
    """The length that an unfinished write asks for."""
    count = re.match(r"(?:\.\.\.)?, ([0-9]{1,10})[ ,]", tail)
    return int(count[1]) if count and _TRANSFERS[name] == HOST else -1


def _string(arguments: str) -> tuple[str, str]:
    """The first string among the arguments, still escaped, and what follows it."""
    _, quote, rest = arguments.partition('"')
    if not quote:
        return "", arguments
    end = rest.replace("\\\\", "..").replace('\\"', "..").find('"')
    if end < 0:
        # The line is cut, perhaps inside its last escape.
        return rest[: max(0, rest.rfind("\\"))], ""
    return rest[:end], rest[end + 1 :]


def _unescape(text: str) -> bytes:
    return _ESCAPE.sub(_escaped_byte, text.encode())


def _escaped_byte(escape: re.Match[bytes]) -> bytes:
    hexadecimal, octal, letter = escape.groups()
    if letter:
        return _LETTERS.get(letter, letter)
    return bytes([int(hexadecimal, 16) if hexadecimal else int(octal, 8)])
