"""The numbered totalizers and counters that commands 128 and 129 read."""

from collections.abc import Sequence

from dissectors.declaration import Field, Int, Kind
from dissectors.pilot.fields import MONEY
from dissectors.pilot.kinds import PackedDecimal
from dissectors.pilot.numbered import numbered

Name = tuple[str, str]

_SALES = ("Sales", "Приход")
_SALE_RETURNS = ("Sale returns", "Возврат прихода")
_PURCHASES = ("Purchases", "Расход")
_PURCHASE_RETURNS = ("Purchase returns", "Возврат расхода")
_SALE_CORRECTIONS = ("Sale corrections", "Коррекция прихода")
_PURCHASE_CORRECTIONS = ("Purchase corrections", "Коррекция расхода")
_CASH_IN = ("Cash in", "Внесения")
_CASH_OUT = ("Cash out", "Изъятия")
_NON_FISCAL = ("Non-fiscal documents", "Нефискальные документы")
_DRAWER = ("In the drawer", "В денежном ящике")
_DOCUMENT = ("Open or last document", "Открытый или последний документ")
_ADJUSTMENTS = ("Discounts and surcharges", "Скидки и наценки")

_OPERATIONS = [_SALES, _SALE_RETURNS, _PURCHASES, _PURCHASE_RETURNS]
# By their place in a run of registers, which has gaps.
_DOCUMENT_TYPES = dict(enumerate(_OPERATIONS)) | {
    4: _SALE_CORRECTIONS,
    6: _PURCHASE_CORRECTIONS,
    8: _CASH_IN,
    9: _CASH_OUT,
}

_CASH = ("cash", "наличные")
_CASHLESS = ("cashless", "безналичные")
_TENDERS = [(f"payment type {number}", f"тип платежа {number}") for number in range(8)]
_FORMS = [
    _CASH,
    _CASHLESS,
    ("prepayment", "предоплата"),
    ("credit", "постоплата"),
    ("counter-provision", "встречное предоставление"),
]
_VAT = [
    ("turnover at the standard VAT rate", "оборот по общей ставке НДС"),
    ("turnover at VAT 10%", "оборот с НДС 10%"),
    ("turnover at VAT 0%", "оборот с НДС 0%"),
    ("turnover without VAT", "оборот без НДС"),
    ("turnover at the computed standard rate", "оборот по общей расчётной ставке"),
    ("turnover at VAT 10/110", "оборот с НДС 10/110"),
    ("VAT at the standard rate", "НДС по общей ставке"),
    ("VAT at 10%", "НДС по ставке 10%"),
    ("VAT at the computed standard rate", "НДС по общей расчётной ставке"),
    ("VAT at 10/110", "НДС по ставке 10/110"),
]
_METHODS = [
    ("full prepayment", "предоплата 100%"),
    ("prepayment", "предоплата"),
    ("advance", "аванс"),
    ("full settlement", "полный расчёт"),
    ("part payment and credit", "частичный расчёт и кредит"),
    ("transfer on credit", "передача в кредит"),
    ("credit repayment", "оплата кредита"),
]


def _in_shift(name: Name) -> Name:
    return f"{name[0]} in the shift", f"{name[1]} за смену"


def _ever(name: Name) -> Name:
    return f"{name[0]}, grand total", f"{name[1]}, накопительный итог"


def _cancelled(name: Name) -> Name:
    return f"{name[0]} cancelled in the shift", f"{name[1]}: отменено за смену"


def _run(first: int, whole: Name, parts: Sequence[Name]) -> dict[int, Name]:
    return {number: (f"{whole[0]}: {en}", f"{whole[1]}: {ru}") for number, (en, ru) in enumerate(parts, first)}


def _runs(firsts: Sequence[int], wholes: Sequence[Name], parts: Sequence[Name]) -> dict[int, Name]:
    runs = (_run(first, whole, parts) for first, whole in zip(firsts, wholes, strict=True))
    return {number: name for run in runs for number, name in run.items()}


_SHIFT_OPERATIONS = [_in_shift(name) for name in _OPERATIONS]
_SHIFT_CORRECTIONS = [_in_shift(_SALE_CORRECTIONS), _in_shift(_PURCHASE_CORRECTIONS)]
_GRAND_OPERATIONS = [_ever(name) for name in _OPERATIONS]
_ITEM_COUNT = 171

TOTALIZER_NAMES = {
    **{1 + place: _in_shift(name) for place, name in _DOCUMENT_TYPES.items()},
    **_runs((11, 21, 31, 41), _SHIFT_OPERATIONS, [*_TENDERS, _CASHLESS]),
    **_runs((51, 71), _SHIFT_CORRECTIONS, _FORMS),
    **_runs((60, 80), _SHIFT_CORRECTIONS, _VAT),
    **_runs((91, 101, 111), [_in_shift(_CASH_IN), _in_shift(_CASH_OUT), _DRAWER], [*_TENDERS, _CASHLESS]),
    **_runs((120, 130, 140, 150), _SHIFT_OPERATIONS, _VAT),
    **_run(160, _DOCUMENT, [("total", "итог"), *_VAT, ("items", "число позиций"), *_TENDERS, _CASH, _CASHLESS]),
    **_run(182, _in_shift(_ADJUSTMENTS), [(f"register {number}", f"регистр {number}") for number in range(1, 9)]),
    **dict(enumerate(_GRAND_OPERATIONS, 191)),
    195: _ever(_SALE_CORRECTIONS),
    197: _ever(_PURCHASE_CORRECTIONS),
    **_runs((200, 210, 220, 230), _SHIFT_OPERATIONS, _METHODS),
    **_runs((240, 245, 250, 255), _GRAND_OPERATIONS, _FORMS),
    **_runs((260, 270, 280, 290), _GRAND_OPERATIONS, _METHODS),
}
_COUNTED = _DOCUMENT_TYPES | {10: _NON_FISCAL}
COUNTER_NAMES = {
    **{1 + place: _in_shift(name) for place, name in _COUNTED.items()},
    **{12 + place: _cancelled(name) for place, name in _COUNTED.items()},
}


def _totalizer(name: Name, kind: Kind = MONEY) -> Field:
    return Field("value", kind, *name, volatile=True)


def _counter(name: Name) -> Field:
    return Field("value", Int(2), *name, volatile=True)


_TOTALIZERS = {number: _totalizer(name) for number, name in TOTALIZER_NAMES.items()}
_TOTALIZERS[_ITEM_COUNT] = _totalizer(TOTALIZER_NAMES[_ITEM_COUNT], PackedDecimal())
_COUNTERS = {number: _counter(name) for number, name in COUNTER_NAMES.items()}
_UNNAMED = ("Value", "Значение")

TOTALIZER, TOTALIZER_VALUE = numbered("totalizer", "Totalizer", "Сумматор", _TOTALIZERS, _totalizer(_UNNAMED), (6, 8))
COUNTER, COUNTER_VALUE = numbered("counter", "Counter", "Счётчик", _COUNTERS, _counter(_UNNAMED), (6, 8, 17, 19))
