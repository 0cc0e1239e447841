"""Who broke which rule of the link, each with a healthy twin. All synthetic."""

from binascii import crc_hqx
from functools import reduce
from operator import xor

import pytest

from scripts.synthetic import ACK, ENQ, NAK
from tests.support.analysis import standing
from tests.support.links import Wire


def rules(wire):
    return [fault.facts["rule"] for fault in wire.faults() if fault.id == "link-rule"]


def crc(data, start=0xFFFF):
    return crc_hqx(data, start).to_bytes(2, "little")


def added(data):
    return sum(data).to_bytes(2, "little")


CRC_MISTAKES = {
    "byte-order": lambda frame: frame[:-2] + frame[:-3:-1],
    "start-byte-included": lambda frame: frame[:-2] + crc(frame[:-2]),
    "length-left-out": lambda frame: frame[:-2] + crc(frame[3:-2]),
    "start-value": lambda frame: frame[:-2] + crc(frame[1:-2], 0),
}
XOR_MISTAKES = {
    "start-byte-included": lambda frame: frame[:-1] + bytes([reduce(xor, frame[:-1])]),
    "length-left-out": lambda frame: frame[:-1] + bytes([reduce(xor, frame[2:-1])]),
}
MISTAKES = {
    "register": XOR_MISTAKES,
    "scale": XOR_MISTAKES,
    "8F": CRC_MISTAKES,
    "pilot": CRC_MISTAKES,
    "pilot-udp": CRC_MISTAKES,
    "as": {
        "byte-order": CRC_MISTAKES["byte-order"],
        "start-byte-left-out": lambda frame: frame[:-2] + added(frame[1:-2]),
        "markers-left-out": lambda frame: frame[:-2] + added(frame[1:-3]),
    },
    "prim": {
        "byte-order": lambda frame: frame[:-4] + frame[-2:] + frame[-4:-2],
        "end-byte-left-out": lambda frame: frame[:-4] + added(frame[:-5]).hex().encode(),
    },
}


@pytest.mark.parametrize(("name", "mistake"), [(name, each) for name in MISTAKES for each in MISTAKES[name]])
def test_a_checksum_that_the_host_miscalculates(name, mistake):
    wire = Wire(name, polls=0)
    for _ in range(3):
        wire.host(MISTAKES[name][mistake](wire.request_frame(wire.query)), 1500)
        if wire.framing.acknowledges_requests:
            wire.device(NAK)
    first = wire.faults()[0]
    assert (first.id, first.severity, first.side, first.facts["mistake"]) == ("bad-checksum", "error", "host", mistake)
    assert not any("cable" in fault.advice.en for fault in wire.faults() if fault.advice)


def test_one_flipped_bit_is_no_mistake_of_the_host():
    wire = Wire("register")
    wire.host(XOR_MISTAKES["start-byte-included"](wire.request_frame(wire.command))).device(NAK).poll()
    assert wire.faults()[0].side != "host" and "mistake" not in wire.faults()[0].facts


@pytest.mark.parametrize("name", ["register", "8F", "scale", "pilot", "as", "prim"])
@pytest.mark.parametrize("harm", [lambda frame: frame[:-1], lambda frame: frame[:-1] + bytes([frame[-1] ^ 1])])
def test_damage_in_a_request_that_was_answered_is_the_logs(name, harm):
    wire = Wire(name)
    wire.host(harm(wire.request_frame(wire.command)), 40).accept().answer(wire.reply_frame(wire.command)).poll()
    (finding,) = standing(wire.exchanges())
    assert (finding.severity, finding.facts["in_log_only"], wire.exchanges()[2].delivered) == ("info", True, True)


@pytest.mark.parametrize("byte", [0x8F, 0x9F])
def test_a_byte_that_is_not_escaped(byte):
    wire = Wire("8F")
    whole = wire.request_frame((0x50, {"password": 30, "amount": f"{byte / 100:.2f}"}))
    for _ in range(3):
        wire.host(wire.framing.unescape(whole), 1000)
    wire._sent -= 1
    first = wire.wait(1000).poll().faults()[0]
    assert (first.id, first.severity, first.side, first.facts["byte"]) == ("link-rule", "error", "host", byte)
    assert ({fault.id for fault in wire.faults()} - {"noise"}, wire.exchanges()[2].execution) == (
        {"link-rule"},
        "did-not-run",
    )


def test_a_log_may_show_a_frame_unescaped():
    wire, cash_in = Wire("8F"), (0x50, {"password": 30, "amount": "1.59"})
    assert wire.host(wire.framing.unescape(wire.request_frame(cash_in))).reply(0x50).verdict() == []


def test_a_packet_number_that_is_used_again():
    wire = Wire("8F")
    replay = wire.reply_frame(wire.query)
    wire._sent -= 1
    wire.request(*wire.command).device(replay).poll()
    assert (wire.verdict(), rules(wire), wire.exchanges()[2].execution) == (
        ["link-rule error"],
        ["numbering"],
        "did-not-run",
    )


def test_an_8f_request_must_keep_its_number():
    wire = Wire("8F")
    assert rules(wire.request(*wire.command).wait(3000).exchange(*wire.command)) == ["numbering"]


@pytest.mark.parametrize("name", ["register", "scale", "pilot"])
def test_an_accepted_command_is_asked_about_and_not_sent_again(name):
    wire = Wire(name)
    request = wire.request_frame(wire.command)
    wire.host(request).accept().host(request, 3000).accept().reply(wire.command[0])
    assert rules(wire) == ["resend"]


def test_in_sync_mode_the_host_asks_before_it_sends_again():
    request = "03 05 31 30 30 33 30"
    assert rules(Wire("scale-udp").host(request).host(request, 1500).device("03 02 31 00").host(ACK)) == ["resend"]


def test_a_reply_that_is_never_acknowledged():
    wire = Wire("register")
    reply = wire.request(*wire.command).reply_frame(wire.command)
    assert rules(wire.device(reply).host(ENQ, 40).device(ACK).answer(reply).poll()) == ["acknowledgement"]
    wire = Wire("scale-udp").host("03 05 31 30 30 33 30").device("03 02 31 00")
    assert rules(wire) == []
    assert rules(wire.request(*wire.query).device(NAK)) == ["acknowledgement"]


def test_a_slow_reply_that_nobody_acknowledged_was_late():
    wire = Wire("register")
    reply = wire.request(*wire.command).reply_frame(wire.command)
    assert wire.device(reply, 6000).host(ENQ, 900).device(ACK).answer(reply).poll().verdict() == ["late-reply warning"]


def test_a_log_without_the_hosts_acks_only_departs():
    wire = Wire("register", polls=4)
    wire.chunks = [chunk for chunk in wire.chunks if (chunk.side, chunk.data) != ("host", ACK)]
    assert (wire.verdict(), {finding.departure for finding in standing(wire.exchanges())}) == ([], {True})


@pytest.mark.parametrize(("name", "wait", "least"), [("scale", 30, 1000), ("scale", 500, 1000), ("register", 10, 50)])
def test_a_timeout_for_enq_that_is_too_short(name, wait, least):
    def calling(every):
        return Wire(name).host(ENQ, 500).host(ENQ, every).device(NAK).poll()

    (fault,) = calling(wait).faults()
    assert (fault.side, fault.facts) == ("host", {"rule": "timeout", "waited_ms": wait, "least_ms": least})
    assert calling(least).verdict() == []


@pytest.mark.parametrize("name", ["scale", "8F"])
def test_a_request_that_is_repeated_too_soon(name):
    for wait, expected in (10, ["timeout"]), (300, []):
        wire = Wire(name)
        request = wire.request_frame(wire.command)
        assert rules(wire.host(request).host(request, wait).accept().reply(wire.command[0])) == expected


def test_after_nak_over_udp_the_host_waits_a_second():
    for wait, expected in (50, ["timeout"]), (1000, []):
        assert rules(Wire("scale-udp").host(ENQ).device(NAK).host(ENQ, wait).device(ACK).poll()) == expected


def test_a_command_to_a_device_that_said_it_was_not_ready():
    wire = Wire("pilot").host(ENQ).device(NAK)
    assert rules(wire.host(wire.request_frame(wire.command)).wait(3000).poll()) == ["readiness"]


def test_a_broadcast_has_no_sync_mode():
    for start, expected in ("03", ["sync-in-broadcast"]), ("02", []):
        wire = Wire("scale-udp", polls=0)
        wire.link.broadcast = True
        for _ in range(3):
            wire.host(start + "05 18 30 30 33 30", 1000)
        assert list(set(rules(wire))) == expected


def test_a_pilot_image_may_be_long():
    wire = Wire("pilot")
    image = b"\x33\x010000\x03" + (9000).to_bytes(2, "little") + bytes(9000)
    wire._sent += 1
    wire.host(wire.framing.build(image, wire._number)).accept().reply(307)
    assert (len(wire.exchanges()), wire.exchanges()[2].succeeded) == (3, True)
