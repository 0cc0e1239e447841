"""Explanations for a terminal."""

from collections.abc import Iterator, Sequence

from analyzer.explanations.articles import EVIDENCE, FACT_LABELS, Article, Section
from analyzer.explanations.layouts import Value, flattened
from analyzer.explanations.subjects import Subject, Topic
from analyzer.reports.marked import Marked
from dissectors.language import Language, Phrase

_TOPICS: dict[Topic, Phrase] = {
    "error": Phrase("Error", "Ошибка"),
    "command": Phrase("Command", "Команда"),
    "tag": Phrase("Tag", "Тег"),
    "method": Phrase("OPOS method", "Метод OPOS"),
    "directio": Phrase("OPOS call", "Вызов OPOS"),
    "result": Phrase("OPOS result", "Результат OPOS"),
}
_COLUMNS = Phrase("offset  size  field", "смещ.   разм. поле")
_BIT = Phrase("bit", "бит")
_INDENT = "  "
_FIELD_COLUMN = " " * 16


def _code(subject: Subject) -> str:
    """With the other base beside it, since logs and documents differ in theirs."""
    code, spelled = subject.code, subject.spelled
    if code is None or subject.topic == "tag":
        return spelled
    return f"{spelled} ({code:02X}h)" if spelled == str(code) else f"{spelled} ({code})"


def _headline(subject: Subject, language: Language) -> Marked:
    return [("strong", f"{_TOPICS[subject.topic].say(language)} {_code(subject)}: {subject.name.say(language)}")]


def list_lines(subjects: Sequence[Subject], language: Language) -> Iterator[Marked]:
    mixed = len({subject.topic for subject in subjects}) > 1
    codes = [f"{_TOPICS[each.topic].say(language)} {_code(each)}" if mixed else _code(each) for each in subjects]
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
