"""A wrong speed, a restart, and the noise that is neither."""

import random
from itertools import permutations

import pytest

from analyzer.redaction.exchanges import redacted
from analyzer.stray_bytes.wrong_speed import as_received, speed_evidence
from captures.chunk import DEVICE, HOST
from dissectors.registry import PROTOCOL_IDS
from scripts.synthetic import Script
from tests.analyzer.test_detection import QUERIES, talk
from tests.support.analysis import exchanges_of, finding_ids, findings
from tests.support.foreign import FOREIGN, played, turns

SPEEDS = (2400, 4800, 9600, 19200, 38400, 57600, 115200)
RATIOS = sorted({heard / sent for sent, heard in permutations(SPEEDS, 2)})
each_protocol = pytest.mark.parametrize("protocol", PROTOCOL_IDS)


@pytest.mark.parametrize(
    ("sent", "ratio", "heard"),
    [("15", 1, "15"), ("00 FF A5", 1, "00 FF A5"), ("15", 2, "66 E0"), ("05", 12, "00 00 00"), ("05", 1 / 4, "FE")],
)
def test_what_a_port_reads(sent, ratio, heard):
    assert as_received(bytes.fromhex(sent), ratio) == bytes.fromhex(heard)


@each_protocol
def test_a_capture_at_every_wrong_speed(protocol):
    """A port that is too slow yields nearly random bytes, which may be left as unknown, but never as healthy."""
    told = {}
    for ratio in RATIOS:
        reads = [(chunk.side, as_received(chunk.data, ratio)) for chunk in talk(protocol, times=12)]
        found = findings(exchanges_of(played([read for read in reads if read[1]])), "info", "warning", "error")
        told[ratio] = {finding.id for finding in found}
        assert told[ratio] in ({"wrong-baud"}, {"unknown-device"}) or not any(data for _, data in reads), ratio
        assert ratio < 1 or [finding.facts for finding in found] == [{"receiver": "faster"}], ratio
    assert sum(ids == {"wrong-baud"} for ratio, ids in told.items() if ratio < 1) >= 4


@each_protocol
@pytest.mark.parametrize("ratio", [ratio for ratio in RATIOS if ratio > 1])
def test_a_device_that_answers_at_a_lower_speed(protocol, ratio):
    script = Script(protocol)
    for chunk in talk(protocol, times=6):
        if chunk.side == DEVICE:
            script.device(as_received(chunk.data, ratio))
        elif chunk.data != b"\x06":
            script.host(chunk.data, 500)
    assert "wrong-baud" in finding_ids(exchanges_of(script), "error"), finding_ids(exchanges_of(script))


def test_other_bytes_are_no_wrong_speed():
    generator = random.Random(5)
    texts = ["Итого к оплате: 1250,00 руб. Спасибо за покупку!\r\n" * 4, "Total due 12.50, thank you\r\n" * 6]
    samples = [text.encode(encoding) for text in texts for encoding in ("cp866", "cp1251", "utf-8")]
    samples += [generator.randbytes(size) for size in (16, 64, 1000) for _ in range(50)]
    samples += [b"".join(data for _, data in reads) * 5 for reads in FOREIGN.values()]
    samples += [b"".join(chunk.data for chunk in talk(protocol)) for protocol in PROTOCOL_IDS]
    assert [sample for sample in samples if speed_evidence(sample).clear] == []


def interrupted(protocol, *bursts, after=3000):
    script = Script(protocol).exchange(*QUERIES[protocol]).exchange(*QUERIES[protocol])
    for burst in bursts:
        script.device(burst, 2000)
    return script.wait(after).exchange(*QUERIES[protocol]).exchange(*QUERIES[protocol])


def standing(exchanges):
    found = findings(exchanges)
    return [finding for finding in found if not any(other.supersedes is finding for other in found)]


@each_protocol
@pytest.mark.parametrize(
    ("bursts", "sign"),
    [
        ([b"C", b"C", b"\0", b"C", b"\x18\x18\x18Xmodem sync error\r\nsecure bootloader V.1\r\n"], "banner"),
        ([b"\r\nU-Boot 2016.05\r\n", b"DRAM: 64 MiB\r\n", b"Starting kernel ...\r\n"], "banner"),
        ([b"FR-01 firmware 4.2 (c) 2019\r\n"], "banner"),
        (["Самотестирование: норма\r\n".encode("cp866")], "banner"),
        ([b"C", b"C", b"C", b"C"], "bootloader"),
        ([b"\0"], "power-pulse"),
        ([b"\xf8"], "power-pulse"),
    ],
)
def test_a_restart_is_said_once(protocol, bursts, sign):
    exchanges = exchanges_of(interrupted(protocol, *bursts))
    assert [(finding.id, finding.facts["sign"]) for finding in standing(exchanges)] == [("device-restart", sign)]
    assert [finding.id for finding in standing(list(redacted(exchanges)))] == ["device-restart"]


def test_each_restart_is_found():
    script = interrupted("pilot", b"bootloader 1.2\r\n").exchange(123).device(b"bootloader 1.2\r\n", 5000)
    assert finding_ids(exchanges_of(script.wait(3000).exchange(123))) == ["device-restart"] * 2


def test_a_banner_stays_text_and_is_redacted():
    exchanges = exchanges_of(interrupted("pilot", "Касса №\u202e 0012345678, ООО Ромашка\r\n".encode()))
    assert "\u202e" not in findings(exchanges)[0].text.en
    assert "0012345678" not in str([(each.text, each.facts) for each in findings(list(redacted(exchanges)))])


@each_protocol
@pytest.mark.parametrize("burst", [b"\x7e\x41", b"\x5a", b"Milk 3.2% 1 l   ", b"4601234567893\r\n"])
def test_other_stray_bytes_are_no_restart(protocol, burst):
    assert "device-restart" not in finding_ids(exchanges_of(interrupted(protocol, burst)))


def test_a_pulse_that_comes_with_a_reply_is_interference():
    script = Script("shtrih-kkt").exchange(0x13, {"password": 30}).request(0x13, {"password": 30})
    assert finding_ids(exchanges_of(script.device("00").reply(0x13))) == ["noise"]


def test_the_hosts_text_is_no_restart():
    script = played([(HOST, b"starting the driver\r\n")], Script("pilot").exchange(123)).exchange(123)
    assert finding_ids(exchanges_of(script)) == ["noise"]


def test_a_banner_at_the_start_of_a_capture():
    assert finding_ids(exchanges_of(played(turns(None, b"secure bootloader V.118\r\n")))) == ["device-restart"]
