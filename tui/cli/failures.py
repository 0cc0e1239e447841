"""What the user is told in place of a traceback."""

from captures.source import CaptureError
from dissectors.language import Phrase
from tui.cli.options import UsageError

_OWN_FAULT = Phrase(
    "internal error: {error}. Please report it. Attach the command, what it prints with TILLSCOPE_DEBUG=1 set, "
    "`tillscope --version` and the capture; `tillscope export --redact` makes a copy without private data.",
    "внутренняя ошибка: {error}. Сообщите о ней. Приложите команду, её вывод с переменной окружения "
    "TILLSCOPE_DEBUG=1, ответ `tillscope --version` и запись; обезличенную копию делает `tillscope export --redact`.",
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
