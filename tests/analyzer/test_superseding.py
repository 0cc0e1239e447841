"""A later finding takes the place of an earlier one in every view."""

import gc
import io
import json
import random
from collections import Counter

import pytest

from analyzer.checkup import Checkup
from analyzer.finding import Finding, pinned
from analyzer.reports.check_json import JsonCollector, write_json
from analyzer.reports.check_text import CheckText
from analyzer.reports.check_wording import Checked
from analyzer.reports.html import HtmlCollector
from analyzer.reports.marked import plain
from analyzer.reports.records import exchange_record
from analyzer.store import ExchangeStore, Selection
from analyzer.wording.findings import text_within
from tests.support.analysis import standing
from tests.support.findings import checked_up, made, with_findings


@pytest.fixture
def settled():
    lost = made("no-reply", text="It may have run.")
    waiting = made("no-reply", text="Still nothing.", supersedes=lost)
    late = made("late-reply", "warning", "It ran.", supersedes=waiting, facts={"late_ms": 3100})
    return with_findings({2: [lost], 3: [waiting], 5: [late]}, 6)


def json_report(exchanges, folder):
    collector, out = JsonCollector("a", "en", folder / "spool"), io.BytesIO()
    write_json([collector.part(Checked("a", checked_up(exchanges, collector.overflow)))], out)
    return json.loads(out.getvalue())


def test_only_the_last_counts_and_it_stands_where_the_trouble_was(settled, tmp_path):
    report = json_report(settled, tmp_path)
    assert report["counts"] == {"error": 0, "warning": 1, "info": 0}
    (finding,) = report["findings"]
    assert (finding["id"], finding["index"], finding["settled_index"]) == ("late-reply", 2, 5)
    assert finding["facts"] == {"late_ms": 3100}
    assert [(each["id"], each["indexes"], each["last_index"]) for each in report["problems"]] == [
        ("late-reply", [2], 2)
    ]


def test_the_text_and_the_page_say_nothing_outdated(settled):
    checked, collector = Checked("a", checked_up(settled)), HtmlCollector("en")
    for exchange in settled:
        collector.add(exchange)
    text = "\n".join(map(plain, CheckText("en").lines(checked)))
    assert text.startswith("! The reply came too late, at 10:00:00 (#2).")
    for report in (text, collector.part(checked).section):
        assert "It ran." in report and "updated at #5" in report
        assert "may have run" not in report and "Still nothing" not in report


def test_a_stream_says_what_each_finding_replaces(settled):
    records = [finding for each in settled for finding in exchange_record(each, "en")["findings"]]
    assert [each["supersedes"] for each in records] == [
        None,
        {"index": 2, "id": "no-reply"},
        {"index": 3, "id": "no-reply"},
    ]
    assert text_within(settled[4].findings[0], settled[4]).en == "In place of what was said of #2: It ran."


def test_the_store_revises_what_it_holds(settled):
    store, selection = ExchangeStore(), Selection()
    for exchange in settled:
        for earlier in store.add(exchange):
            selection.revise(earlier)
        selection.add(exchange)
        assert store.get(exchange.index).index == exchange.index
    selection.horizon = store.end
    texts = {index: [each.text.en for each in store.get(index).findings] for index in (2, 3, 5)}
    assert texts == {2: ["It ran."], 3: [], 5: ["It ran."]}
    assert [selection.next_trouble(index) for index in (1, 2, 5)] == [2, 5, 2]


def test_one_superseded_within_its_exchange_is_never_seen():
    first = made("device-error")
    (exchange,) = with_findings({1: [first, made("device-error", "info", supersedes=first)]})
    assert [(each.severity, each.placement.replaced) for each in exchange.findings] == [("info", None)]


def test_two_rules_with_different_news_both_stand():
    lost = made("no-reply")
    news = {1: [lost], 2: [made("late-reply", supersedes=lost)], 3: [made("double-receipt", supersedes=lost)]}
    assert [problem.id for problem in checked_up(with_findings(news)).problems] == ["double-receipt", "late-reply"]


def test_a_refusal_keeps_its_cause_when_either_is_superseded():
    value, refusal = made("bad-value", topic=1), made("device-error")
    later = {2: [made("device-error", supersedes=refusal)], 9: [made("wrong-encoding", supersedes=value)]}
    (story,) = checked_up(with_findings({1: [value, refusal], **later})).stories
    assert [story.problem.id, *(each.id for each in story.effects)] == ["wrong-encoding", "device-error"]


@pytest.mark.parametrize("seed", range(4))
def test_the_json_lists_exactly_what_stands_however_much_was_spooled(seed, tmp_path):
    chance, open_ones, by_index = random.Random(seed), [], {}
    for index in range(1, 301):
        earlier = open_ones.pop(chance.randrange(len(open_ones))) if open_ones and chance.random() < 0.4 else None
        id, severity = chance.choice(["no-reply", "late-reply"]), chance.choice(["error", "info"])
        by_index[index] = [made(id, severity, str(index), supersedes=earlier)]
        open_ones += by_index[index]
    exchanges = with_findings(by_index)
    report, left = json_report(exchanges, tmp_path), standing(exchanges)
    assert sorted(each["text"] for each in report["findings"]) == sorted(each.text.en for each in left)
    assert +Counter(report["counts"]) == Counter(each.severity for each in left)


def test_a_long_line_of_findings_is_not_kept():
    def alive():
        return sum(isinstance(each, Finding) for each in gc.get_objects())

    (exchange,), checkup, last = with_findings({}, 1), Checkup(), None
    before = alive()
    for exchange.index in range(1, 2001):
        last = made("stuck-state", supersedes=last)
        exchange.findings = pinned([last, made("nak")], exchange.index, exchange.main_event)
        checkup.add(exchange)
    assert checkup.counts["error"] == 2001
    assert alive() - before < 50
