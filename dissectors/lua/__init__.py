"""The Wireshark plug-in: the declarations as Lua tables, joined with the runtime that interprets them."""

from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

from dissectors.language import Language
from dissectors.lua.families import declarations

_PROLOGUE = """\
-- tillscope for Wireshark: Shtrih-M, Shtrih-Print, Pilot, AS and PRIM.
-- Made by `tillscope wireshark lua`. Make it anew rather than edit it.

local sources, loaded = {}, {}

local function require(name)
    loaded[name] = loaded[name] or sources[name]()
    return loaded[name]
end
"""


def _runtime(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, str]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _runtime(entry, f"{prefix}{entry.name}.")
        elif entry.name.endswith(".lua"):
            yield prefix + entry.name.removesuffix(".lua"), entry.read_text(encoding="utf-8")


def dissector_script(language: Language) -> str:
    """Each module becomes a function, so Lua's limits on locals and upvalues apply to one module at a time."""
    modules = [*_runtime(files(__name__) / "runtime"), ("declarations", declarations(language))]
    wrapped = (f'sources["{name}"] = function()\n{source}end\n' for name, source in modules)
    return "\n".join([_PROLOGUE, *wrapped, 'require("carriers").register()\n'])
