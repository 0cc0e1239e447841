import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.filtering import FilterError, compile_filter, matches_text
from analyzer.filtering.fields import known_keys
from scripts.synthetic import Script, serial_link
from tests.support.analysis import exchanges_in, exchanges_of, records, tillscope


@pytest.fixture(scope="module")
def shop():
    till = Script("shtrih-kkt")
    till.exchange(0x10, {"password": 30}, {"mode": {"number": 8, "status": 1}})
    till.exchange(0x80, {"password": 30, "quantity": "2", "price": "100.10", "name": "Чай зелёный"}, takes=1500)
    till.exchange(0x50, {"password": 30, "amount": "12.50"}, error=0x4E)
    till.exchange(0xFF0C, {"password": 30, "tags": [{"tag": 1021, "value": "Иванова"}]})
    till.host("02 05 13 1E 00 00 00 FF", after=50).device("15")
    pilot = Script("pilot", serial_link("COM7")).exchange(402)
    named = zip(("status", "sale", "cash", "tag", "damaged"), exchanges_of(till), strict=True)
    return dict(named) | {"pilot": exchanges_of(pilot)[0]}


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("", "status sale cash tag damaged pilot"),
        ("protocol = pilot", "pilot"),
        ("protocol ~ shtrih and conversation != com1", ""),
        ("conversation == COM7", "pilot"),
        *((f"command = {code}", "sale") for code in ("0x80", "80h", "80", "128", "sale", "ПРОДАЖА")),
        *((f"command == {code}", "tag") for code in ("FF0C", "ff0ch", "0xFF0C", "65292")),
        ("command = 402", "pilot"),
        ("command.code = 80", "cash"),
        ('command = "Cash in"', "cash"),
        ("command contains внес", "cash"),
        ("command >= FF00", "tag"),
        *((text, "cash") for text in ("error", "error = 4E", "error == 78 or error = 4Eh", "error != 0", "error ~ 24")),
        ("error = 0", "status sale tag pilot"),
        ("finding = bad-checksum", "damaged"),
        ("severity >= warning and checksum = bad", "damaged"),
        ("checksum != ok", "damaged"),
        ("reply.checksum = bad", ""),
        ("price > 100.09 && price < 100,11", "sale"),
        ("price = 100.1", "sale"),
        ("price > 100.10", ""),
        ("price != 5", "sale"),
        ("not price = 100.1 and protocol != pilot", "status cash tag damaged"),
        ('request.name ~ "ЗЕЛЕНЫЙ"', "sale"),
        ("reply.name ~ чай", ""),
        ("request.fields.name !~ кофе", "sale"),
        *((text, "status") for text in ("reply.mode.number == 8", "mode = 8", "mode ~ документ", "poll", "reply.mode")),
        *((text, "tag") for text in ("tag = 1021", "tag.1021 ~ иван", "tags ~ иван", "request.tag.1021", "иванова")),
        *((text, "sale") for text in ("latency > 1s", "reply_ms >= 1 s", "latency = 1502ms", "latency > 1,5с")),
        ("ack_ms > 2", ""),
        ("not reply", "damaged"),
        ("error or command = 80h and price > 500", "cash"),
        ("(error || command = 80h) !error", "sale"),
        ("чай 100.10", "sale"),
        ("«чай зелёный»", "sale"),
        ('"50 4E 1C"', "cash"),
        ("index <= 2 and protocol = shtrih-kkt", "status sale"),
    ],
)
def test_keeps(shop, text, kept):
    keep = compile_filter(text)
    assert [name for name, exchange in shop.items() if keep(exchange)] == kept.split()


@pytest.mark.parametrize(
    ("text", "position", "english", "russian"),
    [
        ("protocl = pilot", 0, "Did you mean “protocol”?", "«protocol»"),
        ("protocol = pilto", 11, "Did you mean “pilot”?", "«pilot»"),
        ("finding = bad-checksun", 10, "Did you mean “bad-checksum”?", "«bad-checksum»"),
        ("severity > warn", 11, "Did you mean “warning”?", "«warning»"),
        ("error and reply.mode.numbr = 8", 21, "Did you mean “number”?", "«number»"),
        ("command = Продаж", 10, "“Продажа”", "«Продажа»"),
        ("amount > many", 9, "not a number", "не число"),
        ("latency > 2years", 10, "not a duration", "не длительность"),
        ("amount >", 8, "value is missing", "не хватает значения"),
        ("amount => 5", 7, "not an operator", "оператора"),
        ("protocol > pilot", 9, "cannot be used", "нельзя"),
        ("(error", 0, "never closed", "не закрыта"),
        ("error)", 5, "never opened", "нет пары"),
        ('text ~ "чай', 7, "quote", "кавычка"),
        ("error and", 9, "at the end", "в конце"),
        ("= 5", 0, "needs a name", "нужно имя"),
        ("(" * 5000, 33, "nesting", "вложенность"),
        ("not " * 5000, 132, "nesting", "вложенность"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_explains_a_mistake(text, position, english, russian):
    with pytest.raises(FilterError) as caught:
        compile_filter(text)
    assert caught.value.position == position
    assert english in caught.value.phrase.en
    assert russian in caught.value.phrase.ru


_NAMES = ["command", "error", "tag", "tag.1021", "latency", "severity", "price", "mode", "date", "reply.", "index"]
_SIGNS = ["=", "!=", ">", "~", "(", ")", "not", "or", "1", "0x", "1.5", "1e9", "NaN", '"', "{}", "2026-01-01", "я"]


@given(st.lists(st.sampled_from(_NAMES + _SIGNS) | st.text(max_size=3), max_size=6))
def test_any_text_filters_or_is_refused(shop, words):
    text = " ".join(words)
    try:
        keep = compile_filter(text)
    except FilterError as error:
        assert 0 <= error.position <= len(text)
    else:
        assert {keep(exchange) for exchange in shop.values()} <= {True, False}


@pytest.mark.parametrize("needle", ["cash IN", "внесение", "12.50", "4Eh", "e204", "0xE2 0x04"])
def test_search(shop, needle):
    assert [name for name, exchange in shop.items() if matches_text(exchange, needle)] == ["cash"]


def test_every_field_of_real_traffic_has_a_known_name(cases):
    for path in (cases / "real").iterdir():
        messages = [event.message for exchange in exchanges_in(path) for event in exchange.events if event.message]
        assert {key for message in messages for key in message.fields} <= known_keys()


def test_command_line(tmp_path):
    log, out = tmp_path / "log.txt", tmp_path / "out.pcapng"
    log.write_text("-> 02 05 13 1E 00 00 00 08\n<- 02 03 13 00 1E 0E\n-> 02 01 FC FD\n", encoding="utf-8")
    refused = tillscope("export", log, "-o", out, "--filter", "error or comand = 1", "--lang", "en")
    assert refused.returncode == 2
    assert refused.stderr.endswith("“command”?\n  error or comand = 1\n           ^\n")
    assert not out.exists()
    assert tillscope("export", log, "-o", out, "--filter", "command = 13h").returncode == 0
    assert [record["command"]["code"] for record in records(out)] == [0x13]
    assert [record["index"] for record in records(log, "--filter", "not reply")] == [2]
