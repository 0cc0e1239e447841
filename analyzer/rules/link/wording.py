"""Sentences that several of the link's rules share."""

from captures.chunk import DEVICE, HOST, MILLISECOND
from dissectors.language import Phrase

CHECK_THE_LINE = Phrase(
    "Check the cable, the connectors and the USB adapter; keep the cable short and away from power lines.",
    "Проверьте кабель, разъёмы и USB-адаптер; кабель должен быть коротким и лежать вдали от силовых проводов.",
)
FRAME = {HOST: Phrase("The request", "Запрос"), DEVICE: Phrase("The reply", "Ответ"), None: Phrase("A frame", "Кадр")}
NOT_RUN = Phrase("The command was not run.", "Команда не выполнена.")
MAY_HAVE_RUN = Phrase("The command may have run.", "Команда могла выполниться.")
OVER = Phrase(", over {time}", " за {time}")


def milliseconds(start: int | None, end: int | None) -> int | None:
    """A span as a finding's fact; None where the clock cannot say."""
    return None if start is None or end is None or end < start else round((end - start) / MILLISECOND)
