"""Whether garbage is what a serial port makes of traffic that was sent at another speed.

A receiver waits for the line to fall, then reads it in the middle of each of its own next eight bit times. If it is too
fast, it reads each sent bit several times, and its bytes are made of long runs. Here is NAK (15h) at twice its speed:

    line     0   1   0   1   0   1   0   0   0   1         a start bit, eight bits from the lowest, a stop bit
    reads    s 0 1 1 0 0 1 1 0 .     s 0 0 0 0 0 1 1 1     66h, E0h

If it is too slow, it skips bits and runs on into the idle line, so a lone control becomes FEh or FFh, and a frame a few
bytes that are nearly random. For each ratio of two usual speeds, made-up traffic is put through such a receiver, and
the bytes that come out are counted. Garbage is a wrong speed if one of these counts explains it better than do text,
random bytes, and binary messages at their right speed.
"""

import random
from collections import Counter
from collections.abc import Iterator
from functools import cache
from math import log
from typing import Literal, NamedTuple

_RATIOS = (1.5, 2, 3, 4, 6, 8, 12, 24)
_BYTES_PER_RATIO = 1200
_MOST_EXAMINED = 4096
# The share of bytes that a count is allowed not to foresee. A fast receiver has few possible bytes.
_SURPRISE_IF_FAST, _SURPRISE_IF_SLOW, _SURPRISE_IF_RIGHT = 0.02, 0.3, 0.1
# In natural logarithms of the odds: for the whole, and for each byte.
_CLEAR_ODDS, _CLEAR_ODDS_PER_BYTE = 6.0, 0.3
_IDLE_ONES = 0xE0
_BITS = ["0" + f"{byte:08b}"[::-1] + "1" for byte in range(256)]

_Odds = list[float]


class SpeedEvidence(NamedTuple):
    # A wrong speed explains the bytes best. That is enough where they answer proper calls.
    likely: bool
    # It does so by far.
    clear: bool
    # Against the sender, where the bytes tell.
    receiver: Literal["faster", "slower"] | None = None


def as_received(burst: bytes, ratio: float) -> bytes:
    """What a port yields that runs `ratio` times as fast as the sender. It keeps bytes that lack their stop bit."""
    line = "".join([_BITS[byte] for byte in burst]) + "1" * (int(10 / ratio) + 2)
    offsets = [(bit + 0.5) / ratio for bit in range(8, 0, -1)]
    received, fall = bytearray(), 0 if burst else -1
    while fall >= 0:
        if line[fall + int(0.5 / ratio)] == "0":
            received.append(int("".join([line[fall + int(offset)] for offset in offsets]), 2))
            busy_until = fall + int(9.5 / ratio)
        else:
            busy_until = fall + int(0.5 / ratio)
        fall = line.find("10", busy_until) + 1 or -1
    return bytes(received)


def speed_evidence(garbage: bytes) -> SpeedEvidence:
    sample = garbage[:_MOST_EXAMINED]
    counts = Counter(sample).items()
    if not sample.strip(b"\0"):
        # Every low bit of a much slower sender outlasts a whole byte.
        return SpeedEvidence(bool(sample), len(sample) > _CLEAR_ODDS, "faster")
    fast, slow, innocent = (
        max(sum(odds[byte] * count for byte, count in counts) for odds in group) for group in _explanations()
    )
    lead = max(fast, slow) - innocent
    clear = lead >= max(_CLEAR_ODDS, _CLEAR_ODDS_PER_BYTE * len(sample))
    if not clear or abs(fast - slow) < _CLEAR_ODDS:
        return SpeedEvidence(lead > 0, clear)
    return SpeedEvidence(True, True, "faster" if fast > slow else "slower")


def are_too_few(garbage: bytes, bursts: int) -> bool:
    """A far slower receiver makes a byte or two of a whole answer, and most of them end in the idle line's ones."""
    return len(garbage) <= 2 * bursts and 2 * sum(byte >= _IDLE_ONES for byte in garbage) > len(garbage)


@cache
def _explanations() -> tuple[list[_Odds], list[_Odds], list[_Odds]]:
    """How likely each byte is: from receivers that are too fast, from those too slow, and at the right speed."""
    bursts, sparse = list(_made_up_bursts(zeros=400)), list(_made_up_bursts(zeros=2000))
    fast = [_odds(_heard(each, ratio), _SURPRISE_IF_FAST) for ratio in _RATIOS for each in (bursts, sparse)]
    slow = [_odds(_heard(bursts, 1 / ratio), _SURPRISE_IF_SLOW) for ratio in _RATIOS]
    latin = bytes(range(0x20, 0x7F)) + b"\r\n \x1b" * 4
    letters = b"abcdefghijklmnopqrstuvwxyz" * 3 + b" " * 16
    russian = "абвгдежзийклмнопрстуфхцчшщыьэюя" * 8 + "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЭЮЯ" * 2 + " " * 40
    binary = bytes(range(0x20)) * 3 + bytes(range(0x100)) + b"\xff" * 24
    right = [latin, latin + letters, latin + b"0123456789" * 20, bytes(range(0x100)), b"".join(bursts)]
    right += [latin + russian.encode(encoding) for encoding in ("cp866", "cp1251", "utf-8")]
    right += [binary + bytes(zeros) for zeros in (100, 400, 1600)]
    return fast, slow, [_odds(sample, _SURPRISE_IF_RIGHT) for sample in right]


def _made_up_bursts(zeros: int) -> Iterator[bytes]:
    """Lone controls, binary frames that are mostly zeros and small numbers, and frames of digits."""
    generator = random.Random(0)
    binary = bytes(zeros) + bytes(range(0x20)) * 4 + bytes(range(0x100))
    for _ in range(150):
        yield from (b"\x05", b"\x15", b"\x06")
        for alphabet in (binary, binary, b"0000000123456789ABCDEF\x1c\x1c\x1c"):
            yield b"\x02" + bytes(generator.choices(alphabet, k=generator.choice((4, 7, 7, 18, 50))))


def _heard(bursts: list[bytes], ratio: float) -> bytes:
    heard = b""
    for burst in bursts:
        heard += as_received(burst, ratio)
        if len(heard) >= _BYTES_PER_RATIO:
            break
    return heard


def _odds(sample: bytes, surprise: float) -> _Odds:
    counts = Counter(sample)
    return [log((1 - surprise) * counts[byte] / len(sample) + surprise / 256) for byte in range(256)]
