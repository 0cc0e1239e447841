"""Sentences that several of the link's rules share."""

from dissectors.language import Phrase

CHECK_THE_LINE = Phrase(
    "Check the cable, the connectors and the USB adapter; keep the cable short and away from power lines.",
    "Проверьте кабель, разъёмы и USB-адаптер; кабель должен быть коротким и лежать вдали от силовых проводов.",
)
