from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from dissectors.language import Language, Phrase, printable
from dissectors.registry import PROTOCOL_IDS, protocol_by_id
from tui.cli.options import DONE, Options, UsageError
from tui.cli.output import print_lines

if TYPE_CHECKING:
    from collections.abc import Iterator

    from analyzer.explanations.lookup import Match
    from analyzer.explanations.subjects import Topic
    from analyzer.reports.marked import Marked
    from dissectors.protocol import Protocol

EXAMPLES = (
    "tillscope explain shtrih-kkt error 4E",
    "tillscope explain shtrih-kkt command FF46",
    "tillscope explain pilot command DOCADDITEM",
    "tillscope explain shtrih-print command label",
    "tillscope explain prim PrintRecItem",
    "tillscope explain tag 1203",
)

_TAGS_ALONE = "tag"
_UNKNOWN = Phrase(
    "{protocol} has no {topic} “{text}” that tillscope knows. To list them: tillscope explain {listing}",
    "{protocol}: tillscope не знает {topic} «{text}». Полный список: tillscope explain {listing}",
)
_OF_TOPIC = {
    "error": Phrase("error", "ошибки"),
    "command": Phrase("command", "команды"),
    "tag": Phrase("tag", "тега"),
    "method": Phrase("OPOS method", "метода OPOS"),
    "directio": Phrase("DirectIO code", "кода DirectIO"),
    "result": Phrase("OPOS result", "результата OPOS"),
    None: Phrase("error, command or tag", "ошибки, команды или тега"),
}
_FISCAL_FORMAT = Phrase("The fiscal data format", "ФФД")


def configure(options: Options) -> None:
    options.add(
        "protocol",
        choices=(*PROTOCOL_IDS, _TAGS_ALONE),
        metavar="PROTOCOL",
        en="one of %(choices)s; tags are the same in every protocol",
        ru="один из: %(choices)s; теги во всех протоколах одни и те же",
    )
    options.add(
        "topic",
        nargs="?",
        metavar="error|command|tag",
        en="for prim also method, directio or result, of its OPOS driver; if left out, all are searched",
        ru="для prim ещё method, directio или result из драйвера OPOS; если не указать, поиск идёт везде",
    )
    options.add(
        "code",
        nargs="*",
        metavar="CODE",
        en="4E, 0x4e, 4Eh, 78, FF 46, a mnemonic or words of a name; if left out, all are listed",
        ru="4E, 0x4e, 4Eh, 78, FF 46, мнемоника или слова из названия; если не указать, выводится список",
    )
    options.add_format("text", "json")


def run(args: argparse.Namespace) -> int:
    from analyzer.explanations.lookup import Match, look_up
    from analyzer.explanations.subjects import subjects

    protocol = None if args.protocol == _TAGS_ALONE else protocol_by_id(args.protocol)
    topic, text = _question(protocol, " ".join([args.topic or "", *args.code]))
    if text:
        matches = look_up(protocol, topic, text)
    else:
        matches = [Match(subject, exact=False) for subject in subjects(protocol, topic or "command")]
    if not matches:
        raise UsageError(_unknown(protocol, topic, text))
    if args.format == "json":
        _print_json(protocol, matches, args.lang)
    else:
        print_lines(_lines(protocol, matches, text, args.lang))
        if protocol and not (topic or text):
            print_lines(_head_lines(protocol, args.lang))
    return DONE


def _question(protocol: Protocol | None, typed: str) -> tuple[Topic | None, str]:
    from analyzer.explanations.subjects import topics_of

    first, *rest = typed.split() or [""]
    for topic in topics_of(protocol):
        if first.lower().replace("-", "").removesuffix("s") == topic:
            return topic, " ".join(rest)
    return None if protocol else "tag", " ".join(typed.split())


def _unknown(protocol: Protocol | None, topic: Topic | None, text: str) -> Phrase:
    listing = f"{protocol.id} {topic or 'error|command|tag'}" if protocol else _TAGS_ALONE
    name = protocol.id if protocol and topic != "tag" else _FISCAL_FORMAT
    return _UNKNOWN.fill(protocol=name, topic=_OF_TOPIC[topic], text=printable(text), listing=listing)


def _lines(protocol: Protocol | None, matches: list[Match], text: str, language: Language) -> Iterator[Marked]:
    from analyzer.explanations.articles import article_on
    from analyzer.reports.explanation_text import article_lines, list_lines

    if len(matches) > 1 and not matches[0].exact:
        yield from list_lines([match.subject for match in matches], language)
        return
    for number, match in enumerate(matches):
        if number:
            yield []
        if match.how:
            yield [("warning", f"{printable(text)}, {match.how.say(language)}:")]
        yield from article_lines(article_on(protocol, match.subject), language)


def _head_lines(protocol: Protocol, language: Language) -> Iterator[Marked]:
    from analyzer.explanations.articles import head_sections
    from analyzer.reports.explanation_text import section_lines

    yield []
    yield [("strong", Phrase("How every payload begins", "С чего начинаются данные кадра").say(language))]
    for section in head_sections(protocol):
        yield from section_lines(section, language)


def _print_json(protocol: Protocol | None, matches: list[Match], language: Language) -> None:
    import json

    from analyzer.explanations.articles import article_on
    from analyzer.reports.explanation_records import article_record

    records: list[dict[str, Any]] = [
        {"reading": how.say(language) if how else None, **article_record(article_on(protocol, subject), language)}
        for subject, how, _ in matches
    ]
    answer = {"schema": 1, "protocol": protocol.id if protocol else None, "matches": records}
    print(json.dumps(answer, ensure_ascii=False, indent=2))
