"""The Wireshark plug-in: the declarations as Lua tables, joined with the runtime that interprets them."""

from dissectors.language import Language
from dissectors.lua.families import declarations
from dissectors.lua.modules import family_modules, runtime_modules
from dissectors.registry import PROTOCOL_IDS

_PROLOGUE = """\
-- tillscope for Wireshark: {families}.
-- Made by `tillscope wireshark lua`. Make it anew rather than edit it.

local sources, loaded = {}, {}

local function require(name)
    loaded[name] = loaded[name] or sources[name]() or true
    return loaded[name]
end
"""


def dissector_script(language: Language) -> str:
    """Each module becomes a function, so Lua's limits on locals and upvalues apply to one module at a time."""
    modules = [*runtime_modules().items(), *family_modules().items(), ("declarations", declarations(language))]
    wrapped = (f'sources["{name}"] = function()\n{source}end\n' for name, source in modules)
    return "\n".join(
        [_PROLOGUE.replace("{families}", ", ".join(PROTOCOL_IDS)), *wrapped, 'require("carriers").register()\n']
    )
