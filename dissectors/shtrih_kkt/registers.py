"""What the money and operation registers (1Ah, 1Bh) count. The protocol document lacks this; drivers list it."""

from collections.abc import Iterable

from dissectors.declaration.numbers import Names
from dissectors.shtrih_kkt.modes import RECEIPT_TYPES

Name = tuple[str, str]


def _numbered(en: str, ru: str, numbers: Iterable[int]) -> list[Name]:
    return [(f"{en} {number}", f"{ru} {number}") for number in numbers]


def _by_receipt_type(subjects: list[Name], period: Name) -> list[Name]:
    """Each subject takes four registers in a row."""
    return [
        (f"{en} {period[0]}, {type_en}", f"{ru} {period[1]}, {type_ru}")
        for en, ru in subjects
        for type_en, type_ru in RECEIPT_TYPES.values()
    ]


def _in_order(*names: Name) -> Names:
    return {number: (f"{number} ({en})", f"{number} ({ru})") for number, (en, ru) in enumerate(names)}


_IN_RECEIPT = ("in the receipt", "в чеке")
_IN_SHIFT = ("in the shift", "за смену")
_OPERATIONS = [*_numbered("department", "отдел", range(1, 17)), ("discounts", "скидки"), ("surcharges", "надбавки")]
_SUMS = [
    *_OPERATIONS,
    ("cash payments", "оплата наличными"),
    *_numbered("payment type", "оплата типа", range(2, 5)),
    *_numbered("turnover under tax", "оборот по налогу", range(1, 5)),
    *_numbered("tax", "налог", range(1, 5)),
]

MONEY_REGISTERS = _in_order(
    *_by_receipt_type(_SUMS, _IN_RECEIPT),
    ("cash in the drawer when the receipt closed", "наличность в кассе на момент закрытия чека"),
    *_by_receipt_type(_SUMS, _IN_SHIFT),
    ("cash in the drawer", "наличность в кассе"),
    ("cash put in during the shift", "внесения за смену"),
    ("cash paid out during the shift", "выплаты за смену"),
    ("grand total before registration", "необнуляемая сумма до фискализации"),
    *_by_receipt_type([("EKLZ total", "итог по ЭКЛЗ")], _IN_SHIFT),
    *_by_receipt_type([("cancelled", "аннулировано")], _IN_SHIFT),
)

OPERATION_REGISTERS = _in_order(
    *_by_receipt_type(_OPERATIONS, _IN_RECEIPT),
    *_by_receipt_type([*_OPERATIONS, ("receipts", "количество чеков")], _IN_SHIFT),
    *_by_receipt_type([("receipt", "номер")], ("number", "чека")),
    ("running document number", "сквозной номер документа"),
    ("cash-ins in the shift", "количество внесений за смену"),
    ("cash-outs in the shift", "количество выплат за смену"),
    ("cash-in number", "номер внесения"),
    ("cash-out number", "номер выплаты"),
    ("documents cancelled in the shift", "количество отменённых документов за смену"),
    ("X report number", "номер отчёта без гашения"),
    ("Z report number before registration", "номер отчёта с гашением до фискализации"),
    ("general reset number", "номер общего гашения"),
    ("full fiscal report number", "номер полного фискального отчёта"),
    ("short fiscal report number", "номер сокращённого фискального отчёта"),
    ("test run number", "номер тестового прогона"),
    ("operation registers report number", "номер отчёта по операционным регистрам"),
    ("department report number", "номер отчёта по секциям"),
    ("cancellations", "количество аннулирований"),
)
