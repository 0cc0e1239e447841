import pytest

from dissectors.fiscal.tags import Tags
from dissectors.prim import PROTOCOL
from dissectors.span import Private
from tests.support.prim import PLACE, RECEIPT, body, reply, request

FREE_FIELDS = ["<105901>Хлеб|45.50|2.000|01020401|", "<1008>a@example.com", "<<< СПАСИБО >>>"]


def receipt():
    return request("73", RECEIPT + "03¦" + "".join(f"{PLACE}01¦00¦{text}¦" for text in FREE_FIELDS))


def test_a_free_form_receipt():
    fields = body(receipt())
    item, contact, thanks = fields["free_fields"]
    (entry,) = item["tags"]
    assert (entry["tag"], entry["item_number"], entry["department"], entry["tax_group"]) == (1059, 1, 1, 2)
    assert [(tag["tag"], tag["value"]) for tag in entry["value"]] == [
        (1030, "Хлеб"), (1079, "45.50"), (1023, "2.000"), (1214, 4), (1212, 1)
    ]  # fmt: skip
    assert contact["tags"][0]["key"] == "buyer_contact"
    assert thanks["text"] == "<<< СПАСИБО >>>"
    assert (fields["total"], fields["total_position"]) == ("91.00", {"line": 1, "column": 2, "font": 0})


def test_it_builds_back():
    message = receipt()
    assert PROTOCOL.build_request(0x73, message.fields) == message.frame.payload


def test_private_values_are_marked_at_their_bytes():
    message = receipt()
    spans = (span for top in message.tree() for span in top.walk() if span.private)
    assert {span.private: message.wire[span.start : span.stop].decode("cp866") for span in spans} == {
        Private.PASSWORD: "AERF",
        Private.NAME: "Иванова|770000000082\x1c",
        Private.CONTACT: "a@example.com",
        Private.CONTENT: "<<< СПАСИБО >>>\x1c",
    }


def test_values_are_those_of_binary_tags():
    texts = body(reply("8B", "<1020>12.5¦<1012>05.03.24 10:15¦<1040>298¦<1054>1¦<1021>Иванова¦"))["tags"]
    binary = Tags().read(
        bytes.fromhex("fc03 0200 e204  f403 0400 a4f0e665  1004 0400 2a010000  1e04 0100 01  fd03 0700 88a2a0adaea2a0")
    )
    assert [entry | {"length": 0} for entry in texts] == [entry | {"length": 0} for entry in binary]


@pytest.mark.parametrize(
    ("field", "tag", "text"),
    [("<1212>10", 1212, "10"), ("<1020>-1.0", 1020, "-1.0"), ("<9999>x", 9999, "x"), ("<1059>a|b", 1059, "a|b")],
)
def test_a_doubtful_value_stays_text(field, tag, text):
    message = reply("8B", field + "¦")
    (entry,) = body(message)["tags"]
    assert (entry["tag"], entry["value"], entry["text"]) == (tag, None, text)
    assert any(span.private for top in message.tree() for span in top.walk())


def one_tag(text):
    message = request("73", f"{RECEIPT}01¦{PLACE}01¦00¦{text}¦")
    assert PROTOCOL.build_request(0x73, message.fields) == message.frame.payload
    return body(message)["free_fields"][0]["tags"][0]


@pytest.mark.parametrize(("sent", "system"), [("01", "general"), ("03", "simplified_profit"), ("04", "imputed")])
def test_a_host_names_the_taxation_system_by_its_ordinal(sent, system):
    assert [key for key, is_set in one_tag(f"<1055>{sent}")["value"].items() if is_set] == [system]


@pytest.mark.parametrize(("codes", "last_tags"), [("01020401", [(1214, 4), (1212, 1)]), ("0102", [])])
def test_an_item_of_ffd_1_0_comes_as_its_name(codes, last_tags):
    entry = one_tag(f"<1030>Хлеб|45.50|2.000|{codes}|")
    assert (entry["tag"], entry["sent_as"], entry["department"], entry["tax_group"]) == (1059, 1030, 1, 2)
    nested = [(tag["tag"], tag["value"]) for tag in entry["value"]]
    assert nested == [(1030, "Хлеб"), (1079, "45.50"), (1023, "2.000"), *last_tags]
