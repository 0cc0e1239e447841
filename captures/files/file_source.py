"""The source that saved captures make."""

from collections import Counter
from collections.abc import Iterator, Sequence

from captures.chunk import Chunk
from captures.files.capture_file import ReadingOptions
from captures.files.merging import merged
from captures.files.open_capture import OpenCapture
from captures.files.rotation import Capture
from captures.source import CaptureError, NotChecked, Notice, Source, Unread

# Further captures are parked until the timeline reaches them.
_MOST_KEPT_OPEN = 16
_MOST_NAMED = 5


class FileSource(Source):
    """A named file that cannot be opened is an error. One among others in a folder or an archive is a notice."""

    def __init__(self, captures: Sequence[Capture], options: ReadingOptions, telling: Source | None = None) -> None:
        """`telling` is a source that this one is a part of, and that gets its notices."""
        super().__init__("")
        if telling:
            self.notices, self.skipped = telling.notices, telling.skipped
        self._captures: list[OpenCapture] = []
        try:
            self._open(captures, options)
        except BaseException:
            self.close()
            raise
        shown = [each for each in self._captures if each.first] or self._captures
        self.name = _listed([each.member.name for each in shown] or [captures[0][-1].name])
        self.format = ", ".join(dict.fromkeys(each.format for each in shown if each.format))

    def __iter__(self) -> Iterator[Chunk]:
        # Several files, or two wires, are put in order chunk by chunk.
        self.gives_stretches &= len(self._captures) == 1 and not self._captures[0].one_wire
        try:
            yield from merged(self._captures)
        finally:
            self.close()

    @property
    def progress(self) -> float | None:
        sizes = [capture.size for capture in self._captures]
        if None in sizes:
            return None
        size = sum(each or 0 for each in sizes)
        return min(1.0, sum(capture.bytes_read for capture in self._captures) / size) if size else 1.0

    def close(self) -> None:
        for capture in self._captures:
            capture.close()

    def _open(self, captures: Sequence[Capture], options: ReadingOptions) -> None:
        origins = Counter(parts[-1].origin for parts in captures)
        failures, skipped = [], []
        for parts in captures:
            member, told = parts[-1], len(self.notices)
            is_alone = origins[member.origin] == 1
            try:
                capture = OpenCapture(parts, self, options)
            except CaptureError as error:
                if is_alone:
                    raise
                if member.must_open:
                    failures.append(error)
                    self.notices.append(NotChecked(*error.notice))
                else:
                    skipped.append(member.name)
                continue
            if not (capture.first or is_alone or any(isinstance(each, Unread) for each in self.notices[told:])):
                del self.notices[told:]
                skipped.append(member.name)
                continue
            self._captures.append(capture)
            if capture.first and len(self._captures) > _MOST_KEPT_OPEN and not member.is_pipe:
                capture.park()
        if failures and not self._captures:
            raise CaptureError(*("\n".join(error.notice[language] for error in failures) for language in (0, 1)))
        if skipped:
            self.notices.append(skipped_files(skipped))


def skipped_files(names: Sequence[str]) -> Notice:
    return Notice(
        f"Skipped as having no POS traffic ({len(names)}): {_listed(names)}",
        f"Пропущены файлы без кассового обмена ({len(names)}): {_listed(names)}",
    )


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
