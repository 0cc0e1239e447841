"""Synthetic logs in layouts put together at random, each with what was really said and when."""

import base64
import random
from datetime import UTC, datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from tests.support.rendered_logs import CONVERSATIONS, HOST_CONTROL, REQUEST, SCALE_DATAGRAMS

TALKS = {name: steps for name, (_, steps) in CONVERSATIONS.items()} | {"datagrams": SCALE_DATAGRAMS}
START = datetime(2026, 3, 14, 9, 59, 59, 800_000)


def _each(form, separator, around="{}"):
    return lambda data: around.format(separator.join(form.format(byte) for byte in data))


def _signed(byte):
    return byte - 256 * (byte > 127)


NOTATIONS = {
    "spaced": _each("{:02X}", " "),
    "lower case": _each("{:02x}", " ", "{} "),
    "unspaced": _each("{:02X}", ""),
    "one number": _each("{:02x}", "", "0x{}"),
    "hyphens": _each("{:02X}", "-"),
    "colons": _each("{:02x}", ":"),
    "dots": _each("{:02X}", "."),
    "commas": _each("{:02X}", ",", "({})"),
    "c": _each("0x{:02X}", ", ", "{{{}}}"),
    "c, unpadded": _each("0x{:x}", " "),
    "unpadded": _each("{:X}", " "),
    "pascal": _each("${:02X}", " "),
    "delphi": _each("#${:02X}", ""),
    "delphi, decimal": _each("#{}", ""),
    "escapes": _each("\\x{:02x}", "", "'{}'"),
    "brackets": _each("[{:02X}]", ""),
    "angles": _each("<{:02X}>", ""),
    "assembler": _each("{:02X}h", " "),
    "decimal": _each("{}", " ", "[{}]"),
    "decimal, padded": _each("{:03}", " "),
    "java": lambda data: str([_signed(byte) for byte in data]),
    "sign-extended": lambda data: " ".join(f"{_signed(byte) & 0xFFFFFFFF:02X}" for byte in data),
    "python": repr,
    "base64": lambda data: base64.b64encode(data).decode(),
}
# Each with whether it has a date.
STAMPS = {
    "none": (lambda time: "", None),
    "iso": (lambda time: time.isoformat(timespec="milliseconds"), True),
    "russian": (lambda time: f"[{time:%d.%m.%Y %H:%M:%S,%f}"[:-3] + "]", True),
    "with a word": (lambda time: f"{time:%d-%m-%y at %H:%M:%S:%f}"[:-3], True),
    "american": (lambda time: f"{time:%m/%d/%Y %I:%M:%S.%f %p}", True),
    "time first": (lambda time: f"{time:%H:%M:%S.%f %d.%m.%Y}", True),
    "compact": (lambda time: f"{time:%Y%m%d_%H%M%S.%f}"[:-3], True),
    "dots": (lambda time: f"{time:%Y.%m.%d %H.%M.%S.%f}"[:-3], True),
    "ctime": (lambda time: f"{time:%a %b %d %H:%M:%S.%f %Y}", True),
    "apache": (lambda time: f"{time:%d/%b/%Y:%H:%M:%S.%f}", True),
    "epoch": (lambda time: f"{time.timestamp():.3f}", True),
    "epoch, ms": (lambda time: str(round(time.timestamp() * 1000)), True),
    "time of day": (lambda time: f"{time:%H:%M:%S.%f}"[:-3], False),
    "uptime": (lambda time: f"[{(time - START).total_seconds() + 9.9:10.6f}]", False),
    "ticks": (lambda time: f"{round((time - START).total_seconds() * 1000) + 990} ms", False),
}
MARKERS = [
    *[("Send", "Recived"), ("TX", "RX"), ("RX", "TX"), ("W", "R"), (">>", "<<"), ("<", ">"), ("-->", "<--")],
    *[("Отправлено", "Получено"), ("gönderildi", "alındı"), ("发送", "接收"), ("жіберілді", "қабылданды")],
    *[("POS→KKT", "KKT→POS"), ("ПК ККТ", "ККТ ПК"), ("0", "1"), ("write()", "read()"), ("COM3", "COM4")],
    ("10.0.0.5:5000 > 10.0.0.9:7778", "10.0.0.9:7778 > 10.0.0.5:5000"),
]
LINES = {
    "bare": "{stamp} {marker} {bytes}",
    "colon": "{stamp} {marker}: {bytes}",
    "logger": "{stamp} [17] DEBUG shop.Till - {marker} ({count} bytes): {bytes}",
    "marker first": "{marker} {stamp} {bytes}",
    "count column": "{stamp} {marker} {count:02} {bytes}",
    "remark behind": "{stamp} {marker} {bytes} ; {count} bytes",
    "marker behind": "{stamp} | {bytes} | {marker}",
    "json": '{{"n": {number}, "ts": "{stamp}", "dir": "{marker}", "data": "{bytes}", "len": {count}}}',
    "csv": "{number};{stamp};{marker};{bytes};{count}",
    "tabs": "{stamp}\t{marker}\t{count}\t{bytes}",
    "xml": '<io time="{stamp}" way="{marker}">{bytes}</io>',
    "heading": "{stamp} {marker}, {count} bytes:\n    {bytes}",
    "unmarked": "{stamp} data {bytes}",
}
REMARKS = ["till started", "timeout is 30", "item 12 of 15, price 10.50", "Смена 05 открыта", "id 3f2a9c0011d4e5b6"]


class Log(NamedTuple):
    recipe: str
    text: str
    # What each side said in turn, as `text_files.turns` gives it; one turn of side None if nothing marks them.
    turns: list
    # Of the last read or write, in nanoseconds: since 1970 if the stamps have dates, else since the first.
    last_time: int | None
    has_dates: bool | None


def turns_of(steps):
    runs = groupby(steps, key=lambda step: "host" if step[0] in (REQUEST, HOST_CONTROL) else "device")
    return [(side, b"".join(data for _, data in run).hex(" ").upper()) for side, run in runs]


def random_log(seed):
    choose = random.Random(seed).choice
    talk, notation, stamp, line = (choose(list(each)) for each in (TALKS, NOTATIONS, STAMPS, LINES))
    markers, row_bytes, is_chatty = choose(MARKERS), choose([999, 999, 16, 20]), choose([False, True])
    steps = TALKS[talk] * (1 if len(TALKS[talk]) > 10 else 3)
    write_stamp, has_dates = STAMPS[stamp]
    lines = []
    for index, (role, data) in enumerate(steps):
        time = START + timedelta(milliseconds=35 * index)
        marker = markers[role not in (REQUEST, HOST_CONTROL)]
        if is_chatty and role == REQUEST:
            lines.append(f"{write_stamp(time)} INFO {choose(REMARKS)}")
        for row in (data[start : start + row_bytes] for start in range(0, len(data), row_bytes)):
            fields = {"stamp": write_stamp(time), "marker": marker, "count": len(row), "number": len(lines)}
            lines.append(LINES[line].format(bytes=NOTATIONS[notation](row), **fields).lstrip(" "))
    turns = turns_of(steps)
    if line == "unmarked":
        turns = [(None, " ".join(text for _, text in turns))]
    since = time.astimezone() - datetime.fromtimestamp(0, UTC) if has_dates else time - START
    last_time = None if has_dates is None else since // timedelta(microseconds=1) * 1000
    recipe = f"{seed}: {talk}, {notation}, {stamp}, {line}, {markers}, rows of {row_bytes}"
    return Log(recipe, "\n".join(lines) + "\n", turns, last_time, has_dates)
