import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dissectors.framings.bare import BARE
from dissectors.protocol import Resemblance
from dissectors.registry import protocol_by_id
from dissectors.shtrih_kkt import PROTOCOL
from dissectors.shtrih_kkt.probes import is_probe, is_refused_probe
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from tests.support.shtrih_kkt import frame, reply, request

ADMIN = "1E000000"
SCALE_PASSWORD = b"0030".hex()


@pytest.mark.parametrize(
    ("payload", "asked", "head"),
    [
        ("FF4600", None, (0xFF46, 0, 3)),
        ("FF37", 0xFF01, (0xFF01, 0x37, 2)),
        ("FF37", 0xFF37, (0xFF37, 0x37, 2)),
        ("FF37", None, (0xFF, 0x37, 2)),
        ("FF37", 0x10, (0xFF, 0x37, 2)),
        ("FF4F", 0xFF01, (0xFF01, 0x4F, 2)),
        ("FF3700", 0xFF01, (0xFF37, 0, 3)),
        ("FF46", 0xFF46, (0xFF46, None, 2)),
        ("FE00", 0xFEF4, (0xFEF4, 0, 2)),
        ("FE37", 0xFF01, (0xFE, 0x37, 2)),
        ("10", 0x10, (0x10, None, 1)),
        ("", None, (None, None, 0)),
    ],
)
def test_reply_heads(payload, asked, head):
    assert PROTOCOL.reply_head(bytes.fromhex(payload), asked)[:3] == head


def test_a_service_reply_is_read_by_its_request():
    totals = reply("FE00" + "6400000000000000" + "00" * 24, asked="FEF4 00000000")
    assert totals.fields["sales"] == "1.00"
    assert totals.tree()[0].text.en == "FEF4h Read grand totals"


@pytest.mark.parametrize(
    ("payload", "text"),
    [
        ("FF61A1", "Marking commands are out of order"),
        ("ADA1", "The EKLZ is missing"),
        ("85A1", "Marking commands are out of order (on a register with an EKLZ: The EKLZ is missing)"),
        ("8D3D", "Not possible while the shift is closed"),
        ("FF45EE", "Unknown error code"),
    ],
)
def test_a_reused_error_code_is_settled_by_the_command(payload, text):
    assert PROTOCOL.error_in(reply(payload)).text.en == text


@pytest.mark.parametrize(
    ("payload", "asked", "routine"),
    [
        ("2F50", None, True),
        ("FF3B08", None, True),
        ("FF37", f"FF01 {ADMIN}", True),
        ("FF37", f"FF46 {ADMIN}", False),
        ("FF014F", None, False),
        ("2D5D", None, True),
        ("1E5D", None, False),
    ],
)
def test_routine_errors(payload, asked, routine):
    assert PROTOCOL.error_in(reply(payload, asked)).routine is routine


@pytest.mark.parametrize(
    ("data", "settings"),
    [
        ("00 01 32", (4800, 50)),
        ("00 06 96", (115200, 150)),
        ("00 06 97", (115200, 300)),
        ("00 09 F9", (921600, 15_000)),
        ("00 00 FA", (2400, 30_000)),
        ("00 0A FF", (None, 105_000)),
        ("80 39 00", (None, None)),
        ("00 06", (None, None)),
    ],
)
def test_line_settings(data, settings):
    assert PROTOCOL.line_settings(request(f"14 {ADMIN} {data}")) == settings


def test_only_a_password_of_ascii_digits_is_disowned():
    assert PROTOCOL.disowns(request(f"13 {SCALE_PASSWORD}"))
    assert not any(PROTOCOL.disowns(request(text)) for text in (f"13 {ADMIN}", "13 39300000", "6B 33", "FC", ""))


@pytest.mark.parametrize(
    ("payload", "is_request"),
    [
        (f"10 {ADMIN}", True),
        (f"14 {ADMIN} 000664", True),
        (f"FF30 {ADMIN}", True),
        ("10 00000000", True),
        ("F701", True),
        ("6B37", True),
        ("F737", False),
        ("FF37", False),
        ("FF3000 0000 00", False),
        ("FF3000 0001 F0", False),
        ("1F00 00000000000000", False),
        ("504E", False),
    ],
)
def test_the_side_is_told_from_one_frame(payload, is_request):
    assert PROTOCOL.resemblance(frame(payload), is_request) > PROTOCOL.resemblance(frame(payload), not is_request)


@pytest.mark.parametrize(("wire", "is_request"), [("8F00000F1D", True), ("8F02000100995A", False)])
def test_the_side_of_a_sync_packet(wire, is_request):
    sync = STUFFED.read(bytes.fromhex(wire))
    assert PROTOCOL.resemblance(sync, is_request) > PROTOCOL.resemblance(sync, not is_request)


def test_the_device_type_decides():
    assert PROTOCOL.resemblance(frame("FC00 00 00 010E 04 00 4E4352"), False) is Resemblance.CONCLUSIVE
    assert PROTOCOL.resemblance(frame("FC00 01 01 0103 00 00 4E4352"), False) is Resemblance.CONTRADICTS


def test_no_request_of_the_scale_looks_more_like_a_registers():
    scale = protocol_by_id("shtrih-print")
    for code, command in scale.commands.items():
        if any(field.key == "password" for field in command.request.fields):
            asked = frame(f"{code:02X} {SCALE_PASSWORD}" + "00" * ((command.request.size or 4) - 4))
            assert PROTOCOL.resemblance(asked, True) is Resemblance.CONTRADICTS
            assert PROTOCOL.resemblance(asked, False) is Resemblance.NONE


def test_no_reply_of_the_scale_is_distinctive_of_a_register():
    scale = protocol_by_id("shtrih-print")
    for code in scale.commands.keys() - {0xFC}:
        answer = BARE.read(scale.build_reply(code, {}))
        assert max(PROTOCOL.resemblance(answer, side) for side in (True, False)) <= Resemblance.FITS


@pytest.mark.parametrize(
    ("payload", "expected"),
    [
        ("C0", True),
        ("FF45", True),
        (f"FF45 {ADMIN}" + "00" * 127, True),
        ("C1 01000000 0102", True),
        ("FC", False),
        ("C1 01000000 01C8", False),
        ("C0 01000000 01" + "FF" * 40, False),
        ("C0 01000000", False),
        (f"FF45 {ADMIN} 64" + "00" * 126, False),
    ],
)
def test_probes(payload, expected):
    assert is_probe(request(payload)) is expected


def test_an_unpaid_close_is_not_excused_as_a_probe():
    close = request(f"FF45 {ADMIN}" + "00" * 127)
    assert is_refused_probe(close, reply("FF4573"))
    assert not is_refused_probe(close, reply("FF4545"))


_HEADS = st.sampled_from(sorted(PROTOCOL.commands)).map(lambda code: PROTOCOL.build_head(code, None, {}))
_PAYLOADS = st.binary(max_size=4) | st.builds(
    lambda head, zero, rest: head + zero + rest, _HEADS, st.sampled_from([b"", b"\0"]), st.binary(max_size=160)
)


@settings(max_examples=600)
@given(_PAYLOADS)
def test_any_payload_is_read_alike_by_both_parsers_and_never_raises(payload):
    memory, found = PROTOCOL.new_memory(), BARE.read(payload)
    asked = PROTOCOL.read_request(found, memory)
    answer = PROTOCOL.read_reply(found, asked, memory)
    memory.learn(asked, answer)
    for is_request, message in ((True, asked), (False, answer)):
        assert message.fields == message.layout.walk(payload, message.head.size, message.context).values
        assert sum(span.stop - span.start for span in message.tree()) <= len(payload)
        assert PROTOCOL.resemblance(found, is_request) in Resemblance
        if message.command:
            assert message.fill(
                message.command.summary if is_request else message.command.reply_summary
            ).en.isprintable()
    assert is_probe(asked) in (True, False)
    assert len(PROTOCOL.line_settings(asked)) == 2
