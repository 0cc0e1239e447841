"""What the user chooses for a live capture. Light enough for the command line to import at start-up."""

from dataclasses import dataclass
from pathlib import Path

DEFAULT_BAUD = 115_200
PARITIES = {"none": "N", "even": "E", "odd": "O", "mark": "M", "space": "S"}


@dataclass(frozen=True, slots=True)
class LineSettings:
    # None leaves the speed open: DEFAULT_BAUD, unless a search or the POS program gives another.
    baud: int | None = None
    parity: str = "none"
    stop_bits: float = 1


@dataclass(frozen=True, slots=True)
class RecordingSettings:
    path: Path
    overwrite: bool = False
    # The size in bytes at which the next file is begun.
    rotate_size: int | None = None
    # How many files stay, the current one included.
    rotate_keep: int | None = None
    # How long after a file's first packet the next file is begun.
    rotate_seconds: int | None = None

    @property
    def rotates(self) -> bool:
        return bool(self.rotate_size or self.rotate_seconds)
