"""One file: what its content is, and its chunks."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from captures import pcap
from captures.chunk import Chunk, Link
from captures.files.other_files import other_kind
from captures.files.streams import Input
from captures.pcap import wireshark_bridge
from captures.source import Source
from captures.text import TEXT_FORMATS, decoding, recognition
from captures.text.document import Document

_PCAP_FORMATS = ("pcap", "pcapng")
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
            self.input.warn("no traffic: it is empty.", "обмена нет: здесь пусто.")
            return iter(())
        if self.format in _PCAP_FORMATS and not pcap.recognise(head):
            raise self.input.error("this is neither pcap nor pcapng.", "это не pcap и не pcapng.")
        if not self.format or self.format in _PCAP_FORMATS:
            self.format = pcap.recognise(head) or ("wireshark" if wireshark_bridge.recognise(head) else "")
        if self.format in (*_PCAP_FORMATS, "wireshark"):
            return self._read_packets(display_filter)
        if display_filter:
            raise self.input.error(
                "-Y takes a Wireshark display filter and needs a packet capture; for this file use --filter.",
                "-Y задаёт фильтр Wireshark и годится только для записи пакетов; для этого файла есть --filter.",
            )
        if not self.format and (kind := other_kind(head)):
            raise self.input.error(*kind)
        if self.format in TEXT_FORMATS or (not self.format and _is_text(head)):
            return self._read_text()
        return self._read_raw()

    def _read_packets(self, display_filter: str | None) -> Iterator[Chunk]:
        if self.format == "wireshark" or display_filter:
            stream = self._resources.enter_context(wireshark_bridge.converted(self._on_disk(), display_filter))
            # Wireshark does the reading, so how far it has come is not known.
            self.input.size = None
        else:
            stream = self.input.as_stream()
        return pcap.read_packets(stream, self._source, self.input.path)

    def _on_disk(self) -> str:
        """A path at which Wireshark finds the content: a pipe's has been read from, and is saved first."""
        if self.input.size is not None:
            return self.input.path
        import tempfile

        copy = Path(self._resources.enter_context(tempfile.TemporaryDirectory()), self.input.name)
        with copy.open("wb") as target:
            shutil.copyfileobj(self.input.as_stream(), target)
        return str(copy)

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
        blocks = decoding.text_blocks(
            self.input.pieces, decoding.wide_encoding(self.input.head), self._warn_of_long_line
        )
        name = recognition.recognise(document, blocks, self.format or None)
        self.format = name or "plain"
        if name is None:
            return iter(())
        chunks = recognition.reader(name).read(document)
        first = next(chunks, None)
        if first is None:
            self.input.warn(
                f"no traffic: it was read as {name}, and no line of it holds bytes.",
                f"обмена нет: файл прочитан как {name}, но строк с байтами в нём нет.",
            )
            return iter(())
        self.one_wire = document.one_wire
        return chain([first], chunks)

    def _warn_of_long_line(self) -> None:
        megabytes = decoding.MAX_LINE_BYTES >> 20
        self.input.warn(
            f"a line longer than {megabytes} MB was left out. If it is hex, break it into shorter lines.",
            f"строка длиннее {megabytes} МБ пропущена. Если это байты обмена, разбейте её на строки покороче.",
        )


def _is_text(head: bytes) -> bool:
    """A log may quote a few raw bytes, so a line of a known format outweighs them."""
    if not decoding.looks_binary(head):
        return True
    text = "".join(decoding.text_blocks([head], decoding.wide_encoding(head), lambda: None))
    return recognition.log_format(text) is not None
