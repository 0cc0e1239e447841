"""The words for a receipt that failed: what the status showed, joined with the cause where one was found."""

from dataclasses import replace

from analyzer.exchange import Exchange
from analyzer.families.as_offline.bill import Bill
from analyzer.families.as_offline.statuses import quoted, where
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from dissectors.language import NO_TEXT, Phrase, join

THEN_ERROR = Phrase(
    "A step gets no reply; the status that followed ({where}) reported error {code}: {text}.",
    "На шаг чека ответа не бывает; следующий статус ({where}) сообщил об ошибке {code}: {text}.",
)
UNFINISHED = Phrase(
    "The status ({where}) shows document {number} unfinished.", "По статусу ({where}) документ {number} не завершён."
)
WENT_ON = Phrase(
    "The host went on with {step} and did not cancel it, so what follows may be added to it.",
    "Хост не отменил его и продолжил шагом {step}, так что следующие строки могут попасть в него.",
)
NO_MORE_PAID = Phrase(
    "No more was paid, so the receipt was left open, and what follows may be added to it.",
    "Доплаты не было: чек остался открытым, и следующие позиции могут попасть в него.",
)
NOT_COUNTED = Phrase(
    "The document number was {before} before the receipt ({first}), and is the same after it ({last}).",
    "Номер документа был {before} до чека ({first}) и остался таким же после него ({last}).",
)
TOO_FEW = Phrase(
    "{sent} receipts were sent while the document number went only from {before} ({first}) to {after} ({last}).",
    "Передано чеков: {sent}, а номер документа вырос лишь с {before} ({first}) до {after} ({last}).",
)
_MEANWHILE = Phrase("Meanwhile a status ({where}) reported: {error}.", "При этом статус ({where}) сообщил: {error}.")
NOT_TAKEN = Phrase("The status ({where}) shows no document open.", "По статусу ({where}) открытого документа нет.")
_PAID_IN_FULL = Phrase(
    "The receipt's last step was {step}, and no fault was found in its steps or sums.",
    "Последний шаг чека — {step}; ошибок в его шагах и суммах не найдено.",
)
_NEVER_PAID = Phrase(
    "The receipt's last step was {step}. No payment or cancellation followed.",
    "Последний шаг чека — {step}. Ни оплаты, ни отмены за ним не было.",
)
_NO_STEPS = Phrase(
    "It has been so since {where}, and the host has neither paid nor cancelled it.",
    "Так продолжается с {where}, а хост не оплатил и не отменил его.",
)
OPEN_HEADLINE = Phrase("A receipt was left unfinished", "Чек остался незавершённым")
LOST_HEADLINE = Phrase("A receipt was not registered", "Чек не зарегистрирован")
_LOOK_AT_THE_DEVICE = Phrase(
    "Look at the device's display, paper and last receipt. The program should read the status after each receipt, "
    "and pay or cancel an unfinished one before the next.",
    "Посмотрите на экран устройства, бумагу и последний чек. Программа должна читать статус после каждого чека и "
    "оплачивать или отменять незавершённый до начала следующего.",
)
_FINISHED_LATER = Phrase("It was ended later ({where}).", "Позже он был завершён ({where}).")
_FINISHED_HEADLINE = Phrase("A receipt was ended late", "Чек завершён с опозданием")


def unexplained(bill: Bill, headline: Phrase) -> Finding:
    if bill.last_step:
        text = (_PAID_IN_FULL if bill.payments else _NEVER_PAID).fill(step=quoted(bill.last_step))
    else:
        text = _NO_STEPS.fill(where=where(bill.inherits)) if bill.inherits else NO_TEXT
    if bill.failure and bill.failure.error:
        text = join(" ", [text, _MEANWHILE.fill(where=where(bill.failure), error=bill.failure.error.text)])
    facts = {"exchanges": [step.exchange.index for step in (*bill.lines, *bill.payments)]}
    return Finding("unfinished-receipt", WARNING, text, _LOOK_AT_THE_DEVICE, None, None, headline.en, facts, headline)


def told_of(bill: Bill | None, cause: Finding, severity: Severity, proof: Phrase = NO_TEXT) -> Finding:
    sentences = [proof, cause.text] if cause.id == "unfinished-receipt" else [cause.text, proof]
    earlier = bill.told if bill and bill.told and bill.told.severity != ERROR else cause.supersedes
    finding = replace(cause, severity=severity, text=join(" ", sentences), supersedes=earlier)
    if bill:
        bill.told = finding
    return finding


def put_right(finding: Finding, by: Exchange) -> Finding:
    text = join(" ", [finding.text, _FINISHED_LATER.fill(where=where(by))])
    return replace(finding, severity=INFO, text=text, advice=None, headline=_FINISHED_HEADLINE, supersedes=finding)
