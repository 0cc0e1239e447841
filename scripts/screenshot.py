"""Plays the demo in the real app and saves its screen: python -m scripts.screenshot [--lang ru] [--size 80x24]."""

import argparse
import asyncio
import os
import time
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from rich.color import Color
from textual.app import App
from textual.strip import Strip

from analyzer.pipeline.analysis import Analysis
from captures.samples import demo_source
from dissectors.language import Language
from tui.app.viewer import Viewer

_CELL_WIDTH, _CELL_HEIGHT, _BASELINE = 9, 18, 14
_MARGIN = 10
_FONT = 'font-family="\'DejaVu Sans Mono\',Menlo,Consolas,monospace" font-size="15"'
_SPEED = 20
# To the item whose sum is off, and down to that field.
_KEYS = "home n n n enter" + " down" * 14


def screen_lines(app: App[Any]) -> list[Strip]:
    return app.screen._compositor.render_strips()


def picture(app: App[Any]) -> str:
    """Textual's own export loads a font from the web; this places each word itself, so any font will do."""
    width, height = app.size.width * _CELL_WIDTH + 2 * _MARGIN, app.size.height * _CELL_HEIGHT + 2 * _MARGIN
    shapes = [shape for row, strip in enumerate(screen_lines(app)) for shape in _shapes(strip, row)]
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {_FONT}>',
            f'<rect width="{width}" height="{height}" rx="8" fill="{app.current_theme.background}"/>',
            *sorted(shapes, key=lambda shape: shape.startswith("<text")),
            "</svg>\n",
        ]
    )


def _shapes(strip: Strip, row: int) -> Iterator[str]:
    x, y = _MARGIN, _MARGIN + row * _CELL_HEIGHT
    for segment in strip.simplify():
        style, width = segment.style, segment.cell_length * _CELL_WIDTH
        if style and style.color and style.bgcolor:
            ink, paper = (style.bgcolor, style.color) if style.reverse else (style.color, style.bgcolor)
            box = f'x="{x}" y="{y}" width="{width}" height="{_CELL_HEIGHT}"'
            yield f'<rect {box} fill="{_hex(paper)}" shape-rendering="crispEdges"/>'
            yield from _words(segment.text, x, y, f'fill="{_hex(ink)}"' + ' font-weight="bold"' * bool(style.bold))
        x += width


def _words(text: str, x: int, y: int, look: str) -> Iterator[str]:
    spans = []
    for word in text.split(" "):
        if word:
            spans.append(f'<tspan x="{x}" textLength="{len(word) * _CELL_WIDTH}">{escape(word)}</tspan>')
        x += (len(word) + 1) * _CELL_WIDTH
    if spans:
        yield f'<text y="{y + _BASELINE}" {look}>{"".join(spans)}</text>'


def _hex(colour: Color) -> str:
    return colour.get_truecolor().hex


async def _play(language: Language, size: tuple[int, int], keys: list[str]) -> str:
    app = Viewer(Analysis(demo_source(_SPEED)), language)
    async with app.run_test(size=size) as pilot:
        while not app.feed.finished:
            await pilot.pause(0.1)
        await pilot.pause(0.3)
        await pilot.press(*keys)
        await pilot.pause(0.3)
        return picture(app)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lang", choices=("en", "ru"), default="en")
    parser.add_argument("--size", default="150x46")
    parser.add_argument("--keys", default=_KEYS, help="what to press once the demo has played")
    parser.add_argument("-o", "--output", type=Path, default=Path(__file__).parents[1] / "docs" / "screenshot.svg")
    args = parser.parse_args()
    os.environ.pop("NO_COLOR", None)
    if hasattr(time, "tzset"):
        os.environ["TZ"] = "UTC"
        time.tzset()
    width, height = map(int, args.size.split("x"))
    args.output.write_text(asyncio.run(_play(args.lang, (width, height), args.keys.split())), encoding="utf-8")


if __name__ == "__main__":
    main()
