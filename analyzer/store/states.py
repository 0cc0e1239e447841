"""A device's state before and after an exchange, in a form that can be pickled."""

import pickle

from analyzer.state import UNKNOWN_STATE, Aspect, DeviceState, Known

# The state before is None where nothing changed.
PackedStates = tuple[bytes | None, bytes]


class StatePacker:
    """Aspects are told apart by identity, so they stay here and are packed as numbers. No view shows the tables that
    a device reported, and they are not kept."""

    def __init__(self) -> None:
        self._numbers: dict[Aspect, int] = {}
        self._aspects: list[Aspect] = []
        # Most exchanges meet the state that the last one left.
        self._last = UNKNOWN_STATE, pickle.dumps([])

    def pack(self, before: DeviceState, after: DeviceState) -> PackedStates:
        return None if before is after else self._packed(before), self._packed(after)

    def unpack(self, packed: PackedStates) -> tuple[DeviceState, DeviceState]:
        before, after = packed[0], self._unpacked(packed[1])
        return after if before is None else self._unpacked(before), after

    def _packed(self, state: DeviceState) -> bytes:
        if state is not self._last[0]:
            self._last = state, pickle.dumps([(self._number(aspect), *known) for aspect, known in state.known.items()])
        return self._last[1]

    def _unpacked(self, data: bytes) -> DeviceState:
        return DeviceState({self._aspects[number]: Known(*known) for number, *known in pickle.loads(data)}, {})

    def _number(self, aspect: Aspect) -> int:
        if aspect not in self._numbers:
            self._numbers[aspect] = len(self._aspects)
            self._aspects.append(aspect)
        return self._numbers[aspect]
