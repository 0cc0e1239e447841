"""What the lines that follow show about an entry. A batch that ends with one undecided is held for the next.

- A failure inside a call that then returns with success was a probe, or was cured.
- A wait is not over, and a reply is not missing, if the device's bytes come next.
- Ports and speeds that are tried in vain, one right after another, until the device answers, are a search.
"""

from captures.chunk import DEVICE, SECOND, Chunk, Side
from captures.frames import frame_test
from captures.text.account.entries import Batch, Entry, LoggedLink

# A person takes longer than this to change a setting and try again.
_NEXT_TRY = 2 * SECOND
_DEEPEST_CALL = 8
_MOST_BYTES_TO_A_FRAME = 1024


def excuse_cured_failures(entries: list[Entry]) -> Entry | None:
    """Also tells each call whether it returns. Gives the first call that has a failure and may yet return."""
    calls: dict[str, list[tuple[Entry, list[Entry]]]] = {}
    cured: set[Entry] = set()
    # Failures of a call that began above the batch, by thread; None once the thread is past that call.
    early: dict[str, list[Entry] | None] = {}
    for entry in entries:
        kind, _, thread, name, _, _, code, _ = entry.statement
        if kind in ("call", "raised", "started"):
            early[thread] = None
        elif (leading := early.setdefault(thread, [])) is not None and kind in ("failure", "refused"):
            leading.append(entry)
        elif kind == "returned":
            cured.update(() if code else leading or ())
            early[thread] = None
        if kind == "call":
            stack = calls.setdefault(thread, [])
            stack.append((entry, []))
            del stack[:-_DEEPEST_CALL]
        elif kind == "raised":
            calls.pop(thread, None)
        elif (kind == "failure" or kind == "refused") and calls.get(thread):
            calls[thread][-1][1].append(entry)
        elif kind == "returned":
            stack = calls.get(thread, [])
            at = next((at for at in reversed(range(len(stack))) if stack[at][0].statement.name == name), None)
            if at is not None:
                stack[at][0].returns = True
                if not code:
                    cured.update(failure for _, failures in stack[at:] for failure in failures)
                del stack[at:]
    for entry in cured:
        statement = entry.statement
        if statement.kind == "refused":
            entry.statement = statement._replace(kind="announced")
        else:
            entry.statement = statement._replace(kind="waited" if statement.gives_up else "routine")
    if not any(entry.returns for entry in entries):
        return None
    undecided = (stack[-1][0] for stack in calls.values() if stack and stack[-1][1])
    return min(undecided, key=lambda call: call.line, default=None)


def with_summaries_below(batch: Batch) -> Batch:
    """Each summary goes below the traffic that follows it, where any other driver would have logged it."""
    moved: Batch = []
    waiting: Batch = []
    for item in batch:
        if isinstance(item, Entry) and item.statement.kind == "summary":
            item.statement = item.statement._replace(kind="refused")
            moved += waiting
            waiting = [item]
        else:
            moved.append(item)
    return moved + waiting


def next_side(batch: Batch, at: int, thread: str | None = None) -> Side | None:
    """Whose bytes come next, on that thread if one is given; None if none come soon."""
    for item in batch[at + 1 : at + 64]:
        if isinstance(item, Chunk) and item.data:
            own = item.link.thread if isinstance(item.link, LoggedLink) else ""
            if not thread or own in (thread, ""):
                return item.side
    return None


def mark_searches(batch: Batch) -> int | None:
    """Returns where a search begins that the batch does not see to its end, if there is one."""
    tries: list[Entry] = []
    heard, start, last_time = b"", 0, None
    for at, item in enumerate(batch):
        if isinstance(item, Chunk):
            if tries and item.side == DEVICE and len(heard) < _MOST_BYTES_TO_A_FRAME:
                heard += item.data
                if frame_test().find(heard):
                    _mark_all_but_last(tries)
                    tries = []
        elif item.statement.kind == "port":
            if not tries or (item.time and last_time and item.time - last_time > _NEXT_TRY):
                tries, start = [], at
            elif batch[at - 1] is tries[-1] and ":" in item.statement.port and ":" not in tries[-1].statement.port:
                # A driver may name its default serial port on the way to opening a socket.
                tries.pop()
            tries.append(item)
            heard = b""
        elif item.statement.kind in ("call", "settings", "started", "raised") and not _is_inner(item, tries):
            tries = []
        last_time = item.time
    return start if tries else None


def _is_inner(entry: Entry, tries: list[Entry]) -> bool:
    """A program that makes its own search logs each try's failure, and names the port in it."""
    return bool(tries) and entry.statement.kind == "raised" and entry.statement.port == tries[-1].statement.port


def _mark_all_but_last(tries: list[Entry]) -> None:
    found = tries[-1].statement
    # To open the same port at the same speed again is to reconnect.
    if any((each.statement.port, each.statement.number) != (found.port, found.number) for each in tries):
        for each in tries[:-1]:
            each.searched = each.statement.thread == found.thread
