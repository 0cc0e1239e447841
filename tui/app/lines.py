"""The scrolling pane that every view is made of. Only the lines on screen are ever drawn."""

from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.content import Content
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from dissectors.language import Phrase, printable
from tui.app.base import Painted
from tui.app.keys import bind
from tui.app.palette import Paper
from tui.app.text import Line

# A long list that grows by less than this share is not worth drawing its scrollbar again.
_UNSEEN_GROWTH = 0.01


class Lines(Painted, ScrollView, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("up k", "step(-1)"),
        bind("down j", "step(1)"),
        bind("pageup", "turn_page(-1)"),
        bind("pagedown", "turn_page(1)"),
        bind("home g", "first"),
        bind("end G", "last"),
        bind("enter", "choose"),
    ]

    def __init__(self, id: str, title: Phrase | None = None) -> None:
        super().__init__(id=id)
        self.title = title
        self.cursor = 0
        self.count = 0

    @property
    def columns(self) -> int:
        """Beside the scrollbar."""
        return max(1, self.size.width - 1)

    def line(self, number: int) -> Line:
        raise NotImplementedError

    def is_under_cursor(self, number: int) -> bool:
        return number == self.cursor < self.count

    def cursor_moved(self) -> None:
        """Called after the user, or a jump, has put the cursor somewhere."""

    def rewrite(self) -> None:
        """Work the lines out again, where they depend on the width."""

    def refit(self) -> None:
        """Called when the size may have changed."""
        self.rewrite()

    def action_choose(self) -> None:
        """Enter or a double click."""

    def render_line(self, y: int) -> Strip:
        number = self.scroll_offset.y + y
        paper: Paper = "page" if not self.is_under_cursor(number) else "cursor" if self.has_focus else "resting"
        return self.paint(self.line(number), self.size.width, paper)

    def redraw(self) -> None:
        self.rewrite()
        title = printable(self.say(self.title)) if self.title else ""
        if title != (self.border_title or ""):
            self.border_title = Content(title)
        self.refresh()

    def set_count(self, count: int) -> None:
        self.count = count
        self.cursor = max(0, min(self.cursor, count - 1))
        # Assigning the size would lay the whole screen out again, which takes longer than a key may.
        self.set_reactive(Lines.virtual_size, Size(1, count))
        scrollbar, size = self.vertical_scrollbar, max(count, self.size.height)
        if abs(size - scrollbar.window_virtual_size) > size * _UNSEEN_GROWTH:
            scrollbar.window_virtual_size = size
        if self.scroll_y > self.max_scroll_y:
            self.scroll_to(y=self.max_scroll_y, animate=False, force=True)

    def move_to(self, number: int, *, centred: bool = False) -> None:
        self.refresh_cursor()
        self.cursor = max(0, min(number, self.count - 1))
        margin = (self.size.height - 1) // 2 if centred else 0
        if not 0 <= self.cursor - self.scroll_offset.y < self.size.height:
            self.reveal(self.cursor - margin, self.cursor + margin)
        self.refresh_cursor()
        self.cursor_moved()

    def refresh_cursor(self) -> None:
        if 0 <= self.cursor - self.scroll_offset.y < self.size.height:
            self.refresh_line(self.cursor)

    def reveal(self, first: int, last: int) -> None:
        """Scroll as little as it takes; the first line wins if they do not all fit."""
        if self.size.height:
            top = min(first, max(self.scroll_offset.y, last - self.size.height + 1))
            self.scroll_to(y=max(0, top), animate=False, force=True)

    def action_step(self, step: int) -> None:
        self.move_to(self.cursor + step)

    def action_turn_page(self, step: int) -> None:
        self.move_to(self.cursor + step * max(1, self.size.height - 1))

    def action_first(self) -> None:
        self.move_to(0)

    def action_last(self) -> None:
        self.move_to(self.count - 1)

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and self.scroll_offset.y + offset.y < self.count:
            self.clicked(self.scroll_offset.y + offset.y, offset.x)
            if event.chain == 2:
                self.action_choose()

    def clicked(self, number: int, column: int) -> None:
        self.move_to(number)

    def on_mount(self) -> None:
        self.redraw()

    def on_resize(self) -> None:
        self.refit()
        self.set_count(self.count)
        self.reveal(self.cursor, self.cursor)
