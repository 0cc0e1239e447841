"""A register's commands, by topic. A two-byte code is a number such as 0xFF46."""

from dissectors.declaration import by_code
from dissectors.shtrih_kkt.commands import (
    graphics,
    legacy,
    marking,
    model,
    online_payments,
    peripherals,
    printing,
    receipts,
    service,
    shifts,
    status,
    storage,
    tables,
)

_TOPICS = (
    graphics,
    legacy,
    marking,
    model,
    online_payments,
    peripherals,
    printing,
    receipts,
    service,
    shifts,
    status,
    storage,
    tables,
)

COMMANDS = dict(sorted(by_code(*(topic.COMMANDS for topic in _TOPICS)).items()))
