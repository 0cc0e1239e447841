"""What the capture itself lost, and what its port reported."""

from collections.abc import Iterator

from analyzer.exchange import Exchange
from analyzer.finding import INFO, WARNING, Finding, FindingId, Severity
from analyzer.rules.rule import Rule
from dissectors.language import Phrase


class CaptureTrouble(Rule):
    sees_trouble = True

    _MARKS: dict[str, tuple[FindingId, Severity, Phrase, Phrase | None]] = {  # noqa: RUF012
        "gap": (
            "capture-gap",
            INFO,
            Phrase(
                "The capture lost bytes here; the traffic itself may have been whole.",
                "Здесь запись потеряла байты; сам обмен мог быть без потерь.",
            ),
            None,
        ),
        "unplugged": (
            "port-unplugged",
            WARNING,
            Phrase(
                "The port disappeared; nothing was captured until it came back.",
                "Порт пропал; пока он не появился снова, ничего не записывалось.",
            ),
            Phrase(
                "Reseat the USB adapter, and turn off USB power saving.",
                "Переподключите USB-адаптер и отключите энергосбережение USB.",
            ),
        ),
        "line-error": (
            "line-error",
            WARNING,
            Phrase(
                "The port reported a framing, parity or overrun error.",
                "Порт сообщил об ошибке кадра, чётности или о переполнении.",
            ),
            Phrase(
                "Check that speed, parity and stop bits match on both ends.",
                "Проверьте, что скорость, чётность и стоп-биты совпадают с обеих сторон.",
            ),
        ),
    }

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        for event in {event.kind: event for event in exchange.events if event.kind in self._MARKS}.values():
            yield Finding(*self._MARKS[event.kind], evidence=event)
