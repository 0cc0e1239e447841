"""Noise with nothing private left in it, which is still diagnosed as it was."""

from analyzer.stray_bytes.start_up import BOOT_WORDS, banner_in, is_power_pulse, names_a_start
from analyzer.stray_bytes.wrong_speed import speed_evidence

# No frame or control begins with these. Zeros are what a wrong speed gives, and stars are not.
_GARBLED, _OTHER = b"\0", b"*"
_ANY_BANNER = b"hidden"
# Too little to tell anything of a shop.
_LONGEST_SIGN = 3


def blanked_noise(noise: bytes) -> bytes:
    size = len(noise)
    if word := BOOT_WORDS.search(noise):
        return (b"\n" + word[0] + b"\n").ljust(size, _OTHER) if size > len(word[0]) + 1 else word[0].ljust(size)
    if banner_in(noise) is not None:
        return (_ANY_BANNER + b"\n").ljust(size, _OTHER)[:size]
    if is_power_pulse(noise) or (size <= _LONGEST_SIGN and names_a_start(noise * 2)):
        return noise
    return (_GARBLED if speed_evidence(noise).likely else _OTHER) * size
