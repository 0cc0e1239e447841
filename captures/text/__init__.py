"""Readers of logs and dumps, one module a format.

A reader has a `SIGNATURE`, the pattern of a line that is typical of the format, and `read(document)`, which yields
chunks. A format's module has its name, with underscores for hyphens, and is imported only when a text is opened.
"""

# One typical line is enough to recognise these.
LOG_FORMATS = (
    "plain",
    "fw16",
    "go-client",
    "socat",
    "interceptty",
    "jpnevulator",
    "strace",
    "pyserial-spy",
    "portmon",
    "eltima",
    "docklight",
    "saleae",
    "sigrok",
    "follow",
    "follow-yaml",
)
# Lines like theirs also occur inside other logs, so these count where the text is nearly all theirs or holds no other.
FRAGMENT_FORMATS = ("cashcore", "javapos-errors", "xxd", "hexdump", "hex")
# "payloads" is the plain notation taken as bare payloads, whatever its bytes look like.
# "inferred" is any other layout, worked out from the lines.
TEXT_FORMATS = (*LOG_FORMATS, *FRAGMENT_FORMATS, "payloads", "inferred")
