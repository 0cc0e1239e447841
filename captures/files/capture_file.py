"""One file: what its content is, and its chunks."""

from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain

from captures.chunk import Chunk, Link
from captures.files.streams import Input
from captures.source import Source
from captures.text import READERS, decoding
from captures.text.document import Document

_PACKET_FORMATS = ("pcap", "pcapng", "wireshark")
_RAW_CHUNK_BYTES = 4096


class CaptureFile:
    """Opens the file and reads as far as its first chunk, so that most errors come at once."""

    def __init__(
        self, path: str, source: Source, resources: ExitStack, input_format: str | None, display_filter: str | None
    ) -> None:
        self.input = Input(path, source.notices)
        resources.callback(self.input.close)
        self.format = input_format or ""
        self.one_wire = False
        self._source = source
        self._resources = resources
        chunks = self._read(display_filter)
        self.first = next(chunks, None)
        self.chunks = chain([self.first] if self.first else [], chunks)

    def _read(self, display_filter: str | None) -> Iterator[Chunk]:
        head = self.input.head
        if not head:
            self.input.warn("it is empty.", "здесь пусто.")
            return iter(())
        if b"\0" in head[:64] and self.format in ("", "pcap", "pcapng"):
            from captures import pcap
            from captures.pcap import wireshark_bridge

            self.format = (
                pcap.recognise(head) or self.format or ("wireshark" if wireshark_bridge.recognise(head) else "")
            )
        if self.format in _PACKET_FORMATS:
            return self._read_packets(display_filter)
        if display_filter:
            raise self.input.error(
                "-Y takes a Wireshark display filter and needs a packet capture; for this file use --filter.",
                "-Y задаёт фильтр Wireshark и годится только для записи пакетов; для этого файла есть --filter.",
            )
        if self.format == "raw" or (self.format not in READERS and decoding.looks_binary(head)):
            return self._read_raw()
        return self._read_text()

    def _read_packets(self, display_filter: str | None) -> Iterator[Chunk]:
        from captures import pcap
        from captures.pcap import wireshark_bridge

        if self.format == "wireshark" or display_filter:
            stream = self._resources.enter_context(wireshark_bridge.converted(self.input.path, display_filter))
        else:
            stream = self.input.as_stream()
        return pcap.read_packets(stream, self._source, self.input.path)

    def _read_raw(self) -> Iterator[Chunk]:
        self.format = "raw"
        link = Link(self.input.name, directions="mixed", may_be_foreign=True, position_unit="byte")
        stream, offset = self.input.as_stream(), 0
        while data := stream.read(_RAW_CHUNK_BYTES):
            yield Chunk(link, None, data, None, offset, self.input.path)
            offset += len(data)

    def _read_text(self) -> Iterator[Chunk]:
        from captures.text import recognition

        document = Document(self.input.path, self._source.notices)
        blocks = decoding.text_blocks(self.input.pieces, decoding.wide_encoding(self.input.head), lambda: None)
        name = recognition.recognise(document, blocks, self.format or None)
        self.format = name or "plain"
        if name is None:
            self.input.warn("no traffic in this text.", "в этом тексте нет обмена.")
            return iter(())
        return recognition.reader(name).read(document)
