"""The device families. Each is a package with a `PROTOCOL`, and is imported only when it is needed.

Whatever else a family brings is optional and is found by its name, so this table is the only list of them.
"""

from __future__ import annotations

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dissectors.protocol import Protocol

_PACKAGES = {
    "shtrih-kkt": "dissectors.shtrih_kkt",
    "shtrih-print": "dissectors.shtrih_print",
    "pilot": "dissectors.pilot",
    "as-offline": "dissectors.as_offline",
    "prim": "dissectors.prim",
}

PROTOCOL_IDS = tuple(_PACKAGES)


def package_of(protocol_id: str) -> str:
    return _PACKAGES[protocol_id]


@cache
def protocol_by_id(protocol_id: str) -> Protocol:
    protocol: Protocol = import_module(package_of(protocol_id)).PROTOCOL
    return protocol


def all_protocols() -> list[Protocol]:
    return [protocol_by_id(protocol_id) for protocol_id in PROTOCOL_IDS]


def all_ports() -> frozenset[int]:
    return frozenset(port for protocol in all_protocols() for port in protocol.ports)


def optional_module(name: str) -> ModuleType | None:
    """None only where there is no such module: one that fails to import still raises."""
    return import_module(name) if find_spec(name) else None


def family_module(protocol_id: str, name: str) -> ModuleType | None:
    """A module of the family's package, such as "wireshark", if it has one."""
    return optional_module(f"{package_of(protocol_id)}.{name}")
