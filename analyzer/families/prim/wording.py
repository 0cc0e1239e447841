"""How a field of a request is named and quoted."""

from dissectors.declaration import Private
from dissectors.declaration.limits.breaches import SentField
from dissectors.language import Phrase, join, printable
from dissectors.prim.kinds import ENCODING

_LONGEST_QUOTE = 60
_QUOTED = Phrase("“{text}”", "«{text}»")
_OF_FREE_FIELD = Phrase("{name} of free field {number}", "{name} свободного поля {number}")


def field_name(where: SentField) -> Phrase:
    name = _QUOTED.fill(text=join(": ", [*where.groups, where.field.label]))
    is_free = where.record is not None and "print_mode" in where.sent.around.scopes[0]
    return _OF_FREE_FIELD.fill(name=name, number=where.record) if is_free else name


def quoted(where: SentField) -> Phrase:
    """As it was sent."""
    if not where.sent.raw:
        return Phrase("empty", "пусто")
    if where.field.private is Private.PASSWORD:
        return Phrase("a password", "пароль")
    text = where.sent.raw.decode(ENCODING)
    return _QUOTED.fill(text=printable(text[:_LONGEST_QUOTE] + "…" * (len(text) > _LONGEST_QUOTE)))
