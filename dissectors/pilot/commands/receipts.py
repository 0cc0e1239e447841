"""Shifts, receipts and payments."""

from decimal import Decimal

from dissectors.declaration import (
    READ,
    WIRE,
    Bit,
    Command,
    Enum,
    Field,
    Int,
    Length,
    OneOf,
    Pattern,
    Places,
    Private,
    Range,
    Required,
    Role,
    Satisfies,
    Tail,
)
from dissectors.fiscal.storage import OPERATION, RECEIPT_NUMBER, SHIFT_NUMBER
from dissectors.fiscal.tag_places import Level, TagsOf
from dissectors.pilot.fields import (
    CASHIER_INN_TAG,
    DOCUMENT_SUMMARY,
    ENDING,
    ENDING_OR_PAPERLESS,
    MONEY,
    OPERATOR,
    PAPERLESS,
    PASSWORD,
    PCHAR,
    RESERVED_MODE,
    SIGNED_DOCUMENT,
    TAGS,
    TENDER,
    mode_bits,
)
from dissectors.pilot.kinds import PackedDecimal
from dissectors.pilot.limits import RegisteredSystem

_TAX_SYSTEMS = {
    0: ("as registered", "по регистрации"),
    1: ("general", "ОСН"),
    2: ("simplified, income", "УСН доход"),
    3: ("simplified, income less expenses", "УСН доход минус расход"),
    4: ("imputed income", "ЕНВД"),
    5: ("agricultural", "ЕСХН"),
    6: ("patent", "патент"),
}
# Not the numbering of tag 1199. The standard rate is the firmware's own (18%, later 20%), given by parameter 50.
_VAT_RATES = {
    1: ("VAT, standard rate", "НДС по общей ставке"),
    2: ("VAT 10%", "НДС 10%"),
    3: ("VAT 0%", "НДС 0%"),
    4: ("no VAT", "без НДС"),
    5: ("VAT, computed standard rate", "НДС по общей расчётной ставке"),
    6: ("VAT 10/110", "НДС 10/110"),
}
_ITEM_MODES = {
    0: ("ordinary item", "обычный товар"),
    1: ("begin a marked item", "начать маркированный товар"),
    2: ("finish a marked item", "закончить маркированный товар"),
}

_TAX_SYSTEM = Field(
    "tax_system", Enum(1, _TAX_SYSTEMS), "Taxation system", "Система налогообложения", limit=RegisteredSystem()
)
_SUM = (Range(0, "9999999999.99"), Places(2))
_EMAIL = r"[^@\s]+@[^@\s]+"
_CUSTOMER = Field(
    "customer_contact", PCHAR, "Customer's contact", "Адрес покупателя", private=Private.CONTACT,
    limit=[Length(64), Pattern(rf"\+?[0-9]{{10,18}}|{_EMAIL}", "an e-mail address, or a phone as +79001234567",
                               "адрес электронной почты или телефон вида +79001234567", firm=False)],
)  # fmt: skip
_SENDER = Field(
    "sender_email", PCHAR, "Sender's e-mail", "Адрес отправителя", private=Private.CONTACT,
    limit=[Length(64), Pattern(_EMAIL, "an e-mail address", "адрес электронной почты", firm=False)],
)  # fmt: skip
_ONE_ADJUSTMENT = Satisfies(
    lambda tags: sum(entry["tag"] == 1112 for entry in tags) <= 1,
    "one discount or surcharge at a time",
    "одна скидка или наценка за раз",
)
_KOPECKS_ONLY = Satisfies(
    lambda amount: abs(Decimal(amount)) < 1,
    "-0.99 to 0.99, since the total's roubles may not change",
    "от -0.99 до 0.99, так как рубли в итоге меняться не должны",
)
_AMOUNT = Field("amount", MONEY, "Amount", "Сумма", limit=_SUM)
_TOTAL = Field("total", MONEY, "Receipt total", "Итог чека", limit=_SUM)
_DUE = Field("due", MONEY, "Left to pay (negative is change)", "Осталось доплатить (минус — сдача)")
_ITEM_COUNT = Field("item_count", Int(2), "Items in the receipt", "Позиций в чеке")
_ITEM_TOTALS = [_ITEM_COUNT, _AMOUNT, Field("vat_amount", MONEY, "VAT amount", "Сумма НДС"), _TOTAL]
_BOOKED_AS_7 = ("The register books any higher type as type 7.", "Любой больший тип ККТ учитывает как тип 7.")
_PAYMENT = [PASSWORD, RESERVED_MODE, TENDER.limited(Range(0, 7, harm=_BOOKED_AS_7)), _AMOUNT]
_SHIFT_REQUEST = [PASSWORD, ENDING_OR_PAPERLESS, OPERATOR, CASHIER_INN_TAG]
_SHIFT_REPLY = [SHIFT_NUMBER, *SIGNED_DOCUMENT]

_ITEM_SUMMARY = "{quantity} × {price} {name}"
_ITEM_TOTALS_SUMMARY = ("{amount}, total {total}", "{amount}, итог {total}")
_PAYMENT_SUMMARY = ("{amount}, type {tender}", "{amount}, тип {tender}")
_DUE_SUMMARY = ("due {due}", "к доплате {due}")
_SHIFT_SUMMARY = ("shift {shift_number}", "смена {shift_number}")


def _item(longest_name: int) -> list[Field]:
    quantities = Places(3), Range("0.001", "99999.999")
    return [
        Field("item_code", PCHAR, "Item code", "Код товара", limit=Length(16)),
        Field("name", PCHAR, "Name", "Наименование", limit=[Length(longest_name), Required(firm=False)]),
        Field("price", MONEY, "Price", "Цена", limit=_SUM),
        Field("quantity", PackedDecimal(), "Quantity", "Количество", limit=quantities),
        _AMOUNT,
        Field("vat", Enum(1, _VAT_RATES), "VAT", "НДС"),
        TAGS,
    ]


COMMANDS = [
    Command(126, "Get the open document's totals", "Запрос итогов открытого документа",
            [], [OPERATION, _ITEM_COUNT, _TOTAL, _DUE], effect=READ, evidence=WIRE,
            reply_summary=("total {total}, due {due}", "итог {total}, к доплате {due}"), role=Role.TELLS_TOTAL),
    Command(400, "Open shift", "Открытие смены",
            _SHIFT_REQUEST, _SHIFT_REPLY, evidence=WIRE, reply_summary=_SHIFT_SUMMARY, role=Role.OPENS_SHIFT),
    Command(401, "Close shift", "Закрытие смены",
            _SHIFT_REQUEST, _SHIFT_REPLY, evidence=WIRE, reply_summary=_SHIFT_SUMMARY, role=Role.CLOSES_SHIFT),
    Command(402, "Open receipt", "Открытие чека",
            [PASSWORD, mode_bits(Bit(0, "correction", "Correction receipt", "Чек коррекции"), PAPERLESS),
             OPERATION, _TAX_SYSTEM, OPERATOR, _CUSTOMER, _SENDER,
             # An FW16 driver ends the request here (seen on the wire).
             Tail(TAGS)],
            # The document's text lists these; its table does not, and an FW16 register sends none (seen on the wire).
            [Tail(RECEIPT_NUMBER, *SIGNED_DOCUMENT)],
            evidence=WIRE, summary="{operation}", misprinted_as=530, role=Role.OPENS_RECEIPT),
    Command(403, "Add item", "Добавление позиции",
            [PASSWORD, Field("mode", Enum(1, _ITEM_MODES), "Mode", "Режим"), *_item(128)], _ITEM_TOTALS,
            evidence=WIRE, summary=_ITEM_SUMMARY, reply_summary=_ITEM_TOTALS_SUMMARY,
            note=("Where the amount or the price is zero, the register works it out from the other and the quantity.",
                  "Если сумма или цена равна нулю, ККТ вычисляет её по другому значению и количеству."),
            role=Role.ADDS_ITEM),
    Command(404, "Void item", "Сторно позиции",
            [PASSWORD, RESERVED_MODE, *_item(64)], _ITEM_TOTALS,
            summary=_ITEM_SUMMARY, reply_summary=_ITEM_TOTALS_SUMMARY, role=Role.VOIDS_ITEM),
    Command(405, "Note a discount or surcharge", "Сведения о скидке или наценке",
            [PASSWORD, RESERVED_MODE, TAGS.limited(_ONE_ADJUSTMENT)], summary="{tags}",
            note=("It does not change the receipt's total.", "На итог чека не влияет."), role=Role.SENDS_TAGS),
    Command(406, "Add tag", "Добавление реквизита",
            [PASSWORD, RESERVED_MODE, TAGS.limited(TagsOf(Level.DOCUMENT, most=1))], summary="{tags}",
            role=Role.SENDS_TAGS),
    Command(407, "Close receipt", "Закрытие чека",
            [PASSWORD, ENDING, TAGS], [RECEIPT_NUMBER, *SIGNED_DOCUMENT, _ITEM_COUNT, _TOTAL], evidence=WIRE,
            reply_summary=("total {total}, document {document_number}", "итог {total}, ФД {document_number}"),
            role=Role.CLOSES_RECEIPT),
    Command(408, "Cancel document", "Отмена документа", [PASSWORD, ENDING], role=Role.CANCELS_DOCUMENT),
    Command(409, "Add payment", "Внесение оплаты",
            _PAYMENT, [_DUE], evidence=WIRE, summary=_PAYMENT_SUMMARY, reply_summary=_DUE_SUMMARY,
            note=("Only cash may exceed what is due. For cash in and cash out the reply is the document's total.",
                  "Превысить остаток можно только наличными. При внесении и изъятии в ответе — итог документа."),
            role=Role.PAYS),
    Command(410, "Void payment", "Сторно оплаты",
            _PAYMENT, [_DUE], summary=_PAYMENT_SUMMARY, reply_summary=_DUE_SUMMARY, role=Role.VOIDS_PAYMENT),
    Command(411, "Round the total", "Округление итога",
            [PASSWORD, RESERVED_MODE, _AMOUNT.limited(_KOPECKS_ONLY, Places(2)),
             Field("text", PCHAR, "Text", "Текст", private=Private.CONTENT, limit=Length(40))],
            [_TOTAL], summary="{amount}", reply_summary=("total {total}", "итог {total}"),
            note=("Allowed after the last item and before the first payment; only the kopecks may change.",
                  "Допустима после последней позиции и до первой оплаты; измениться могут только копейки."),
            role=Role.ADJUSTS_TOTAL),
    Command(413, "Correction receipt", "Чек коррекции",
            [PASSWORD, ENDING_OR_PAPERLESS, OPERATION.limited(OneOf(1, 3)), _TAX_SYSTEM, OPERATOR, _TOTAL,
             Field("cash", MONEY, "Cash", "Наличными", limit=_SUM),
             Field("cashless", MONEY, "Cashless", "Безналичными", limit=_SUM), TAGS.limited(TagsOf(Level.DOCUMENT))],
            [RECEIPT_NUMBER, *SIGNED_DOCUMENT], summary="{operation} {total}", reply_summary=DOCUMENT_SUMMARY,
            role=Role.WHOLE_RECEIPT),
]  # fmt: skip
