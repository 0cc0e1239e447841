import pytest

from tests.support.analysis import exchanges_in, findings
from tests.support.receipts import DOCUMENT_FINDINGS, SILENT, Pilot, Prim, Shtrih, tcp_link


@pytest.mark.parametrize("code", [0xFF46, 0xFF44, 0xFF0D, 0x80])
def test_a_sale_in_a_refund(code):
    text = Shtrih().open(2).item(code=code, error=0x5E).only_finding("operation-mismatch")
    assert "The receipt is a sale refund (#1, line 3), but this item is a sale." in text


def test_the_type_may_come_from_a_status_or_the_first_item():
    assert "status" in Shtrih().status(8, receipt_type=1).item(error=0x5E).only_finding("operation-mismatch")
    assert "#1" in Shtrih().item(operation=2).item(error=0x5E).only_finding("operation-mismatch")


def test_the_number_of_8d_copied_into_the_item():
    [finding] = Shtrih().open(0).item(operation=0, error=0x33).findings()
    assert "operation is 0" in finding.text.en
    assert "Send operation 1 in FF46h" in finding.advice.en


@pytest.mark.parametrize(("opening", "item"), [(0, 1), (2, 2), (1, 3), (3, 4), (0x82, 2)])
def test_types_that_agree(opening, item):
    assert Shtrih().open(opening).item(operation=item, error=0x5E).findings() == []


def test_a_refund_in_the_old_correction_form():
    assert "sale refund (2)" in Shtrih().send(0xFF4A, {"operation": 2}, error=0x5E).only_finding("operation-mismatch")
    assert Shtrih().send(0xFF4A, {"operation": 2}).findings() == []


def pilot_sale(pos, error=0):
    return pos.open().item().pay("10.00").close(error)


def reconnected(device="192.0.2.9", *, closes=True):
    pos = Shtrih(tcp_link(5000)).sale(SILENT)
    if closes:
        pos.mark("closed")
    pos.link = tcp_link(5001, device)
    return pos.sale()


@pytest.mark.parametrize(
    "pos",
    [
        Shtrih().sale(SILENT).sale(),
        Shtrih().sale(SILENT).status(8, submode=5).status().sale(),
        Shtrih().sale(SILENT).send(0x88, error=0x73).sale(),
        Shtrih().sale(SILENT).close(error=0x73).sale(),
        Shtrih().sale(number=40).sale(SILENT).sale(number=42),
        Shtrih().status().item(code=0x80).close(error=SILENT, code=0x85).status().item(code=0x80).close(code=0x85),
        pilot_sale(pilot_sale(Pilot(), SILENT)),
        Prim().begin().pay("10.00").send(0x14, error=SILENT).begin().pay("10.00").send(0x14),
        Shtrih().sale(SILENT).wait(3_600_000).sale(),
        reconnected(),
        reconnected(closes=False),
    ],
)
def test_the_same_receipt_after_a_lost_reply(pos):
    assert "registered twice" in pos.only_finding("double-receipt")


def test_a_whole_receipt_sent_again_may_be_double():
    item = "<105901>Чай|5.00|2.000|01020401|"
    pos = Prim().send(0x43).whole(item, error=SILENT).whole(item)
    assert "may be registered twice" in pos.only_finding("double-receipt", "warning")


def only_the_host(pos):
    pos.chunks = [chunk for chunk in pos.chunks if chunk.side == "host"]
    return pos


@pytest.mark.parametrize(
    "pos",
    [
        Shtrih().sale().sale(),
        Shtrih().sale(0x6B).send(0x88).sale(),
        Shtrih().sale(SILENT).send(0x88).sale(),
        Shtrih().sale(SILENT).status(8).status().sale(),
        Shtrih().sale(SILENT).close().sale(),
        Shtrih().sale(SILENT).open().item("1").close("186.11"),
        Shtrih().sale(SILENT).mark("gap").sale(),
        Shtrih().sale(SILENT).host("06").sale(),
        Shtrih().sale(number=41).sale(SILENT).sale(number=42),
        Shtrih().send(0xFF01, reply={"document_number": 41}).sale(SILENT).sale(number=42),
        only_the_host(Shtrih().sale().sale()),
        reconnected("192.0.2.10"),
    ],
)
def test_no_double_receipt(pos):
    assert pos.findings() == []


def test_one_analysis_does_not_continue_another():
    first = Shtrih(tcp_link(5000)).sale(SILENT).status()
    assert first.findings() == []
    assert Shtrih(tcp_link(5001)).wait(10_000).sale().findings() == []


def test_the_incidents(cases):
    folder = cases / "incidents"
    for row in (folder / "expected.tsv").read_text(encoding="utf-8").splitlines()[1:]:
        name, expected = row.split("\t")
        found = {finding.id for finding in findings(exchanges_in(folder / name))}
        assert found & set(DOCUMENT_FINDINGS) == {expected} & set(DOCUMENT_FINDINGS), name


def test_real_driver_logs_raise_no_alarm(cases):
    for path in (cases / "driver-logs").iterdir():
        assert not {finding.id for finding in findings(exchanges_in(path))} & set(DOCUMENT_FINDINGS), path.name
