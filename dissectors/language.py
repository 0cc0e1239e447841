"""Text in the two languages that tillscope speaks."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Language = Literal["en", "ru"]


class Phrase(NamedTuple):
    en: str
    ru: str

    def say(self, language: Language) -> str:
        return self.ru if language == "ru" else self.en

    def fill(self, **values: object) -> "Phrase":
        """Format both languages; a value that is itself a phrase goes in in the matching language."""
        en = {key: value.en if isinstance(value, Phrase) else value for key, value in values.items()}
        ru = {key: value.ru if isinstance(value, Phrase) else value for key, value in values.items()}
        return Phrase(self.en.format_map(en), self.ru.format_map(ru))


NO_TEXT = Phrase("", "")
# What an empty list reads as.
NONE = Phrase("none", "нет")


def verbatim(text: str) -> Phrase:
    """Text that is the same in both languages."""
    return Phrase(text, text)


def join(separator: str, phrases: Iterable[Phrase]) -> Phrase:
    kept = [phrase for phrase in phrases if phrase.en]
    return Phrase(separator.join(phrase.en for phrase in kept), separator.join(phrase.ru for phrase in kept))


def folded(text: str) -> str:
    """For comparing what people type: no case, and ё is е."""
    return text.casefold().replace("ё", "е")


_VISIBLE = {code: f"\\x{code:02x}" for code in (*range(0x20), *range(0x7F, 0xA0))} | {
    code: f"\\u{code:04x}" for code in (0x2028, 0x2029, *range(0x202A, 0x202F), *range(0x2066, 0x206A))
}


def printable(text: str) -> str:
    """Spell out control characters, so that text from the wire cannot steer a terminal."""
    return text if text.isprintable() else text.translate(_VISIBLE)
