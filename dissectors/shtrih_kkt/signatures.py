"""What tells a Shtrih-M register from other devices with its framing, and shows that it is starting."""

import re

from dissectors.signatures import FamilySignatures

SIGNATURES = FamilySignatures(
    # A code of one or two bytes, and one of the factory passwords, 1 to 30.
    own_request=re.compile(rb"\xff?.[\x01-\x1e]\0\0\0", re.DOTALL),
    # Its bootloader asks for an XMODEM upload with "C", then cancels that (seen on the wire).
    start_up=re.compile(rb"\A[\0\xff]*C[\0\xff]*C[C\0\xff]*(?:\x18|\Z)|\A[C\0\xff]*\x18{3}"),
)
