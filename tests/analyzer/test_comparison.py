import json
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.comparison import compare, subsequence, tracks_of
from analyzer.reports.diff_text import diff_lines
from analyzer.reports.marked import plain
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from scripts.synthetic import Script, serial_link, udp_link
from tests.support.analysis import exchanges_in, exchanges_of, tillscope

OPEN, CLOSE, POLL = (0x8D, {}), (0x85, {}), (0x10, {})


def sale(name, price="45.00", **others):
    return 0x80, {"name": name, "price": price, "quantity": "1", **others}


def tags(*pairs):
    return 0xFF0C, {"tags": [{"tag": tag, "value": value} for tag, value in pairs]}


def till(*steps, password=30, protocol="shtrih-kkt", **options):
    script = Script(protocol, **options)
    for code, fields, *error in steps:
        script.exchange(code, {"password": password} | fields, error=sum(error))
    return exchanges_of(script, protocol=protocol)


def differences(first, second):
    return [each for comparison in compare(tracks_of(first), tracks_of(second)) for each in comparison.differences]


def story(first, second):
    return [
        (
            each.kind,
            *(step and step.exchange.index for step in (each.first, each.second)),
            *(c.path for c in each.changes),
        )
        for each in differences(first, second)
    ]


def text(first, second):
    return "\n".join(map(plain, diff_lines(compare(tracks_of(first), tracks_of(second)), "ab", "en")))


def test_polls_retries_framing_and_clocks_are_ignored():
    first = till((0x21, {"time": "10:00:00"}), OPEN, sale("Чай"), CLOSE)
    busy = (*sale("Чай"), 0x50)
    second = till(POLL, (0x21, {"time": "11:30:00"}), OPEN, busy, POLL, busy, sale("Чай"), CLOSE, framing=STUFFED)
    assert story(first, second) == []


def test_prim_dates_and_differing_bytes_are_ignored():
    first = till((0x01, {"date": "2026-03-02", "time": "10:00"}), protocol="prim", password="AERF")
    second = till((0x03, {}), (0x01, {"date": "2026-04-05", "time": "12:00"}), protocol="prim", password="AERF")
    assert story(first, second) == []


def test_missing_extra_and_reordered():
    cashier = tags((1021, "Иванова"))
    first = till(OPEN, cashier, sale("Чай"), sale("Хлеб"), (0x13, {}), CLOSE)
    second = till(OPEN, sale("Чай"), sale("Хлеб"), cashier, CLOSE, (0x25, {}))
    assert story(first, second) == [("reordered", 2, 4), ("missing", 5, None), ("extra", None, 6)]


def test_a_command_that_ran_twice_is_extra():
    assert story(till(sale("Чай")), till(sale("Чай"), sale("Чай"))) == [("extra", None, 2)]


def test_a_changed_command_is_paired_with_the_most_alike():
    first, second = till(OPEN, sale("Чай", "10"), sale("Хлеб", "20"), CLOSE), till(OPEN, sale("Хлеб", "21"), CLOSE)
    assert story(first, second) == [("missing", 2, None), ("changed", 3, 2, "price")]
    assert "(A #3 line 15; B #2 line 9)\n    Price: 20.00 → 21.00" in text(first, second)


def test_tags_are_compared_tag_by_tag():
    first = till(
        tags((1021, "Иванова"), (1203, b"7707083893  "), (1008, "a@b.ru"), (1223, [{"tag": 1073, "value": "1"}]))
    )
    second = till(tags((1203, b"7707083893"), (1021, "Иванова"), (1223, [{"tag": 1073, "value": "2"}])))
    assert story(first, second) == [("changed", 1, 1, "tags.1203", "tags.1008", "tags.1223.1073")]
    assert "7707083893 (12 bytes) → 7707083893 (10 bytes)" in text(first, second)
    assert "a@b.ru → (not sent)" in text(first, second)


def test_results():
    first, second = till(OPEN, sale("Чай")), till(OPEN, (*sale("Чай"), 0x4E))
    assert story(first, second) == [("changed", 2, 2)]
    assert "Result: OK → error 4Eh" in text(first, second)
    assert story(till(OPEN), exchanges_of(Script("shtrih-kkt").request(0x8D, {"password": 30}))) == []


def test_another_password_is_told_once():
    assert story(till(OPEN, CLOSE), till(OPEN, CLOSE, password=1)) == [("changed", 1, 1, "password")]


def test_a_table_value_is_the_same_whether_or_not_its_type_was_seen():
    cell = {"password": 30, "table": 1, "row": 1, "field": 2}
    sides = [Script("shtrih-kkt").exchange(0x2E, cell, {"field_name": "Отрезка", "size": 1}), Script("shtrih-kkt")]
    first, second = (exchanges_of(side.exchange(0x1E, cell | {"value": b"\x01"})) for side in sides)
    assert story(first, second) == [("missing", 1, None)]


def test_devices_are_paired_by_what_they_were_asked():
    first = till(sale("Чай"), link=serial_link("COM1")) + till(sale("Хлеб"), link=serial_link("COM2"))
    second = till(sale("Хлеб"), link=serial_link("COM1")) + till(sale("Чай"), link=serial_link("COM5"))
    scale = till((0x13, {}), protocol="shtrih-print", password="0030", link=udp_link())
    assert story(first, scale + second) == [("extra", None, 1)]


def test_a_long_repetitive_day(monkeypatch):
    monkeypatch.setattr(subsequence, "_MOST_CELLS_KEPT", 5000)
    day = [step for number in range(150) for step in (OPEN, sale("Чай"), sale("Хлеб", str(number % 7)), CLOSE)]
    other = [*day[:41], *day[42:502], sale("Хлеб", "99"), *day[503:]]
    assert story(till(*day), till(*other)) == [("missing", 42, None), ("changed", 503, 502, "price")]


@pytest.mark.parametrize("cells", [4, 1 << 26])
@given(st.text("abc", max_size=25), st.text("abcd", max_size=25))
def test_the_common_subsequence_is_the_longest(cells, first, second):
    @cache
    def longest(one, other):
        if one == len(first) or other == len(second):
            return 0
        if first[one] == second[other]:
            return 1 + longest(one + 1, other + 1)
        return max(longest(one + 1, other), longest(one, other + 1))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subsequence, "_MOST_CELLS_KEPT", cells)
        pairs = list(subsequence.common_places(first, second))
    assert len(pairs) == longest(0, 0)
    assert all(first[one] == second[other] for one, other in pairs)
    assert all(list(places) == sorted(set(places)) for places in zip(*pairs, strict=True))


def test_real_logs_equal_themselves(cases):
    for path in (cases / "driver-logs").iterdir():
        assert story(exchanges_in(path), exchanges_in(path)) == []


def test_command_line(tmp_path):
    first, second, empty = (tmp_path / name for name in ("a.txt", "b.txt", "empty.txt"))
    first.write_text("-> 02 0A 50 1E 00 00 00 E2 04 00 00 00 A2\n<- 02 02 50 4E 1C\n", encoding="utf-8")
    second.write_text("# ours\n-> 02 0A 50 1E 00 00 00 E3 04 00 00 00 A3\n<- 02 02 50 4E 1C\n", encoding="utf-8")
    empty.write_text("-> 05\n", encoding="utf-8")
    assert tillscope("diff", first, first, "--redact").returncode == 0
    assert tillscope("diff", first, empty).returncode == 2
    result = tillscope("diff", first, second, "--format", "json")
    (difference,) = json.loads(result.stdout)["differences"]
    assert (result.returncode, difference["a"]["line"], difference["b"]["line"]) == (1, 1, 2)
    assert [(field["path"], field["a"], field["b"]) for field in difference["fields"]] == [("amount", "12.50", "12.51")]
