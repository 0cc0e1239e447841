"""Where each fiscal tag may stand, and which must stand together.

Only what is sure is here: a tag that no list names may stand anywhere. Registers gather some nested tags themselves,
so hosts send those loose (an agent's phone, the parts of an industry property), and they are allowed so.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from dissectors.declaration import Kind, Limit
from dissectors.declaration.limits.limit import NO_SURROUNDINGS, Surroundings
from dissectors.fiscal.tag_table import TAGS
from dissectors.language import NO_TEXT, Phrase, join, verbatim

_ITEM = 1059

_AGENT = {1005, 1016, 1026, 1044, 1073, 1074, 1075}
_INDUSTRY = {1262, 1263, 1264, 1265}
_PRODUCT_CODES = {*range(1300, 1310), *range(1320, 1326)}

# All that an STLV may hold.
CHILDREN: Mapping[int, Collection[int]] = {
    1084: {1085, 1086},
    1163: _PRODUCT_CODES,
    1174: {1177, 1178, 1179},
    1223: _AGENT,
    1224: {1171, 1225},
    1234: {1235},
    1235: {1082, 1236, 1237, 1238},
    1256: {1227, 1228, 1243, 1244, 1245, 1246, 1254},
    1260: _INDUSTRY,
    1261: _INDUSTRY,
    1270: {1271, 1272, 1273},
    1291: {1292, 1293, 1294},
}
# Published tables differ on which of these are always required, so a missing one only explains a refusal.
REQUIRED_CHILDREN: Mapping[int, Collection[int]] = {
    1084: (1085, 1086),
    1174: (1178,),
    1235: (1082, 1236, 1237),
    1260: sorted(_INDUSTRY),
    1261: sorted(_INDUSTRY),
    1270: (1271, 1272, 1273),
    1291: (1293, 1294),
}
# These mean nothing outside their STLV.
ONLY_INSIDE = {1085: 1084, 1086: 1084} | dict.fromkeys(CHILDREN[1270], 1270)
# Where the format puts these in an item. Not every register gathers them, so a loose one may explain a refusal.
NESTED_IN_ITEM = {child: parent for parent in (1163, 1223, 1224, 1260, 1291) for child in CHILDREN[parent]}

OF_AN_ITEM = frozenset(
    {1023, 1030, 1043, 1079, 1162, 1163, 1191, 1197, 1198, 1200, 1212, 1214, 1222, 1223, 1224, 1225, 1226, 1229}
    | {1230, 1231, 1260, 1291, 1292, 1293, 1294, 2108, *_PRODUCT_CODES}
)
OF_A_DOCUMENT = frozenset(
    {1008, 1009, 1021, 1036, 1055, 1057, 1117, 1173, 1174, 1187, 1192, 1203, 1227, 1228, 1234, 1256, 1261, 1270}
    | {1177, 1178, 1179, 1243, 1244, 1245, 1246, 1254}
)
# The register or its storage puts these into every document.
REGISTERS_OWN = frozenset({1012, 1020, 1038, 1040, 1041, 1042, 1077, 1097, 1098, 1111, 1118})
# An item may hold each of these once. An agent's phones and industry properties may repeat.
ONCE_IN_ITEM = frozenset(
    {1023, 1030, 1043, 1079, 1162, 1163, 1191, 1197, 1198, 1199, 1200, 1212, 1214}
    | {1222, 1223, 1224, 1225, 1226, 1229, 1230, 1231, 1291, 1293, 1294, 2000, 2102, 2106, 2108}
)
# An item that has the first must have the second: goods that an agent sells need their supplier's INN.
ITEM_COMPANIONS = {1222: 1226}

_BELONGS_INSIDE = Phrase("may stand only inside tag {parent}", "допустим только внутри тега {parent}")
_NOT_INSIDE = Phrase(
    "may not stand inside tag {parent}, which holds only {children}",
    "недопустим внутри тега {parent}: там бывают только {children}",
)
_MISSING_INSIDE = Phrase(
    "is required inside tag {parent}, and is missing", "обязателен внутри тега {parent}, но не передан"
)
_MISSING = Phrase("is required in this command, and is missing", "обязателен в этой команде, но не передан")
_NOT_HERE = Phrase(
    "may not come in this command, which takes only {tags}", "недопустим в этой команде: она принимает только {tags}"
)
_ITEMS = Phrase(
    "belongs to an item, and is sent for the whole document", "относится к позиции, а передан для всего документа"
)
_DOCUMENTS = Phrase(
    "belongs to the whole document, and is sent for an item", "относится ко всему документу, а передан для позиции"
)
_OWN = Phrase(
    "is filled in by the register, and is not for the host to send", "заполняет сама ККТ, передавать его не нужно"
)
_ONE_TOO_MANY = Phrase(
    "is one too many: this command takes at most {count} at a time",
    "лишний: за одну команду можно передать не больше {count}",
)


class Level(Enum):
    DOCUMENT = auto()
    ITEM = auto()


_LEVEL_NAMES = {
    Level.DOCUMENT: Phrase("tags of the document", "теги документа"),
    Level.ITEM: Phrase("tags of an item", "теги позиции"),
    None: NO_TEXT,
}


class TagsOf(Limit):
    """Whose tags a field carries; with None, anybody's. It takes `only` these, must have `required`, and holds `most`.

    `also` are tags of the other level, or the register's own, that this command takes all the same.
    """

    is_test = False

    def __init__(
        self,
        level: Level | None,
        *,
        only: Collection[int] | None = None,
        required: Collection[int] = (),
        also: Collection[int] = (),
        most: int | None = None,
    ) -> None:
        super().__init__()
        self.level = level
        self.only = only
        self.required = required
        self.also = also
        self.most = most

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        parts = {
            Phrase("only {0}", "только {0}"): _numbers(self.only or ()),
            Phrase("required: {0}", "обязательны: {0}"): _numbers(self.required),
            Phrase("also {0}", "также {0}"): _numbers(self.also),
            Phrase("at most {0} at a time", "не больше {0} за раз"): self.most,
        }
        said = (Phrase(words.en.format(value), words.ru.format(value)) for words, value in parts.items() if value)
        return join("; ", [_LEVEL_NAMES[self.level], *said])


class Misplacement(NamedTuple):
    tag: int
    # To follow the tag's name.
    problem: Phrase
    firm: bool = True


def _numbers(tags: Collection[int]) -> str:
    return ", ".join(map(str, sorted(tags)))


def misplacements(entries: Sequence[Mapping[str, Any]], place: TagsOf) -> Iterator[Misplacement]:
    numbers = [entry["tag"] for entry in entries if entry["tag"] is not None]
    for entry in entries:
        # A text protocol says of each tag which item it is for.
        level = Level.ITEM if "item_number" in entry and entry["tag"] != _ITEM else place.level
        if entry["tag"] is not None and entry["tag"] not in place.also:
            yield from _on_top(entry["tag"], level, place)
        yield from _inside(entry)
    yield from (Misplacement(number, _MISSING) for number in place.required if number not in numbers)
    if place.most is not None and len(numbers) > place.most:
        yield Misplacement(numbers[place.most], _ONE_TOO_MANY.fill(count=place.most), firm=False)


def _on_top(number: int, level: Level | None, place: TagsOf) -> Iterator[Misplacement]:
    if place.only is not None:
        if number not in place.only:
            yield Misplacement(number, _NOT_HERE.fill(tags=_numbers(place.only)))
    elif level and number in ONLY_INSIDE:
        yield Misplacement(number, _BELONGS_INSIDE.fill(parent=TAGS[ONLY_INSIDE[number]].title))
    elif level and number in REGISTERS_OWN:
        yield Misplacement(number, _OWN)
    elif level is Level.DOCUMENT and number in OF_AN_ITEM:
        yield Misplacement(number, _ITEMS)
    elif level is Level.ITEM and number in OF_A_DOCUMENT:
        yield Misplacement(number, _DOCUMENTS)


def _inside(entry: Mapping[str, Any]) -> Iterator[Misplacement]:
    parent, children = entry["tag"], entry["value"]
    if not isinstance(children, list) or entry.get("truncated") or any(each.get("truncated") for each in children):
        return
    numbers, title = [child["tag"] for child in children], TAGS[parent].title
    for number in numbers:
        if parent == _ITEM:
            yield from _on_top(number, Level.ITEM, TagsOf(Level.ITEM))
        elif parent in CHILDREN and number not in CHILDREN[parent] and number in TAGS:
            yield Misplacement(number, _NOT_INSIDE.fill(parent=title, children=_numbers(CHILDREN[parent])))
    missing = (number for number in REQUIRED_CHILDREN.get(parent, ()) if number not in numbers)
    yield from (Misplacement(number, _MISSING_INSIDE.fill(parent=title), firm=False) for number in missing)
    for child in children:
        yield from _inside(child)


def describe_place(number: int) -> Phrase:
    """Where a tag stands and what it holds, for `explain` and the reference."""
    parents = verbatim(_numbers([parent for parent, children in CHILDREN.items() if number in children]))
    facts = [
        (number in OF_AN_ITEM, Phrase("In an item", "В позиции")),
        (number in OF_A_DOCUMENT, Phrase("In the document, not in an item", "В документе, но не в позиции")),
        (number in REGISTERS_OWN, Phrase("The register fills it in", "Заполняет сама ККТ")),
        (number in ONLY_INSIDE, Phrase("Only inside {tags}", "Только внутри {tags}").fill(tags=parents)),
        (parents.en and number not in ONLY_INSIDE, Phrase("Part of {tags}", "Входит в {tags}").fill(tags=parents)),
    ]
    lists = {
        Phrase("Holds {tags}", "Содержит {tags}"): CHILDREN.get(number, ()),
        Phrase("Must hold {tags}", "Обязательно содержит {tags}"): REQUIRED_CHILDREN.get(number, ()),
        Phrase("Needs {tags} in the same item", "Требует тега {tags} в той же позиции"): (
            [ITEM_COMPANIONS[number]] if number in ITEM_COMPANIONS else []
        ),
    }
    listed = (words.fill(tags=_numbers(tags)) for words, tags in lists.items() if tags)
    return join(". ", [*(words for applies, words in facts if applies), *listed])
