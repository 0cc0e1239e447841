"""A log of literal traffic in which the test sets every time, for both sides of a threshold."""

import io
import json
from contextlib import redirect_stdout
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.literal import frame
from tui.cli import main

START = datetime(2026, 3, 15, 12)
_ACKNOWLEDGED = ("shtrih-kkt", "shtrih-print", "pilot")


class Timeline:
    """Times are seconds after START, written with `digits` decimal places; with None the log has no times."""

    def __init__(self, protocol, digits=6):
        self.protocol = protocol
        self._digits = digits
        self._lines = []
        self._now = 0
        self._number = 0

    def host(self, data, at=None):
        return self._add("->", data, at)

    def device(self, data, at=None):
        return self._add("<-", data, at)

    def request(self, groups, at=None):
        self._number += 1
        self.host(frame(self.protocol, groups, True, self._number), at)
        return self.device("06") if self.protocol in _ACKNOWLEDGED else self

    def reply(self, groups, at=None):
        self.device(frame(self.protocol, groups, False, self._number), at)
        return self.host("06") if self.protocol.startswith("shtrih") else self

    def talk(self, *pairs, at=None):
        for request, reply in pairs:
            self.request(request, at)
            if reply is not None:
                self.reply(reply)
        return self

    def _add(self, arrow, data, at):
        self._now = self._now if at is None else at
        stamp = f"{START + timedelta(seconds=self._now):%Y-%m-%d %H:%M:%S.%f}"
        stamp = "" if self._digits is None else stamp[: 20 + self._digits].rstrip(".") + " "
        self._lines.append(f"{stamp}{arrow} {data if isinstance(data, str) else data.hex(' ').upper()}\n")
        return self

    def text(self):
        return "".join(self._lines)

    def output(self, command, *options):
        printed = io.TextIOWrapper(io.BytesIO(), "utf-8")
        with TemporaryDirectory() as folder, redirect_stdout(printed):
            path = Path(folder, "timeline.log")
            path.write_text(self.text())
            main([command, str(path), "--protocol", self.protocol, "--input-format", "plain", *options])
        printed.seek(0)
        return printed.read()

    def report(self):
        return json.loads(self.output("check", "--format", "json"))

    def severities(self, finding_id):
        """Of each finding with this id."""
        return [finding["severity"] for finding in self.report()["findings"] if finding["id"] == finding_id]
