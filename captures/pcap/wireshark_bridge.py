"""The bridge to an installed Wireshark: formats that only it reads, and its display filters."""

import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from captures.pcap import pcapng, pyshark_child
from captures.pcap.records import MAX_BLOCK
from captures.source import CaptureError

_SIGNATURES = {
    b"snoop\0\0\0": "snoop",
    b"GMBU": "Network Monitor",
    b"RTSS": "Network Monitor",
    b"TRSNIFF data": "Sniffer",
    b"XCP\0": "NetXRay",
    b"ObserverPktBuffer": "Observer",
    b"\x7fver": "OmniPeek",
    b"\x05VNF": "Visual Networks",
    b"\xaa\xaa\xaa\xaa\x20\0\0\0": "5View",
    b"\x01\x10\x4c\0\x01\x05": "LANalyzer",
    b"TR\0d\0\0\0\0": "nettl",
    b"iptrace ": "iptrace",
    b"btsnoop\0": "btsnoop",
}


def recognise(head: bytes) -> str | None:
    """Return the name of a capture format that we read only through Wireshark."""
    return next((name for signature, name in _SIGNATURES.items() if head.startswith(signature)), None)


@contextmanager
def converted(path: str | Path, display_filter: str | None = None) -> Iterator[BinaryIO]:
    """Open any capture that Wireshark reads as a pcapng stream. Packets that pass the filter keep their numbers."""
    with tempfile.TemporaryDirectory(prefix="tillscope-") as folder:
        try:
            stream = _Conversion(str(path), Path(folder)).run(display_filter).open("rb")
        except OSError as error:
            raise CaptureError(
                f"{path}: cannot be passed through Wireshark: {error}",
                f"{path}: не удалось обработать с помощью Wireshark: {error}",
            ) from error
        with stream:
            yield stream


class _Conversion:
    def __init__(self, name: str, folder: Path) -> None:
        self._name = name
        self._folder = folder
        self._printed = folder / "printed.txt"

    def run(self, display_filter: str | None) -> Path:
        path = Path(self._name).absolute()
        if not path.is_file():
            raise CaptureError(
                f"{self._name}: Wireshark needs a file on disk for this. Save the capture to a file and name that.",
                f"{self._name}: для этого Wireshark нужен файл на диске. Сохраните запись в файл и укажите его.",
            )
        with path.open("rb") as stream:
            is_pcapng = stream.read(4) == pcapng.MAGIC
        if not is_pcapng:
            path = self._convert(path)
        return self._filter(path, display_filter) if display_filter else path

    def _convert(self, path: Path) -> Path:
        output = self._folder / "converted.pcapng"
        if complaint := self._tshark("convert", path, str(output)):
            if not output.exists():
                raise CaptureError(
                    f"{self._name}: Wireshark cannot read this file: {complaint}",
                    f"{self._name}: Wireshark не может прочитать этот файл: {complaint}",
                )
            # tshark stopped at a cut. An unfinished block passes that on to the reader, which warns of it.
            with output.open("ab") as stream:
                stream.write(b"\0")
        return output

    def _filter(self, path: Path, display_filter: str) -> Path:
        complaint = self._tshark("filter", path, display_filter)
        # A complaint that names the file is of a cut, and the reader will meet the same cut.
        if complaint and not self._printed.stat().st_size and path.name not in complaint:
            raise CaptureError(
                f"Wireshark refuses the display filter '{display_filter}': {complaint}\n"
                "Try it in Wireshark's filter bar; an example is -Y 'ip.addr == 192.168.0.10'.",
                f"Wireshark не принимает фильтр «{display_filter}»: {complaint}\n"
                "Проверьте его в строке фильтра Wireshark; пример: -Y 'ip.addr == 192.168.0.10'.",
            )
        output = self._folder / "filtered.pcapng"
        with self._printed.open("rb") as lines, path.open("rb") as whole, output.open("wb") as filtered:
            filtered.writelines(_keep_frames(whole, (int(line) for line in lines if line.strip().isdigit())))
        return output

    def _tshark(self, action: str, path: Path, argument: str) -> str | None:
        """Run tshark, and return its complaint if it fails."""
        with self._printed.open("wb") as printed:
            result = subprocess.run(
                [sys.executable, "-P", pyshark_child.__file__, action, str(path), argument],
                stdin=subprocess.DEVNULL,
                stdout=printed,
                stderr=subprocess.PIPE,
                cwd=self._folder,
                check=False,
            )
        if result.returncode == pyshark_child.NO_TSHARK:
            raise CaptureError(
                f"{self._name}: this format, and the -Y option, need tshark, which was not found. Install Wireshark "
                "(on Debian or Ubuntu: apt install tshark), or save the capture as pcapng on a machine that has it.",
                f"{self._name}: для этого формата и для ключа -Y нужен tshark, но он не найден. Установите Wireshark "
                "(в Debian и Ubuntu: apt install tshark) или сохраните запись в pcapng на машине, где он есть.",
            )
        if not result.returncode:
            return None
        lines = result.stderr.decode("utf-8", "replace").splitlines()
        said = [line.removeprefix("tshark: ") for line in lines if line.startswith("tshark: ")]
        return (said or lines or [f"exit status {result.returncode}"])[-1]


def _keep_frames(stream: BinaryIO, numbers: Iterable[int]) -> Iterator[bytes]:
    """Yield the blocks of a pcapng file with a placeholder for every frame whose number is not listed.

    A file that tshark filtered itself would have its packets renumbered, and our own options dropped.
    """
    wanted = iter(numbers)
    next_wanted = next(wanted, None)
    order, number = "<", 0
    while block := stream.read(pcapng.SMALLEST_BLOCK):
        if block.startswith(pcapng.MAGIC):
            order = pcapng.BYTE_ORDERS.get(block[8:], order)
        kind, length = (int.from_bytes(word, "little" if order == "<" else "big") for word in (block[:4], block[4:8]))
        if pcapng.SMALLEST_BLOCK <= length <= MAX_BLOCK:
            block += stream.read(length + -length % 4 - pcapng.SMALLEST_BLOCK)
        if not pcapng.SMALLEST_BLOCK <= length <= len(block):
            yield block
            return
        if kind in pcapng.FRAME_BLOCKS:
            number += 1
            if number == next_wanted:
                next_wanted = next(wanted, None)
            else:
                block = pcapng.block(pcapng.HIDDEN_PACKET, b"", order)
        yield block
