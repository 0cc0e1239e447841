"""A temporary copy of the blocks of packed content, for the kinds that can only be unpacked from their start."""

import tempfile
import zlib
from contextlib import suppress
from typing import IO

_FASTEST = 1


class BlockSpool:
    """The file is its owner's alone, and the system removes it even after a crash.

    Where it cannot be written the copy just stops growing, and the later blocks are unpacked again when wanted.
    """

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        # Where each block begins, and where the last one ends.
        self._offsets = [0]
        self.is_growing = True

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def offer(self, number: int, block: bytes) -> None:
        """Only the next block in order is taken."""
        if number != len(self) or not self.is_growing:
            return
        packed = zlib.compress(block, _FASTEST)
        try:
            self._file = self._file or tempfile.TemporaryFile(prefix="tillscope-", buffering=0)  # noqa: SIM115
            self._file.seek(self._offsets[-1])
            self.is_growing = self._file.write(packed) == len(packed)
        except OSError:
            self.is_growing = False
        if self.is_growing:
            self._offsets.append(self._offsets[-1] + len(packed))

    def __getitem__(self, number: int) -> bytes:
        assert self._file is not None
        self._file.seek(self._offsets[number])
        return zlib.decompress(self._file.read(self._offsets[number + 1] - self._offsets[number]))

    def __del__(self) -> None:
        if self._file is not None:
            with suppress(OSError):
                self._file.close()
