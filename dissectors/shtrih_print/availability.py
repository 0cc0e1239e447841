"""Over which interface, in which addressing mode and in which state the scale takes a command."""

from collections.abc import Iterable, Iterator

from dissectors.declaration import Command, Way
from dissectors.language import Phrase, join

# Once 0Ah has allowed it, these may go to a broadcast address. The scale then checks no password and does not reply.
BROADCAST = frozenset({0x09, 0x13, 0x50, 0x52, 0x55, 0x56, 0x57, 0x91, 0x93, 0x95, 0x97, 0x98, 0xB1, 0xC0, 0xC1, 0xC2})
# These may begin with STE, so that a lost reply can be asked for again without running the command twice.
SYNC = frozenset({0x08, 0x16, 0x18, 0x19, 0x30, 0x31, 0x32, 0x37, *range(0x40, 0x46), 0xE1, 0xE2, 0xE3})
SERIAL_ONLY = frozenset({0x14, 0x15, 0x17})
ETHERNET_ONLY = frozenset({0x0A, 0x0B})
# Refused in every mode but the advertising line. The vendor's table of modes has no rows for 45h to 95h.
IDLE_ONLY = frozenset({0x18, 0x19, *range(0x30, 0x36), *range(0x37, 0x3B), 0x41, 0xB3, *range(0xE0, 0xE4)})
# In protocol 1.6 these take a password that the vendor issues for each scale.
VENDOR_PASSWORD = frozenset({0x08, 0x30, 0x31, 0x32, 0x37, 0x41})
PRINTS = frozenset(range(0x41, 0x46))
WITHOUT_PASSWORD = frozenset({0x11, 0x12, 0x13, 0xFC})
# The text says that only 12h works during a clearing; the table of modes adds the other two.
WHILE_CLEARING = frozenset({0x12, 0xB2, 0xB3})
SINCE_VERSION = {
    **dict.fromkeys((0x2C, 0x2F, 0x4B, 0x4C, 0x88, 0x89), "1.1"),
    **dict.fromkeys((0x55, 0x56, 0x57, 0x58, 0xB2, 0xB3), "1.2"),
    **dict.fromkeys((0x8C, 0x8D), "1.6"),
}
ONLY_IN_1_6 = frozenset({0x1A, 0x59, 0x5A, 0x5B, 0x99, 0x9A, *range(0xA2, 0xA8)})

_NOTES = {
    BROADCAST: Phrase(
        "May be broadcast over UDP after 0Ah, and then gets no reply.",
        "После 0Ah может рассылаться по UDP широковещательно; ответа тогда нет.",
    ),
    SYNC: Phrase("Supports sync mode (STE) over UDP.", "По UDP поддерживает режим синхронизации (STE)."),
    SERIAL_ONLY: Phrase("RS-232 only.", "Только по RS-232."),
    ETHERNET_ONLY: Phrase("Ethernet only.", "Только по Ethernet."),
    IDLE_ONLY: Phrase(
        "Runs only while the scale is idle or shows its advertising line.",
        "Выполняется, только когда весы в обычном режиме или показывают рекламную строку.",
    ),
    VENDOR_PASSWORD: Phrase(
        "In protocol 1.6 it needs a password that the vendor issues for each scale.",
        "В протоколе 1.6 нужен пароль, который производитель выдаёт на каждые весы.",
    ),
}


def _ways(code: int) -> Way:
    uses = {
        Way.SERIAL: code not in ETHERNET_ONLY,
        Way.NETWORK: code not in SERIAL_ONLY,
        Way.BROADCAST: code in BROADCAST,
        Way.SYNC: code in SYNC,
    }
    return Way(sum(way.value for way, may in uses.items() if may))


def with_availability_notes(commands: Iterable[Command]) -> Iterator[Command]:
    for command in commands:
        command.ways = _ways(command.code)
        if notes := [note for codes, note in _NOTES.items() if command.code in codes]:
            command.note = join(" ", [command.note, *notes] if command.note else notes)
        yield command
