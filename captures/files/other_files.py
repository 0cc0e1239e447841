"""Files that people send in place of a capture, told by their first bytes."""

from captures.source import Notice

_UNPACK = Notice("Unpack it and open the files inside.", "Распакуйте его и откройте файлы из него.")
_SAVE_AS_TEXT = Notice(
    "If it holds a log, save that as plain text.", "Если в нём журнал, сохраните его как обычный текст."
)
_ASK_FOR_FILE = Notice("Ask for the log file itself.", "Попросите сам файл журнала.")

_KINDS = (
    (b"PK\x03\x04", "a ZIP archive or an Office document", "архив ZIP или документ Office", _UNPACK),
    (b"Rar!\x1a\x07", "a RAR archive", "архив RAR", _UNPACK),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "архив 7-Zip", _UNPACK),
    (b"\xfd7zXZ\x00", "an xz archive", "архив xz", _UNPACK),
    (b"BZh91AY&SY", "a bzip2 archive", "архив bzip2", _UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive", "архив Zstandard", _UNPACK),
    (b"\x1f\x8b\x08", "a gzip archive inside another", "архив gzip внутри другого", _UNPACK),
    (b"%PDF-", "a PDF document", "документ PDF", _SAVE_AS_TEXT),
    (b"{\\rtf", "an RTF document", "документ RTF", _SAVE_AS_TEXT),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "an Office document", "документ Office", _SAVE_AS_TEXT),
    (b"\x89PNG\r\n", "a PNG picture", "изображение PNG", _ASK_FOR_FILE),
    (b"\xff\xd8\xff", "a JPEG picture", "изображение JPEG", _ASK_FOR_FILE),
)
_TAR_MAGIC, _TAR_MAGIC_OFFSET = b"ustar", 257


def other_kind(head: bytes) -> Notice | None:
    """What the file is and what to do with it, if it is known to be no capture."""
    for magic, en, ru, advice in _KINDS:
        if head.startswith(magic):
            return _described(en, ru, advice)
    if head.startswith(_TAR_MAGIC, _TAR_MAGIC_OFFSET):
        return _described("a tar archive", "архив tar", _UNPACK)
    return None


def _described(en: str, ru: str, advice: Notice) -> Notice:
    return Notice(f"this is {en}, not a capture. {advice.en}", f"это {ru}, а не запись обмена. {advice.ru}")
