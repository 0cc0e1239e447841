"""The device families. Each sub-package has a `PROTOCOL`, and is imported only when it is needed."""

from __future__ import annotations

from functools import cache
from importlib import import_module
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


@cache
def protocol_by_id(protocol_id: str) -> Protocol:
    protocol: Protocol = import_module(_PACKAGES[protocol_id]).PROTOCOL
    return protocol


def all_protocols() -> list[Protocol]:
    return [protocol_by_id(protocol_id) for protocol_id in PROTOCOL_IDS]
