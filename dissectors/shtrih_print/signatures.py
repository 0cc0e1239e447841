"""Other Shtrih scales share the framing, the password and several command codes with the label scale."""

import re

from dissectors.language import Phrase
from dissectors.signatures import FamilySignatures, LookAlike

SIGNATURES = FamilySignatures(
    look_alikes=(
        # Its weighing state is flags (2), weight (4), tare (2) and a spare byte.
        LookAlike(
            "shtrih-pos2",
            Phrase("a Shtrih weighing module (the POS2 protocol)", "весовой модуль «Штрих» (протокол POS2)"),
            rb"\x3a\0.{9}",
        ),
        # Asked for its type, it says that it is a scale, and not a labelling one.
        LookAlike(
            "shtrih-other-scale",
            Phrase(
                "a Shtrih scale that prints no labels, such as a POS2 weighing module",
                "весы «Штрих» без печати этикеток, например весовой модуль POS2",
            ),
            rb"\xfc\0\x01[^\x01].{4,}",
        ),
    ),
    own_request=re.compile(rb".\d{4}", re.DOTALL),
)
