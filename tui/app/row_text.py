"""An exchange as a row of the list. Columns are added as the screen grows."""

from typing import NamedTuple

from analyzer.checkup.causes import stage
from analyzer.exchange import Exchange
from analyzer.finding import INFO
from analyzer.reports.exchange_text import result_role
from analyzer.reports.marked import SIGNS
from analyzer.store import Row
from analyzer.wording.summary import headline, outcome, telling_values
from analyzer.wording.terms import time_of_day
from dissectors.code_book import CodeBook
from dissectors.language import Language, Phrase, verbatim
from tui.app.palette import Ink
from tui.app.text import Line, Part, fit, spread, width_of

PENDING_SIGN = "…"
FOLD_SIGN = "≡"
CHECKSUM_TITLE, CHECKSUM_SIGN = "Σ", "✓"

_SEVERAL = Phrase("mixed", "разные")
_POLLING = Phrase("Polling ×{count}", "Опрос ×{count}")

_MEDIUM, _WIDE = 110, 150
# However long the result, the command keeps this share of the room that the two have.
_COMMAND_SHARE = 0.4


class Column(NamedTuple):
    title: Phrase
    # The command and the result have none of their own: they share what is left.
    width: int = 0
    is_number: bool = False


_NARROW_COLUMNS = {
    "sign": Column(verbatim(""), 2, True),
    "time": Column(Phrase("Time", "Время"), 8),
    "device": Column(Phrase("Device", "Устр."), 6),
    "command": Column(Phrase("Command", "Команда")),
    "result": Column(Phrase("Result", "Результат")),
    "checksum": Column(verbatim(CHECKSUM_TITLE), 1),
    "reply": Column(Phrase("ms", "мс"), 4, True),
}
_WIDE_COLUMNS = {
    "sign": _NARROW_COLUMNS["sign"],
    "index": Column(Phrase("#", "№"), 6, True),
    "time": _NARROW_COLUMNS["time"]._replace(width=12),
    "device": _NARROW_COLUMNS["device"]._replace(width=7),
    "link": Column(Phrase("Link", "Линия"), 15),
    "command": _NARROW_COLUMNS["command"],
    "result": _NARROW_COLUMNS["result"],
    "checksum": _NARROW_COLUMNS["checksum"],
    "ack": Column(Phrase("ACK ms", "ACK мс"), 6, True),
    "reply": Column(Phrase("Reply ms", "Ответ мс"), 8, True),
}
_MEDIUM_COLUMNS = {key: column for key, column in _WIDE_COLUMNS.items() if key != "link"}


def header_line(width: int, language: Language) -> Line:
    return _laid_out({key: [("faint", column.title.say(language))] for key, column in _columns(width).items()}, width)


def row_line(exchange: Exchange, width: int, language: Language, run: tuple[Row, Exchange] | None = None) -> Line:
    """`run` is a run of polls and its first one, which gives the row its time; `exchange` is then its last."""
    link, severity, is_narrow = exchange.conversation.link, exchange.severity, width < _MEDIUM
    several, first = (run[0].several_devices, run[1]) if run else (False, exchange)
    clock = time_of_day(first.time, first.conversation.link.clock)[: _columns(width)["time"].width]
    _, ack_ms, reply_ms = exchange.timing
    address = exchange.conversation.device_address
    values = telling_values(exchange).say(language)
    cells: dict[str, Line] = {
        "sign": [(severity, SIGNS[severity])] if severity else [] if exchange.index else [("accent", PENDING_SIGN)],
        "index": [("faint", str(exchange.index or ""))],
        "time": [("faint", clock or (f"#{first.index}" if is_narrow else ""))],
        "device": [("accent", (_SEVERAL if several else family(exchange.protocol)).say(language))],
        "link": [("faint", "" if several else _tail(str(address or link.name), _WIDE_COLUMNS["link"].width))],
        "command": [
            ("strong" if severity not in (None, INFO) else "plain", headline(exchange).say(language)),
            ("info", values and f"  {values}"),
        ],
        "result": _result(exchange, language, is_narrow),
        "checksum": _checksum(exchange),
        "ack": [("faint", milliseconds(ack_ms))],
        "reply": [("plain", milliseconds(reply_ms))],
    }
    if run:
        cells["sign"] = [("faint", FOLD_SIGN)]
        cells["command"] = [("plain", _POLLING.fill(count=run[0].size).say(language) + "  "), *cells["command"]]
        cells = {key: [("faint", text) for _, text in cell] for key, cell in cells.items()}
    return _laid_out(cells, width)


def family(protocol: CodeBook | None) -> Phrase:
    return protocol.short_name or protocol.name if protocol else verbatim("?")


def milliseconds(value: float | None) -> str:
    return "" if value is None else f"{value:.1f}" if value < 10 else f"{value:.0f}"


def result_ink(exchange: Exchange) -> Ink:
    return "accent" if exchange.ending is None and not exchange.succeeded else result_role(exchange)


def _columns(width: int) -> dict[str, Column]:
    return _WIDE_COLUMNS if width >= _WIDE else _MEDIUM_COLUMNS if width >= _MEDIUM else _NARROW_COLUMNS


def _result(exchange: Exchange, language: Language, is_narrow: bool) -> Line:
    words, severity = outcome(exchange).say(language), exchange.severity
    if is_narrow and exchange.answered and exchange.error and exchange.protocol:
        # The sign and the colour already say "error".
        words = f"{exchange.protocol.spell_error(exchange.error.code)}: {exchange.error.text.say(language)}"
    line: list[Part] = [(result_ink(exchange), words)]
    if severity and (not words or (exchange.succeeded and severity != INFO)):
        gravest = min(exchange.findings, key=lambda finding: (finding.severity != severity, stage(finding.id)))
        line.append((severity, (" · " if words else "") + (gravest.headline or gravest.title).say(language)))
    return line


def _checksum(exchange: Exchange) -> Line:
    states = {event.frame.checksum for event in exchange.events if event.frame}
    if "bad" in states:
        return [("error", SIGNS["error"])]
    return [("faint", CHECKSUM_SIGN)] if "ok" in states else []


def _tail(name: str, width: int) -> str:
    """Paths and addresses differ at their ends."""
    return name if len(name) <= width else "…" + name[len(name) - width + 1 :]


def _laid_out(cells: dict[str, Line], width: int) -> Line:
    columns = _columns(width)
    # A number is never cut.
    widths = {key: max(size, width_of(cells[key]) * is_number) for key, (_, size, is_number) in columns.items()}
    room = max(0, width - sum(size + 1 for size in widths.values()))
    # On a narrow screen the command's values give way to the result, leaving its name and an ellipsis.
    command = width_of(cells["command"][:1]) + 1 if width < _MEDIUM else width_of(cells["command"])
    least_command = min(command, int(room * _COMMAND_SHARE))
    widths["result"] = min(width_of(cells["result"]), room - least_command)
    widths["command"] = room - widths["result"]
    line: list[Part] = []
    for key, size in widths.items():
        line += spread([], cells[key], size) if columns[key].is_number else fit(cells[key], size)
        line.append(("plain", " "))
    return line
