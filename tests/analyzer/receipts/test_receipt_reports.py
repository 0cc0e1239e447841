import json

from hypothesis import given, settings
from hypothesis import strategies as st

from analyzer.reports.marked import plain
from analyzer.reports.receipt_records import json_pieces
from analyzer.reports.receipt_text import WIDTH, receipt_lines
from captures.chunk import HOST
from tests.support.analysis import tillscope
from tests.support.receipts import Pilot, Pos, Prim, Shtrih, tag


def slip(document, language="en"):
    return [plain(line) for line in receipt_lines(document, language)]


def saved(pos, path):
    lines = (f"{'->' if chunk.side == HOST else '<-'} {chunk.data.hex(' ')}\n" for chunk in pos.chunks)
    path.write_text("".join(lines), encoding="utf-8")
    return path


def test_a_slip():
    [receipt] = Shtrih().open().item().item(price="1.00", error=0x33).close("400.00", change="27.78").documents()
    lines = slip(receipt)
    assert lines[1].split() == ["Receipt:", "sale", "CLOSED"]
    assert "  2 × 186.11".ljust(WIDTH - 6) + "372.22" in lines
    assert "Change".ljust(WIDTH - 5) + "27.78" in lines
    assert "✗ Rejected (#3, line 15): FF46h Item V2: 2 × 1.00 Чай" in lines
    assert slip(receipt, "ru")[1].split() == ["Чек:", "приход", "ЗАКРЫТ"]


def test_long_or_hostile_text_stays_on_the_slip():
    [receipt] = Shtrih().open().item(name="\x1b[2J" + "Я" * 100).tags(tag(1227, "a\nb")).documents()
    assert all(len(line) <= WIDTH and line.isprintable() for line in slip(receipt))


def test_an_upload_as_a_table():
    row = {"password": "0030", "plu": 7, "goods_code": 107, "name_1": "Сыр", "price": "9.90"}
    [upload] = Pos("shtrih-print").send(0x50, row, error=131).send(0x50, row).documents()
    assert "    7     107       9.90  Сыр" in slip(upload)
    assert "written later, in #2" in " ".join(" ".join(slip(upload)).split())
    [record] = json.loads(b"".join(json_pieces([upload], "en")))["plu_uploads"]
    assert (record["rows"][0]["price"], record["rejected"][0]["error"]["code"]) == ("9.90", 131)


def test_the_command_prints_one_json_object(tmp_path):
    path = saved(Shtrih().tags(tag(1228, "7700000009")).sale().sale(), tmp_path / "till.log")
    report = json.loads(tillscope("receipts", path, "--format", "json").stdout)
    assert (report["schema"], len(report["receipts"]), report["plu_uploads"]) == (1, 2, [])
    first = report["receipts"][0]
    assert (first["total"], first["items"][0]["price"], first["tags"][0]["value"]) == ("372.22", "186.11", "7700000009")
    redacted = tillscope("receipts", path, "--redact").stdout
    assert "372.22" in redacted
    assert "7700000009" not in redacted


def test_the_command_with_nothing_to_show(tmp_path):
    path = saved(Shtrih().status(), tmp_path / "polls.log")
    result = tillscope("receipts", path, "--lang", "en")
    assert (result.returncode, result.stdout) == (0, "")
    assert "No receipts" in result.stderr
    result = tillscope("receipts", tmp_path / "absent.log", "--format", "json")
    assert (result.returncode, result.stdout) == (2, "")


def test_real_pilot_receipt(cases):
    [receipt] = json.loads(tillscope("receipts", cases / "real/pilot.txt", "--format", "json").stdout)["receipts"]
    assert [(item["price"], item["amount"]) for item in receipt["items"]] == [("1.00", "6.00"), ("5.00", "10.00")]
    assert (receipt["total"], receipt["change"], receipt["document_number"]) == ("16.00", "4.00", 70)


def _payloads(pos):
    """Each request of a script with its reply."""
    frames = [pos.framing.read(chunk.data).payload for chunk in pos.chunks if len(chunk.data) > 1]
    return list(zip(frames[::2], frames[1::2], strict=True))


SAMPLES = {
    "shtrih-kkt": _payloads(
        Shtrih().status().status(8).tags(tag(1203, "1")).sale().item(code=0x84).item_tags(tag(1023, "1")).bind(0x33)
        .close(error=0x45).close(code=0x85, discount_percent="5").send(0x88).send(0xFF4A).send(0xFF35).send(0xFF4B)
        .send(0x89).send(0xE2).send(0xFF01).open(error=0x50).send(0xFF7C)
        .send(0xFF61, {"planned_status": 1, "code_length": 0, "tags_length": 0})
    ),
    "pilot": _payloads(
        Pilot().open().item().item(mode=1).pay("1.00", 1, 12).pay("1.00").close(3).close().send(101).send(411)
        .send(413).send(408).send(420).send(126)
    ),
    "prim": _payloads(
        Prim().begin().pay("1.00").send(0x14).send(0x12).whole("<105901>a|1.00|1.000|01020401|", "<1203>1")
    ),
}  # fmt: skip


@st.composite
def damaged_conversations(draw):
    pos = Pos(draw(st.sampled_from(sorted(SAMPLES))))

    def spoiled(payload):
        place = draw(st.integers(1, len(payload)))
        changed = payload[:place] + draw(st.binary(min_size=1, max_size=1)) + payload[place + 1 :]
        return draw(st.sampled_from([payload, payload, payload[:place], changed]))

    for request, reply in draw(st.lists(st.sampled_from(SAMPLES[pos.protocol.id]), max_size=12)):
        for send, payload in ((pos.host, request), (pos.device, reply)):
            if draw(st.integers(0, 5)):
                send(pos.framing.build(spoiled(payload), 0x21, is_request=send == pos.host))
    return pos


@settings(max_examples=150)
@given(damaged_conversations())
def test_any_order_of_damaged_commands_can_be_reported(pos):
    documents = pos.documents()
    assert len(json.loads(b"".join(json_pieces(documents, "ru")))["receipts"]) == len(documents)
    assert all(line.isprintable() for document in documents for line in slip(document))
    indexes = [index for document in documents for index in document.exchanges]
    assert indexes == sorted(set(indexes))
