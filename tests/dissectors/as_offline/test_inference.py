"""All frames here are synthetic: no traffic of a real device is known."""

import pytest

from dissectors.as_offline import PROTOCOL
from tests.support.as_offline import item, line, read_reply, read_request, reply, request, status

EITHER_DATE = "02 03 12 10 05"


@pytest.fixture
def memory():
    return PROTOCOL.new_memory()


def span_of(message, key):
    return next(span for span in message.tree() if span.key == key)


def said(memory):
    return " | ".join(inference.en for inference in memory.inferences)


@pytest.mark.parametrize("encoding", ["cp866", "cp1251"])
def test_the_report_title_settles_the_encoding_for_itself_and_for_what_follows(memory, encoding):
    answer = read_reply(reply("R", b"0" + line("ОТЧЕТ ПО КТ", encoding)), request("r", b"\0"), memory)
    assert answer.fields["title"] == "ОТЧЕТ ПО КТ"
    assert span_of(answer, "title").label.en == f"Title ({encoding.upper()}, inferred)"
    assert f"Text encoding: {encoding.upper()}, inferred" in said(memory)
    assert read_request(item("я", encoding=encoding), memory).fields["name"] == "я"


@pytest.mark.parametrize("encoding", ["cp866", "cp1251"])
@pytest.mark.parametrize("name", ["молоко", "сыр", "Хлеб", "ЧАЙ", "Кофе 3 в 1", "Билет", "сахар", "Вода 0,5", "хурма"])
def test_one_name_is_read_in_its_own_encoding(name, encoding):
    assert read_request(item(name, encoding=encoding)).fields["name"] == name


def test_a_ruled_line_does_not_settle_the_encoding(memory):
    answer = read_reply(reply("R", b"\0" + line("═" * 24)), memory=memory)
    assert answer.fields["text"] == "═" * 24
    assert span_of(answer, "text").label.en == "Text (CP866, assumed)"
    assert "CP866 is assumed" in said(memory)


def test_nothing_is_said_of_an_encoding_that_makes_no_difference(memory):
    read_reply(reply("R", b"\0" + line("TOTAL 12.50")), memory=memory)
    assert memory.inferences == []


def test_a_date_that_fits_both_codings_stays_bytes_and_shows_both(memory):
    answer = read_reply(status(EITHER_DATE), memory=memory)
    assert answer.fields["date"] == "020312"
    assert span_of(answer, "date").text.en == "02 03 12 (BCD: 2012-03-02; binary: 2018-03-02)"
    assert "Dates and times: shown as plain bytes" in said(memory)


@pytest.mark.parametrize(
    ("evidence", "coding", "date"),
    [("02 03 12 10 45", "BCD", "2012-03-02"), ("02 03 12 0A 05", "binary", "2018-03-02")],
)
def test_a_time_settles_the_dates_of_its_conversation(memory, evidence, coding, date):
    earlier = read_reply(status(EITHER_DATE), memory=memory)
    assert read_reply(status(evidence), memory=memory).fields["date"] == date
    assert read_reply(status(EITHER_DATE), memory=memory).fields["date"] == date
    assert f"Dates and times: {coding}, inferred" in said(memory)
    assert "Dates and times: shown" not in said(memory)
    assert earlier.fields["date"] == "020312"


@pytest.mark.parametrize(
    ("inn", "serial", "reading"),
    [
        ("00 77 07 08 38 93", "00 12 34 56", "BCD"),
        ("93 38 08 07 77 00", "56 34 12 00", "BCD, low byte first"),
        ((7707083893).to_bytes(6, "little").hex(), "40 E2 01 00", "binary"),
    ],
)
def test_the_inn_settles_the_identifiers(inn, serial, reading):
    answer = read_reply(status(inn=inn, serial=serial))
    assert (answer.fields["inn"], answer.fields["serial_number"]) == ("7707083893", 123456)
    assert span_of(answer, "inn").label.en == f"INN ({reading}, inferred)"


def test_an_inn_keeps_its_leading_zero():
    assert read_reply(status(inn="00 02 74 06 21 11")).fields["inn"] == "0274062111"


@pytest.mark.parametrize(
    ("quantity", "price"),
    [("D0 07 00 00", "E2 04 00 00"), ("00 00 20 00", "00 00 12 50"), ("00 20 00 00", "50 12 00 00")],
)
def test_one_item_is_read_in_its_own_coding(quantity, price):
    fields = read_request(item(quantity=quantity, price=price)).fields
    assert (fields["quantity"], fields["price"]) == ("2.000", "12.50")


def test_an_amount_without_evidence_is_marked_as_assumed_however_often_it_comes(memory):
    for _ in range(20):
        message = read_request(request("q", b"\1\0\x88\x13\0\0" + bytes(30)), memory)
    assert message.fields["amount"] == "50.00"
    assert span_of(message, "amount").label.en == "Amount paid (binary, assumed)"


def test_a_damaged_frame_is_no_evidence(memory):
    read_reply(status()[:-1] + b"\xff", memory=memory)
    assert memory.inferences == []


def test_reading_a_refund_as_an_item_is_declared(memory):
    assert read_request(item(operation=6), memory).fields["price"] == "12.50"
    assert "refund is not documented" in said(memory)


def test_a_year_far_ahead_is_not_believed():
    fields = read_reply(status("17 03 26 14 35")).fields
    assert (fields["date"], fields["time"]) == ("2026-03-17", "14:35")


def test_a_round_amount_does_not_unsettle_the_coding(memory):
    read_request(item(quantity="00 00 20 00", price="00 00 45 50"), memory)
    assert read_request(request("q", b"\3\1\x05\0" + bytes(32)), memory).fields["rate"] == "5.00"
    assert read_request(request("q", b"\1\2\0\1\0\0" + bytes(30)), memory).fields["amount"] == "100.00"


@pytest.mark.parametrize(("inn", "document"), [("00 77 07 08 38 93", "56 78"), ("93 38 08 07 77 00", "78 56")])
def test_a_counter_in_bcd_has_the_byte_order_of_the_inn(inn, document):
    assert read_reply(status(inn=inn, document=document)).fields["document_number"] == 5678


def test_an_assumed_coding_that_does_clearly_worse_gives_way_to_plain_bytes():
    assert read_request(item(quantity="58 04 00 00", price="67 84 00 00")).fields["price"] == "67840000"


def test_an_assumed_amount_says_so_in_its_fields_and_its_summary():
    # As good a 0.351 × 123.45 in BCD with the low byte first.
    message = read_request(item(quantity="51 03 00 00", price="45 23 01 00"))
    assert (message.fields["price"], message.fields["amounts_read_as"]) == ("745.65", "assumed_binary")
    assert message.fill(message.command.summary) == (
        "item, Хлеб 745.65 (binary assumed) × 0.849",
        "товар, Хлеб 745.65 (предположительно двоичный код) × 0.849",
    )


def test_bytes_that_look_like_digits_are_not_passed_off_as_an_amount():
    assert read_request(item(quantity="58 04 00 00", price="67 84 00 00")).fields["amounts_read_as"] == "bytes"


@pytest.mark.parametrize("thousandths", [1000, 2000, 3000, 5000, 10000, 500, 250])
def test_binary_amounts_read_right_from_the_first_item(thousandths):
    for kopecks in (*range(100, 20_000, 100), *range(1090, 10_000, 100), *range(1099, 10_000, 100)):
        quantity, price = (number.to_bytes(4, "little").hex() for number in (thousandths, kopecks))
        assert read_request(item(quantity=quantity, price=price)).fields["price"] == f"{kopecks / 100:.2f}"


def test_a_settled_coding_needs_no_caveat():
    assert "amounts_read_as" not in read_request(item()).fields


def test_a_whole_quantity_tells_bcd_beside_a_ragged_price():
    assert read_request(item(quantity="00 10 00 00", price="44 45 01 00")).fields["price"] == "145.44"
