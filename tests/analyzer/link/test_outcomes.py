"""What became of a request, on every kind of link: late, lost, repeated, or never answered. All synthetic."""

from dataclasses import replace

import pytest

from analyzer.pipeline.analysis import Analysis
from analyzer.redaction import redacted
from analyzer.reports.pcap_export import export
from captures.chunk import SECOND, Idle
from scripts.synthetic import ACK, ENQ, NAK, Chunks
from tests.support.analysis import exchanges_in, finding_ids, standing
from tests.support.links import LINKS, Wire

on_every_link = pytest.mark.parametrize("name", LINKS)
SYN, DLE_0 = b"\x16", b"\x100"


def given_up(name):
    """A command with no reply yet, and the host's next request."""
    wire = Wire(name)
    late = wire.request(*wire.command).reply_frame(wire.command)
    return wire.host(wire.request_frame(wire.query), 3000), late


@on_every_link
def test_healthy_traffic(name):
    wire = Wire(name)
    assert wire.exchange(*wire.command).poll(2).verdict() == []
    assert {(each.execution, each.host_heard, each.runs) for each in wire.exchanges()} == {("ran", True, 1)}


@on_every_link
def test_a_late_reply_joins_its_own_request(name):
    wire, late = given_up(name)
    wire.answer(late, 100).wait(2000).poll(2)
    exchange, (fault,) = wire.exchanges()[2], wire.faults()
    assert (exchange.code, exchange.execution, exchange.host_heard) == (wire.command[0], "ran", False)
    assert (fault.id, fault.facts["reply_ms"] // 100, "succeeded" in fault.text.en) == ("late-reply", 31, True)


@on_every_link
def test_a_late_reply_and_then_the_next_requests_own(name):
    wire, late = given_up(name)
    wire.answer(late, 100).accept().answer(wire.reply_frame(wire.query)).poll()
    assert wire.verdict() == ["late-reply warning"]
    assert all(exchange.succeeded for exchange in wire.exchanges())


@on_every_link
def test_a_reply_that_comes_after_its_exchange_was_shown_settles_it(name):
    wire, late = given_up(name)
    wire.link.live = True
    wire.answer(late, 8000).wait(3000).poll(2)
    source = Chunks([*wire.chunks, Idle(wire.now + SECOND)])
    source.live = True
    live, saved = sorted(Analysis(source), key=lambda each: each.index), wire.exchanges()
    assert [(each.index, each.code) for each in live] == [(each.index, each.code) for each in saved]
    for exchanges in (saved, list(redacted(saved))):
        assert (exchanges[4].settles, exchanges[4].execution, exchanges[4].host_heard) == (exchanges[2], "ran", False)
        assert [found.id for found in standing(exchanges) if found.severity != "info"] == ["late-reply"]


@pytest.mark.parametrize("name", ["scale-udp", "pilot-udp"])
@pytest.mark.parametrize("gap", [0, 60])
def test_requests_may_overlap(name, gap):
    wire, replies = Wire(name), []
    for asked in (wire.command, wire.query, wire.command):
        wire.host(wire.request_frame(asked), gap)
        replies.append(wire.reply_frame(asked))
    for reply in replies:
        wire.device(reply, 50)
    assert wire.poll().verdict() == []


def test_two_replies_that_suit_two_requests_go_in_order():
    wire = Wire("scale-udp")
    wire.request(0x54, {"password": "0030", "plu": 1}).request(0x54, {"password": "0030", "plu": 2}, after=1500)
    wire.reply(0x54).reply(0x54, error=0x80)
    assert [(each.late, each.reply.head.error) for each in wire.exchanges()[2:]] == [(True, 0), (False, 0x80)]


@pytest.mark.parametrize("name", ["scale-udp", "pilot-udp", "as", "prim"])
def test_a_blind_resend_may_run_twice(name):
    wire = Wire(name)
    request, reply = wire.request_frame(wire.command), wire.reply_frame(wire.command)
    wire.host(request).host(request, 1500).device(reply)
    assert (wire.exchanges()[2].runs, wire.verdict()) == (2, ["retransmission warning"])
    assert wire.device(reply, 200).poll().verdict() == ["late-reply warning"]


@pytest.mark.parametrize("name", ["register", "scale"])
def test_nak_to_enq_proves_that_a_request_never_arrived(name):
    wire = Wire(name)
    wire.host(wire.request_frame(wire.command)).wait(1500).poll()
    assert (wire.exchanges()[2].execution, wire.verdict()) == ("did-not-run", ["no-ack error"])
    assert "may have run" not in wire.faults()[0].text.en
    assert wire.exchange(*wire.command).verdict() == ["no-ack warning"]


def test_only_in_sync_mode_does_ack_to_enq_prove_it():
    for start, runs in ("03", 1), ("02", 2):
        request = start + "05 31 30 30 33 30"
        wire = Wire("scale-udp").host(request).host(ENQ, 1500).device(ACK).host(request).device(start + "02 31 00")
        assert (wire.host(ACK).exchanges()[2].runs, wire.verdict()) == (runs, ["retransmission warning"])
        assert ("more than once" in wire.faults()[0].text.en) == (runs == 2)


def test_the_next_8f_number_tells_what_became_of_a_request():
    wire = Wire("8F")
    wire.request(*wire.command).wait(3000).poll()
    assert (wire.exchanges()[2].delivered, wire.exchanges()[2].execution) == (True, "may-have-run")
    wire = Wire("8F")
    wire.request(*wire.command).wait(3000)._sent -= 1
    assert wire.poll().exchanges()[2].execution == "did-not-run"


def test_an_empty_8f_packet_fetches_a_lost_reply():
    wire = Wire("8F")
    wire.request(*wire.command).host("8F 00 00 0F 1D", 3000).reply(wire.command[0]).poll()
    assert (wire.exchanges()[2].succeeded, wire.exchanges()[2].host_heard, wire.verdict()) == (True, True, [])


@on_every_link
def test_a_loss_that_the_host_made_good_is_a_warning(name):
    wire = Wire(name)
    assert wire.request(*wire.command).wait(3000).poll(3).verdict() == ["no-reply error"]
    assert wire.exchange(*wire.command).verdict() == ["no-reply warning"]


def test_a_lost_cash_operation_stays_an_error_though_it_was_repeated():
    cash_in = 0x50, {"password": 30, "amount": "5.00"}
    assert "no-reply error" in Wire("register").request(*cash_in).wait(3000).poll().exchange(*cash_in).verdict()


def fall_silent(wire, calls=12):
    for _ in range(calls):
        wire.host(wire.request_frame(wire.query), 1500)
    return wire


@on_every_link
def test_one_silence_is_one_finding(name):
    wire = fall_silent(Wire(name))
    assert (wire.verdict(), wire.faults()[0].facts["calls"]) == (["no-link error"], 12)
    assert wire.wait(1500).poll(2).verdict() == ["no-link warning"]


@on_every_link
@pytest.mark.parametrize("restart", [lambda wire: wire.wait(1_440_000), lambda wire: wire.mark("started", after=5000)])
def test_the_programs_next_start_is_no_recovery(name, restart):
    wire = restart(fall_silent(Wire(name))).poll(2)
    assert (wire.verdict(), wire.faults()[0].facts["duration_ms"]) == (["no-link error"], 16_500)


@on_every_link
def test_the_programs_next_start_is_not_the_host_giving_up(name):
    wire = Wire(name)
    (fault,) = wire.request(*wire.command).wait(1_440_000).poll().faults()
    assert (fault.id, "gave up" in fault.text.en, fault.facts["waited_ms"]) == ("no-reply", False, None)


@pytest.mark.parametrize("polls", [0, 2])
def test_a_hosts_ack_is_no_sign_of_the_device(polls):
    wire = Wire("register", polls)
    for asked in (wire.query, wire.command, wire.query):
        wire.host(ENQ, 1500).host(ENQ, 1500).host(ENQ, 1500).host(ACK).host(wire.request_frame(asked))
    assert wire.verdict() == ["no-link error"]


@on_every_link
def test_a_logged_timeout_is_quoted_even_as_the_last_line(name):
    wire = Wire(name)
    (fault,) = wire.request(*wire.command).mark("timeout", 5000, "timeout 1/3").faults()
    assert (fault.id, fault.severity, fault.facts["waited_ms"]) == ("no-reply", "error", 5000)
    assert "gave up after 5.0 s. The driver logged: “timeout 1/3”." in fault.text.en


def test_after_a_timeout_a_reply_is_late_unless_the_host_asked_for_it():
    def timed_out():
        return Wire("register").request(0x13, {"password": 30}).mark("timeout", after=3000)

    assert timed_out().reply(0x13).verdict() == ["late-reply warning"]
    assert timed_out().host(ENQ).device(ACK).reply(0x13).verdict() == []
    assert timed_out().mark("failure").host(ENQ, 500).device(ACK).reply(0x13).poll().verdict() == ["late-reply warning"]


def test_a_reply_that_was_not_dumped_is_no_fault():
    wire = Wire("register").request(0x13, {"password": 30}).mark("replied").poll()
    assert (wire.verdict(), wire.exchanges()[2].host_heard) == ([], True)


def test_a_failure_joins_its_exchange_or_stands_alone():
    assert Wire("register").mark("failure").exchanges()[-1].code == 0x10
    wire = Wire("register").mark("failure")
    wire.chunks[-1].side = None
    assert [event.kind for event in wire.poll().exchanges()[2].events] == ["failure"]


@pytest.mark.parametrize(
    ("name", "call", "answer"),
    [
        ("pilot", ENQ, NAK),
        ("pilot", ENQ, SYN),
        ("scale-udp", ENQ, NAK),
        ("register", ENQ, ACK),
        ("prim", DLE_0, b"\x76"),
    ],
)
def test_a_device_that_stays_not_ready(name, call, answer):
    def asked(times):
        wire = Wire(name)
        for _ in range(times):
            wire.host(call, 1000).device(answer)
        return wire

    assert (asked(4).verdict(), asked(60).verdict()) == ([], ["stuck-state error"])
    assert asked(60).faults()[0].facts["answers"] == 60
    assert "stuck-state error" not in asked(60).poll(2).verdict()


@pytest.mark.parametrize("name", ["register", "scale"])
def test_nak_to_enq_is_ready_on_a_shtrih_line(name):
    wire = Wire(name)
    for _ in range(60):
        wire.host(ENQ, 1000).device(NAK)
    assert wire.verdict() == []


@pytest.mark.parametrize("name", ["register", "scale", "scale-udp", "pilot"])
def test_a_request_that_is_refused_for_ever_is_a_loop(name):
    wire = Wire(name)
    for _ in range(8):
        wire.host(wire.request_frame(wire.command), 1000).device(NAK)
    assert "retry-loop error" in wire.verdict()
    assert [each for each in wire.exchange(*wire.command).verdict() if "error" in each] == []


@pytest.mark.parametrize(("name", "asking"), [("register", [NAK, ENQ]), ("pilot", [NAK]), ("prim", [NAK])])
def test_a_host_that_never_takes_an_intact_reply(name, asking):
    def refusing(times):
        wire = Wire(name)
        reply = wire.request(*wire.command).reply_frame(wire.command)
        wire.device(reply)
        for _ in range(times):
            for control in asking:
                wire.host(control, 500)
            (wire.device(ACK) if ENQ in asking else wire).device(reply)
        return wire

    (loop,) = (fault for fault in refusing(9).faults() if fault.id == "retry-loop")
    assert (loop.severity, loop.side, loop.facts["rounds"]) == ("error", "host", 9)
    assert "retry-loop error" not in refusing(1).verdict()


def test_the_reply_to_esc_esc_is_routine():
    wire = Wire("prim").host("1B 1B")
    assert wire.device(wire.reply_frame(wire.query, error=1)).poll().verdict() == []


@pytest.mark.parametrize(("in_use", "named", "timeout"), [(0, 0, 150), (0, 1, 50), (1, 1, 150), (1, 0, 50)])
def test_settings_apply_to_the_port_that_they_name(in_use, named, timeout):
    wire = Wire("register").exchange(0x11, {"password": 30}, {"port": in_use})
    wire.exchange(0x14, {"password": 30, "port": named, "speed_code": 6, "timeout_code": 150}).poll()
    assert wire.exchanges()[-1].line.byte_timeout_ms == timeout


def test_without_a_clock_datagrams_that_cross_are_not_late():
    wire, late = given_up("scale-udp")
    wire.device(late).reply(wire.query[0])
    link = replace(wire.link, clock="none")
    wire.chunks = [replace(chunk, link=link, time=None) for chunk in wire.chunks]
    assert wire.verdict() == []


def test_a_short_spell_of_not_ready_is_a_fault_only_while_it_lasts():
    wire = Wire("pilot")
    for _ in range(20):
        wire.host(ENQ, 100).device(NAK)
    assert wire.verdict() == ["stuck-state error"]
    assert wire.host(ENQ, 100).device(ACK).poll().verdict() == []


def test_an_error_in_the_reply_to_a_bitmap_is_not_routine():
    wire, header = Wire("prim"), (0x4F, {"width": 1, "height": 1})
    wire.exchange(*header).host(bytes(8)).device(wire.reply_frame(header, error=0x18))
    assert wire.exchanges()[-1].error.code == 0x18


@on_every_link
def test_a_silence_from_the_start_is_counted_whole_once_the_device_has_spoken(name):
    wire = Wire(name, polls=0)
    for asked in (wire.query, wire.command) * 15:
        wire.host(wire.request_frame(asked), 1500)
    assert (wire.wait(900_000).poll(3).verdict(), wire.faults()[0].facts["calls"]) == (["no-link error"], 30)


def test_the_hosts_haste_is_no_cause_of_a_long_silence():
    scale, register = Wire("scale"), Wire("8F")
    for _ in range(40):
        scale.host(ENQ, 100)
        register.request(*register.command, after=1000)
    assert scale.verdict() == register.verdict() == ["no-link error"]


def test_an_export_keeps_a_late_reply_late(tmp_path):
    wire, late = given_up("register")
    wire.answer(late, 100).wait(2000).poll()
    path = tmp_path / "late.pcapng"
    with path.open("wb") as stream:
        export(wire.exchanges(), stream, "en")
    assert finding_ids(exchanges_in(path)) == ["late-reply"]
