"""Why a scale refused to weigh, price or print, where the fault is in what lies on the platter and not in the request.

The goods change unseen, so a figure is blamed only if it bears out what the error says.
"""

from collections.abc import Iterable
from decimal import Decimal

from analyzer.exchange import Exchange
from analyzer.families.shtrih_print import aspects
from analyzer.families.shtrih_print.goods import GoodsTable
from analyzer.finding import ERROR, Finding, FindingId
from analyzer.receipts.money import cost, number
from analyzer.rules.rule import Rule
from analyzer.state import DeviceState
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.shtrih_print.reported import MAX_TARE

_BAD_WEIGHT, _ZERO_COST, _NO_TARE = 16, 20, 151
_TOO_COSTLY = (19, 147, 153)
_OVERFLOW = 153
_TARE_THE_LOAD = 0x31
_HIGHEST_COST = Decimal("9999.99")
_GRAM = Decimal("0.001")

_KILOGRAMS, _PIECES = Phrase("{amount} kg", "{amount} кг"), Phrase("{amount} pcs", "{amount} шт.")
_COSTS = Phrase(
    "{load} × {price} = {cost}, and a cost is at most {highest}",
    "{load} × {price} = {cost}, а стоимость не может превышать {highest}",
)
_COSTS_BEYOND = Phrase(
    "At a price of {price}, more than {load} costs over the highest cost, {highest}",
    "При цене {price} товар сверх {load} стоит больше предельных {highest}",
)
_IN_PARTS = Phrase("Check the price, or sell the goods in parts.", "Проверьте цену или оформите товар по частям.")
_NO_PRICE = Phrase("The price is 0.00, so the cost is zero", "Цена равна 0.00, поэтому стоимость нулевая")
_SET_PRICE = Phrase(
    "Select a PLU that has a price (37h), or set one (33h).", "Выберите ПЛУ с ценой (37h) или задайте цену (33h)."
)
_NO_LOAD = Phrase("There is nothing to sell: the scale shows {load}", "Продавать нечего: на весах {load}")
_PUT_GOODS = Phrase(
    "Put the goods on the platter and check the tare; for piece goods, set a quantity (34h).",
    "Положите товар на платформу и проверьте тару; для штучного товара задайте количество (34h).",
)
_OVERLOADED = Phrase("The scale is overloaded", "Весы перегружены")
_TOO_HEAVY = Phrase(
    "The load is {load}, and the scale weighs up to {most} kg", "На весах {load}, а их предел — {most} кг"
)
_TAKE_OFF = Phrase("Take the load off, and weigh it in parts.", "Снимите груз и взвесьте его по частям.")
_HEAVY_TARE = Phrase(
    "The load is {load}, and a tare is at most {most} g", "На весах {load}, а тара не может превышать {most} г"
)
_LIGHTER_TARE = Phrase("Use a lighter container.", "Возьмите тару полегче.")
_SOURCES = Phrase("See {places}.", "Данные взяты из {places}.")
_OF_PLU = Phrase("The price is that written to PLU {plu}.", "Цена — та, что записана в ПЛУ {plu}.")


class _Platter:
    """The goods as last shown. Where no reply has given their price, it is the one written to the selected PLU."""

    def __init__(self, state: DeviceState, table: GoodsTable) -> None:
        self.state, plu = state, state.value(aspects.SELECTED_PLU)
        written = table.terms(plu) if plu else None
        self.price, self.priced_by = number(state.value(aspects.PRICE)), None
        if self.price is None and written:
            self.price, self.priced_by = written.price, plu
        goods_type = state.value(aspects.GOODS_TYPE)
        self.is_pieces = bool(written and written.is_pieces) if goods_type is None else bool(goods_type)
        load = state.value(aspects.LOAD)
        self.load = None if load is None else Decimal(load) * (1 if self.is_pieces else _GRAM)

    def show(self, amount: Decimal | None) -> Phrase:
        return (_PIECES if self.is_pieces else _KILOGRAMS).fill(amount=amount)

    def cause(self, finding_id: FindingId, headline: Phrase, advice: Phrase, *, of_price: bool = False) -> Finding:
        used = (aspects.LOAD, aspects.PRICE) if of_price else (aspects.LOAD,)
        indexes = sorted({known.exchange for each in used if (known := self.state.known.get(each))})
        sentences = [
            verbatim("{text}.").fill(text=headline),
            _SOURCES.fill(places=", ".join(f"#{index}" for index in indexes)) if indexes else NO_TEXT,
            _OF_PLU.fill(plu=self.priced_by) if of_price and self.priced_by else NO_TEXT,
        ]
        facts = {key: str(value) for key, value in (("load", self.load), ("price", self.price)) if value is not None}
        return Finding(finding_id, ERROR, join(" ", sentences), advice, topic=advice.en, facts=facts, headline=headline)


class GoodsOnThePlatter(Rule):
    sees_trouble = True

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        error = exchange.error
        if error is None or exchange.repeated or any(each.severity == ERROR for each in exchange.findings):
            return ()
        platter = _Platter(exchange.state, self.model.memory(GoodsTable))
        cause = None
        if error.code in _TOO_COSTLY:
            cause = _too_costly(platter, is_sure=error.code == _OVERFLOW)
        elif error.code == _ZERO_COST and platter.price == 0:
            cause = platter.cause("bad-value", _NO_PRICE, _SET_PRICE, of_price=True)
        elif error.code in (_ZERO_COST, _BAD_WEIGHT) and platter.load is not None and platter.load <= 0:
            cause = platter.cause("wrong-state", _NO_LOAD.fill(load=platter.show(platter.load)), _PUT_GOODS)
        if cause is None and error.code == _BAD_WEIGHT:
            cause = _too_heavy(platter)
        elif error.code == _NO_TARE and exchange.code == _TARE_THE_LOAD:
            cause = _heavy_tare(platter)
        return (cause,) if cause else ()


def _too_costly(platter: _Platter, *, is_sure: bool) -> Finding | None:
    price, total = platter.price, cost(platter.load, platter.price)
    if total is not None and total > _HIGHEST_COST:
        headline = _COSTS.fill(load=platter.show(platter.load), price=price, cost=total, highest=_HIGHEST_COST)
    elif is_sure and price and total is None:
        step = Decimal(1) if platter.is_pieces else _GRAM
        most = _HIGHEST_COST / price // step * step
        headline = _COSTS_BEYOND.fill(price=price, load=platter.show(most), highest=_HIGHEST_COST)
    else:
        return None
    return platter.cause("sum-mismatch", headline, _IN_PARTS, of_price=True)


def _too_heavy(platter: _Platter) -> Finding | None:
    most = platter.state.value(aspects.MAX_WEIGHT)
    if most and platter.load and not platter.is_pieces and platter.load > most:
        return platter.cause("bad-value", _TOO_HEAVY.fill(load=platter.show(platter.load), most=most), _TAKE_OFF)
    return platter.cause("wrong-state", _OVERLOADED, _TAKE_OFF) if platter.state.value(aspects.OVERLOAD) else None


def _heavy_tare(platter: _Platter) -> Finding | None:
    capacity = platter.state.reports.get(MAX_TARE.key())
    most = MAX_TARE.convert(capacity.value) if capacity and MAX_TARE.convert else None
    if not most or platter.load is None or platter.is_pieces or platter.load <= most * _GRAM:
        return None
    return platter.cause("bad-value", _HEAVY_TARE.fill(load=platter.show(platter.load), most=most), _LIGHTER_TARE)
