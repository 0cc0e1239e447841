"""Which of the problems seen lately may explain a new finding."""

from typing import NamedTuple

from analyzer.checkup.causes import LASTS_UNTIL, LINK_TROUBLE, SHOW_LATE, explains, stage
from analyzer.checkup.devices import Device
from analyzer.checkup.problem import Problem
from analyzer.exchange import Exchange
from dissectors.declaration import Category

# A cause is ranked with an effect that is up to this many of the device's exchanges away.
_REACH = 3


class _Sighting(NamedTuple):
    problem: Problem
    device: Device
    # How many exchanges the device had had.
    step: int


class Suspects:
    """Only the latest problem of each id is remembered."""

    def __init__(self) -> None:
        self._seen: dict[str, _Sighting] = {}
        # The problems whose state has not ended, by device.
        self.lasting: dict[tuple[Device, str], Problem] = {}

    def see(self, problem: Problem, device: Device) -> None:
        if problem.id in LASTS_UNTIL:
            self.lasting[device, problem.id] = problem
            return
        if problem.id in SHOW_LATE:
            for earlier in self._near(device):
                if earlier.id in LINK_TROUBLE and explains(problem.id, earlier.id) and earlier.cause is None:
                    earlier.suspects.add(problem)
        self._seen[problem.id] = _Sighting(problem, device, device.exchanges)

    def end_states(self, exchange: Exchange, device: Device) -> None:
        for id, role in LASTS_UNTIL.items():
            if (device, id) in self.lasting and role in exchange.role and exchange.succeeded:
                del self.lasting[device, id]

    def nearby(self, id: str, device: Device) -> list[Problem]:
        return [problem for problem in self._near(device) if explains(problem.id, id)]

    def states(self, id: str, exchange: Exchange, device: Device) -> list[Problem]:
        """Those that explain a finding on a refusal which does not name its own reason."""
        is_vague = exchange.failed_with(Category.WRONG_STATE | Category.WRONG_STORAGE_STATE)
        if not is_vague or exchange.failed_with(Category.SHIFT_EXPIRED):
            return []
        found = (self.lasting.get((device, state)) for state in sorted(LASTS_UNTIL, key=stage) if explains(state, id))
        return [problem for problem in found if problem and problem.count]

    def _near(self, device: Device) -> list[Problem]:
        return [
            problem
            for problem, its_device, step in self._seen.values()
            if its_device is device and device.exchanges - step <= _REACH and problem.count
        ]
