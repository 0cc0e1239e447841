"""What a text with no traffic does hold, in words."""

import re

from captures.source import Notice, Unread
from captures.text.hexpairs import HEX_ROW

_EXCERPT_LENGTH = 60
_MOST_SEARCHED = 8192
_STAMP = r"[^\n]{0,40}?[0-9]:[0-9]{2}:[0-9]{2}[^\n]{0,80}?"
_ONE_WAY = r"(?:->|>>|\b(?i:tx|sen[dt]|write|отправлено|передано)\b)"
_OTHER_WAY = r"(?:<-|<<|\b(?i:rx|recv|rec[ei]{1,2}ved?|read|получено|принято)\b)"
# Bytes as their characters, as Base64 or as masks have no spaces, where a message in words has.
_NO_WORDS = r":? *(?![^\W\d]{1,16}\.?\n)\S+ *\n"
_EXCHANGE = rf"{_STAMP}{_ONE_WAY}{_NO_WORDS}{_STAMP}{_OTHER_WAY}{_NO_WORDS}"
_UNREADABLE_TRAFFIC = re.compile(rf"^{_EXCHANGE}", re.MULTILINE)
# The first that matches says the most.
_KINDS = (
    (
        re.compile(r"com\.shtrih\.|c\.s\.[a-z]{1,16}\.|fr_drv_ng|classic_interface|TFiscalPrinter|FW16"),
        "It is a driver's log with no bytes and no failure in it: turn on the driver's debug or traffic logging and "
        "repeat the fault.",
        "Это журнал драйвера без байтов обмена и без сбоев: включите в драйвере отладочный журнал и повторите сбой.",
    ),
    (
        HEX_ROW,
        "It has hex, but no frame of a known device. To see the bytes anyway, put -> before the host's and <- before "
        "the device's.",
        "В нём есть байты, но нет кадров знакомых устройств. Чтобы всё же увидеть их, поставьте -> перед байтами "
        "хоста и <- перед байтами устройства.",
    ),
    (
        _UNREADABLE_TRAFFIC,
        "It looks like a log of traffic, but its bytes are not written as numbers: have the program log them in hex.",
        "Похоже на журнал обмена, но байты записаны не числами: включите в программе шестнадцатеричный вывод.",
    ),
)


class Contents:
    def __init__(self) -> None:
        self.lines = 0
        self._first_line = ""
        self._kind = len(_KINDS)

    def add(self, block: str) -> None:
        self.lines += block.count("\n") + (block[-1:] not in ("", "\n"))
        self._first_line = self._first_line or block.lstrip()[:_EXCERPT_LENGTH].partition("\n")[0]
        for kind, (pattern, _, _) in enumerate(_KINDS[: self._kind]):
            if pattern.search(block[:_MOST_SEARCHED] if pattern is _UNREADABLE_TRAFFIC else block):
                self._kind = kind
                break

    def description(self) -> Notice:
        excerpt = "".join(character if character.isprintable() else " " for character in self._first_line).strip()
        if not excerpt:
            return Notice("it holds only blank space.", "здесь только пустые строки.")
        lines = "1 line" if self.lines == 1 else f"{self.lines} lines"
        en = f'it holds {lines} of text, beginning "{excerpt}".'
        ru = f"это текст (строк: {self.lines}), который начинается с «{excerpt}»."
        if self._kind < len(_KINDS):
            pattern, advice_en, advice_ru = _KINDS[self._kind]
            return (Unread if pattern in (HEX_ROW, _UNREADABLE_TRAFFIC) else Notice)(
                f"{en} {advice_en}", f"{ru} {advice_ru}"
            )
        return Notice(en, ru)
