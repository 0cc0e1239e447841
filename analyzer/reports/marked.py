"""Text whose parts say what they are, so that a terminal can colour them and a pipe can leave them plain."""

from typing import Literal

Role = Literal["plain", "strong", "faint", "good", "info", "warning", "error"]
# One line, without its line end.
Marked = list[tuple[Role, str]]

ARROWS = {"host": "->", "device": "<-", None: "--"}
SIGNS = {"info": "i", "warning": "!", "error": "✗"}


def plain(line: Marked) -> str:
    return "".join(text for _, text in line)
