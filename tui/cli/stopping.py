"""A request to stop ends a live capture within two seconds, whatever the main thread is doing.

The main thread may be stuck for good: in a write to a pipe that nobody empties, in a screen whose terminal has gone, in
a decoder. So a guard thread hears of the request by itself, and tells the source, whose own threads release the ports
and finish the file. If the program has not ended in its usual way soon after, the guard ends the process.

    SIGINT, SIGTERM, SIGHUP           Python writes each signal's number to a socket, whoever handles the signal
    Windows: Ctrl-C, break, close     the console calls a handler, in a thread of its own
    the TUI's terminal goes away      the guard sees it hang up, as SIGHUP comes only from a controlling terminal
"""

from __future__ import annotations

import _thread
import os
import select
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Protocol

from dissectors.language import Language, Phrase
from tui.cli.options import DONE

# From the request to the forced end, and then for the last words.
_GRACE_SECONDS = 1.4
_FAREWELL_SECONDS = 0.1
_WATCH_SECONDS = 0.1
# Windows sends this to a service whenever any user logs off.
_LOGOFF_EVENT = 5
# Mouse, paste, focus and keyboard reports off; the usual screen, line wrap and the cursor back.
_LEAVE_SCREEN = b"\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?2004l\x1b[?1004l\x1b[<u\x1b[?1049l\x1b[?7h\x1b[?25h"

_CALLBACKS: list[object] = []

_FORCED = Phrase(
    "Stopped without waiting for the output; the last exchanges may not have been shown.",
    "Остановлено, не дожидаясь вывода; последние обмены могли остаться непоказанными.",
)


class Stoppable(Protocol):
    stopping: bool
    # It does more than feed a screen: it forwards or records.
    is_essential: bool


class StopRequest:
    """A context for the main thread. A `silent` one says nothing of a forced end."""

    def __init__(self, language: Language, silent: bool = False) -> None:
        # Until this is turned off, the first signal also raises KeyboardInterrupt.
        self.interrupts = True
        self._farewell = b"" if silent else f"tillscope: {_FORCED.say(language)}\n".encode()
        self._source: Stoppable | None = None
        # A plain flag, as a signal handler may set it at any moment.
        self.is_requested = False
        self._ended = threading.Event()
        self._is_on_screen = False
        self._restore_terminal: Callable[[], None] | None = None
        self._undo = ExitStack()
        self._signals = [signal.SIGINT, signal.SIGTERM]
        if sys.platform == "win32":
            self._signals.append(signal.SIGBREAK)
        elif signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            # Under nohup a capture is meant to outlive its terminal.
            self._signals.append(signal.SIGHUP)

    def __enter__(self) -> StopRequest:
        signals, wakeup = socket.socketpair()
        wakeup.setblocking(False)
        self._undo.enter_context(wakeup)
        self._undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(wakeup.fileno(), warn_on_full_buffer=False))
        for number in self._signals:
            self._handle(number, self._on_signal)
        self._undo.enter_context(_console_handler(self.on_console_event))
        threading.Thread(target=self._guard, args=(signals,), name="stop guard", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        # Python would wait for a thread that a broken screen has left behind, so then the guard stays.
        others = (thread for thread in threading.enumerate() if thread is not threading.main_thread())
        if not self._is_on_screen or all(thread.daemon for thread in others):
            self._ended.set()
        self._undo.close()

    def applies_to(self, source: Stoppable) -> None:
        self._source = source
        if self.is_requested:
            source.stopping = True
        if sys.platform != "win32" and source.is_essential:
            # Ctrl-Z, or printing from the background, would freeze the till along with this process.
            for number in (signal.SIGTSTP, signal.SIGTTOU):
                self._handle(number, signal.SIG_IGN)

    def request(self) -> None:
        self.is_requested = True
        if self._source:
            self._source.stopping = True

    @contextmanager
    def on_a_screen(self) -> Iterator[None]:
        """Meanwhile the loss of the terminal is a request too, and a forced end puts the terminal in order."""
        if sys.platform != "win32":
            import termios

            self._restore_terminal = partial(termios.tcsetattr, 0, termios.TCSANOW, termios.tcgetattr(0))
        self._is_on_screen = True
        try:
            yield
        finally:
            self.interrupts = False

    def on_console_event(self, event: int) -> bool:
        """Windows ends the process as soon as this returns from the closing of the console."""
        if event == _LOGOFF_EVENT:
            return False
        self._ask_main_thread()
        self._ended.wait(_GRACE_SECONDS + 2 * _WATCH_SECONDS)
        return True

    def _handle(self, number: int, handler: Callable[..., None] | signal.Handlers) -> None:
        self._undo.callback(signal.signal, number, signal.signal(number, handler))

    def _on_signal(self, *_: object) -> None:
        self.request()
        if self.interrupts:
            self.interrupts = False
            raise KeyboardInterrupt

    def _ask_main_thread(self) -> None:
        self.request()
        # Runs whichever handler is in place: the TUI has its own.
        _thread.interrupt_main(signal.SIGTERM)

    def _guard(self, signals: socket.socket) -> None:
        with signals:
            while not self.is_requested and not self._ended.is_set():
                if select.select([signals], [], [], _WATCH_SECONDS)[0]:
                    numbers = signals.recv(64)
                    # Nothing at all comes once the context has ended.
                    if not numbers or any(number in self._signals for number in numbers):
                        self.request()
                elif self._is_on_screen and sys.platform != "win32" and not os.isatty(0):
                    self._ask_main_thread()
            if self._ended.wait(_GRACE_SECONDS):
                return
        farewell = threading.Thread(target=self._say_farewell, daemon=True)
        farewell.start()
        farewell.join(_FAREWELL_SECONDS)
        os._exit(DONE)

    def _say_farewell(self) -> None:
        """The terminal may be gone or stuck, and Python's streams locked."""
        with suppress(Exception):
            if self._restore_terminal:
                self._restore_terminal()
            os.write(2, _LEAVE_SCREEN if self._is_on_screen else self._farewell)


@contextmanager
def _console_handler(handle: Callable[[int], bool]) -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        callback = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle)
        # It must outlive the context: a call may still be under way.
        _CALLBACKS.append(callback)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, False)
    else:
        yield
