"""Takes the ordinary exchanges of a stretch whole, with no chunks, events or moves of the link's table.

A reader of a saved capture hands over its reads and writes as columns (`captures.stretch`). Here is a poll in them:

    turns    h     d     h                          d     d     d     d            h
    pieces   05    15    02 05 10 1E 00 00 00 0B    06    02    10    10 00 1E …   06
             ENQ   NAK   request                    ACK   reply ---------------    ACK

The turns are matched against the ordinary paths of the link's table (`paths`). If the controls are the right ones, each
frame is whole and sound, and the reply is to that request, these rows are an exchange, which keeps them and builds its
events only if asked (`analyzer.folded`). Pieces that have come before are not read again: they stand for the very same
two messages, by which the rules know a repeated poll in their turn. In an upload only the request's values differ from
one exchange to the next, and then only the request is read.

The shortcut never decides anything. Whatever is not exactly so, or follows something unfinished, goes chunk by chunk
through `Streams`, `Interpreter` and `LinkEngine`, and the shortcut is tried again behind it. The last exchange that it
took is left open in the engine, so that a stray byte can still join it. Both ways give the same exchanges, at the same
points of the input; tests/analyzer/test_shortcut.py holds that.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

from analyzer.conversation import Conversation
from analyzer.event import Event
from analyzer.pipeline.link.engine import LinkEngine
from analyzer.pipeline.link.signals import signal_of
from analyzer.pipeline.listener import LinkDecoder, Listener
from analyzer.pipeline.paths import OrdinaryPath, paths_by_first_byte
from analyzer.pipeline.streams import PAUSE, has_datagrams
from analyzer.rows import Outline, Rows
from captures.chunk import DEVICE, HOST, MILLISECOND
from captures.stretch import TURNS, Stretch
from dissectors.discipline import On
from dissectors.framer import LONGEST_RECURRING, Framer
from dissectors.framings.base import Frame
from dissectors.message import Message

_MOST_KNOWN = 1024
_LONGEST_KNOWN = 512
# In a recording, silence ends exchanges as it did live. None that is shorter than this ends anything.
_LONGEST_LIVE = 100 * MILLISECOND

_Recognised = tuple[Outline, Message, Message]


class _Pattern(NamedTuple):
    """An exchange whose long request came in one piece. The next may be the same but for that piece."""

    turns: str
    before: tuple[bytes, ...]
    after: tuple[bytes, ...]
    outline: Outline
    request: Message
    reply: Message


class Shortcut:
    """One serves a whole analysis. It remembers the conversation that it was last used on, and no other."""

    def __init__(self) -> None:
        self._reading: object = None
        self._may_claim = False
        self._patterns: dict[OrdinaryPath, _Pattern] = {}
        # By the letter of a turn.
        self._framers: dict[str, Framer] = {}
        self._paths: dict[int, list[OrdinaryPath]] = {}
        self._known: dict[tuple[bytes, ...], _Recognised] = {}

    def take(self, stretch: Stretch, at: int, listener: Listener, decoder: LinkDecoder) -> Generator[None, None, int]:
        """Take exchanges from row `at` on, and return the first row not taken.

        It yields as each begins, since that ends the one before, which is to be judged before more is learnt.
        """
        streams, engine, conversation = decoder.streams, decoder.engine, decoder.interpreter.conversation
        self._prepare(conversation, engine)
        self._framers = {TURNS[side]: streams.framer_of(side) for side in (HOST, DEVICE)}
        was_live = listener.announce is not None
        paths, known, memory = self._paths, self._known, conversation.memory
        patterns, read_alike, framers = self._patterns, decoder.interpreter.read_alike, self._framers
        turns, all_pieces, positions, packets = stretch.turns, stretch.pieces, stretch.positions, stretch.packets
        all_times, file, call, size = stretch.times, stretch.file, stretch.call, len(turns)
        while at < size:
            for path in paths.get(all_pieces[at][0], ()):
                if (match := path.match(turns, at)) and (not path.filler or _is_filler_plain(path, stretch)):
                    end = match.end()
                    pieces = all_pieces[at:end]
                    if path in patterns:
                        its_turns, before, after, outline, request, reply = patterns[path]
                        row = outline.request
                        if its_turns == match[0] and pieces[row + 1 :] == after and pieces[:row] == before:
                            asked = framers[its_turns[row]].whole(pieces[row])
                            if type(asked) is Frame and (alike := read_alike(asked, request)):
                                request = alike
                                break
                        del patterns[path]
                    found = known.get(pieces)
                    if found is not None and found[0].turns == match[0]:
                        outline, request, reply = found
                        break
                    outline, controls = path.outlines.get(match[0]) or path.outline(match)
                    if found := self._recognised(path, outline, controls, pieces, decoder):
                        outline, request, reply = found
                        break
            else:
                break
            times: Any = all_times[at:end]
            try:
                slowest = times[outline.reply_end] - times[outline.reply]
                if (sending := times[outline.request_end] - times[outline.request]) > slowest:
                    slowest = sending
            except TypeError:
                slowest = 0
            if slowest > PAUSE or (None in times and (conversation.timed or any(times))):
                break
            if was_live:
                if None in times or max(times) - min(times) > _LONGEST_LIVE:
                    break
                listener.idle(times[0])
            rows = Rows(outline, pieces, times, positions[at:end], packets and packets[at:end], file, call, slowest)
            exchange = engine.add_ordinary(rows, request, reply)
            if exchange is None:
                break
            if was_live:
                listener.note_whole(exchange, times)
            streams.last_time, at = times[-1], end
            yield None
            if reply.head.code in memory.watches:
                memory.learn(request, reply)
        return at

    def _prepare(self, conversation: Conversation, engine: LinkEngine) -> None:
        framing, is_swapped, has_controls = conversation.framing, conversation.swapped, conversation.has_controls
        reading = conversation, conversation.protocol, framing, is_swapped, has_controls
        if reading != self._reading and framing is not None:
            self._reading, self._known, self._patterns = reading, {}, {}
            self._may_claim = conversation.memory.may_claim_within(framing)
            paths = paths_by_first_byte(engine.disciplines, framing, is_swapped, has_datagrams(conversation.link))
            # A conversation's first control is news, which the interpreter has to hear.
            self._paths = {
                byte: [path for path in some if has_controls or not path.has_controls] for byte, some in paths.items()
            }

    def _recognised(
        self,
        path: OrdinaryPath,
        outline: Outline,
        controls: list[tuple[int, bytes]],
        pieces: tuple[bytes, ...],
        decoder: LinkDecoder,
    ) -> _Recognised | None:
        turns, may_claim, framers = outline.turns, self._may_claim, self._framers
        for row, byte in controls:
            if pieces[row] != byte or (may_claim and not framers[turns[row]].whole(byte)):
                return None
        first, last = outline.request, outline.request_end
        asked = framers[turns[first]].whole(pieces[first] if first == last else b"".join(pieces[first : last + 1]))
        if type(asked) is not Frame or decoder.engine.discipline_of(asked) is not outline.discipline:
            return None
        first, last = outline.reply, outline.reply_end
        framer, data = framers[turns[first]], pieces[first] if first == last else b"".join(pieces[first : last + 1])
        answer = framer.recurring.get(data) or framer.whole(data)
        if type(answer) is not Frame or not (pair := decoder.interpreter.read_pair(asked, answer)):
            return None
        request, reply = pair
        # What a memory may claim, or has a say in, can be read otherwise the next time.
        is_lasting = not (may_claim or request.layout.needs_context or reply.layout.needs_context)
        if is_lasting and len(asked.wire) + len(answer.wire) <= _LONGEST_KNOWN:
            if len(self._known) >= _MOST_KNOWN:
                self._known.clear()
            self._known[pieces] = outline, request, reply
        row = outline.request
        if (
            len(pieces[row]) > LONGEST_RECURRING
            and row == outline.request_end
            and not may_claim
            and decoder.interpreter.is_pattern(request, reply)
        ):
            self._patterns[path] = _Pattern(turns, pieces[:row], pieces[row + 1 :], outline, request, reply)
        return outline, request, reply


def _is_filler_plain(path: OrdinaryPath, stretch: Stretch) -> bool:
    """Whether a filler byte means nothing on this link."""
    return signal_of(Event(DEVICE, "filler", b"", None, None, stretch, None, path.filler), path.discipline) is On.FILLER
