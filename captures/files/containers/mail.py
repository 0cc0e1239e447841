"""The bodies and attachments of an e-mail, of a mailbox (mbox), or of a page saved as .mht.

The standard library's parser holds a whole message in memory, so it is given the headers only. The parts are found
here, as ranges of the file, and each is decoded while it is read.
"""

import binascii
import codecs
import re
from collections import Counter
from collections.abc import Iterator
from email.errors import MessageError
from email.header import decode_header, make_header
from email.message import Message
from email.parser import HeaderParser
from functools import partial
from typing import Any, NamedTuple

from captures.files.containers.charsets import as_bytes, as_text, decoded_name
from captures.files.containers.chats import html_text
from captures.files.containers.kinds import not_checked
from captures.files.containers.seekable import SeekableContent
from captures.files.members import PIECE_BYTES, BrokenContent, Filter, Member, Pieces

_MAX_HEADER_BYTES = 256 * 1024
_MAX_NESTED_PARTS = 16
# No line that divides parts is longer.
_LONGEST_DIVIDER = 1024
_NEXT_MESSAGE = re.compile(rb"\nFrom \S+ +[A-Z][a-z]{2} [^\n]{0,200}(?=\n[!-9;-~]{1,80}:)")
_END_OF_HEADERS = re.compile(rb"(?:\A|\n)[ \t\r]*\n")
_NOT_BASE64 = re.compile(rb"[^A-Za-z0-9+/=]")
_SOFT_BREAK = re.compile(rb"=[ \t\r]*\n")
_UNFINISHED_ESCAPE = re.compile(rb"=(?:[0-9A-Fa-f]|[ \t\r]*)\Z")
_SUFFIXES = {"text/plain": ".txt", "text/html": ".html", "message/rfc822": ".eml"}
_ENCRYPTED_TYPES = ("application/pkcs7-mime", "application/x-pkcs7-mime")
_ENCRYPTED = not_checked(
    "the message is encrypted or sealed. Save its text and attachments from the mail program.",
    "письмо зашифровано или запечатано подписью. Сохраните его текст и вложения из почтовой программы.",
)


class _Headers(Message):
    """A name, a boundary and a charset are all parameters, and the standard library raises on many a malformed one."""

    def get_param(self, param: str, failobj: Any = None, header: str = "content-type", unquote: bool = True) -> Any:
        try:
            value = super().get_param(param, failobj, header, unquote)
        except (TypeError, ValueError):
            return failobj
        if not isinstance(value, tuple):
            return value
        charset, _, text = value
        return "".join(as_text(iter([text.encode("raw-unicode-escape")]), charset))


class _MimePart(NamedTuple):
    headers: Message
    # Of its body.
    start: int
    stop: int


def mail_members(mail: Member) -> Iterator[Member]:
    # An editor may have saved the message again in its own way.
    head, mail = mail.peeked()
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        mail = mail.filtered(partial(_recoded, "utf-16"))
    if b"\n" not in head:
        mail = mail.filtered(lambda pieces: (piece.replace(b"\r", b"\n") for piece in pieces))
    content = SeekableContent(mail)
    is_mailbox = next(content.pieces(0, 5), b"") == b"From "
    messages = _between(content, 0, content.size, _NEXT_MESSAGE) if is_mailbox else [(0, content.size)]
    for number, (start, stop) in enumerate(messages, 1):
        names: Counter[str] = Counter()
        for part in _leaves(content, _part(content, start, stop), 0):
            name = _name(part.headers)
            names[name] += 1
            # Parts of one name are told apart by a folder, since a number in the name would look like rotation.
            folders = f"{number}/" * is_mailbox + f"{names[name]}/" * (names[name] > 1)
            member = mail.inner(folders + name, partial(content.pieces, part.start, part.stop), part.stop - part.start)
            is_sealed = part.headers.get_content_type() in _ENCRYPTED_TYPES
            yield member.refused(_ENCRYPTED) if is_sealed else member.filtered(*_decoders(part.headers))


def _part(content: SeekableContent, start: int, stop: int) -> _MimePart:
    head, end = b"", None
    for piece in content.pieces(start, min(stop, start + _MAX_HEADER_BYTES)):
        head += piece
        if end := _END_OF_HEADERS.search(head):
            break
    headers = HeaderParser(_Headers).parsestr(
        decoded_name(head[: end.end() if end else 0].removeprefix(b"\xef\xbb\xbf"))
    )
    # Lines that are no headers belong to the body, and then it is safest to read all of the part.
    return _MimePart(headers, start + (end.end() if end and not headers.get_payload() else 0), stop)


def _leaves(content: SeekableContent, part: _MimePart, depth: int) -> Iterator[_MimePart]:
    boundary = part.headers.get_boundary()
    if part.headers.get_content_maintype() != "multipart" or not boundary:
        yield part
        return
    if depth >= _MAX_NESTED_PARTS:
        raise BrokenContent(
            f"the message's parts are nested over {_MAX_NESTED_PARTS} deep.",
            f"вложенность частей письма больше {_MAX_NESTED_PARTS}.",
        )
    divider = re.compile(rb"\n--%s(?:--)?[ \t\r]*(?=\n|\Z)" % re.escape(as_bytes(boundary)))
    # The line feed that ends the headers may begin the first divider.
    spans = _between(content, max(0, part.start - 1), part.stop, divider)
    if next(spans)[1] == part.stop:
        yield part
        return
    children: Iterator[_MimePart] = (_part(content, *span) for span in spans if span[1] - span[0] > len(b"\r\n\r\n"))
    if part.headers.get_content_subtype() == "alternative":
        # The same text several ways. The longest is the HTML, whose lines no mail program has wrapped.
        children = iter(
            [max(children, key=lambda child: child.stop - child.start, default=part._replace(headers=Message()))]
        )
    for child in children:
        yield from _leaves(content, child, depth + 1)


def _between(content: SeekableContent, start: int, stop: int, divider: re.Pattern[bytes]) -> Iterator[tuple[int, int]]:
    """The ranges that dividing lines leave. A divider's match begins with the line feed before it."""
    for window in range(start, stop, PIECE_BYTES):
        text = b"".join(content.pieces(window, min(stop, window + PIECE_BYTES + _LONGEST_DIVIDER)))
        for match in divider.finditer(text):
            if match.start() < PIECE_BYTES:
                yield start, window + match.start() - text.endswith(b"\r", 0, match.start())
                start = window + match.end() + 1
    yield start, stop


def _name(headers: Message) -> str:
    name = headers.get_filename() or ""
    try:
        name = str(make_header(decode_header(name)))
    except (MessageError, LookupError, ValueError):
        name = name.strip()
    name = re.split(r"[/\\]", " ".join(decoded_name(as_bytes(name)).split()))[-1]
    return name or "message" + _SUFFIXES.get(headers.get_content_type(), "")


def _decoders(headers: Message) -> Iterator[Filter]:
    encoding = str(headers.get("content-transfer-encoding", "")).strip().lower()
    if encoding == "base64":
        yield _from_base64
    elif encoding == "quoted-printable":
        yield _from_quoted_printable
    charset, kind = headers.get_content_charset(), headers.get_content_type()
    if kind == "text/html":
        yield partial(html_text, charset=charset)
    # Mail programs label an attached file with any charset, so there the content decides, but for what it cannot tell.
    elif kind == "text/plain" and (not headers.get_filename() or charset in ("koi8-r", "cp866", "ibm866")):
        yield partial(_recoded, charset)
        if str(headers.get_param("format")).lower() == "flowed":
            yield partial(_unflowed, b"" if str(headers.get_param("delsp")).lower() == "yes" else b" ")


def _from_base64(pieces: Pieces) -> Pieces:
    held = b""
    try:
        for piece in pieces:
            held += _NOT_BASE64.sub(b"", piece)
            whole = len(held) - len(held) % 4
            # Some programs encode each line apart, with padding of its own.
            yield b"".join(map(binascii.a2b_base64, re.findall(rb"[^=]+=*", held[:whole])))
            held = held[whole:]
        yield binascii.a2b_base64(held + b"==")
    except binascii.Error as error:
        raise BrokenContent(
            "the message is damaged or cut short.", "письмо повреждено или оборвано.", is_cut=True
        ) from error


def _from_quoted_printable(pieces: Pieces) -> Pieces:
    held = b""
    for piece in pieces:
        held += piece
        # An escape is three bytes long, and must not be cut; nor must a soft line break with spaces in it.
        unfinished = _UNFINISHED_ESCAPE.search(held, max(0, len(held) - _LONGEST_DIVIDER))
        whole = unfinished.start() if unfinished else len(held)
        yield binascii.a2b_qp(_SOFT_BREAK.sub(b"", held[:whole]))
        held = held[whole:]
    yield binascii.a2b_qp(held)


def _recoded(charset: str | None, pieces: Pieces) -> Pieces:
    return map(as_bytes, as_text(pieces, charset))


def _unflowed(joint: bytes, pieces: Pieces) -> Pieces:
    """In format=flowed, a line that ends in a space goes on in the next, behind the same quote marks."""
    held, goes_on = b"", False
    for piece in pieces:
        *lines, held = (held + piece).split(b"\n")
        mended = []
        for line in lines:
            text = line.removesuffix(b"\r")
            text = (text.lstrip(b">") if goes_on else text).removeprefix(b" ")
            goes_on = text.endswith(b" ")
            mended.append(text[:-1] + joint if goes_on else text + b"\n")
        if len(held) > PIECE_BYTES:
            mended.append(held)
            held = b""
        yield b"".join(mended)
    yield held
