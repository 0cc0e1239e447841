"""What people call a family's things, beyond their declarations: drivers' names and codes, and other wordings.

A family may have a module `lookup` with a `LOOKUP`. Decoding never loads it, and `explain` works without it.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from dissectors.declaration import DeviceError
from dissectors.language import Phrase

# A "result" is how a call ended by the driver's own account, with or without a number.
TermTopic = Literal["method", "directio", "result", "property", "constant"]
# What kind of failure a result is, for a rule to act on.
Cause = Literal[
    "no-link", "port", "bad-reply", "bad-argument", "wrong-state", "unsupported", "setup", "marking", "device"
]
Pair = tuple[str, str]


class Term(NamedTuple):
    """A name or a code that a driver or a document has, and what it is on the wire."""

    topic: TermTopic
    name: str
    # None where the name of its first command or field says all.
    text: Phrase | None = None
    number: int | None = None
    advice: Phrase | None = None
    cause: Cause | None = None
    commands: Sequence[int] = ()
    errors: Sequence[int] = ()
    # The `kind` of the bytes outside frames that it stands for.
    control: str | None = None
    # The key of the field that a property fills or shows, in its commands.
    field: str | None = None
    aliases: Sequence[str] = ()
    # Key words of its other wordings; see `Lookup.error_words`.
    words: str = ""
    # A regular expression for the log lines that report it.
    pattern: str | None = None


class CodeNotation(NamedTuple):
    """One way in which a driver prints a code: the pattern's group `decimal` or `hex`, less `offset`."""

    pattern: str
    how: Phrase | None = None
    offset: int = 0


class Glossary(NamedTuple):
    """The terms of one driver, standard or document."""

    # Empty where the terms are no one driver's.
    name: Phrase
    terms: Sequence[Term]
    # Taken from the vendor's manual, and so part of the reference pages. The others are known from public code.
    from_manual: bool = False
    # How lines give the numbers of its results, the more telling first.
    notations: Sequence[CodeNotation] = ()


class Lookup(NamedTuple):
    glossaries: Sequence[Glossary] = ()
    # How its drivers' lines give the device's error.
    notations: Sequence[CodeNotation] = ()
    # A regular expression for words that point to this family: its name, its drivers' classes.
    marks: str | None = None
    # The vendor's constants, by code. The first of several, which spaces divide, is the one shown.
    command_names: Mapping[int, str] = {}
    error_names: Mapping[int, str] = {}
    # Key words of the wordings that share too little with ours, in any form and order; "|" divides the wordings.
    error_words: Mapping[int, str] = {}
    # What codes meant on earlier models, where `errors` has another meaning, and which models those are.
    former_errors: Sequence[DeviceError] = ()
    former_words: Mapping[int, str] = {}
    former_models: Phrase | None = None
    # A reply has its request's letter in the other case.
    replies_swap_case: bool = False


def method(names: str, *commands: int, text: Pair | None = None) -> Term:
    """Spaces divide the name from its aliases, here and below."""
    name, *aliases = names.split()
    return Term("method", name, text and Phrase(*text), commands=commands, aliases=aliases)


def methods(table: Mapping[int, str]) -> list[Term]:
    """Methods that each send one command; spaces divide those that send the same."""
    return [method(name, code) for code, names in table.items() for name in names.split()]


def field_property(name: str, field: str, *commands: int) -> Term:
    return Term("property", name, commands=commands, field=field)


def described(topic: TermTopic, names: str, en: str, ru: str) -> list[Term]:
    """Terms with one description and nothing on the wire."""
    return [Term(topic, name, Phrase(en, ru)) for name in names.split()]


def constant(name: str, number: int, en: str, ru: str) -> Term:
    return Term("constant", name, Phrase(en, ru), number)


def result(number: int, name: str, cause: Cause | None, text: Pair, advice: Pair | None, words: str = "") -> Term:
    """`name` is the driver's constant, or empty where none is known."""
    return Term("result", name or str(number), Phrase(*text), number, advice and Phrase(*advice), cause, words=words)


def message(name: str, pattern: str, cause: Cause, text: Pair, advice: Pair) -> Term:
    """A result that has words and no number."""
    return Term("result", name, Phrase(*text), None, Phrase(*advice), cause, pattern=pattern)
