"""The viewer on saved captures."""

from functools import partial

import pytest

from analyzer.pipeline.analysis import Analysis
from captures.chunk import Link
from captures.files import open_files
from captures.source import Notice
from scripts.synthetic import ACK, ENQ, NAK, Script
from tests.support.viewer import PASSWORD, User, cash_in, poll, register, viewing
from tui.app.palette import DARK, LIGHT
from tui.app.viewer import Viewer

WIDE = 160, 50


def sale():
    item = {**PASSWORD, "quantity": "2", "price": "45.00", "name": "Чай"}
    return cash_in(register().exchange(0x80, item, takes=48), "12.50", error=0x4E)


def lit_text(user):
    lit = DARK.inks["lit"].bgcolor
    return [segment.text for segment in user.segments if segment.style and segment.style.bgcolor == lit][1:]


async def test_a_row_tells_the_whole_exchange():
    async with viewing(sale().source(), WIDE) as user:
        await user.sees("80h Sale")
        row = " ".join(user.line_with("80h Sale").split())
        assert row == "2 10:00:00.117 Shtrih COM1 80h Sale 2 × 45.00 Чай OK ✓ 2.0 50"
        assert user.line_with("Cash in").startswith(" ✗")
        assert "error 4Eh" in user.line_with("Cash in")


async def test_a_narrow_row_has_the_checksum_and_gives_an_error_the_room():
    async with viewing(cash_in(register(), "12.50", error=0x33).host("02 01 FC 00").device(NAK).source()) as user:
        await user.sees("Cash in")
        text = user.app.feed.store.get(2).error.text.en
        assert f"33h: {text} ✓" in user.line_with("Cash in")
        assert " ✗" in user.line_with("refused").partition("refused")[2]


async def test_a_fault_in_the_screen_prints_no_variables(capfd):
    def fail(password):
        raise LookupError

    app = Viewer(Analysis(sale().source()), "en")
    app.tick = lambda: fail("secret")
    with pytest.raises(LookupError):
        async with app.run_test() as pilot:
            await User(pilot).until(lambda: app.return_code)
    assert "secret" not in "".join(capfd.readouterr())


def test_a_fault_in_the_screen_is_raised_for_the_command_line_to_report():
    app = Viewer(Analysis(sale().source()), "en")
    app.tick, app.run = lambda: 1 / 0, partial(app.run, headless=True)
    with pytest.raises(ZeroDivisionError):
        app.run_in_terminal()


async def test_an_error_comes_with_its_advice():
    async with viewing(sale().source()) as user:
        await user.press("n")
        await user.sees("#3 50h Cash in", "24 hours", "What to do:")


async def test_polling_folds_and_unfolds():
    async with viewing(cash_in(poll(register(), 5), "1.00").source()) as user:
        await user.sees("Polling ×5")
        assert user.app.rows.count == 3
        await user.press("down enter")
        await user.loses_sight_of("Polling")
        assert (user.app.rows.count, user.app.rows.selected_index) == (7, 6)
        await user.press("z")
        await user.sees("Polling ×5")


async def test_a_folded_row_has_the_time_of_its_first_poll():
    async with viewing(poll(register(), 5).source(), WIDE) as user:
        await user.sees("Polling ×5")
        folded = user.line_with("Polling").split()[2]
        await user.press("z")
        await user.loses_sight_of("Polling")
        times = [line.split()[1] for line in user.lines if "COM1 " in line and "10h" in line]
        assert folded == times[0] != times[-1]


async def test_a_field_lights_its_bytes_and_a_byte_selects_its_field():
    async with viewing(sale().source(), WIDE) as user:
        await user.press("down")
        await user.click("Price")
        await user.until(lambda: lit_text(user)[:1] == ["94 11 00 00"])
        await user.press("up")
        await user.until(lambda: lit_text(user)[:1] == ["D0 07 00 00 00"])
        await user.click("D7 E0 E9")
        await user.until(lambda: "Чай" in user.app.exchanges.detail.entries[user.app.exchanges.detail.place].line[1][1])


async def test_flags_and_tags_are_unfolded():
    script = poll(register(), 1).exchange(0xFF0C, {**PASSWORD, "tags": [{"tag": 1021, "value": "Иванова"}]})
    async with viewing(script.source(), WIDE) as user:
        await user.press("down")
        assert sum(entry.indent > 2 for entry in user.app.exchanges.detail.entries) >= 2
        await user.press("down")
        await user.until(lambda: any(line.strip().startswith("1021") and "Иванова" in line for line in user.lines))


async def test_the_ladder_marks_a_pause_past_the_limit():
    script = register().host(ENQ, 40).device(NAK).host("02 05 10").host("1E 00 00 00 0B", 400).device(NAK)
    async with viewing(script.source()) as user:
        await user.press("2 right")
        await user.sees("ENQ", "NAK", "+2 ms", "! a pause of 400 ms after byte 3, past the byte timeout of 50 ms")


async def test_the_plots_lead_to_the_slowest_exchange():
    script = cash_in(cash_in(cash_in(register(), "1.00"), "2.00", takes=900), "3.00")
    async with viewing(script.source(), WIDE) as user:
        await user.press("2")
        await user.sees("By command", "█")
        assert user.line_with("50h Cash in").split()[-5:-1] == ["3", "27", "902", "902"]
        await user.click("50h Cash in", times=2)
        await user.sees("#3 50h Cash in", "+900 ms")


async def test_a_capture_with_no_times_says_so():
    script = Script("shtrih-kkt", Link("log")).host("02 01 FC FD").device(ACK)
    async with viewing(script.source()) as user:
        await user.press("2")
        await user.sees("gaps are not shown", "No reply times")
        assert " ms" not in user.screen


async def test_the_overviews_jump_to_their_exchanges():
    async with viewing() as user:
        rows, feed = user.app.rows, user.app.feed
        await user.press("3")
        await user.sees("What to do:")
        await user.press("enter")
        assert (user.app.view, rows.selected_index) == ("exchanges", feed.checkup.problems[0].indexes[0])

        await user.press("4")
        await user.sees("Receipt: sale", "Хлеб Бородинский")
        await user.press("enter")
        assert rows.selected.command.name.en == "Open receipt"

        await user.press("5")
        await user.click("Shtrih-Print scale", times=2)
        await user.sees(f"{feed.checkup.devices[1].exchanges} of {feed.checkup.exchanges}")
        assert {each.protocol.id for each in feed.store.read(rows.selection.indexes())} == {"shtrih-print"}


async def test_the_next_problem_goes_round():
    script = cash_in(cash_in(sale(), "1.00"), "2.00", error=0x4E)
    async with viewing(script.source()) as user:
        visited = []
        for key in ["n", "n", "n", "N"]:
            await user.press(key)
            visited.append(user.app.rows.selected_index)
        assert visited == [3, 5, 3, 5]


async def test_a_filter_narrows_the_list_and_a_typo_is_explained():
    async with viewing(sale().source()) as user:
        await user.press("f")
        await user.answer("eror = 4Eh")
        await user.sees("Did you mean “error”?", "Filter: eror = 4Eh")
        await user.answer("price > 40")
        await user.sees("1 of 3", "#2 80h Sale")
        assert "Cash in" not in user.screen
        await user.press("f")
        await user.answer("price > 50")
        await user.sees("No exchange matches")
        await user.press("escape")
        await user.sees("Cash in")


async def test_a_jump_drops_the_filter_that_hides_its_exchange():
    async with viewing(sale().source(), filter_text="command = 80h") as user:
        await user.sees("1 of 3")
        await user.press("3 enter")
        await user.sees("#3 50h Cash in", "exchanges: 3")


async def test_search_finds_text_bytes_and_conditions():
    async with viewing(cash_in(sale(), "7.00").source()) as user:
        for text, found in ("чай", "#2 "), ("02 01 FC", "#1 "), ("amount > 1", "#3 "), ("кофе", "was not found"):
            await user.press("slash")
            await user.answer(text)
            await user.sees(found, text)
        await user.press("slash")
        await user.answer("cash in")
        await user.sees("#4 ")
        await user.press("S")
        await user.sees("#3 ")


async def test_export_writes_all_or_the_filtered_rows_and_asks_before_replacing(tmp_path):
    path = tmp_path / "out.pcapng"

    def requests():
        return [chunk.data[2] for chunk in open_files([path]) if chunk.side == "host" and len(chunk.data) > 1]

    async with viewing(sale().source()) as user:
        await user.press("e")
        await user.answer(str(path))
        await user.sees("Wrote 3 exchanges")
        assert requests() == [0xFC, 0x80, 0x50]

        await user.press("f")
        await user.answer("error")
        await user.sees("1 of 3")
        for consent, message, codes in ("", "Nothing was", [0xFC, 0x80, 0x50]), ("yes", "Wrote 1", [0x50]):
            await user.press("e")
            await user.answer(str(path))
            await user.sees("Type yes")
            await user.answer(consent)
            await user.sees(message)
            assert requests() == codes

        await user.press("e")
        await user.answer(str(tmp_path / "absent" / "out.pcapng"))
        await user.sees("Cannot write")


async def test_copying():
    async with viewing(sale().source()) as user:
        await user.press("c")
        assert user.app.clipboard == "02 01 FC FD"
        await user.press("down C")
        assert "80h Sale  2 × 45.00 Чай" in user.app.clipboard
        assert "Price: 45.00" in user.app.clipboard


async def test_the_keys_work_on_a_russian_layout():
    async with viewing(sale().source()) as user:
        await user.press("д т")
        await user.sees("Обмены", "#3 50h Внесение", "Что делать:", "справка")
        await user.press("е comma")
        await user.sees("Клавиши")
        assert user.app.palette is LIGHT
        await user.press("escape й")
    assert user.app.return_code == 0


async def test_letters_in_a_prompt_are_text_and_under_a_sheet_do_nothing():
    async with viewing(sale().source()) as user:
        await user.press("f q l 2 space n")
        await user.sees("Filter: ql2 n")
        await user.press("escape question_mark 3 n")
        await user.sees("Keys")
        assert (user.app.view, user.app.rows.selected_index) == ("exchanges", 1)


async def test_the_mouse_opens_tabs_and_selects_rows():
    async with viewing(sale().source()) as user:
        await user.click("80h Sale")
        await user.sees("#2 80h Sale")
        await user.click("Devices")
        await user.sees("Framing")


async def test_no_color(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with viewing(sale().source()) as user:
        await user.press("t")
        await user.sees("✗")
        styles = [segment.style for segment in user.segments if segment.style]
        assert all(colour is None or colour.is_default for style in styles for colour in (style.color, style.bgcolor))
        assert any(segment.style and segment.style.reverse and "FCh" in segment.text for segment in user.segments)


async def test_text_from_the_wire_is_shown_and_not_obeyed():
    source = register().exchange(0x17, {**PASSWORD, "text": "[red]a[/]\x1b[2J\x07[@click=app.quit]"}).source()
    source.name = "[b]\x1b]0;x\x07"
    source.notices.append(Notice("[/nothing]\x1b[1m", ""))
    async with viewing(source, WIDE) as user:
        await user.sees(r"[/nothing]\x1b[1m", r"[b]\x1b]0;x\x07")
        await user.press("down")
        await user.until(lambda: user.screen.count(r"[red]a[/]\x1b[2J\x07[@click=app.quit]") == 2)
        assert all(line.isprintable() for line in user.lines)


async def test_a_file_with_no_traffic_says_so():
    async with viewing(Script("pilot").source()) as user:
        await user.sees("no POS traffic was found")
        await user.press("down enter n c C z e 2 left enter 3 enter 4 enter 5 enter m")
        await user.sees("Messages")


@pytest.mark.parametrize("size", [(80, 24), WIDE, (3, 12)])
async def test_every_view_of_the_demo_draws_in_russian(size):
    async with viewing(size=size, language="ru") as user:
        for key in ["n", "2", "3", "4", "5", "1", "end"]:
            await user.press(key)
            assert {len(line) for line in user.lines} == {size[0]}


@pytest.mark.parametrize("name", ["driver-logs/javapos.log", "real/shtrih-kkt-standard.txt"])
async def test_real_captures_open_with_no_protocol_named(cases, name):
    async with viewing(open_files([cases / name])) as user:
        await user.sees("FCh Device type  ШТРИХ-", "02 01 FC FD")


async def test_a_file_that_has_been_read_tells_its_verdict():
    async with viewing() as user:
        await user.sees(", at 10:00:39 (#", "Key 3")


async def test_the_detail_has_the_devices_state_and_what_changed():
    item = {**PASSWORD, "quantity": "2", "price": "45.00", "name": "Чай"}
    script = register().exchange(0x8D, PASSWORD).exchange(0x80, item).exchange(0x80, item)
    async with viewing(script.source(), WIDE) as user:
        await user.press("end")
        await user.sees("#4 80h", "90.00 → 180.00", "State  ")
        await user.press("up")
        await user.sees("#3 80h", "0.00 → 90.00")
