"""What to do with text that was pasted into the menu: open its paths, read it as a log, or explain it."""

import os
import re
import shlex
import sys
from contextlib import closing, suppress
from io import BytesIO, TextIOWrapper

from captures.source import CaptureError

# An error's text or an exception may be wrapped, but more lines than this are a log.
_MOST_LINES_OF_ERROR = 3
_PATH = re.compile(r"""["']?(?:[A-Za-z]:[/\\]|\\\\|~?/|\.\.?[/\\])""")


def command_for(text: str) -> list[str]:
    """A command that reads "-" finds the text on standard input."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if paths := _paths(lines):
        return ["view", "--", *paths]
    has_frames = _has_frames(text)
    if not has_frames and len(lines) <= _MOST_LINES_OF_ERROR:
        return ["explain", "--", " ".join(lines)]
    _put_on_standard_input(text)
    return ["view" if has_frames else "check", "-"]


def _paths(lines: list[str]) -> list[str]:
    """A terminal gives dropped files in quotes, with escaped spaces or as URLs, on one line or on several."""
    readings = [lines]
    with suppress(ValueError):
        readings.append(shlex.split(" ".join(lines), posix=sys.platform != "win32"))
    for words in readings:
        paths = [_path(word) for word in words]
        if all(map(os.path.exists, paths)):
            return paths
    # A path with a slip in it deserves "no such file", not a search among the errors.
    return [_path(lines[0])] if len(lines) == 1 and _PATH.match(lines[0]) and ": " not in lines[0] else []


def _path(word: str) -> str:
    word = word.strip("\"'")
    if word.startswith("file://"):
        from urllib.request import url2pathname

        return url2pathname(word.removeprefix("file://"))
    return os.path.expanduser(word)


def _has_frames(text: str) -> bool:
    from analyzer.pipeline.analysis import Analysis
    from captures.files import open_files

    keyboard = sys.stdin
    _put_on_standard_input(text)
    try:
        with closing(open_files(["-"])) as source:
            return any(exchange.request or exchange.reply for exchange in Analysis(source))
    except CaptureError:
        return False
    finally:
        sys.stdin = keyboard


def _put_on_standard_input(text: str) -> None:
    # Terminals paste line ends as carriage returns.
    data = "".join(f"{line}\n" for line in text.splitlines()).encode(errors="replace")
    sys.stdin = TextIOWrapper(BytesIO(data), "utf-8")
