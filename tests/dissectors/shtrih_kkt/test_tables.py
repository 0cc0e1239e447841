import pytest

from dissectors.shtrih_kkt import PROTOCOL
from tests.support.shtrih_kkt import reply, request

ADMIN = "1E000000"


def named(text):
    return text.encode("cp1251").ljust(40, b"\0").hex()


def memory_of(table, field, name, structure):
    memory = PROTOCOL.new_memory()
    reply(f"2E00 {named(name)} {structure}", f"2E {ADMIN} {table:02X} {field:02X}", memory)
    return memory


def last_span(message):
    return message.payload_spans()[-1]


def test_a_value_of_unknown_type_is_bytes():
    value = last_span(reply("1F00 0807", f"1F {ADMIN} 06 0100 01", PROTOCOL.new_memory()))
    assert (value.value, value.private) == ("0807", "content")


def test_a_value_takes_its_type_and_names_from_earlier_replies():
    memory = memory_of(6, 1, "СТАВКА", "00 02 0000 0F27")
    reply(f"2D00 {named('НАЛОГИ')} 0600 02", f"2D {ADMIN} 06", memory)
    assert reply("1F00 0807", f"1F {ADMIN} 06 0300 01", memory).fields == {"value": 1800}
    assert request(f"1E {ADMIN} 06 0300 01 D007", memory).fields == {
        "password": 30, "table": 6, "table_name": "НАЛОГИ", "row": 3, "field": 1, "field_name": "СТАВКА", "value": 2000,
    }  # fmt: skip
    assert request(f"1E {ADMIN} 06 0300 02 D007", memory).fields["value"] == "d007"


def test_a_number_of_the_wrong_size_shows():
    assert request(f"1E {ADMIN} 06 0100 01 D0070000", memory_of(6, 1, "СТАВКА", "00 02 0000 0F27")).undecoded == 2


def test_a_later_reply_does_not_change_an_earlier_message():
    memory = PROTOCOL.new_memory()
    write = request(f"1E {ADMIN} 06 0100 01 D007", memory)
    reply(f"2E00 {named('СТАВКА')} 00 02 0000 0F27", f"2E {ADMIN} 06 01", memory)
    assert write.fields["value"] == "d007"


@pytest.mark.parametrize("answer", ["2E5D", "2E00 4142", f"2D00 {named('X')} 0100 01"])
def test_nothing_is_learned_from_a_failed_short_or_foreign_reply(answer):
    memory = PROTOCOL.new_memory()
    reply(answer, f"2E {ADMIN} 06 01", memory)
    assert request(f"1F {ADMIN} 06 0100 01", memory).fields.keys() == {"password", "table", "row", "field"}


@pytest.mark.parametrize(
    ("table", "name", "structure", "value", "expected"),
    [
        (1, "ОТРЕЗКА ЧЕКА", "00 01 00 02", "02", ("value", 2, None)),
        (1, "ЗАПРОС ПАРОЛЯ", "00 01 00 01", "01", ("value", 1, None)),
        (2, "КАССИР", "01 15", "C0EDEDE0 00 3030", ("value", "Анна", "name")),
        (2, "КОД", "00 04 00000000 FFE0F505", "39300000", ("stored_password", 12345, "password")),
        (4, "СТРОКА", "01 40 0000", "4F4B", ("value", "OK", "content")),
        (10, "ПАРОЛЬ ЦТО", "00 04 00000000 FFE0F505", "39300000", ("stored_password", 12345, "password")),
        (21, "WIFI PASSPHRASE", "01 40 0000", "4F4B", ("stored_password", "OK", "password")),
        (24, "ЗАВОДСКОЙ НОМЕР", "00 04 00000000 FFE0F505", "39300000", ("value", 12345, "serial")),
    ],
)
def test_what_is_private(table, name, structure, value, expected):
    span = last_span(request(f"1E {ADMIN} {table:02X} 0100 03 {value}", memory_of(table, 3, name, structure)))
    assert (span.key, span.value, span.private) == expected


def test_a_cashier_password_stays_out_of_the_summary_even_with_no_type():
    write = request(f"1E {ADMIN} 02 0100 01 39300000")
    assert last_span(write).private == "password"
    assert write.fill(write.command.summary).en == "table 2 row 1 field 1 ="
