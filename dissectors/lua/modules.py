"""Finds the Lua that is written by hand: the shared runtime, and what lies in the `lua` folder of a family's package.

A Lua file there is named for the Python module whose twin it is: `lua/framing.lua` repeats `framing.py`.
"""

from importlib.resources import files
from importlib.resources.abc import Traversable

from dissectors.registry import all_protocols, package_of


def _sources(folder: Traversable, prefix: str = "") -> dict[str, str]:
    entries = sorted(folder.iterdir(), key=lambda entry: entry.name) if folder.is_dir() else []
    return {
        prefix + entry.name.removesuffix(".lua"): entry.read_text(encoding="utf-8")
        for entry in entries
        if entry.name.endswith(".lua")
    }


def runtime_modules() -> dict[str, str]:
    return _sources(files("dissectors.lua") / "runtime")


def family_modules() -> dict[str, str]:
    """By names such as "cash_box.framing". A framing that two families share has a package of its own."""
    packages = [package_of(protocol.id) for protocol in all_protocols()]
    packages += [type(each).__module__.rpartition(".")[0] for one in all_protocols() for each in one.framings]
    modules: dict[str, str] = {}
    for package in dict.fromkeys(packages):
        modules |= _sources(files(package) / "lua", package.rpartition(".")[2] + ".")
    return modules


def twin_name(python_module: str) -> str:
    return ".".join(python_module.split(".")[-2:])
