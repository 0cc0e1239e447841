"""Puts back the bytes that a log or a paste left out, where the frame itself shows what they were. Each is reported.

- **Repeated rows.** Android's log and syslog keep one or two of a run of identical lines. The frame's length says how
  many are missing, and its checksum must then be right. If more than one row could be the missing one, none is.
- **A checksum.** People leave it off when they copy a frame, and some programs log a request before they add it. It is
  put back if the device answered, or if a paste goes on to another frame. A frame that got no answer may really have
  been cut, and stays so.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from captures.chunk import HOST, Chunk
from captures.frames import frame_test
from captures.source import Inferred
from captures.text.document import Document
from captures.text.inference.evidence import ENOUGH_PROOF

_ACK, _NAK = b"\x06", b"\x15"
_DROPS_REPEATS = re.compile(r"^[VDIWE]/\S|\d [VDIWE] \S+ *:|identical \d+ line|message repeated", re.MULTILINE)
_LINES_THAT_SHOW_THE_LOGGER = 8192
# A log that needs nothing in this many reads is spared the cost from there on.
_READS_ON_TRIAL = 1000
# The cable may lose a short row, but not a long one exactly.
_SHORTEST_DROPPED_ROW = 8
_MOST_DROPPED_ROWS = 255
_LONGEST_FRAME = 4096
_LINES_NAMED = 5


def restored(chunks: Iterator[Chunk], document: Document) -> Iterator[Chunk]:
    restorer = _Restorer(document)
    for chunk in islice(chunks, _READS_ON_TRIAL):
        yield from restorer.take(chunk)
    for chunk in chunks:
        yield from restorer.take(chunk)
        if not restorer.is_needed:
            document.passes_stretches = not chunk.link.bare_payloads
            yield from chunks
    yield from restorer.end_frame(None)


class _Restorer:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._test = frame_test()
        self._drops_repeats = bool(_DROPS_REPEATS.search(document.sample, 0, _LINES_THAT_SHOW_THE_LOGGER))
        # The frame that the last chunk left unfinished, and that chunk.
        self._open = b""
        self._last: Chunk | None = None
        # The frame's chunks from the first that may have had dropped copies. They wait for the frame's end.
        self._held: list[Chunk] = []
        # Which of those repeat the row before, and which are one byte over and over.
        self._repeats: list[int] = []
        self._fillers: list[int] = []
        self._checksums = self._runs_of_rows = 0
        self._has_datagrams = False

    @property
    def is_needed(self) -> bool:
        return bool(self._drops_repeats or self._checksums or self._runs_of_rows or self._open)

    def take(self, chunk: Chunk) -> list[Chunk]:
        last, data = self._last, chunk.data
        ready = self.end_frame(chunk) if last and self._open and self._breaks_off(last, chunk) else []
        if last and self._open and len(data) >= (1 if self._drops_repeats else _SHORTEST_DROPPED_ROW):
            if data == last.data:
                self._repeats.append(len(self._held))
            elif len(data) >= _SHORTEST_DROPPED_ROW and not data.strip(data[:1]):
                self._fillers.append(len(self._held))
        so_far, self._last = self._open + data, chunk
        self._open = b"" if chunk.link.bare_payloads or len(so_far) > _LONGEST_FRAME else self._test.unfinished(so_far)
        self._held.append(chunk)
        if self._open == so_far and (self._repeats or self._fillers):
            return ready
        return ready + self._release()

    def end_frame(self, following: Chunk | None) -> list[Chunk]:
        """The frame has stopped short; `following` is what came instead of the rest."""
        last = self._last
        is_refused = following and (following.mark or following.data.startswith(_NAK))
        may_mend = last and self._open and not is_refused
        checksum = self._checksum(last, following) if last and may_mend and not self._restore_rows() else []
        self._open = b""
        return self._release() + checksum

    def _release(self) -> list[Chunk]:
        held, self._held, self._repeats, self._fillers = self._held, [], [], []
        return held

    def _breaks_off(self, last: Chunk, chunk: Chunk) -> bool:
        if chunk.mark or (chunk.link, chunk.side) != (last.link, last.side):
            return True
        if chunk.side or not self._test.missing_checksum(self._open) or self._test.find(self._open + chunk.data[:4]):
            return False
        return len(chunk.data) > 2 and self._begins_frame(chunk.data)

    def _begins_frame(self, data: bytes) -> bool:
        return bool(self._test.unfinished(data) or self._test.find(data))

    def _restore_rows(self) -> bool:
        rows = [chunk.data for chunk in self._held]
        before = self._open[: len(self._open) - sum(map(len, rows))]
        mended: dict[bytes, tuple[int, int]] = {}
        for at in self._repeats or self._fillers:
            for copies in range(1, _MOST_DROPPED_ROWS):
                frame = before + b"".join(rows[:at]) + rows[at] * copies + b"".join(rows[at:])
                if [(found.start, found.end) for found in self._test.find(frame)] == [(0, len(frame))]:
                    mended[frame] = at, copies
                if self._test.unfinished(frame) != frame:
                    break
        if len(mended) != 1:
            return False
        ((at, copies),) = mended.values()
        line = self._held[at].position
        self._held[at:at] = [replace(self._held[at]) for _ in range(copies)]
        self._runs_of_rows += 1
        self._report(
            self._runs_of_rows,
            f"the log dropped repeats of line {line}; {copies} were put back by the frame's length and checksum",
            f"из журнала выпали повторы строки {line}; по длине и контрольной сумме кадра восстановлено: {copies}",
            "rows",
        )
        return True

    def _checksum(self, last: Chunk, following: Chunk | None) -> list[Chunk]:
        datagram_proof = 0 if self._checksums else self._test.datagram_proof(self._open)
        self._has_datagrams |= datagram_proof >= ENOUGH_PROOF
        if self._has_datagrams or datagram_proof > 1 or not (checksum := self._test.missing_checksum(self._open)):
            return []
        if not self._was_whole(last, following, checksum):
            return []
        self._checksums += 1
        self._report(
            self._checksums,
            f"the frame that ends in line {last.position} is written without its checksum, which was computed and so "
            "checks nothing",
            f"кадр, который кончается в строке {last.position}, записан без контрольной суммы; она вычислена и потому "
            "ничего не подтверждает",
            "checksums",
        )
        return [replace(last, data=checksum)]

    def _was_whole(self, last: Chunk, following: Chunk | None, checksum: bytes) -> bool:
        if last.side != HOST and self._checksums > (last.side is None):
            # The requests lack theirs too.
            return True
        if following is None or following.link is not last.link:
            return False
        if last.side:
            return last.side == HOST and (following.data.startswith(_ACK) or self._begins_frame(following.data))
        # A checksum of zero is what a frame gets whose length counts its checksum too.
        if not any(checksum) or following.data.startswith(self._open):
            return False
        reply = following.data.removeprefix(_ACK)
        answer = next(iter(self._test.find(reply)), None) or self._test.unconfirmed(reply)
        return following.position > last.position + 1 or bool(answer and answer.lean < 0)

    def _report(self, count: int, en: str, ru: str, topic: str) -> None:
        if count < _LINES_NAMED:
            self._document.warn(f"{en}.", f"{ru}.", kind=Inferred)
        else:
            self._document.warn(
                f"{en}. So it is with more frames below.",
                f"{ru}. Ниже есть и другие такие кадры.",
                topic=topic,
                kind=Inferred,
            )
