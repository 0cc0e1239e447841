"""The first screen, for `tillscope` with no arguments.

It answers with the command line of the user's choice, or with the text that was pasted into it.
"""

import os
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual import events, work
from textual.app import ComposeResult
from textual.binding import BindingType

from captures.live.ports import InterfaceInfo, SerialPortInfo, network_interfaces, serial_ports
from dissectors.language import Language, Phrase, verbatim
from tui.app.background import explain
from tui.app.bars import BACK_HINT, LANGUAGE_HINT, QUIT_HINT, Banner, Bar, BarItem, Hint, Prompt, hint_items
from tui.app.base import BaseApp
from tui.app.keys import bind
from tui.app.page import Page, PageEntry
from tui.app.text import Line, fit

_NAME_COLUMNS = 22
_MOST_FILES = 2000

_PURPOSE = Phrase("what the till and its devices say to each other", "о чём говорят касса, весы и программа")
_START = Phrase("Start", "Начало")
_DEMO = Phrase("Demo", "Демонстрация")
_DEMO_IS = Phrase("a synthetic shop's day in a minute, with faults", "вымышленный день магазина за минуту, со сбоями")
_OPEN = Phrase("Open a file…", "Открыть файл…")
_OPEN_IS = Phrase("a driver log, a dump or a pcap", "журнал драйвера, дамп или pcap")
_PASTE = Phrase("Paste or type…", "Вставить или ввести…")
_PASTE_IS = Phrase("a path, lines of a log, an error's text or code", "путь, строки журнала, текст или код ошибки")
_WHAT = Phrase("Path, bytes or error", "Путь, байты или ошибка")
_PORTS = Phrase("Listen to a serial port (nothing is sent)", "Слушать последовательный порт (без передачи)")
_INTERFACES = Phrase("Capture on a network interface", "Перехват на сетевом интерфейсе")
_LOOKING = Phrase("looking…", "поиск…")
_NONE_FOUND = Phrase("none found; r looks again", "не найдено; r — искать снова")
_USED_BY = Phrase("in use by {user}", "занят: {user}")
_TYPE_A_PATH = Phrase("Type a path…", "Ввести путь…")
_PATH = Phrase("File or folder", "Файл или папка")
_HINTS = [
    Hint("Enter", Phrase("open", "открыть")),
    Hint("Space", Phrase("mark the other wire's port", "отметить порт второго провода"), "mark"),
    Hint("r", Phrase("look again", "обновить"), "look"),
    LANGUAGE_HINT,
    QUIT_HINT,
]
_FOLDER_HINTS = [_HINTS[0], BACK_HINT, LANGUAGE_HINT, QUIT_HINT]


class Menu(BaseApp[list[str] | str]):
    BINDINGS: ClassVar[list[BindingType]] = [bind("space", "mark"), bind("r", "look"), bind("escape", "retreat")]

    def __init__(self, language: Language, complaint: Phrase | None = None) -> None:
        """`complaint` is why the last choice did not work."""
        super().__init__(language)
        self.page = Page("menu", None, self._write, on_choose=self._choose)
        self.banner, self.prompt = Banner(), Prompt()
        self._hints = Bar("hints", lambda *look: hint_items(_FOLDER_HINTS if self._folder else _HINTS, *look))
        self._complaint = complaint
        self._ports: list[SerialPortInfo] | None = None
        self._interfaces: list[InterfaceInfo] | None = None
        self._marked: SerialPortInfo | None = None
        self._folder: Path | None = None
        self._files: list[tuple[bool, Path]] = []

    def compose(self) -> ComposeResult:
        yield Bar(
            "tabs",
            lambda language, _: [BarItem([("strong", " tillscope  "), ("faint", _PURPOSE.say(language))])],
            "panel",
        )
        yield from (self.page, self.banner, self.prompt, self._hints)

    def on_mount(self) -> None:
        if self._complaint:
            self.banner.show(self._complaint, "error")
        self.action_look()

    async def on_event(self, event: events.Event) -> None:
        # A prompt would keep only the first of several lines.
        if isinstance(event, events.Paste) and (not self.prompt.display or len(event.text.strip().splitlines()) > 1):
            self._take_text(event.text)
            return
        if isinstance(event, events.Key) and not event.is_forwarded:
            self.banner.hide()
        await super().on_event(event)

    def action_look(self) -> None:
        self._look()

    def action_mark(self) -> None:
        if isinstance(port := self.page.target, SerialPortInfo):
            self._marked = None if port == self._marked else port
            self.page.redraw()

    def action_retreat(self) -> None:
        if self.prompt.display:
            self.prompt.close()
        elif self._folder:
            self._turn_to(None)

    @work(thread=True, exclusive=True)
    def _look(self) -> None:
        """Scapy takes a second to load, so the menu does not wait for it."""
        try:
            self._ports = serial_ports()
            self.call_later(self.page.redraw)
            self._interfaces = network_interfaces()
        except Exception as error:
            self._ports, self._interfaces = self._ports or [], []
            self.call_later(self.banner.show, explain(error), "error")
        self.call_later(self.page.redraw)

    def _write(self, language: Language, width: int) -> Iterator[PageEntry]:
        if self._folder:
            yield from self._folder_entries(self._folder, language)
            return
        yield from _heading(_START, language)
        yield _choice(_DEMO.say(language), _DEMO_IS.say(language), ["demo"], width)
        yield _choice(_OPEN.say(language), _OPEN_IS.say(language), Path(), width)
        yield _choice(_PASTE.say(language), _PASTE_IS.say(language), _WHAT, width)
        yield from _heading(_PORTS, language)
        yield from _absence(self._ports, language)
        for port in self._ports or ():
            user = port.used_by and _USED_BY.fill(user=port.used_by).say(language)
            name = f"✓ {port.name}" if port == self._marked else port.name
            yield _choice(name, ", ".join(filter(None, [port.description, port.usb_id, user])), port, width)
        yield from _heading(_INTERFACES, language)
        yield from _absence(self._interfaces, language)
        for name, description, addresses in self._interfaces or ():
            about = ", ".join(filter(None, [description, *addresses]))
            yield _choice(name, about, ["sniff", f"--interface={name}"], width)

    def _folder_entries(self, folder: Path, language: Language) -> Iterator[PageEntry]:
        yield from _heading(verbatim(str(folder)), language)
        yield PageEntry([("accent", _TYPE_A_PATH.say(language))], _PATH, 2)
        yield PageEntry([("accent", f"..{os.sep}")], folder.parent, 2)
        for is_file, path in self._files:
            yield PageEntry([("plain", path.name) if is_file else ("accent", path.name + os.sep)], path, 2)

    def _choose(self, target: list[str] | SerialPortInfo | Path | Phrase) -> None:
        if isinstance(target, SerialPortInfo):
            names = dict.fromkeys(port.name for port in (self._marked, target) if port)
            self.exit(["tap", "--baud", "auto", *names])
        elif target is _WHAT:
            self.prompt.ask(_WHAT, "", self._take_text)
        elif isinstance(target, Phrase):
            self.prompt.ask(_PATH, "", partial(self._take_path, self._folder or Path()))
        elif isinstance(target, list):
            self.exit(target)
        elif os.path.isdir(target):
            self._turn_to(target.resolve())
        else:
            self.exit(["view", str(target)])

    def _take_text(self, text: str) -> None:
        if text.strip():
            self.exit(text)

    def _take_path(self, folder: Path, text: str) -> None:
        self.prompt.close()
        # A path that was dragged into the terminal comes in quotes.
        self._choose(folder / os.path.expanduser(text.strip("\"'")))

    def _turn_to(self, folder: Path | None) -> None:
        try:
            paths = [path for path in folder.iterdir() if not path.name.startswith(".")] if folder else []
        except OSError as error:
            self.banner.show(explain(error), "error")
            return
        self._folder, self._files = folder, sorted((not os.path.isdir(path), path) for path in paths)[:_MOST_FILES]
        self.page.rewind()
        self._hints.update()


def _heading(title: Phrase, language: Language) -> Iterator[PageEntry]:
    yield PageEntry()
    yield PageEntry([("strong", title.say(language))], is_heading=True)


def _absence(found: Sequence[object] | None, language: Language) -> Iterator[PageEntry]:
    if not found:
        yield PageEntry(
            [("faint", (_LOOKING if found is None else _NONE_FOUND).say(language))], indent=2, is_heading=True
        )


def _choice(name: str, about: str, target: object, width: int) -> PageEntry:
    line: Line = [("accent", f"{name:{_NAME_COLUMNS}} "), ("faint", about)]
    return PageEntry(fit(line, width - 2), target, 2)
