"""double-receipt and repeated-operation: puts the model's repeats into words. Each verdict supersedes the last."""

from dataclasses import replace

from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.model.hearing import Reason
from analyzer.model.repeated_operation import Kind, RepeatedOperation
from analyzer.receipts.steps import Close
from captures.chunk import HOST
from dissectors.language import NO_TEXT, Phrase, join, verbatim

_REASONS: dict[Reason, Phrase] = {
    "lost": Phrase("got no reply", "не было ответа"),
    "damaged": Phrase("got a damaged reply", "ответ пришёл повреждённым"),
    "late": Phrase("was answered only after the host had moved on", "ответ пришёл, когда хост его уже не ждал"),
    "fetched": Phrase("was answered only after the host's wait had run out", "ответ пришёл уже после тайм-аута хоста"),
    "not_printed": Phrase(
        "got an error which means that it was registered, but not printed",
        "пришла ошибка, означающая, что документ зарегистрирован, но не напечатан",
    ),
}
_RECEIPT_AGAIN = Phrase(
    "This receipt{amount} ({again}) repeats the one whose close {reason} ({first}).",
    "Этот чек{amount} ({again}) повторяет тот, на закрытие которого {reason} ({first}).",
)
_COMMAND_AGAIN = Phrase(
    "{title}{amount} {reason} ({first}), and the host sent it again ({again}).",
    "На команду {title}{amount} {reason} ({first}), и хост отправил её снова ({again}).",
)
_AMOUNT = Phrase(" for {amount}", " на сумму {amount}")
_ROSE = Phrase("{label}: {before} before, {after} at #{index}.", "{label}: было {before}, стало {after} (#{index}).")
_SHOWN = verbatim("{label}: {after} (#{index}).")
_FIRST_RAN = Phrase("The first attempt had run by then.", "К этому моменту первая попытка уже была выполнена.")
_TWICE = Phrase("twice", "дважды")
_TIMES = Phrase("{count} times", "несколько раз ({count})")
_RAN = Phrase("So it ran {times}.", "Значит, операция выполнена {times}.")
_REGISTERED = Phrase("So it is registered {times}.", "Значит, чек пробит {times}.")
_ONCE = Phrase("So it ran only once.", "Значит, операция выполнена только один раз.")
_FIRST_CLOSED = Phrase(
    "That one was not cancelled and did not stay open, so it is most likely registered twice.",
    "Тот чек не аннулировали, и открытым он не остался, так что, скорее всего, он пробит дважды.",
)
_MAY_BE_REGISTERED = Phrase(
    "Nothing shows that the first attempt failed, so it may be registered twice.",
    "Ничто не говорит о том, что первая попытка не удалась, так что чек может быть пробит дважды.",
)
_MAY_HAVE_RUN = Phrase(
    "Nothing shows that the first attempt failed, so it may have run twice.",
    "Ничто не говорит о том, что первая попытка не удалась, так что операция могла выполниться дважды.",
)
_SECOND_NUMBER = Phrase(
    "This one is fiscal document {number}; look at document {before}.",
    "Номер ФД этого чека — {number}; проверьте документ {before}.",
)
_HEADLINES: dict[Kind, Phrase] = {
    "receipt": Phrase("The receipt was registered {times}", "Чек пробит {times}"),
    "cash": Phrase("The cash operation ran {times}", "Операция с наличными выполнена {times}"),
    "item": Phrase("The item went into the receipt {times}", "Позиция попала в чек {times}"),
    "adjustment": Phrase("The discount or surcharge was applied {times}", "Скидка или надбавка применена {times}"),
    "payment": Phrase("The payment was booked {times}", "Оплата учтена {times}"),
}
_RAN_ONCE = Phrase("A repeated command ran only once", "Повторённая команда выполнена один раз")
_ON_RECEIPTS = Phrase(
    "Compare the last documents in the register or at the OFD, and if there is an extra one, reverse it. The POS "
    "program should read the status and the last document's number before it sends a receipt again.",
    "Сверьте последние документы в ККТ или у ОФД и, если есть лишний, оформите по нему возврат. Кассовая программа "
    "должна запросить состояние и номер последнего документа, прежде чем повторять чек.",
)
_OTHERS_BETWEEN = Phrase(
    "Other documents came between them, so it is either the same sale registered twice or another customer's.",
    "Между ними были другие документы, так что это либо повторная регистрация той же продажи, либо другой покупатель.",
)
_PERHAPS_MEANT = Phrase(
    "Both are registered. If the program took that late reply for the result, the second may be a new sale.",
    "Пробиты оба. Если программа учла тот запоздавший ответ, второй чек может быть новой продажей.",
)
_ON_FETCHED = Phrase(
    "Check the register's documents and sums. A reply that comes after a timeout is the command's result: the POS "
    "program must not drop it and send the command again. Lengthen the timeout too.",
    "Сверьте документы и суммы в ККТ. Ответ, полученный после тайм-аута, — это результат команды: программа не должна "
    "отбрасывать его и подавать команду снова. Увеличьте и сам тайм-аут.",
)
_ON_CASH = Phrase(
    "Compare the register's cash total with the drawer. After a lost reply the POS program should ask for that reply "
    "again, or read the cash total, before it repeats the command.",
    "Сверьте сумму наличных в ККТ с денежным ящиком. Потеряв ответ, кассовая программа должна запросить его ещё раз "
    "или прочитать сумму наличных, прежде чем повторять команду.",
)
_ON_LINES = Phrase(
    "Check this receipt. After a lost reply the POS program should read the receipt's total, or cancel the receipt, "
    "and never repeat the command blindly.",
    "Проверьте этот чек. Потеряв ответ, кассовая программа должна запросить итог чека или аннулировать его, "
    "а не повторять команду вслепую.",
)
_UNANSWERED = Phrase("{title} got no reply, but {outcome}", "На команду {title} нет ответа, но {outcome}")
_OUTCOMES = (
    Phrase("the host then saw that it had not run", "затем хост выяснил, что она не выполнена"),
    Phrase("the host then saw that it had run", "затем хост выяснил, что она выполнена"),
)
_WATCH_THE_LINK = Phrase(
    "If replies are often lost, check the link and raise the timeout.",
    "Если ответы теряются часто, проверьте связь и увеличьте тайм-аут.",
)


def _verified(repeat: RepeatedOperation, unanswered: Finding) -> Finding:
    """The host did as it should, so all that is left of the error is a lost reply."""
    has_run = repeat.runs[0] > 0
    headline = _UNANSWERED.fill(title=repeat.attempts[0].exchange.title, outcome=_OUTCOMES[has_run])
    return replace(
        unanswered,
        severity=WARNING,
        text=join(" ", [verbatim("{text}.").fill(text=headline), _proof(repeat)]),
        advice=_WATCH_THE_LINK,
        topic=("verified", unanswered.topic),
        facts={**unanswered.facts, "execution": "ran" if has_run else "did-not-run"},
        headline=headline,
        supersedes=unanswered,
    )


def finding_of(repeat: RepeatedOperation) -> Finding:
    if len(repeat.attempts) == 1 and repeat.unanswered:
        return _verified(repeat, repeat.unanswered)
    first, last = repeat.attempts[0], repeat.attempts[-1]
    (fewest, most), is_receipt = repeat.runs, repeat.kind == "receipt"
    times = _TWICE if fewest == 2 else _TIMES.fill(count=fewest)
    severity: Severity = WARNING
    headline = None
    if repeat.between and most > 1:
        verdict = _OTHERS_BETWEEN
    elif fewest > 1 and is_receipt and repeat.reason == "fetched":
        verdict = _PERHAPS_MEANT
    elif fewest > 1:
        severity, headline = ERROR, _HEADLINES[repeat.kind].fill(times=times)
        verdict = (_REGISTERED if is_receipt else _RAN).fill(times=times)
    elif most < 2:
        severity, headline, verdict = INFO, _RAN_ONCE, _ONCE
    elif repeat.gone:
        severity, verdict = ERROR if fewest else WARNING, _FIRST_CLOSED
    else:
        verdict = _MAY_BE_REGISTERED if is_receipt else _MAY_HAVE_RUN
    story = (_RECEIPT_AGAIN if is_receipt else _COMMAND_AGAIN).fill(
        title=first.exchange.title,
        amount=NO_TEXT if repeat.amount is None else _AMOUNT.fill(amount=repeat.amount),
        reason=_REASONS[repeat.reason],
        first=first.origin.reference,
        again=last.origin.reference,
    )
    sentences = [story, _proof(repeat), verdict]
    if most > 1 and not repeat.between and isinstance(last, Close) and last.document_number:
        sentences.append(_SECOND_NUMBER.fill(number=last.document_number, before=last.document_number - 1))
    advice = _ON_RECEIPTS if is_receipt else _ON_CASH if repeat.kind == "cash" else _ON_LINES
    if repeat.reason == "fetched":
        advice = _ON_FETCHED
    repeat.told = Finding(
        "double-receipt" if is_receipt else "repeated-operation",
        severity,
        join(" ", sentences),
        advice if most > 1 else None,
        HOST,
        last.exchange.main_event,
        first.exchange.index,
        facts={
            "kind": repeat.kind,
            "amount": None if repeat.amount is None else str(repeat.amount),
            "exchanges": [step.exchange.index for step in repeat.attempts],
            "ran_at_least": fewest,
            "ran_at_most": most,
        },
        headline=headline,
        supersedes=repeat.told,
    )
    return repeat.told


def _proof(repeat: RepeatedOperation) -> Phrase:
    if repeat.proof is None:
        return NO_TEXT
    label, before, after, index = repeat.proof
    figures = (_SHOWN if before is None else _ROSE).fill(label=label, before=before, after=after, index=index)
    return join(" ", [figures, _FIRST_RAN if repeat.counted == (1, 1) and len(repeat.attempts) > 1 else NO_TEXT])
