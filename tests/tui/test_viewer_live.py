"""The viewer on live sources."""

import errno

from textual import events

from analyzer.store import exchanges as store_module
from captures.live.settings import LineSettings, RecordingSettings
from captures.live.tap import Tap
from captures.source import CaptureError, Notice
from scripts.synthetic import Script, serial_link
from tests.support.live import Cable, needs_ptys
from tests.support.viewer import PASSWORD, Wire, cash_in, poll, register, viewing
from tui.app import viewer as viewer_module


def send_cash(wire, amounts):
    for amount in amounts:
        cash_in(wire.script, f"{amount}.00")
    wire.send()


async def test_a_request_shows_as_pending_and_completes_in_place():
    wire = Wire(register())
    async with viewing(wire) as user:
        await user.sees("No traffic yet", "● LIVE")
        wire.script.request(0x50, {**PASSWORD, "amount": "12.50"})
        wire.send()
        await user.sees("waiting…", "12.50")
        place = user.lines.index(user.line_with("12.50"))
        assert user.lines[place].startswith(" …")
        wire.script.reply(0x50)
        wire.send()
        await user.sees("#2 50h Cash in  OK")
        assert "12.50" in user.lines[place] and "OK" in user.lines[place]
        assert user.app.rows.count == 2


async def test_an_exchange_that_overtakes_another_conversations_shows_at_once_with_its_final_number():
    slow = register().request(0x50, {**PASSWORD, "amount": "11.11"})
    quick = Script("shtrih-kkt", serial_link("COM2")).wait(5000).exchange(0xFC, reply={"device_name": "ШТРИХ-М"})
    slow.chunks += cash_in(quick, "22.22").chunks
    wire = Wire(slow)
    async with viewing(wire) as user:
        wire.send()
        await user.sees("#4 50h Cash in  OK", "waiting…", "11.11")
        slow.wait(6000).reply(0x50)
        wire.send()
        await user.until(lambda: user.app.feed.store.end == 5)
        assert [str(user.app.feed.store.get(index).request.fields["amount"]) for index in (2, 4)] == ["11.11", "22.22"]


async def test_a_poll_that_hangs_comes_out_of_the_fold():
    wire = Wire(poll(register(), 3).request(0x10, PASSWORD))
    async with viewing(wire) as user:
        wire.send()
        await user.sees("Polling ×3", "waiting…")


async def test_a_finding_that_grows_is_shown_as_it_is_now():
    def print_on(polls):
        for _ in range(polls):
            wire.script.exchange(0x10, PASSWORD, {"mode": {"number": 2}, "submode": 5}, takes=2000)
        wire.send()

    wire = Wire(register())
    async with viewing(wire, (160, 50)) as user:
        print_on(20)
        await user.sees("exchanges: 21", "Polling", "#21 10h")
        await user.press("n")
        await user.sees("#17).")
        print_on(12)
        await user.sees("#33).")


async def test_following_stops_when_the_user_scrolls_and_counts_what_waits():
    wire = Wire(register())
    async with viewing(wire) as user:
        send_cash(wire, range(1, 30))
        await user.sees("#30 50h")
        await user.press("up")
        send_cash(wire, range(30, 35))
        await user.sees("↓ 5 new", "#29 50h")
        await user.press("end")
        send_cash(wire, [99])
        await user.sees("#36 50h")
        await user.loses_sight_of("new")
        user.app.rows.post_message(events.MouseScrollUp(user.app.rows, 1, 1, 0, 0, 0, False, False, False))
        await user.until(lambda: not user.app.rows.following)


async def test_a_pause_holds_the_screen_and_loses_nothing():
    wire = Wire(register())
    async with viewing(wire) as user:
        send_cash(wire, [11])
        await user.sees("#2 50h")
        await user.press("space")
        send_cash(wire, [22, 33])
        await user.sees("PAUSED", "↓ 2 new")
        assert "22.00" not in user.screen
        await user.press("space")
        await user.sees("22.00", "#4 50h")


async def test_a_filter_goes_on_with_the_capture():
    wire = Wire(register())
    async with viewing(wire, filter_text="amount > 20") as user:
        send_cash(wire, [11, 22, 12, 33])
        await user.sees("2 of 5", "22.00", "#5 50h")
        assert "12.00" not in user.screen


async def test_notices_drops_and_a_failure_show_in_the_app():
    wire = Wire(register())
    async with viewing(wire) as user:
        wire.send()
        wire.drops = 7
        wire.notices.append(Notice("COM1 is unplugged.", "COM1 отключён."))
        await user.sees("COM1 is unplugged.", "drops: 7", "not recording", "#1 FCh")
        wire.fail(CaptureError("The adapter broke.", "Адаптер сломался."))
        await user.sees("The adapter broke.", "FAILED", "#1 FCh")
        await user.press("l m")
        await user.sees("Адаптер сломался.", "COM1 отключён.")


async def test_a_long_capture_drops_its_oldest_exchanges(monkeypatch):
    monkeypatch.setattr(store_module, "SEGMENT_EXCHANGES", 10)
    monkeypatch.setattr(viewer_module, "LIVE_SEGMENTS", 2)
    wire = Wire(cash_in(register(), "1.00", error=0x4E))
    async with viewing(wire) as user:
        wire.send()
        await user.sees("#2 50h")
        await user.press("home")
        send_cash(wire, range(53))
        await user.sees("exchanges: 55", "#41 50h")
        await user.until(lambda: user.app.rows.count == 15)
        await user.press("3 enter")
        await user.sees("oldest exchanges have left")


@needs_ptys
async def test_a_tap_on_a_real_pty_shows_its_pairs_and_its_recording(tmp_path):
    cable = Cable(tmp_path / "tty")
    tap = Tap([cable.path], LineSettings(), RecordingSettings(tmp_path / "shop.pcapng"))
    try:
        async with viewing(tap, (160, 50)) as user:
            cable.write(b"".join(chunk.data for chunk in cash_in(register(), "12.50").chunks))
            await user.sees("#2 50h Cash in  OK", "shop.pcapng", "/s")
        assert tap.stopping
    finally:
        tap.close()
        cable.unplug()


async def test_a_full_disk_stops_decoding_and_keeps_the_rows(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    wire = Wire(register())
    async with viewing(wire) as user:
        wire.send()
        await user.sees("#1 FCh")
        monkeypatch.setattr(user.app.feed.store, "add", refuse)
        send_cash(wire, [1])
        await user.sees("No space left on device", "FAILED", "#1 FCh")
