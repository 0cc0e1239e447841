"""What a file is, told by its first bytes. This loads no reader."""

import re
from typing import Literal

from captures.source import Notice

Kind = Literal["gzip", "bzip2", "xz", "zip", "tar", "mail", "html", "telegram", "rtf"]

_SIGNATURES: dict[Kind, bytes] = {
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK(?:\x03\x04|\x05\x06|\x07\x08|00PK)",
    "tar": rb"(?s:.{257})ustar[\0 ]",
    "rtf": rb"\{\\rtf",
    # An e-mail with no MIME header is plain text as it stands, and keeps its line numbers.
    "mail": rb"From \S+ +[A-Z][a-z]{2} .*\n[!-9;-~]+:"
    rb"|(?:[A-Za-z][\w-]*:.*\n(?:[ \t].*\n)*+)*?(?i:content-type|content-transfer-encoding|mime-version):",
    "html": rb"(?is:\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*+"
    rb"<(?:!doctype\s+html|html|head|body|meta|div|table|pre|p)[\s>])",
    "telegram": rb'(?s:\s*\{\s*"(?:name|type|about)":.*?"messages":\s*\[\s*\{\s*"id":)',
}
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")

_REPACK = Notice(
    "Unpack it and open the files inside, or ask for a ZIP.",
    "Распакуйте его и откройте файлы из него или попросите прислать ZIP.",
)
_SAVE_AS_TEXT = Notice(
    "If it holds a log, save that as plain text.", "Если в нём журнал, сохраните его как обычный текст."
)
_SAVE_AGAIN = Notice(
    "Save the attachments, or save it as .eml, .docx, .xlsx or plain text.",
    "Сохраните вложения отдельно или пересохраните его как .eml, .docx, .xlsx либо обычный текст.",
)
_CLOSED = (
    (b"Rar!\x1a\x07", "a RAR archive", "архив RAR", _REPACK),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "архив 7-Zip", _REPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive", "архив Zstandard", _REPACK),
    (b"\x04\x22\x4d\x18", "an LZ4 archive", "архив LZ4", _REPACK),
    (b"MSCF\0\0\0\0", "a CAB archive", "архив CAB", _REPACK),
    (b"\x78\x9f\x3e\x22", "Outlook's winmail.dat", "вложение Outlook winmail.dat", _REPACK),
    (b"%PDF-", "a PDF document", "документ PDF", _SAVE_AS_TEXT),
    (b"-----BEGIN PGP MESSAGE", "an encrypted message", "зашифрованное сообщение", _SAVE_AS_TEXT),
    (
        b"\xd0\xcf\x11\xe0\xa1\xb1",
        "an Outlook message or an old or encrypted Office document",
        "письмо Outlook либо старый или зашифрованный документ Office",
        _SAVE_AGAIN,
    ),
)
_PICTURE = re.compile(rb"\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a|(?s:RIFF....WEBP|\0\0\0.ftyp)")
_PROGRAM = re.compile(rb"\x7fELF|MZ(?s:.{70,90})This program")
_IS_PICTURE = Notice(
    "this is a picture or a video, not a capture. Ask for the log file itself.",
    "это изображение или видео, а не запись обмена. Попросите сам файл журнала.",
)
IS_PROGRAM = Notice("this is a program, not a capture.", "это программа, а не запись обмена.")


def kind_of(head: bytes) -> Kind | None:
    if head.startswith(_UTF16_MARKS):
        kind = kind_of(head.decode("utf-16", "ignore").encode())
        return kind if kind in ("html", "mail") else None
    head = head.removeprefix(b"\xef\xbb\xbf")
    if b"\n" not in head:
        head = head.replace(b"\r", b"\n")
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, head)), None)


def why_closed(head: bytes) -> Notice | None:
    """What the file is and what to do, if it may hold a capture and tillscope cannot open it."""
    for magic, en, ru, advice in _CLOSED:
        if head.startswith(magic):
            return not_checked(
                f"this is {en}, which tillscope cannot open. {advice.en}",
                f"это {ru}; такие файлы tillscope не открывает. {advice.ru}",
            )
    return None


def why_irrelevant(head: bytes) -> Notice | None:
    return _IS_PICTURE if _PICTURE.match(head) else IS_PROGRAM if _PROGRAM.match(head) else None


def not_checked(en: str, ru: str) -> Notice:
    return Notice(f"not checked: {en}", f"не проверено: {ru}")
