"""The clipboard, where the terminal may not reach it."""

import subprocess
import sys
from contextlib import suppress

# Terminal.app and the old Windows console ignore the escape sequence that sets the clipboard.
_PROGRAMS = {"darwin": ("pbcopy", "utf-8"), "win32": ("clip", "utf-16")}
_PATIENCE_SECONDS = 2


def copy_natively(text: str) -> None:
    if sys.platform in _PROGRAMS:
        program, encoding = _PROGRAMS[sys.platform]
        with suppress(OSError, subprocess.SubprocessError):
            subprocess.run([program], input=text.encode(encoding), capture_output=True, timeout=_PATIENCE_SECONDS)
