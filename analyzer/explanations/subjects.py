"""What can be looked up, topic by topic. A family's or a topic's tables are imported only when it is asked about."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

from dissectors.declaration import DeviceError, Field
from dissectors.language import Phrase, join, verbatim
from dissectors.lookup import Glossary, Lookup, Term, TermTopic
from dissectors.protocol import Protocol
from dissectors.registry import family_module

Topic = Literal["error", "command", "tag", "finding", "bytes", TermTopic]

TERM_TOPICS: tuple[Topic, ...] = ("method", "directio", "result", "property", "constant")
FAILURE_TOPICS: tuple[Topic, ...] = ("error", "result")
# What the reference pages list of a driver's manual.
MANUAL_TOPICS: tuple[Topic, ...] = ("method", "directio", "result")

REQUEST, REPLY = Phrase("Request", "Запрос"), Phrase("Reply", "Ответ")
_SUCCESS = DeviceError(0, Phrase("No error", "Ошибок нет"))


class Subject(NamedTuple):
    topic: Topic
    code: int | None
    spelled: str
    name: Phrase
    # The command, error, tag, term, kind of finding or dissection.
    declaration: Any
    # Other names that it goes by: the vendor's constant, a tag's key.
    aliases: tuple[str, ...] = ()
    # None where it is no one family's.
    protocol: Protocol | None = None
    # Of a term.
    glossary: Glossary | None = None

    @property
    def alias(self) -> str:
        return self.aliases[0] if self.aliases else ""

    @property
    def from_manual(self) -> bool:
        return bool(self.glossary and self.glossary.from_manual)

    @property
    def is_former(self) -> bool:
        """An error's meaning on earlier models."""
        return self.topic == "error" and self.declaration in lookup_of(self.protocol).former_errors


class Match(NamedTuple):
    subject: Subject
    # How the text was read to get here, where that is not plain.
    how: Phrase | None = None
    # False where only words matched, and not a code or a whole name.
    exact: bool = True
    # How well the words matched, up to 1.
    score: float = 1.0


def distinct(matches: Iterable[Match]) -> list[Match]:
    """The first match of each subject."""
    kept: dict[tuple[int, Protocol | None], Match] = {}
    for match in matches:
        kept.setdefault((id(match.subject.declaration), match.subject.protocol), match)
    return list(kept.values())


@cache
def lookup_of(protocol: Protocol | None) -> Lookup:
    """With no protocol, what the drivers of all families share."""
    if protocol is None:
        from dissectors.drivers import COMMON_GLOSSARIES

        return Lookup(COMMON_GLOSSARIES)
    module = family_module(protocol.id, "lookup")
    lookup: Lookup = module.LOOKUP if module else Lookup()
    return lookup


def owners(families: Sequence[Protocol]) -> list[Protocol | None]:
    """Whose tables to search. What all share comes before one family's version of it, unless that family is meant."""
    return [*families, None] if len(families) == 1 else [*families[:1], None, *families[1:]]


def topics_of(protocol: Protocol | None) -> tuple[Topic, ...]:
    if protocol is None:
        return ("tag",)
    present = {term.topic for glossary in lookup_of(protocol).glossaries for term in glossary.terms}
    return ("error", "command", "tag", *(topic for topic in TERM_TOPICS if topic in present))


@cache
def subjects(protocol: Protocol | None, topic: Topic) -> list[Subject]:
    if topic == "tag":
        return _tags()
    if topic == "finding":
        from analyzer.catalogue import CATALOGUE

        return [Subject(topic, None, kind.id, kind.title, kind) for kind in CATALOGUE.values()]
    if protocol and topic == "error":
        return [error_subject(protocol, error) for _, error in sorted({0: _SUCCESS, **protocol.errors}.items())]
    if protocol and topic == "command":
        names = lookup_of(protocol).command_names
        return [
            Subject(topic, code, protocol.spell(code), each.name, each, tuple(names.get(code, "").split()), protocol)
            for code, each in sorted(protocol.commands.items())
        ]
    return [
        Subject(topic, term.number, term.name, _meaning(protocol, term), term, tuple(term.aliases), protocol, glossary)
        for glossary in lookup_of(protocol).glossaries
        for term in glossary.terms
        if term.topic == topic
    ]


@cache
def _tags() -> list[Subject]:
    from dissectors.fiscal.tag_table import TAGS

    return [Subject("tag", number, str(number), tag.name, tag, (tag.key,)) for number, tag in sorted(TAGS.items())]


def error_subject(protocol: Protocol, error: DeviceError) -> Subject:
    names = tuple(lookup_of(protocol).error_names.get(error.code, "").split())
    return Subject("error", error.code, protocol.spell_error(error.code), error.text, error, names, protocol)


def former_errors(protocol: Protocol) -> list[Subject]:
    return [error_subject(protocol, error) for error in lookup_of(protocol).former_errors]


def field_of(protocol: Protocol | None, term: Term) -> Field | None:
    """The field behind a driver's property."""
    if protocol is None or term.field is None:
        return None
    command = protocol.commands[term.commands[0]]
    return next(field for field in (*command.request.fields, *command.reply.fields) if field.key == term.field)


def _meaning(protocol: Protocol | None, term: Term) -> Phrase:
    if term.text or protocol is None:
        return term.text or verbatim(term.name)
    field = field_of(protocol, term)
    return field.label if field else join("; ", [protocol.commands[code].name for code in term.commands])


def related(subject: Subject) -> list[Subject]:
    """The drivers' terms for a command or an error, and the other way round; for bytes, the errors in them."""
    protocol = subject.protocol
    if protocol is None:
        return []
    if subject.topic == "bytes":
        return list(subject.declaration.errors)
    if subject.topic in TERM_TOPICS:
        term: Term = subject.declaration
        commands, errors = ({each.code: each for each in subjects(protocol, topic)} for topic in ("command", "error"))
        return [*(commands[code] for code in term.commands), *(errors[code] for code in term.errors)]
    terms = [each for topic in MANUAL_TOPICS for each in subjects(protocol, topic)]
    if subject.topic == "command":
        return [each for each in terms if subject.code in each.declaration.commands]
    return [each for each in terms if subject.topic == "error" and subject.code in each.declaration.errors]
