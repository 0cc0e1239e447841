"""Saved captures: open any file by its content, and merge several on one timeline."""

import os
from collections.abc import Sequence

from captures.source import Source
from captures.text import TEXT_FORMATS

INPUT_FORMATS = ("pcap", "pcapng", "wireshark", *TEXT_FORMATS, "raw")


def open_files(
    paths: Sequence[str | os.PathLike[str]], *, input_format: str | None = None, display_filter: str | None = None
) -> Source:
    """Open capture files as one source; "-" is standard input. Raises CaptureError if one cannot be read."""
    # Imported here so that listing the formats in --help loads no reader.
    from captures.files.file_source import FileSource

    return FileSource([os.fspath(path) for path in paths], input_format, display_filter)
