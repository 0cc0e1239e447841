"""A logger that rotates by size may cut a line in two. The second half is known by not beginning as lines do."""

from captures.text import decoding

SHAPE_BYTES = 6
_SHAPES = bytes.maketrans(b"123456789ABCDEFabcdef", b"0" * 21)


def line_shape(line: bytes) -> bytes:
    return line[:SHAPE_BYTES].translate(_SHAPES)


def rest_of_cut_line(head: bytes, tail: bytes, next_head: bytes) -> tuple[bytes, int] | None:
    """The end of a file's last line, if the next file begins with it, and how much of that file it takes up.

    None if the next file has no whole line to tell by. The line feed counts as part of both files.
    """
    encoding = decoding.wide_encoding(head) or "latin-1"
    line_feed, mark = "\n".encode(encoding), "\ufeff".encode(decoding.wide_encoding(head) or "utf-8")
    if not tail or tail.endswith((line_feed, "\r".encode(encoding))):
        return b"", 0
    start = len(mark) if next_head.startswith(mark) else 0
    # The cut may be inside a character.
    end = next_head.find(line_feed, start)
    if end < 0:
        return None
    earlier = tail.split(line_feed)
    usual = [*head.removeprefix(mark).split(line_feed)[:1], *earlier[1:-1]]
    width = len(line_feed)
    shapes = {line[: SHAPE_BYTES * width].translate(_SHAPES) for line in usual}
    if next_head[start:end][: SHAPE_BYTES * width].translate(_SHAPES) in shapes:
        return b"", 0
    return next_head[start : end + width], end
