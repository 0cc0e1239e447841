"""Why a scale could not make a label's barcode: the fault is in its settings or its goods, and not in the request."""

from collections.abc import Iterable

from analyzer.exchange import Exchange
from analyzer.families.shtrih_print import aspects
from analyzer.families.shtrih_print.goods import GoodsTable
from analyzer.finding import ERROR, Finding
from analyzer.rules.device.reasons import advice_of
from analyzer.rules.rule import Rule
from analyzer.state import DeviceState
from dissectors.language import Phrase, verbatim
from dissectors.shtrih_print.availability import PRINTS

# By error code, the two settings that it says are equal.
_CLASHES = {
    100: (aspects.WEIGHT_PREFIX, aspects.PIECE_PREFIX),
    102: (aspects.TOTAL_PREFIX, aspects.SCALE_NUMBER),
    104: (aspects.TOTAL_PREFIX, aspects.WEIGHT_PREFIX),
    105: (aspects.TOTAL_PREFIX, aspects.PIECE_PREFIX),
}
_GROUP_CLASHES, _GROUP_TOO_LONG = 103, 108
_HIGHEST_PREFIX = 99

_EQUAL = Phrase(
    "“{one}” ({here}) and “{other}” ({there}) are both {value}", "«{one}» ({here}) и «{other}» ({there}) равны {value}"
)
_GROUP_EQUAL = Phrase(
    "PLU {plu} has the group code {code}, which is the total label's prefix too",
    "У ПЛУ {plu} групповой код {code}, и таков же префикс итоговой этикетки",
)
_GROUP_LONG = Phrase(
    "PLU {plu} has the group code {code}, and a barcode prefix has two digits",
    "У ПЛУ {plu} групповой код {code}, а в префиксе ШК только две цифры",
)


class BarcodeSettings(Rule):
    sees_trouble = True

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        error, state = exchange.error, exchange.state
        if error is None or exchange.code not in PRINTS or exchange.repeated:
            return ()
        headline = _clash(error.code, state) or _group(error.code, state, self.model.memory(GoodsTable))
        if headline is None:
            return ()
        text = verbatim("{text}.").fill(text=headline)
        return (Finding("bad-value", ERROR, text, advice_of(error), topic=error.code, headline=headline),)


def _clash(error: int, state: DeviceState) -> Phrase | None:
    if error not in _CLASHES:
        return None
    one, other = _CLASHES[error]
    first, second = state.known.get(one), state.known.get(other)
    if first is None or second is None or first.value != second.value:
        return None
    return _EQUAL.fill(
        one=one.label, here=first.reference, other=other.label, there=second.reference, value=first.value
    )


def _group(error: int, state: DeviceState, table: GoodsTable) -> Phrase | None:
    plu = state.value(aspects.SELECTED_PLU)
    code = table.group_code(plu) if plu else None
    if code is None:
        return None
    if error == _GROUP_CLASHES and code == state.value(aspects.TOTAL_PREFIX):
        return _GROUP_EQUAL.fill(plu=plu, code=code)
    return _GROUP_LONG.fill(plu=plu, code=code) if error == _GROUP_TOO_LONG and code > _HIGHEST_PREFIX else None
