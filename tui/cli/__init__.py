"""The command line.

Each command is a module here with `EXAMPLES`, `configure(options)` and `run(args) -> int`. Only the one that is asked
for is imported, and it imports what is heavy inside `run`, so that --help is quick. It prints its result to
standard output, and is given --lang and -o here.
"""

import argparse
import atexit
import errno
import gc
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from itertools import pairwise

from dissectors.language import Language, Phrase, printable
from tui.cli.default_command import with_command
from tui.cli.failures import failure_text
from tui.cli.options import BAD_INPUT, DONE, Options
from tui.cli.output import write_utf8
from tui.cli.parser import CommandLineParser
from tui.system_language import system_language

COMMANDS = {
    "demo": Phrase("replay a bundled sample in the TUI", "показать встроенный пример: день магазина за минуту"),
    "view": Phrase("open captures in the TUI", "просмотреть записи в полноэкранном режиме"),
    "decode": Phrase("print every exchange, decoded", "вывести все обмены в разобранном виде"),
    "check": Phrase("say what went wrong, and what to do", "сказать, что пошло не так и что делать"),
    "receipts": Phrase("rebuild the receipts that the POS sent", "восстановить чеки, отправленные кассовой программой"),
    "diff": Phrase("compare the commands of two captures", "сравнить команды двух записей"),
    "export": Phrase("save as pcapng or pcap for Wireshark", "сохранить в pcapng или pcap для Wireshark"),
    "explain": Phrase(
        "explain a code, an error's text, a log line or bytes", "объяснить код, текст ошибки, строку журнала или байты"
    ),
    "tap": Phrase("listen to a serial line, never writing", "слушать последовательную линию, ничего не отправляя"),
    "proxy": Phrase("sit between the POS program and the device", "встать между кассовой программой и устройством"),
    "sniff": Phrase("capture UDP and TCP traffic", "перехватывать трафик UDP и TCP"),
    "ports": Phrase("list serial ports and network interfaces", "показать порты и сетевые интерфейсы"),
    "wireshark": Phrase("print or install the Wireshark plug-in", "вывести или установить модуль для Wireshark"),
    "completion": Phrase("print a shell completion script", "вывести скрипт автодополнения для оболочки"),
}

_DESCRIPTION = Phrase(
    "Protocol analyzer and sniffer for Shtrih-M, Shtrih-Print, Pilot, AS and PRIM.\n"
    "Given only files, it opens them in the TUI, or checks them in a pipe. Given nothing, it opens a menu.",
    "Анализатор протоколов Штрих-М, Штрих-Принт, Пилот, АС и ПРИМ.\n"
    "Файлы, указанные без команды, открывает для просмотра, а вне терминала\n"
    "проверяет. Без аргументов открывает меню.",
)
_EXAMPLES = (
    "tillscope demo",
    "tillscope logs.zip",
    "tillscope check shtrihjavapos.log",
    "tillscope explain 78",
)
_EXAMPLES_TITLE = Phrase("examples:", "примеры:")
_VERSION_HELP = Phrase("print the version", "вывести версию")
_INTERRUPTED = 130
_OUTPUT_BUFFER = 1 << 16
# The tables are many small objects that live to the end, and decoding leaves next to no cycles behind.
_ALLOCATIONS_PER_COLLECTION = 200_000


class _PrintVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"tillscope {version('tillscope')}")
        parser.exit()


def build_parser(language: Language, commands: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """Every command is listed, but only these get their arguments."""
    parser = CommandLineParser(
        language, prog="tillscope", description=_DESCRIPTION.say(language), epilog=_epilog(_EXAMPLES, language)
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help=_VERSION_HELP.say(language))
    Options(parser, language).add_language()
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        text = purpose.say(language)
        subparser = subparsers.add_parser(name, help=text, description=text, language=language)
        if name in commands:
            module = import_module(f"tui.cli.{name}")
            subparser.epilog = _epilog(module.EXAMPLES, language)
            options = Options(subparser, language)
            module.configure(options)
            options.add_result_file()
            options.add_language()
            subparser.translate_placeholders()
    parser.translate_placeholders()
    return parser


def _epilog(examples: Sequence[str], language: Language) -> str:
    return "\n  ".join([_EXAMPLES_TITLE.say(language), *examples])


def _asked_language(arguments: Sequence[str]) -> Language:
    """Help is written before the arguments are parsed, so --lang is looked for first."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    asked = [value for flag, value in pairwise(words) if flag == "--lang"]
    return system_language() if not asked else "ru" if asked[-1] == "ru" else "en"


def _prepare_streams() -> None:
    """UTF-8 whatever the locale, and large writes into a pipe or a file."""
    original = sys.__stdout__
    if original is not None and sys.stdout is original and not original.isatty():
        sys.stdout = open(original.fileno(), "w", _OUTPUT_BUFFER, "utf-8", closefd=False)  # noqa: SIM115
    write_utf8()


def _flush_output() -> None:
    try:
        sys.stdout.flush()
    except OSError as error:
        # Python flushes standard output again at exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # Windows calls a write to a pipe that nobody reads an invalid argument.
        if sys.platform == "win32" and error.errno == errno.EINVAL:
            raise BrokenPipeError from error
        raise


def _run(arguments: Sequence[str], language: Language) -> int:
    arguments = with_command(arguments, COMMANDS)
    named = [argument for argument in arguments if argument in COMMANDS]
    try:
        args = build_parser(language, named[:1]).parse_args(arguments)
        args.lang = getattr(args, "lang", language)
        run: Callable[[argparse.Namespace], int] = import_module(f"tui.cli.{args.command or 'menu'}").run
        if getattr(args, "result_file", "-") == "-":
            return run(args)
        from tui.cli.result_file import run_into_file

        return run_into_file(run, args)
    finally:
        _flush_output()


def _failed(error: Exception, language: Language) -> int:
    if isinstance(error, BrokenPipeError):
        return DONE
    if os.environ.get("TILLSCOPE_DEBUG"):
        raise error
    lines = failure_text(error).say(language).split("\n")
    print("tillscope:", "\n".join(map(printable, lines)), file=sys.stderr)
    return BAD_INPUT


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    _prepare_streams()
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    # Spares the interpreter's last collection, over objects that are about to go anyway.
    atexit.register(gc.freeze)
    language = _asked_language(arguments)
    with suppress(KeyboardInterrupt):
        try:
            return _run(arguments, language)
        except Exception as error:
            return _failed(error, language)
    return _INTERRUPTED
