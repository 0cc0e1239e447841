"""All frames here are synthetic: no traffic of a PRIM device is at hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dissectors.declaration import INFERRED
from dissectors.prim import PROTOCOL
from dissectors.prim.framing import PRIM
from dissectors.protocol import Resemblance
from dissectors.shtrih_serial.framing import LRC
from dissectors.span import Private
from tests.support.prim import body, reply, reply_wire, request, request_wire, wire

DT = "050324¦1015¦"
WHEN = {"date": "2024-03-05", "time": "10:15"}

CODES = """01 02 03 04 05 06 07 08 10 11 12 13 14 17 1A 1C 29 30 31 32 33 34 35 37 39 3E 3F 42 43 44 45 46 47 49 4A 4B
4C 4D 4E 4F 50 51 52 56 58 59 67 6F 70 71 73 7C 85 88 8B 8C 8F 94 95 96 97"""

# The number of fields that drivers send or read at least, without the date and time where those are optional.
REQUEST_FIELDS = {
    "04": 6, "05": 3, "06": 3, "07": 3, "08": 3, "10": 6, "11": 7, "13": 3, "1A": 6, "1C": 1, "32": 1, "33": 1, "42": 2,
    "44": 3, "46": 4, "47": 3, "4A": 7, "4B": 1, "4C": 3, "4E": 6, "4F": 3, "51": 1, "58": 5, "59": 1, "6F": 3,
    "73": 33, "7C": 1, "88": 1, "8B": 2, "8C": 1, "8F": 2, "94": 6,
}  # fmt: skip
REPLY_FIELDS = {
    "03": 3, "10": 1, "11": 2, "29": 12, "35": 1, "37": 15, "39": 1, "3F": 1, "43": 2, "45": 3, "4B": 7, "4D": 3,
    "59": 5, "67": 5, "88": 1, "8F": 5, "95": 7, "96": 1, "97": 2,
}  # fmt: skip


def test_every_code_is_declared_and_none_claims_to_be_seen():
    assert set(PROTOCOL.commands) == {int(code, 16) for code in CODES.split()}
    assert {command.evidence for command in PROTOCOL.commands.values()} == {(INFERRED, INFERRED)}


@pytest.mark.parametrize(("read", "counts"), [(request, REQUEST_FIELDS), (reply, REPLY_FIELDS)])
def test_the_number_of_fields(read, counts):
    for code in CODES.split():
        count = counts.get(code, 0)
        assert read(code, "00¦" * count).fits, code
        if count:
            assert "extra" not in read(code, "00¦" * count).fields, code
            assert read(code, "00¦" * (count - 1)).missing, code


@pytest.mark.parametrize(
    ("code", "fields", "expected"),
    [
        ("01", DT, WHEN),
        ("01", "", {}),
        ("02", DT + "Утро¦", WHEN | {"text": "Утро"}),
        ("02", "Иванова¦¦¦¦", {"cashier": "Иванова", "message": "", "extra_property": "", "text": ""}),
        ("31", DT + "00¦", WHEN | {"store": 0}),
        ("31", DT + "И¦¦¦01¦", WHEN | {"cashier": "И", "message": "", "extra_property": "", "output": 1}),
        ("06", "123456¦0001¦0012¦", {"inspector_password": "123456", "first_shift": 1, "last_shift": 12}),
        ("06", DT + "1¦0001¦0012¦", WHEN | {"inspector_password": "1", "first_shift": 1, "last_shift": 12}),
        ("13", "02¦0100.5¦¦", {"payment_type": 2, "amount": "100.50", "card": ""}),
        ("32", DT + "500¦", WHEN | {"amount": "500.00"}),
        ("32", "1.005¦a¦b¦", {"amount": "1.005", "extra": ["a", "b"]}),
        ("7C", "0a01¦", {"shift_number": 266}),
        ("8B", "01020000¦04¦", {"document_number": 513, "step": 4}),
    ],
)
def test_requests(code, fields, expected):
    assert body(request(code, fields)) == expected


def test_an_item_reads_builds_and_sums_up():
    fields = "Хлеб¦A1¦45.50¦2.000¦шт¦01¦¦"
    item = request("11", fields)
    values = {"name": "Хлеб", "article": "A1", "price": "45.50", "quantity": "2.000", "unit": "шт", "department": 1}
    assert body(item) == values | {"section": ""}
    assert item.fill(item.command.summary).en == "2 × 45.50 Хлеб"
    assert PRIM.build(PROTOCOL.build_request(0x11, values)) == request_wire("11", fields)


def test_the_date_is_built_only_when_given():
    assert PROTOCOL.build_request(0x30, WHEN) == b"AERF!30\x1c050324\x1c1015\x1c"
    assert PROTOCOL.build_request(0x30, {"password": "ZZZZ"}) == b"ZZZZ!30\x1c"


@pytest.mark.parametrize("amount", ["12,50", "1e3", ".", "-", "1.2.3"])
def test_a_malformed_amount_is_not_taken_for_a_number(amount):
    assert "not a valid value" in request("32", f"{amount}¦").show("amount").en


def test_a_field_without_its_separator_shows():
    message = request("32", "12.50")
    assert (message.missing.en, message.undecoded) == ("Amount", 5)


def test_the_parameter_words_follow_the_manual():
    # 0x0D32266, the manual's example.
    fields = body(request("4C", "6622¦D300¦0000¦"))
    first, second = ({key for key, value in fields[f"parameters_{n}"].items() if value} for n in (1, 2))
    assert first == {
        "no_blank_lines", "no_zero_counters", "no_resources", "no_single_quantity", "session_opens_shift", "other_bits"
    }  # fmt: skip
    assert second == {"auto_cash_out", "graphic_header", "no_currency_name", "discount_line", "free_form_header"}


def test_payment_and_tax_programming():
    payment = body(request("4A", "05¦КАРТА¦00¦00¦00¦03¦1¦"))
    assert (payment["allowed_operations"], payment["exchange_rate"]) == ({"sale": True, "refund": True}, "1")
    assert body(reply("59", "01¦НДС¦18.5¦0¦0¦"))["percent"] == "18.50"


def test_the_reply_header():
    message = PROTOCOL.read_reply(PRIM.read(wire("~14¦98¦1409¦0000¦1636125232¦")))
    statuses = {key: value for key, value in message.fields.items() if isinstance(value, dict)}
    assert {key: {bit for bit, on in value.items() if on} for key, value in statuses.items()} == {
        "permanent_status": {"fiscal_mode", "fiscal_memory_low", "serial_number_assigned"},
        "current_status": {"document_state", "shift_must_close", "session_open", "shift_open"},
        "printer_state": {"drawer_open"},
        "printer_stop_cause": {"cover_open", "paper_out"},
        "printer_errors": set(),
        "printer_paper": {"receipt_out"},
        "printer_kiosk": {"paper_in_presenter"},
    }
    assert statuses["current_status"]["document_state"] == 4
    starts = {span.key: span.start for span in message.tree()}
    keys = ("number", "command", "permanent_status", "current_status", "error", "printer_state", "end")
    assert [starts[key] for key in keys] == [1, 2, 5, 8, 13, 18, 29]


def test_the_password_is_private():
    (span,) = (span for span in request("12").tree() if span.private)
    assert (span.value, span.start, span.stop, span.private) == ("AERF", 1, 5, Private.PASSWORD)


@pytest.mark.parametrize(
    ("text", "error", "extra"), [("!97¦00¦", None, ["00"]), ("!97¦", None, None), ("!97¦88¦0009¦0700¦", 7, None)]
)
def test_a_short_answer_is_neither_refused_nor_guessed_at(text, error, extra):
    message = PROTOCOL.read_reply(PRIM.read(wire(text)))
    assert (message.head.code, message.head.error, message.fields.get("extra")) == (0x97, error, extra)
    assert message.fits


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("ПРИМ-08ТК", {"shift_number": 0x1510, "extra": ["050324"]}),
        ("ПРИМ 21-ФА", {"shift_opened_time": "10:15", "shift_opened_date": "2024-03-05"}),
        ("other", {"shift_number_or_time": "1015", "extra": ["050324"]}),
    ],
)
def test_resources_are_read_by_the_model(model, expected):
    memory = PROTOCOL.new_memory()
    memory.learn(None, reply("97", f"{model}¦1¦"))
    resources = reply("03", f"04¦x¦1015¦{DT[:7]}", memory=memory)
    assert body(resources) == {"reregistrations_left": 4, "field_2": "x"} | expected


def test_storage_replies():
    status = body(reply("29", "03¦00¦00¦01¦08¦?¦9999078900000001¦2A010000¦311225¦fn 1.1¦1¦0700¦"))
    assert (status["shift_open"], status["document_number"], status["expiry_date"]) == (1, 298, "2025-12-31")
    assert status["warnings"]["ofd_overdue"]
    assert reply("88", "02¦", asked=request("88", "B904¦")).show("value").en == "1.05"
    assert body(reply("88", "02¦")) == {"value": "02"}


def test_a_new_speed_is_told():
    assert PROTOCOL.line_settings(request("94", DT + "115200¦01¦¦¦01¦00¦")) == (115200, None)
    assert PROTOCOL.line_settings(request("94", "fast¦01¦¦¦01¦00¦")) == (None, None)


@pytest.mark.parametrize(
    ("result", "text"),
    [
        ("0000", None),
        ("0001", "The command was executed, but printing failed"),
        ("0C03", "A value is out of range (field 3)"),
        ("10fc", "A money counter would overflow (the cash in the drawer)"),
        ("3700", "EKLZ: wrong state (it needs activation)"),
        ("1500", "The shift has to be closed"),
        ("1507", "The shift has to be closed (detail 07h)"),
        ("8600", "The shift is over 24 hours old"),
        ("EE00", "Unknown error code"),
    ],
)
def test_errors_with_their_details(result, text):
    error = PROTOCOL.error_in(reply("14", result=result))
    assert (error and error.text.en) == text
    assert error is None or error.code == int(result[:2], 16)


def test_every_error_is_declared():
    storage = [*range(0x70, 0x7A), 0x80, 0x81, 0x82, 0x84, 0x85, 0x86, 0x87, 0x90]
    assert set(PROTOCOL.errors) == {*range(0x01, 0x46), 0x50, 0x51, 0x52, *range(0x60, 0x66), *storage, 0x95}


def test_a_refusal_needs_no_data():
    assert reply("97", result="0700").fits
    assert body(reply("97", "¦", result="0700")) == {"extra": [""]}


def test_resemblance_tells_the_side():
    def scores(frame):
        return PROTOCOL.resemblance(frame, True), PROTOCOL.resemblance(frame, False)

    assert scores(PRIM.read(request_wire("12"))) == (Resemblance.DISTINCTIVE, Resemblance.CONTRADICTS)
    assert scores(PRIM.read(reply_wire("12"))) == (Resemblance.CONTRADICTS, Resemblance.DISTINCTIVE)
    assert scores(PRIM.read(reply_wire("97", "ПРИМ-21К¦1¦")))[1] == Resemblance.CONCLUSIVE
    assert scores(LRC.read(bytes.fromhex("0205101e0000000b"))) == (Resemblance.NONE, Resemblance.NONE)


FIELDS = st.lists(
    st.sampled_from(["", "00", "01", "0100", "050324", "1.5", "<1012>x", "<105901>a|1|x|01020304|", "<9>"])
    | st.text("0123456789AF.<>|-я ", max_size=9),
    max_size=45,
).map("¦".join)


@settings(max_examples=300)
@given(st.sampled_from(CODES.split()), FIELDS)
def test_any_fields_read_alike_both_ways_and_fill_the_frame(code, fields):
    for message in (request(code, fields), reply(code, fields)):
        walked = message.layout.walk(message.frame.payload, message.head.size, message.context)
        assert walked.values.items() <= message.fields.items()
        assert sum(span.stop - span.start for span in message.tree()) == len(message.wire)
        message.fill(message.command.summary)
        message.fill(message.command.reply_summary)


@given(st.sampled_from([b"", b"AERF!73\x1c", b"!97\x1c", reply_wire("8B")[1:-5]]), st.binary(max_size=40))
def test_any_bytes_never_raise(head, tail):
    frame = PRIM.read(b"\x02" + head + tail)
    answer = PROTOCOL.read_reply(frame)
    for message in (PROTOCOL.read_request(frame), answer):
        assert message.undecoded <= len(frame.payload)
        assert all(span.stop <= len(frame.wire) for span in message.tree())
    PROTOCOL.error_in(answer)
    assert min(PROTOCOL.resemblance(frame, side) for side in (True, False)) <= Resemblance.NONE


@pytest.mark.parametrize("expiry", ["300125", "30012025"])
def test_the_storages_expiry_has_a_year_of_two_or_four_digits(expiry):
    status = reply("29", f"03¦00¦00¦01¦00¦0503241015¦9999¦44000000¦{expiry}¦fn1¦1¦0E00¦")
    assert body(status)["expiry_date"] == "2025-01-30"
