"""What the user is told in place of a traceback."""

from captures.source import CaptureError
from dissectors.language import Phrase
from tui.cli.options import UsageError

_OWN_FAULT = Phrase(
    "internal error: {error}. Please report it, with the capture if you can; TILLSCOPE_DEBUG=1 shows the place.",
    "внутренняя ошибка: {error}. Сообщите о ней, по возможности с записью; TILLSCOPE_DEBUG=1 покажет место.",
)


def failure_text(error: Exception) -> Phrase:
    if isinstance(error, CaptureError):
        return Phrase(*error.notice)
    if isinstance(error, UsageError):
        return error.phrase
    if isinstance(error, OSError):
        text = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
        return Phrase(text, text)
    return _OWN_FAULT.fill(error=repr(error))
