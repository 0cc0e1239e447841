"""What a device writes on the line as it starts: a bootloader's text, or one pulse as its power comes."""

import re

from dissectors.registry import PROTOCOL_IDS
from dissectors.signatures import signatures_of

BOOT_WORDS = re.compile(
    rb"(?i)boot ?loader|u-boot|\b(?:re)?boot(?:ing)?\b|xmodem|\b(?:re)?starting\b|watchdog|power[ -]?(?:on|up)\b"
)
_LINE = re.compile(rb"[ -~\x80-\xff]{6,}")
_WORD = re.compile(rb"[A-Za-z]{3}|[\x80-\xff]{4,}[ .,:\-]")
_LEAST_TEXT_SHARE = 0.8
# The line goes low once: the bits that are read before it rises are zeros, and the rest are ones.
_PULSES = bytes(0xFF << zeros & 0xFF for zeros in range(9))
_MOST_PULSES = 4
_LONGEST_QUOTE = 60


def names_a_start(noise: bytes) -> bool:
    """The bytes are those of a start whatever came before them."""
    patterns = (signatures_of(protocol_id).start_up for protocol_id in PROTOCOL_IDS)
    return bool(BOOT_WORDS.search(noise)) or any(pattern.search(noise) for pattern in patterns if pattern)


def banner_in(noise: bytes) -> str | None:
    """The most telling line, if the bytes are lines of words. The remains of a frame have no line ends."""
    lines = _LINE.findall(noise)
    telling = [line for line in lines if BOOT_WORDS.search(line)]
    if not telling:
        is_text = sum(map(len, lines)) >= _LEAST_TEXT_SHARE * len(noise.translate(None, b"\r\n\0"))
        if not is_text or not re.search(rb"[\r\n]", noise):
            return None
        telling = [line for line in lines if _WORD.search(line)]
    return _decoded(max(telling, key=len)).strip()[:_LONGEST_QUOTE] if telling else None


def is_power_pulse(noise: bytes) -> bool:
    return len(noise) <= _MOST_PULSES and not noise.strip(_PULSES)


def _decoded(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return max((line.decode(encoding, "replace") for encoding in ("cp1251", "cp866")), key=_russian_letters)


def _russian_letters(text: str) -> int:
    return len(re.findall("[А-я]", text))
