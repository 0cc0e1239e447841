"""argparse in the user's language.

argparse words its own headings and complaints through gettext, and Python ships no Russian for them. So a complaint is
recognised by its English, and told anew.
"""

import argparse
import re
import sys
from collections.abc import Iterable
from typing import Any, NoReturn

from dissectors.language import Language, Phrase, printable
from tui.cli.options import BAD_INPUT

_USAGE = Phrase("usage: ", "вызов: ")
_ARGUMENTS = Phrase("positional arguments", "аргументы")
_OPTIONS = Phrase("options", "ключи")
_HELP = Phrase("show this help message and exit", "показать эту справку")
_ERROR = Phrase("{program}: error: {message}", "{program}: ошибка: {message}")

_ABOUT_ARGUMENT = re.compile("argument ([^:]+): (.*)", re.DOTALL)
_COMPLAINTS = {
    "the following arguments are required: (.*)": "не хватает аргументов: {0}",
    "one of the arguments (.*) is required": "нужен один из ключей: {0}",
    "unrecognized arguments: (.*)": "лишние или неизвестные аргументы: {0}",
    "ambiguous option: (.*) could match (.*)": "сокращение {0} подходит к нескольким ключам: {1}",
    "not allowed with argument (.*)": "не сочетается с ключом {0}",
    "ignored explicit argument (.*)": "значение не нужно, а указано {0}",
    "expected (?:one|at least one|1) argument": "не указано значение",
    r"expected (\d+) arguments": "нужно значений: {0}",
    r"invalid choice: (.*) \(choose from (.*)\)": "{0} не подходит; можно выбрать: {1}",
    "invalid (?:int|float) value: (.*)": "{0} — не число",
    r"invalid \S+ value: (.*)": "недопустимое значение {0}",
}
# The words that stand for a value, in the usage line and in the help that refers to it.
_PLACEHOLDERS = {
    "ADDR": "АДРЕС",
    "ANYTHING": "ЗАПРОС",
    "CODE": "КОД",
    "COMMAND": "КОМАНДА",
    "DEVICE": "УСТРОЙСТВО",
    "EXPR": "УСЛОВИЕ",
    "FILE": "ФАЙЛ",
    "FILTER": "ФИЛЬТР",
    "FOLDER": "ПАПКА",
    "HOST": "АДРЕС",
    "INTERFACE": "ИНТЕРФЕЙС",
    "NAME": "ИМЯ",
    "OUT": "РЕЗУЛЬТАТ",
    "PATH": "ПУТЬ",
    "PORT": "ПОРТ",
    "SIZE": "РАЗМЕР",
    "TIME": "ВРЕМЯ",
}


def _with_russian_placeholders(text: str) -> str:
    return re.sub(r"\b[A-Z]+\b", lambda word: _PLACEHOLDERS.get(word[0], word[0]), text)


def _in_russian(complaint: str) -> str:
    """What is not argparse's own is in Russian already."""
    if about := _ABOUT_ARGUMENT.fullmatch(complaint):
        return f"{about[1]}: {_in_russian(about[2])}"
    for english, russian in _COMPLAINTS.items():
        if match := re.fullmatch(english, complaint, re.DOTALL):
            return russian.format(*match.groups())
    return complaint


class _RussianFormatter(argparse.RawDescriptionHelpFormatter):
    def add_usage(self, usage: str | None, actions: Iterable[Any], groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, _USAGE.ru if prefix is None else prefix)


class CommandLineParser(argparse.ArgumentParser):
    def __init__(self, language: Language, **settings: Any) -> None:
        formatter = _RussianFormatter if language == "ru" else argparse.RawDescriptionHelpFormatter
        super().__init__(formatter_class=formatter, add_help=False, **settings)
        self._language = language
        self._positionals.title = _ARGUMENTS.say(language)
        self._optionals.title = _OPTIONS.say(language)
        self.add_argument("-h", "--help", action="help", help=_HELP.say(language))

    def translate_placeholders(self) -> None:
        """To be called once all the arguments are added."""
        if self._language != "ru":
            return
        for action in self._actions:
            if isinstance(action.metavar, str):
                action.metavar = _with_russian_placeholders(action.metavar)
            if action.help:
                action.help = _with_russian_placeholders(action.help)

    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        told = printable(_in_russian(message) if self._language == "ru" else message)
        self.exit(BAD_INPUT, _ERROR.fill(program=self.prog, message=told).say(self._language) + "\n")
