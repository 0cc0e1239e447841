"""What a text with no traffic does hold, in words."""

import re

from captures.source import Notice, Unread
from captures.text.hexpairs import HEX_ROW

_EXCERPT_LENGTH = 60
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
            if pattern.search(block):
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
            return (Unread if pattern is HEX_ROW else Notice)(f"{en} {advice_en}", f"{ru} {advice_ru}")
        return Notice(en, ru)
