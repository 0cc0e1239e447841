import re

import pytest

from analyzer.explanations.articles import article_on
from analyzer.explanations.subjects import subjects
from analyzer.reports.explanation_records import section_record
from analyzer.reports.explanation_text import section_lines
from analyzer.rules import RULES
from dissectors.prim import PROTOCOL as PRIM
from scripts.make_reference import FOLDER, pages
from scripts.synthetic import Script
from tests.support.analysis import exchanges_of, finding_ids


@pytest.fixture(scope="module")
def generated():
    return pages()


def test_the_committed_pages_are_current(generated):
    committed = {path.name: path.read_text(encoding="utf-8") for path in FOLDER.iterdir()}
    stale = [name for name in committed | generated if committed.get(name) != generated.get(name)]
    assert not stale, "run python -m scripts.make_reference"


def test_the_index_counts_each_pages_layouts(generated):
    rows = re.findall(r"\]\((.*?)\)\|.*\|(\d+)\|(\d+)\|(\d+)\|", generated["README.md"])
    marks = ("seen on the wire", "from the document", "inferred")
    assert len(rows) == 5
    for name, *counts in rows:
        assert [int(count) for count in counts] == [generated[name].count(f"** ({mark})") for mark in marks]


def test_the_pages_say_what_has_not_met_a_device(generated):
    unchecked = {name for name, page in generated.items() if "not been checked against device traffic" in page}
    assert unchecked == {"as-offline.md", "prim.md", "shtrih-print.md"}


def test_a_command_has_both_names_its_evidence_and_offsets(generated):
    entry = generated["shtrih-kkt.md"].partition("### 50h Cash in — Внесение")[2].partition("###")[0]
    assert "**Request** (seen on the wire)" in entry
    assert "|5|5|Amount|`amount`|uint, × 0.01" in entry


def test_the_examples_on_adding_a_device_work(monkeypatch):
    examples = {}
    page = (FOLDER.parent / "adding-a-device.md").read_text(encoding="utf-8")
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), examples)
    assert examples["CASH_IN"].request.build({"password": 30, "amount": "12.50"}).hex() == "1e000000e204000000"
    monkeypatch.setattr("analyzer.rules.RULES", (*RULES, examples["EmptyCashIn"]))
    monkeypatch.setattr("tests.support.analysis.FINDING_IDS", ["empty-cash-in"])
    script = Script("shtrih-kkt").exchange(0x50, {"password": 30}).exchange(0x50, {"password": 30, "amount": "1"})
    assert finding_ids(exchanges_of(script)) == ["empty-cash-in"]


def test_a_layout_that_is_not_known_is_not_called_empty(generated):
    entry = generated["shtrih-kkt.md"].partition("### FF49h")[2].partition("###")[0]
    assert "The layout of any further bytes is not known." in entry
    assert "**Reply** (inferred): the layout is not known." in entry
    assert "no fields" not in entry


def test_explain_says_that_a_layout_is_not_known():
    subject = next(subject for subject in subjects(PRIM, "command") if subject.code == 0x3E)
    request, _ = article_on(subject).sections
    ((_, last_line),) = list(section_lines(request, "ru"))[-1]
    assert last_line.strip() == "Состав полей неизвестен"
    assert section_record(request, "en")["incomplete"] is True
