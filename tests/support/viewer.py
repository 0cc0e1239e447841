"""Drives the Textual apps through the pilot, and reads what is on their screen."""

import asyncio
import queue
import time
from contextlib import asynccontextmanager

from analyzer.pipeline.analysis import Analysis
from captures.chunk import Idle
from captures.files import open_files
from captures.samples import DEMO
from captures.source import Source
from scripts.screenshot import screen_lines
from scripts.synthetic import Script
from tui.app.viewer import Viewer

# Only a failing test waits this long.
PATIENCE = 30
PASSWORD = {"password": 30}


def register():
    """A Shtrih register that has said what it is."""
    return Script("shtrih-kkt").exchange(0xFC, reply={"device_name": "ШТРИХ-М"})


def cash_in(script, amount, **options):
    return script.exchange(0x50, {**PASSWORD, "amount": amount}, **options)


def poll(script, times):
    for _ in range(times):
        script.exchange(0x10, PASSWORD, {"mode": {"number": 2}, "flags": {"receipt_roll": True, "receipt_paper": True}})
    return script


class Wire(Source):
    """A live source that gives what a script has written since the last `send`."""

    live = True

    def __init__(self, script):
        super().__init__("wire")
        self.script = script
        self._items = queue.Queue()

    def send(self):
        for chunk in self.script.chunks:
            self._items.put(chunk)
        self.script.chunks.clear()

    def fail(self, error):
        self._items.put(error)

    def close(self):
        self._items.put(None)

    def __iter__(self):
        now = self.script.now
        while True:
            try:
                item = self._items.get(timeout=0.01)
            except queue.Empty:
                yield Idle(now + 1_000_000_000)
                continue
            if item is None:
                return
            if isinstance(item, Exception):
                raise item
            now = item.time
            yield item


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def lines(self):
        return [strip.text for strip in screen_lines(self.app)]

    @property
    def screen(self):
        return "\n".join(self.lines)

    @property
    def segments(self):
        return [segment for strip in screen_lines(self.app) for segment in strip]

    def line_with(self, text):
        return next(line for line in self.lines if text in line)

    async def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.screen
            await asyncio.sleep(0.01)

    async def sees(self, *texts):
        await self.until(lambda: all(text in self.screen for text in texts))

    async def loses_sight_of(self, text):
        await self.until(lambda: text not in self.screen)

    async def press(self, keys):
        await self.pilot.press(*keys.split())

    async def answer(self, text):
        """Replaces what the open prompt holds."""
        await self.until(lambda: self.app.prompt.input.has_focus)
        self.app.prompt.input.value = text
        await self.press("enter")

    async def click(self, text, times=1):
        await self.sees(text)
        line = self.line_with(text)
        await self.pilot.click(offset=(line.index(text), self.lines.index(line)), times=times)


@asynccontextmanager
async def viewing(source=None, size=(80, 24), language="en", filter_text=""):
    """The demo as a file, unless a source is given. A file is read to its end first."""
    source = source or open_files([DEMO])
    app = Viewer(Analysis(source), language, filter_text)
    async with app.run_test(size=size) as pilot:
        user = User(pilot)
        if not source.live:
            await user.until(lambda: app.feed.finished and app.rows.selection.horizon == app.feed.store.end)
        yield user
