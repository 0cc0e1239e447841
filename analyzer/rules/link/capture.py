"""What the capture itself lost, and what its port reported or sent back."""

from collections.abc import Iterator

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, FindingId, Severity
from analyzer.rules.rule import Rule
from dissectors.discipline import Means
from dissectors.language import Phrase


class Echo(Rule):
    sees_trouble = True

    _TEXT = Phrase(
        "The request came back byte for byte on the device's side. That is an echo, and no reply.",
        "Запрос вернулся со стороны устройства байт в байт. Это эхо, а не ответ.",
    )
    _HEADLINE = Phrase("The line echoes what the host sends", "Линия возвращает эхом то, что посылает хост")
    _ADVICE = Phrase(
        "Check that the port is not a modem's, that the cable does not join its two data wires, and that the adapter's "
        "or the port's echo is off.",
        "Проверьте, что это не порт модема, что в кабеле не замкнуты провода приёма и передачи и что в адаптере и "
        "настройках порта выключено эхо.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if echo := next((event for event in exchange.events if event.meaning is Means.ECHO), None):
            severity: Severity = WARNING if exchange.answered else ERROR
            facts = {"bytes": len(echo.data), "echo": True}
            yield Finding("noise", severity, self._TEXT, self._ADVICE, "line", echo, "echo", facts, self._HEADLINE)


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
