"""Saved captures: open any file by its content, whatever it is wrapped in, and merge several on one timeline.

paths --> members --> captures --> chunks
          members.py, containers/     every file in the folders, archives and e-mails that were named
          rotation.py                 the parts of one log, put together and in order
          open_capture.py             one capture's chunks, each part read by capture_file.py
          merging.py                  several captures on one timeline
"""

import os
from collections.abc import Sequence

from captures.files.formats import INPUT_FORMATS
from captures.source import Source

__all__ = ["INPUT_FORMATS", "open_files"]


def open_files(
    paths: Sequence[str | os.PathLike[str]],
    *,
    input_format: str | None = None,
    display_filter: str | None = None,
    hide_inner_names: bool = False,
) -> Source:
    """Open files and folders as one source; "-" is standard input. Raises CaptureError if one cannot be read."""
    # Imported here so that listing the formats in --help loads no reader.
    from captures.files.capture_file import ReadingOptions
    from captures.files.discovery import find_captures
    from captures.files.file_source import FileSource

    options = ReadingOptions(input_format, display_filter)
    names = [os.fspath(path) for path in paths]
    return FileSource(find_captures(names, options, hide_inner_names=hide_inner_names), options)
