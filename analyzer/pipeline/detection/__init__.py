"""Works out a conversation's protocol, its framing and which side is the host, from the bytes."""

from analyzer.pipeline.detection.votes import (
    Verdict,
    Votes,
    best_resemblance,
    framings_of,
    resemblance,
    speakers,
)

__all__ = ["Verdict", "Votes", "best_resemblance", "framings_of", "resemblance", "speakers"]
