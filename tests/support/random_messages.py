"""Seeded values for any declared layout, made to reach each of its variants."""

from datetime import datetime, timedelta

from dissectors.as_offline.kinds import Caveat
from dissectors.declaration import (
    Bits,
    ByLength,
    Field,
    Group,
    Int,
    Moment,
    Raw,
    Repeat,
    SizedBy,
    Switch,
    Text,
    UnixTime,
)
from dissectors.declaration.nodes import descend
from dissectors.fiscal.tag import Fvln
from dissectors.fiscal.tags import TAGS, Tags, TagType
from dissectors.pilot.kinds import PackedDecimal, Setting
from dissectors.prim.kinds import DateText, DecimalText, Digits, TimeText
from dissectors.prim.shapes import ByShape
from dissectors.prim.text_tags import TextTags

_LETTERS = 'АБВЖЯабвёжя№%s{}\\"<&Zz019'
_TEXT_TAGS = (
    "<1021>Иванова И. И.", "<1031>0012.5", "<1055>02", "<1054>1", "<1012>02.03.26 10:05", "<1057>12", "<9999>нечто",
    "<105901>Чай|45|2.5|01020401|", "<119702>шт", "просто текст", "<1081>-1",
)  # fmt: skip


def _text(rng, longest):
    return "".join(rng.choices(_LETTERS, k=rng.randint(1, min(longest, 12))))


def _number(kind, rng):
    size = getattr(kind.coding, "size", None) or kind.extent.size or 4
    if kind.names and rng.random() < 0.7:
        return kind.from_number(rng.choice(list(kind.names)))
    if isinstance(kind.coding, Digits):
        return kind.from_number(rng.randrange(10**size))
    digits = kind.coding.describe().startswith("BCD")
    number = rng.randrange(100**size if digits else 256**size)
    return kind.from_number(number - 256**size // 2 if kind.coding.signed else number)


def tag_entry(tag, rng):
    if tag.type is TagType.STLV:
        return {"tag": tag.number, "value": [tag_entry(TAGS[number], rng) for number in (1030, 1079, 1023, 1212)]}
    value = rng.randbytes(tag.length) if tag.length and isinstance(tag.kind, Raw) else random_value(tag.kind, rng)
    return {"tag": tag.number, "value": value}


def random_value(kind, rng):
    moment = datetime(2001, 1, 1) + timedelta(seconds=rng.randrange(90 * 365 * 86400))
    match kind:
        case Int():
            return _number(kind, rng)
        case Setting() if rng.random() < 0.8:
            return str(rng.choice([*kind.meaning.names, rng.randrange(256)]))
        case Text():
            return _text(rng, kind.extent.size or 12)
        case Caveat():
            return kind.value
        case Raw():
            return rng.randbytes(kind.extent.size or 3).hex()
        case Moment() | TimeText() if "D" not in getattr(kind, "order", ""):
            return str(moment.time())
        case DateText():
            return str(moment.date())
        case Moment() | UnixTime():
            return str(moment)
        case PackedDecimal() | DecimalText() | Fvln():
            sign = "-" * (not isinstance(kind, Fvln) and rng.random() < 0.3)
            return f"{sign}{rng.randrange(10 ** rng.randint(1, 12))}.{rng.randrange(1000)}"
        case Tags():
            return [tag_entry(tag, rng) for tag in rng.sample(list(TAGS.values()), 2)]
        case TextTags():
            texts = (
                rng.sample(_TEXT_TAGS, 1)
                if kind.extent.size is None and hasattr(kind.extent, "separator")
                else _TEXT_TAGS
            )
            return [{"tag": None, "text": text} for text in texts]
    raise AssertionError(f"no random value for {kind}")


def _keys(nodes):
    return {node.key for node in descend(nodes) if isinstance(node, Field)}


def _members(switch):
    return [key[0] if isinstance(key, tuple) else key for key in switch.cases]


def variant_count(command):
    nodes = list(descend([*command.request.nodes, *command.reply.nodes]))
    keys = _keys(nodes)
    choices = [
        node.branches
        for node in nodes
        if isinstance(node, ByLength | ByShape) or (isinstance(node, Switch) and node.on.partition(".")[0] in keys)
    ]
    return max(map(len, choices), default=1)


def random_values(nodes, rng, variant, selectors, values=None):
    """`selectors` has the values that steer the command's switches."""
    values = {} if values is None else values
    for node in nodes:
        match node:
            case Field(hidden=False):
                values[node.key] = value = random_value(node.kind, rng)
                if isinstance(node.kind.extent, SizedBy):
                    values[node.kind.extent.key] = len(node.kind.write(value))
                if node.key in selectors:
                    chosen = selectors[node.key]
                    values[node.key] = value | chosen if isinstance(node.kind, Bits) else chosen
            case Group():
                values[node.key] = random_values(node.nodes, rng, variant, selectors)
            case Repeat():
                count = node.count if isinstance(node.count, int) else 2
                values[node.key] = [random_values([node.item], rng, variant, selectors)[node.key] for _ in range(count)]
                values |= {node.count: count} if isinstance(node.count, str) else {}
            case Switch():
                key, _, bit = node.on.partition(".")
                chosen = values.get(key, selectors.get(key))
                chosen = chosen[bit] if bit else chosen
                cases = (
                    case for keys, case in node.cases.items() if chosen in (keys if isinstance(keys, tuple) else [keys])
                )
                random_values(next(cases, node.default), rng, variant, selectors, values)
            case ByLength():
                branch = node.branches[variant % len(node.branches)]
                # Of variants with the same keys, only the default can be built.
                is_buildable = _keys(branch) != _keys(node.default)
                random_values(branch if is_buildable else node.default, rng, variant, selectors, values)
            case _ if node.branches:
                random_values(node.branches[variant % len(node.branches)], rng, variant, selectors, values)
    return values


def random_exchange(command, rng, variant):
    """The values of a request and of its reply."""
    nodes = list(descend([*command.request.nodes, *command.reply.nodes]))
    keys = _keys(nodes)
    selectors = {}
    for switch in (node for node in nodes if isinstance(node, Switch)):
        key, _, bit = switch.on.partition(".")
        if key in keys and (bit or variant < len(switch.cases)):
            member = _members(switch)[variant % len(switch.cases)]
            selectors.setdefault(key, {bit: member} if bit else member)
    request = random_values(command.request.nodes, rng, variant, selectors)
    return request, random_values(command.reply.nodes, rng, variant, request | selectors if selectors else {})
