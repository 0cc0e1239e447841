"""Work that runs beside the screen without making it slow."""

import time
from collections.abc import Callable, Iterable, Iterator
from threading import Thread
from typing import Generic, TypeVar

from captures.source import CaptureError
from dissectors.language import Phrase, verbatim

Item = TypeVar("Item")
Result = TypeVar("Result")

# Long enough to answer a key and draw the result.
_KEY_SECONDS = 0.08
# While keys are held down, work still goes on for this long between two rests.
_LEAST_WORK_SECONDS = 0.005

_OWN_FAULT = Phrase(
    "Internal error: {error}. Please report it. Attach this message, the keys that led to it, "
    "`tillscope --version` and the capture; `tillscope export --redact` makes a copy without private data.",
    "Внутренняя ошибка: {error}. Сообщите о ней. Приложите этот текст, нажатые перед ней клавиши, "
    "ответ `tillscope --version` и запись; обезличенную копию делает `tillscope export --redact`.",
)


def explain(error: Exception) -> Phrase:
    if isinstance(error, CaptureError):
        return Phrase(*error.notice)
    if isinstance(error, OSError):
        return verbatim(": ".join(str(part) for part in (error.filename, error.strerror or error) if part))
    return _OWN_FAULT.fill(error=repr(error))


class Cancelled(Exception):
    pass


class Pace:
    """Python runs one thread at a time, so workers stand aside while the screen answers the user."""

    def __init__(self) -> None:
        self._quiet_until = 0.0

    def make_way(self) -> None:
        self._quiet_until = time.monotonic() + _KEY_SECONDS

    def through(self, items: Iterable[Item], is_cancelled: Callable[[], bool]) -> Iterator[Item]:
        """Raises Cancelled between two items."""
        next_rest = 0.0
        for item in items:
            yield item
            if is_cancelled():
                raise Cancelled
            if next_rest <= (now := time.monotonic()) < (until := self._quiet_until):
                time.sleep(until - now)
                next_rest = time.monotonic() + _LEAST_WORK_SECONDS


class BackgroundPass(Generic[Result]):
    """One pass over some exchanges, in a thread. The screen asks for its state; it never calls the screen."""

    def __init__(self, name: Phrase, pace: Pace, work: Callable[["BackgroundPass[Result]"], Result]) -> None:
        self.name = name
        self.seen = 0
        self.total = 0
        self.result: Result | None = None
        self.fault: Phrase | None = None
        self.cancelled = False
        self._pace = pace
        self._thread = Thread(target=self._run, args=(work,), name=name.en, daemon=True)

    @property
    def done(self) -> bool:
        return not self._thread.is_alive()

    def start(self) -> None:
        self._thread.start()

    def cancel(self, patience: float = 0) -> None:
        self.cancelled = True
        if self._thread.is_alive():
            self._thread.join(patience)

    def through(self, items: Iterable[Item]) -> Iterator[Item]:
        for item in self._pace.through(items, lambda: self.cancelled):
            yield item
            self.seen += 1

    def _run(self, work: Callable[["BackgroundPass[Result]"], Result]) -> None:
        try:
            self.result = work(self)
        except Cancelled:
            pass
        except Exception as error:
            self.fault = explain(error)
