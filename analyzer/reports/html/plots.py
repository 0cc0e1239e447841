"""Latency as inline SVG. Times span several decades, so the scale is logarithmic."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import ceil, floor, log10

from analyzer.checkup import Occurrence, Point, Spread
from analyzer.reports.html.markup import Html, tag
from analyzer.wording.terms import IN_SECONDS, duration, time_of_day
from captures.chunk import MILLISECOND, SECOND
from dissectors.language import Language, Phrase

_WIDTH, _HEIGHT = 960, 240
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 16, 12, 28
_BAR_WIDTH, _BAR_HEIGHT, _BAR_MARGIN = 240, 14, 5
_X_TICKS = 5
_SECONDS_SUFFICE = 10 * SECOND
# Zero has no place on this scale.
_LEAST_MS = 0.1
_TITLE = Phrase("Reply time through the capture", "Время ответа на протяжении записи")


class LogScale:
    def __init__(self, least_ms: float, most_ms: float) -> None:
        self._low = floor(log10(max(least_ms, _LEAST_MS)))
        self._high = max(self._low + 1, ceil(log10(max(most_ms, _LEAST_MS))))
        self.ticks = [10.0**power for power in range(self._low, self._high + 1)]

    def share(self, milliseconds: float) -> float:
        return max(0.0, (log10(max(milliseconds, _LEAST_MS)) - self._low) / (self._high - self._low))


def _tick_label(milliseconds: float, language: Language) -> str:
    if milliseconds >= 1000:
        return IN_SECONDS.fill(value=f"{milliseconds / 1000:g}").say(language)
    return duration(milliseconds * MILLISECOND).say(language)


def series_plot(
    series: Sequence[Point], faults: Sequence[Occurrence], language: Language, link: Callable[[int], str | None]
) -> Html:
    """A dot for the slowest reply of each point, a line through the means, and an upright line at each fault."""
    scale = LogScale(min(point.mean_ms for point in series), max(point.most_ms for point in series))
    by_time = _runs_forward(series)
    places = [(point.time or 0) if by_time else point.index for point in series]
    marks = [((fault.time or places[0]) if by_time else fault.exchange_index, fault) for fault in faults]
    everything = [*places, *(place for place, _ in marks)]
    first, extent = min(everything), max(everything) - min(everything)

    def label(place: int) -> str:
        if not by_time:
            return f"#{place}"
        return time_of_day(place, series[0].clock)[: len("10:00:00") if extent > _SECONDS_SUFFICE else None]

    def x(place: float) -> float:
        return round(_LEFT + (_WIDTH - _LEFT - _RIGHT) * ((place - first) / extent if extent else 0.5), 1)

    def y(milliseconds: float) -> float:
        return round(_HEIGHT - _BOTTOM - (_HEIGHT - _TOP - _BOTTOM) * scale.share(milliseconds), 1)

    def shapes() -> Iterator[Html]:
        for tick in scale.ticks:
            yield tag("line.grid", x1=_LEFT, x2=_WIDTH - _RIGHT, y1=y(tick), y2=y(tick))
            yield tag("text", _tick_label(tick, language), x=_LEFT - 8, y=y(tick) + 4, text_anchor="end")
        steps = _X_TICKS - 1
        for place in sorted({first + extent * step // steps for step in range(_X_TICKS)}):
            anchor = {first: "start", first + extent: "end"}.get(place, "middle")
            yield tag("text", label(place), x=x(place), y=_HEIGHT - 8, text_anchor=anchor)
        for place, fault in marks:
            name = tag("title", f"#{fault.exchange_index} {fault.finding.title.say(language)}")
            line = tag(
                f"line.fault.{fault.finding.severity}", name, x1=x(place), x2=x(place), y1=_TOP, y2=_HEIGHT - _BOTTOM
            )
            yield _linked(line, link(fault.exchange_index))
        if series[0].replies > 1:
            means = (f"{x(place)},{y(point.mean_ms)}" for place, point in zip(places, series, strict=True))
            yield tag("polyline.mean", points=" ".join(means))
        for place, point in zip(places, series, strict=True):
            hint = f"#{point.index} {point.title.say(language)}: {duration(point.most_ms * MILLISECOND).say(language)}"
            dot = tag("circle", tag("title", hint), cx=x(place), cy=y(point.most_ms), r=3)
            yield _linked(dot, link(point.index))

    box = f"0 0 {_WIDTH} {_HEIGHT}"
    return tag("svg.plot", shapes(), viewBox=box, role="img", aria_label=_TITLE.say(language))


def _runs_forward(series: Sequence[Point]) -> bool:
    """Where the clock steps back or stands still, exchange numbers make the better axis."""
    times = [point.time or 0 for point in series]
    return times[-1] > times[0] and all(earlier <= later for earlier, later in pairwise(times))


def _linked(shape: Html, target: str | None) -> Html:
    return tag("a", shape, href=target) if target else shape


def spread_bar(spread: Spread, scale: LogScale) -> Html:
    """A line from the fastest reply to the slowest, thick from the median to the 95th percentile."""

    def x(milliseconds: float) -> float:
        return round(_BAR_MARGIN + (_BAR_WIDTH - 2 * _BAR_MARGIN) * scale.share(milliseconds), 1)

    middle = _BAR_HEIGHT / 2
    return tag(
        "svg.bar",
        (tag("line.grid", x1=x(tick), x2=x(tick), y1=0, y2=_BAR_HEIGHT) for tick in scale.ticks),
        tag("line.range", x1=x(spread.least), x2=x(spread.most), y1=middle, y2=middle),
        tag("line.bulk", x1=x(spread.median), x2=x(spread.p95), y1=middle, y2=middle),
        tag("circle", cx=x(spread.median), cy=middle, r=3.5),
        viewBox=f"0 0 {_BAR_WIDTH} {_BAR_HEIGHT}",
        aria_hidden="true",
    )
