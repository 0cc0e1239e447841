"""The dissector in tshark: carriers, reassembly, links, expert items, and other people's traffic."""

import random
import re
import struct
from dataclasses import replace

import pytest

from analyzer.reports.pcap_export import export
from analyzer.wording.summary import event_summary
from captures.chunk import DEVICE, HOST, MILLISECOND
from captures.samples import DEMO
from dissectors.lua import dissector_script
from dissectors.registry import all_protocols
from scripts.synthetic import Script, serial_link, udp_link
from tests.support.analysis import ROOT, exchanges_in, exchanges_of
from tests.support.wireshark import Shark, record

INFO, PROTOCOL = "_ws.col.Info", "_ws.col.Protocol"
CASH_IN = bytes.fromhex("02 0A 50 1E 00 00 00 39 30 00 00 00 4D")
CASH_IN_REPLY = bytes.fromhex("02 05 50 00 1E 07 00 4C")
ASKED, ANSWERED = "Request 50h Cash in: 123.45", "Reply 50h Cash in: OK"


def tcp_link(port=7778):
    return replace(udp_link("192.0.2.1:50001", f"192.0.2.9:{port}"), transport="tcp")


def exported(path, exchanges, language="en"):
    with path.open("wb") as stream:
        export(exchanges, stream, language, classic=path.suffix == ".pcap")
    return path


def test_exports_show_their_comments_without_the_plug_in(stock_shark, tmp_path):
    path = exported(tmp_path / "a.pcapng", exchanges_of(Script("shtrih-kkt").host(CASH_IN).device(CASH_IN_REPLY)))
    (request, data), _ = stock_shark.rows(path, "frame.comment", "data.data")
    assert (request, data) == (ASKED, CASH_IN.hex())


def test_the_info_column_says_what_our_comments_say(shark, tmp_path):
    path = exported(tmp_path / "demo.pcapng", exchanges_in(DEMO))
    rows = shark.rows(path, "frame.comment", INFO, PROTOCOL, options=["-2"])
    assert {protocol for *_, protocol in rows} >= {"Shtrih-KKT", "Shtrih-Print", "Pilot", "AS-Offline", "PRIM"}
    compared = [(comment.split(" | ")[0], info) for comment, info, protocol in rows if protocol != "AS-Offline"]
    assert [pair for pair in compared if pair[0].startswith("Re") and pair[0] != pair[1]] == []


def test_filters_compare_numbers_names_bits_text_and_tags(shark, tmp_path):
    script = Script("shtrih-kkt").exchange(
        0x10, {"password": 30}, {"flags": {"drawer_open": True}, "mode": {"number": 2}}
    )
    script.exchange(0x50, {"password": 30, "amount": "9.50"}).exchange(
        0x50, {"password": 30, "amount": "100.00"}, error=0x4E
    )
    script.exchange(0xFF0C, {"password": 30, "tags": [{"tag": 1021, "value": "Иванова %s%n"}]})
    script.exchange(0x8D, {"password": 30, "receipt_type": 2})
    path = record(tmp_path / "a.pcapng", script)
    filters = {
        15: "shtrih_kkt.amount > 20 && shtrih_kkt.command == 0x50",
        17: 'shtrih_kkt.command == "Cash in" && shtrih_kkt.error != 0 && shtrih_kkt.device_error',
        5: "shtrih_kkt.flags.drawer_open == 1 && shtrih_kkt.mode.number == 2",
        21: 'fiscal.tag == 1021 && fiscal.cashier contains "Иванова %s%n"',
        27: 'shtrih_kkt.receipt_type == "sale return"',
    }
    mistakes = (
        f"({one} && frame.number != {number}) || (!({one}) && frame.number == {number})"
        for number, one in filters.items()
    )
    # The last term shows that the packets are there.
    assert shark.matching(path, " || ".join([*mistakes, "frame.number == 28"])) == [28]


def test_the_filters_in_the_documentation_compile(shark):
    page = (ROOT / "docs" / "wireshark.md").read_text(encoding="utf-8")
    filters = re.findall(r"`((?:shtrih_kkt|shtrih_print|pilot|prim|fiscal)\.[^`]+)`", page)
    assert len(filters) > 8
    assert shark.matching(DEMO, " || ".join(f"({one})" for one in filters))


def test_decode_as_takes_a_port_from_another_dissector(shark, tmp_path):
    path = record(tmp_path / "a.pcap", Script("shtrih-kkt", tcp_link(23)).host(CASH_IN))
    assert shark.column(path, PROTOCOL) == ["TELNET"]
    assert shark.column(path, INFO, "-d", "tcp.port==23,tillscope") == [ASKED]


@pytest.mark.parametrize("passes", [(), ("-2",)])
def test_links_and_expert_items(shark, tmp_path, passes):
    damaged = CASH_IN_REPLY[:-1] + b"\0"
    script = Script("shtrih-kkt").host(CASH_IN).device(damaged, 10).host("15").device(CASH_IN_REPLY, 1250)
    script.host(CASH_IN).device("02 02 50 4E 1C", 7).host(CASH_IN).device("02 02 10 37 25")
    fields = [f"shtrih_kkt.{name}" for name in ("request_in", "response_in", "response_time", "checksum.status")]
    rows = shark.rows(record(tmp_path / "a.pcapng", script), *fields, "_ws.expert.severity", options=passes)
    error, warning = str(0x800000), str(0x600000)
    assert rows == [
        ("", "4" if passes else "", "", "1", ""),
        ("1", "", "0.010000000", "0", error),
        ("", "", "", "", ""),
        ("1", "", "1.262000000", "1", ""),
        ("", "6" if passes else "", "", "1", ""),
        ("5", "", "0.007000000", "1", warning),
        ("", "", "", "1", ""),
        ("", "", "", "1", warning),
    ]


def test_a_packet_shown_alone_keeps_what_came_before_it(shark, tmp_path):
    script = Script("pilot").exchange(130, {"parameter": 1}, {"value": "5"}).exchange(130, {"parameter": 2}, error=12)
    path = record(tmp_path / "a.pcapng", script)
    rows = shark.rows(path, "pilot.request_in", "pilot.error", options=["-2", "-Y", "frame.number == 6"])
    assert rows == [("4", "12")]


def test_pipelined_datagrams_are_answered_in_order(shark, tmp_path):
    script = Script("shtrih-print", udp_link())
    for code in (0x13, 0x13, 0x30):
        script.request(code, {"password": "0030"}, after=0)
    script.reply(0x13).reply(0x13).reply(0x30)
    assert shark.column(record(tmp_path / "a.pcap", script), "shtrih_print.request_in") == ["", "", "", "1", "2", "3"]


def conversations():
    """Two exchanges in each framing of a stream."""
    for protocol in all_protocols():
        password = {"password": {"shtrih-kkt": 30, "shtrih-print": "0030"}.get(protocol.id, "AERF")}
        codes = [code for code, command in protocol.commands.items() if command.answered][2:4]
        for framing in (framing for framing in protocol.framings if not framing.datagram_only):
            script = Script(protocol.id, serial_link(f"{protocol.id} {framing.id}"), framing)
            yield script.exchange(codes[0], password).exchange(codes[1], password)


def recut(script, size, link=None):
    """The same bytes, with each side's turn cut into reads of `size`."""
    turns = []
    for chunk in script.chunks:
        if turns and turns[-1].side == chunk.side:
            turns[-1] = replace(turns[-1], data=turns[-1].data + chunk.data)
        else:
            turns.append(replace(chunk, link=link or chunk.link))
    script.chunks = [
        replace(turn, data=turn.data[at : at + size]) for turn in turns for at in range(0, len(turn.data), size)
    ]
    return script


def frames_shown(shark, path, *options):
    return [part for info in shark.column(path, INFO, *options) for part in info.split("; ") if part.startswith("Re")]


@pytest.mark.parametrize("carrier", ["serial.pcapng", "serial.pcap", "tcp.pcapng", "tcp.pcap", "mixed.pcapng"])
def test_frames_do_not_depend_on_how_reads_cut_them(shark, tmp_path, carrier):
    events = [event for script in conversations() for exchange in exchanges_of(script) for event in exchange.events]
    expected = [event_summary(event).en.partition(":")[0] for event in events if event.message]
    assert len(expected) == 7 * 4
    scripts = []
    for size in (1, 5, 1000):
        for script in conversations():
            link = tcp_link(41000 + len(scripts)) if carrier.startswith("tcp") else serial_link(f"COM{len(scripts)}")
            scripts.append(recut(script, size, link))
            if carrier.startswith("mixed"):
                link.directions = "mixed"
                script.chunks = [replace(chunk, side=None) for chunk in script.chunks]
    shown = frames_shown(shark, record(tmp_path / carrier, *scripts), "-2", "-Y", "frame")
    assert [summary.partition(":")[0] for summary in shown] == expected * 3


def test_two_lines_stay_apart_when_the_first_pass_hides_their_interfaces(shark, tmp_path):
    first = Script("shtrih-kkt", serial_link("COM1")).host(CASH_IN[:5]).host(CASH_IN[5:], 4).device(CASH_IN_REPLY, 4)
    second = Script("pilot", serial_link("COM2")).wait(1).host("01 05 00 01").host("7A 00 F9 E2", 4)
    first.chunks = sorted(first.chunks + second.chunks, key=lambda chunk: chunk.time)
    shown = frames_shown(shark, record(tmp_path / "a.pcapng", first), "-2")
    assert shown == [ASKED, "Request 122 Get hardware and firmware versions", ANSWERED]


def test_tcp_is_desegmented_on_the_first_pass_too(shark, tmp_path):
    script = Script("shtrih-kkt", tcp_link()).host("05").device("15").host(CASH_IN)
    script.device(b"\x06" + CASH_IN_REPLY[:3]).device(CASH_IN_REPLY[3:6]).device(CASH_IN_REPLY[6:] + b"\xff")
    rows = shark.rows(record(tmp_path / "a.pcap", script), INFO, "tcp.segment.count", "shtrih_kkt.request_in")
    assert [info for info, *_ in rows[:3]] == ["ENQ", "NAK", ASKED]
    assert rows[3][0].startswith("ACK")
    assert rows[5] == (f"{ANSWERED}; filler", "3", "3")


def test_parts_of_a_serial_frame_point_to_the_whole(shark, tmp_path):
    script = Script("shtrih-kkt").host(CASH_IN[:4]).host(CASH_IN[4:])
    rows = shark.rows(record(tmp_path / "a.pcapng", script), INFO, "shtrih_kkt.reassembled_in", options=["-2"])
    assert rows == [("[part of a frame]", "2"), (ASKED, "")]


def test_a_frame_that_is_never_finished_does_not_swallow_the_next(shark, tmp_path):
    script = Script("shtrih-kkt").host(CASH_IN).device(CASH_IN_REPLY).host(CASH_IN[:7]).host("05", 500).device("15")
    script.host(CASH_IN[:6]).host(CASH_IN, 100).device(b"\xfe\xf8" + CASH_IN_REPLY)
    cut = "Request 50h Cash in [cut short]"
    expected = [ASKED, ANSWERED, cut, "ENQ", "NAK", cut, ASKED]
    assert shark.column(record(tmp_path / "a.pcapng", script), INFO, "-2") == [*expected, f"Noise: FE F8; {ANSWERED}"]
    # An export's comment tells so at once.
    assert shark.column(exported(tmp_path / "b.pcapng", exchanges_of(script), "ru"), INFO)[:7] == expected


def test_register_and_scale_are_told_apart_even_with_the_sides_swapped(shark, tmp_path):
    register = Script("shtrih-kkt", serial_link("COM1")).exchange(0x13, {"password": 30}, {"operator": 30})
    scale = Script("shtrih-print", replace(serial_link("COM2"), directions="guessed"))
    scale.exchange(0xFC, {}, {"device_type": 1, "device_subtype": 1}).exchange(0x13, {"password": "0030"})
    scale.chunks = [replace(chunk, side=DEVICE if chunk.side == HOST else HOST) for chunk in scale.chunks]
    options = ["-2", "-Y", "shtrih_kkt.command || shtrih_print.command"]
    rows = shark.rows(record(tmp_path / "a.pcapng", register, scale), PROTOCOL, INFO, options=options)
    assert [(protocol, *info.split()[:2]) for protocol, info in rows] == [
        (protocol, side, code)
        for protocol, code in (("Shtrih-KKT", "13h"), ("Shtrih-Print", "FCh"), ("Shtrih-Print", "13h"))
        for side in ("Request", "Reply")
    ]


def test_bytes_outside_frames(shark, tmp_path):
    prim = Script("prim", serial_link("COM1")).host("10 30").device("7A").exchange(0x70)
    prim.host("Привет\n".encode("cp866")).host("1B 1B")
    scale = Script("shtrih-print", serial_link("COM2")).exchange(0x13, {"password": "0030"}).host(b"4601234567893\r\n")
    held = Script("shtrih-print", udp_link()).request(0x13, {"password": "0030"}).device("0B 00 C0 07 02 D0 07")
    bare = Script("shtrih-kkt", replace(serial_link("log"), bare_payloads=True)).host(CASH_IN[2:-1])
    path = record(tmp_path / "a.pcapng", prim, scale, held, bare)
    columns = ("prim.control", "prim.text", "shtrih_print.barcode", "shtrih_print.address", "shtrih_kkt.amount")
    # From 4.4 on, tshark doubles a backslash in a field.
    assert [text.replace("\\\\", "\\") for row in shark.rows(path, *columns) for text in row if text] == [
        "status-request", "status", "printer-data", "Привет\\x0a", "leave-printer-mode",
        "4601234567893", "192.0.2.7", "123.45",
    ]  # fmt: skip


def test_the_labels_can_be_russian(tshark, tmp_path):
    (tmp_path / "ru.lua").write_text(dissector_script("ru"), encoding="utf-8")
    path = record(tmp_path / "a.pcapng", Script("shtrih-kkt").host(CASH_IN))
    tree = Shark(tshark, tmp_path, tmp_path / "ru.lua").text(path, "-V", "-Y", "shtrih_kkt.amount == 123.45")
    assert "Запрос 50h Внесение: 123.45" in tree
    assert "Сумма: 123.45" in tree


def foreign_rtac(path, frames):
    packets = [struct.pack(">IIBBH", 0, 0, 1 + index % 2, 0, 0) + frame for index, frame in enumerate(frames)]
    records = (
        struct.pack("<IIII", index, 0, len(packet), len(packet)) + packet for index, packet in enumerate(packets)
    )
    path.write_bytes(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 250) + b"".join(records))
    return path


@pytest.mark.parametrize(
    ("dissector", "frames"),
    [
        (
            "mbrtu",
            ["01 03 00 00 00 0A C5 CD", "01 03 02 00 01 79 84", "02 03 00 00 00 01 84 39", "06 03 00 00 00 01 85 BD"],
        ),
        ("dnp3", ["05 64 05 C9 01 00 00 04 A6 57", "05 64 05 0B 00 04 01 00 5A 96"]),
    ],
)
def test_other_serial_protocols_dissect_as_before(shark, stock_shark, tmp_path, dissector, frames):
    path = foreign_rtac(tmp_path / "a.pcap", map(bytes.fromhex, frames))
    options = ("-2", "-d", f"rtacser.data,{dissector}")
    before = stock_shark.rows(path, PROTOCOL, INFO, options=options)
    assert shark.rows(path, PROTOCOL, INFO, options=options) == before
    assert not any("RTAC" in protocol for protocol, _ in before)


def test_other_traffic_on_our_ports_and_elsewhere_is_declined(shark, stock_shark, tmp_path):
    rng, scripts = random.Random(3), []
    for port in (1111, 7777, 7778, 12345, 40123):
        for link in (udp_link("192.0.2.1:50001", f"192.0.2.9:{port}"), tcp_link(port)):
            script = Script("pilot", link).host(b"GET / HTTP/1.1\r\n\r\n").device("06").host("02 03 41 42 43 44 45")
            for _ in range(40):
                rng.choice([script.host, script.device])(
                    bytes([rng.choice(b"\1\2\3\5\x17\x18\x82\x8f")]) + rng.randbytes(30)
                )
            scripts.append(script)
    path = record(tmp_path / "a.pcap", *scripts)
    assert shark.rows(path, PROTOCOL, INFO, options=["-2"]) == stock_shark.rows(path, PROTOCOL, INFO, options=["-2"])


def test_captures_of_other_programs_need_no_set_up(shark, cases):
    for name in ("formats/rtac.pcap", "formats/tcp.pcap", "formats/udp.pcap", "incidents/scale-locked-out.pcap"):
        frames = sum(bool(event.message) for exchange in exchanges_in(cases / name) for event in exchange.events)
        assert len(frames_shown(shark, cases / name)) == frames > 0, name


def test_random_and_truncated_bytes_raise_no_lua_error(shark, tmp_path):
    rng, scripts = random.Random(4), []
    for link in (serial_link, udp_link, tcp_link):
        for script in conversations():
            own = (
                link(f"COM{len(scripts)}")
                if link is serial_link
                else replace(link(), host=link().host._replace(port=50000 + len(scripts)))
            )
            sound = script.chunks = [replace(chunk, link=own) for chunk in script.chunks]
            frames = [chunk for chunk in sound if len(chunk.data) > 1]
            spoilt = [(chunk, chunk.data[:size]) for chunk in frames[:2] for size in range(1, min(len(chunk.data), 30))]
            for chunk in rng.choices(frames, k=40):
                at = rng.randrange(len(chunk.data))
                spoilt.append((chunk, chunk.data[:at] + rng.randbytes(rng.randint(1, 3)) + chunk.data[at + 1 :]))
                spoilt.append(
                    (chunk, script.framing.build(rng.randbytes(rng.randint(1, 40)).translate(None, b"\2\3") + b"a"))
                )
            for chunk, data in spoilt:
                script.chunks = [
                    *script.chunks,
                    replace(chunk, data=data, time=script.wait(rng.choice([1, 4000])).now + MILLISECOND),
                ]
            scripts.append(script)
    tree = shark.text(record(tmp_path / "a.pcapng", *scripts), "-2", "-V")
    assert all(tree.count(sign) > 100 for sign in ("[cut short]", "[bad checksum]", "Noise: ", "Unknown command"))
