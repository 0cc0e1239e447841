"""How a register's payloads begin, and how they are told from the scale's."""

from collections.abc import Mapping
from typing import Any

from dissectors.declaration import POLL, Command, Field, Int, Layout, Money, Raw, by_code, error
from dissectors.framings.channel import CHANNEL
from dissectors.framings.lrc import LRC
from dissectors.framings.stuffed import STUFFED
from dissectors.language import Phrase
from dissectors.message import Head
from dissectors.protocol import COMMAND_BYTE, ERROR_BYTE, NO_HEAD, Protocol

PASSWORD = Field("password", Int(4), "Password", "Пароль")
OPERATOR = Field("operator", Int(1), "Operator", "Оператор")
_REQUEST, _REPLY = Layout([COMMAND_BYTE]), Layout([COMMAND_BYTE, ERROR_BYTE])


class ShtrihKkt(Protocol):
    id = "shtrih-kkt"
    name = Phrase("Shtrih-M cash register", "ККТ «Штрих-М»")
    framings = (LRC, STUFFED, CHANNEL)
    commands = by_code(
        [
            Command(
                0x10,
                "Short status",
                "Короткий запрос состояния",
                [PASSWORD],
                [OPERATOR, Field("status", Raw(13), "Status", "Состояние")],
                effect=POLL,
            ),
            Command(
                0x50,
                "Cash in",
                "Внесение",
                [PASSWORD, Field("amount", Money(5), "Amount", "Сумма")],
                [OPERATOR, Field("document_number", Int(2), "Document number", "Номер документа")],
            ),
        ]
    )
    errors = {0x4E: error(0x4E, "The shift is over 24 hours old", "Смена превысила 24 часа")}

    def request_head(self, payload: bytes) -> Head:
        return Head(payload[0], None, 1, _REQUEST) if payload else NO_HEAD

    def reply_head(self, payload: bytes, asked: int | None) -> Head:
        return Head(payload[0], payload[1], 2, _REPLY) if len(payload) > 1 else self.request_head(payload)

    def build_head(self, code: int, error: int | None, fields: Mapping[str, Any]) -> bytes:
        return bytes([code] if error is None else [code, error])
