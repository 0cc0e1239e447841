"""The grammar.

either  = all {"or" all}
all     = single {["and"] single}
single  = "not" single | "(" either ")" | word operator value | word | quoted
"""

from functools import partial

from analyzer.filtering.comparing import UNITS, Condition, Predicate
from analyzer.filtering.errors import FilterError
from analyzer.filtering.search import matches_text
from analyzer.filtering.subjects import LATENCIES, compile_condition, compile_flag
from analyzer.filtering.tokens import Token, tokens_of
from dissectors.language import Phrase, printable

MOST_LEVELS = 32

_TOO_DEEP = Phrase("more than {limit} levels of nesting.", "вложенность глубже {limit} уровней.")
_UNCLOSED = Phrase("this bracket is never closed.", "эта скобка не закрыта.")
_UNOPENED = Phrase("this bracket was never opened.", "у этой скобки нет пары.")
_ENDS_EARLY = Phrase("a condition is missing at the end.", "в конце не хватает условия.")
_NO_CONDITION = Phrase("a condition is missing before “{text}”.", "перед «{text}» не хватает условия.")
_NO_NAME = Phrase(
    "“{text}” needs a name before it, as in amount > 100.", "перед «{text}» нужно имя, например amount > 100."
)
_NO_VALUE = Phrase("a value is missing after “{text}”.", "после «{text}» не хватает значения.")


def compile_filter(text: str) -> Predicate:
    """An empty filter keeps everything. Raises FilterError."""
    return _Parser(text).parse()


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = list(tokens_of(text))[::-1]

    @property
    def _next(self) -> Token:
        return self._tokens[-1]

    def _take(self, *kinds: str) -> Token | None:
        return self._tokens.pop() if self._next.kind in kinds else None

    def parse(self) -> Predicate:
        if self._next.kind == "end":
            return lambda _: True
        predicate = self._either(0)
        if self._next.kind != "end":
            raise FilterError(_UNOPENED, self._next.position)
        return predicate

    def _either(self, depth: int) -> Predicate:
        parts = [self._all(depth)]
        while self._take("or"):
            parts.append(self._all(depth))
        return parts[0] if len(parts) == 1 else lambda exchange: any(part(exchange) for part in parts)

    def _all(self, depth: int) -> Predicate:
        parts = [self._single(depth)]
        while self._take("and") or self._next.kind not in ("or", ")", "end"):
            parts.append(self._single(depth))
        return parts[0] if len(parts) == 1 else lambda exchange: all(part(exchange) for part in parts)

    def _single(self, depth: int) -> Predicate:
        token = self._next
        if depth > MOST_LEVELS:
            raise FilterError(_TOO_DEEP.fill(limit=MOST_LEVELS), token.position)
        if self._take("not"):
            negated = self._single(depth + 1)
            return lambda exchange: not negated(exchange)
        if self._take("("):
            inner = self._either(depth + 1)
            if not self._take(")"):
                raise FilterError(_UNCLOSED, token.position)
            return inner
        if self._take("word"):
            if operator := self._take("operator"):
                return compile_condition(Condition(token, operator, self._value(token, operator)))
            return compile_flag(token) or partial(matches_text, needle=token.text)
        if self._take("quoted"):
            return partial(matches_text, needle=token.text)
        problem = {"end": _ENDS_EARLY, "operator": _NO_NAME}.get(token.kind, _NO_CONDITION)
        raise FilterError(problem.fill(text=printable(token.text)), token.position)

    def _value(self, name: Token, operator: Token) -> Token:
        value = self._take("word", "quoted")
        if value is None:
            raise FilterError(_NO_VALUE.fill(text=operator.text), self._next.position)
        if name.text.lower() in LATENCIES and self._next.text.lower() in UNITS:
            return value._replace(text=value.text + self._tokens.pop().text)
        return value
