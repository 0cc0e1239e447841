"""The ways in which programmers get a checksum wrong. A framing lists what each would give, to be held to what came."""

from binascii import crc_hqx
from collections.abc import Iterator
from typing import NamedTuple

from dissectors.language import Phrase


class Mistake(NamedTuple):
    id: str
    # Completes "The checksum is right only if...".
    condition: Phrase


def _mistake(id: str, en: str, ru: str) -> Mistake:
    return Mistake(id, Phrase(en, ru))


SWAPPED = _mistake(
    "byte-order",
    "its two bytes are swapped: the order must be low byte first",
    "поменять два её байта местами: первым должен идти младший",
)
WITH_START = _mistake(
    "start-byte-included",
    "the start byte is counted in, though it must be left out",
    "учесть стартовый байт, хотя он в неё не входит",
)
WITHOUT_START = _mistake(
    "start-byte-left-out",
    "the start byte is left out, though it must be counted in",
    "не учитывать стартовый байт, хотя он в неё входит",
)
WITHOUT_END = _mistake(
    "end-byte-left-out",
    "the end byte (ETX) is left out, though it must be counted in",
    "не учитывать стоповый байт (ETX), хотя он в неё входит",
)
WITHOUT_BOTH = _mistake(
    "markers-left-out",
    "the start and end bytes are left out, though they must be counted in",
    "не учитывать стартовый и стоповый байты, хотя они в неё входят",
)
WITHOUT_LENGTH = _mistake(
    "length-left-out",
    "the length is left out, though it must be counted in",
    "не учитывать длину, хотя она в неё входит",
)
PAYLOAD_ONLY = _mistake(
    "header-left-out",
    "the length and the packet number are left out, though they must be counted in",
    "не учитывать длину и номер пакета, хотя они в неё входят",
)
WITHOUT_LAST = _mistake(
    "last-byte-left-out",
    "the last byte of the data is left out, though it must be counted in",
    "не учитывать последний байт данных, хотя он в неё входит",
)
AFTER_ESCAPING = _mistake(
    "after-escaping",
    "it is computed over the escaped bytes, though it must be computed before escaping",
    "считать её по экранированным байтам, хотя она считается до экранирования",
)
ADDED = _mistake("sum-for-xor", "the bytes are added up in place of XOR", "складывать байты вместо XOR")
LOW_BYTE_ONLY = _mistake(
    "eight-bit-sum", "the sum is kept in 8 bits in place of 16", "считать сумму в 8 битах вместо 16"
)
INVERTED = _mistake(
    "inverted", "the result is inverted, though it must not be", "инвертировать результат, хотя этого делать не нужно"
)
_START_VALUES = {
    value: _mistake(
        "start-value",
        f"it starts from the initial value {value:04X}h in place of FFFFh",
        f"взять начальное значение {value:04X}h вместо FFFFh",
    )
    for value in (0, 0x1D0F)
}

Miscalculation = tuple[Mistake, bytes]


def crc_miscalculations(start: bytes, length: bytes, number: bytes, payload: bytes) -> Iterator[Miscalculation]:
    """Of CRC-16-CCITT from FFFFh over all but the start byte, sent low byte first."""
    body = length + number + payload
    right = crc_hqx(body, 0xFFFF)
    yield SWAPPED, right.to_bytes(2, "big")
    ranges = {
        WITH_START: start + body,
        WITHOUT_LENGTH: number + payload,
        PAYLOAD_ONLY: payload,
        WITHOUT_LAST: body[:-1],
    }
    values = [(mistake, crc_hqx(covered, 0xFFFF)) for mistake, covered in ranges.items()]
    values += [(mistake, crc_hqx(body, value)) for value, mistake in _START_VALUES.items()]
    for mistake, value in (*values, (INVERTED, right ^ 0xFFFF)):
        yield mistake, value.to_bytes(2, "little")


def sum_miscalculations(covered: bytes) -> Iterator[Miscalculation]:
    """Of the 16-bit sum of all from the start byte to the end byte, sent low byte first."""
    yield SWAPPED, (sum(covered) & 0xFFFF).to_bytes(2, "big")
    for mistake, part in (WITHOUT_START, covered[1:]), (WITHOUT_END, covered[:-1]), (WITHOUT_BOTH, covered[1:-1]):
        yield mistake, (sum(part) & 0xFFFF).to_bytes(2, "little")
    yield LOW_BYTE_ONLY, bytes([sum(covered) & 0xFF, 0])
