"""Synthetic logs in the layouts of the vendors' drivers. A log is written as a list of messages."""

from functools import reduce
from operator import xor

from tests.support.analysis import exchanges_in, standing


def frame(payload):
    body = bytes([len(bytes.fromhex(payload))]) + bytes.fromhex(payload)
    return (b"\x02" + body + bytes([reduce(xor, body)])).hex(" ").upper()


def asked(request):
    return ["-> 05", "<- 15", f"-> {frame(request)}", "<- 06"]


def talk(request, reply):
    return [*asked(request), f"<- {frame(reply)}", "-> 06"]


STATUS = talk("10 1E000000", "10 00 1E 92 02 02 00 00 9F DD 00 00 00 00 00 00")
CASH_IN = "50 1E000000 E204000000"
PAID_IN, SHIFT_EXPIRED = talk(CASH_IN, "50 00 1E 01 00"), talk(CASH_IN, "50 4E")


def _written(messages, line):
    """A number among the messages is a pause in seconds, and "E " begins an error."""
    lines, now = [], 0
    for message in messages:
        if isinstance(message, int):
            now += message * 1000
            continue
        now += 5
        time = f"10:{now // 60000:02}:{now // 1000 % 60:02}.{now % 1000:03}"
        lines.append(line(time, "ERROR" if message.startswith("E ") else "DEBUG", message.removeprefix("E ")))
    return "\n".join(lines) + "\n"


def _is_traffic(message):
    return message.startswith(("->", "<-"))


def javapos(*messages):
    def line(time, level, message):
        logger = (
            "fiscalprinter.PrinterProtocol_1" if _is_traffic(message) else "jpos.fiscalprinter.FiscalPrinterService"
        )
        return f"23.03.2026 {time} {level} com.shtrih.{logger} - {message}"

    return _written(messages, line)


def fr_drv_ng(*messages, io="SerialIO_0x55d0c1a2c400"):
    def line(time, level, message):
        name = io if _is_traffic(message) else "classic_interface_0x2148e202040"
        letter = "E" if level == "ERROR" else "T" if "(" in message and "code:" not in message else "D"
        return f"[2026-03-23 {time}] [4410] [{name:32}] [{letter}] {message}"

    return _written(messages, line)


def drvfr(*messages):
    """ "2 message" is written by a second thread."""

    def line(time, level, message):
        thread, message = (2, message[2:]) if message.startswith("2 ") else (1, message)
        return f"[23.03.2026 {time}] [{thread:08}] [{level}] {'TPrinterProtocol ' * _is_traffic(message)}{message}"

    return _written(messages, line)


def opos(*messages):
    return _written(messages, lambda time, level, message: f"[23.03.2026 {time} ] [00001428] [{level}] {message}")


def home_made(*messages):
    def line(time, level, message):
        if _is_traffic(message):
            message = ("Отправлено: " if message[0] == "-" else "Принято: ") + message[3:].replace(" ", "-")
        return f"2026-03-23 {time} | {message}"

    return _written(messages, line)


def read_log(tmp_path, text):
    path = tmp_path / "till.log"
    path.write_text(text, encoding="utf-8")
    return exchanges_in(path)


def faults(exchanges):
    return [finding for finding in standing(exchanges) if finding.severity != "info"]
