"""What the document leaves open, and how a field is declared while the answer is not known.

Such a field is a `Switch` on its question's key, with a variant for each reading. The conversation's memory weighs the
readings against the bytes that it sees, and puts its answer into the context.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from dissectors.as_offline.kinds import Caveat
from dissectors.declaration import Field, Kind, Private, Raw, Switch, Text, Unchecked
from dissectors.declaration.limits.limit import NO_SURROUNDINGS, Limit, Limits, SentValue, Surroundings, as_limits
from dissectors.language import Phrase, join, verbatim

# The answer when no reading can be chosen: the field stays plain bytes.
UNDECIDED = "undecided"

# The doubt that falls on a reading under which the bytes have no value.
IMPOSSIBLE = 30

# How unlikely a value is: zero for one that is to be expected.
Doubt = Callable[[Any], int]

_CODING_UNKNOWN = Unchecked("not checked while its coding is unknown", "не проверяется, пока неизвестен формат")
_IN_ANY_CODING = Phrase("{allowed}, in any of the possible codings", "{allowed}, в любом из возможных форматов")
_INFERRED = Phrase("{label} ({reading}, inferred)", "{label} ({reading}, определено по данным)")
_ASSUMED = Phrase("{label} ({reading}, assumed)", "{label} ({reading}, предположительно)")
_UNDECIDED = Phrase("{label} (coding unknown)", "{label} (формат неизвестен)")
# In a summary these follow a value directly.
_ASSUMED_CAVEAT = Phrase(" ({reading} assumed)", " (предположительно {reading})")
_UNDECIDED_CAVEAT = Phrase(" (coding unknown)", " (формат неизвестен)")


def no_doubt(value: Any) -> int:
    return 0


@dataclass(frozen=True, eq=False)
class Question:
    key: str
    subject: Phrase
    readings: Mapping[str, Phrase]
    # What an answer rests on.
    grounds: Phrase
    # The reading that is used until the bytes speak for or against it. Without one, they are shown as they are.
    assumed: str | None = None
    # How much less doubt a reading must have than every other to be the answer.
    margin: int = 4
    # With this much more doubt than the best reading, the assumed one gives way to plain bytes.
    leeway: int = 3


class Undecided(Raw):
    """Plain bytes, shown with what each reading would make of them."""

    def __init__(self, question: Question, kinds: Mapping[str, Kind], doubt: Doubt) -> None:
        super().__init__(next(iter(kinds.values())).extent)
        self.question = question
        self.kinds = kinds
        self.doubt = doubt

    def values(self, raw: bytes) -> Iterator[tuple[str, Any]]:
        """The readings under which the bytes have a value, each with that value."""
        for reading, kind in self.kinds.items():
            try:
                yield reading, kind.read(raw)
            except ValueError:
                continue

    def likeliest(self, raw: bytes) -> Kind:
        best = min(self.values(raw), key=lambda reading: self.doubt(reading[1]), default=None)
        return self.kinds[best[0]] if best else self

    def show(self, value: Any) -> Phrase:
        options = join(
            "; ",
            (
                join(": ", [self.question.readings[reading], self.kinds[reading].show(option)])
                for reading, option in self.values(self.write(value))
            ),
        )
        plain = super().show(value)
        return verbatim("{plain} ({options})").fill(plain=plain, options=options) if options.en else plain


class InAnyReading(Limit):
    """While a question is open, bytes break a limit only if they do so however they are read."""

    def __init__(self, limit: Limit, undecided: Undecided) -> None:
        super().__init__(firm=limit.firm)
        self.limit = limit
        self.undecided = undecided
        self.reads = limit.reads

    def allows(self, sent: SentValue) -> bool:
        kinds, values = self.undecided.kinds, self.undecided.values(sent.raw)
        return any(self.limit.allows(sent._replace(kind=kinds[reading], value=value)) for reading, value in values)

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return _IN_ANY_CODING.fill(allowed=self.limit.describe(next(iter(self.undecided.kinds.values())), around))


def open_field(
    key: str,
    question: Question,
    kinds: Mapping[str, Kind],
    en: str,
    ru: str,
    *,
    doubt: Doubt = no_doubt,
    private: Private | None = None,
    volatile: bool = False,
    limit: Limits = None,
) -> Switch:
    """A field whose kind depends on the answer to a question. Its label says how it is read, and how surely."""
    undecided = Undecided(question, kinds, doubt)
    while_open: Limits = [InAnyReading(each, undecided) for each in as_limits(limit) if each.is_test]
    while_open = while_open or _CODING_UNKNOWN
    # A code page's limit knows the other code pages by itself, and has nothing to say of plain bytes.
    is_text = all(isinstance(kind, Text) for kind in kinds.values())

    def variant(kind: Kind, template: Phrase, limits: Limits, reading: Phrase | None = None) -> list[Field]:
        label = template.fill(label=Phrase(en, ru), reading=reading)
        return [Field(key, kind, *label, private=private, volatile=volatile, limit=limits)]

    cases = {reading: variant(kinds[reading], _INFERRED, limit, name) for reading, name in question.readings.items()}
    plain = variant(undecided, _UNDECIDED, _CODING_UNKNOWN if is_text else while_open)
    if question.assumed is None:
        return Switch(question.key, cases, plain)
    assumed = variant(
        kinds[question.assumed], _ASSUMED, limit if is_text else while_open, question.readings[question.assumed]
    )
    return Switch(question.key, {**cases, UNDECIDED: plain}, assumed)


def caveat(key: str, question: Question, en: str, ru: str) -> Switch:
    """A field that is there only while the question is open: "assumed_binary", say, or "bytes"."""
    plain = [Field(key, Caveat("bytes", _UNDECIDED_CAVEAT), en, ru)]
    assumed = plain
    if question.assumed:
        text = _ASSUMED_CAVEAT.fill(reading=question.readings[question.assumed])
        assumed = [Field(key, Caveat(f"assumed_{question.assumed}", text), en, ru)]
    return Switch(question.key, {tuple(question.readings): [], UNDECIDED: plain}, assumed)


_BCD = verbatim("BCD")
_BINARY = Phrase("binary", "двоичный код")
_NUMBER_READINGS = {"binary": _BINARY, "bcd": _BCD, "bcd_le": Phrase("BCD, low byte first", "BCD с младшего байта")}

ENCODING = Question(
    "encoding",
    Phrase("Text encoding", "Кодировка текста"),
    {"cp866": verbatim("CP866"), "cp1251": verbatim("CP1251")},
    Phrase("the frequencies of Russian letters", "частотам русских букв"),
    assumed="cp866",
    margin=8,
    leeway=7,
)
DATES = Question(
    "date_coding",
    Phrase("Dates and times", "Дата и время"),
    {"bcd": _BCD, "binary": _BINARY},
    Phrase("which reading gives valid and plausible ones", "допустимости и правдоподобию значений"),
)
# Twelve digits in six bytes and eight in four suggest BCD.
IDENTIFIERS = Question(
    "identifier_coding",
    Phrase("INN, serial number and barcodes", "ИНН, заводской номер и штрихкоды"),
    _NUMBER_READINGS,
    Phrase("their ranges and the INN's check digits", "диапазонам и контрольным цифрам ИНН"),
    assumed="bcd",
)
# The numbers whose byte order the document does state have the low byte first.
AMOUNTS = Question(
    "amount_coding",
    Phrase("Amounts (taken as kopecks), quantities and rates", "Суммы (считаются копейками), количества и ставки"),
    _NUMBER_READINGS,
    Phrase("which reading gives valid, short and round numbers", "допустимости, величине и круглости чисел"),
    assumed="binary",
    # Read as BCD, a binary number is often a digit shorter: two such are no proof.
    margin=5,
)
COUNTERS = Question(
    "counter_coding",
    Phrase("Current document number and item codes", "Номер текущего документа и коды товаров"),
    _NUMBER_READINGS,
    Phrase("which reading gives valid ones", "допустимости значений"),
    assumed="binary",
)

QUESTIONS = (ENCODING, DATES, IDENTIFIERS, AMOUNTS, COUNTERS)
