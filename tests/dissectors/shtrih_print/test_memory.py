import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.shtrih_print import PROTOCOL
from tests.support.scale import NAMES, PASSWORD, reply, request, set_bits, status, whole

# 459.90 with preferences 21h; group code FE1Ah, which as a date is 31.12.26; image byte A5h.
RECORD_1_6 = "40e20100" + NAMES + "a6b300 21 1e00 0c00 1afe 0300 a5 c0df3436 000000"
WRITE_PLU = f"57 {PASSWORD} 0100 {RECORD_1_6}"


def device(version):
    return f"fc 00 01 01 {version} 00 00"


def having_heard(*replies):
    memory = PROTOCOL.new_memory()
    for payload in replies:
        message = reply(payload, memory)
        assert message.head.code in memory.watches
        memory.learn(None, message)
    return memory


@pytest.mark.parametrize(
    "replies",
    [[], [device("0103")], [device("0105")], ["fc 00 00 00 010e 04 00"], ["fc 00 01 01 01"], ["8c 78"],
     [device("0106"), device("0103")]],
)  # fmt: skip
def test_the_documented_record_is_the_default(replies):
    fields = whole(request(WRITE_PLU, having_heard(*replies)))
    assert (fields["price"], fields["flags"]) == ("5536941.18", {"image": 0x25, "piece_goods": True})


def test_protocol_1_6_reads_the_record_anew():
    memory = having_heard(device("0106"), device("0106"))
    for fields in (
        whole(request(WRITE_PLU, memory)),
        whole(reply(f"58 00 {RECORD_1_6}", memory)),
        whole(request(f"55 {PASSWORD} 01 0100 {RECORD_1_6}", memory))["records"][0],
    ):
        assert (fields["price"], fields["group_code"]) == ("459.90", 0xFE1A)
        assert fields["preferred_formats"] == {"low_nibble": 1, "high_nibble": 2}
        assert set_bits(fields["flags"]) == {"image_1", "image_3", "prefix_type", "piece_goods"}
        assert fields["flags"]["prefix_type"] == 2
    assert len(memory.inferences) == 1


def test_the_group_code_can_be_a_date():
    fields = whole(request(WRITE_PLU, having_heard("8c 00 01", device("0106"))))
    assert fields["production_date"] == {"day": 31, "month": 12, "year": 26}
    assert "group_code" not in fields


@pytest.mark.parametrize(("answer", "dated"), [("8d 00", True), ("8d 7a", False)])
def test_only_an_accepted_setting_counts(answer, dated):
    memory = having_heard(device("0106"))
    memory.learn(request(f"8d {PASSWORD} 01"), reply(answer))
    assert ("production_date" in request(WRITE_PLU, memory).fields) is dated


def test_what_is_learned_later_leaves_earlier_messages_alone():
    memory = having_heard()
    earlier = request(WRITE_PLU, memory)
    memory.learn(None, reply(device("0106")))
    assert "preferred_formats" not in earlier.fields


@pytest.mark.parametrize(
    ("firmware", "variant", "keys", "key"),
    [
        ("3435", "0200", {"date_time", "rate"}, "Enter"),
        ("3431", "0100", {"tare", "zero_disabled"}, "Enter"),
        ("3435", "0100", {"tare", "zero_disabled"}, "1"),
    ],
)
def test_the_keypad_follows_the_variant(firmware, variant, keys, key):
    memory = having_heard(status(firmware=firmware, variant=variant))
    assert set_bits(reply("b2 00 03", memory).fields["keys"]) == keys
    assert request(f"08 {PASSWORD} 01", memory).show("key").en == key


def test_another_decimal_point_is_reported():
    assert having_heard(status()).inferences == []
    assert "decimal places" in having_heard(status(decimal_places="00")).inferences[0].en


def scan(pieces, from_host=True):
    """Ask for claims as a framer does; an unclaimed byte has the kind None."""
    memory, held, found = PROTOCOL.new_memory(), b"", []
    for piece in pieces:
        held += piece
        while held:
            control = memory.claim(held, 0, from_host)
            size = control.size if control else 1
            if size > len(held):
                break
            if control:
                memory.claimed(control, held[:size])
            found.append((control and control.kind, held[:size]))
            held = held[size:]
    return found


@pytest.mark.parametrize("end", [b"\r", b"\n", b"\r\n", b"\n\r"])
def test_scanner_line_ends(end):
    expected = [("scanner", b"4601234567893" + end[:1])] + [("scanner-end", end[1:])] * (len(end) - 1)
    assert scan([(b"4601234567893" + end) * 2]) == expected * 2


def test_scanner_fields():
    data = b"\x054601234567893\r"
    assert PROTOCOL.new_memory().claim(data, 1, None).layout.parse(data, 1) == ({"barcode": "4601234567893"}, 15, None)


@pytest.mark.parametrize("data", [b"46012345\r", b"4601234567893\x02", b"460123456789X\r", b"\r\n", b"46\x05"])
def test_what_is_not_a_scan(data):
    assert scan([data]) == [(None, bytes([byte])) for byte in data]


def test_the_scale_does_not_send_scans():
    assert not any(kind for kind, _ in scan([b"4601234567893\r\n"], from_host=False))


@given(st.lists(st.sampled_from([b"4601234567893", b"12", b"\r", b"\n", b"\x05"]), max_size=12).map(b"".join))
def test_any_split_gives_the_same_claims(data):
    assert scan([bytes([byte]) for byte in data]) == scan([data])
