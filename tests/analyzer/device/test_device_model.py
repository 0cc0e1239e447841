"""The state that each exchange carries, and the refusals that it explains. All traffic here is synthetic."""

import random
from itertools import pairwise

import pytest

from analyzer.model.aspects import CASH, DOCUMENT, SHIFT, TOTAL
from analyzer.receipts import rebuilt
from analyzer.store.packing import Packer
from captures.chunk import Chunk, Link
from tests.support.analysis import exchanges_of, standing
from tests.support.receipts import SILENT, Pilot, Shtrih, tag, tcp_link


def run(pos):
    return exchanges_of(pos, protocol=pos.protocol.id)


def told(pos, *severities):
    return [each for each in standing(run(pos)) if each.severity in (severities or ("warning", "error"))]


def cash_register(pos, amount):
    return pos.send(0x1A, {"register": 241}, {"amount": amount})


def test_commands_move_the_state_and_each_fact_remembers_its_exchange():
    exchanges = run(Shtrih().status(mode=4).send(0xE0).open().item().close())
    assert [each.state.value(SHIFT) for each in exchanges] == ["closed", "open", "open", "open", "open"]
    assert [each.state.value(DOCUMENT) for each in exchanges] == ["none", "none", "receipt", "receipt", "none"]
    assert exchanges[-1].state.known[SHIFT].exchange == 2
    assert (str(exchanges[3].state.value(TOTAL)), exchanges[4].state.value(TOTAL)) == ("372.22", None)


def test_a_view_is_told_what_changed():
    opening = run(Shtrih().status(mode=4).send(0xE0))[-1]
    changes = [row.change for row in opening.state.rows(opening.state_before) if row.was.en]
    assert ("Shift: closed → open", "Смена: закрыта → открыта") in changes


def test_a_repeated_poll_leaves_the_same_object():
    first, *others = run(Shtrih().status().status().status())
    assert all(each.state is first.state is each.state_before for each in others)


def test_the_state_survives_the_store():
    exchange, packer = run(Shtrih().status().open())[-1], Packer()
    copy = packer.unpack(packer.pack(exchange), {})
    assert copy.state.rows(copy.state_before) == exchange.state.rows(exchange.state_before)


@pytest.mark.parametrize(
    "pos", [Shtrih().status().open(error=SILENT).send(0x13), Shtrih().status().mark("gap").send(0x13)]
)
def test_doubt_and_gaps_make_things_unknown(pos):
    assert run(pos)[-1].state.value(DOCUMENT) is None


def test_a_receipt_that_is_still_printing_is_not_open():
    assert run(Shtrih().sale().status(mode=8, submode=5))[-1].state.value(DOCUMENT) == "none"


def test_totals_follow_the_documents():
    pos = cash_register(Shtrih(), "100.00").sale().send(0x51, {"amount": "50.00"})
    assert str(run(pos)[-1].state.value(CASH)) == "422.22"


def test_the_device_is_one_over_a_new_connection():
    pos = Shtrih(tcp_link(5000)).status().open().mark("closed")
    pos.link = tcp_link(5001)
    assert "since 8Dh Open receipt (#2)" in told(pos.open(error=0x73))[0].text.en


def set_date(pos, code, date="2026-03-02", error=0):
    return pos.send(code, {"date": date}, error=error)


@pytest.mark.parametrize(
    ("pos", "words"),
    [
        (Shtrih().status(mode=4).open(error=0x73), ["the shift is closed", "(#1)", "E0h"]),
        (Shtrih().open().item().send(0x41, error=0x4A), ["a receipt is open", "8Dh Open receipt (#1)", "88h"]),
        (Shtrih().sale().close(error=0x55), ["no receipt is open", "FF45h", "8Dh"]),
        (Shtrih().status().open().close(error=0x8E), ["has no items"]),
        (set_date(Shtrih().status(mode=4), 0x22).send(0xE0, error=0x73), ["22h", "23h"]),
        (set_date(set_date(Shtrih(), 0x22), 0x23, "2026-03-03", 0x7C), ["2026-03-02"]),
        (set_date(Shtrih().status(), 0x22, error=0x73), ["the shift is open", "41h"]),
        (Shtrih().status(submode=3).send(0x40, error=0x72), ["B0h"]),
        (Shtrih().send(0x19, {"period": 1}).open(error=0x73), ["test run", "2Bh"]),
        (Shtrih().status().send(0xFF42).open(error=0x02), ["FF42h", "FF43h"]),
        (Shtrih().send(0x41).send(0xFF0B, error=0x02), ["not been begun", "FF41h"]),
        (Shtrih().open().item().bind().item_tags(tag(2108, 0), error=0xA1), ["already has its marking code"]),
        (Pilot().open().item().pay("5.00").item(error=3), ["already being paid", "409"]),
    ],
)
def test_a_refusal_names_the_state_what_led_there_and_the_missing_step(pos, words):
    cause, refusal = told(pos)
    assert (cause.id, cause.severity, refusal.id) == ("wrong-state", "error", "device-error")
    assert [word for word in words if word not in cause.text.en] == []


def test_too_little_cash_is_told_with_its_figures_and_cured_by_putting_some_in():
    pos = cash_register(Shtrih(), "10.00").send(0x51, {"amount": "50.00"}, error=0x46)
    cause, _ = told(pos)
    assert (cause.id, "only 10.00. It pays out 50.00, which is 40.00 more." in cause.text.en) == ("sum-mismatch", True)
    pos.send(0x50, {"amount": "40.00"}).send(0x51, {"amount": "50.00"})
    assert [each for each in told(pos) if each.severity != "info"] == []


def test_a_state_is_not_blamed_for_an_error_of_another_kind():
    assert [each.id for each in told(Shtrih().status(mode=4).open(error=0x4F))] == ["device-error"]


def test_one_error_with_two_causes_has_two_topics():
    pos = Shtrih().status(mode=4).open(error=0x73).wait(600_000).send(0xE0).open().open(error=0x73)
    assert len({each.topic for each in told(pos) if each.id == "device-error"}) == 2


def test_a_faultless_request_is_called_so():
    (refusal,) = told(Shtrih().status().open(error=0x73))
    assert "that state allows the command" in refusal.text.en
    assert "a receipt may be open" not in refusal.advice.en


def check_code(pos):
    return pos.send(
        0xFF61, {"planned_status": 1, "code_length": 4, "tags_length": 0, "marking_code": "0104", "tags": []}
    )


def test_a_breach_that_the_device_lets_pass_is_a_departure():
    (finding,) = [each for each in standing(run(check_code(check_code(Shtrih().open())))) if each.id == "wrong-state"]
    assert (finding.severity, finding.departure) == ("info", True)
    healthy = check_code(check_code(Shtrih().open()).send(0xFF69, {"decision": 1}))
    assert "wrong-state" not in [each.id for each in standing(run(healthy))]


def test_a_breach_that_nobody_answers_is_a_warning():
    found = told(Shtrih().open().item().send(0x41, error=SILENT).status(mode=8))
    assert ("wrong-state", "warning") in [(each.id, each.severity) for each in found]


@pytest.mark.parametrize(
    "pos",
    [
        Shtrih().status(mode=4).open(error=0x73).send(0xE0).sale(),
        Shtrih().open(error=0x4E).send(0x41).send(0xE0).sale(),
        Shtrih().open(error=0x4A).send(0x88).sale(),
        Shtrih().send(0x88, error=0x55).sale(),
        Shtrih().status().send(0x88, error=0x73).sale(),
    ],
)
def test_a_cured_refusal_and_a_blind_cancel_are_no_faults(pos):
    assert told(pos) == []
    assert "device-error" in [each.id for each in told(pos, "info")]


@pytest.mark.parametrize(
    "pos",
    [
        Shtrih().open(error=0x4E).wait(3_600_000).send(0x41).send(0xE0).sale(),
        Shtrih().open(error=0x4A).item().close().sale(),
        Shtrih().open().item().close(error=0x73).send(0x88).sale(),
    ],
)
def test_a_later_success_is_not_always_a_cure(pos):
    assert "device-error" in [each.id for each in told(pos)]


def refused_reports(times):
    pos = Shtrih()
    for _ in range(times):
        pos.send(0x40, error=0x4F).status()
    return pos


def test_a_loop_is_one_finding_that_is_restated_seldom():
    assert "retry-loop" not in [each.id for each in told(refused_reports(3))]
    assert [each.id for each in told(refused_reports(50))].count("retry-loop") == 1
    said = [each for exchange in run(refused_reports(50)) for each in exchange.findings if each.id == "retry-loop"]
    assert [each.facts["attempts"] for each in said] == [5, 10, 20, 40]


def test_a_date_that_is_never_confirmed():
    pos = set_date(Shtrih().status(mode=4), 0x22).status(mode=6).wait(60_000).status(mode=6)
    assert [(each.id, "23h" in each.text.en) for each in told(pos)] == [("stuck-state", True)]
    assert told(set_date(set_date(Shtrih(), 0x22).status(mode=6), 0x23).wait(60_000).status(mode=4)) == []


def test_frames_picked_by_hand_are_not_held_to_an_order():
    pos = Shtrih().sale().close()
    assert "wrong-state" in [each.id for each in standing(run(pos))]
    link = Link("paste")
    pos.chunks = [Chunk(link, chunk.side, chunk.data, None) for chunk in pos.chunks if len(chunk.data) > 1]
    assert "wrong-state" not in [each.id for each in standing(run(pos))]


@pytest.mark.parametrize("seed", range(12))
def test_any_order_of_steps_and_outcomes_keeps_states_chained_and_both_languages_filled(seed):
    chance, pos = random.Random(seed), Shtrih()
    steps = [
        lambda error: pos.open(error=error),
        lambda error: pos.item(error=error),
        lambda error: pos.item(error=error),
        lambda error: pos.close(error=error, number=chance.randrange(4)),
        lambda error: pos.send(0x50, {"amount": "1.00"}, {"document_number": chance.randrange(4)}, error),
        lambda error: pos.send(0x89, reply={"total": chance.choice(["372.22", "744.44"])}, error=error),
        lambda error: pos.send(chance.choice([0x88, 0x41, 0xE0, 0xFF42, 0xFF01, 0xFF35, 0xE2, 0x11]), error=error),
        lambda error: pos.status(chance.choice([2, 3, 4, 6, 8, 9])),
        lambda error: pos.request(0x10, {"password": 30}).reply(chance.choice([0xFF45, 0xFF46, 0x50])),
        lambda error: pos.mark("gap") if error is SILENT else pos,
    ]
    for _ in range(250):
        chance.choice(steps)(chance.choice([0, 0, 0, SILENT, SILENT, 0x73, 0x45, 0x55, 0x50]))
    exchanges = run(pos)
    assert all(later.state_before is earlier.state for earlier, later in pairwise(exchanges))
    assert all("{" not in each.text.en + each.text.ru and each.text.ru for each in standing(exchanges))
    assert all(receipt.exchanges for receipt in rebuilt(exchanges))
