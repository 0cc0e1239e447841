"""Which link a line of a log is on: that of the port in use, by the lines that open ports and by the thread."""

from dataclasses import dataclass
from typing import TypeVar

from captures.chunk import Chunk, Link
from captures.text.account.entries import LoggedLink
from captures.text.account.threads import Threads
from captures.text.ports import MAX_PORTS

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


@dataclass(slots=True, eq=False)
class Route:
    """A link, and how its traffic stands."""

    link: Link
    # Its last bytes, unless a call or a result has come since.
    last: Chunk | None = None
    has_traffic: bool = False
    has_failed: bool = False


def _remember(table: dict[_Key, _Value], key: _Key, value: _Value) -> _Value:
    table.pop(key, None)
    table[key] = value
    if len(table) > MAX_PORTS:
        del table[next(iter(table))]
    return value


class Routes:
    def __init__(self, home: LoggedLink, threads: Threads) -> None:
        """`home` is the link of a line that names none."""
        self._home, self._threads = home, threads
        self._routes: dict[tuple[str, int], Route] = {}
        self._port = ""
        self._search: tuple[str, Route] | None = None
        self._ports_of_threads: dict[str, str] = {}
        # The port that a thread has named and no object of the driver has used yet.
        self._unclaimed: dict[str, str] = {}
        self._ports_of_objects: dict[str, str] = {}
        self._last_of_threads: dict[str, Route] = {}

    def open(self, thread: str, port: str, speed: int = 0, *, searched: bool = False) -> None:
        if self._search and not searched and not (found := self._named(port)).has_traffic:
            found.link.baud = speed or None
        self._search = (thread, self._new(port, speed, searched=True)) if searched else None
        self._port = port
        self._last_of_threads.pop(thread, None)
        self._last_of_threads.pop("", None)
        _remember(self._ports_of_threads, thread, port)
        _remember(self._unclaimed, thread, port)

    def of_traffic(self, logged: LoggedLink) -> Route:
        thread = logged.thread
        if self._search and self._search[0] == thread:
            route = self._search[1]
        elif logged.named_by == "port":
            route = self._named(logged.name)
        elif logged.named_by == "object":
            if port := self._unclaimed.pop(thread, ""):
                _remember(self._ports_of_objects, logged.name, port)
            route = self._named(self._ports_of_objects.get(logged.name, logged.name))
        else:
            route = self._in_use(thread, adopts=True)
        route.has_traffic = True
        _remember(self._last_of_threads, "", route)
        return _remember(self._last_of_threads, thread, route)

    def of_entry(self, thread: str, port: str = "") -> Route:
        """`port` is the one that the entry's own words name."""
        if self._search and self._search[0] == thread:
            return self._search[1]
        route = self._last_of_threads.get(thread)
        if route is None and thread not in self._unclaimed and thread not in self._threads.lanes:
            route = self._last_of_threads.get("")
        route = route or self._in_use(thread, adopts=False)
        is_elsewhere = port and port != route.link.name and ((port, 0) in self._routes or route.last is None)
        is_unnamed = route.has_traffic and route is self._routes.get(("", 0))
        return self._named(port) if is_elsewhere and not is_unnamed else route

    def _in_use(self, thread: str, *, adopts: bool) -> Route:
        lane = self._threads.lanes.get(thread)
        if lane is None:
            port = self._port
        else:
            port = self._ports_of_threads.get(thread, "")
            if port:
                return self._named(port)
            if lane:
                key = "", lane
                return self._routes.get(key) or _remember(self._routes, key, self._new(f"{self._home.name} [{thread}]"))
        unnamed = self._routes.get(("", 0))
        may_be_same = unnamed and self._used() == [unnamed] and (not unnamed.has_failed or unnamed.link.name == port)
        if port and adopts and lane is None and unnamed and may_be_same:
            # A log that begins in mid-run names its port only when it opens it again.
            unnamed.link.name = port
            self._routes[port, 0] = self._routes.pop(("", 0))
        return self._named(port)

    def _used(self) -> list[Route]:
        return [route for route in self._routes.values() if route.has_traffic or route.has_failed]

    def _named(self, port: str) -> Route:
        return _remember(self._routes, (port, 0), self._routes.get((port, 0)) or self._new(port))

    def _new(self, port: str, speed: int = 0, *, searched: bool = False) -> Route:
        home = self._home
        link = Link(port or home.name, directions=home.directions, bare_payloads=home.bare_payloads, searched=searched)
        link.baud = speed or None
        if port.count(":") == 1 and port.rpartition(":")[2].isdecimal():
            link.transport = "tcp"
        return Route(link)
