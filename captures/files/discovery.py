"""From the names that the user gave to the captures that they hold."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from captures.files.capture_file import ReadingOptions
from captures.files.containers.unpacking import unpacked
from captures.files.formats import INPUT_FORMATS
from captures.files.members import STANDARD_INPUT, Member, members_on_disk
from captures.files.rotation import Capture, captures_among
from captures.source import CaptureError

_COMMON_SUFFIX = re.compile(r"\.(?:log|txt|csv|pcap|pcapng|html?|json|docx?|xlsx?|rtf|pdf|eml|msg|zip|7z|rar)\b")


def find_captures(
    names: Sequence[str], options: ReadingOptions, *, hide_inner_names: bool = False, each_once: bool = False
) -> list[Capture]:
    """In the order named. With `hide_inner_names`, what lies in archives and e-mails gets a number for a name."""
    check_request(names, options.input_format)
    files = [file for name in names for file in members_on_disk(name)]
    if each_once:
        named = {file.path: file for file in files if not file.is_found}
        files = list({file.path: named.get(file.path, file) for file in files}.values())
    return captures_in(files, options, hide_inner_names=hide_inner_names, named=names)


def captures_in(
    files: Sequence[Member], options: ReadingOptions, *, hide_inner_names: bool, named: Sequence[str] = ()
) -> list[Capture]:
    members = [member for file in files for member in unpacked(file, is_raw=options.input_format == "raw")]
    captures = captures_among(members, options)
    if not captures:
        listed = ", ".join(named or [file.path for file in files])
        raise CaptureError(
            f"No capture was found in {listed}: the folder or archive holds no files.",
            f"В {listed} не найдено ни одной записи обмена: в папке или архиве нет файлов.",
        )
    if not hide_inner_names:
        return captures
    numbers = count(1)
    return [tuple(_numbered(part, next(numbers)) for part in capture) for capture in captures]


def _numbered(member: Member, number: int) -> Member:
    """Such a name comes from the file's content, and may be a person's or a shop's."""
    outer, is_inner, inner = member.name.partition("/")
    if not is_inner:
        return member
    suffixes = _COMMON_SUFFIX.findall(inner.lower())
    name = f"{number}{suffixes[-1] if suffixes else ''}"
    return replace(member, name=f"{outer}/file{name}", path=f"{member.path.removesuffix(inner)}file{name}")


def check_request(names: Sequence[str], input_format: str | None) -> None:
    if not names:
        raise CaptureError("No file was given.", "Не указан ни один файл.")
    if names.count(STANDARD_INPUT) > 1:
        raise CaptureError("Standard input can be read only once.", "Стандартный ввод можно прочитать только один раз.")
    if input_format is not None and input_format not in INPUT_FORMATS:
        known = ", ".join(INPUT_FORMATS)
        raise CaptureError(
            f"Unknown input format {input_format!r}. The formats are: {known}.",
            f"Неизвестный формат {input_format!r}. Есть такие: {known}.",
        )
