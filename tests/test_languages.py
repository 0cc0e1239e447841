"""No text lacks English or Russian: neither what the declarations hold, nor any pair written in the source."""

import ast
import re
from string import Formatter

import pytest

from dissectors.declaration import Bit, Command, DeviceError, Field, Group, Recalled
from dissectors.fiscal.tag import Tag
from dissectors.framings.base import Control
from dissectors.language import Phrase
from tests.support.analysis import ROOT
from tests.support.declarations import reachable

PACKAGES = ("analyzer", "captures", "dissectors", "tui")
CYRILLIC = re.compile("[А-Яа-яЁё]")
QUOTED = re.compile(r"“.*?”|«.*?»|\".*?\"|'.*?'")
# Standards and barcode symbologies keep their names in Russian.
STANDARD = re.compile(r"Aztec|Bluetooth|Codabar|Code \d+|(GS1 )?Data Matrix|Ethernet|GS1 DataBar .*")
# The key that switches the language names the other one.
OTHER_LANGUAGE = ("русский", "English")


def placeholders(text):
    try:
        return {name for _, name, _, _ in Formatter().parse(text) if name is not None} | set(
            re.findall(r"%\(\w+\)", text)
        )
    except ValueError:
        return set()


def fault_in(en, ru):
    if (en, ru) == OTHER_LANGUAGE or (en == ru and STANDARD.fullmatch(ru)):
        return None
    if bool(en.strip()) != bool(ru.strip()):
        return "one language is empty"
    if placeholders(en) != placeholders(ru):
        return "the placeholders differ"
    if CYRILLIC.search(QUOTED.sub("", en)):
        return "Cyrillic in the English"
    words = set(re.findall(r"\b[A-Za-z]?[a-z]{3,}\b", re.sub(r"\{.*?\}|%\(\w+\)s", "", ru)))
    return "no Russian" if not CYRILLIC.search(ru) and words else None


def label_of(item):
    if isinstance(item, Field | Group | Recalled | Bit):
        return item.label
    if isinstance(item, Command | Tag | Control):
        return item.name
    return item.text if isinstance(item, DeviceError) else None


def text_of(node):
    """A string literal; in an f-string each value is left out."""
    if isinstance(node, ast.JoinedStr):
        return "".join(text_of(part) or "" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def pairs_in(tree):
    """The texts of a Phrase, a Notice or an en/ru call, and any Russian literal with the literal before it."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            named = {keyword.arg: text_of(keyword.value) for keyword in node.keywords}
            texts = [text_of(argument) for argument in node.args]
            is_pair = getattr(node.func, "id", "") in ("Phrase", "Notice", "CaptureError") and len(texts) == 2
            pair = texts if is_pair else [named.get("en"), named.get("ru")]
        elif isinstance(node, ast.Tuple) and len(node.elts) == 2:
            pair = [text_of(element) for element in node.elts]
            pair = pair if CYRILLIC.search(pair[1] or "") and " " in (pair[0] or "") else [None]
        else:
            continue
        if None not in pair:
            yield node.lineno, *pair


def test_every_declaration_has_both_languages():
    items = reachable()
    labels = [label for item in items if (label := label_of(item)) is not None]
    phrases = {*labels, *(item for item in items if isinstance(item, Phrase))}
    assert len(phrases) > 3000
    assert all(label.en for label in labels)
    assert [(fault, *phrase) for phrase in sorted(phrases) if (fault := fault_in(*phrase))] == []


@pytest.mark.parametrize("package", PACKAGES)
def test_every_pair_in_the_source_has_both_languages(package):
    pairs = [
        (f"{path.relative_to(ROOT)}:{line}", en, ru)
        for path in sorted((ROOT / package).rglob("*.py"))
        for line, en, ru in pairs_in(ast.parse(path.read_text(encoding="utf-8")))
    ]
    assert len(pairs) > 20
    assert [(place, fault, en, ru) for place, en, ru in pairs if (fault := fault_in(en, ru))] == []


@pytest.mark.parametrize(
    ("en", "ru"), [("Sale", ""), ("Sale", "Sale"), ("Продажа", "Продажа"), ("{count} items", "позиций: {number}")]
)
def test_the_check_notices(en, ru):
    assert fault_in(en, ru)
