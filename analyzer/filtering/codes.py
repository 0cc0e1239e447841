"""Conditions on a command or a device error, by its code as people type it or by its name."""

import re
from collections.abc import Callable, Container, Iterable
from functools import cache
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.filtering.comparing import Condition, Predicate, as_number
from analyzer.filtering.errors import misspelt
from dissectors.code_book import UNKNOWN_COMMAND
from dissectors.language import Phrase, folded
from dissectors.protocol import Protocol
from dissectors.registry import all_protocols

_BARE_HEX = re.compile("[0-9A-Fa-f]{1,4}")
# A code with no letters and two digits, which shows whether a vendor counts in hex.
_SAMPLE_CODE = 0x10

_NO_SUCH_COMMAND = Phrase(
    "no command is called “{word}”; ~ finds a part of a name.", "команды «{word}» нет; часть названия ищет ~."
)
_NO_SUCH_ERROR = Phrase(
    "no error is called “{word}”; ~ finds a part of its text.", "ошибки «{word}» нет; часть её текста ищет ~."
)


class _Coded(NamedTuple):
    protocol: Protocol
    code: int
    name: Phrase
    spelling: str


def command_condition(condition: Condition) -> Predicate:
    def commands_of(exchange: Exchange) -> list[_Coded]:
        protocol, code, command = exchange.protocol, exchange.code, exchange.command
        if protocol is None or code is None:
            return []
        return [_Coded(protocol, code, command.name if command else UNKNOWN_COMMAND, protocol.spell(code))]

    text = condition.value.text
    codes = {protocol: _command_code(text, protocol) for protocol in all_protocols()}
    names = (command.name for protocol in codes for command in protocol.commands.values())
    return _condition(condition, commands_of, codes, [UNKNOWN_COMMAND, *names], _NO_SUCH_COMMAND)


def error_condition(condition: Condition) -> Predicate:
    def errors_of(exchange: Exchange) -> list[_Coded]:
        protocol, error = exchange.protocol, exchange.error
        return (
            [_Coded(protocol, error.code, error.text, protocol.spell_error(error.code))] if protocol and error else []
        )

    text = condition.value.text
    if condition.operator.text == "=" and as_number(text) == 0:
        return lambda exchange: exchange.succeeded
    codes = {protocol: _code(text, protocol.spell_error, protocol.errors) for protocol in all_protocols()}
    names = (error.text for protocol in codes for error in protocol.errors.values())
    return _condition(condition, errors_of, codes, names, _NO_SUCH_ERROR)


def _condition(
    condition: Condition,
    coded_of: Callable[[Exchange], list[_Coded]],
    codes: dict[Protocol, int | None],
    names: Iterable[Phrase],
    unknown: Phrase,
) -> Predicate:
    relation, wanted = condition.relation, folded(condition.value.text)

    def by_code(coded: _Coded) -> bool:
        code = codes[coded.protocol]
        return code is not None and relation(coded.code, code)

    @cache
    def by_name(coded: _Coded) -> bool:
        return any(relation(folded(text), wanted) for text in (*coded.name, coded.spelling))

    if condition.searches:
        return condition.over(coded_of, by_name)
    if any(code is not None for code in codes.values()):
        return condition.over(coded_of, by_code)
    if condition.orders:
        condition.number()
    known = [text for name in names for text in name]
    if wanted not in map(folded, known):
        raise misspelt(unknown, condition.value.text, condition.value.position, known)
    return condition.over(coded_of, by_name)


def _command_code(text: str, protocol: Protocol) -> int | None:
    if len(text) == 1 and text.isalpha() and protocol.spell(ord(text)) == text:
        return ord(text) if ord(text) in protocol.commands else ord(text.upper())
    return _code(text, protocol.spell, protocol.commands)


def _code(text: str, spell: Callable[[int], str], declared: Container[int]) -> int | None:
    """Bare digits are read as the vendor writes them: 80 is 80h to one family, and decimal to another."""
    number = as_number(text)
    if _BARE_HEX.fullmatch(text) and spell(_SAMPLE_CODE).endswith("h"):
        in_hex = int(text, 16)
        if number is None or len(text) <= 2 or in_hex in declared:
            return in_hex
    return int(number) if number is not None and number == int(number) else None
