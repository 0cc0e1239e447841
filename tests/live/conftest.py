import json
import os
import signal
import subprocess
import sys

import pytest

from tests.support.live import PATIENCE, cable, in_background, wait_until  # noqa: F401


class Running:
    """A tillscope process that prints JSON lines."""

    def __init__(self, arguments, inside=(), **settings):
        command = [*inside, sys.executable, "-m", "tui", *map(str, arguments)]
        # The program must flush by itself.
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
        pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
        self.process = subprocess.Popen(command, encoding="utf-8", env=environment, **pipes, **settings)
        self.lines, self.messages = [], []
        self._readers = [
            in_background(self._collect, self.process.stdout, self.lines),
            in_background(self._collect, self.process.stderr, self.messages),
        ]

    @staticmethod
    def _collect(stream, lines):
        with stream:
            for line in stream:
                lines.append(line)

    @property
    def records(self):
        return [json.loads(line) for line in self.lines]

    @property
    def pairs(self):
        return [record for record in self.records if record["request"] and record["reply"]]

    def wait_for_message(self, text):
        wait_until(lambda: any(text in line for line in self.messages) or not self._readers[1].is_alive())
        found = [line for line in self.messages if text in line]
        assert found, self.messages
        return found[0]

    def wait(self):
        status = self.process.wait(PATIENCE)
        for reader in self._readers:
            reader.join()
        return status

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        status = self.wait()
        # Windows has no signal that asks another process to end.
        assert status == 0 or sys.platform == "win32", self.messages


@pytest.fixture
def launch():
    launched = []

    def start(*arguments, **settings):
        launched.append(Running(arguments, **settings))
        return launched[-1]

    yield start
    for running in launched:
        running.process.kill()
        running.wait()


@pytest.fixture
def capture(launch):
    """Starts a live command, and returns once it listens."""

    def start(*arguments, **settings):
        running = launch(*arguments, "--format", "jsonl", **settings)
        running.wait_for_message("listening")
        return running

    return start


@pytest.fixture
def decode(launch):
    def run(path):
        running = launch("decode", path, "--format", "jsonl")
        assert running.wait() == 0, running.messages
        return running

    return run
