"""Logs written to a recipe and then spoilt: layouts that must be inferred or mended, and the drivers' own lines."""

import base64
import json
import textwrap
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import cache

from analyzer.explanations.anything import answers
from analyzer.explanations.articles import article_on
from analyzer.reports.explanation_records import article_record
from analyzer.reports.explanation_text import answer_lines
from captures.chunk import DEVICE, Chunk
from scripts.fuzz.raw_bytes import DAYS
from scripts.fuzz.reports import LANGUAGES, check_file, check_lines, one_report

_FIRST_STAMP = datetime(2026, 3, 14, 23, 59, 59, 800_000)
_NOTATIONS: tuple[Callable[[bytes], str], ...] = (
    lambda data: data.hex(" ").upper(),
    lambda data: data.hex(),
    lambda data: data.hex("-"),
    lambda data: ", ".join(f"0x{byte:x}" for byte in data),
    lambda data: "".join(f"#{byte}" for byte in data),
    lambda data: "".join(f"<{byte:02X}>" for byte in data),
    lambda data: str([byte - 256 * (byte > 127) for byte in data]),
    lambda data: base64.b64encode(data).decode(),
    repr,
)
_STAMPS = (
    "%Y-%m-%dT%H:%M:%S.%f+03:00", "[%d.%m.%Y %H:%M:%S,%f]", "%m/%d/%y %I:%M:%S %p", "%Y%m%d_%H%M%S", "%H:%M:%S.%f",
    "%a %b %d %H:%M:%S %Y", "17735%H%M%S.%f", "+0.%f", "%f ms", "",
)  # fmt: skip
_MARKERS = (("TX", "RX"), ("->", "<-"), ("Отправлено", "Получено"), ("0", "1"), ("发送", "接收"), ("", ""))
_LAYOUTS = (
    "{stamp} {marker} {data}",
    "{stamp} [17] DEBUG shop.Till - {marker} ({count} bytes): {data}",
    "{marker}\t{stamp}\t{count:02}\t{data}",
    "{stamp} | {data} | {marker}",
    '{{"n": {number}, "ts": "{stamp}", "dir": "{marker}", "data": "{data}", "len": {count}}}',
    "{number};{stamp};{marker};{data};{count}",
    "{stamp} {marker}, {count} bytes:\n    {data}",
    "{stamp} {marker} Length: {count}\n0000  {data}  ....",
    "> {stamp} {marker} {data}\n> last message repeated {count} times",
)
_ENCODINGS = ("utf-8", "cp1251", "utf-16", "cp866")
_RECIPE, _EDIT, _MOST_EDITS = 8, 4, 12
# What readers of numbers, dates and lines tend to trip over.
_TOKENS = (
    "", " ", "\n", "\r", "\t", "0", "00", "99", "-1", "9" * 12, "9" * 25, "9" * 4400, "²", "٣", "\x1b[1m", "\0", "{",
    "}", "{0}", "\\", '"', "(", "[", "...", "…", ":", ".", ",", "0x", "1e999", "31.02.2026", "0000-00-00", "9999-12-31",
    "0001-01-01", "25:61:61", "+99:99", "İ", "ß", "\u2028", "\xa0", "С", "О", " " * 300, "02 " * 90, "a" * 300,
)  # fmt: skip

# Each driver's prefix, and what it may say. "#" stands for a number that the input chooses.
_DRIVERS = (
    ("[2026-03-23 {time}] [44{thread}] [classic_interface_0x21] ", (
        "[T] Set_Price(`#`)", "[T] FNCloseCheckEx()", "[D] FNCloseCheckEx() ok", "[D] Sale() fail",
        "[D] return code: #", "[D] return code: -# execution took #", "[D] <- ",
        "[D] io_url looks good: serial://COM#?baudrate=#", "[D] io_url looks good: tcp://192.0.2.9:#",
        "[I] fr_drv_ng log start!", "[E] read problem", "[T] Get_ResultCode() -> `#`")),
    ("23.03.2026 {time} DEBUG [t{thread}] com.shtrih.", (
        "Printer - connectDevice(COM#, #)", "FiscalPrinterService - open(a)",
        "FiscalPrinterService - printRecItem(Tea, #)", "FiscalPrinterService - printRecItem: OK",
        "Protocol - <- timeout #", "Printer - 10h, Status = 0, # ms", "Service - jpos.JposException: #",
        "Printer - #, Смена превысила 24 часа, 504E", "Port - portName: COM#",
        "Port - DeviceException: No connection")),
    ("[23.03.2026 {time}] [0000000{thread}] ", (
        "[DEBUG] TDrvFR Set_Password: #", "[DEBUG] TDrvFR Get_ResultCode: -#", "[DEBUG] TDrvFR.Create",
        "[DEBUG] TDrvFR.Sale", "[DEBUG] TDrvFR.Sale: #", "[ERROR] Ошибка (#, 4Eh)", "[ERROR] -#, Нет связи",
        "[DEBUG] TComPort.Open COM#", "[DEBUG] OpenPort 192.0.2.9:#")),
    ("[23.03.2026 {time} ] [0000142{thread}] ", (
        "[DEBUG] ToleFiscalPrinter.PrintRecTotal(#, #)", "[DEBUG] ToleFiscalPrinter.PrintRecTotal(1)=#",
        "[DEBUG] ToleFiscalPrinter.GetPropertyNumber('PIDX_ResultCodeExtended')=#", "[DEBUG] ToleFiscalPrinter.Open(a)",
        "[DEBUG] TSocketPort.Connect(till, #)", "[ERROR] Socket Error #")),
    ("2026-03-23 {time} ", (
        "Команда FW16: [#] GetStatus", "Код ответа FW16: [#]", "EcrException (0x#)", "КОМАНДА ККТ #h: ОШИБОК НЕТ",
        "Код ошибки 4Eh (#)", "#-ККТ: ошибка", '"Error": "#"', "DEBUG shtrih/client.go <- receive frame:",
        "ERROR shtrih/client.go EOF")),
    ("{time} | ", (
        "Касса: нет ответа # мс", "open COM# at #", "connect 192.0.2.9:# refused", "printer error code #",
        "reply received", "application started", "COM# access denied", "timeout after # s", "тег #", "команда #",
        "02 05 10 1E 00 00 00 #")),
)  # fmt: skip
_NUMBERS = ("1", "0", "3", "78", "114", "255", "351", "1203", "9600", "65536", "999999999", "9" * 30, "٣", "FF46", "")
_LINE_STEP, _MOST_LINES, _SEPARATOR = 3, 30, b"\xff\xfe"


@cache
def _traffic(family: int) -> list[Chunk]:
    return DAYS[family % len(DAYS)].day().chunks


def spoilt(text: str, edits: bytes) -> str:
    """An edit is a place (two bytes), how much to cut there, and what to put in."""
    for start in range(0, min(len(edits) - _EDIT + 1, _EDIT * _MOST_EDITS), _EDIT):
        at = int.from_bytes(edits[start : start + 2], "little") % (len(text) + 1)
        how, choice = edits[start + 2 : start + _EDIT]
        put = (_TOKENS[choice % len(_TOKENS)], bytes([choice]).decode("cp866"), text[at : at + choice])[how // 16 % 3]
        is_everywhere = how >= 192 and len(put) <= 25 and len(text) < 8000
        cut = text[at : at + how % 16]
        text = text.replace(cut, put) if is_everywhere and cut else text[:at] + put + text[at + len(cut) :]
    return text


def written_log(recipe: bytes) -> str:
    family, notation, stamp, markers, layout, row, width, _ = recipe.ljust(_RECIPE, b"\0")[:_RECIPE]
    row_bytes, lines = (999, 16, 8)[row % 3], list[str]()
    for index, chunk in enumerate(_traffic(family % len(DAYS))[family // len(DAYS) :][:10]):
        time = (_FIRST_STAMP + timedelta(milliseconds=35 * index)).strftime(_STAMPS[stamp % len(_STAMPS)])
        marker = _MARKERS[markers % len(_MARKERS)][chunk.side == DEVICE]
        for start in range(0, len(chunk.data), row_bytes):
            data = chunk.data[start : start + row_bytes]
            fields = {"stamp": time, "marker": marker, "count": len(data), "number": len(lines)}
            lines.append(
                _LAYOUTS[layout % len(_LAYOUTS)].format(data=_NOTATIONS[notation % len(_NOTATIONS)](data), **fields)
            )
    if width >= 160:
        lines = [piece for line in lines for piece in textwrap.wrap(line, width - 130)]
    return "\n".join(lines) + "\n"


def check_inference(data: bytes) -> None:
    """Eight bytes choose the traffic, its layout, the width of a line and the encoding. Edits follow."""
    data = data.ljust(_RECIPE, b"\0")
    text = spoilt(written_log(data), data[_RECIPE:])
    check_file(text.encode(_ENCODINGS[data[_RECIPE - 1] % len(_ENCODINGS)], "replace"), one_report(data))


def inference_seeds() -> Iterator[bytes]:
    for n in range(20):
        yield bytes([n, n, n, n, n * 4 + n // 9, n // 3, 200 * (n % 4 == 3), n // 2, *bytes(_EDIT * 2)])


def check_drivers(data: bytes) -> None:
    """A byte chooses a driver, three make a line, and edits follow a separator. The last line is explained too."""
    prefix, sayings = _DRIVERS[data[0] % len(_DRIVERS)]
    steps, _, edits = data[1:].partition(_SEPARATOR)
    traffic, now, lines = iter(_traffic(data[0] // len(_DRIVERS) % len(DAYS))), _FIRST_STAMP, [""]
    for start in range(0, min(len(steps) - _LINE_STEP + 1, _LINE_STEP * _MOST_LINES), _LINE_STEP):
        choice, number, pause = steps[start : start + _LINE_STEP]
        now += timedelta(milliseconds=(pause // 4) ** 3)
        if choice < 128:
            said = sayings[choice % len(sayings)].replace("#", _NUMBERS[number % len(_NUMBERS)])
        else:
            chunk = next(traffic)
            said = f"[D] {'<-' if chunk.side == DEVICE else '->'} {chunk.data.hex(' ').upper()}" * (choice < 224)
        lines.append(prefix.format(time=f"{now:%H:%M:%S.%f}"[:-3], thread=pause % 2) + said)
    text = spoilt("\n".join(lines), edits)
    check_file(text.encode(errors="replace") + b"\n", one_report(data))
    last = text.rpartition("\n")[2]
    _check_explanation(last[len(prefix) :] if data[0] >= 128 else last)


def _check_explanation(question: str) -> None:
    if matches := answers(question)[:3]:
        for language in LANGUAGES:
            check_lines(answer_lines(matches, language))
            json.dumps(article_record(article_on(matches[0].subject), language))


def driver_seeds() -> Iterator[bytes]:
    traffic = bytes([128, 0, 4]) * 4
    for driver, (_, sayings) in enumerate(_DRIVERS):
        for first in range(0, len(sayings), 3):
            said = [bytes([first + each, first + each, 40]) for each in range(3)]
            yield bytes([driver + 150 * (first % 2)]) + traffic.join(said) + _SEPARATOR + bytes(_EDIT)
