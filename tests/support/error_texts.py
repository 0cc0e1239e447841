"""Every error text of the vendors' documents and of the notes, as (protocol id, topic, code, text)."""

import re

from dissectors.fiscal.storage import STORAGE_ERRORS
from dissectors.prim.opos import RESULTS
from dissectors.registry import protocol_by_id


def _section(path, start, end=None):
    text = path.read_text(encoding="utf-8").rpartition(start)[2]
    return text.partition(end)[0] if end else text


def _register(shared):
    table = " ".join(_section(shared / "specs/shtrih-kkt-1.16.txt", "Коды ошибок", "Примечание 3").split())
    for code, text in re.findall(r"\w\wh (\d+) (?:ФН|ККТ) (.*?)(?= \w\wh \d+ |$)", table):
        # The next capitalised word begins the comment or a page's heading. 3Dh is misprinted with the text of 3Ch.
        if code != "61":
            yield "shtrih-kkt", "error", int(code), re.split(r" (?=[А-Я][а-я])", text)[0].replace("I 2 C", "I2C")


def _scale(shared):
    table = _section(shared / "specs/shtrih-print-1.3.md", "ПРИЛОЖЕНИЕ 5. Коды ошибок.", "## ")
    return [("shtrih-print", "error", int(code), text) for code, text in re.findall(r"^(\d+)\t(.+)", table, re.M)]


def _pilot(shared):
    table = _section(shared / "specs/pilot-fw21-1.2.md", "### Коды ошибок выполнения команд", "\n## ")
    return [("pilot", "error", int(code), text) for code, text in re.findall(r"\((\d+)\)\tERR_\w+\t(.+)", table)]


def _as_offline(shared):
    table = _section(shared / "specs/as-offline.txt", "Описание ошибки")
    return [("as-offline", "error", int(code), text) for code, text in re.findall(r"^(\d+) 0х\w\w (.+)", table, re.M)]


def _opos(shared):
    numbers = {term.name: term.number for term in RESULTS}
    table = _section(shared / "specs/prim-opos-driver.txt", "4.2.11 ResultCode", "4.2.13 State")
    for name, text in re.findall(r"− (OPOS_E\w+)\s*[–:]\s*([^;.]+)", table):
        yield "prim", "result", numbers[name], " ".join(text.split())


def _prim_note(shared):
    table = _section(shared / "notes/prim.md", "## Error codes", "## ")
    for code, text in re.findall(r"\| (?!00)([0-9A-F]{2}) \| ([^|(]+)", table):
        yield "prim", "error", int(code, 16), text.strip()


def _storage_note(shared):
    codes = {error.text: code for code, error in protocol_by_id("pilot").errors.items() if code > 0x80}
    table = _section(shared / "notes/fiscal-storage.md", "## Answer codes", "## ")
    for code, text in re.findall(r"^\| (?!00)([0-9A-F]{2}) \| ([^|(]+)", table, re.M):
        yield "pilot", "error", codes[STORAGE_ERRORS[int(code, 16)].text], f"storage: {text.strip()}"


def _scale_note(shared):
    text = " ".join(_section(shared / "notes/shtrih-print.md", "older drivers' tables: ", ". Also").split())
    return [("shtrih-print", "error", int(code), words) for code, words in re.findall(r"(\d+) ([^,]+)", text)]


SOURCES = {
    "register": (_register, 100),
    "scale": (_scale, 70),
    "pilot": (_pilot, 30),
    "as-offline": (_as_offline, 18),
    "opos": (_opos, 20),
    "prim-note": (_prim_note, 90),
    "storage-note": (_storage_note, 30),
    "scale-note": (_scale_note, 6),
}
