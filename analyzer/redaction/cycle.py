"""A secret order of all the numbers below a limit, worked out on demand so that nothing has to be remembered."""

from hashlib import shake_256

_ROUNDS = 10


class Cycle:
    """A Feistel network shuffles the numbers; one that lands beyond the limit is shuffled again."""

    def __init__(self, key: bytes, limit: int) -> None:
        self._limit = limit
        self._half_bits = ((limit - 1).bit_length() + 1) // 2
        self._half_size = self._half_bits // 8 + 1
        self._keyed = shake_256(b"%b:%x:" % (key, limit))

    def after(self, number: int) -> int:
        """The next number in the secret order: never the same one, and another for every other number."""
        place = self._shuffled(number, range(_ROUNDS))
        return self._shuffled((place + 1) % self._limit, range(_ROUNDS)[::-1])

    def _shuffled(self, number: int, rounds: range) -> int:
        """The same rounds in reverse undo it."""
        while True:
            halves = list(divmod(number, 1 << self._half_bits))
            for step in rounds:
                halves[step % 2] ^= self._mask(step, halves[1 - step % 2])
            number = halves[0] << self._half_bits | halves[1]
            if number < self._limit:
                return number

    def _mask(self, step: int, half: int) -> int:
        digest = self._keyed.copy()
        digest.update(bytes([step]) + half.to_bytes(self._half_size))
        return int.from_bytes(digest.digest(self._half_size)) % (1 << self._half_bits)
