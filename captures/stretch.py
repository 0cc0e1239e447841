"""Many chunks of one link, passed on as one. Most chunks are a byte long, and making an object of each is the cost."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from captures.chunk import DEVICE, HOST, Chunk, Link, Packet, Side

# A letter for each side, so that a regular expression can look for an order of turns.
TURNS: dict[Side | None, str] = {HOST: "h", DEVICE: "d", None: "?"}
SIDES = {turn: side for side, turn in TURNS.items()}
# All the exchanges of a chunk are in memory at once. No datagram is longer than this.
LONGEST_CHUNK = 65_536
# Fewer chunks than this are not worth gathering from a list.
_FEWEST_GATHERED = 8

_Item = TypeVar("_Item")


@dataclass(slots=True)
class Stretch(Chunk):
    """Chunks of plain bytes that follow one another on one link, in one file and within one call, as columns.

    As a `Chunk` it is the first of them. So a step that passes chunks on, and at most changes their link or their
    call, need not know of it. A source gives these only to a reader that has set its `gives_stretches`.
    """

    turns: str = ""
    pieces: tuple[bytes, ...] = ()
    times: tuple[int | None, ...] = ()
    positions: Sequence[int] = ()
    # Empty where the chunks have none.
    packets: Sequence[Packet | None] = ()

    def chunk(self, row: int) -> Chunk:
        side, packet = SIDES[self.turns[row]], self.packets[row] if self.packets else None
        time, position = self.times[row], self.positions[row]
        return Chunk(self.link, side, self.pieces[row], time, position, self.file, packet, 0, None, 0, "", self.call)

    def shift(self, nanoseconds: int) -> None:
        self.times = tuple([time if time is None else time + nanoseconds for time in self.times])
        self.time = self.times[0]

    def swap_sides(self) -> None:
        self.turns = self.turns.translate(str.maketrans("hd", "dh"))
        self.side = SIDES[self.turns[0]]

    def chunks(self) -> Iterator[Chunk]:
        return map(self.chunk, range(len(self.pieces)))


def stretch_of(
    link: Link,
    file: str | None,
    turns: str,
    pieces: tuple[bytes, ...],
    times: tuple[int | None, ...],
    positions: Sequence[int],
    packets: Sequence[Packet | None] = (),
) -> Stretch:
    """No piece may be empty, or longer than LONGEST_CHUNK."""
    side, time, position, packet = SIDES[turns[0]], times[0], positions[0], packets[0] if packets else None
    return Stretch(
        link,
        side,
        pieces[0],
        time,
        position,
        file,
        packet,
        0,
        None,
        0,
        "",
        "",
        turns,
        pieces,
        times,
        positions,
        packets,
    )


def one_by_one(items: Iterable[_Item]) -> Iterator[_Item | Chunk]:
    """The same, with each stretch as its chunks."""
    for item in items:
        yield from item.chunks() if isinstance(item, Stretch) else (item,)


def gathered(chunks: list[Chunk]) -> Iterator[Chunk]:
    """The chunks of one file, with each run of plain ones as a stretch."""
    start, link = 0, None
    for at, chunk in enumerate(chunks):
        is_plain = 0 < len(chunk.data) <= LONGEST_CHUNK and not (chunk.duration or chunk.call or chunk.mark)
        if chunk.link is not link or not is_plain:
            yield from _as_one(chunks[start:at])
            start, link = at + (not is_plain), chunk.link
            if not is_plain:
                yield chunk
    yield from _as_one(chunks[start:])


def _as_one(run: list[Chunk]) -> Sequence[Chunk]:
    if len(run) < _FEWEST_GATHERED:
        return run
    turns = "".join([TURNS[chunk.side] for chunk in run])
    pieces, times = tuple([chunk.data for chunk in run]), tuple([chunk.time for chunk in run])
    positions, packets = [chunk.position for chunk in run], [chunk.packet for chunk in run]
    return (stretch_of(run[0].link, run[0].file, turns, pieces, times, positions, packets),)
