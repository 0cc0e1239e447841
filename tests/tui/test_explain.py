import io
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
        assert all(list(article_lines(article_on(subject), "ru")) for subject in table)


def test_the_best_answer_comes_first_and_the_others_in_a_line_each(explain):
    best, _, others = explain("78").partition("\nAlso:\n")
    assert best.startswith("Error 4Eh (78): The shift is over 24 hours old\n  Shtrih-M cash register; read as decimal")
    assert "  Error 78h (120): The scale does not know this command  [Shtrih-Print scale]" in others.splitlines()


def test_a_long_list_of_others_is_cut_unless_all_are_asked_for(explain):
    assert "more; --all lists them" in explain("wrong parameter")
    assert len(explain("wrong parameter --all").splitlines()) > len(explain("wrong parameter").splitlines())


@pytest.mark.parametrize("arguments", ["-1", "-1 --lang en", "-1: Нет связи", "shtrih-kkt -1", "shtrih-kkt error -1"])
def test_a_negative_code_is_no_option(explain, arguments):
    assert explain(arguments).startswith("Driver's error -1 (E_NOHARDWARE): No link with the register")


def test_a_pasted_exchange_is_decoded_with_its_damage(explain):
    text = explain("-> 02 0A 50 1E 00 00 00 E2 04 00 00 00 A3 <- 06 02 02 50 4E 1C --lang ru")
    assert text.startswith("Запрос 50h Внесение; Ответ 50h Внесение")
    assert "Контрольная сумма A3, а должна быть A2" in text
    assert "Сумма: 12.50" in text
    assert "Ошибка 4Eh (78)" in text


def test_a_property_shows_its_command_and_values(explain):
    text = explain("ECRAdvancedMode")
    assert "→ Command 10h" in text
    assert "1 = out of paper" in text


def test_a_finding_is_explained_in_russian(explain):
    assert explain("double-receipt --lang ru").startswith("Замечание double-receipt: Чек мог быть пробит дважды")


def test_what_is_not_found_is_said_so_and_stays_text(explain):
    text = explain("borscht\x1b[2J", status=2)
    assert "nothing that tillscope knows matches “borscht\\x1b[2J”" in text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "cp866"])
def test_a_paste_comes_from_standard_input(explain, monkeypatch, encoding):
    paste = "Exception in thread main: Не хватает наличности в кассе\r\n\tat com.example.Till.close(Till.java:78)\r\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(paste.encode(encoding))))
    assert explain("-").startswith("Error 46h (70)")


def test_json_of_anything(explain):
    error, standard, *_ = json.loads(explain("114 351 --format json"))["matches"]
    assert (error["protocol"], error["topic"], error["code"], error["exact"]) == ("shtrih-kkt", "error", 0x33, True)
    assert (standard["protocol"], standard["topic"], standard["code"]) == (None, "result", 114)
    ((part,),) = (match["parts"] for match in json.loads(explain("10 1E 00 00 00 --format json"))["matches"])
    assert (part["kind"], part["command"], part["fields"]) == ("request", 0x10, {"password": 30})
    ((part,),) = (match["parts"] for match in json.loads(explain("tag 1F04010001 --format json"))["matches"])
    assert part["tags"][0]["tag"] == 1055


def test_a_code_loads_no_word_index_and_no_pipeline():
    script = "import sys, tui.cli; tui.cli.main(['explain', '78']); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", cwd=ROOT, check=True)
    heavy = {"analyzer.explanations.wordings", "analyzer.explanations.dissection", "analyzer.pipeline", "construct"}
    assert not heavy & set(run.stdout.split())


def test_it_loads_one_family_and_no_pipeline():
    script = "import sys, tui.cli; tui.cli.main(['explain', 'pilot', 'error', '1']); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", cwd=ROOT, check=True)
    heavy = {"analyzer.pipeline.analysis", "dissectors.shtrih_kkt", "dissectors.prim", "scapy", "textual", "rich"}
    assert not heavy & set(run.stdout.split())
