"""Writes plain data as Lua source."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from dissectors.language import Language, Phrase

_NAME = re.compile("[a-z_][a-z0-9_]*")
_KEYWORDS = re.compile(
    "and|break|do|else|elseif|end|false|for|function|goto|if|in|local|nil|not|or|repeat|return|then|true|until|while"
)
# A double, which is all that Lua 5.2 has, holds whole numbers up to this one.
_LARGEST_EXACT = 2**53


class UnsupportedError(TypeError):
    """A declaration uses something that the Lua runtime has no counterpart for."""


@dataclass(frozen=True)
class Shared:
    """A table that is written once, and referred to wherever it is used."""

    index: int


def _quoted(text: str | bytes) -> str:
    if isinstance(text, bytes):
        return '"' + "".join(f"\\{byte:03}" for byte in text) + '"'
    plain = (
        char if char.isprintable() and char not in '"\\' else "".join(f"\\{byte:03}" for byte in char.encode())
        for char in text
    )
    return '"' + "".join(plain) + '"'


class LuaSource:
    """A module that returns one value. Phrases are written in one language, and entries that are None are left out."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self._shared: dict[str, Shared] = {}

    def share(self, table: object) -> Shared:
        return self._shared.setdefault(self._literal(table), Shared(len(self._shared) + 1))

    def module(self, value: object) -> str:
        tables = (f"T[{shared.index}]={text}\n" for text, shared in self._shared.items())
        return f"local T = {{}}\n{''.join(tables)}return {self._literal(value)}\n"

    def _literal(self, value: object) -> str:
        match value:
            case Shared(index):
                return f"T[{index}]"
            case Phrase():
                return _quoted(value.say(self.language))
            case bool():
                return "true" if value else "false"
            case int() if abs(value) <= _LARGEST_EXACT:
                return str(int(value))
            case str() | bytes():
                return _quoted(value)
            case Mapping():
                entries = (f"{self._key(key)}={self._literal(item)}" for key, item in value.items() if item is not None)
                return "{" + ",".join(entries) + "}"
            case list() | tuple():
                return "{" + ",".join(map(self._literal, value)) + "}"
        raise UnsupportedError(f"{value!r} cannot be written in Lua")

    def _key(self, key: object) -> str:
        is_name = isinstance(key, str) and _NAME.fullmatch(key) and not _KEYWORDS.fullmatch(key)
        return str(key) if is_name else f"[{self._literal(key)}]"
