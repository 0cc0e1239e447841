"""--redact replaces what is marked `private`, so a forgotten mark leaks. Here a field is judged by its words."""

import re

import pytest

from dissectors.declaration import Field, Int, Private, Text
from dissectors.fiscal.tag import Tag
from tests.support.declarations import reachable

SUGGESTS_PRIVATE = re.compile(
    "|".join(
        [
            r"\binn\b|taxpayer|\bинн\b",
            r"serial|registration number|licen[cs]e|(storage|machine) number",
            r"заводск|серийн|регистрационн\w+ номер|\brnm\b|\bрнм\b|лицензи|номер (фн|ккт|ккм|эклз|автомата)",
            r"\bnames?\b|surname|owner|cashier|customer|buyer|passport|birth",
            r"\bимя\b|\bимени\b|\bфио\b|фамили|наименовани|названи|кассир|покупател|клиент|паспорт|рождени",
            r"contact|phone|e-?mail|контакт|телефон|\bпочт[аыуео]",
            r"address|settlement place|\bip\b|\bmac\b|адрес|место расч",
            r"password|\bpin\b|login|secret|service key|authori[sz]ation|парол|логин|авторизаци",
            r"marking code$|^код маркировки",
        ]
    ),
    re.IGNORECASE,
)

# Why a field with such words is not private, and the key and English label of each such field.
PUBLIC = {
    "Goods stay, as docs/redaction.md says: a vendor needs them to repeat a fault": [
        ("name", "Item name"),
        *(("name", f"Item name ({coding})") for coding in ("CP1251, inferred", "CP866, assumed", "CP866, inferred")),
        ("name", "Item name (coding unknown)"),
        ("name", "Name"),
        ("name_1", "Name, line 1"),
        ("name_2", "Name, line 2"),
        ("unit_name", "Unit name"),
    ],
    "It names a kind of discount, payment, tax, document or property, and no person or shop": [
        ("discount_name", "Discount name"),
        ("document_title", "Document title"),
        ("names", "Operation names"),
        ("payment_name", "Name"),
        ("section", "Section name"),
        ("surcharge_name", "Surcharge name"),
        ("tax_name", "Name"),
        ("tender_name", "Name of the payment type"),
        ("user_property_name", "Property name"),
    ],
    "The firmware's own words, the same in every device of the model": [
        ("device_name", "Device name"),
        ("device_name", "Register model"),
        ("field_name", "Field name"),
        ("table_name", "Table name"),
        ("text", "Error name"),
    ],
    "A size, a font or a setting, and not the value that it is about": [
        ("buyer_id_type", "Buyer's identity document type"),
        ("inn_digits", "Digits in the INN"),
        ("long_registration_digits", "Digits in the long registration number"),
        ("long_serial_digits", "Digits in the long serial number"),
        ("name_font", "Goods name"),
        ("name_lines", "Lines in a goods name"),
        ("registration_digits", "Digits in the registration number"),
        ("shop_name_font", "Shop name"),
        ("two_line_name", "Name in two lines"),
        ("value", "Length of item names sent to the OFD"),
    ],
    "IP addresses stay, as docs/redaction.md says: the packets have them too": [
        ("address", "Host that holds the scale"),
        ("value", "Ethernet IP address"),
        ("value", "RNDIS IP address"),
        ("value", "Resolved IP address of the OFD"),
    ],
    "A public server that many shops use": [
        ("ofd_site", "OFD's site"),
        ("server", "Server address"),
        ("tax_service_site", "Tax service's site"),
    ],
    "It only holds other tags, each with its own mark": [("buyer", "Buyer's details")],
    "Another sense of the word: a place in memory, a serial port": [("offset", "Address"), ("value", "Serial speed")],
}
LISTED = {entry for entries in PUBLIC.values() for entry in entries}


def unmarked_suspects(items):
    labelled = [(item, item.label if isinstance(item, Field) else item.name) for item in items]
    return {
        (item.key, label.en)
        for item, label in labelled
        if not item.private and any(map(SUGGESTS_PRIVATE.search, (item.key.replace("_", " "), *label)))
    }


@pytest.fixture(scope="module")
def declared():
    items = [item for item in reachable() if isinstance(item, Field | Tag)]
    assert len(items) > 1000
    return items


def test_what_sounds_private_is_marked_or_listed_with_a_reason(declared):
    assert sorted(unmarked_suspects(declared) - LISTED) == []


def test_the_list_has_no_stale_entry(declared):
    assert sorted(LISTED - unmarked_suspects(declared)) == []


@pytest.mark.parametrize(
    ("key", "en", "ru"),
    [
        ("supplier_inn", "Supplier", "Поставщик"),
        ("number", "Number", "Заводской номер"),
        ("text", "Cashier", "Текст"),
        ("to", "Recipient", "Телефон или эл. почта"),
        ("code", "Code", "Пароль администратора"),
        ("where", "Postal address", "Куда"),
    ],
)
def test_one_word_in_the_key_or_either_label_is_enough(key, en, ru):
    assert unmarked_suspects([Field(key, Text(8), en, ru)]) == {(key, en)}
    assert not unmarked_suspects([Field(key, Text(8), en, ru, private=Private.NAME)])
    assert not unmarked_suspects([Field("beginning", Int(1), "Beginning", "Начало")])
