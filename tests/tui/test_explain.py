import json
import subprocess
import sys

import pytest

from analyzer.explanations.articles import article_on
from analyzer.explanations.subjects import subjects, topics_of
from analyzer.reports.explanation_text import article_lines
from dissectors.registry import PROTOCOL_IDS, protocol_by_id
from tests.support.analysis import ROOT
from tui.cli import main


@pytest.fixture
def explain(capsys, monkeypatch):
    monkeypatch.delenv("TILLSCOPE_DEBUG", raising=False)

    def run(arguments, status=0):
        assert main(["explain", *arguments.split()]) == status
        printed = capsys.readouterr()
        assert not (printed.out if status else printed.err)
        return printed.err or printed.out

    return run


def test_an_error_has_its_meaning_and_advice(explain):
    assert explain("shtrih-kkt error 4E").startswith("Error 4Eh (78): The shift is over 24 hours old\n  What to do: ")
    assert "Что делать: " in explain("shtrih-kkt error 4E --lang ru")


def test_both_readings_are_labelled(explain):
    text = explain("shtrih-kkt error 78")
    assert "78, read as hexadecimal:\nError 78h" in text
    assert "78, read as decimal:\nError 4Eh" in text


def test_a_command_has_its_layouts(explain):
    text = explain("shtrih-kkt command FF 46")
    assert "Request (seen on the wire)" in text
    assert "      13     5  Price  [price]  uint, × 0.01" in text
    assert "1 = sale" in text


def test_a_tag_needs_no_protocol(explain):
    assert explain("tag 1055") == explain("pilot tag 1055")
    assert "bit 5  patent" in explain("tag 1055")


def test_opos_and_the_wire_point_at_each_other(explain):
    assert "OPOS method PrintRecItem" in explain("prim command 11h")
    assert "Command 11h (17): Item" in explain("prim PrintRecItem")
    assert "OPOS_EFPTR_WRONG_STATE" in explain("prim error 0D")
    assert "not been checked against device traffic" in explain("prim command 11h")


def test_with_no_code_all_are_listed(explain):
    assert len(explain("pilot commands").splitlines()) == len(protocol_by_id("pilot").commands)
    assert "Shift must be closed" in explain("prim")


@pytest.mark.parametrize("arguments", ["pilot error 0x7777", "tag 9999", "prim method Nope", "pilot eror 5"])
def test_an_unknown_code_is_said_plainly(explain, arguments):
    assert "that tillscope knows. To list them: tillscope explain" in explain(arguments, status=2)


def test_json(explain):
    (match,) = json.loads(explain("shtrih-kkt command 50h --format json"))["matches"]
    assert (match["code"], match["name"], match["request"]["evidence"]) == (80, "Cash in", "wire")
    assert [(field["key"], field["offset"], field["size"]) for field in match["request"]["fields"]] == [
        ("password", 1, 4),
        ("amount", 5, 5),
    ]


@pytest.mark.parametrize("protocol", PROTOCOL_IDS)
def test_everything_can_be_explained(explain, protocol):
    family = protocol_by_id(protocol)
    for topic in topics_of(family):
        table = subjects(family, topic)
        assert len(json.loads(explain(f"{protocol} {topic} --format json"))["matches"]) == len(table)
        assert all(list(article_lines(article_on(family, subject), "ru")) for subject in table)


def test_it_loads_one_family_and_no_pipeline():
    script = "import sys, tui.cli; tui.cli.main(['explain', 'pilot', 'error', '1']); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", cwd=ROOT, check=True)
    heavy = {"analyzer.pipeline.analysis", "dissectors.shtrih_kkt", "dissectors.prim", "scapy", "textual", "rich"}
    assert not heavy & set(run.stdout.split())
