"""Which language to speak when --lang does not say."""

import os
import sys

from dissectors.language import Language

_WINDOWS_RUSSIAN = 0x19
_WINDOWS_PRIMARY_LANGUAGE = 0x3FF


def system_language() -> Language:
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return "ru" if value.lower().startswith("ru") else "en"
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetUserDefaultUILanguage() & _WINDOWS_PRIMARY_LANGUAGE == _WINDOWS_RUSSIAN:
            return "ru"
    return "en"
