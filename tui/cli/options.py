"""Arguments that several commands share, and what they open."""

from __future__ import annotations

import argparse
import glob
import sys
from typing import TYPE_CHECKING, Any

from dissectors.language import Language, Phrase, join, printable, verbatim
from dissectors.registry import PROTOCOL_IDS

if TYPE_CHECKING:
    from collections.abc import Sequence

    from analyzer.pipeline.analysis import Analysis
    from captures.source import Source

DONE = 0
FOUND_SOMETHING = 1
BAD_INPUT = 2


class UsageError(Exception):
    def __init__(self, phrase: Phrase) -> None:
        super().__init__(phrase.en)
        self.phrase = phrase


class _FileNames(argparse.Action):
    def __call__(
        self, parser: argparse.ArgumentParser, args: argparse.Namespace, names: Any, option: str | None = None
    ) -> None:
        setattr(args, self.dest, expand_wildcards(names) if sys.platform == "win32" else names)


def expand_wildcards(names: Sequence[str]) -> list[str]:
    """cmd.exe and PowerShell leave * and ? to the program. Brackets are part of a name there."""
    return [path for name in names for path in sorted(glob.glob(name.replace("[", "[[]"))) or [name]]


class Options:
    """A command's parser, with help in the user's language."""

    def __init__(self, parser: argparse.ArgumentParser, language: Language) -> None:
        self.parser = parser
        self.language = language
        self._added: set[str] = set()

    def add(self, *names: str, en: str, ru: str, **settings: Any) -> None:
        self.parser.add_argument(*names, help=Phrase(en, ru).say(self.language), **settings)
        self._added.update(names)

    def add_result_file(self) -> None:
        """Unless the command has an -o of its own."""
        if "-o" in self._added:
            return
        self.add(
            "-o",
            "--output",
            dest="result_file",
            default="-",
            metavar="FILE",
            en="write the result to this file, in UTF-8",
            ru="записать результат в этот файл, в кодировке UTF-8",
        )
        if "--overwrite" not in self._added:
            self.add(
                "--overwrite", action="store_true", en="replace FILE if it exists", ru="заменить FILE, если он есть"
            )

    def add_language(self) -> None:
        self.add(
            "--lang",
            choices=("en", "ru"),
            default=argparse.SUPPRESS,
            en="language; by default the system's",
            ru="язык; по умолчанию язык системы",
        )

    def add_format(self, *formats: str, default: str | None = "text") -> None:
        self.add("--format", choices=formats, default=default, en="how to print the result", ru="формат вывода")

    def add_filter(self) -> None:
        self.add(
            "--filter",
            type=_checked_filter,
            metavar="EXPR",
            en="keep the exchanges that match, as in 'error or latency > 2s' or 'command = 80h and price > 100'",
            ru="оставить подходящие обмены, например 'error or latency > 2s' или 'command = 80h and price > 100'",
        )

    def add_redact(self) -> None:
        self.add(
            "--redact",
            action="store_true",
            en="replace passwords, INNs, names, contacts, serial numbers and marking codes in the output",
            ru="заменить в выводе пароли, ИНН, имена, контакты, заводские номера и коды маркировки",
        )

    def add_detection(self) -> None:
        self.add(
            "--protocol",
            choices=PROTOCOL_IDS,
            en="take this protocol instead of detecting it",
            ru="взять этот протокол, а не определять его",
        )
        self.add(
            "--swap",
            action="store_true",
            en="the capture has host and device the wrong way round",
            ru="в записи хост и устройство перепутаны",
        )

    def add_files(self) -> None:
        self.add(
            "files",
            nargs="+",
            action=_FileNames,
            metavar="FILE",
            en="a log, dump or pcap, or a folder, archive, e-mail or document with one; - is standard input",
            ru="журнал, дамп или pcap либо папка, архив, письмо или документ с ними; - означает стандартный ввод",
        )
        self.add_reading()

    def add_reading(self) -> None:
        from captures.files import INPUT_FORMATS

        self.add(
            "--input-format",
            choices=INPUT_FORMATS,
            metavar="NAME",
            en="read as this format instead of recognising it: %(choices)s",
            ru="читать в этом формате, а не распознавать его: %(choices)s",
        )
        self.add(
            "-Y",
            "--display-filter",
            metavar="FILTER",
            en="keep the packets that match a Wireshark display filter (needs tshark)",
            ru="оставить пакеты по фильтру отображения Wireshark (нужен tshark)",
        )
        self.add_detection()


def _checked_filter(text: str) -> str:
    """Runs while the arguments are parsed, so that a typo opens no port and writes no file."""
    from analyzer.filtering import FilterError, compile_filter

    try:
        compile_filter(text)
    except FilterError as error:
        caret = " " * len(printable(text[: error.position])) + "^"
        raise UsageError(join("\n  ", [error.phrase, verbatim(printable(text)), verbatim(caret)])) from None
    return text


def analyse(source: Source, args: argparse.Namespace) -> Analysis:
    from analyzer.pipeline.analysis import Analysis

    return Analysis(source, protocol=args.protocol, swap=args.swap)


def analyse_files(paths: Sequence[str], args: argparse.Namespace) -> Analysis:
    import analyzer  # noqa: F401  (it hands the readers their frame test, which opening a text already needs)
    from captures.files import open_files

    source = open_files(
        paths,
        input_format=args.input_format,
        display_filter=args.display_filter,
        hide_inner_names=getattr(args, "redact", False),
    )
    return analyse(source, args)


def status_after(*analyses: Analysis, otherwise: int = DONE) -> int:
    """BAD_INPUT if a file in a folder or an archive could not be opened, though the others were read."""
    from captures.source import NotChecked

    notices = (notice for analysis in analyses for notice in analysis.source.notices)
    return BAD_INPUT if any(isinstance(notice, NotChecked) for notice in notices) else otherwise
