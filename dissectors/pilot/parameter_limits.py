"""What each numbered parameter may be set to, and which may only be read or only be set."""

from dissectors.declaration import NOT_DOCUMENTED, Field, Harmful, Layout, Limit, OneOf, Pattern, Range, Satisfies
from dissectors.declaration.limits.implied import unsettled_fields

_READ_ONLY = (18, 19, 50, 53, 100, 115, 199)
_WRITE_ONLY = (41, 111)
_RESERVED = (31, 112, 114)


def _none_of(numbers: tuple[int, ...], en: str, ru: str) -> Limit:
    listed, reserved = (", ".join(map(str, each)) for each in (numbers, _RESERVED))
    return Satisfies(
        lambda number: number not in numbers + _RESERVED,
        f"not one that is {en} ({listed}) or reserved ({reserved})",
        f"кроме параметров {ru} ({listed}) и резервных ({reserved})",
    )


READABLE = _none_of(_WRITE_ONLY, "write-only", "только для записи")
WRITABLE = _none_of(_READ_ONLY, "read-only", "только для чтения")
KEEPS_MEMORY = Satisfies(
    lambda number: number != 111,
    "not 111",
    "кроме 111",
    harm=("Debug firmware formats its memory on this.", "Отладочная прошивка при этом форматирует память."),
    firm=False,
)

_OCTET = "(25[0-5]|2[0-4][0-9]|[01]?[0-9]?[0-9])"
_IP_ADDRESS = Pattern(
    rf"{_OCTET}(\.{_OCTET}){{3}}", "four numbers of 0 to 255 with dots", "четыре числа от 0 до 255 через точку"
)
_SERVER = Pattern(
    r"[^\s:/]+",
    "a name or an IP address alone; the port has its own parameter",
    "только имя или IP-адрес; порт задаётся отдельным параметром",
    firm=False,
)
_NO_PRINTING = Harmful(
    OneOf(51515),
    "It stops all printing until the register is restarted.",
    "Это значение отключает всю печать до перезагрузки ККТ.",
)

_LIMITS: dict[int, list[Limit]] = {
    **{number: [_IP_ADDRESS] for number in (5, 6, 7, 8, 9, 20, 61, 62, 63, 64)},
    **{number: [_SERVER] for number in (12, 24, 28)},
    **{number: [Range(0, 65535)] for number in (13, 21, 22, 25, 29)},
    **{number: [Range(0, None)] for number in (15, 16, 26, 27, 33, 34, 35, 36, 43, 44, 46, 57)},
    10: [Pattern(r"syslog://[^\s:/]+:[0-9]{1,5}", "syslog://host:port", "syslog://узел:порт")],
    11: [OneOf((1, 3), 19200, 57600, 115200)],
    # It is set in hundredths of a second, and the document gives the range in milliseconds.
    17: [Range(500, 30000)],
    30: [Range(0, 127)],
    32: [Range(40, None, firm=False)],
    37: [Range(0, 2550), Pattern("[0-9]*0", "a multiple of 10", "число, кратное 10")],
    39: [Range(1, 72)],
    40: [Pattern("[ABC]", "the Latin letter A, B or C", "латинская буква A, B или C")],
    45: [Range(0, 128)],
    51: [_NO_PRINTING, Range(0, 255, also=[51515])],
    60: [Pattern("0|[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}", "xx:xx:xx:xx:xx:xx, or 0", "xx:xx:xx:xx:xx:xx или 0")],
    116: [Pattern("[0-9]+(,[0-9]+){0,15}", "up to 16 numbers with commas", "до 16 чисел через запятую", firm=False)],
    200: [Range(0, 6)],
}


def limited_parameter(number: int, value: Field) -> Field:
    if number in _LIMITS:
        return value.limited(*_LIMITS[number])
    return value.limited(NOT_DOCUMENTED) if unsettled_fields(Layout([value])) else value
