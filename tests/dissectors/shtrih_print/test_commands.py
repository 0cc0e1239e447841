import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.shtrih_print import PROTOCOL
from tests.support.scale import NAMES, PASSWORD, RECORD, frame, reply, request, set_bits, status, whole

CHEESE = {
    "goods_code": 123456,
    "name_1": "Сыр",
    "name_2": "Российский",
    "price": "459.90",
    "shelf_life": 30,
    "tare": 12,
    "group_code": 7,
    "message": 3,
    "rostest_code": "АЯ46",
}
EXTENDED_CHEESE = CHEESE | {"flags": {"image": 1, "piece_goods": True}, "sell_by": "2026-12-31"}


def test_basic_plu():
    record = "40e20100" + NAMES + "a6b30000 1e00 0c00 0700 0300 02 c0df3436"
    assert whole(request(f"50 {PASSWORD} 0501 {record}")) == {"password": "0030", "plu": 261, "image": 2} | CHEESE
    assert whole(reply(f"51 00 {record}")) == CHEESE | {"image": 2}


def test_extended_plu_has_one_shape_in_three_commands():
    assert whole(request(f"57 {PASSWORD} 0501 {RECORD}")) == {"password": "0030", "plu": 261} | EXTENDED_CHEESE
    assert whole(reply(f"58 00 {RECORD}")) == EXTENDED_CHEESE
    block = whole(request(f"55 {PASSWORD} 02 0100 {RECORD} 0200 {RECORD}"))
    assert block["records"] == [EXTENDED_CHEESE | {"plu": 1}, EXTENDED_CHEESE | {"plu": 2}]


def test_a_block_whose_count_is_wrong_does_not_fit():
    assert request(f"55 {PASSWORD} 02 0100 {RECORD}").missing.en == "PLU number"
    assert request(f"55 {PASSWORD} 01 0100 {RECORD} 0200 {RECORD}").undecoded == 82


def test_no_sell_by_date():
    assert whole(reply(f"58 00 {RECORD[:-6]} 000000"))["sell_by"] is None


def test_status():
    message = reply(status())
    fields = dict(whole(message))
    bits = {key: set_bits(fields.pop(key)) for key in ("mode", "submode", "keyboard", "divisions")}
    assert bits == {
        "mode": {"advertising", "fast_upload"},
        "submode": {"broadcast_allowed"},
        "keyboard": {"hot_keys", "locked"},
        "divisions": {"step_2_g", "step_5_g"},
    }
    assert set_bits(fields.pop("printer_state")) == {"paper_present", "label_positioned", "copy_possible"}
    assert set_bits(fields.pop("weighing_state")) == {"weight_fixed", "tare_set", "settled"}
    assert fields == {
        "firmware_major": "4", "firmware_minor": "5", "variant": 2, "firmware_date": "2010-07-30",
        "plu_capacity": 4000, "message_capacity": 1000, "message_lines": 8, "max_weight": 15, "scale_number": 7,
        "label_number": 1234, "date": "2026-12-20", "time": "23:59:05", "date_format": 0, "time_format": 1,
        "language": 0, "decimal_places": 2, "prepacking": 0, "sound": 1, "print_mode": 2, "auto_print_weight": 100,
        "weight_or_pieces": -5, "tare": 10, "price": "123.45", "amount": "1000.00", "plu": 42, "goods_type": 0,
        "currency_conversion": 1, "exchange_rate": "75.00", "currency_amount": "13.33",
        "basket": {"total": "100.00", "weight_or_pieces": 1500, "purchases": 3},
        "collisions": 4, "late_collisions": 1, "display_type": 2,
    }  # fmt: skip
    assert message.fill(message.command.identifies["firmware"]).en == "4.5"


@pytest.mark.parametrize(
    ("payload", "error", "key", "value"),
    [
        (status(error="a5"), 165, "plu_capacity", 4000),
        ("39 98 f401 10270000 88130000 00", 152, "amount", "50.00"),
        ("41 09 88130000 f401 00", 9, "weight_or_pieces", 500),
        ("55 83 0301", 131, "plu", 259),
    ],
)
def test_data_beside_an_error(payload, error, key, value):
    message = reply(payload)
    assert (message.head.error, whole(message)[key]) == (error, value)
    assert whole(reply(payload[:5])) == {}


def test_other_replies_have_no_data_beside_an_error():
    assert reply("38 7b f401").undecoded == 2


def test_label_layout():
    fields = whole(reply(bytes([0xA0, 0, *range(54)])))
    assert (fields["paper_length"], fields["name_at"]) == (0, {"x": 1, "y": 2})
    assert fields["barcode_at"] == {"x": 27, "y": 28, "height": 29}
    assert (fields["image_1_at"], fields["purchases_at"]) == ({"x": 40, "y": 41}, {"x": 52, "y": 53})


def test_extra_label_positions():
    fields = whole(reply(bytes([0xA2, 0, *range(30), 1, *bytes(9)])))
    assert (fields["image_3_at"], fields["production_date_at"]) == ({"x": 0, "y": 1}, {"x": 6, "y": 7})
    assert (fields["text_5_at"], fields["barcode_test_line"]) == ({"x": 28, "y": 29}, 1)


def test_label_fonts():
    fields = whole(request(f"a5 {PASSWORD} 0a {bytes(range(39)).hex()}"))
    keys = ("name", "cost", "packed_caption", "plu", "goods_code", "shelf_life_days", "text_5")
    assert [fields[f"{key}_font"] for key in keys] == [0, 12, 13, 18, 19, 21, 33]
    assert set_bits(whole(reply("a6 00 41"))["font_mask"]) == {"font_0", "font_6"}


def test_bytes_of_unknown_layout_stay_undecoded():
    assert request(f"59 {PASSWORD} 010203").undecoded == 3


@pytest.mark.parametrize(
    ("code", "data", "summary"),
    [
        ("08", "0b", "Print"),
        ("08", "37", "“7”"),
        ("08", "80", "hot key 1"),
        ("08", "d9", "hot key 90 (“Щ” in the menu)"),
        ("08", "1f", "1Fh (unknown)"),
        ("14", "00 06 00", "115200 baud, 256 ms"),
        ("21", "17 3b 05", "23:59:05"),
        ("22", "1f 02 1a", "1F 02 1A (not a valid value)"),
        ("2b", "a4704541", "12.34"),
        ("2b", "00000000", "0.00"),
        ("2b", "f34fc347", "99999.90"),
        ("2b", "d2040000", "D2 04 00 00 (not a valid value)"),
        ("2b", "0000c07f", "00 00 C0 7F (not a valid value)"),
        ("32", "f6ff", "-10 g"),
        ("34", "0a", "10 pcs"),
        ("37", "0000", "none"),
        ("47", "00", "0 mm"),
        ("47", "03", "-0.375 mm"),
        ("52", "0200 01" + "d1eeebfc".ljust(100, "0"), "message 2, line 1: Соль"),
        ("57", f"0501 {RECORD}", "PLU 261: Сыр"),
        ("7f", "41", "date, price and cost"),
        ("81", "00", "not allowed"),
        ("89", "00", "allowed"),
        ("9a", "02" + "d1eeebfc".ljust(60, "0"), "2: Соль"),
        ("b1", "05 00 39300000", "key 5: set a price 123.45"),
        ("b1", "05 01 2a000000", "key 5: select a PLU 42"),
        ("b1", "05 02 40e20100", "key 5: select goods by code 123456"),
        ("b1", "05 27 02000000", "key 5: print mode auto-print"),
        ("b1", "05 71 0c000000", "key 5: label format 12"),
        ("c1", "03 02 ff81", "main currency, display 2"),
        ("5a", "40e20100", "123456"),
    ],
)
def test_request_summary(code, data, summary):
    message = request(code + PASSWORD + data)
    assert whole(message)["password"] == "0030"
    assert message.fill(message.command.summary).en == summary


@pytest.mark.parametrize(
    ("payload", "summary"),
    [
        ("0b 00 0a00 0900", "выполнено 9 из 10"),
        ("12 00 0010 01", "режим: системное меню; подрежим: очистка базы товаров"),
        ("1a 00 3930", "12345"),
        ("39 00 f401 10270000 88130000 00", "500 (весовой) по 100.00: 50.00"),
        ("4a 00 08", "печатающая головка открыта"),
        ("60 00 10270000 dc050000 0300", "100.00, продаж: 3"),
        ("c5 00 0a 05", "10 мм × 5 мм"),
        ("fc 00 01 01 01 03 00 00 d8f2f0e8f52dcff0e8edf2", "Штрих-Принт, протокол 1.3"),
    ],
)
def test_reply_summary(payload, summary):
    message = reply(payload)
    assert message.fits
    assert message.fill(message.command.reply_summary).ru == summary


@pytest.mark.parametrize("command", PROTOCOL.commands.values(), ids=repr)
def test_summaries_name_fields_that_exist(command):
    for layout, template in ((command.request, command.summary), (command.reply, command.reply_summary)):
        values = {field.key: "" for field in layout.fields}
        assert "{" not in "".join(template.fill(**values))


@pytest.mark.parametrize(
    ("payload", "routine"),
    [("58 8c", True), ("54 8c", True), ("37 8c", False), ("39 98", True), ("41 98", False), ("41 01", False)],
)
def test_an_error_is_routine_only_where_it_stops_nothing(payload, routine):
    assert PROTOCOL.error_in(reply(payload)).routine is routine


def test_advice_suits_the_command():
    assert PROTOCOL.error_in(reply("14 a7")).advice.en == "Send this command over RS-232"
    assert "vendor issues" in PROTOCOL.error_in(reply("41 7a")).advice.en
    assert "vendor issues" not in PROTOCOL.error_in(reply("57 7a")).advice.en
    assert PROTOCOL.error_in(reply("ee 78")).code == 120
    assert PROTOCOL.error_in(reply("13 00")) is None


@pytest.mark.parametrize(
    ("payload", "settings"),
    [
        (f"14 {PASSWORD} 00 06 32", (115200, 50)),
        (f"14 {PASSWORD} 00 00 00", (2400, 256)),
        (f"14 {PASSWORD} 00 07 ff", (None, 255)),
        (f"14 {PASSWORD} 00 06", (None, None)),
        (f"21 {PASSWORD} 00 06 32", (None, None)),
    ],
)
def test_line_settings(payload, settings):
    assert PROTOCOL.line_settings(request(payload)) == settings


@given(st.binary(max_size=110))
def test_any_bytes_can_be_read(data):
    memory = PROTOCOL.new_memory()
    for code in PROTOCOL.commands:
        asked, answered = request(bytes([code]) + data, memory), reply(bytes([code, 0]) + data, memory)
        memory.learn(asked, answered)
        PROTOCOL.line_settings(asked)
        for message in (asked, answered):
            assert message.fields == message.layout.walk(message.frame.payload, message.head.size, message.context)[0]
            assert message.tree()[-1].stop == len(message.wire)
            PROTOCOL.resemblance(message.frame, message is asked)


@given(st.binary(max_size=6))
def test_any_head_can_be_read(payload):
    for message in (request(payload), reply(payload)):
        assert message.head.code == (payload[0] if payload else None)
        message.tree()
        PROTOCOL.error_in(message)
        PROTOCOL.disowns(message)
    assert PROTOCOL.resemblance(frame(payload), True) >= 0
    PROTOCOL.resemblance(frame(payload), False)
