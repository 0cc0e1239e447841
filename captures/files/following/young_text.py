"""The first lines of a text that is still being written.

The readers judge a text by a sample: its format, its layout, its driver's quirks. They would wait for one, or settle
on too little. So while a text is young it is read anew, as if it were a whole file, each time its writer pauses, and
only the chunks that have not been given yet are given. Once there is a sample, one last reader starts from the top.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from itertools import pairwise, takewhile

from captures.chunk import DEVICE, HOST, Chunk
from captures.files.capture_file import ReadingOptions
from captures.files.containers.kinds import kind_of
from captures.files.file_source import FileSource
from captures.files.following.growing_file import is_text
from captures.files.members import PIECE_BYTES, Member
from captures.frames import frame_test
from captures.source import CaptureError
from captures.text import TEXT_FORMATS, decoding
from captures.text.inference.evidence import weigh
from captures.text.mending.bare_payloads import is_scale_datagram

_AMPLE_FRAMES, _AMPLE_CHUNKS = 12, 100
_MOST_BYTES = 4 * PIECE_BYTES
# Fewer bytes do not tell a text from a packet capture.
_TELLING_BYTES = 24
# A host that has said the same this often is not being answered.
_REPEATS = 8
# A bare payload of this length, or a multiple of it, may go on in the next line.
_WRAP_BYTES = 20
_ENQ, _ACK, _NAK = b"\x05", b"\x06", b"\x15"
# ENQ, its answer, a request and its ACK.
_CHUNKS_BEFORE_A_REPLY = 4


class YoungText:
    def __init__(self, member: Member, options: ReadingOptions) -> None:
        self._member, self._options = member, options
        self.pieces: list[bytes] = []
        self.format = ""
        self._size = self._size_read = self._chunks = self._frames = 0
        # How much of each line has been given: its bytes, and one for a mark.
        self._given: Counter[int] = Counter()

    @property
    def is_grown(self) -> bool:
        if self._frames >= _AMPLE_FRAMES or self._chunks >= _AMPLE_CHUNKS:
            return True
        if self._size >= (_MOST_BYTES if self._size_read else PIECE_BYTES):
            return True
        if self._size < _TELLING_BYTES or self._chunks:
            return False
        head = b"".join(self.pieces)
        may_be_text = self._options.input_format in (None, *TEXT_FORMATS)
        return not (may_be_text and is_text(head)) or kind_of(head) is not None

    @property
    def has_given(self) -> bool:
        return bool(self._given)

    def add(self, piece: bytes) -> None:
        self.pieces.append(piece)
        self._size += len(piece)

    def news(self) -> list[Chunk]:
        """The chunks that the text has gained since the last call."""
        if self._size == self._size_read:
            return []
        self._size_read = self._size
        self.pieces = [b"".join(self.pieces)]
        chunks = self._read(decoding.whole_lines(self.pieces[0]))
        self._chunks, self._frames = len(chunks), _count_frames(chunks)
        while chunks and _may_change(chunks[-1]):
            chunks.pop()
        if chunks and self.format == "hexdump" and chunks[-1].data.endswith(b"\0"):
            # A dump in words pads its last row, and only the offset below it tells.
            chunks.pop()
        _drop_possible_overlap(chunks)
        if chunks:
            _drop_unfinished_frame(chunks)
        if not (self._given or self.format == "plain" or _show_layout(chunks)):
            return []
        chunks = list(self.without_given(chunks))
        for chunk in chunks:
            self._given[chunk.position] += len(chunk.data) or 1
        return chunks

    def without_given(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        last = max(self._given, default=0)
        left = self._given[last]
        for chunk in chunks:
            if chunk.position > last or not self._given:
                yield chunk
            elif chunk.position == last:
                size = len(chunk.data) or 1
                if size > left:
                    yield replace(chunk, data=chunk.data[left:])
                left = max(0, left - size)

    def _read(self, text: bytes) -> list[Chunk]:
        whole = replace(self._member, stored=lambda: iter([text]), is_pipe=False, is_inner=True)
        # Whatever is wrong with it, the last reader will say.
        with suppress(CaptureError), closing(FileSource([(whole,)], self._options)) as file:
            self.format = file.format
            return list(file) if file.format in TEXT_FORMATS else []
        return []


def _drop_unfinished_frame(chunks: list[Chunk]) -> None:
    """Its lines may yet be joined or mended, once the rest is written."""
    last = chunks[-1]
    turn = list(takewhile(lambda chunk: (chunk.link, chunk.side) == (last.link, last.side), reversed(chunks)))
    data = b"".join(chunk.data for chunk in reversed(turn))
    unfinished = frame_test().unfinished(data) if last.data and not last.link.bare_payloads else b""
    # A datagram has no checksum to wait for.
    left = 0 if is_scale_datagram(unfinished) else len(unfinished)
    while left > 0:
        left -= len(chunks.pop().data)


def _drop_possible_overlap(chunks: list[Chunk]) -> None:
    """What a driver begins while a reply is owed may be for another device, as the lines of that reply will show."""
    for at in range(max(2, len(chunks) - _CHUNKS_BEFORE_A_REPLY), len(chunks)):
        request, ack, following = chunks[at - 2 : at + 1]
        is_owed = request.side == HOST and len(request.data) > 1 and (ack.side, ack.data) == (DEVICE, _ACK)
        has_ended = any(chunk.mark or (chunk.side == DEVICE and len(chunk.data) > 1) for chunk in chunks[at:])
        if is_owed and following.side == HOST and following.link.stamped_by_program and not has_ended:
            del chunks[at:]
            return


def _may_change(last: Chunk) -> bool:
    """A reader takes the end of the text for a cut, where the rest is only not written yet."""
    return last.mark == "gap" or bool(last.link.bare_payloads and last.data and not len(last.data) % _WRAP_BYTES)


def _count_frames(chunks: list[Chunk]) -> int:
    rows = [chunk.data for chunk in chunks if chunk.data]
    return len(rows) if chunks and chunks[0].link.bare_payloads else len(weigh(rows, frame_test()).frames)


def _show_layout(chunks: list[Chunk]) -> bool:
    """A request alone does not show how replies are marked, and a home-made log can pass for a known format by it."""
    rows = [chunk.data for chunk in chunks if chunk.data]
    if not rows:
        return bool(chunks)
    # A column of byte counts can pass for the markers, and then a side answers its own ENQ.
    answers = (each for enq, each in pairwise(chunks) if enq.data == _ENQ and enq.side and each.side == enq.side)
    if any(answer.data == _NAK for answer in answers):
        return False
    return _count_frames(chunks) > 1 or sum(row == rows[0] for row in rows) >= _REPEATS
