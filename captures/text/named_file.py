"""A file's name, and messages that begin with it."""

from pathlib import PurePath

from captures.source import CaptureError, Notice


class NamedFile:
    def __init__(self, path: str, notices: list[Notice]) -> None:
        self.path = path
        self.name = "stdin" if path == "-" else PurePath(path).name
        # Of a text, the part in which its format was recognised; its lines begin with it.
        self.sample = ""
        self._notices = notices
        self._told: set[str] = set()

    def warn(self, en: str, ru: str, *, topic: str = "", kind: type[Notice] = Notice) -> None:
        """Tell the user, once for each topic; the topic is the text itself unless given."""
        if (topic or en) not in self._told:
            self._told.add(topic or en)
            self._notices.append(kind(f"{self.name}: {en}", f"{self.name}: {ru}"))

    def error(self, en: str, ru: str) -> CaptureError:
        return CaptureError(f"{self.name}: {en}", f"{self.name}: {ru}")
