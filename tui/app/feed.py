"""The threads that decode and filter, and all that they have found so far."""

import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Lock, Thread

from analyzer.checkup import Checkup
from analyzer.checkup.notices import unread_in
from analyzer.exchange import Exchange
from analyzer.pipeline.analysis import Analysis
from analyzer.store import ExchangeStore, Selection, is_quiet_poll, snapshot
from analyzer.store.documents import Documents
from dissectors.declaration import POLL
from dissectors.language import Phrase
from tui.app.background import Cancelled, Pace, explain

_PUBLISH_SECONDS = 0.02
_CATCH_UP_SECONDS = 0.02
# The next poll of a folded run gets a row of its own only if it hangs; otherwise the list would twitch all day.
_POLL_GRACE_SECONDS = 0.5
# A thread that waits for a silent pipe is left behind after this long.
_JOIN_SECONDS = 0.5

_NO_ROOM = Phrase(
    "Decoding has stopped: {cause}. If the temporary folder is full, free it or name another in TMPDIR.",
    "Разбор остановлен: {cause}. Если заполнена временная папка, освободите её или укажите другую в TMPDIR.",
)


class Feed:
    """Hold `lock` to read `checkup`."""

    def __init__(self, analysis: Analysis, pace: Pace) -> None:
        self.source = analysis.source
        self.store = ExchangeStore()
        self.everything = Selection()
        self.checkup = Checkup()
        self.documents = Documents()
        self.lock = Lock()
        self.finished = False
        self.fault: Phrase | None = None
        self.remarks: list[Phrase] = []
        self._analysis, self._pace = analysis, pace
        self._thread = Thread(target=self._run, name="decoder", daemon=True)
        self._stopping = False
        self._polls_in_a_row = 0
        # The first index that is not stored, and the complete exchanges that wait for that one, which is still open.
        self._analysed = 1
        self._ahead: dict[int, Exchange] = {}
        self._published: tuple[int, list[Exchange]] = 1, []
        self._next_publication = 0.0
        # For each open exchange: when it was first seen, and its latest copy.
        self._open: dict[Exchange, tuple[float, Exchange]] = {}

    @property
    def progress(self) -> tuple[int, list[Exchange]]:
        """The index that the stored exchanges end before, and the later and open ones, as of one moment."""
        return self._published if self.source.live and not self.finished else (self._analysed, [])

    @property
    def messages(self) -> list[Phrase]:
        """The source's notices and, at the end, what was left out."""
        return [*(Phrase(*notice) for notice in self.source.notices), *self.remarks]

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def start(self) -> None:
        self._analysis.on_progress = self._publish
        self._thread.start()

    def stop(self) -> None:
        if self._stopping:
            return
        self._stopping = True
        if self.source.live:
            self.source.close()
        if self.is_running:
            self._thread.join(_JOIN_SECONDS)
        # Closing a pipe would wait for the read that is stuck on it.
        if not self.is_running:
            self.source.close()

    def _run(self) -> None:
        try:
            for exchange in self._pace.through(self._analysis, lambda: self._stopping):
                self._add(exchange)
            self.remarks = self._analysis.remarks()
            with self.lock:
                for part in unread_in(self._analysis):
                    self.checkup.add_unread(*part)
            self.documents.finish()
        except Cancelled:
            pass
        except Exception as error:
            if not self._stopping:
                self.fault = _NO_ROOM.fill(cause=explain(error)) if isinstance(error, OSError) else explain(error)
        finally:
            self.finished = True

    def _add(self, exchange: Exchange) -> None:
        self.documents.add(exchange)
        with self.lock:
            self.checkup.add(exchange)
        self._ahead[exchange.index] = exchange
        while due := self._ahead.pop(self._analysed, None):
            for earlier in self.store.add(due):
                self.everything.revise(earlier)
            self.everything.add(due)
            self._analysed += 1
        if self.source.live:
            self._polls_in_a_row = self._polls_in_a_row + 1 if is_quiet_poll(exchange) else 0

    def _publish(self) -> None:
        now = time.monotonic()
        if now < self._next_publication:
            return
        self._next_publication = now + _PUBLISH_SECONDS
        earlier, self._open = self._open, {}
        for exchange in self._analysis.pending:
            since, copy = earlier.get(exchange, (now, None))
            is_fresh = copy is not None and len(copy.events) == len(exchange.events)
            self._open[exchange] = since, copy if copy and is_fresh else snapshot(exchange)
        shown = [copy for since, copy in self._open.values() if not self._joins_polling(copy, now - since)]
        ahead = [self._ahead[index] for index in sorted(self._ahead)]
        self._published = self._analysed, sorted([*shown, *ahead], key=lambda each: each.time or 0) if ahead else shown

    def _joins_polling(self, exchange: Exchange, age: float) -> bool:
        may_be_poll = exchange.request is None or (exchange.command is not None and exchange.command.effect is POLL)
        return may_be_poll and self._polls_in_a_row > 1 and age < _POLL_GRACE_SECONDS


class Sieve:
    """Runs a filter over the store, and goes on as the store grows."""

    def __init__(self, text: str, keep: Callable[[Exchange], bool], store: ExchangeStore, pace: Pace) -> None:
        self.text = text
        self.keep = keep
        self.selection = Selection()
        # The first index that is yet to be tried.
        self.reached = store.first
        # A superseded finding has changed what the filter says of an exchange that it has passed.
        self.is_outdated = False
        self.fault: Phrase | None = None
        self._revisions_seen = len(store.revisions)
        self._store, self._pace = store, pace
        self._cancelled = Event()
        Thread(target=self._run, name="filter", daemon=True).start()

    def cancel(self) -> None:
        self._cancelled.set()

    def _run(self) -> None:
        try:
            with suppress(Cancelled):
                self._catch_up()
                while not self._cancelled.wait(_CATCH_UP_SECONDS):
                    self._catch_up()
        except Exception as error:
            self.fault = explain(error)

    def _catch_up(self) -> None:
        waiting = self._store.read(range(self.reached, self._store.end))
        for exchange in self._pace.through(waiting, self._cancelled.is_set):
            if self.keep(exchange):
                self.selection.add(exchange)
            self.reached = exchange.index + 1
        revisions = self._store.revisions[self._revisions_seen :]
        self._revisions_seen += len(revisions)
        for exchange in self._store.read(index for index in set(revisions) if index < self.reached):
            is_member = exchange.index in self.selection
            self.is_outdated |= self.keep(exchange) != is_member
            if is_member:
                self.selection.revise(exchange)
