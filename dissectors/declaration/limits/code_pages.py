"""Tells Russian text that was sent in another encoding than the device reads.

UTF-8 and UTF-16 show by their structure. Between the single-byte code pages the text itself decides, by its oddities:
characters that no shop prints, a capital right after a small letter, and runs of letters that Russian does not have.

    sent as CP866, read as CP1251     •«Ґ  for Хлеб      odd characters
    sent as CP1251, read as CP866     ьюыюъю for молоко   ь begins a word, ы and ъ follow vowels
    sent as KOI8-R, read as CP1251    иМЕВ for Хлеб      capitals after a small letter

Text with no oddity is never doubted. Text with some is blamed only if another code page makes good Russian of it, so
that frames, abbreviations and other languages pass. A word or two may be too short to tell, and then passes as well.
"""

import codecs
import re
from functools import cache
from math import log
from typing import NamedTuple

_SINGLE_BYTE = ("cp1251", "cp866", "koi8-r")
_VOWELS = "аеёиоуыэюя"
_USUAL_SIGNS = "№«»°–—…“”„’·•\xa0±µ§©®™€"
# Per mille, in running text.
_FREQUENCIES = {
    "о": 110, "е": 85, "а": 80, "и": 74, "н": 67, "т": 63, "с": 55, "р": 47, "в": 45, "л": 44, "к": 35, "м": 32,
    "д": 30, "п": 28, "у": 26, "я": 20, "ы": 19, "ь": 17, "г": 17, "з": 16, "б": 16, "ч": 14, "й": 12, "х": 10,
    "ж": 9, "ш": 7, "ю": 6, "ц": 5, "щ": 4, "э": 3, "ф": 3, "ё": 2, "ъ": 1,
}  # fmt: skip
# The mean cost of a letter is about 3.1 in Russian, and 4 in random letters.
_COSTS = {letter: -log(share / 1000) for letter, share in _FREQUENCIES.items()}
_MOST_COST, _MOST_COST_UNAIDED, _LEAST_GAIN = 3.9, 3.35, 0.3
_LEAST_LETTERS, _LEAST_LETTERS_UNAIDED = 3, 6
# One oddity in so many letters is still good Russian, and one in fewer is no longer chance.
_LETTERS_PER_SLIP, _LETTERS_PER_ODDITY = 12, 20

# Each byte is turned into its class: v a vowel, c a consonant, s a letter that needs a consonant before it, j й,
# each also in capitals; ? an odd character; a space for the rest.
_CASE_FLIP = re.compile(rb"[vcsj][VCSJ]")
_ODD_RUN = re.compile(rb"(?<![cC])[sS]|[cC][jJ]|\b[cC]{4}|[cC]{5}|[vV]{4}")
_ANY_ODDITY = re.compile(rb"\?|[vcsj][VCSJ]|[sS](?<![cC].)|[cC](?:[jJ]|[cC]{4})|\b[cC]{4}|[vV]{4}")
_MOST_SHAPES, _LONGEST_LEARNT = 16384, 256
# The part that a byte can play in `_UTF_8_LETTER`, and those that UTF-16 has in each character.
_TELLING_BYTES = (b"\xd0\xd1", bytes(range(0x80, 0xC0)), b"\xe2", b"\x84", b"\x96", b"\0\4")
_INVERTED_WORD = re.compile(rb"\b[vcsj][VCSJ]{3,}\b")
_UTF_8_LETTER = re.compile(rb"[\xd0\xd1][\x80-\xbf]|\xe2\x84\x96")
_RULED_LINE = re.compile(" *.(?:[─═]+[^─═])+")
_STUTTER = re.compile(r"([а-яё])\1\1")
_UTF_16 = {
    "utf-16-le": re.compile(rb"(?:\xff\xfe)?((?:[\x01\x10-\x51]\x04|[ -~\xab\xbb]\0|\x16!){3,})[\0 ]*.?", re.DOTALL),
    "utf-16-be": re.compile(rb"(?:\xfe\xff)?((?:\x04[\x01\x10-\x51]|\0[ -~\xab\xbb]|!\x16){3,})[\0 ]*.?", re.DOTALL),
}
_RUSSIAN_OR_SIGNS = re.compile(f"[\\0-\\x7fА-яЁё\ufeff₽{_USUAL_SIGNS}]*")
# Ukrainian and Belarusian.
_NEIGHBOURS_LETTERS = re.compile("[ІіЇїЄєЎўҐґ]")
_LETTER = re.compile("[А-яЁё]")


class CodePageReading(NamedTuple):
    encoding: str
    text: str

    @property
    def name(self) -> str:
        return self.encoding.upper().replace("-LE", "LE").replace("-BE", "BE")


def _class_of(character: str) -> str:
    letter = character.lower()
    if letter not in _COSTS:
        return " " if character.isascii() or character in _USUAL_SIGNS else "?"
    small = "s" if letter in "ъыь" else "v" if letter in _VOWELS else "j" if letter == "й" else "c"
    return small if character == letter else small.upper()


@cache
def _classes(encoding: str) -> bytes:
    return "".join(map(_class_of, bytes(range(256)).decode(encoding, "replace"))).encode("ascii")


class SoundWords:
    """The shapes of the words that were beyond doubt in one encoding. Text made only of such words is so too.

    Neither an oddity nor a UTF-8 letter spans two words, and a language's words have few shapes. So nearly all text is
    cleared by `shapes.issuperset(raw.rstrip(b"\\0").translate(table).split())`, with no search and no decoding.
    """

    def __init__(self, encoding: str) -> None:
        self.shapes: set[bytes] = set()
        # Bytes that no test tells apart get one letter, and those that no test looks at part the words.
        looks = [(kind, *(byte in some for some in _TELLING_BYTES)) for byte, kind in enumerate(_classes(encoding))]
        letters = {look: ord("A") + place for place, look in enumerate(dict.fromkeys(looks))}
        letters[looks[ord(" ")]] = ord(" ")
        self.table = bytes(letters[look] for look in looks)

    def learn(self, text: bytes) -> None:
        if len(self.shapes) < _MOST_SHAPES and len(text) <= _LONGEST_LEARNT and 4 not in text:
            self.shapes.update(text.translate(self.table).split())


sound_words = cache(SoundWords)


def true_reading(raw: bytes, encoding: str) -> CodePageReading | None:
    """What the text says in the encoding that it was really sent in, if that is surely not the given one."""
    sound = sound_words(encoding)
    if sound.shapes.issuperset(raw.rstrip(b"\0").translate(sound.table).split()):
        return None
    text, _, behind = raw.partition(b"\0")
    # UTF-16 has a NUL or a 04h in each character.
    if (len(text) < 2 and behind.strip(b"\0")) or 4 in text:
        for name, pattern in _UTF_16.items():
            if found := pattern.fullmatch(raw):
                return CodePageReading(name, found[1].decode(name).rstrip())
    if text.isascii():
        return None
    text = text.rstrip(b" ")
    may_be_utf_8 = _UTF_8_LETTER.search(text)
    if may_be_utf_8 and (reading := _as_utf_8(text)):
        return reading
    if _ANY_ODDITY.search(text.translate(_classes(encoding))):
        return _in_another_code_page(text, encoding)
    if not may_be_utf_8:
        sound.learn(text)
    return None


def _as_utf_8(raw: bytes) -> CodePageReading | None:
    try:
        # The field's end may have cut the last character.
        text = codecs.getincrementaldecoder("utf-8")().decode(raw)
    except UnicodeDecodeError:
        return None
    letters = len(_LETTER.findall(text))
    is_sure = letters >= _LEAST_LETTERS_UNAIDED or ((letters > 1 or "№" in text) and _RUSSIAN_OR_SIGNS.fullmatch(text))
    return CodePageReading("utf-8", text.lstrip("\ufeff")) if is_sure else None


class _Look(NamedTuple):
    """How bytes look in one code page."""

    reading: CodePageReading
    letters: int
    odd_characters: int
    case_flips: int
    odd_runs: int
    cost: float
    # Such as иМЕВ.
    inverted_words: int

    @property
    def oddities(self) -> int:
        return self.odd_characters + self.case_flips + self.odd_runs

    @property
    def is_russian(self) -> bool:
        text = self.reading.text.lower()
        is_clean = self.oddities <= self.letters // _LETTERS_PER_SLIP and not _STUTTER.search(text.replace("ооо", ""))
        has_vowels = 5 * sum(map(text.count, _VOWELS)) >= self.letters
        return self.letters >= _LEAST_LETTERS and is_clean and has_vowels and self.cost <= _MOST_COST


def _look(raw: bytes, encoding: str) -> _Look:
    text, classes = raw.decode(encoding, "replace"), raw.translate(_classes(encoding))
    costs = [_COSTS[letter] for letter in text.lower() if letter in _COSTS]
    flips, runs = len(_CASE_FLIP.findall(classes)), len(_ODD_RUN.findall(classes))
    cost, inverted = sum(costs) / max(1, len(costs)), len(_INVERTED_WORD.findall(classes))
    return _Look(CodePageReading(encoding, text), len(costs), classes.count(b"?"), flips, runs, cost, inverted)


def _in_another_code_page(raw: bytes, encoding: str) -> CodePageReading | None:
    own = _look(raw, encoding)
    foreign = len(_NEIGHBOURS_LETTERS.findall(own.reading.text))
    is_foreign = encoding == "cp1251" and 0 < foreign == own.odd_characters and own.letters >= 2 * foreign
    if is_foreign or _RULED_LINE.fullmatch(own.reading.text):
        return None
    others = (_look(raw, other) for other in _SINGLE_BYTE if other != encoding)
    better = [other for other in others if other.is_russian and _outdoes(other, own)]
    return min(better, key=lambda look: (look.oddities, -look.letters, look.cost)).reading if better else None


def _outdoes(other: _Look, own: _Look) -> bool:
    gain = own.oddities - other.oddities
    if other.letters < own.letters or gain * _LETTERS_PER_ODDITY < other.letters:
        return False
    if own.odd_characters > other.odd_characters and other.letters > own.letters:
        return gain > 1 or other.cost < own.cost
    if own.inverted_words > other.inverted_words:
        return not other.oddities
    is_likelier = other.cost <= min(_MOST_COST_UNAIDED, own.cost - _LEAST_GAIN)
    return other.letters >= _LEAST_LETTERS_UNAIDED and not other.oddities and is_likelier
