"""What the API's functions share: checking their options, opening the files, and warning of what was left unread."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import datetime

from analyzer.exchange import Exchange
from analyzer.pipeline.analysis import Analysis
from captures.files import open_files
from dissectors.language import Language
from dissectors.registry import PROTOCOL_IDS

FilePath = str | os.PathLike[str]


class CaptureWarning(UserWarning):
    """A capture was read, but something of it was cut, skipped or ambiguous."""


def analysis_of(
    paths: Sequence[FilePath], protocol: str | None, swap: bool, input_format: str | None, lang: Language
) -> Analysis:
    if not paths:
        raise TypeError("at least one path is needed")
    if protocol is not None and protocol not in PROTOCOL_IDS:
        raise ValueError(f"unknown protocol {protocol!r}; choose from {', '.join(PROTOCOL_IDS)}")
    if lang not in ("en", "ru"):
        raise ValueError(f"unknown language {lang!r}; choose from en, ru")
    return Analysis(open_files(paths, input_format=input_format), protocol=protocol, swap=swap)


def with_warnings(analysis: Analysis, lang: Language, callers: int) -> Iterator[Exchange]:
    """`callers` is how many generators stand between this one and the user's loop, which a warning should name."""
    with closing(analysis.source):
        yield from analysis
    for en, ru in (*analysis.source.notices, *(() if analysis.exchanges else analysis.remarks())):
        warnings.warn(ru if lang == "ru" else en, CaptureWarning, stacklevel=2 + callers)


def time_of(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None
