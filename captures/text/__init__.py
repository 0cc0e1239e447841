"""Readers of logs and dumps, one module a format.

A reader has a `SIGNATURE`, the pattern of a line that is typical of the format, and `read(document)`, which yields
chunks. The table below is all that is imported until a text file is opened.
"""

# Format name to module. Where two signatures match equally often, the earlier format wins.
READERS = {
    "plain": "plain",
}
