"""Error codes. Some changed their meaning when the fiscal storage replaced the fiscal memory and the EKLZ."""

from dissectors.declaration import DeviceError
from dissectors.language import Phrase
from dissectors.shtrih_kkt.errors.current import CURRENT_ERRORS
from dissectors.shtrih_kkt.errors.legacy import LEGACY_ERRORS

_EITHER = Phrase("{current} (on a register with an EKLZ: {legacy})", "{current} (на ККТ с ЭКЛЗ: {legacy})")

# Document 1.16 settles the other reused codes in favour of the fiscal storage.
_UNSETTLED = (0x06, 0x0A, 0x0B, 0x0C, 0x0D, 0x15, 0x18, 0x19, *range(0xA0, 0xA6), 0xAA, 0xB9)


def _either(code: int) -> DeviceError:
    current = CURRENT_ERRORS[code]
    return current._replace(text=_EITHER.fill(current=current.text, legacy=LEGACY_ERRORS[code].text))


# What a code means where nothing tells the register's generation.
ERRORS = dict(sorted((LEGACY_ERRORS | CURRENT_ERRORS | {code: _either(code) for code in _UNSETTLED}).items()))
