"""`tillscope explain`: what a command, a code or some bytes mean."""

from __future__ import annotations

import argparse
import re
import sys
from typing import TYPE_CHECKING, Any

from dissectors.language import Language, Phrase, printable
from dissectors.registry import PROTOCOL_IDS, protocol_by_id
from tui.cli.options import DONE, Options, UsageError
from tui.cli.output import print_lines

if TYPE_CHECKING:
    from collections.abc import Iterator

    from analyzer.explanations.subjects import Match, Topic
    from analyzer.reports.marked import Marked
    from dissectors.protocol import Protocol

EXAMPLES = (
    "tillscope explain 78",
    "tillscope explain -1",
    "tillscope explain 114 351",
    "tillscope explain смена превысила 24 часа",
    "tillscope explain FNCloseCheckEx",
    "tillscope explain 02 05 10 1E 00 00 00 0B",
    "tillscope explain tag 1203",
    "tillscope explain shtrih-kkt command FF46",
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
    "method": Phrase("method", "метода"),
    "property": Phrase("property", "свойства"),
    "constant": Phrase("constant", "константы"),
    "directio": Phrase("DirectIO code", "кода DirectIO"),
    "result": Phrase("driver's result", "результата драйвера"),
    None: Phrase("error, command or tag", "ошибки, команды или тега"),
}
_FISCAL_FORMAT = Phrase("The fiscal data format", "ФФД")
_NOT_FOUND = Phrase(
    "nothing that tillscope knows matches “{text}”. Try the code alone, or two or three of the words; "
    "for a whole log, use tillscope check",
    "ничего похожего на «{text}» tillscope не знает. Попробуйте один только код или два-три слова; "
    "для целого журнала есть tillscope check",
)
_LONGEST_QUOTED = 80
_LONGEST_PASTE = 1 << 16


class _Suggestions(tuple[str, ...]):
    """Choices that a shell offers, of an argument that takes any other word too."""

    def __contains__(self, word: object) -> bool:
        return True


def configure(options: Options) -> None:
    # argparse takes "-1" for a value by itself, but "-1:" and "->" for options, and has no public way to say otherwise.
    options.parser._negative_number_matcher = re.compile(r"-[^-A-Za-z]|--+>")
    options.add(
        "protocol",
        choices=_Suggestions((*PROTOCOL_IDS, _TAGS_ALONE)),
        metavar="ANYTHING",
        en="a code, an error's text, a log line, a driver's method, a finding id or bytes in hex; - reads standard "
        "input. To search one protocol, begin with one of %(choices)s",
        ru="код, текст ошибки, строка журнала, метод драйвера, имя замечания или байты; - означает стандартный ввод. "
        "Для поиска в одном протоколе начните с одного из: %(choices)s",
    )
    options.add(
        "topic",
        nargs="?",
        metavar="error|command|tag",
        en="after a protocol: where to search; also its drivers' method, directio, result, property or constant",
        ru="после протокола: где искать; для его драйверов ещё method, directio, result, property или constant",
    )
    options.add(
        "code",
        nargs="*",
        metavar="CODE",
        en="4E, 0x4e, 4Eh, 78, FF 46, a mnemonic or words of a name; if left out, all are listed",
        ru="4E, 0x4e, 4Eh, 78, FF 46, мнемоника или слова из названия; если не указать, выводится список",
    )
    options.add("--all", action="store_true", en="list every other match", ru="показать все остальные совпадения")
    options.add_format("text", "json")


def run(args: argparse.Namespace) -> int:
    typed = " ".join([args.topic or "", *args.code])
    if args.protocol in (*PROTOCOL_IDS, _TAGS_ALONE):
        _within(None if args.protocol == _TAGS_ALONE else protocol_by_id(args.protocol), typed, args)
        return DONE
    from analyzer.explanations.anything import answers

    question = _pasted() if args.protocol == "-" and not typed else f"{args.protocol} {typed}".strip()
    if not (matches := answers(question)):
        raise UsageError(_NOT_FOUND.fill(text=_quoted(question)))
    _print_answer(None, matches, args)
    return DONE


def _pasted() -> str:
    """A Windows pipe carries the console's code page, or the system's; the wrong one gives few Russian letters."""
    data = sys.stdin.buffer.read(_LONGEST_PASTE)
    texts = [data.decode(encoding, "replace") for encoding in ("utf-8-sig", "cp1251", "cp866")]
    if "\ufffd" not in texts[0][:-1]:
        return texts[0]
    return max(texts[1:], key=lambda text: len(re.findall("[а-я]", text)))


def _quoted(text: str) -> str:
    text = " ".join(text.split())
    return printable(text if len(text) <= _LONGEST_QUOTED else text[:_LONGEST_QUOTED] + "…")


def _within(protocol: Protocol | None, typed: str, args: argparse.Namespace) -> None:
    from analyzer.explanations.lookup import look_up
    from analyzer.explanations.subjects import Match, subjects

    topic, text = _question(protocol, typed)
    if text:
        matches = look_up(protocol, topic, text)
    else:
        matches = [Match(subject, exact=False) for subject in subjects(protocol, topic or "command")]
    if not matches:
        from analyzer.explanations.anything import answers

        # Tags in hex are asked for as "tag", but found as bytes.
        found = answers(text, protocol, topic) or (answers(text, protocol, "bytes") if topic == "tag" else [])
        if not found:
            raise UsageError(_unknown(protocol, topic, text))
        _print_answer(protocol, found, args)
    elif args.format == "json":
        _print_json(protocol, matches, args.lang)
    else:
        print_lines(_lines(matches, text, args.lang))
        if protocol and not (topic or text):
            print_lines(_head_lines(protocol, args.lang))


def _print_answer(protocol: Protocol | None, matches: list[Match], args: argparse.Namespace) -> None:
    from analyzer.reports.explanation_text import answer_lines

    if args.format == "json":
        _print_json(protocol, matches, args.lang)
    else:
        print_lines(answer_lines(matches, args.lang, everything=args.all))


def _question(protocol: Protocol | None, typed: str) -> tuple[Topic | None, str]:
    from analyzer.explanations.subjects import topics_of

    first, *rest = typed.split() or [""]
    for topic in topics_of(protocol):
        if first.lower().replace("-", "").replace("ies", "y").removesuffix("s") == topic:
            return topic, " ".join(rest)
    return None if protocol else "tag", " ".join(typed.split())


def _unknown(protocol: Protocol | None, topic: Topic | None, text: str) -> Phrase:
    listing = f"{protocol.id} {topic or 'error|command|tag'}" if protocol else _TAGS_ALONE
    name = protocol.id if protocol and topic != "tag" else _FISCAL_FORMAT
    return _UNKNOWN.fill(protocol=name, topic=_OF_TOPIC[topic], text=_quoted(text), listing=listing)


def _lines(matches: list[Match], text: str, language: Language) -> Iterator[Marked]:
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
        yield from article_lines(article_on(match.subject), language)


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
        {"reading": how.say(language) if how else None, "exact": exact, **article_record(article_on(subject), language)}
        for subject, how, exact, _ in matches
    ]
    answer = {"schema": 1, "protocol": protocol.id if protocol else None, "matches": records}
    print(json.dumps(answer, ensure_ascii=False, indent=2))
