"""Explanations for a terminal."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from analyzer.explanations.articles import EVIDENCE, FACT_LABELS, Article, Section, article_on
from analyzer.explanations.layouts import Value, flattened
from analyzer.explanations.subjects import Match, Subject, Topic
from analyzer.reports.marked import Marked
from dissectors.language import NO_TEXT, Language, Phrase, join
from dissectors.span import Span

if TYPE_CHECKING:
    from analyzer.explanations.dissection import Dissection

_TOPICS: dict[Topic, Phrase] = {
    "error": Phrase("Error", "Ошибка"),
    "command": Phrase("Command", "Команда"),
    "tag": Phrase("Tag", "Тег"),
    "finding": Phrase("Finding", "Замечание"),
    "method": Phrase("Method", "Метод"),
    "directio": Phrase("Call", "Вызов"),
    "result": Phrase("Driver's error", "Ошибка драйвера"),
    "property": Phrase("Property", "Свойство"),
    "constant": Phrase("Constant", "Константа"),
}
_MANUAL_TOPICS: dict[Topic, Phrase] = {
    "method": Phrase("{driver} method", "Метод {driver}"),
    "directio": Phrase("{driver} call", "Вызов {driver}"),
    "result": Phrase("{driver} result", "Результат {driver}"),
    "property": Phrase("{driver} property", "Свойство {driver}"),
    "constant": Phrase("{driver} constant", "Константа {driver}"),
}
_OTHERS = Phrase("Also:", "Также:")
_MORE = Phrase("… and {count} more; --all lists them", "… и ещё {count}; полный список выводит --all")
_FORMER = Phrase("earlier models", "прежние модели")
_MOST_OTHERS = 8
_BYTES_PER_ROW = 32
_COLUMNS = Phrase("offset  size  field", "смещ.   разм. поле")
_ALLOWED = Phrase("Allowed: {limit}", "Допустимо: {limit}")
_BIT = Phrase("bit", "бит")
_INDENT = "  "
_FIELD_COLUMN = " " * 16


def _code(subject: Subject) -> str:
    """With the other base beside it, since logs and documents differ in theirs."""
    code, spelled = subject.code, subject.spelled
    if code is None or subject.topic == "tag":
        return spelled
    if subject.topic == "result" and not subject.from_manual:
        return spelled if spelled == str(code) else f"{code} ({spelled})"
    if subject.topic == "constant":
        return f"{spelled} ({code:02X}h)"
    return f"{spelled} ({code:02X}h)" if spelled == str(code) else f"{spelled} ({code})"


def _label(subject: Subject, language: Language) -> str:
    topic = _TOPICS[subject.topic]
    if subject.glossary and subject.from_manual:
        topic = _MANUAL_TOPICS[subject.topic].fill(driver=subject.glossary.name)
    return f"{topic.say(language)} {_code(subject)}"


def _headline(subject: Subject, language: Language) -> Marked:
    name = subject.name.say(language)
    return [("strong", name if subject.topic == "bytes" else f"{_label(subject, language)}: {name}")]


def _origin(subject: Subject) -> Phrase:
    driver = subject.glossary.name if subject.glossary and not subject.from_manual else NO_TEXT
    family = subject.protocol.name if subject.protocol else NO_TEXT
    return join(", ", [family, driver, _FORMER if subject.is_former else NO_TEXT])


def answer_lines(matches: Sequence[Match], language: Language, *, everything: bool = False) -> Iterator[Marked]:
    """The best in full, and the others in a line each."""
    best, *others = matches
    headline, *rest = article_lines(article_on(best.subject), language)
    yield headline
    family = best.subject.protocol.name if best.subject.protocol else NO_TEXT
    if origin := join("; ", [family, best.how or NO_TEXT]).say(language):
        yield [("faint" if best.exact else "warning", _INDENT + origin[0].upper() + origin[1:])]
    yield from rest
    if others:
        yield []
        yield [("strong", _OTHERS.say(language))]
    shown = others if everything else others[:_MOST_OTHERS]
    for match in shown:
        ((_, text),) = _headline(match.subject, language)
        origin = _origin(match.subject).say(language)
        yield [("plain", _INDENT + text), ("faint", origin and f"  [{origin}]")]
    if len(shown) < len(others):
        yield [("faint", _INDENT + _MORE.fill(count=len(others) - len(shown)).say(language))]


def list_lines(subjects: Sequence[Subject], language: Language) -> Iterator[Marked]:
    mixed = len({subject.topic for subject in subjects}) > 1
    codes = [_label(each, language) if mixed else _code(each) for each in subjects]
    width = max(map(len, codes), default=0)
    for code, subject in zip(codes, subjects, strict=True):
        alias: Marked = [("faint", f"  {subject.alias}")] if subject.alias else []
        yield [("strong", code.ljust(width)), ("plain", _INDENT + subject.name.say(language)), *alias]


def article_lines(article: Article, language: Language) -> Iterator[Marked]:
    subject = article.subject
    yield _headline(subject, language)
    if language == "en" and subject.topic in ("command", "tag"):
        # The vendors' documents are in Russian, so this is the name to search them for.
        yield [("faint", _INDENT + subject.name.ru)]
    for key, fact in article.facts.items():
        yield [("info", f"{_INDENT}{FACT_LABELS[key].say(language)}: "), ("plain", fact.say(language))]
    for other in article.related:
        yield [("plain", f"{_INDENT}→ "), *(("plain", text) for _, text in _headline(other, language))]
    yield from _value_lines(article.values, 2 * _INDENT, language)
    for section in article.sections:
        yield from section_lines(section, language)
    if subject.topic == "bytes":
        yield from _dissection_lines(subject.declaration, language)


def _dissection_lines(dissection: "Dissection", language: Language) -> Iterator[Marked]:
    for part in dissection.parts:
        yield []
        if len(dissection.parts) > 1:
            yield [("strong", _INDENT + part.title.say(language))]
        for start in range(0, len(part.data), _BYTES_PER_ROW):
            yield [("faint", _INDENT + part.data[start : start + _BYTES_PER_ROW].hex(" ").upper())]
        yield from _span_lines(part.message.tree() if part.message else part.spans, 2, language)


def _span_lines(spans: Sequence[Span], depth: int, language: Language) -> Iterator[Marked]:
    for span in spans:
        text = span.text.say(language)
        yield [("faint", f"{_INDENT * depth}{span.label.say(language)}:"), ("plain", text and f" {text}")]
        # Set bits, and a plain tag's value, are already in the line above.
        if not (text and isinstance(span.value, dict)):
            yield from _span_lines(span.children, depth + 1, language)


def section_lines(section: Section, language: Language) -> Iterator[Marked]:
    evidence: Marked = [("faint", f" ({EVIDENCE[section.evidence].say(language)})")] if section.evidence else []
    yield []
    yield [("strong", _INDENT + section.title.say(language)), *evidence]
    yield [("faint", _INDENT + _COLUMNS.say(language))]
    for depth, row in flattened(section.head + section.rows):
        indent, label = _INDENT * depth, row.label.say(language)
        if not row.key:
            yield [("info", f"{_FIELD_COLUMN}{indent}{label}:" + ("" if row.children else " —"))]
            continue
        offset, size = ("·" if number is None else number for number in (row.offset, row.size))
        details = f"  [{row.key}]  {row.type.say(language)}".rstrip()
        yield [("plain", f"{offset:>8}{size:>6}  {indent}{label}"), ("faint", details)]
        if row.allowed.en:
            yield [("info", _FIELD_COLUMN + indent + 2 * _INDENT + _ALLOWED.fill(limit=row.allowed).say(language))]
        yield from _value_lines(row.values, _FIELD_COLUMN + indent + 2 * _INDENT, language)
    if section.caveat:
        yield [("info", _FIELD_COLUMN + section.caveat.say(language))]


def _value_lines(values: Sequence[Value], indent: str, language: Language) -> Iterator[Marked]:
    width = max((len(value.spelled) for value in values), default=0)
    for value in values:
        place = f"{_BIT.say(language)} {value.spelled:<{width}} " if value.key else f"{value.spelled:>{width}} ="
        key: Marked = [("faint", f"  [{value.key}]")] if value.key else []
        yield [("faint", f"{indent}{place} "), ("plain", value.name.say(language)), *key]
        yield from _value_lines(value.values, indent + 2 * _INDENT, language)
