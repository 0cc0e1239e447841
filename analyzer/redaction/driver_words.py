"""A driver's own words may quote anything, so only what they mean is kept."""

from dataclasses import replace

from analyzer.rules.driver.meaning import WITHHELD, redacted_note
from analyzer.wording.calls import without_arguments
from captures.chunk import Chunk
from dissectors.protocol import Protocol


def without_private_words(chunk: Chunk, protocol: Protocol | None) -> Chunk:
    if not chunk.note and not chunk.call:
        return chunk
    is_failure = chunk.mark == "failure"
    note = redacted_note(chunk.note, protocol, chunk.link.driver) if is_failure else chunk.note and WITHHELD
    return replace(chunk, note=note, call=without_arguments(chunk.call))
