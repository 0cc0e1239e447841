"""Money that moved twice, and the figures that prove or disprove it. All traffic here is synthetic."""

import pytest

from tests.support.analysis import exchanges_of, standing
from tests.support.receipts import SILENT, Pilot, Shtrih


def repeats(pos):
    found = standing(exchanges_of(pos, protocol=pos.protocol.id))
    return [each for each in found if each.id in ("double-receipt", "repeated-operation")]


def verdicts(pos):
    return [(each.severity, each.facts["ran_at_least"], each.facts["ran_at_most"]) for each in repeats(pos)]


TWICE, ONCE, PERHAPS = [("error", 2, 2)], [("info", 1, 1)], [("warning", 1, 2)]


def drawer(pos, amount):
    return pos.send(0x1A, {"register": 241}, {"amount": amount})


def cash_in(pos, error=0, number=0):
    return pos.send(0x50, {"amount": "100.00"}, {"document_number": number}, error)


def cash_twice():
    return cash_in(cash_in(drawer(Shtrih(), "5.00"), SILENT).status())


def item_twice():
    return Shtrih().open().item(error=SILENT).status(mode=8).item()


def paid_twice(due):
    pos = Pilot().open().item().pay("4.00", error=SILENT).send(111)
    return pos.send(409, {"tender": 0, "amount": "4.00"}, {"due": due})


@pytest.mark.parametrize(
    ("pos", "expected"),
    [
        (cash_twice(), PERHAPS),
        (drawer(cash_twice(), "205.00"), TWICE),
        (drawer(cash_twice(), "105.00"), ONCE),
        (drawer(cash_twice(), "77.00"), PERHAPS),
        (cash_in(cash_in(cash_in(Shtrih(), number=4), SILENT).status(), number=6), TWICE),
        (cash_in(cash_in(cash_in(Shtrih(), number=4), SILENT).send(0x40), number=6), PERHAPS),
        (item_twice(), PERHAPS),
        (item_twice().send(0x89, reply={"total": "744.44"}), TWICE),
        (item_twice().send(0x89, reply={"total": "372.22"}), ONCE),
        (item_twice().close(cash="1000.00", change="255.56"), TWICE),
        (item_twice().close(error=0x45), TWICE),
        (item_twice().close(), ONCE),
        (paid_twice("2.00"), TWICE),
        (paid_twice("6.00"), ONCE),
        (Shtrih().sale(number=41).sale(SILENT).wait(7_200_000).sale(number=43), TWICE),
        (Shtrih().sale(number=41).sale(SILENT).sale(number=42), ONCE),
        (Pilot().open().item().pay("10.00").close(error=9).open().item().pay("10.00").close(), TWICE),
    ],
)
def test_the_figures_that_follow_decide(pos, expected):
    assert verdicts(pos) == expected


@pytest.mark.parametrize(
    "pos",
    [
        cash_in(cash_in(Shtrih())),
        Shtrih().sale(number=1).sale(number=2),
        Shtrih().open().item().item().close(cash="744.44"),
        Shtrih().open().item(error=SILENT).send(0x89, reply={"total": "372.22"}).item(),
        Shtrih().open().item(error=SILENT).send(0x88).sale(),
        Shtrih().open().item().close(error=SILENT).status(mode=8).close(),
        Pilot().open().item().pay("10.00").close(error=9).open().item(name="Кофе").pay("10.00").close(),
    ],
)
def test_honest_twins_raise_nothing(pos):
    assert repeats(pos) == []


def test_the_proof_is_quoted():
    (finding,) = repeats(drawer(cash_twice(), "205.00"))
    assert "Cash in the drawer: 5.00 before, 205.00 at #5. So it ran twice." in finding.text.en


def test_an_item_that_never_ran_leaves_the_receipt():
    (receipt,) = item_twice().close().documents()
    assert (len(receipt.items), receipt.intact, str(receipt.total), receipt.notes) == (1, True, "372.22", [])


def late_close():
    return Shtrih().open().item().close(error=SILENT).request(0x10, {"password": 30}).reply(0xFF45, {"change": "0"})


def test_a_late_reply_closes_its_receipt_and_proves_a_double():
    assert [receipt.outcome for receipt in late_close().status().documents()] == ["closed"]
    assert verdicts(late_close().status().sale()) == TWICE


@pytest.mark.parametrize(
    ("cash", "kind", "amount"), [("20000.00", "rounding", "-0.40"), ("19920.40", "discount", "-80.00")]
)
def test_the_sums_tell_a_rounding_from_a_percentage(cash, kind, amount):
    pos = Shtrih().open().item("1", "20000.40", code=0x80).close(cash, code=0x85, discount_percent="0.40")
    line = pos.documents()[0].lines[-1]
    assert (line.kind, str(line.amount)) == (kind, amount)


@pytest.mark.parametrize(("total", "is_twice"), [("744.44", True), ("372.22", False)])
def test_an_item_resent_for_want_of_an_acknowledgement(total, is_twice):
    pos = Shtrih().open().item()
    request = pos.chunks[-4].data
    del pos.chunks[-3:]
    pos.host(request, 200).device("06").reply(0xFF46).send(0x89, reply={"total": total})
    assert (verdicts(pos) == TWICE) is is_twice


def fetched(pos, after=3000):
    """The last command's reply comes only once the host has asked for it."""
    reply = pos.chunks[-2].data
    del pos.chunks[-2:]
    return pos.wait(after).host("05").device("06").device(reply).host("06")


@pytest.mark.parametrize(
    ("pos", "expected"),
    [
        (cash_in(fetched(cash_in(Shtrih()))), TWICE),
        (cash_in(fetched(cash_in(Shtrih())).wait(60_000)), []),
        (cash_in(fetched(cash_in(Shtrih()), after=50)), []),
        (fetched(Shtrih().sale()).sale(number=43), [("warning", 2, 2)]),
        (fetched(Shtrih().sale()).wait(60_000).sale(number=43), []),
        (fetched(Shtrih().open().item()).item().close(error=0x45), TWICE),
        (fetched(Shtrih().open().item()).item().close(cash="744.44"), []),
    ],
)
def test_a_reply_fetched_after_a_timeout_may_have_been_dropped(pos, expected):
    assert verdicts(pos) == expected


def pilot_sale(pos, name="Чай", error=0):
    return pos.open().item(name=name).pay("10.00").close(error=error)


@pytest.mark.parametrize(
    ("first", "is_told"),
    [
        (pilot_sale(Pilot(), error=SILENT), True),
        (pilot_sale(Pilot(), error=9), False),
        # The host went on at once, so only the capture lacks the reply.
        (Pilot().open().item().pay("10.00").request(407, {"password": "0000"}).wait(300), False),
    ],
)
def test_after_another_customer_only_a_close_that_the_host_missed_counts(first, is_told):
    assert bool(repeats(pilot_sale(pilot_sale(first, "Кофе")))) is is_told


def lost_payment():
    return Pilot().open().item().pay("4.00", error=SILENT)


@pytest.mark.parametrize(
    ("pos", "expected"),
    [
        (lost_payment().send(126, reply={"total": "10.00", "due": "6.00"}), ("warning", "ran")),
        (lost_payment().send(126, reply={"total": "10.00", "due": "10.00"}), ("warning", "did-not-run")),
        (drawer(cash_in(drawer(Shtrih(), "5.00"), SILENT), "105.00"), ("warning", "ran")),
        (drawer(cash_in(drawer(Shtrih(), "5.00"), SILENT), "77.00"), ("error", "may-have-run")),
        (cash_in(Shtrih(), SILENT).status(), ("error", "may-have-run")),
    ],
)
def test_a_lost_reply_is_no_error_once_the_host_has_read_what_became_of_it(pos, expected):
    (lost,) = (
        each for each in standing(exchanges_of(pos, protocol=pos.protocol.id)) if each.id in ("no-reply", "no-ack")
    )
    assert (lost.severity, lost.facts["execution"]) == expected
