"""Cuts a filter's text into words, quoted text, operators and brackets."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from analyzer.filtering.errors import FilterError
from dissectors.language import Phrase

_TOKEN = re.compile(
    r"""
      (?P<quoted> "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*' | «[^»]*» | “[^”]*” )
    | (?P<unclosed> ["'«“] )
    | (?P<sign> [()] | &&? | \|\|? | !(?![=~]) | ![=~]=? | [=<>~]+ )
    | (?P<word> [^\s()&|!=<>~"]+ )
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"""\\(["'\\])""")

_CONNECTIVES = {"&&": "and", "&": "and", "||": "or", "|": "or", "!": "not"}
_OPERATORS = {"==": "=", "<>": "!=", "contains": "~"} | {
    sign: sign for sign in ("=", "!=", "<", "<=", ">", ">=", "~", "!~")
}

_UNCLOSED = Phrase("this quote is never closed.", "эта кавычка не закрыта.")
_NO_SUCH_OPERATOR = Phrase(
    "“{sign}” is not an operator; use =, !=, <, <=, >, >=, ~ or !~.",
    "оператора «{sign}» нет; есть =, !=, <, <=, >, >=, ~ и !~.",
)


class Token(NamedTuple):
    # "word", "quoted", "operator", "and", "or", "not", "(", ")" or "end".
    kind: str
    text: str
    position: int


def tokens_of(text: str) -> Iterator[Token]:
    for found in _TOKEN.finditer(text):
        yield _token(found.lastgroup, found[0], found.start())
    yield Token("end", "", len(text))


def _token(group: str | None, text: str, position: int) -> Token:
    lowered = text.lower()
    if group == "unclosed":
        raise FilterError(_UNCLOSED, position)
    if group == "quoted":
        return Token("quoted", _ESCAPE.sub(r"\1", text[1:-1]), position)
    if lowered in _OPERATORS:
        return Token("operator", _OPERATORS[lowered], position)
    if lowered in ("and", "or", "not", "(", ")", *_CONNECTIVES):
        return Token(_CONNECTIVES.get(text, lowered), text, position)
    if group == "sign":
        raise FilterError(_NO_SUCH_OPERATOR.fill(sign=text), position)
    return Token("word", text, position)
