"""One file: what its content is, and its chunks."""

import gc
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from typing import TYPE_CHECKING

from captures.chunk import Chunk, Link
from captures.files.formats import PACKET_FORMATS
from captures.files.members import Member
from captures.files.open_member import OpenMember
from captures.source import Notice, Source, Unread
from captures.stretch import LONGEST_CHUNK
from captures.text import TEXT_FORMATS, decoding
from captures.text.detection import recognition
from captures.text.document import Document

if TYPE_CHECKING:
    from captures.pcap.copies import Copies

_RAW_CHUNK_BYTES = 4096
# The header of every packet capture has a zero byte this early. A text with none skips loading their readers.
_PACKET_HEADER_BYTES = 128
# A finished reader leaves a few large buffers in a cycle, too few objects to set the garbage collector off.
_FILES_PER_COLLECTION = 16
_files_opened = count(1)


@dataclass
class PacketMemory:
    """What one part of a ring hands on to the next, since the copies of a packet may lie on both sides of the cut."""

    copies: "Copies | None" = None


@dataclass(frozen=True)
class ReadingOptions:
    input_format: str | None = None
    display_filter: str | None = None
    packet_memory: PacketMemory | None = None


class CaptureFile:
    """Opens the file and reads as far as its first chunk, so that most errors come at once."""

    def __init__(self, member: Member, source: Source, resources: ExitStack, options: ReadingOptions) -> None:
        if not next(_files_opened) % _FILES_PER_COLLECTION:
            gc.collect(1)
        self.input = OpenMember(member, source.notices)
        resources.callback(self._close)
        self.format = options.input_format or ""
        self.one_wire = False
        self._source = source
        self._resources = resources
        self._packet_memory = options.packet_memory or PacketMemory()
        chunks = _in_slices(self._read(options.display_filter))
        self.first = next(chunks, None)
        self.chunks: Iterator[Chunk] = chain([self.first] if self.first else [], chunks)

    def _close(self) -> None:
        self.input.close()
        # The reader refers back to this object, and would keep its sample of the text until a garbage collection.
        self.chunks = iter(())

    def _read(self, display_filter: str | None) -> Iterator[Chunk]:
        head = self.input.head
        if not head:
            self.input.tell(Notice, "it is empty.", "здесь пусто.")
            return iter(())
        may_be_packets = self.format in PACKET_FORMATS or (not self.format and 0 in head[:_PACKET_HEADER_BYTES])
        if may_be_packets and (chunks := self._read_packets(display_filter)) is not None:
            return chunks
        if display_filter:
            raise self.input.error(
                "-Y takes a Wireshark display filter and needs a packet capture; for this file use --filter.",
                "-Y задаёт фильтр Wireshark и годится только для записи пакетов; для этого файла есть --filter.",
            )
        if self.format in TEXT_FORMATS or (not self.format and _is_text(head)):
            return self._read_text()
        return self._read_raw()

    def _read_packets(self, display_filter: str | None) -> Iterator[Chunk] | None:
        """None if the file turns out to be no packet capture."""
        from captures import pcap
        from captures.files import packet_files
        from captures.pcap.copies import Copies

        if self.format != "wireshark":
            self.format = packet_files.recognise(self.input.head) or self.format
        if not self.format:
            return None
        if self.format == "wireshark" or display_filter:
            stream = packet_files.through_wireshark(self.input, display_filter, self._resources)
        else:
            stream = self.input.as_stream()
        skipped = self._source.skipped
        epilogue = packet_files.tell_of_unread(self.input, skipped, skipped.copy())
        copies = self._packet_memory.copies = self._packet_memory.copies or Copies()
        return chain(pcap.read_packets(stream, self._source, self.input.path, copies), epilogue)

    def _read_raw(self) -> Iterator[Chunk]:
        self.format = "raw"
        link = Link(self.input.name, directions="mixed", may_be_foreign=True, position_unit="byte")
        offset = 0
        for piece in self.input.pieces:
            for start in range(0, len(piece), _RAW_CHUNK_BYTES):
                yield Chunk(link, None, piece[start : start + _RAW_CHUNK_BYTES], None, offset + start, self.input.path)
            offset += len(piece)

    def _read_text(self) -> Iterator[Chunk]:
        document = Document(self.input.path, self._source.notices)
        document.name, document.source = self.input.name, self._source
        blocks = decoding.text_blocks(
            self.input.pieces, decoding.wide_encoding(self.input.head), self._warn_of_long_line
        )
        if not self.input.member.is_pipe:
            # Unlike a pipe, a file can be read ahead, so a last line with no line feed is seen with the rest.
            blocks = chain(["".join(islice(blocks, 2))], blocks)
        name = recognition.recognise(document, blocks, self.format or None)
        self.format = name or "plain"
        if name is None:
            return iter(())
        chunks = recognition.reader(name).read(document)
        first = next(chunks, None)
        if first is None:
            self.input.tell(
                Unread,
                f"it was read as {name}, and no line of it holds bytes.",
                f"файл прочитан как {name}, но строк с байтами в нём нет.",
            )
            return iter(())
        self.one_wire = document.one_wire
        return chain([first], chunks)

    def _warn_of_long_line(self) -> None:
        megabytes = decoding.MAX_LINE_BYTES >> 20
        self.input.tell(
            Unread,
            f"a line longer than {megabytes} MB was left out. If it is hex, break it into shorter lines.",
            f"строка длиннее {megabytes} МБ пропущена. Если это байты обмена, разбейте её на строки покороче.",
        )


def _in_slices(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    for chunk in chunks:
        if len(chunk.data) <= LONGEST_CHUNK:
            yield chunk
            continue
        for start in range(0, len(chunk.data), LONGEST_CHUNK):
            stop = start + LONGEST_CHUNK
            duration = chunk.duration if stop >= len(chunk.data) else 0
            yield replace(chunk, data=chunk.data[start:stop], packet=None, duration=duration)


def _is_text(head: bytes) -> bool:
    """A log may quote a few raw bytes, so a line of a known format outweighs them."""
    if not decoding.looks_binary(head):
        return True
    text = "".join(decoding.text_blocks([head], decoding.wide_encoding(head), lambda: None))
    return recognition.log_format(text) is not None
