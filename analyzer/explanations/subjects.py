"""What can be looked up, topic by topic. A family's or a topic's tables are imported only when it is asked about."""

from typing import Any, Literal, NamedTuple

from dissectors.declaration import DeviceError
from dissectors.language import Phrase
from dissectors.protocol import Protocol

Topic = Literal["error", "command", "tag", "method", "directio", "result"]

TITLES: dict[Topic, Phrase] = {
    "error": Phrase("Errors", "Ошибки"),
    "command": Phrase("Commands", "Команды"),
    "tag": Phrase("Fiscal tags", "Теги ФФД"),
    "method": Phrase("OPOS methods", "Методы OPOS"),
    "directio": Phrase("DirectIO codes", "Коды DirectIO"),
    "result": Phrase("OPOS result codes", "Коды результата OPOS"),
}
OPOS_TOPICS: tuple[Topic, ...] = ("method", "directio", "result")

_TOPIC_BY_CATEGORY: dict[str, Topic] = {"method": "method", "direct-io": "directio"}
_SUCCESS = DeviceError(0, Phrase("No error", "Ошибок нет"))


class Subject(NamedTuple):
    topic: Topic
    # None for an OPOS method.
    code: int | None
    spelled: str
    name: Phrase
    # The command, error, tag or OPOS entry.
    declaration: Any
    # Another name that it goes by: a Pilot mnemonic, a tag's key.
    alias: str = ""


def topics_of(protocol: Protocol | None) -> tuple[Topic, ...]:
    if protocol is None:
        return ("tag",)
    return ("error", "command", "tag", *(OPOS_TOPICS if protocol.id == "prim" else ()))


def subjects(protocol: Protocol | None, topic: Topic) -> list[Subject]:
    if protocol is None or topic == "tag":
        from dissectors.fiscal.tag_table import TAGS

        return [Subject("tag", number, str(number), tag.name, tag, tag.key) for number, tag in sorted(TAGS.items())]
    if topic == "error":
        errors = sorted({0: _SUCCESS, **protocol.errors}.items())
        return [Subject(topic, code, protocol.spell_error(code), error.text, error) for code, error in errors]
    if topic == "command":
        mnemonics = _mnemonics(protocol)
        return [
            Subject(topic, code, protocol.spell(code), command.name, command, mnemonics.get(code, ""))
            for code, command in sorted(protocol.commands.items())
        ]
    return [subject for subject in _opos_subjects() if subject.topic == topic]


def related(protocol: Protocol | None, subject: Subject) -> list[Subject]:
    """The OPOS entries that stand for a PRIM command or error, and the other way round."""
    if protocol is None or protocol.id != "prim" or subject.topic == "tag":
        return []
    if subject.topic not in OPOS_TOPICS:
        return [other for other in _opos_subjects() if _stands_for(other, subject)]
    on_the_wire = [*subjects(protocol, "command"), *subjects(protocol, "error")]
    return [other for other in on_the_wire if _stands_for(subject, other)]


def _stands_for(opos: Subject, on_the_wire: Subject) -> bool:
    entry = opos.declaration
    return on_the_wire.code in (entry.commands if on_the_wire.topic == "command" else entry.errors)


def _opos_subjects() -> list[Subject]:
    from dissectors.prim.opos import ENTRIES

    return [
        Subject(_TOPIC_BY_CATEGORY.get(entry.category, "result"), entry.number, entry.name, entry.text, entry)
        for entry in ENTRIES
    ]


def _mnemonics(protocol: Protocol) -> dict[int, str]:
    if protocol.id != "pilot":
        return {}
    from dissectors.pilot.mnemonics import MNEMONICS

    return MNEMONICS
