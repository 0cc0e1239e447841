"""A list of byte strings that lives in a temporary file."""

import marshal
import tempfile
import zlib
from array import array
from threading import Lock

_BLOCK_ITEMS = 64
_FASTEST = 1


class Spill:
    """Items are compressed in blocks. One thread appends, and any may read.

    The file is its owner's alone, since traffic holds passwords, and the system removes it even after a crash.
    """

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(prefix="tillscope-")  # noqa: SIM115
        self._lock = Lock()
        # Where each block begins, and where the last one ends.
        self._offsets = array("Q", [0])
        self._unwritten: list[bytes] = []
        self._last_read: tuple[int, list[bytes]] = -1, []
        self._count = 0

    def __len__(self) -> int:
        return self._count

    @property
    def size(self) -> int:
        return self._offsets[-1]

    def append(self, item: bytes) -> None:
        self._unwritten.append(item)
        self._count += 1
        if len(self._unwritten) == _BLOCK_ITEMS:
            block = zlib.compress(marshal.dumps(self._unwritten), _FASTEST)
            with self._lock:
                self._file.seek(self.size)
                self._file.write(block)
                self._file.flush()
                self._offsets.append(self.size + len(block))
                self._unwritten = []

    def __getitem__(self, place: int) -> bytes:
        wanted, within = divmod(place, _BLOCK_ITEMS)
        number, items = self._last_read
        if number != wanted:
            with self._lock:
                if wanted == len(self._offsets) - 1:
                    return self._unwritten[within]
                self._file.seek(self._offsets[wanted])
                block = self._file.read(self._offsets[wanted + 1] - self._offsets[wanted])
            items = marshal.loads(zlib.decompress(block))
            self._last_read = wanted, items
        return items[within]

    def __del__(self) -> None:
        # Not a method to call: a reader in another thread may hold the spill for a moment after its owner let go.
        if hasattr(self, "_file"):
            self._file.close()
