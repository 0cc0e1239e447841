import signal
import time

import pytest

from analyzer.pipeline.detection.baud_probe import line_speeds
from captures.chunk import DEVICE, HOST
from tests.support.live import in_background, needs_ptys, recorded, stream_of, wait_until
from tests.support.register import CASH_IN, CASH_IN_EXCHANGE, CASH_IN_REPLY, frame

pytestmark = needs_ptys


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tap.pcapng"


def play_exchange(host, device, path):
    """Two ptys have no common order, so each turn waits until the last is in the recording."""

    def size():
        return sum(len(chunk.data) for chunk in recorded(path))

    for from_host, data in CASH_IN_EXCHANGE:
        expected = size() + len(data)
        (host if from_host else device).write(data)
        wait_until(lambda expected=expected: size() == expected)


@pytest.mark.parametrize("order", [1, -1], ids=["host first", "device first"])
def test_pairs_appear_while_it_runs_whichever_wire_is_named_first(capture, cable, path, order):
    host, device = cable("host"), cable("device")
    tap = capture("tap", *[host.path, device.path][::order], "-w", path)
    play_exchange(host, device, path)
    (pair,) = wait_until(lambda: tap.pairs)
    assert (pair["protocol"], pair["command"]["code"]) == ("shtrih-kkt", 0x50)
    assert pair["request"]["fields"] == {"password": 30, "amount": "12.50"}
    assert pair["reply"]["hex"] == CASH_IN_REPLY.hex()
    tap.stop(signal.SIGINT)
    assert len(tap.messages) == 1
    assert not host.has_input() and not device.has_input()


def test_one_port_in_a_pipe_prints_text(launch, cable):
    wire = cable("both")
    tap = launch("tap", wire.path, "--lang", "ru")
    tap.wait_for_message("listening")
    wire.write(b"".join(data for _, data in CASH_IN_EXCHANGE))
    wait_until(lambda: any("Внесение" in line for line in tap.lines))
    tap.stop()


def test_redacted_pairs_are_printed_live(capture, cable):
    wire = cable("both")
    tap = capture("tap", wire.path, "--redact")
    wire.write(b"".join(data for _, data in CASH_IN_EXCHANGE))
    (pair,) = wait_until(lambda: tap.pairs)
    tap.stop()
    assert (pair["request"]["fields"]["amount"], pair["request"]["checksum"]) == ("12.50", "ok")
    assert pair["request"]["fields"]["password"] != 30


def test_baud_auto_moves_on_from_garbage_and_keeps_the_first_frames(capture, cable):
    wire, second_speed = cable("both"), line_speeds()[1]
    tap = capture("tap", wire.path, "--baud", "auto")
    wire.write(b"\x80\xf8\x00\x78" * 256)
    wait_until(lambda: wire.runs_at(second_speed))
    wire.write(b"".join(data for _, data in CASH_IN_EXCHANGE))
    tap.wait_for_message(f"{second_speed} baud")
    tap.stop()
    assert [pair["request"]["hex"] for pair in tap.pairs] == [CASH_IN.hex()]


def test_921600_baud_both_ways_loses_no_byte(capture, cable, path):
    bytes_per_second = 921_600 // 10
    streams = [
        b"".join(frame(head + number.to_bytes(2) * 100) for number in range(2 * bytes_per_second // 200))
        for head in (b"\x17\x1e\0\0\0", b"\x1f\0")
    ]
    wires = cable("host"), cable("device")
    tap = capture("tap", *(wire.path for wire in wires), "--baud", 921_600, "-w", path)

    def transmit(wire, data):
        start = time.monotonic()
        for at in range(0, len(data), 64):
            time.sleep(max(0, start + at / bytes_per_second - time.monotonic()))
            wire.write(data[at : at + 64])

    for sender in [in_background(transmit, *pair) for pair in zip(wires, streams, strict=True)]:
        sender.join()
    wait_until(lambda: [stream_of(recorded(path), side) for side in (HOST, DEVICE)] == streams)
    # Stopping does not wait long for a decoder that is behind.
    wait_until(lambda: len(tap.lines) >= len(streams[0]) // 210)
    tap.stop()
    parts = [part for record in tap.records for part in (record["request"], record["reply"], *record["events"]) if part]
    assert sum(len(part["hex"]) // 2 for part in parts) == sum(map(len, streams))


def test_whatever_was_printed_before_kill_9_is_in_the_recording(capture, decode, cable, path):
    wire = cable("both")
    tap = capture("tap", wire.path, "-w", path)
    wire.write(b"".join(data for _, data in CASH_IN_EXCHANGE) * 50)
    wait_until(lambda: len(tap.pairs) == 50)
    tap.process.kill()
    assert tap.wait() == -signal.SIGKILL
    saved = decode(path)
    assert [(pair["time"], pair["request"]) for pair in saved.pairs] == [(p["time"], p["request"]) for p in tap.pairs]
    assert saved.messages == []


def test_an_unplugged_adapter_is_marked_awaited_and_resumed(capture, cable, path):
    host, device = cable("host"), cable("device")
    tap = capture("tap", host.path, device.path, "-w", path)
    play_exchange(host, device, path)
    device.unplug()
    tap.wait_for_message("is unplugged")
    device.plug()
    tap.wait_for_message("resumed")
    play_exchange(host, device, path)
    tap.stop()
    assert len(tap.pairs) == 2
    kinds = [event["kind"] for record in tap.records for event in record["events"]]
    assert [kind for kind in kinds if kind in ("unplugged", "resumed")] == ["unplugged", "resumed"]


def test_rotation(capture, cable, path):
    wire = cable("both")
    tap = capture("tap", wire.path, "-w", path, "--rotate-size", "1K", "--rotate-keep", 2)
    while not path.with_name("tap_00003.pcapng").exists():
        printed = len(tap.lines)
        wire.write(b"".join(data for _, data in CASH_IN_EXCHANGE) * 10)
        wait_until(lambda printed=printed: len(tap.lines) > printed)
    tap.stop()
    assert len(list(path.parent.glob("*.pcapng"))) == 2
    assert not path.exists()
