"""The ports on which devices listen as they leave the factory. This package knows no device, so it is handed them."""

from collections.abc import Callable
from functools import cache

_finders: list[Callable[[], frozenset[int]]] = [frozenset]


def provide_device_ports(find: Callable[[], frozenset[int]]) -> None:
    """`find` is called when a port is first looked up, so that the protocols load no sooner than they are needed."""
    _finders.append(cache(find))


def device_ports() -> frozenset[int]:
    """Only a hint: traffic on any port is read."""
    return _finders[-1]()
