"""A passive serial tap: a port for each wire, or one port that hears both."""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from captures.chunk import DEVICE, HOST, MILLISECOND, Chunk, Link, Side
from captures.live.baud_search import BaudSearch
from captures.live.serial_port import SerialPort, system_name
from captures.live.settings import LineSettings, RecordingSettings
from captures.live.threaded import ThreadedSource
from captures.source import CaptureError, Notice

# Two adapters' latency timers of 16 ms, and a reader that has to wait for a processor.
_SKEW = 100 * MILLISECOND

_NO_SPEED_YET = Notice(
    "No speed has given a valid frame yet; still trying. Check the wiring and --parity. If the device does not "
    "answer there may be no frames to find: give --baud to see every byte.",
    "Ни на одной скорости пока нет правильных кадров; поиск продолжается. Проверьте подключение и --parity. Если "
    "устройство не отвечает, кадров может и не быть: задайте --baud, чтобы видеть каждый байт.",
)


class Tap(ThreadedSource):
    """Never writes to its ports. The first of two is labelled the host's, which the analyzer may overrule."""

    def __init__(
        self,
        names: Sequence[str],
        settings: LineSettings,
        recording: RecordingSettings | None = None,
        search: BaudSearch | None = None,
    ) -> None:
        super().__init__(" + ".join(names))
        self.format = "tap"
        _check_names(names)
        self._search = search
        self._ports: list[SerialPort] = []
        with self._starting(recording):
            for name in names:
                port = SerialPort(name, replace(settings, baud=search.baud) if search else settings, passive=True)
                self.resources.callback(port.close)
                self._ports.append(port)
            first = self._ports[0]
            self._link = Link(
                self.name,
                directions="guessed" if len(names) == 2 else "mixed",
                clock="absolute",
                resolution=max(port.resolution for port in self._ports),
                skew=_SKEW if len(names) == 2 else 0,
                live=True,
                position_unit="packet",
                baud=first.baud if first.has_speed and not search else settings.baud,
            )
            sides: Sequence[Side | None] = (HOST, DEVICE) if len(names) == 2 else (None,)
            self.tasks += [partial(self._listen, *wire) for wire in zip(self._ports, sides, strict=True)]
            en, ru = self.listening
            if search:
                self.listening = Notice(f"{en}, searching for the speed", f"{ru}, подбираю скорость")
            elif baud := self._link.baud:
                self.listening = Notice(f"{en} at {baud} baud", f"{ru} на скорости {baud} бод")

    def _listen(self, port: SerialPort, side: Side | None) -> None:
        for data in self.reads(port, self._link, side):
            if data:
                self.capture(self._link, side, data)

    def _sift(self, chunks: list[Chunk], final: bool) -> list[Chunk]:
        search = self._search
        if search is None or search.found:
            return chunks
        rounds = search.rounds
        kept = search.feed(self._link, chunks, self.clock.now())
        if kept:
            self.tell(Notice(f"The line runs at {search.baud} baud.", f"Скорость линии — {search.baud} бод."))
        elif final:
            self.tell(Notice("The speed of the line was not found.", "Скорость линии подобрать не удалось."))
            return search.give_up()
        elif not all(port.baud == search.baud or port.set_baud(search.baud) for port in self._ports):
            search.next_speed()
        if search.rounds and not rounds:
            self.tell(_NO_SPEED_YET)
        return kept


def _identity(name: str) -> str:
    # On Windows, resolving the name of a port would open it.
    return system_name(name).upper() if sys.platform == "win32" else os.path.realpath(name)


def _check_names(names: Sequence[str]) -> None:
    if not 1 <= len(names) <= 2:
        raise CaptureError("A tap takes one port or two.", "Для отвода нужен один порт или два.")
    if len(names) == 2 and "://" not in names[0] and _identity(names[0]) == _identity(names[1]):
        raise CaptureError(
            f"{names[0]} is given twice. If one port carries both directions, name it once.",
            f"Порт {names[0]} указан дважды. Если по одному порту идут оба направления, укажите его один раз.",
        )
