"""The ladder of an exchange, and the plots of reply times."""

from collections.abc import Iterator, Sequence
from math import log1p

from analyzer.checkup import CommandLatency, Latencies, Point, Spread
from analyzer.exchange import Exchange
from analyzer.reports.marked import SIGNS
from analyzer.reports.timing_ladder import LadderStep, TimeLimit, steps, vain_wait
from analyzer.wording.summary import event_name
from analyzer.wording.terms import SIDES, duration, time_of_day
from captures.chunk import DEVICE, HOST, MILLISECOND
from dissectors.language import Language, Phrase
from tui.app.page import PageEntry
from tui.app.palette import Ink
from tui.app.row_text import family, milliseconds
from tui.app.text import Part, fit, spread

_MOST_STEPS = 100
_GAP_COLUMNS = 14
_WIDEST_LADDER = 48
_LOW_CHART, _TALL_CHART = 3, 7
# A pane that is wider than this is on a large screen.
_NARROW = 78
_AXIS_COLUMNS = 9
_BLOCKS = " ▁▂▃▄▅▆▇█"
_WIDEST_BLOCK = 3

_UNTIMED = Phrase(
    "The capture has no times, or they are too coarse, so gaps are not shown.",
    "В записи нет времени или оно слишком грубое, поэтому интервалы не показаны.",
)
_NO_LATENCIES = Phrase(
    "No reply times: the capture has no fine clock, or no answered request yet.",
    "Времени ответа нет: в записи нет точных часов или ещё не было запросов с ответом.",
)
_MORE_STEPS = Phrase("… {count} more steps", "… ещё шагов: {count}")
_PASSED = Phrase("past the {name} of {limit}", "превышен {name}: {limit}")
_PAUSE = Phrase("a pause of {time} after byte {offset}", "пауза {time} после байта {offset}")
_VAIN = Phrase("no reply in {time}", "нет ответа за {time}")
_OVER_TIME = Phrase(
    "Slowest reply through the capture, log scale", "Самый долгий ответ по ходу записи, шкала логарифмическая"
)
_PER_COMMAND = Phrase("By command, ms", "По командам, мс")
_FIGURES = (Phrase("count", "всего"), Phrase("median", "медиана"), Phrase("p95", "p95"), Phrase("max", "макс."))
_FIGURE_COLUMNS = (7, 8, 6, 7)


def ladder_entries(exchange: Exchange, language: Language, width: int) -> Iterator[PageEntry]:
    span = max(12, min(width - _GAP_COLUMNS, _WIDEST_LADDER))
    yield PageEntry(spread([("faint", SIDES[HOST].say(language))], [("faint", SIDES[DEVICE].say(language))], span))
    ladder = steps(exchange)
    left_out = range(_MOST_STEPS // 2, len(ladder) - _MOST_STEPS // 2)
    for place, step in enumerate(ladder):
        if place not in left_out:
            yield from _step_entries(step, span, language)
        elif place == left_out.start:
            yield PageEntry([("faint", _MORE_STEPS.fill(count=len(left_out)).say(language))], indent=2)
    if (wait := vain_wait(exchange)) is not None:
        yield PageEntry([("warning", f"{SIGNS['warning']} {_VAIN.fill(time=duration(wait)).say(language)}")], indent=2)
    if not exchange.conversation.timed:
        yield PageEntry([("faint", _UNTIMED.say(language))])


def _step_entries(step: LadderStep, span: int, language: Language) -> Iterator[PageEntry]:
    event = step.event
    damaged = event.frame is not None and event.frame.damaged
    name = (f"{SIGNS['error']} " if damaged else "") + event_name(event).say(language)
    label = f" {name[: span - 8]} "
    ink: Ink = "error" if damaged else "accent" if event.frame else "plain"
    stroke = "━" if event.frame else "─" if event.side else "·"
    left, right = ("◄" if event.side == DEVICE else stroke), ("►" if event.side == HOST else stroke)
    shaft = span - 4 - len(label)
    line: list[Part] = [
        ("faint", f"│{left}{stroke * (shaft // 2)}"),
        (ink, label),
        ("faint", f"{stroke * (shaft - shaft // 2)}{right}│"),
    ]
    if step.gap is not None:
        gap = f"+{duration(step.gap).say(language)}"
        line.append(("warning", f" {SIGNS['warning']} {gap}") if step.gap_limit else ("plain", f"   {gap}"))
    yield PageEntry(line)
    if step.gap_limit:
        yield PageEntry([("warning", _passed(step.gap_limit, language))], indent=2)
    if step.pause_limit:
        yield PageEntry(
            [("warning", f"{SIGNS['warning']} {_pause(step, language)}, {_passed(step.pause_limit, language)}")],
            indent=2,
            hang=2,
        )
    elif step.pause >= MILLISECOND:
        yield PageEntry([("faint", _pause(step, language))], indent=2)


def _pause(step: LadderStep, language: Language) -> str:
    return _PAUSE.fill(time=duration(step.pause), offset=step.event.pause_offset).say(language)


def _passed(limit: TimeLimit, language: Language) -> str:
    return _PASSED.fill(name=limit.name, limit=duration(limit.nanoseconds)).say(language)


def latency_entries(latencies: Latencies, language: Language, width: int) -> Iterator[PageEntry]:
    """Each leads to its slowest exchange."""
    if not latencies.series:
        yield PageEntry([("faint", _NO_LATENCIES.say(language))])
        return
    slowest = max(latencies.series, key=lambda point: point.most_ms)
    yield PageEntry([("strong", _OVER_TIME.say(language))], slowest.index)
    for line in _chart(latencies.series, slowest.most_ms, language, width):
        yield PageEntry(line, slowest.index)
    bar = max(0, (width - sum(_FIGURE_COLUMNS)) // 4)
    titles = _figures([title.say(language) for title in _FIGURES]) + " " * (bar + 1)
    yield PageEntry(spread([("strong", _PER_COMMAND.say(language))], [("faint", titles)], width))
    for command in latencies.commands:
        if reply := command.reply:
            yield _command_entry(command, reply, slowest.most_ms, bar, language, width)


def _scaled(value: float, most: float, size: int) -> int:
    """On a log scale, so that a poll still shows beside a report; never zero."""
    return max(1, round(size * log1p(value) / log1p(most))) if most else 1


def _chart(series: Sequence[Point], most: float, language: Language, width: int) -> Iterator[list[Part]]:
    room = max(1, width - _AXIS_COLUMNS)
    count = min(room, len(series) * _WIDEST_BLOCK)
    rows = _TALL_CHART if width > _NARROW else _LOW_CHART
    eighths = len(_BLOCKS) - 1
    heights = []
    for column in range(count):
        start = column * len(series) // count
        points = series[start : max(start + 1, (column + 1) * len(series) // count)]
        heights.append(_scaled(max(point.most_ms for point in points), most, rows * eighths))
    for row in reversed(range(rows)):
        top = (1 + most) ** ((row + 1) / rows) - 1
        label = duration(top * MILLISECOND).say(language) if row % 2 == 0 else ""
        blocks = "".join(_BLOCKS[max(0, min(eighths, height - row * eighths))] for height in heights)
        yield [("faint", f"{label[: _AXIS_COLUMNS - 2]:>{_AXIS_COLUMNS - 2}} │"), ("accent", blocks)]
    first, last = (time_of_day(point.time, point.clock)[:8] for point in (series[0], series[-1]))
    yield fit([("faint", f"{'':{_AXIS_COLUMNS}}{first} {last:>{max(0, count - len(first) - 1)}}")], width)


def _figures(texts: Sequence[str]) -> str:
    return "".join(f" {text:>{size - 1}}" for text, size in zip(texts, _FIGURE_COLUMNS, strict=True))


def _command_entry(
    command: CommandLatency, reply: Spread, most: float, bar: int, language: Language, width: int
) -> PageEntry:
    usual, worst = (min(bar, _scaled(value, most, bar)) for value in (reply.median, reply.most))
    figures = _figures([str(reply.samples), *map(milliseconds, (reply.median, reply.p95, reply.most))])
    name: list[Part] = [
        ("faint", f"{family(command.protocol).say(language):7}"),
        ("plain", command.title.say(language)),
    ]
    plot: list[Part] = [("accent", " " + "━" * usual), ("faint", f"{'─' * (worst - usual):{bar - usual}}")]
    return PageEntry(spread(name, [("plain", figures), *plot], width), command.slowest_index)
