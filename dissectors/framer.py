"""Cuts the bytes that one side sent into frames, controls and noise.

A serial line has no packets: one read may bring half a frame, or three. A `Framing` knows what a frame looks like. The
`Framer` walks along the stream and asks it, at each possible start byte, whether a frame begins there. With a framing
of 02, length, payload and XOR, this stream comes out as four tokens:

    06   7E 41   02 05 10 1E 00 00 00 0B   05
    ACK  noise   a frame                   ENQ

The hard part is that 02 may as well be a stray byte, or data. Below, the first 02 promises four bytes and a checksum,
which turns out wrong. An intact frame begins inside them, so that start byte was false, and it costs only itself:

    02 04   02 05 10 1E 00 00 00 0B
    noise   a frame

The framer never raises, and every byte comes out exactly once. The result depends on the bytes and on where the sender
paused (`pause`: the other side spoke, or time passed), never on how the bytes were split into reads. While a question
is open, as with half a frame, the bytes wait in the buffer. The cases are:

- A frame with a good checksum is a frame, even across a pause.
- A frame with a bad checksum is a frame too, unless an intact one begins inside it.
- A frame that fails across a pause was cut short at that pause.
- Within noise a control byte is just noise, unless only controls follow it. A one-byte checksum holds by luck once in
  256 times, so there a frame must also fit a command (the `judge` says so) or end where real frames do.
- Within noise or a doubtful frame, a start byte deep in a crowd of start bytes begins nothing (`frame_starts`).
- A protocol's memory may claim bytes outside frames, such as a barcode. Within noise, only at its end.
- An intact frame of another framing is taken, since drivers try several on one line.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from functools import cache
from typing import Literal

from dissectors.frame_starts import frame_starts
from dissectors.framings.base import NEED_MORE, Control, Frame, Framing
from dissectors.memory import Memory
from dissectors.protocol import Resemblance

# A frame, or a control with its bytes, or None with the bytes of noise.
Token = Frame | tuple[Control | None, bytes]
Judge = Callable[[Frame], Resemblance]

LONGEST_NOISE = 4096
# Most of a till's day is the same few short frames, polls and their answers, so those are read once.
LONGEST_RECURRING = 64
MOST_RECURRING = 128
# An unfinished frame that has paused this often is given up.
MOST_PAUSES = 512
# A longer unfinished frame is measured again only when it has grown by a share, or its bytes would take square time.
_LONGEST_WATCHED = 1024
_GROWTH_DIVISOR = 8
# How far from the end of noise a claim is looked for.
_LONGEST_CLAIM = 16


class _Undecided(Enum):
    WAIT = 0


_WAIT = _Undecided.WAIT
_Wait = Literal[_Undecided.WAIT]


@cache
def _controls_of(framing: Framing, from_host: bool | None) -> tuple[dict[int, Control], bytes, dict[bytes, Token]]:
    """What a side may send, which of that is one byte long, and the tokens of those. Framers share them."""
    controls = {
        byte: control
        for byte, control in framing.controls.items()
        if from_host is None or control.from_host in (None, from_host)
    }
    lone = bytes(byte for byte, control in controls.items() if control.size == 1)
    return controls, lone, {bytes([byte]): (controls[byte], bytes([byte])) for byte in lone}


@cache
def _others_by_start(framing: Framing, framings: tuple[Framing, ...]) -> dict[int, list[Framing]]:
    others = [other for other in dict.fromkeys(framings) if other is not framing and not other.datagram_only]
    return {byte: [other for other in others if byte in other.starts] for each in others for byte in each.starts}


class Framer:
    """`from_host` is None for a stream that mixes both directions. Every iterator must be run to its end."""

    def __init__(
        self,
        framing: Framing,
        from_host: bool | None,
        judge: Judge,
        others: Sequence[Framing] = (),
        memory: Memory | None = None,
    ) -> None:
        self._ask_judge = judge
        self._framings = (framing, *others)
        self._find_start = frame_starts(self._framings).find
        self._buffer = b""
        # The buffer's first bytes are known to be noise.
        self._noise = 0
        # The buffer is not worth a scan while it is shorter than this.
        self._next_scan = 0
        self._pauses: list[int] = []
        self._control_only_bursts = 0
        self.use(framing, from_host, memory)

    def use(self, framing: Framing, from_host: bool | None, memory: Memory | None = None) -> None:
        self._framing = framing
        self._others = _others_by_start(framing, self._framings)
        self._from_host = from_host
        self._claimant = memory if memory and memory.claims else None
        self._controls, self._lone_bytes, self._lone_tokens = _controls_of(framing, from_host)
        # No believable frame begins between the frame in question and this offset.
        self._searched = 0
        self._judged: dict[bytes, Resemblance] = {}
        self._known = self._lone_tokens.copy()
        # Bytes that `whole` has seen, with its answer, for a caller that would spare itself the call.
        self._is_contested = memory is not None and memory.may_claim_within(framing)
        self.recurring = {} if self._is_contested else self._known

    def whole(self, data: bytes) -> Token | None:
        """A short cut while nothing is buffered: the token, if these bytes are just one control or intact frame."""
        if self._is_contested and self._claimant and self._claimant.claim(data, 0, self._from_host):
            return None
        token = self._known.get(data)
        if token is not None:
            return token
        framing = self._framing
        if data[0] not in framing.starts or framing.measure(data, 0) != len(data):
            return None
        frame = framing.read(data)
        if frame.checksum == "bad" or frame.truncated:
            return None
        if len(data) <= LONGEST_RECURRING:
            if len(self._known) >= MOST_RECURRING:
                self._known.clear()
                self._known.update(self._lone_tokens)
            self._known[data] = frame
        return frame

    def feed(self, data: bytes) -> Iterable[Token]:
        buffer = self._buffer = self._buffer + data
        if len(buffer) < self._next_scan:
            return ()
        framing = self._framing
        # Logs and slow lines bring a frame in pieces, which need no scan.
        if buffer and buffer[0] in framing.starts and not (self._noise or self._claimant):
            size = framing.measure(buffer, 0)
            if size == NEED_MORE and not self._pauses and len(buffer) <= _LONGEST_WATCHED:
                return ()
            is_plain = size == len(buffer) and not self._pauses and not self._may_be_doubled(0)
            if is_plain and (token := self.whole(buffer)):
                self._buffer, self._searched, self._next_scan = b"", 0, 0
                return (token,)
        return self._scan(final=False)

    def pause(self) -> Iterator[Token]:
        """The sender has stopped for now: the other side spoke, or time passed."""
        if self._next_scan:
            yield from self._scan(final=False)
        burst_start = self._pauses[-1] if self._pauses else 0
        if burst_start < len(self._buffer):
            self._pauses.append(len(self._buffer))
            yield from self._scan(final=len(self._pauses) > MOST_PAUSES or self._has_moved_on(burst_start))

    def flush(self) -> Iterator[Token]:
        """No more bytes will follow these."""
        return self._scan(final=True)

    def _has_moved_on(self, burst_start: int) -> bool:
        """Whether the last burst shows that an unfinished frame will never be finished."""
        data = self._buffer
        if burst_start and not data[burst_start:].strip(self._lone_bytes):
            self._control_only_bursts += 1
            return self._control_only_bursts >= 2
        self._control_only_bursts = 0
        return self._search(max(burst_start, self._noise + 1), len(data), len(data))[1] is True

    def _scan(self, final: bool) -> Iterator[Token]:
        data, pauses = self._buffer, self._pauses
        done, pos = 0, self._noise
        while done < len(data):
            if pos == done and data[pos] in self._lone_bytes and not self._claimant:
                done = pos = pos + 1
                yield self._known[data[pos - 1 : pos]]
                continue
            later = bisect_right(pauses, done)
            boundary = pauses[later] if later < len(pauses) else len(data) if final else None
            noise_limit = min(done + LONGEST_NOISE, boundary or done + LONGEST_NOISE)
            if done < pos < noise_limit:
                pos, must_wait = self._find_start(data, pos, min(noise_limit, len(data)), boundary)
                if must_wait:
                    break
            if pos >= noise_limit:
                pos = done + self._unclaimed(data[done:pos])
                yield from self._noise_tokens(data[done:pos])
                done = pos
                continue
            token = self._token_at(pos, pos > done, boundary, final) if pos < len(data) else _WAIT
            if token is _WAIT:
                break
            if token is None:
                pos += 1
                continue
            if pos > done:
                noise_end = done + self._unclaimed(data[done:pos])
                yield from self._noise_tokens(data[done:noise_end])
                if noise_end < pos:
                    done = pos = noise_end
                    continue
            done = pos = pos + len(token.wire if isinstance(token, Frame) else token[1])
            yield token
        self._noise = pos - done
        unfinished = len(data) - pos
        self._next_scan = len(data) - done + unfinished // _GROWTH_DIVISOR if unfinished > _LONGEST_WATCHED else 0
        if done:
            self._searched = max(0, self._searched - done)
            self._buffer = data[done:]
            self._pauses = [pause - done for pause in pauses if pause > done]
            self._control_only_bursts = 0

    def _unclaimed(self, noise: bytes) -> int:
        """How much of a run of noise comes before a claim that ends it, but for the second byte of a line end."""
        if self._claimant:
            claim, end = self._claimant.claim, len(noise.rstrip(self._lone_bytes))
            for start in range(max(1, end - _LONGEST_CLAIM), end):
                control = claim(noise, start, self._from_host)
                if control and control.size > 1 and end - 1 <= start + control.size <= end:
                    # Where the byte before could begin a claim too, this is the tail of something longer.
                    return len(noise) if claim(noise[:start], start - 1, self._from_host) else start
        return len(noise)

    def _noise_tokens(self, noise: bytes) -> Iterator[Token]:
        kept = max(1, len(noise.rstrip(self._lone_bytes)))
        yield None, noise[:kept]
        for byte in noise[kept:]:
            yield self._controls[byte], bytes([byte])

    def _token_at(self, pos: int, in_noise: bool, boundary: int | None, final: bool) -> Token | _Wait | None:
        data = self._buffer
        if not in_noise:
            claimed = self._claimant.claim(data, pos, self._from_host) if self._claimant else None
            if control := claimed or self._controls.get(data[pos]):
                if pos + control.size <= len(data):
                    taken = data[pos : pos + control.size]
                    if claimed and self._claimant:
                        self._claimant.claimed(control, taken)
                    return control, taken
                if not final:
                    return _WAIT
        return self._frame_at(pos, in_noise, boundary, final)

    def _frame_at(self, pos: int, in_noise: bool, boundary: int | None, final: bool) -> Frame | _Wait | None:
        data, framing = self._buffer, self._framing
        size = framing.measure(data, pos) if data[pos] in framing.starts else 0
        if size == NEED_MORE and not final:
            return _WAIT
        frame = framing.read(data[pos : pos + size]) if size > 0 else None
        if frame and not frame.damaged:
            if not in_noise and not self._may_be_doubled(pos):
                return frame
            return self._if_genuine(frame, pos, in_noise, boundary)
        if other := self._other_framing_at(pos, boundary):
            return other
        if size and boundary is not None and (frame is None or pos + size > boundary):
            frame = framing.read(data[pos:boundary])
        return self._if_damaged(frame, pos, in_noise, boundary) if frame else None

    def _may_be_doubled(self, pos: int) -> bool:
        """A doubled start byte can pass for a short frame with a weak checksum."""
        framing = self._framing
        return not (framing.strong or framing.datagram_only) and self._buffer[pos + 1] in framing.starts

    def _if_genuine(self, frame: Frame, pos: int, in_noise: bool, boundary: int | None) -> Frame | _Wait | None:
        if self._is_convincing(frame):
            return frame
        end = pos + len(frame.wire)
        if in_noise and (fits := self._ends_cleanly(end, boundary)) is not True:
            return fits or None
        inner = self._first_within(pos, end, boundary)
        return frame if inner is None else _WAIT if inner is _WAIT else None

    def _if_damaged(self, frame: Frame, pos: int, in_noise: bool, boundary: int | None) -> Frame | _Wait | None:
        if in_noise and (frame.truncated or self._judge(frame) < Resemblance.FITS):
            return None
        inner = self._first_within(pos, pos + len(frame.wire), boundary)
        if inner is _WAIT:
            return _WAIT
        if inner is not None:
            if in_noise:
                return None
            frame = self._framing.read(self._buffer[pos:inner])
        return None if frame.truncated and self._judge(frame) == Resemblance.NONE else frame

    def _judge(self, frame: Frame) -> Resemblance:
        """A stuck line repeats a few false frames without end, and judging one takes every protocol's parser."""
        if len(frame.wire) > LONGEST_RECURRING:
            return self._ask_judge(frame)
        if frame.wire not in self._judged:
            if len(self._judged) >= MOST_RECURRING:
                self._judged.clear()
            self._judged[frame.wire] = self._ask_judge(frame)
        return self._judged[frame.wire]

    def _is_convincing(self, frame: Frame) -> bool:
        return (frame.framing.strong and frame.checksum == "ok") or self._judge(frame) >= Resemblance.FITS

    def _ends_cleanly(self, end: int, boundary: int | None) -> bool | _Wait:
        """Whether what follows a frame is what follows real ones: a pause, a control or another frame."""
        if boundary is not None and end >= boundary:
            return end == boundary
        if end == len(self._buffer):
            return _WAIT
        return self._buffer[end] in self._controls or self._buffer[end] in self._framing.starts

    def _first_within(self, pos: int, stop: int, boundary: int | None) -> int | _Wait | None:
        """Where the first believable frame begins inside the one at `pos`. No offset is searched twice."""
        reached, found = self._search(max(pos + 1, self._searched), stop, boundary)
        self._searched = max(self._searched, min(reached, boundary or reached))
        return _WAIT if found is _WAIT else reached if found else None

    def _search(self, start: int, stop: int, boundary: int | None) -> tuple[int, bool | _Wait]:
        """How far a search for a believable frame got, and whether one begins there."""
        data, framing = self._buffer, self._framing
        if framing.datagram_only:
            return stop, False
        while True:
            pos, must_wait = self._find_start(data, start, stop, boundary)
            if must_wait or pos == stop:
                return pos, must_wait and _WAIT
            start = pos + 1
            size = framing.measure(data, pos) if data[pos] in framing.starts else 0
            if size == NEED_MORE and boundary is None:
                return pos, _WAIT
            if size <= 0 or (boundary is not None and pos + size > boundary):
                continue
            frame = framing.read(data[pos : pos + size])
            if frame.checksum == "ok":
                believable = self._is_convincing(frame) or self._ends_cleanly(pos + size, boundary)
                if believable:
                    return pos, believable

    def _other_framing_at(self, pos: int, boundary: int | None) -> Frame | _Wait | None:
        data = self._buffer
        for framing in self._others.get(data[pos], ()):
            size = framing.measure(data, pos)
            if size == NEED_MORE and boundary is None:
                return _WAIT
            if size > 0 and (boundary is None or pos + size <= boundary):
                frame = framing.read(data[pos : pos + size])
                if frame.checksum == "ok" and self._is_convincing(frame):
                    return frame
        return None
