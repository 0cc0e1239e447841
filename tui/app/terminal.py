"""Whether there is a terminal to draw on, and getting its keys when standard input is a pipe."""

import os
import sys

_KEYBOARD = "CONIN$" if sys.platform == "win32" else "/dev/tty"


def take_terminal() -> bool:
    """If it returns True, descriptor 0 is the keyboard, and `sys.stdin` is still whatever was piped in."""
    # Textual draws on standard error.
    if sys.stdin is None or not (sys.stdout.isatty() and sys.stderr.isatty()) or os.environ.get("TERM") == "dumb":
        return False
    if os.isatty(0):
        return True
    try:
        keyboard = os.open(_KEYBOARD, os.O_RDWR)
    except OSError:
        return False
    sys.stdin = open(os.dup(0), encoding="utf-8")  # noqa: SIM115
    os.dup2(keyboard, 0)
    os.close(keyboard)
    return True
