import json
import random
from dataclasses import replace

import pytest

from analyzer.pipeline.analysis import Analysis
from analyzer.redaction.exchanges import redacted
from captures.chunk import DEVICE, HOST, Chunk
from dissectors.foreign import FOREIGN_DEVICES, foreign_device
from scripts.synthetic import Chunks, Script, serial_link, udp_link
from tests.support.analysis import exchanges_of, finding_ids, findings, tillscope
from tests.support.foreign import FOREIGN, POS2_STATE, played, shtrih_framed, turns

ALL = ("info", "warning", "error")
SCALE_STATE = shtrih_framed("3A 30303330", "3A 00 15 E204 0000 00")


def only_finding(exchanges):
    (finding,) = findings(exchanges, *ALL)
    assert not any(exchange.protocol or exchange.subject for exchange in exchanges)
    return finding


def test_every_signature_has_a_sample():
    assert {device.id for device in FOREIGN_DEVICES} <= set(FOREIGN)


@pytest.mark.parametrize("times", [1, 3, 300])
@pytest.mark.parametrize("device", FOREIGN)
def test_a_look_alike_is_named_once_and_keeps_its_bytes(device, times):
    exchanges = exchanges_of(played(FOREIGN[device] * times))
    finding = only_finding(exchanges)
    assert (finding.id, finding.severity, finding.facts) == ("unknown-device", "warning", {"looks_like": device})
    assert [(event.side, event.data) for exchange in exchanges for event in exchange.events] == FOREIGN[device] * times


@pytest.mark.parametrize("device", FOREIGN)
def test_however_the_reads_are_cut(device):
    reads = [(side, bytes([byte])) for side, data in FOREIGN[device] * 3 for byte in data]
    assert only_finding(exchanges_of(played(reads))).facts == {"looks_like": device}


def test_random_bytes_are_unknown_and_get_no_name():
    generator = random.Random(1)
    for _ in range(200):
        reads = turns(*(generator.randbytes(generator.randint(8, 90)) for _ in range(6)))
        finding = only_finding(exchanges_of(played(reads)))
        assert (finding.id, finding.facts) == ("unknown-device", {"looks_like": None})
        assert foreign_device([generator.randbytes(2000)]) is None


@pytest.mark.parametrize("alphabet", [b"\x02", b"\x01", b"\x02\xff", b"\x01\x02\x17\x18\x82\x8f"])
def test_junk_of_start_bytes_is_never_decoded(alphabet):
    junk = bytes(random.Random(2).choices(alphabet, k=100_000))
    only_finding(exchanges_of(played([(DEVICE, junk[at : at + 4096]) for at in range(0, len(junk), 4096)])))


def test_sound_frames_with_nobodys_commands():
    reads = shtrih_framed("E5", "E5 00 01") + shtrih_framed("EA", "EA 00 00") + shtrih_framed("9E 07", "9E 00 0102")
    finding = only_finding(exchanges_of(played(reads)))
    assert (finding.id, finding.facts) == ("unknown-device", {"looks_like": None})


@pytest.mark.parametrize(
    ("protocol", "reads"),
    [
        ("shtrih-kkt", [shtrih_framed(f"{code} 1E000000", f"{code} 00 1E") for code in ("9E", "9D", "FF9E")]),
        ("shtrih-kkt", [shtrih_framed("13 1E000000", "13 00 1E 0102")] * 5),
        ("shtrih-kkt", [shtrih_framed("13 1E000000", "13 00 1E"), shtrih_framed("9E", "9E 00 01")] * 3),
        ("shtrih-print", [SCALE_STATE] * 5),
        ("shtrih-print", [SCALE_STATE, POS2_STATE, SCALE_STATE]),
        ("shtrih-print", [shtrih_framed("FC", "FC 00 01 01 01 03 00 00 41"), POS2_STATE, POS2_STATE]),
    ],
    ids=["unknown commands", "odd firmware", "some of each", "a scale", "one odd reply", "it names itself"],
)
def test_our_devices_stay_ours(protocol, reads):
    exchanges = exchanges_of(played([turn for exchange in reads for turn in exchange]))
    assert {exchange.protocol.id for exchange in exchanges} == {protocol}
    assert "unknown-device" not in finding_ids(exchanges, *ALL)


def test_a_weighing_module_stays_unknown_through_commands_that_a_label_scale_has_too():
    only_finding(exchanges_of(played(POS2_STATE + shtrih_framed("30 30303330", "30 00") * 300)))


def test_the_protocol_can_be_forced():
    exchanges = exchanges_of(played(POS2_STATE), protocol="shtrih-print")
    assert [exchange.code for exchange in exchanges] == [0x3A]
    assert "unknown-device" not in finding_ids(exchanges, *ALL)


def test_our_device_after_another_on_one_line():
    script = played(FOREIGN["at-modem"] * 256, Script("pilot"))
    exchanges = exchanges_of(script.exchange(123).exchange(123))
    assert finding_ids(exchanges) == ["unknown-device"]
    assert sum(exchange.succeeded for exchange in exchanges) == 2


def test_our_driver_on_the_port_of_another_device():
    script = Script("shtrih-kkt")
    for _ in range(8):
        script.host("02 05 10 1E 00 00 00 0B", 500).device(b"\r\nERROR\r\n")
    found = findings(exchanges_of(script))
    assert [finding.facts for finding in found if finding.id == "unknown-device"] == [{"looks_like": "at-modem"}]
    assert not {"wrong-baud", "device-restart"} & {finding.id for finding in found}


def test_a_piece_of_a_frame_is_too_little_to_tell():
    finding = only_finding(exchanges_of(played(turns(None, "1E 43 31 40 9C 14 64 00 B2 4E 41 21"))))
    assert (finding.id, finding.severity) == ("unknown-device", "info")


def test_redaction_keeps_the_finding_and_none_of_the_bytes():
    exchanges = list(redacted(exchanges_of(played(FOREIGN["barcode-scanner"]))))
    assert only_finding(exchanges).facts == {"looks_like": "barcode-scanner"}
    assert b"460" not in exchanges[0].events[0].data + exchanges[0].findings[0].evidence.data


@pytest.mark.parametrize(("transport", "is_unread"), [("serial", True), ("udp", False), ("tcp", False)])
def test_a_skipped_link_beside_a_decoded_one(transport, is_unread):
    ours = Script("pilot").exchange(123)
    link = replace(udp_link(), transport=transport, may_be_foreign=True)
    analysis = Analysis(Chunks([*ours.chunks, Chunk(link, HOST, random.Random(3).randbytes(200), ours.now)]))
    assert (len(list(analysis)), bool(analysis.unread()), len(analysis.remarks())) == (1, is_unread, 1)


def test_a_dump_that_may_be_anything_is_named_where_it_can_be():
    link = replace(serial_link(), directions="mixed", may_be_foreign=True)
    dump = Chunk(link, None, b"".join(data for _, data in FOREIGN["pirit"] * 3))
    assert only_finding(list(Analysis(Chunks([dump])))).facts == {"looks_like": "pirit"}


def test_a_drivers_marks_alone_admit_a_link():
    link = replace(serial_link(), may_be_foreign=True)
    (exchange,) = Analysis(Chunks([Chunk(link, HOST, b"", 0, mark="failure", note="No connection")]))
    assert [event.kind for event in exchange.events] == ["failure"]


def test_check_gives_no_tick(tmp_path):
    path = tmp_path / "module.txt"
    path.write_text("".join(f"{'->' if side == HOST else '<-'} {data.hex(' ')}\n" for side, data in POS2_STATE))
    assert "POS2" in tillscope("check", path, "--lang", "en").stdout.splitlines()[0]
    (finding,) = json.loads(tillscope("check", path, "--format", "json").stdout)["findings"]
    assert (finding["id"], finding["index"], finding["facts"]) == ("unknown-device", 1, {"looks_like": "shtrih-pos2"})
