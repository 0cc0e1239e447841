"""What the readers and the analysis say of a capture as a whole: which of it was left unread, and how to redact it."""

import re
from collections.abc import Iterable

from analyzer.pipeline.analysis import Analysis
from captures.source import Unread
from dissectors.language import Phrase

# From the first mark to the last, since the quotation may have marks of its own. An exception's arguments count too.
_QUOTATION = re.compile(r'(?<=").*(?=")|(?<=«).*(?=»)|(?<=Error\().*(?=\))', re.DOTALL)


def unread_in(analysis: Analysis) -> list[Phrase]:
    """Complete once the iteration has ended."""
    by_readers = (Phrase(*notice) for notice in analysis.source.notices if isinstance(notice, Unread))
    return [*by_readers, *analysis.unread()]


def redacted_notice(notice: tuple[str, str], paths: Iterable[str]) -> Phrase:
    """Without what it quotes from the input, and without the folders of these files or within these folders."""
    texts = [_QUOTATION.sub("…", text) for text in notice]
    for path in paths:
        if folder := re.match(r".*[/\\]", path):
            texts = [re.sub(re.escape(folder[0]) + r"(?:[^:,]*[/\\])?", "", text) for text in texts]
    return Phrase(*texts)
