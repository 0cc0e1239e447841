import re

import pytest

from tui.cli import COMMANDS, main

ARGPARSE_WORDS = re.compile(r"usage|positional|options|arguments?|show this|error:|invalid|expected|choose|required")
RUSSIANS_WRITE_TOO = {"ACK", "TCP", "UDP", "URL", "UTF"}


def stopped(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    return stop.value.code, "".join(capsys.readouterr())


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)])
def test_help(command, capsys):
    status, text = stopped(capsys, *command, "--lang", "ru", "--help")
    assert (status, ARGPARSE_WORDS.findall(text)) == (0, [])
    assert text.startswith(" ".join(["вызов: tillscope", *command, "[-h]"])) and "\nключи:\n" in text
    assert set(re.findall(r"\b[A-Z]{3,}\b", text.partition("примеры:")[0])) <= RUSSIANS_WRITE_TOO


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("check", "не хватает аргументов: ФАЙЛ"),
        ("check a --format pdf", "--format: 'pdf' не подходит; можно выбрать: "),
        ("check a --format", "--format: не указано значение"),
        ("check a --fast", "лишние или неизвестные аргументы: --fast"),
        ("check a --redact=yes", "--redact: значение не нужно, а указано 'yes'"),
        ("decode a --f x", "сокращение --f подходит к нескольким ключам"),
        ("demo --speed fast", "--speed: 'fast' — не число"),
        ("proxy COM1", "нужен один из ключей: "),
        ("proxy COM1 --link a --host-port b", "--host-port: не сочетается с ключом --link"),
        ("tap COM1 --rotate-keep 0", "--rotate-keep: 0 — не число от 1 до"),
    ],
)
def test_complaints(line, complaint, capsys):
    status, text = stopped(capsys, "--lang", "ru", *line.split())
    assert (status, ARGPARSE_WORDS.findall(text)) == (2, [])
    assert f": ошибка: {complaint}" in text


def test_english_is_argparse_s_own(capsys):
    _, text = stopped(capsys, "check")
    assert text.startswith("usage: tillscope check")
    assert text.endswith("tillscope check: error: the following arguments are required: FILE\n")
