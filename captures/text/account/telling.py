"""Turns a batch of chunks and entries into chunks with their links and calls, and marks."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from captures.chunk import DEVICE, HOST, SECOND, Chunk, Mark, Side
from captures.stretch import Stretch, one_by_one
from captures.text.account import hindsight
from captures.text.account.calls import Calls
from captures.text.account.entries import FAILURES, Batch, Entry, LoggedLink
from captures.text.account.routes import Route, Routes
from captures.text.account.statements import Statements
from captures.text.account.threads import ACK, Threads
from captures.text.document import Document
from captures.text.ports import MAX_PORTS
from captures.text.stamps import StampReader

# The lines about one failure come within this time.
_SAME_FAILURE = SECOND
# A batch this long is a block of a file, whose next block comes at once. A growing log's lines are never kept waiting.
_FULL_BATCH = 100
# A search is held over as many blocks as it takes, up to this many lines.
_LONGEST_SEARCH = 20_000


class Account:
    def __init__(self, document: Document, stamps: StampReader, home: LoggedLink) -> None:
        self.statements = Statements(is_deaf=document.is_trial, is_quotation=document.is_quotation)
        self._document, self._stamps = document, stamps
        self._threads = Threads()
        self._routes = Routes(home, self._threads)
        self._calls: dict[str, Calls] = {}
        # Where the traffic of each logged link goes, until an entry changes that.
        self._ways: dict[object, tuple[Route, Calls]] = {}
        self._described: dict[Route, LoggedLink | None] = {}
        self._thread_names: set[str] = set()
        self._held: Batch = []
        # Failures that were logged in the middle of a reply, and wait for its end.
        self._postponed: list[Chunk] = []
        self._last_failure: tuple[Route, int | None] | None = None

    def entries(self, number: int, line: str) -> Batch:
        statement = self.statements.of(line)
        return [Entry(statement, number, self._stamps.split(line)[0])] if statement else []

    def tell(self, batch: Batch, *, is_last: bool = False) -> list[Chunk]:
        batch, self._held = self._held + batch, []
        if entries := [item for item in batch if type(item) is Entry]:
            open_call = hindsight.excuse_cured_failures(entries)
            if any(entry.statement.kind == "summary" for entry in entries):
                batch = hindsight.with_summaries_below(batch)
            batch = self._without_undecided_end(batch, entries, open_call, is_last)
        self._follow_threads(batch)
        chunks: list[Chunk] = []
        ways, postponed = self._ways, self._postponed
        for at, item in enumerate(batch):
            if isinstance(item, Entry):
                chunks += self._take(item, batch, at)
                continue
            route, calls = ways.get(item.link) or self._way_of(item)
            item.link, item.call = route.link, calls.current
            route.last = item.chunk(-1) if type(item) is Stretch else item
            if not postponed:
                chunks.append(item)
                continue
            for chunk in one_by_one([item]):
                if chunk.side == HOST and chunk.data != ACK:
                    chunks += postponed
                    postponed.clear()
                chunks.append(chunk)
        chunks += postponed
        postponed.clear()
        self._describe_links()
        return chunks

    def _without_undecided_end(
        self, batch: Batch, entries: list[Entry], open_call: Entry | None, is_last: bool
    ) -> Batch:
        has_ports = any(entry.statement.kind == "port" for entry in entries)
        if has_ports:
            batch = list(one_by_one(batch))
        cut = hindsight.mark_searches(batch) if has_ports else None
        if cut == 0 and len(batch) < _LONGEST_SEARCH and not is_last and len(batch) >= _FULL_BATCH:
            self._held = batch
            return []
        if open_call is not None:
            cut = min(filter(None, [cut, next(at for at, item in enumerate(batch) if item is open_call)]), default=None)
        is_full = sum(len(item.pieces) if type(item) is Stretch else 1 for item in batch[:_FULL_BATCH]) >= _FULL_BATCH
        if not cut or not is_full:
            cut = len(batch)
            if batch[-1] is entries[-1] and (entries[-1].statement.kind == "announced" or is_full):
                cut -= 1
        if not is_last:
            batch, self._held = batch[:cut], batch[cut:]
        return batch

    def _follow_threads(self, batch: Batch) -> None:
        names = self._thread_names
        if len(names) < 2:
            links = {item.link for item in batch if isinstance(item, Chunk)}
            names.update(link.thread for link in links if isinstance(link, LoggedLink) and link.thread)
        if names:
            self._threads.follow(batch if len(names) > 1 else batch[-_FULL_BATCH:])

    def _way_of(self, chunk: Chunk) -> tuple[Route, Calls]:
        logged = chunk.link
        assert isinstance(logged, LoggedLink)
        route = self._routes.of_traffic(logged)
        self._described[route] = logged
        way = route, self._calls_of(logged.thread)
        # Entries go to the link that was used last, so with several at once each chunk has to be seen.
        self._ways.clear()
        self._ways[logged] = way
        return way

    def _calls_of(self, thread: str) -> Calls:
        if thread not in self._calls:
            if len(self._calls) >= MAX_PORTS:
                del self._calls[next(iter(self._calls))]
            self._calls[thread] = Calls()
        return self._calls[thread]

    def _describe_links(self) -> None:
        for route, logged in self._described.items():
            link = route.link
            link.driver = self.statements.driver
            self._stamps.describe(link)
            link.stamped_by_program |= logged is None or logged.stamped_by_program
            if logged:
                link.directions = logged.directions
                link.transport = link.transport if logged.transport == "serial" else logged.transport
        self._described.clear()
        self._ways.clear()

    def _take(self, entry: Entry, batch: Batch, at: int) -> Iterable[Chunk]:
        statement = entry.statement
        kind, thread = statement.kind, statement.thread
        calls = self._calls_of(thread)
        if kind == "routine":
            return ()
        if kind == "property":
            calls.set_property(statement.name, statement.arguments)
            return ()
        if kind in ("port", "settings"):
            return self._open_port(entry)
        route = self._routes.of_entry(thread, statement.port if kind in FAILURES or kind == "announced" else "")
        if kind == "call":
            calls.begin(entry)
            route.last = self._last_failure = None
            return ()
        if kind == "returned":
            if calls.end(statement.name) and statement.number:
                return self._fail(entry, route, calls, batch, at)
            return ()
        if kind == "started":
            calls.end_all()
            had_traffic, route.has_traffic, route.last = route.has_traffic, False, None
            return [self._mark(entry, route, "started", None)] if had_traffic and not self._threads.lanes else ()
        marks = []
        last = route.last
        is_open = last and (_is_waiting(last) or (kind in FAILURES and statement.gives_up and not _is_finished(last)))
        if is_open and _next_side(batch, at, thread) != DEVICE:
            if kind in ("answered", "announced", "refused"):
                marks.append(self._replied(entry, route))
            else:
                marks.append(self._mark(entry, route, "timeout", HOST, statement.number))
                # A failure has a mark of its own for its words, and an empty read has none.
                marks[-1].note = statement.text if kind == "waited" and statement.gives_up else ""
        if kind in FAILURES:
            marks += self._fail(entry, route, calls, batch, at)
        elif kind == "answered" or marks:
            route.last, self._last_failure = None, (route, entry.time) if kind == "waited" else None
        return marks

    def _open_port(self, entry: Entry) -> list[Chunk]:
        _, _, thread, _, _, port, speed, _ = entry.statement
        self._routes.open(thread, port, speed, searched=entry.searched)
        self._ways.clear()
        self._routes.of_entry(thread).last = self._last_failure = None
        # A try may have had no bytes, or only garbage, and the mark makes it a conversation all the same.
        return [self._mark(entry, self._routes.of_entry(thread), "failure", None)] if entry.searched else []

    def _replied(self, entry: Entry, route: Route) -> Chunk:
        mark = self._mark(entry, route, "replied", DEVICE)
        if entry.statement.kind == "announced":
            mark.note = ""
            self._document.warn(
                f"the log says that a reply came but does not show its bytes, first in line {entry.line}. What such "
                "replies said is unknown.",
                f"в журнале отмечен приход ответа, но нет его байтов, впервые в строке {entry.line}. Что было в таких "
                "ответах, неизвестно.",
                topic="replies with no bytes",
            )
        return mark

    def _fail(self, entry: Entry, route: Route, calls: Calls, batch: Batch, at: int) -> list[Chunk]:
        before, since = self._last_failure or (None, None)
        is_repeat = before is route and (entry.time is None or since is None or entry.time - since <= _SAME_FAILURE)
        mark = self._mark(entry, route, "failure", HOST if route.last or is_repeat else None)
        mark.call = calls.current or calls.latest
        if entry.statement.kind == "raised":
            calls.end_all()
        route.has_failed |= entry.statement.gives_up and not route.last
        self._last_failure = route, entry.time
        if route.last and _next_side(batch, at) == DEVICE:
            self._postponed += [] if entry.statement.gives_up else [mark]
            return []
        route.last = None
        return [mark]

    def _mark(self, entry: Entry, route: Route, mark: Mark, side: Side | None, value: int = 0) -> Chunk:
        self._described.setdefault(route, None)
        chunk = self._document.chunk(route.link, side, b"", entry.time, entry.line)
        chunk.mark, chunk.value, chunk.note = mark, value, entry.statement.text
        return chunk


def _next_side(batch: Batch, at: int, thread: str | None = None) -> Side | None:
    near = islice(one_by_one(batch[at : at + _FULL_BATCH]), _FULL_BATCH)
    return hindsight.next_side(list(near), 0, thread)


def _is_finished(last: Chunk) -> bool:
    return last.side == HOST and last.data == ACK


def _is_waiting(last: Chunk) -> bool:
    """The host has written something, and no more than an ACK has come."""
    return last.data == ACK if last.side == DEVICE else bool(last.data) and last.side == HOST and last.data != ACK


def read_with_account(
    document: Document, stamps: StampReader, link: LoggedLink, read_line: Callable[[int, str], Iterable[Chunk | None]]
) -> Iterator[Chunk]:
    """For a format that is read line by line. A line that gives no chunks may be the driver's account.

    A None behind a line's chunks says that the line has words of the account as well.
    """
    account = Account(document, stamps, link)
    for first, block in document.blocks():
        account.statements.look_for_drivers(block)
        batch: Batch = []
        for number, line in enumerate(block[:-1].split("\n"), first):
            chunks = list(read_line(number, line))
            batch += filter(None, chunks)
            if not chunks or chunks[-1] is None:
                batch += account.entries(number, line)
        yield from account.tell(batch)
    yield from account.tell([], is_last=True)
