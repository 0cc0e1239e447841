"""What the text before an arrow says: which port it is, which driver wrote it, or that the line is no traffic."""

import re
from typing import NamedTuple

from captures.chunk import Link
from captures.source import Unread
from captures.text.account.entries import LoggedLink
from captures.text.account.statements import thread_of
from captures.text.document import Document
from captures.text.lines.driver_quirks import Quirks, Repair
from captures.text.ports import MAX_PORTS

_LONGEST_PREFIX = 400

_PORT_NAME = re.compile(r"\bCOM[0-9]{1,3}\b|/dev/(?:tty|cu\.)[\w.]{1,32}")
_PORT_OPENED = re.compile(rf"(?i:port|open|порт).{{0,40}}?({_PORT_NAME.pattern})")
# fr_drv_ng names the object that wrote each line: SerialIO_0x..., TcpSocketIO_0x..., ProtocolV1_0x...
_DRIVER_OBJECT = re.compile(r"\[ {0,32}(?P<name>(?P<kind>[A-Za-z]\w{1,40}?)_(?:0x)?[0-9A-Fa-f]{6,16}) {0,32}\]")
_CALL = re.compile(r"\w\([^():]{0,200}\) *$")
_LOG_LEVEL = re.compile(r"\b(?:TRACE|DEBUG|INFO|WARN|ERROR)\b|\[[TDIWE]\]")
_OPENS_MESSAGE = re.compile(r"(?:^|[^\w ]|Protocol\w{0,3}|COM[0-9]{1,3}|tty\w{1,16}|TRACE|DEBUG|INFO) {0,32}$")
_WORD_BEFORE_REPLY = re.compile(r"(?<!\S)(\S{1,80}) {1,32}<- [0-9A-Fa-f]{2}\b")
_TRAFFIC = re.compile(r"(?:->|<-) (?:05|06|15|[0-9A-Fa-f]{2} [0-9A-Fa-f]{2})(?!\w)")


class Writer(NamedTuple):
    link: Link
    repair: Repair | None
    # Words stand right before the arrow, so a number behind it may be just a number.
    in_prose: bool


class Prefixes:
    """The ports of one log."""

    def __init__(self, document: Document) -> None:
        opened = set(_PORT_OPENED.findall(document.sample))
        # The link of a line that names none.
        self.home = LoggedLink(opened.pop() if len(opened) == 1 else document.name)
        self._links: dict[tuple[str, str], LoggedLink] = {}
        self._has_io_objects = "IO_" in document.sample
        # Prose has arrows to the right; a word that also comes before replies is a logger's name.
        self._logger_names = set(_WORD_BEFORE_REPLY.findall(document.sample))
        self._quirks = Quirks(document.sample)
        self._document = document

    def writer(self, prefix: str) -> Writer | None:
        """Who wrote a line with this prefix, less its stamp; None if such a line is not traffic."""
        self._has_io_objects |= "IO_" in prefix
        if prefix.lstrip("> \t").startswith("#"):
            return None
        if _TRAFFIC.search(prefix):
            self._document.warn(
                "some lines have run together, and only the last part of each was read. Ask for the log file itself.",
                "некоторые строки слиплись, и в каждой прочитана только последняя часть. Попросите сам файл журнала.",
                kind=Unread,
            )
        prefix = prefix[-_LONGEST_PREFIX:].expandtabs(1)
        is_logger = prefix.rstrip().rpartition(" ")[2] in self._logger_names
        in_prose = not (is_logger or _OPENS_MESSAGE.search(prefix))
        if (_CALL.search(prefix) and not is_logger) or (in_prose and _is_remark(prefix)):
            return None
        name = None
        if self._has_io_objects and (driver_object := _DRIVER_OBJECT.search(prefix)):
            if not driver_object["kind"].endswith("IO"):
                return None
            name = driver_object["name"]
        link = self.link(prefix, name, is_object=bool(name))
        if name and name.startswith(("TcpSocketIO", "UdpSocketIO")):
            link.transport = "tcp" if name.startswith("Tcp") else "udp"
        link.stamped_by_program |= any(map(str.isalpha, _PORT_NAME.sub("", prefix)))
        return Writer(link, self._quirks.repair(prefix, link.thread), in_prose)

    def link(self, prefix: str, name: str | None = None, *, is_object: bool = False) -> LoggedLink:
        """The link of this name, or else of the port that the prefix names, or else the log's only one."""
        port = _PORT_NAME.search(prefix)
        key = name, thread = name or (port[0] if port else ""), thread_of(prefix)
        if key not in self._links:
            if len(self._links) >= MAX_PORTS:
                self._links.clear()
            link = self._links[key] = LoggedLink(name or self.home.name, thread=thread)
            link.named_by = "object" if is_object else "port" if name else "nothing"
        return self._links[key]


def _is_remark(prefix: str) -> bool:
    """Whether a log's message has begun before the arrow, as in "DEBUG printer - mode 2 -> 04"."""
    level = _LOG_LEVEL.search(prefix)
    if not level:
        return False
    message = prefix[level.end() :].rpartition("]")[2]
    _, dash, text = message.partition(" - ")
    return bool(text.strip()) if dash else len(message.split()) > 1
