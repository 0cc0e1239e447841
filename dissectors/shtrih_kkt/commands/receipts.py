"""Receipts: opening, items, discounts, tags and closing; corrections; cash in and out."""

from dissectors.declaration import (
    ANY_VALUE,
    DOCUMENT,
    INFERRED,
    READ,
    WIRE,
    Binary,
    Bit,
    Bits,
    BitsAmong,
    ByLength,
    Command,
    Enum,
    Field,
    Int,
    Length,
    Money,
    OneBit,
    Pattern,
    Private,
    Quantity,
    Range,
    Repeat,
    Role,
    Scaled,
    Tail,
    Terminated,
    Text,
    When,
)
from dissectors.declaration.command import Evidence
from dissectors.fiscal import vocabulary
from dissectors.fiscal.storage import OPERATION, RECEIPT_NUMBER, REGISTERED_TAX_SYSTEMS, TAX_SYSTEMS, TOTAL
from dissectors.shtrih_kkt.fields import (
    AMOUNT,
    DEPARTMENT,
    DOCUMENT_SUMMARY,
    OLD_SUM,
    OPERATOR,
    PASSWORD,
    RUNNING_NUMBER,
    SIGNED,
    SUM,
    TAGS,
    TEXT,
    named_only,
    payments,
)
from dissectors.shtrih_kkt.kinds import Sums
from dissectors.shtrih_kkt.modes import RECEIPT_TYPES
from dissectors.shtrih_kkt.vat import VAT_RATES, taxes

_CORRECTION_BIT = 0x80
_OPENED_TYPES = {
    **RECEIPT_TYPES,
    **{_CORRECTION_BIT | code: (f"correction: {en}", f"коррекция: {ru}") for code, (en, ru) in RECEIPT_TYPES.items()},
}

_NOT_GIVEN = {0: ("not given", "не указан")}
_OPTIONAL_MONEY = Money(5, absent=2**40 - 1)

_QUANTITY = Field("quantity", Quantity(5, 3), "Quantity", "Количество", limit=Range(0, "9999999.999"))
_PRICE = Field("price", Money(5), "Price", "Цена", limit=SUM)
_NAME = Field("name", Text(), "Name", "Наименование", limit=ANY_VALUE)
_DISCOUNT = Field("discount", Money(5), "Discount", "Скидка", limit=SUM)
_SURCHARGE = Field("surcharge", Money(5), "Surcharge", "Надбавка", limit=SUM)
_TAX_AMOUNT = Field("vat_amount", _OPTIONAL_MONEY, "VAT amount", "Сумма налога", limit=SUM)
_VAT = Field("vat", Enum(1, VAT_RATES, in_hex=True), "VAT rate", "Ставка НДС")
_BARCODE = Field("barcode", Int(5), "Barcode", "Штрихкод", limit=ANY_VALUE)
_CHANGE = Field("change", Money(5), "Change", "Сдача")
_LINK = Field("link", Text(), "Web link", "Веб-ссылка", private=Private.CONTENT, volatile=True)
_TAX_SYSTEM = Field(
    "tax_system", TAX_SYSTEMS.kind, "Taxation system", "Система налогообложения",
    # Real registers take 0 here.
    limit=[OneBit(or_none=True), BitsAmong(REGISTERED_TAX_SYSTEMS)],
)  # fmt: skip
_TAX_GROUP = Field(
    "tax_groups", Int(1, names={0: ("none", "нет")}), "Tax groups", "Налоговые группы", limit=Range(1, 4)
)
_TAX_GROUPS = Repeat(_TAX_GROUP, 4)
# In a sale by goods code the text is that code, and the taxes come from the register's own goods table.
_BY_GOODS_CODE = 255
_GOODS_CODE = Pattern("(?!0000)[0-9]{4}", "a goods code from 0001 to 9999", "код товара от 0001 до 9999")
_OLD_ITEM = [
    PASSWORD,
    _QUANTITY,
    _PRICE.limited(OLD_SUM),
    DEPARTMENT,
    Repeat(_TAX_GROUP.limited(When("department", {_BY_GOODS_CODE: ANY_VALUE}, Range(1, 4))), 4),
    _NAME.limited(When("department", {_BY_GOODS_CODE: _GOODS_CODE})),
]
_TAX_MASK = Field(
    "tax_mask",
    Bits(1, *(Bit(group - 1, f"group_{group}", f"Group {group}", f"Группа {group}") for group in range(1, 5))),
    "Tax groups",
    "Налоговые группы",
)
_PERCENT = Field(
    "discount_percent",
    Scaled(Binary(2, signed=True), 2, unit=("%", "%")),
    "Discount; negative for a surcharge",
    "Скидка; с минусом — надбавка",
    limit=Range("-99.99", "99.99"),
)

_CORRECTION_PAYMENTS = [
    Field("cash", Money(5), "Cash", "Наличные", limit=SUM),
    Field("cashless", Money(5), "Cashless", "Безналичные", limit=SUM),
    Field("prepayment", Money(5), "Prepayment", "Предоплата", limit=SUM),
    Field("credit", Money(5), "Credit", "Постоплата", limit=SUM),
    Field("consideration", Money(5), "Other consideration", "Встречное предоставление", limit=SUM),
]

# The first item opens the receipt, if none is open.
_OPENING_ITEM = Role.ADDS_ITEM | Role.CHANGES_MODE
_ITEM_SUMMARY = "{quantity} × {price} {name}"
_CHANGE_SUMMARY = ("change {change}", "сдача {change}")


def _names(size: int) -> ByLength:
    """A full-size text holds the item's name and then the discount's; drivers also send the name alone."""
    both = [
        Field(_NAME.key, Text(Terminated(0)), *_NAME.label, limit=ANY_VALUE),
        Field("discount_name", Text(), "Discount name", "Название скидки", limit=ANY_VALUE),
    ]
    return ByLength({size: both}, [_NAME])


def _item(code: int, en: str, ru: str, evidence: Evidence = DOCUMENT, role: Role = _OPENING_ITEM) -> Command:
    return Command(code, en, ru, _OLD_ITEM, [OPERATOR], role=role, evidence=evidence, summary=_ITEM_SUMMARY)


def _adjustment(code: int, en: str, ru: str) -> Command:
    return Command(
        code,
        en,
        ru,
        [PASSWORD, AMOUNT, _TAX_GROUPS, TEXT],
        [OPERATOR],
        role=Role.ADJUSTS_TOTAL,
        summary="{amount} {text}",
    )


def _close(code: int, version: int, tax_count: int, evidence: Evidence | tuple[Evidence, Evidence] = WIRE) -> Command:
    return Command(
        code,
        f"Close receipt V{version}",
        f"Закрытие чека V{version}",
        [
            PASSWORD,
            payments(16, SUM),
            Field("rounding", Money(1), "Rounding", "Округление", limit=Range(0, "0.99")),
            taxes(tax_count),
            _TAX_SYSTEM,
            TEXT.limited(Length(64)),
        ],
        # Early firmware returned only the change.
        [_CHANGE, ByLength({0: []}, SIGNED)],
        role=Role.CLOSES_RECEIPT,
        evidence=evidence,
        summary="{payments}",
        reply_summary=("change {change}, document {document_number}", "сдача {change}, ФД {document_number}"),
    )


COMMANDS = [
    Command(
        0x50,
        "Cash in",
        "Внесение",
        [PASSWORD, AMOUNT],
        [OPERATOR, RUNNING_NUMBER],
        evidence=WIRE,
        summary="{amount}",
        role=Role.CASH_IN,
    ),
    Command(
        0x51,
        "Cash out",
        "Выплата",
        [PASSWORD, AMOUNT],
        [OPERATOR, RUNNING_NUMBER],
        evidence=WIRE,
        summary="{amount}",
        role=Role.CASH_OUT,
    ),
    _item(0x80, "Sale", "Продажа"),
    _item(0x81, "Purchase", "Покупка"),
    _item(0x82, "Sale return", "Возврат продажи", WIRE),
    _item(0x83, "Purchase return", "Возврат покупки"),
    _item(0x84, "Void item", "Сторно", role=Role.VOIDS_ITEM),
    Command(
        0x85,
        "Close receipt",
        "Закрытие чека",
        [PASSWORD, payments(4), _PERCENT, _TAX_GROUPS, TEXT],
        [OPERATOR, _CHANGE, Tail(_LINK)],
        evidence=WIRE,
        summary="{payments}",
        reply_summary=_CHANGE_SUMMARY,
        role=Role.CLOSES_RECEIPT,
    ),
    _adjustment(0x86, "Discount", "Скидка"),
    _adjustment(0x87, "Surcharge", "Надбавка"),
    Command(
        0x88, "Cancel receipt", "Аннулирование чека", [PASSWORD], [OPERATOR], evidence=WIRE, role=Role.CANCELS_DOCUMENT
    ),
    Command(
        0x89,
        "Subtotal",
        "Подытог чека",
        [PASSWORD],
        [OPERATOR, TOTAL],
        effect=READ,
        evidence=WIRE,
        reply_summary="{total}",
        role=Role.TELLS_TOTAL,
    ),
    _adjustment(0x8A, "Void discount", "Сторно скидки"),
    _adjustment(0x8B, "Void surcharge", "Сторно надбавки"),
    Command(0x8C, "Print a copy of the receipt", "Повтор документа", [PASSWORD], [OPERATOR]),
    Command(
        0x8D,
        "Open receipt",
        "Открыть чек",
        [PASSWORD, Field("receipt_type", Enum(1, _OPENED_TYPES), "Receipt type", "Тип чека")],
        [OPERATOR],
        evidence=WIRE,
        summary="{receipt_type}",
        note=(
            "FF46h numbers these differently: a sale is 0 here and 1 there, a purchase 1 and 3, a purchase "
            "return 3 and 4.",
            "В FF46h нумерация другая: продажа здесь 0, а там 1; покупка — 1 и 3; возврат покупки — 3 и 4.",
        ),
        role=Role.OPENS_RECEIPT,
    ),
    Command(
        0x8E,
        "Close receipt, extended",
        "Закрытие чека расширенное",
        [PASSWORD, payments(16), _PERCENT, _TAX_GROUPS, TEXT],
        [OPERATOR, _CHANGE],
        summary="{payments}",
        reply_summary=_CHANGE_SUMMARY,
        role=Role.CLOSES_RECEIPT,
    ),
    Command(
        0xFF0C, "Send tags", "Передать TLV", [PASSWORD, TAGS], evidence=WIRE, summary="{tags}", role=Role.SENDS_TAGS
    ),
    Command(
        0xFF0D,
        "Item with a discount",
        "Операция со скидкой или надбавкой",
        [PASSWORD, OPERATION, _QUANTITY, _PRICE, _DISCOUNT, _SURCHARGE, DEPARTMENT, _TAX_MASK, _BARCODE, _names(220)],
        summary=_ITEM_SUMMARY,
        note=(
            "The document numbers the tax bits from 1. The lowest is taken for group 1, as in the rates of FF46h.",
            "В протоколе биты налогов нумеруются с 1. Группой 1 считается младший бит, как и в ставках FF46h.",
        ),
        role=_OPENING_ITEM,
    ),
    Command(
        0xFF35, "Begin correction receipt", "Начать чек коррекции", [PASSWORD], evidence=WIRE, role=Role.OPENS_RECEIPT
    ),
    Command(
        0xFF36,
        "Correction receipt",
        "Сформировать чек коррекции",
        [PASSWORD, TOTAL, OPERATION],
        [RECEIPT_NUMBER, *SIGNED],
        summary="{operation} {total}",
        reply_summary=DOCUMENT_SUMMARY,
        role=Role.WHOLE_RECEIPT | Role.CHANGES_MODE,
    ),
    Command(
        0xFF44,
        "Item with a discount and tax",
        "Операция со скидкой и налогом",
        [
            PASSWORD,
            OPERATION,
            _QUANTITY,
            _PRICE,
            _DISCOUNT,
            _SURCHARGE,
            _TAX_AMOUNT,
            DEPARTMENT,
            _TAX_MASK,
            _BARCODE,
            _names(215),
        ],
        evidence=INFERRED,
        summary=_ITEM_SUMMARY,
        role=_OPENING_ITEM,
    ),
    _close(0xFF45, version=2, tax_count=6),
    Command(
        0xFF46,
        "Item V2",
        "Операция V2",
        [
            PASSWORD,
            OPERATION,
            Field(_QUANTITY.key, Quantity(6, 6), *_QUANTITY.label, limit=ANY_VALUE),
            _PRICE,
            Field(AMOUNT.key, _OPTIONAL_MONEY, *AMOUNT.label, limit=SUM),
            _TAX_AMOUNT,
            _VAT,
            DEPARTMENT,
            Field(
                "payment_method",
                Enum(1, _NOT_GIVEN | vocabulary.PAYMENT_METHODS),
                "Payment method",
                "Признак способа расчёта",
            ),
            Field("item_kind", Enum(1, _NOT_GIVEN | vocabulary.ITEM_KINDS), "Item kind", "Признак предмета расчёта"),
            _NAME.limited(Length(128)),
        ],
        evidence=WIRE,
        summary=_ITEM_SUMMARY,
        note=(
            "An amount, if given, may differ from price × quantity by one kopeck. A name that starts with "
            "// is not printed. "
            "Rate 01h was 18% until 2019, and Poscenter firmware reads it as 22% from 2026.",
            "Сумма, если задана, может отличаться от цены × количество на одну копейку. Наименование, "
            "начатое с //, не печатается. "
            "Ставка 01h до 2019 года означала 18%, а прошивки Poscenter с 2026 года считают её ставкой 22%.",
        ),
        role=_OPENING_ITEM,
    ),
    named_only(
        0xFF47, "Additional tax service attribute", "Дополнительный реквизит ФНС", PASSWORD, role=Role.ALTERS_RECEIPT
    ),
    named_only(0xFF48, "Item discounts", "Скидки и надбавки в операции", PASSWORD, role=Role.ALTERS_RECEIPT),
    named_only(0xFF49, "Item code", "Код товарной номенклатуры", PASSWORD, role=Role.ALTERS_RECEIPT),
    Command(
        0xFF4A,
        "Correction receipt V2",
        "Сформировать чек коррекции V2",
        [
            PASSWORD,
            Field("correction_type", Enum(1, vocabulary.CORRECTION_TYPES), "Correction type", "Тип коррекции"),
            OPERATION,
            TOTAL,
            Sums("payments", _CORRECTION_PAYMENTS, "Payments", "Оплаты"),
            taxes(6),
            _TAX_SYSTEM,
        ],
        [RECEIPT_NUMBER, *SIGNED],
        evidence=WIRE,
        summary="{operation} {total}",
        reply_summary=DOCUMENT_SUMMARY,
        note=(
            "This form corrects only a sale (1) or a purchase (3); a refund has been seen to get error 5Eh.",
            "Эта форма корректирует только приход (1) или расход (3); на возврат ККТ отвечала ошибкой 5Eh.",
        ),
        role=Role.WHOLE_RECEIPT | Role.CHANGES_MODE,
    ),
    Command(
        0xFF4B,
        "Discount or surcharge on the receipt",
        "Скидка или надбавка на чек",
        [PASSWORD, _DISCOUNT, _SURCHARGE, _VAT, TEXT.limited(Length(128))],
        summary="−{discount} +{surcharge} {text}",
        role=Role.ADJUSTS_TOTAL,
    ),
    Command(
        0xFF4D,
        "Send item tags",
        "Передать TLV для операции",
        [PASSWORD, TAGS],
        evidence=WIRE,
        summary="{tags}",
        role=Role.SENDS_ITEM_TAGS,
    ),
    Command(0xFF64, "Send tags from the buffer", "Передать TLV из буфера", [PASSWORD], role=Role.ALTERS_RECEIPT),
    _close(0xFF76, version=3, tax_count=10),
    named_only(
        0xFF77,
        "Correction receipt V3",
        "Сформировать чек коррекции V3",
        PASSWORD,
        role=Role.WHOLE_RECEIPT | Role.CHANGES_MODE,
    ),
    _close(0xFF78, version=4, tax_count=12, evidence=(WIRE, INFERRED)),
    named_only(
        0xFF7B, "Close receipt V4 (Poscenter)", "Закрытие чека V4 (Poscenter)", PASSWORD, role=Role.CLOSES_RECEIPT
    ),
    named_only(
        0xFF7C,
        "Correction receipt V4 (Poscenter)",
        "Сформировать чек коррекции V4 (Poscenter)",
        PASSWORD,
        role=Role.WHOLE_RECEIPT | Role.CHANGES_MODE,
    ),
]
