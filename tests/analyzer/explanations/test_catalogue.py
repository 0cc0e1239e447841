import re

from analyzer.catalogue import CATALOGUE, device, documents, inputs, link
from analyzer.finding import ERROR, Finding
from analyzer.reports.records import finding_record
from dissectors.language import verbatim


def test_no_id_is_entered_twice():
    assert len(CATALOGUE) == sum(len(module.KINDS) for module in (link, inputs, documents, device))


def test_titles_are_short_distinct_and_in_words():
    titles = [title for kind in CATALOGUE.values() for title in kind.title]
    assert len(set(titles)) == len(titles)
    assert max(map(len, titles)) <= 48
    assert not [kind.id for kind in CATALOGUE.values() if re.search("[a-z]", kind.title.ru)]


def test_the_design_has_no_id_that_is_missing(shared):
    table = (shared / "DESIGN.md").read_text(encoding="utf-8").partition("| Finding id |")[2].partition("\n\n")[0]
    designed = set(re.findall(r"^\| `([a-z-]+)`", table, re.MULTILINE))
    assert designed and designed <= CATALOGUE.keys()


def test_a_record_has_its_title():
    finding = Finding("double-receipt", ERROR, verbatim(""))
    assert finding_record(finding, "ru")["title"] == "Чек мог быть пробит дважды"
