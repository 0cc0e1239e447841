import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dissectors.pilot import PROTOCOL
from dissectors.pilot.probes import is_probe
from dissectors.protocol import Resemblance
from tests.support.pilot import PASSWORD, frame, reply, request


@pytest.mark.parametrize(("high", "alert"), [(0x11, "storage"), (0x21, "ofd"), (0x41, "controller"), (0x81, "debug")])
def test_an_alert_is_a_field_and_no_part_of_the_code(high, alert):
    payload = bytes([0x2D, high, 0])
    answer = PROTOCOL.read_reply(frame(payload))
    assert answer.head.code == 301
    assert [key for key, is_set in answer.fields["alerts"].items() if is_set] == [alert]
    assert PROTOCOL.build_reply(301, {"alerts": {alert: True}}) == payload


def test_a_reply_with_code_0_answers_whatever_was_asked():
    answer = frame(bytes.fromhex("0010 01"))
    assert PROTOCOL.read_reply(answer, request(119, "00")).head[:2] == (119, 1)
    assert PROTOCOL.read_reply(answer).head[:2] == (0, 1)


def test_codes_are_spelled_in_decimal():
    texts = {span.key: span.text.en for span in reply(403, "23").tree()}
    assert (texts["command"], texts["error"]) == ("403 Add item", "35 The shift is not open")


def test_a_storage_error_is_its_code_plus_80h():
    assert PROTOCOL.error_in(reply(407, "85")).text.en == "The storage's lifetime is unsuitable or over"


def test_no_such_data_is_routine_unless_a_document_was_to_be_printed():
    assert PROTOCOL.error_in(reply(320, "88")).routine
    assert not PROTOCOL.error_in(reply(204, "88")).routine


@pytest.mark.parametrize(
    ("payload", "is_request"),
    [
        ("6500 00", True),
        ("6500 03", False),
        ("6500 00 2F000000", False),
        ("7F00 01", True),
        ("7F00 08", False),
        ("8300 07", True),
        ("8300 0C", False),
        ("8200 0400", True),
        ("8200 00 00", False),
        ("4001" + PASSWORD, True),
        ("4001 00 0100 AA", False),
        ("AE01" + PASSWORD + "07", True),
        ("AE01 00", False),
    ],
)
def test_the_side_is_told_from_one_frame_without_alerts(payload, is_request):
    one = frame(bytes.fromhex(payload))
    assert PROTOCOL.resemblance(one, is_request) == Resemblance.DISTINCTIVE
    assert PROTOCOL.resemblance(one, not is_request) < Resemblance.FITS


@pytest.mark.parametrize(
    ("parameter", "text", "speed"), [(11, "1", 19200), (11, "115200", 115200), (11, "9", None), (12, "1", None)]
)
def test_parameter_11_sets_the_speed(parameter, text, speed):
    message = request(310, f"{PASSWORD} {parameter:02x}00 {len(text):02x} {text.encode().hex()}")
    assert PROTOCOL.line_settings(message) == (speed, None)


def test_only_reading_the_ffd_version_is_a_probe():
    assert is_probe(request(130, "7300"))
    assert not is_probe(request(130, "0400"))
    assert not is_probe(request(310, PASSWORD + "7300 0134"))


def exercise(payload, asked):
    one = frame(payload)
    for message in (PROTOCOL.read_request(one), PROTOCOL.read_reply(one, asked)):
        walked = message.layout.walk(payload, message.head.size, message.context)
        assert message.layout.parse(payload, message.head.size, message.context) == walked[:3]
        assert message.tree()
        PROTOCOL.error_in(message)
        PROTOCOL.line_settings(message)
        if message.command:
            message.fill(message.command.summary)
            message.fill(message.command.reply_summary)
    for is_request in (True, False):
        PROTOCOL.resemblance(one, is_request)


# Small bytes make plausible lengths, so that reading gets past the first field.
DATA = st.lists(st.integers(0, 3) | st.integers(0, 255), max_size=40).map(bytes)


@settings(max_examples=500)
@given(st.sampled_from(sorted(PROTOCOL.commands)), DATA, DATA)
def test_no_data_raises_and_both_parsers_agree(code, data, asked):
    exercise(code.to_bytes(2, "little") + data, request(code, asked.hex()))


@given(st.sampled_from([0x20, 0x30, 0x32, 0x40, 0x41, 0x45, 0x46]), DATA)
def test_no_storage_answer_raises(command, data):
    payload = b"\xc8\0\0" + (len(data) + 1).to_bytes(2, "little") + b"\0" + data
    exercise(payload, request(200, f"{PASSWORD} 30 0100 {command:02x}"))


@given(st.binary(max_size=4))
def test_no_short_payload_raises(payload):
    exercise(payload, None)
