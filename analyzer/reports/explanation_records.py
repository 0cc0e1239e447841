"""Explanations as JSON values."""

from typing import TYPE_CHECKING, Any

from analyzer.explanations.articles import Article, Section
from analyzer.explanations.layouts import LayoutRow, Value
from analyzer.explanations.subjects import Subject
from dissectors.language import Language

if TYPE_CHECKING:
    from analyzer.explanations.dissection import DissectedPart

Record = dict[str, Any]


def article_record(article: Article, language: Language) -> Record:
    subject = article.subject
    return {
        **_subject(subject, language),
        "protocol": subject.protocol.id if subject.protocol else None,
        **{key: fact.say(language) for key, fact in article.facts.items()},
        **{section.key: section_record(section, language) for section in article.sections},
        **_values(article.values, language),
        "related": [_subject(other, language) for other in article.related],
        **({"parts": list(map(_part, subject.declaration.parts))} if subject.topic == "bytes" else {}),
    }


def _part(part: "DissectedPart") -> Record:
    message = part.message
    if message is None:
        return {"kind": "tags", "hex": part.data.hex(), "tags": [span.value for span in part.spans]}
    return {
        "kind": "request" if part.is_request else "reply",
        "hex": part.data.hex(),
        "framing": message.frame.framing.id,
        "checksum": message.checksum,
        "truncated": message.frame.truncated,
        "command": message.head.code,
        "error": message.head.error,
        "undecoded": message.undecoded,
        "fields": message.fields,
    }


def section_record(section: Section, language: Language) -> Record:
    return {
        "evidence": section.evidence,
        "head": [_row(row, language) for row in section.head],
        "fields": [_row(row, language) for row in section.rows],
        "incomplete": section.incomplete,
    }


def _subject(subject: Subject, language: Language) -> Record:
    return {
        "topic": subject.topic,
        "code": subject.code,
        "spelled": subject.spelled,
        "name": subject.name.say(language),
    }


def _row(row: LayoutRow, language: Language) -> Record:
    fields = [_row(child, language) for child in row.children]
    if not row.key:
        return {"condition": row.label.say(language), "fields": fields}
    record = {"key": row.key, "name": row.label.say(language), "offset": row.offset, "size": row.size}
    details = {"fields": fields} if fields else _values(row.values, language)
    allowed = {"allowed": row.allowed.say(language)} if row.allowed.en else {}
    return {**record, "type": row.type.say(language), **allowed, **details}


def _values(values: tuple[Value, ...], language: Language) -> Record:
    if not values:
        return {}
    if not values[0].key:
        return {"values": [{"value": value.spelled, "name": value.name.say(language)} for value in values]}
    bits = [
        {"bit": bit.spelled, "key": bit.key, "name": bit.name.say(language), **_values(bit.values, language)}
        for bit in values
    ]
    return {"bits": bits}
