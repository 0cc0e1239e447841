"""The vendor's OPOS driver, and other words for the register's errors."""

from dissectors.fiscal.lookup import storage_words
from dissectors.language import verbatim
from dissectors.lookup import Glossary, Lookup
from dissectors.prim import opos, opos_properties
from dissectors.prim.errors import ERRORS

_WORDS = {
    0x04: "bcc bad",
    0x07: "session start first | сеанс начало необходимо команда",
    0x08: "clock moved over 24 hours",
    0x11: "nothing reverse",
    0x13: "reversal exceeds original total",
    0x15: "shift close first | z отчет необходим",
    0x19: "paper low",
    0x21: "receive timeout",
    0x25: "shift open first",
    0x26: "journal buffer print first",
    0x2A: "slip wait timeout",
    0x40: "eklz sync",
    0x51: "control tape store print first",
    0x70: "storage general error",
}

LOOKUP = Lookup(
    glossaries=(Glossary(verbatim("OPOS"), [*opos.ENTRIES, *opos_properties.TERMS], from_manual=True),),
    marks=r"\b(?:prim|прим|iskra|искра|azimuth)\b",
    error_words=storage_words(ERRORS) | _WORDS,
)
