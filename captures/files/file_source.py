"""The source that saved captures make."""

from collections.abc import Iterator
from contextlib import ExitStack

from captures.chunk import Chunk
from captures.files import INPUT_FORMATS
from captures.files.capture_file import CaptureFile
from captures.files.merging import merged
from captures.source import CaptureError, Source


class FileSource(Source):
    def __init__(self, paths: list[str], input_format: str | None, display_filter: str | None) -> None:
        _check_request(paths, input_format)
        with ExitStack() as resources:
            super().__init__("")
            self._files = [CaptureFile(path, self, resources, input_format, display_filter) for path in paths]
            self._resources = resources.pop_all()
        self.name = ", ".join(file.input.name for file in self._files)
        self.format = ", ".join(dict.fromkeys(file.format for file in self._files if file.format))

    def __iter__(self) -> Iterator[Chunk]:
        with self._resources:
            yield from merged(self._files)

    @property
    def progress(self) -> float | None:
        inputs = [file.input for file in self._files]
        if any(each.size is None for each in inputs):
            return None
        size = sum(each.size or 0 for each in inputs)
        return min(1.0, sum(each.bytes_read for each in inputs) / size) if size else 1.0

    def close(self) -> None:
        self._resources.close()


def _check_request(paths: list[str], input_format: str | None) -> None:
    if not paths:
        raise CaptureError("No file was given.", "Не указан ни один файл.")
    if paths.count("-") > 1:
        raise CaptureError("Standard input can be read only once.", "Стандартный ввод можно прочитать только один раз.")
    if input_format is not None and input_format not in INPUT_FORMATS:
        known = ", ".join(INPUT_FORMATS)
        raise CaptureError(
            f"Unknown input format {input_format!r}. The formats are: {known}.",
            f"Неизвестный формат {input_format!r}. Есть такие: {known}.",
        )
