"""A tag in words, whether it came as TLV or as text."""

from dissectors.fiscal.tags import TAGS, Entry, Tags
from dissectors.language import Phrase, join, printable, verbatim

_TLV = Tags()


def tag_title(number: int | None) -> Phrase:
    tag = TAGS.get(number or 0)
    return tag.title if tag else verbatim(str(number or "?"))


def tag_with_value(entry: Entry) -> Phrase:
    if "text" in entry:
        return join(": ", [tag_title(entry["tag"]), verbatim(printable(entry["text"]))])
    return _TLV.show([entry])
