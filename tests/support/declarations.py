import pkgutil
from collections.abc import Mapping
from functools import cache
from importlib import import_module

import dissectors


@cache
def reachable():
    """Every object that the modules of the dissectors lead to."""
    names = [module.name for module in pkgutil.walk_packages(dissectors.__path__, "dissectors.")]
    waiting = [value for name in names for key, value in vars(import_module(name)).items() if not key.startswith("__")]
    seen = {}
    while waiting:
        item = waiting.pop()
        if id(item) in seen:
            continue
        seen[id(item)] = item
        if isinstance(item, Mapping):
            waiting += item.values()
        elif isinstance(item, list | tuple | set | frozenset):
            waiting += item
        elif type(item).__module__.startswith("dissectors."):
            waiting += [*getattr(item, "__dict__", {}).values()]
            waiting += [getattr(item, slot, None) for slot in getattr(item, "__slots__", ())]
    return list(seen.values())
