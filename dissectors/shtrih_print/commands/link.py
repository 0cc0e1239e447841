"""The serial port, broadcast and the password."""

from dissectors.declaration import (
    ANY_VALUE,
    DEVICE_DECIDES,
    READ,
    Command,
    Enum,
    Field,
    Int,
    Pattern,
    Private,
    Required,
    Text,
)
from dissectors.shtrih_print.fields import PASSWORD

SET_LINE = 0x14

SPEED_BY_CODE = dict(enumerate((2400, 4800, 9600, 19200, 38400, 57600, 115200)))
# What a byte timeout of zero stands for.
LONGEST_BYTE_TIMEOUT_MS = 256

_SPEEDS = {code: (f"{speed} baud", f"{speed} бод") for code, speed in SPEED_BY_CODE.items()}
_TIMEOUT = Int(1, unit=("ms", "мс"), names={0: (f"{LONGEST_BYTE_TIMEOUT_MS} ms", f"{LONGEST_BYTE_TIMEOUT_MS} мс")})

PORT = Field("port", Int(1), "Port number", "Номер порта", limit=DEVICE_DECIDES)
LINE = [
    Field("speed", Enum(1, _SPEEDS), "Speed", "Скорость обмена"),
    Field("byte_timeout", _TIMEOUT, "Byte timeout", "Тайм-аут приёма байта", limit=ANY_VALUE),
]
NEW_PASSWORD = Field(
    "new_password",
    Text(4),
    "New password",
    "Новый пароль",
    private=Private.PASSWORD,
    limit=[Required(), Pattern("[0-9]{4}", "four ASCII digits", "четыре цифры ASCII")],
)
BROADCAST_COUNTS = [
    Field("received", Int(2), "Commands received", "Получено команд"),
    Field("succeeded", Int(2), "Commands that succeeded", "Выполнено успешно"),
]

COMMANDS = [
    Command(0x0A, "Allow broadcast commands", "Разрешить широковещательные команды", [PASSWORD]),
    Command(
        0x0B, "End broadcast commands", "Завершить широковещательные команды", [PASSWORD], BROADCAST_COUNTS,
        reply_summary=("{succeeded} of {received} succeeded", "выполнено {succeeded} из {received}"),
    ),
    Command(
        SET_LINE, "Set port parameters", "Установка параметров обмена", [PASSWORD, PORT, *LINE],
        summary="{speed}, {byte_timeout}",
    ),
    Command(
        0x15, "Get port parameters", "Чтение параметров обмена", [PASSWORD, PORT], LINE,
        effect=READ, reply_summary="{speed}, {byte_timeout}",
    ),
    Command(0x16, "Change administrator password", "Изменение пароля администратора", [PASSWORD, NEW_PASSWORD]),
]  # fmt: skip
