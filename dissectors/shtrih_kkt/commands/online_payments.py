"""Payments from a phone wallet, which the register passes to a payment service. They take no password."""

from dissectors.declaration import POLL, READ, Command, Enum, Field, Length, Private, Text
from dissectors.shtrih_kkt.fields import AMOUNT

_TRANSACTIONS = {
    1: ("payment", "оплата"),
    2: ("refund", "возврат"),
    3: ("cancellation", "отмена"),
    4: ("unconditional cancellation", "безусловная отмена"),
}
_INPUTS = {
    0: ("typed", "ручной ввод"),
    1: ("1D barcode", "одномерный штрихкод"),
    2: ("2D barcode", "двумерный штрихкод"),
}
_STATUSES = {
    0: ("unknown", "неизвестно"),
    1: ("accepted", "принят к проведению"),
    2: ("waiting for the status", "ожидание статуса"),
    3: ("succeeded", "завершён успешно"),
    4: ("failed", "завершён неудачей"),
}
_DETAILS = {
    0x01: ("wallet's transaction id", "идентификатор транзакции в кошельке"),
    0x02: ("wallet type", "способ оплаты"),
    0x03: ("user's login", "логин пользователя"),
    0x04: ("transaction time", "время транзакции"),
    0x05: ("amount in the wallet's currency", "сумма в валюте кошелька"),
    0x06: ("exchange rate", "курс конвертации"),
    0x07: ("shop's transaction id", "идентификатор транзакции магазина"),
    0x08: ("payment agent's transaction id", "идентификатор транзакции платёжного агента"),
    0x09: ("payment status", "статус платежа"),
    0x0A: ("reason for the status", "причина статуса"),
    0xFE: ("last error", "описание последней ошибки"),
}
_TRANSACTION = Field("transaction", Enum(1, _TRANSACTIONS), "Transaction", "Тип транзакции")
_PAYMENT_ID = Field(
    "payment_id",
    Text(),
    "Payment id",
    "Идентификатор платежа",
    private=Private.CONTENT,
    volatile=True,
    limit=Length(226),
)

COMMANDS = [
    Command(
        0xFF50,
        "Online payment",
        "Онлайн-платёж",
        [_TRANSACTION, Field("input", Enum(1, _INPUTS), "Input", "Тип ввода"), AMOUNT, _PAYMENT_ID],
        summary="{transaction} {amount}",
    ),
    Command(
        0xFF51,
        "Online payment status",
        "Статус онлайн-платежа",
        [],
        [
            Field("payment_system", Enum(1, {1: ("Mobi", "Моби")}), "Payment system", "Система оплаты"),
            _TRANSACTION,
            AMOUNT,
            Field("status", Enum(1, _STATUSES), "Status", "Статус"),
            _PAYMENT_ID,
        ],
        effect=POLL,
        reply_summary="{transaction} {amount}, {status}",
    ),
    Command(
        0xFF52,
        "Detail of the last online payment",
        "Реквизит последнего онлайн-платежа",
        [Field("detail", Enum(1, _DETAILS, in_hex=True), "Detail", "Реквизит")],
        [Field("text", Text(), "Value", "Значение", private=Private.CONTENT, volatile=True)],
        effect=READ,
        summary="{detail}",
        reply_summary="{text}",
    ),
]
