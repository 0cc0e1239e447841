"""Logs and dumps to chunks. The way of a line:

    bytes of a file
      |  decoding      the encoding, the line ends, and what editors and terminals add
      |  detection/    which format it is, tried on a sample; inference/ works out a layout that nobody has described
      |  mending/      joins lines that were wrapped, and sums stamps that count from the line above
      |  document      numbered lines, handed to the format's reader
      |
      +- monitors/     port monitors, tracers and logic analyzers
      +- dumps/        hex dumps, and streams copied out of Wireshark
      +- logs/         drivers and POS programs; most are read by lines/, and their lines of words by account/
      |
      |  mending/      for some formats, puts back the bytes or the framing that the text left out
    chunks

`hexpairs`, `stamps`, `ports` and `named_file` are what the readers share.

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

FORMAT_FOLDERS = {
    **dict.fromkeys(("plain", "payloads", "inferred", "fw16", "go-client", "cashcore", "javapos-errors"), "logs"),
    **dict.fromkeys(("socat", "interceptty", "jpnevulator", "strace", "pyserial-spy"), "monitors"),
    **dict.fromkeys(("portmon", "eltima", "docklight", "saleae", "sigrok"), "monitors"),
    **dict.fromkeys(("follow", "follow-yaml", "xxd", "hexdump", "hex"), "dumps"),
}
