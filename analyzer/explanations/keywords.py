"""A text as the set of its key words, so that wordings can be compared whatever their language, forms and order.

    Смена превысила 24 часа      shift, more, 24, hour
    The shift is over 24 hours   shift, more, 24, hour

A word in the vocabulary becomes its key word; any other loses its ending.
"""

import re
from functools import lru_cache

from analyzer.explanations.vocabulary import IGNORED, PHRASES, SYNONYMS
from dissectors.language import folded

_KEY_WORDS = {entry: key for key, entries in SYNONYMS.items() for entry in entries.split()}
_KEY_WORDS |= {f"{key}.": key for key in SYNONYMS if f"{key}." not in _KEY_WORDS}
_IGNORED = frozenset(IGNORED.split())
_PHRASES = re.compile("|".join(f"({pattern})" for pattern in PHRASES))
_REPLACEMENTS = list(PHRASES.values())
_WORD = re.compile(r"[^\W\d_]+|\d+")
_ENDING = re.compile(r"(?<=\w{3})(?:(?:ing|ed|es|e|s)|(?:[аеиоуыэюяйь]{1,2}(?:ми|го|му|м|х|в|ть|т)?(?:ся|сь)?))$")
_LONGEST_STEM = 7
# The vendors' own texts have Latin letters inside Russian words.
_CYRILLIC = str.maketrans("aceopxykmthb", "асеорхукмтнв")


def words_of(text: str) -> list[str]:
    return _WORD.findall(_PHRASES.sub(lambda found: _REPLACEMENTS[(found.lastindex or 1) - 1], folded(text)))


@lru_cache(maxsize=8192)
def key_word(word: str) -> str:
    """Empty for a word that says nothing."""
    if not word.isascii():
        word = word.translate(_CYRILLIC)
    if word in _IGNORED or (len(word) == 1 and word.isalpha() and f"{word}." not in _KEY_WORDS and word not in "xz"):
        return ""
    for entry in (f"{word}.", *(word[:end] for end in range(len(word), 2, -1))):
        if entry in _KEY_WORDS:
            return _KEY_WORDS[entry]
    return _ENDING.sub("", word)[:_LONGEST_STEM]


def vocabulary_words() -> list[str]:
    return [entry.removesuffix(".") for entry in _KEY_WORDS]
