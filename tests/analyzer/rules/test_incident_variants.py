"""One fault on every protocol and framing, and healthy traffic that looks like it. All synthetic."""

import pytest

from analyzer.checkup import Checkup
from analyzer.pipeline.link.runs import MOST_EVENTS
from analyzer.redaction import redacted
from analyzer.wording.plurals import BYTES, REPLIES
from captures.chunk import DEVICE, HOST
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from scripts.synthetic import ACK, ENQ, NAK, Script, udp_link
from tests.support.analysis import exchanges_of, finding_ids, findings
from tests.support.receipts import SILENT, Shtrih

# The protocol, its framing where that is not the usual one, and a query.
SERIAL = {
    "register": ("shtrih-kkt", None, 0x10, {"password": 30}),
    "8F": ("shtrih-kkt", STUFFED, 0x10, {"password": 30}),
    "scale": ("shtrih-print", None, 0x38, {"password": "0030"}),
    "pilot": ("pilot", None, 101, {}),
    "as": ("as-offline", None, ord("u"), {}),
    "prim": ("prim", None, 0x43, {}),
}
on_every_serial_line = pytest.mark.parametrize("name", SERIAL)


class Line(Script):
    def __init__(self, name, link=None):
        protocol, framing, self.code, self.fields = SERIAL[name]
        super().__init__(protocol, link, framing)

    def poll(self, times=1):
        for _ in range(times):
            self.exchange(self.code, self.fields)
        return self

    def next_request(self):
        """The bytes that the next poll will send."""
        return self.framing.build(self.protocol.build_request(self.code, self.fields), self._number + 1)

    def last_frame(self, side):
        return next(chunk for chunk in reversed(self.chunks) if chunk.side == side and len(chunk.data) > 1)


def ranked(script):
    checkup = Checkup()
    for exchange in exchanges_of(script):
        checkup.add(exchange)
    return [problem.id for problem in checkup.problems if problem.severity != "info"]


@on_every_serial_line
def test_a_first_request_that_is_never_answered(name):
    line = Line(name)
    line.host(line.next_request()).wait(3000)
    line.request(line.code, line.fields).reply(line.code).poll(2)
    assert ranked(line)[0] in ("no-ack", "retransmission")


@pytest.mark.parametrize("name", ["8F", "prim"])
def test_a_first_request_that_is_given_up(name):
    line = Line(name)
    assert ranked(line.request(line.code, line.fields).wait(3000).poll(2)) == ["no-reply"]


@on_every_serial_line
def test_a_first_request_that_is_cut_short(name):
    line = Line(name)
    assert ranked(line.host(line.next_request()[:-2]).wait(1000).poll(3))[0] == "truncated-frame"


@on_every_serial_line
def test_a_reply_that_is_cut_short(name):
    line = Line(name).poll(3)
    reply = line.last_frame(DEVICE)
    del line.chunks[line.chunks.index(reply) + 1 :]
    reply.data = reply.data[:-3]
    assert ranked(line.wait(1000).poll(2)) == ["truncated-frame"]


def test_a_prim_separator_that_was_hit():
    line = Line("prim").poll(2)
    whole = line.framing.build(b"AERF!32\x1c12.50\x1c")
    line.host(whole.replace(b"0\x1c", b"0\x0c")).host(whole, 500)
    exchanges = exchanges_of(
        line.device(line.framing.build(line.protocol.build_reply(0x32, {}), 0x21, is_request=False))
    )
    assert finding_ids(exchanges) == ["bad-checksum"]
    text = findings(exchanges)[0].text.en
    assert f"found {whole[-4:].decode()}. The byte at offset 14 was 0Ch, and 1Ch in the repeat." in text


def test_a_capture_may_end_at_a_byte_that_looks_like_ack():
    assert ranked(Line("8F").poll(2).request(0x10, {"password": 30}).device("8F 12 00 06")) == []


def test_a_capture_may_begin_at_any_byte_of_a_status():
    status = bytes.fromhex("02 10 10 00 1E 92 02 02 00 00 9F DD 00 00 00 00 00 00 CE")
    for start in range(len(status)):
        assert ranked(Line("register").device(status[start:]).host(ACK).poll(2)) == []


@on_every_serial_line
def test_the_hosts_wire_alone(name):
    line = Line(name).poll(12)
    line.chunks = [chunk for chunk in line.chunks if chunk.side == HOST]
    assert ranked(line) == []


def test_the_hosts_datagrams_alone_are_a_device_that_does_not_answer():
    line = Line("scale", udp_link()).poll(4).exchange(0xFC)
    for _ in range(4):
        line.wait(1000).poll()
    line.chunks = [chunk for chunk in line.chunks if chunk.side == HOST]
    assert ranked(line) == ["no-link"]


def test_a_wrong_speed_that_is_put_right():
    line = Line("register")
    for _ in range(4):
        line.host(ENQ, 500).device("F8 E0 00")
    (finding,) = findings(exchanges_of(line.poll(2)))
    assert (finding.id, finding.severity) == ("wrong-baud", "warning")
    assert "На 4 вызова подряд" in finding.text.ru


@pytest.mark.parametrize(("name", "call", "answer"), [("register", ENQ, b"\xff"), ("prim", b"\x100", b"")])
def test_calls_that_get_no_real_answer(name, call, answer):
    line = Line(name).poll(2)
    for _ in range(4):
        line.host(call, 1000)
        if answer:
            line.device(answer)
    assert ranked(line) == ["no-link"]


@pytest.mark.parametrize("name", ["8F", "pilot", "prim"])
def test_a_stale_reply_is_told_though_a_retry_worked(name):
    line = Line(name).poll(2)
    stale = line.last_frame(DEVICE).data
    line.request(line.code, line.fields).device(stale)
    assert ranked(line.poll(2))[0] == "reply-mismatch"


def test_an_8f_host_may_learn_the_number_from_its_first_request():
    stale = Line("8F").poll(9).last_frame(DEVICE).data
    line = Line("8F")
    assert ranked(line.request(line.code, line.fields).device(stale).poll(2)) == []


@pytest.mark.parametrize(("code", "expected"), [(0x10, ["retransmission"]), (0x41, [])])
def test_an_8f_repeat_is_a_loss_for_a_query_and_a_wait_for_work(code, expected):
    line = Line("8F").poll().request(code, {"password": 30})
    assert ranked(line.host(line.last_frame(HOST).data, 1000).reply(code).poll()) == expected


def test_a_slow_report_with_more_enqs_than_an_exchange_holds():
    line = Line("register").poll().request(0x41, {"password": 30})
    for _ in range(MOST_EVENTS // 2 + 50):
        line.host(ENQ, 50).device(ACK)
    assert ranked(line.reply(0x41).poll()) == []


@pytest.mark.parametrize(("syns", "expected"), [(100, []), (500, ["stuck-state"])])
def test_syn_until_the_capture_ends(syns, expected):
    line = Line("pilot").poll().request(430, {"password": "0000"})
    for _ in range(syns):
        line.device(b"\x16", 450)
    assert ranked(line) == expected


def test_a_length_that_was_accepted_is_no_fault_when_the_capture_ends():
    line = Line("pilot")
    line.host(line.framing.build(b"\x65\x00", 0x21)).device(ACK).reply(101).host(line.framing.build(b"\x65\x00", 0x22))
    assert ranked(line) == []


def test_naks_are_counted_in_words():
    line = Line("register").poll()
    for _ in range(2):
        line.host(line.next_request()).device(NAK)
    (finding,) = findings(exchanges_of(line.poll()))
    assert finding.text.en.startswith("The device refused the request with NAK 2 times.")
    assert finding.text.ru.endswith("Повтор прошёл.")


def test_58h_and_then_b0h_is_one_healthy_receipt():
    pos = Shtrih().status().open(error=0x58).status(submode=3).send(0xB0).sale()
    assert ranked(pos) == []
    assert [(receipt.outcome, receipt.rejected) for receipt in pos.documents()] == [("closed", [])]


@pytest.mark.parametrize(
    "pos",
    [
        Shtrih().status().open(error=0x58),
        Shtrih().status().open(error=0x58).status(submode=3),
        Shtrih().open(error=0x58).open(error=0x58).open(error=0x58).send(0xB0),
    ],
)
def test_58h_without_b0h(pos):
    for exchanges in (exchanges_of(pos), list(redacted(exchanges_of(pos)))):
        assert finding_ids(exchanges, "error") == ["wrong-state", "device-error"]


def test_an_empty_close_with_no_text_is_a_probe_too():
    assert ranked(Shtrih().status().close("0", 0x73, tax_system={}).status()) == []


@pytest.mark.parametrize(
    ("pos", "expected"),
    [
        (Shtrih().open().item(amount="300.00"), ["sum-mismatch"]),
        (Shtrih().open(2).item(), ["operation-mismatch"]),
        (Shtrih().status(8, 2).item(), []),
    ],
)
def test_flaws_that_the_register_accepted(pos, expected):
    assert ranked(pos) == expected


def test_a_possible_double_comes_before_the_lost_reply():
    assert ranked(Shtrih().status().item().close(error=SILENT).item().close()) == ["double-receipt", "no-reply"]


def test_nouns_agree_with_their_numbers():
    assert [REPLIES(count).ru for count in (1, 2, 5, 11, 21, 112, 122)] == [
        *("1 ответ", "2 ответа", "5 ответов", "11 ответов", "21 ответ", "112 ответов", "122 ответа")
    ]
    assert [BYTES(count).en for count in (1, 21)] == ["1 byte", "21 bytes"]
