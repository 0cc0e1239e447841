"""The scale's commands, by topic."""

from dissectors.declaration import by_code
from dissectors.shtrih_print.availability import with_availability_notes
from dissectors.shtrih_print.commands import (
    goods,
    graphics,
    keyboard,
    labels,
    link,
    printing,
    settings,
    status,
    texts,
    weighing,
)

_TOPICS = (status, link, settings, keyboard, weighing, printing, goods, labels, texts, graphics)

COMMANDS = by_code(*(with_availability_notes(topic.COMMANDS) for topic in _TOPICS))
