"""An exchange as a row of the list. Columns are added as the screen grows."""

from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.finding import INFO
from analyzer.reports.marked import SIGNS
from analyzer.store import Row
from analyzer.summary import headline, outcome, telling_values
from analyzer.wording import time_of_day
from dissectors.language import Language, Phrase, verbatim
from dissectors.protocol import Protocol
from tui.app.palette import Ink
from tui.app.text import Line, Part, fit, width_of

PENDING_SIGN = "…"
FOLD_SIGN = "≡"

_FAMILIES = {
    "shtrih-kkt": Phrase("Shtrih", "Штрих"),
    "shtrih-print": Phrase("Scale", "Весы"),
    "pilot": Phrase("Pilot", "Пилот"),
    "as-offline": Phrase("AS", "АС"),
    "prim": Phrase("PRIM", "ПРИМ"),
}
_SEVERAL = Phrase("several", "разные")
_POLLING = Phrase("Polling ×{count}", "Опрос ×{count}")
_CHECKSUM_OK, _CHECKSUM_BAD = Phrase("ok", "верна"), Phrase("BAD", "СБОЙ")


class Column(NamedTuple):
    key: str
    title: Phrase
    # 0 takes what is left.
    width: int
    is_number: bool = False


def columns(width: int) -> list[Column]:
    medium, wide = width >= 110, width >= 150
    wanted = [
        (True, Column("sign", verbatim(""), 2, True)),
        (medium, Column("index", Phrase("#", "№"), 6, True)),
        (True, Column("time", Phrase("Time", "Время"), 12 if medium else 8)),
        (True, Column("device", Phrase("Device", "Устр."), 7)),
        (wide, Column("link", Phrase("Link", "Линия"), 15)),
        (True, Column("command", Phrase("Command", "Команда"), 0)),
        (True, Column("result", Phrase("Result", "Результат"), max(12, width * 30 // 100))),
        (medium, Column("checksum", Phrase("Check", "КС"), 5)),
        (medium, Column("ack", Phrase("ACK ms", "ACK мс"), 6, True)),
        (
            True,
            Column("reply", Phrase("Reply ms", "Ответ мс") if medium else Phrase("ms", "мс"), 8 if medium else 5, True),
        ),
    ]
    shown = [column for is_wanted, column in wanted if is_wanted]
    left = max(10, width - sum(column.width + 1 for column in shown))
    return [column._replace(width=column.width or left) for column in shown]


def header_line(layout: list[Column], language: Language) -> Line:
    return _laid_out(layout, {column.key: [("faint", column.title.say(language))] for column in layout})


def row_line(exchange: Exchange, row: Row | None, layout: list[Column], language: Language) -> Line:
    """`row` is None for a pending exchange. A run of polls is shown by its last one."""
    link, severity = exchange.conversation.link, exchange.severity
    several = row is not None and row.several_devices
    clock = time_of_day(exchange.time, link.clock)
    keys = {column.key: column.width for column in layout}
    _, ack_ms, reply_ms = exchange.timing
    address = link.host if exchange.conversation.swapped else link.device
    cells: dict[str, Line] = {
        "sign": [(severity, SIGNS[severity])] if severity else [] if row else [("accent", PENDING_SIGN)],
        "index": [("faint", str(exchange.index or ""))],
        "time": [("faint", clock[: keys["time"]] or ("" if "index" in keys else f"#{exchange.index}"))],
        "device": [("accent", (_SEVERAL if several else family(exchange.protocol)).say(language))],
        "link": [("faint", "" if several else _tail(str(address or link.name), keys.get("link", 0)))],
        "command": [
            ("strong" if severity not in (None, INFO) else "plain", headline(exchange).say(language)),
            ("info", text and f"  {text}") if (text := telling_values(exchange).say(language)) else ("plain", ""),
        ],
        "result": _result(exchange, language),
        "checksum": _checksum(exchange, language),
        "ack": [("faint", milliseconds(ack_ms))],
        "reply": [("plain", milliseconds(reply_ms))],
    }
    if row is not None and row.size > 1:
        cells["sign"] = [("faint", FOLD_SIGN)]
        cells["command"] = [("plain", _POLLING.fill(count=row.size).say(language) + "  "), *cells["command"]]
        cells = {key: [("faint", text) for _, text in cell] for key, cell in cells.items()}
    return _laid_out(layout, cells)


def family(protocol: Protocol | None) -> Phrase:
    return _FAMILIES.get(protocol.id, protocol.name) if protocol else verbatim("?")


def milliseconds(value: float | None) -> str:
    return "" if value is None else f"{value:.1f}" if value < 10 else f"{value:.0f}"


def result_ink(exchange: Exchange) -> Ink:
    severity = exchange.severity
    if exchange.succeeded:
        return "good"
    return "accent" if exchange.ending is None else "plain" if severity in (None, INFO) else severity


def _result(exchange: Exchange, language: Language) -> Line:
    words, severity = outcome(exchange).say(language), exchange.severity
    line: list[Part] = [(result_ink(exchange), words)]
    if severity and (not words or (exchange.succeeded and severity != INFO)):
        gravest = next(finding for finding in exchange.findings if finding.severity == severity)
        line.append((severity, (" · " if words else "") + gravest.text.say(language)))
    return line


def _checksum(exchange: Exchange, language: Language) -> Line:
    states = {event.frame.checksum for event in exchange.events if event.frame}
    if "bad" in states:
        return [("error", _CHECKSUM_BAD.say(language))]
    return [("faint", _CHECKSUM_OK.say(language))] if "ok" in states else []


def _tail(name: str, width: int) -> str:
    """Paths and addresses differ at their ends."""
    return name if len(name) <= width else "…" + name[len(name) - width + 1 :]


def _laid_out(layout: list[Column], cells: dict[str, Line]) -> Line:
    line: list[Part] = []
    # Most results are a bare OK, and the command takes the room that they leave.
    spare = max(0, next(column.width for column in layout if column.key == "result") - width_of(cells["result"]))
    lent = {"command": spare, "result": -spare}
    for column in layout:
        cell = cells[column.key]
        if column.is_number:
            # A number is never cut: it pushes the rest of its row aside.
            line += [("plain", " " * (column.width - width_of(cell))), *cell]
        else:
            line += fit(cell, column.width + lent.get(column.key, 0))
        line.append(("plain", " "))
    return line
