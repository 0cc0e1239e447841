"""Works out a conversation's protocol, its framing and which side is the host, from the bytes.

`admission` holds the start of a link back while `probing` weighs it. A `Detector` carries on from there.
"""

from analyzer.pipeline.detection.detector import Detector
from analyzer.pipeline.detection.votes import Verdict, best_resemblance, speakers

__all__ = ["Detector", "Verdict", "best_resemblance", "speakers"]
