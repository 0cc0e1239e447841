"""Faults of a request that no limit of one field can state."""

from collections.abc import Iterator

from analyzer.exchange import Exchange
from analyzer.families.shtrih_print import aspects
from analyzer.finding import ERROR, Finding
from analyzer.rules.rule import Rule
from analyzer.rules.values.severity import breach
from captures.chunk import HOST
from dissectors.declaration import Category
from dissectors.language import Phrase
from dissectors.protocol import Protocol
from dissectors.shtrih_print.commands.goods import WRITE_BLOCK
from dissectors.shtrih_print.plu import RECORD_SIZE
from dissectors.shtrih_print.reported import HOT_KEY_COUNT, LINE_COUNT, MAX_GRAMS, MAX_TARE, MESSAGE_COUNT, PLU_COUNT
from dissectors.shtrih_serial.framing import OVERSIZE

_SET_PREFIX = 0x77
_WRONG_LENGTH = 121
# The command, the password and the number of records.
_BLOCK_HEAD = 6
_FEW_FIELDS = 2
_IN_STORE_PREFIXES = range(20, 30)
_BAD_PREFIX, _PREFIX_IN_USE = (101, 111, 112, 124), (100, 104, 105)
# The fields whose limit only the scale can tell.
_BOUNDS = {
    "plu": PLU_COUNT,
    "message": MESSAGE_COUNT,
    "line": LINE_COUNT,
    "tare": MAX_TARE,
    "auto_print_weight": MAX_GRAMS,
    "hot_key": HOT_KEY_COUNT,
}

_CLASH = Phrase(
    "{title}: “{label}” is set to {prefix}, and “{other}” is {prefix} already ({where}). All three must differ.",
    "{title}: «{label}» получает значение {prefix}, а «{other}» уже равен {prefix} ({where}). Все три префикса должны "
    "быть разными.",
)
_IN_USE = Phrase(
    "{title}: “{label}” is set to {prefix}, and the scale says that another prefix has this value; 76h shows them.",
    "{title}: «{label}» получает значение {prefix}, а весы отвечают, что оно занято другим префиксом; их покажет 76h.",
)
_CLASH_HEADLINE = Phrase("Barcode prefix {prefix} is already in use", "Префикс ШК {prefix} уже занят")
_FREE_IT = Phrase(
    "Choose another prefix. To swap two, first move one of them to a free value.",
    "Выберите другой префикс. Чтобы поменять два местами, сначала задайте одному из них свободное значение.",
)
_NOT_IN_STORE = Phrase(
    "{title}: “{label}” is {prefix}. Allowed: 20 to 29; only some scales take 0 to 99.",
    "{title}: «{label}» — {prefix}. Допустимо: от 20 до 29; от 0 до 99 принимают лишь некоторые весы.",
)
_PREFIX_HEADLINE = Phrase("The barcode prefix cannot be {prefix}", "Недопустимый префикс ШК: {prefix}")
_USE_IN_STORE = Phrase("Use a prefix from 20 to 29.", "Задайте префикс от 20 до 29.")
_BEYOND = Phrase(
    "{title}: “{field}” is {value}, and the scale refused it. The limit is {bound}, which the capture does not show.",
    "{title}: поле «{field}» — {value}, и весы его отвергли. Предел — {bound}, но в записи его не видно.",
)
_BEYOND_HEADLINE = Phrase(
    "The scale does not take {value} as “{field}”", "Весы не принимают значение поля «{field}»: {value}"
)
_ASK_THE_STATUS = Phrase(
    "Read the scale's limits from its status (11h), and keep the data within them.",
    "Прочитайте пределы весов из их состояния (11h) и не выходите за них в данных.",
)
_MISCOUNTED = Phrase(
    "{title} gives the number of records as {count}, so its length must be {expected}, and it is {size}.",
    "В команде {title} указано записей: {count}, значит, её длина должна быть {expected}, а она равна {size}.",
)
_COUNT_HEADLINE = Phrase("A PLU block is shorter than its count says", "Блок ПЛУ короче, чем указано в нём самом")
_COUNT_THEM = Phrase(
    "Give the true number of records, in the last block too, and 82 bytes for each.",
    "Указывайте настоящее число записей, в том числе в последнем блоке, и передавайте по 82 байта на каждую.",
)
_TRUE_LENGTH = Phrase(
    "{title} has {length:02X}h in its length byte, and must have FFh there whatever its size.",
    "У команды {title} в байте длины стоит {length:02X}h, а должно быть FFh при любом размере.",
)
_LENGTH_HEADLINE = Phrase("The length byte of a PLU block is not FFh", "В байте длины блока ПЛУ не FFh")
_SEND_FF = Phrase(
    "Send FFh: the number of records gives the length.", "Передавайте FFh: длину задаёт количество записей."
)


class BarcodePrefix(Rule):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return code == _SET_PREFIX

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request = exchange.request
        if request is None or request.frame.damaged or not request.fits:
            return
        use, prefix = request.fields["prefix_use"], request.fields["prefix"]
        if use >= len(aspects.PREFIXES) or any(finding.id == "bad-value" for finding in exchange.findings):
            return
        own = aspects.PREFIXES[use]
        words = {"title": exchange.title, "label": own.label, "prefix": prefix}
        facts = {"field": "prefix", "value": prefix}
        for other in aspects.PREFIXES:
            known = exchange.state_before.known.get(other)
            if other is not own and known and known.value == prefix:
                text = _CLASH.fill(other=other.label, where=known.reference, **words)
                headline = _CLASH_HEADLINE.fill(**words)
                yield breach("bad-value", exchange, text, _FREE_IT, topic="clash", facts=facts, headline=headline)
                return
        if exchange.error and exchange.error.code in _PREFIX_IN_USE:
            text, headline = _IN_USE.fill(**words), _CLASH_HEADLINE.fill(**words)
            yield breach("bad-value", exchange, text, _FREE_IT, topic="clash", facts=facts, headline=headline)
        elif exchange.error and exchange.error.code in _BAD_PREFIX and prefix not in _IN_STORE_PREFIXES:
            text, headline = _NOT_IN_STORE.fill(**words), _PREFIX_HEADLINE.fill(**words)
            yield breach("bad-value", exchange, text, _USE_IN_STORE, topic="prefix", facts=facts, headline=headline)


class UnreportedLimit(Rule):
    """The error names a field whose limit the scale has not told in this capture."""

    sees_trouble = True

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request, reply, error = exchange.request, exchange.reply, exchange.error
        if request is None or reply is None or error is None or not exchange.failed_with(Category.BAD_VALUE):
            return
        if request.frame.damaged or not request.fits or any(each.severity == ERROR for each in exchange.findings):
            return
        records = (each for each in request.fields.get("records", ()) if each["plu"] == reply.fields.get("plu"))
        sent, reports = next(records, request.fields), exchange.state_before.reports
        keys = [key for key in error.fields or sent if key in _BOUNDS and sent.get(key)]
        field = request.layout.field(keys[0]) if len(keys) == 1 else None
        # An error that names no field points at one only if the request has hardly any other.
        if field is None or _BOUNDS[field.key].key() in reports or (not error.fields and len(sent) > _FEW_FIELDS):
            return
        value = sent[field.key]
        words = {"field": field.label, "value": field.kind.show(value)}
        text = _BEYOND.fill(title=exchange.title, bound=_BOUNDS[field.key].label, **words)
        topic, facts = (exchange.code, field.key), {"field": field.key, "value": value}
        yield Finding(
            "bad-value", ERROR, text, _ASK_THE_STATUS, HOST, None, topic, facts, _BEYOND_HEADLINE.fill(**words)
        )


class BlockLength(Rule):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return code == WRITE_BLOCK

    def check(self, exchange: Exchange) -> tuple[Finding, ...]:
        request = exchange.request
        if request is None or self.conversation.link.bare_payloads:
            return ()
        if request.wire[1] == OVERSIZE:
            # Only this error tells a short block from one that the capture has cut.
            is_short = request.frame.truncated and exchange.error is not None and exchange.error.code == _WRONG_LENGTH
            return _miscounted(exchange, request.frame.payload) if is_short else ()
        text = _TRUE_LENGTH.fill(title=exchange.title, length=request.wire[1])
        explains = Category.UNSUPPORTED | Category.BAD_VALUE
        return (
            breach(
                "length-mismatch", exchange, text, _SEND_FF, explains=explains, topic="FF", headline=_LENGTH_HEADLINE
            ),
        )


def _miscounted(exchange: Exchange, payload: bytes) -> tuple[Finding, ...]:
    if len(payload) < _BLOCK_HEAD:
        return ()
    count = payload[_BLOCK_HEAD - 1]
    facts = {"count": count, "expected": _BLOCK_HEAD + count * RECORD_SIZE, "size": len(payload)}
    text = _MISCOUNTED.fill(title=exchange.title, **facts)
    return (Finding("length-mismatch", ERROR, text, _COUNT_THEM, HOST, None, "count", facts, _COUNT_HEADLINE),)
