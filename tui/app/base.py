"""What the viewer and the menu share: language, colours, and a clean way in and out of the terminal."""

import os
import signal
import sys
from typing import Any, ClassVar, TypeVar, cast

from textual.app import App
from textual.binding import BindingType
from textual.strip import Strip
from textual.widget import Widget

from dissectors.language import Language, Phrase
from tui.app.keys import bind
from tui.app.palette import COLOURLESS, DARK, LIGHT, Paper
from tui.app.text import Line, paint

Result = TypeVar("Result")

# The backgrounds in COLORFGBG that are light.
_WHITES = ("7", "15")


class BaseApp(App[Result]):
    TITLE = "tillscope"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("q", "quit"),
        bind("ctrl+c", "quit"),
        bind("l", "switch_language"),
        bind("t", "switch_theme"),
    ]

    def __init__(self, language: Language) -> None:
        colourless = bool(os.environ.get("NO_COLOR"))
        if not colourless:
            # By the convention an empty value asks for nothing, but Textual would turn grey.
            os.environ.pop("NO_COLOR", None)
        super().__init__(ansi_color=colourless or None)
        self.language = language
        self.animation_level = "none"
        self.palette = DARK
        if colourless:
            self.palette = COLOURLESS
        elif os.environ.get("COLORFGBG", "").rpartition(";")[2] in _WHITES:
            self.palette = LIGHT
        self.register_theme(DARK.theme)
        self.register_theme(LIGHT.theme)
        self.theme = self.palette.theme.name
        # Textual's report of a fault shows every local variable, passwords among them.
        self.error_console.quiet = True

    def run_in_terminal(self) -> Result | None:
        """A signal ends the app as Q does. A fault is raised once the terminal is restored."""
        numbers = [signal.SIGINT, signal.SIGTERM]
        if sys.platform != "win32":
            numbers.append(signal.SIGHUP)
        previous = {number: signal.signal(number, lambda *_: self.exit()) for number in numbers}
        try:
            result = self.run()
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)
        if self.return_code:
            # Textual has no public name for the exception that ended it.
            raise getattr(self, "_exception", None) or RuntimeError("the screen has failed")
        return result

    def action_switch_language(self) -> None:
        self.language = "en" if self.language == "ru" else "ru"
        self.redraw()

    def action_switch_theme(self) -> None:
        if self.palette is not COLOURLESS:
            self.palette = LIGHT if self.palette is DARK else DARK
            self.theme = self.palette.theme.name
            self.redraw()

    def redraw(self) -> None:
        for screen in self.screen_stack:
            for widget in screen.query(Painted):
                widget.redraw()


class Painted(Widget):
    """A widget that paints its own lines, in the app's language and colours."""

    @property
    def language(self) -> Language:
        return self._host.language

    @property
    def _host(self) -> BaseApp[Any]:
        return cast(BaseApp[Any], self.app)

    def say(self, phrase: Phrase) -> str:
        return phrase.say(self.language)

    def paint(self, line: Line, width: int, paper: Paper) -> Strip:
        return paint(tuple(line), width, self._host.palette, paper)

    def redraw(self) -> None:
        """What it shows has changed."""
        self.refresh()
