"""What does not scroll: one-line bars, the message, and the line that asks."""

from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.content import Content
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget
from textual.widgets import Input, Static

from dissectors.language import Language, Phrase, printable
from tui.app.base import Painted
from tui.app.keys import bind
from tui.app.palette import Ink, Paper
from tui.app.text import Line, width_of, wrap


class BarItem(NamedTuple):
    line: Line
    # The app's action that a click runs.
    action: str = ""


class Hint(NamedTuple):
    key: str
    meaning: Phrase
    action: str = ""


LANGUAGE_HINT = Hint("l", Phrase("русский", "English"), "switch_language")
BACK_HINT = Hint("Esc", Phrase("back", "назад"), "retreat")
QUIT_HINT = Hint("q", Phrase("quit", "выход"), "quit")


def hint_items(hints: Sequence[Hint], language: Language, width: int) -> list[BarItem]:
    """As many as fit. The last two, which are help and the way out, always stay."""
    items = [
        BarItem([("accent", f" {key}"), ("faint", f" {text.say(language)} ")], action) for key, text, action in hints
    ]
    while len(items) > 2 and sum(width_of(item.line) for item in items) > width:
        del items[-3]
    return items


class Bar(Painted):
    def __init__(self, id: str, write: Callable[[Language, int], Sequence[BarItem]], paper: Paper = "page") -> None:
        super().__init__(id=id)
        self._write, self._paper = write, paper
        self._items: Sequence[BarItem] = ()

    def render_line(self, y: int) -> Strip:
        return self.paint([part for item in self._items for part in item.line], self.size.width, self._paper)

    def update(self) -> None:
        """Costs no drawing when nothing has changed."""
        items = self._write(self.language, self.size.width)
        if items != self._items:
            self._items = items
            self.refresh()

    def redraw(self) -> None:
        self.update()
        self.refresh()

    def on_resize(self) -> None:
        self.update()

    async def on_click(self, event: events.Click) -> None:
        edge = 0
        for line, action in self._items:
            edge += width_of(line)
            if event.x < edge:
                if action:
                    await self.app.run_action(action)
                return


class Banner(Painted):
    """A message of a few lines, above the status line."""

    def __init__(self) -> None:
        super().__init__(id="banner")
        self.message: tuple[Ink, Phrase] | None = None
        self.display = False

    def show(self, text: Phrase, ink: Ink = "plain") -> None:
        self.message, self.display = (ink, text), True
        self.redraw()

    def hide(self) -> None:
        if self.message:
            self.message, self.display = None, False

    def redraw(self) -> None:
        self.refresh(layout=self.message is not None)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def render_line(self, y: int) -> Strip:
        lines = self._lines(self.size.width)
        return self.paint(lines[y] if y < len(lines) else (), self.size.width, "panel")

    def _lines(self, width: int) -> list[Line]:
        if self.message is None:
            return []
        ink, text = self.message
        return [row for part in self.say(text).split("\n") for row in wrap([(ink, part)], width - 1, indent=1)]


class Prompt(Painted):
    """Asks for a line of text. Whoever is given the answer closes the prompt, or leaves it open for another try."""

    BINDINGS: ClassVar[list[BindingType]] = [bind("tab shift+tab", "stay")]

    def __init__(self) -> None:
        super().__init__(id="prompt")
        self.display = False
        self._label = Static()
        self.input = Input(compact=True, select_on_focus=False)
        self.input.cursor_blink = self.input.can_focus = False
        self._take: Callable[[str], object] = str
        self._had_focus: Widget | None = None

    def compose(self) -> ComposeResult:
        yield self._label
        yield self.input

    def ask(self, label: Phrase, value: str, take: Callable[[str], object]) -> None:
        self._label.update(Content(f"{self.say(label)}: "))
        self._take = take
        self.input.value = printable(value)
        self.input.cursor_position = len(self.input.value)
        if not self.display:
            self._had_focus = self.screen.focused
        self.display = self.input.can_focus = True
        self.screen.set_focus(self.input)

    def close(self) -> None:
        self.screen.set_focus(self._had_focus, scroll_visible=False)
        self.display = self.input.can_focus = False

    def action_stay(self) -> None:
        """Tab must not leave a question open behind it."""

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self._take(event.value.strip())
