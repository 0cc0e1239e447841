"""What the roles of a register's commands imply, before its family has said a word."""

from analyzer.model.aspects import DOCUMENT, PHASE, SHIFT, SHIFT_NUMBER
from analyzer.model.behaviour import FORGET, Ban, Behaviour, Move, Situation
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import DeviceState
from dissectors.declaration import Role

SHIFT_CLOSED = Situation(SHIFT, ["closed"], ("the shift is closed", "смена закрыта"), Role.OPENS_SHIFT)
SHIFT_OPEN = Situation(SHIFT, ["open", "expired"], ("the shift is open", "смена открыта"), Role.CLOSES_SHIFT)
SHIFT_EXPIRED = Situation(
    SHIFT,
    ["expired"],
    ("the shift is over 24 hours old", "смена длится больше 24 часов"),
    Role.CLOSES_SHIFT,
    finding_id="shift-expired",
)
RECEIPT_OPEN = Situation(
    DOCUMENT, ["receipt"], ("a receipt is open", "открыт чек"), Role.CLOSES_RECEIPT | Role.CANCELS_DOCUMENT
)
NON_FISCAL_OPEN = Situation(
    DOCUMENT, ["non_fiscal"], ("a non-fiscal document is open", "открыт нефискальный документ"), Role.CLOSES_NON_FISCAL
)
NO_RECEIPT = Situation(DOCUMENT, ["none"], ("no receipt is open", "чек не открыт"), Role.OPENS_RECEIPT)
NO_NON_FISCAL = Situation(
    DOCUMENT,
    ["none", "receipt"],
    ("no non-fiscal document is open", "нефискальный документ не открыт"),
    Role.OPENS_NON_FISCAL,
)
NO_ITEMS = Situation(PHASE, ["empty"], ("the receipt has no items", "в чеке нет позиций"), Role.ADDS_ITEM)
PAYMENT_BEGUN = Situation(
    PHASE,
    ["payment"],
    ("the receipt is already being paid", "уже начата оплата чека"),
    advice=(
        "Send all items, discounts and rounding before the first payment.",
        "Передавайте все позиции, скидки и округление до первой оплаты.",
    ),
)

BEGINS_RECEIPT = Role.OPENS_RECEIPT | Role.WHOLE_RECEIPT
CASH_OPERATION = Role.CASH_IN | Role.CASH_OUT
OTHER_DOCUMENT = (
    Role.OPENS_SHIFT | Role.CLOSES_SHIFT | Role.BEGINS_REPORT | Role.ISSUES_REPORT | Role.OPENS_NON_FISCAL
    | CASH_OPERATION
)  # fmt: skip
CHANGES_SUMS = Role.ADDS_ITEM | Role.VOIDS_ITEM | Role.ADJUSTS_TOTAL
ENDS_DOCUMENT = Role.CLOSES_RECEIPT | Role.WHOLE_RECEIPT | Role.CANCELS_DOCUMENT | Role.CLOSES_NON_FISCAL


def _still_open(fields: ExchangeFields, state: DeviceState) -> str | None:
    """An item may be added to a receipt that was opened before the 24 hours ran out."""
    return None if state.value(SHIFT) == "expired" else "open"


BEHAVIOUR = Behaviour(
    moves=[
        Move(Role.OPENS_RECEIPT | Role.ADDS_ITEM, {DOCUMENT: "receipt"}),
        Move(BEGINS_RECEIPT | Role.ADDS_ITEM, {SHIFT: _still_open}),
        Move(Role.OPENS_NON_FISCAL, {DOCUMENT: "non_fiscal"}),
        Move(ENDS_DOCUMENT | CASH_OPERATION | Role.OPENS_SHIFT | Role.CLOSES_SHIFT, {DOCUMENT: "none"}),
        Move(Role.OPENS_SHIFT, {SHIFT: "open", SHIFT_NUMBER: FORGET}),
        Move(Role.CLOSES_SHIFT, {SHIFT: "closed"}),
    ],
    bans=[
        Ban(RECEIPT_OPEN, BEGINS_RECEIPT | OTHER_DOCUMENT),
        Ban(NON_FISCAL_OPEN, BEGINS_RECEIPT | OTHER_DOCUMENT | CHANGES_SUMS | Role.CLOSES_RECEIPT),
        Ban(SHIFT_EXPIRED, BEGINS_RECEIPT),
        Ban(SHIFT_OPEN, Role.OPENS_SHIFT),
        Ban(SHIFT_CLOSED, Role.CLOSES_SHIFT),
        # Some registers open the shift by themselves.
        Ban(SHIFT_CLOSED, BEGINS_RECEIPT | CASH_OPERATION, documented=False),
        Ban(NO_RECEIPT, CHANGES_SUMS | Role.PAYS | Role.VOIDS_PAYMENT | Role.CLOSES_RECEIPT),
        Ban(NO_RECEIPT, Role.CANCELS_DOCUMENT, documented=False, harmless=True),
        Ban(NO_NON_FISCAL, Role.CLOSES_NON_FISCAL),
        Ban(NO_ITEMS, Role.PAYS | Role.CLOSES_RECEIPT | Role.VOIDS_ITEM | Role.ADJUSTS_TOTAL, documented=False),
        Ban(PAYMENT_BEGUN, CHANGES_SUMS, documented=False),
    ],
)
