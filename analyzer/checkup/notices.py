"""What the readers and the analysis say of a capture as a whole: which of it was left unread, and how to redact it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from analyzer.pipeline.analysis import Analysis
from captures.source import NotRecorded, Unread
from dissectors.language import Phrase

# From the first mark to the last, since the quotation may have marks of its own. An exception's arguments count too.
_QUOTATION = re.compile(r'(?<=").*(?=")|(?<=«).*(?=»)|(?<=Error\().*(?=\))', re.DOTALL)


class UnreadPart(NamedTuple):
    text: Phrase
    # It was never recorded, so no other way of reading would help.
    is_hole: bool = False


def unread_in(analysis: Analysis) -> list[UnreadPart]:
    """Complete once the iteration has ended."""
    notices = (notice for notice in analysis.source.notices if isinstance(notice, Unread))
    by_readers = (UnreadPart(Phrase(*notice), isinstance(notice, NotRecorded)) for notice in notices)
    return [*by_readers, *map(UnreadPart, analysis.unread())]


def redacted_notice(notice: tuple[str, str], paths: Iterable[str]) -> Phrase:
    """Without what it quotes from the input, and without the folders of these files or within these folders."""
    texts = [_QUOTATION.sub("…", text) for text in notice]
    for path in paths:
        if folder := re.match(r".*[/\\]", path):
            texts = [re.sub(re.escape(folder[0]) + r"(?:[^:,]*[/\\])?", "", text) for text in texts]
    return Phrase(*texts)
