"""Traffic of a real POSprint FP410-F, and the synthetic incidents."""

import re

import pytest

from dissectors.declaration import WIRE
from dissectors.pilot import PROTOCOL
from dissectors.pilot.framing import PILOT
from dissectors.pilot.probes import is_probe
from dissectors.protocol import Resemblance
from tests.support.pilot import values


def paired(wires):
    frames = [PILOT.read(wire) for wire in wires]
    requests = [PROTOCOL.read_request(frame) for frame in frames[::2]]
    return [(asked, PROTOCOL.read_reply(frame, asked)) for asked, frame in zip(requests, frames[1::2], strict=True)]


@pytest.fixture(scope="module")
def real(cases):
    text = (cases / "real" / "pilot.txt").read_text(encoding="utf-8")
    return paired(bytes.fromhex(line) for line in re.findall(r"^(?:->|<-) (01 .*)$", text, re.MULTILINE))


@pytest.fixture(scope="module")
def logged(cases):
    text = (cases / "driver-logs" / "pilot-fw16.log").read_text(encoding="utf-8")
    turns = ["".join(re.findall(r" 00000\d  (.*)", turn)) for turn in text.split("Хост")[1:]]
    return paired(bytes.fromhex(turn).removeprefix(b"\x06") for turn in turns)


def nth(exchanges, code, place=0):
    return [exchange for exchange in exchanges if exchange[0].head.code == code][place]


def test_every_frame_is_explained_whole_and_its_side_is_told(real, logged):
    assert (len(real), len(logged)) == (48, 3)
    for asked, answer in real + logged:
        assert (asked.head.code, asked.frame.number) == (answer.head.code, answer.frame.number)
        for message, is_request in ((asked, True), (answer, False)):
            assert (message.checksum, message.undecoded, message.missing) == ("ok", 0, None)
            spans = message.tree()
            assert [span.start for span in spans] == [0, *(span.stop for span in spans[:-1])]
            assert spans[-1].stop == len(message.wire)
            assert not any("not a valid" in span.text.en or "(unknown)" in span.text.en for span in spans)
            assert PROTOCOL.resemblance(message.frame, is_request) == Resemblance.DISTINCTIVE
            assert PROTOCOL.resemblance(message.frame, not is_request) < Resemblance.FITS


def test_exactly_the_captured_commands_claim_to_be_seen_on_the_wire(real):
    claimed = {code for code, command in PROTOCOL.commands.items() if WIRE in command.evidence}
    assert claimed == {asked.head.code for asked, _ in real}


def test_every_reply_has_the_storage_alert(real):
    for _, answer in real:
        assert answer.fields["alerts"] == {"storage": True, "ofd": False, "controller": False, "debug": False}


def test_the_only_refusal_is_of_a_probe(real):
    refused = [(asked, PROTOCOL.error_in(answer).code) for asked, answer in real if PROTOCOL.error_in(answer)]
    assert refused == [(asked, 12) for asked, _ in real if is_probe(asked)]
    assert len(refused) == 1


def test_values_agree_with_what_the_vendors_driver_logged(logged):
    assert values(logged[0][1]) == {"version": "h07f011s190d12122017"}
    assert values(logged[1][0]) == {"parameter": 115}
    status = {key for key, is_set in logged[2][1].fields["status"].items() if is_set}
    assert status == {"serial_set", "clock_set", "header_set", "registered", "ofd_overdue"}


@pytest.mark.parametrize(
    ("code", "place", "side", "expected"),
    [
        (111, 0, 1, {"phase": 3, "storage_number": "9999078900000001", "document_number": 68}),
        (113, 0, 1, {"version": "fn debug v 1.34", "firmware_type": 0}),
        (117, 0, 1, {"unsent_count": 68, "first_unsent_number": 1, "first_unsent_datetime": "2017-12-27 17:01:00"}),
        (120, 0, 1, {"inn": "7700000001", "owner": "Пилот", "address": "314", "ofd_inn": "7700000002"}),
        (121, 0, 1, {"serial_number": "0254100000001", "model": "POSprint FP410-Ф"}),
        (123, 0, 1, {"datetime": "2018-01-19 13:24:43"}),
        (125, 0, 1, {"shift_open": 0, "shift_number": 14, "document_number": 68}),
        (126, 1, 1, {"operation": 1, "item_count": 2, "total": "16.00", "due": "1.00"}),
        (130, 1, 1, {"value": "2"}),
        (131, 1, 1, {"tender_name": "КАРТА", "tender_form": 1}),
        (200, 0, 1, {"date": "2019-01-29", "registrations_left": 29, "registrations_done": 1}),
        (200, 2, 0, {"storage_command": 0x40, "document_number": 49}),
        (200, 2, 1, {"document_type": 3, "datetime": "2018-01-16 13:01", "document_number": 49, "total": "5.00"}),
        (200, 3, 1, {"document_type": 5, "length": 173}),
        (288, 0, 0, {"mode": 0x2A, "argument": 1500}),
        (400, 0, 1, {"shift_number": 15, "document_number": 69}),
        (402, 0, 0, {"password": "0000", "operation": 1, "tax_system": 1, "operator": "PILOT\\Operator"}),
        (403, 1, 0, {"name": "Товар", "price": "5.00", "quantity": "2", "amount": "10.00", "vat": 1}),
        (403, 1, 1, {"item_count": 2, "amount": "10.00", "vat_amount": "1.53", "total": "16.00"}),
        (409, 1, 0, {"tender": 0, "amount": "5.00"}),
        (409, 1, 1, {"due": "-4.00"}),
        (407, 0, 1, {"receipt_number": 1, "document_number": 70, "fiscal_sign": 0xC2387CC3, "total": "16.00"}),
    ],
)
def test_values(real, code, place, side, expected):
    fields = nth(real, code, place)[side].fields
    assert {key: fields[key] for key in expected} == expected


def test_a_tag_read_from_the_storage(real):
    (tag,) = nth(real, 200, 4)[1].fields["tags"]
    assert (tag["tag"], tag["value"]) == (1041, "9999078900000001")


@pytest.mark.parametrize("code", [101, 117, 125, 126, 200, 400, 407, 409])
def test_a_reply_is_built_again_byte_for_byte(real, code):
    asked, answer = nth(real, code)
    assert PROTOCOL.build_reply(code, answer.fields, context=asked.fields) == answer.frame.payload


def test_the_synthetic_incidents_decode_whole(cases):
    text = "".join(path.read_text(encoding="utf-8") for path in (cases / "incidents").glob("*pilot*.txt"))
    lines = re.findall(r"(->|<-) (01 .*)", text)
    assert lines
    for arrow, wire in lines:
        read = PROTOCOL.read_request if arrow == "->" else PROTOCOL.read_reply
        message = read(PILOT.read(bytes.fromhex(wire)))
        assert message.command and message.fits and message.checksum == "ok"
