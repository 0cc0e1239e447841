"""What the traffic shows of why a scale refused a command, where no limit and no mode says it."""

from analyzer.exchange import Exchange
from analyzer.families.shtrih_print import aspects
from analyzer.families.shtrih_print.goods import GoodsTable
from analyzer.families.shtrih_print.lockout import password_history
from analyzer.model.device import DeviceModel
from analyzer.state import Aspect
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.shtrih_print.availability import IDLE_ONLY, ONLY_IN_1_6, PRINTS, SINCE_VERSION
from dissectors.shtrih_print.commands.goods import CLEAR_PLU, WRITE_BLOCK
from dissectors.shtrih_print.errors import UNKNOWN_COMMAND, WRONG_MODE

_SHOWN = Phrase("What is known of the scale: {rows}.", "Что известно о весах: {rows}.")
_ROW = verbatim("{label} — {value} ({where})")
_GROUP_CODE = Phrase(
    "PLU {plu} was written with the group code {code}.", "ПЛУ {plu} записано с групповым кодом {code}."
)
_BLOCK_STOPPED = Phrase(
    "The block stopped at PLU {plu}, record {place} of {count}. Records stored: {stored}; not written: PLU {lost}.",
    "Блок прерван на ПЛУ {plu}, это запись {place} из {count}. Сохранено записей: {stored}; не записаны ПЛУ {lost}.",
)
_PLU_CLEARED = Phrase("54h cleared PLU {plu} at #{index}.", "ПЛУ {plu} очищено командой 54h в #{index}.")
_WRITE_REFUSED = Phrase(
    "PLU {plu} was not stored: its write was refused at #{index}.",
    "ПЛУ {plu} не сохранено: его запись отклонена в #{index}.",
)
_NOT_WRITTEN = Phrase(
    "18h cleared the goods at #{index}, and PLU {plu} has not been written since.",
    "База товаров очищена командой 18h в #{index}, и с тех пор ПЛУ {plu} не записывалось.",
)
_NOTHING_WRITTEN = Phrase(
    "18h cleared the goods at #{index}, and none have been written since.",
    "База товаров очищена командой 18h в #{index}, и с тех пор товары не записывались.",
)
_TOO_NEW = Phrase(
    "The command came with protocol {since}, and the scale reports {version} ({where}).",
    "Команда появилась в протоколе {since}, а весы сообщают версию {version} ({where}).",
)
_SINCE = Phrase("The command came with protocol {since}.", "Команда появилась в протоколе {since}.")
_PERHAPS_LISTENING = Phrase(
    "0Ah is also refused while broadcast is still allowed: an earlier upload may have lacked its 0Bh.",
    "0Ah отклоняется и тогда, когда широковещание уже разрешено: возможно, после прошлой загрузки не было 0Bh.",
)
_PERHAPS_CLEARING = Phrase(
    "The keyboard does not stand in the way of this command: the usual reasons are a clearing and calibration.",
    "Работа с клавиатуры этой команде не мешает: обычные причины — очистка и градуировка.",
)

_WEIGHING = (aspects.LOAD, aspects.WEIGHT_FIXED, aspects.OVERLOAD)
_COST = (aspects.PRICE, aspects.LOAD, aspects.SELECTED_PLU)
_BY_GROUP = (aspects.PREFIX_TYPE, aspects.SELECTED_PLU)
# By error code, what bears on it.
_TELLING: dict[int, tuple[Aspect, ...]] = {
    1: (aspects.PAPER,),
    2: (aspects.PAPER, aspects.LABEL_POSITIONED),
    4: (aspects.LABEL_WAITING,),
    **dict.fromkeys((7, 113), (aspects.LABEL_FORMAT,)),
    14: (aspects.BARCODE_FORMAT, *_COST),
    15: (aspects.LOAD,),
    16: (*_WEIGHING, aspects.MAX_WEIGHT),
    17: (aspects.TARE, aspects.MAX_WEIGHT),
    **dict.fromkeys((18, 19, 20, 153), _COST),
    100: (aspects.WEIGHT_PREFIX, aspects.PIECE_PREFIX),
    **dict.fromkeys((101, 149), (aspects.TOTAL_PREFIX,)),
    102: (aspects.PREFIX_TYPE, aspects.SCALE_NUMBER, aspects.TOTAL_PREFIX),
    103: (*_BY_GROUP, aspects.TOTAL_PREFIX),
    104: (aspects.WEIGHT_PREFIX, aspects.TOTAL_PREFIX),
    105: (aspects.PIECE_PREFIX, aspects.TOTAL_PREFIX),
    106: (aspects.PREFIX_TYPE,),
    107: (aspects.PREFIX_TYPE, aspects.SCALE_NUMBER),
    108: _BY_GROUP,
    111: (aspects.WEIGHT_PREFIX,),
    112: (aspects.PIECE_PREFIX,),
    114: (aspects.BARCODE_FORMAT,),
    147: (aspects.PURCHASES, *_COST),
    148: (aspects.PURCHASES,),
    **dict.fromkeys((150, 151), (*_WEIGHING, aspects.MAX_WEIGHT)),
    152: _WEIGHING,
}
_OF_GROUP_CODE = (103, 108)
_TABLE_EMPTY, _PLU_EMPTY = 139, 140


def _has_cause(exchange: Exchange) -> bool:
    return any(finding.id in ("bad-value", "wrong-state", "sum-mismatch") for finding in exchange.findings)


def _known_values(exchange: Exchange, model: DeviceModel) -> Phrase:
    code, known = exchange.error.code if exchange.error else 0, exchange.state.known
    if _has_cause(exchange):
        return NO_TEXT
    rows = [
        _ROW.fill(label=aspect.label, value=aspect.show(fact.value), where=fact.reference)
        for aspect in _TELLING.get(code, ())
        if (fact := known.get(aspect))
    ]
    plu = exchange.state.value(aspects.SELECTED_PLU) if code in _OF_GROUP_CODE else None
    group = model.memory(GoodsTable).group_code(plu) if plu else None
    values = _SHOWN.fill(rows=join("; ", rows)) if rows else NO_TEXT
    return join(" ", [values, NO_TEXT if group is None else _GROUP_CODE.fill(plu=plu, code=group)])


def _stopped_block(exchange: Exchange, model: DeviceModel) -> Phrase:
    if exchange.code != WRITE_BLOCK or exchange.request is None or exchange.reply is None:
        return NO_TEXT
    numbers = [record.get("plu") for record in exchange.request.fields.get("records", ())]
    if (plu := exchange.reply.fields.get("plu")) is None or plu not in numbers:
        return NO_TEXT
    place = numbers.index(plu)
    return _BLOCK_STOPPED.fill(
        plu=plu, place=place + 1, stored=place, count=len(numbers), lost=", ".join(map(str, numbers[place:]))
    )


def _missing_goods(exchange: Exchange, model: DeviceModel) -> Phrase:
    if exchange.error is None or exchange.error.code not in (_TABLE_EMPTY, _PLU_EMPTY):
        return NO_TEXT
    table, plu = model.memory(GoodsTable), exchange.request.fields.get("plu") if exchange.request else None
    if plu in table.missing:
        index, code = table.missing[plu]
        return (_PLU_CLEARED if code == CLEAR_PLU else _WRITE_REFUSED).fill(plu=plu, index=index)
    if table.cleared_at is None:
        return NO_TEXT
    if table.last_write is None:
        return _NOTHING_WRITTEN.fill(index=table.cleared_at)
    return _NOT_WRITTEN.fill(index=table.cleared_at, plu=plu) if plu and table.group_code(plu) is None else NO_TEXT


def _newer_command(exchange: Exchange, model: DeviceModel) -> Phrase:
    since = "1.6" if exchange.code in ONLY_IN_1_6 else SINCE_VERSION.get(exchange.code or 0)
    if since is None or exchange.error is None or exchange.error.code != UNKNOWN_COMMAND:
        return NO_TEXT
    known = exchange.state.known.get(aspects.VERSION)
    if known is None:
        return _SINCE.fill(since=since)
    return _TOO_NEW.fill(since=since, version=known.value, where=known.reference) if known.value < since else NO_TEXT


def _unseen_mode(exchange: Exchange, model: DeviceModel) -> Phrase:
    if exchange.error is None or exchange.error.code != WRONG_MODE or _has_cause(exchange):
        return NO_TEXT
    if exchange.code == 0x0A:
        return _PERHAPS_LISTENING
    # The vendor's table of modes has no rows for 45h to 95h.
    is_particular = exchange.code in {*IDLE_ONLY, *PRINTS, 0x08, 0x17, 0x36, 0x40, 0x98, *range(0x45, 0x96)}
    return NO_TEXT if is_particular else _PERHAPS_CLEARING


HINTS = (_known_values, _stopped_block, _missing_goods, _newer_command, _unseen_mode, password_history)
