"""A logged failure as a finding, or as a sentence for another finding."""

import re

from analyzer.event import Event
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.rules.driver.meaning import WITHHELD, Meaning
from dissectors.language import NO_TEXT, Phrase, join, printable, verbatim

# Any other line at the level of errors may be one that the driver got over.
_REACHED_PROGRAM = re.compile(r"Exception\b|\(\) fail|[Cc]ode\W{1,8}-\d|\(-\d+\)")
# The program asks the driver for the code of the call that failed. That line is no failure, and says nothing more.
_CODE_READ_OUT = re.compile(r"Get\w*(?:\(.?\w*)?ResultCode\w*\W+\d+\W*$")
_QUOTE = Phrase("The log says: “{words}”.", "В журнале записано: «{words}».")
_IN_CALL = Phrase("The call {call} failed.", "Вызов {call} не удался.")
_ON_LINK = Phrase("The link is {name}.", "Подключение: {name}.")
_CODED = Phrase("{text} (the driver's code {code}).", "{text} (код драйвера {code}).")
_DEVICE_ERROR = Phrase("The device answered with error {code}: {text}.", "Устройство ответило ошибкой {code}: {text}.")
_IN_WORDS = Phrase(
    "The log has no code, but its words are those of the device's error {code}: {text}.",
    "Кода в журнале нет, но слова соответствуют ошибке устройства {code}: {text}.",
)
_NO_BYTES = Phrase("The bytes of that exchange are not in the log.", "Байтов этого обмена в журнале нет.")
_ROUTINE = Phrase("Drivers meet this in normal work.", "В обычной работе драйвера это нормально.")
_RIVAL = verbatim("{family}, {code}: {text}")
_AMBIGUOUS = Phrase(
    "The log names a device's error but not the device. It may be: {rivals}.",
    "В журнале названа ошибка устройства, но не само устройство. Возможные значения: {rivals}.",
)
_NAME_THE_DEVICE = Phrase(
    "Name the device with --protocol to get the meaning and the advice.",
    "Укажите устройство через --protocol, чтобы получить точное значение и совет.",
)
_UNKNOWN = Phrase(
    "The driver logged a failure that tillscope does not know.",
    "Драйвер записал сбой, который tillscope не знает.",
)
_READ_AROUND = Phrase(
    "Read the log just above this line, and look the words up in the driver's manual or send them to its maker.",
    "Прочитайте журнал перед этой строкой и поищите эти слова в руководстве к драйверу или отправьте их его автору.",
)
_CHECK_THE_ADDRESS = Phrase(
    "Check the device's power, its address and port, the network and any firewall, and that no other program is "
    "connected to it.",
    "Проверьте питание устройства, его адрес и порт, сеть и сетевой экран, а также не подключена ли к нему другая "
    "программа.",
)
_SEE_THE_STATE = Phrase(
    "Look at the call's arguments and the device's state just before it.",
    "Проверьте аргументы вызова и состояние устройства перед ним.",
)


def _sentence(phrase: Phrase) -> Phrase:
    return Phrase(*(text.removesuffix(".") + "." for text in phrase))


def quotation(meaning: Meaning) -> Phrase:
    is_only_the_code = meaning.weight > 1 and _CODE_READ_OUT.search(meaning.note)
    return NO_TEXT if meaning.note == WITHHELD or is_only_the_code else _QUOTE.fill(words=printable(meaning.note))


def explanation(meaning: Meaning) -> Phrase:
    """Of a driver's result."""
    subject = meaning.subject
    if subject is None:
        return NO_TEXT
    is_coded = subject.code is not None and str(subject.code) in meaning.note
    return _CODED.fill(text=subject.name, code=subject.code) if is_coded else _sentence(subject.name)


def advice_on(meaning: Meaning) -> Phrase | None:
    advice = meaning.subject.declaration.advice if meaning.subject else None
    return _sentence(advice) if advice else None


def failure_finding(meaning: Meaning, event: Event, link_name: str) -> Finding:
    """`link_name` is empty where the link has no name but the file's."""
    subject, call = meaning.subject, event.chunk.call
    in_call = _IN_CALL.fill(call=printable(call)) if call else NO_TEXT
    facts = {"logged": meaning.note, "call": call or None, "code": subject and subject.code, "cause": meaning.cause}
    if subject is None:
        text = join(" ", [_UNKNOWN, in_call, quotation(meaning)])
        topic = "".join(character for character in meaning.note if not character.isdigit())
        severity: Severity = ERROR if call or _REACHED_PROGRAM.search(meaning.note) else WARNING
        return Finding("driver-error", severity, text, _READ_AROUND, evidence=event, topic=topic, facts=facts)
    if meaning.rivals:
        rivals = (
            _RIVAL.fill(family=each.protocol.name, code=each.spelled, text=each.name)
            for each in (subject, *meaning.rivals)
            if each.protocol
        )
        text = join(" ", [_AMBIGUOUS.fill(rivals=join("; ", rivals)), in_call, quotation(meaning)])
        return Finding("device-error", ERROR, text, _NAME_THE_DEVICE, evidence=event, topic=subject.code, facts=facts)
    if meaning.is_device_error:
        is_decimal = subject.spelled == str(subject.code) or (subject.code or 0) < 10
        code = subject.spelled if is_decimal else f"{subject.spelled} ({subject.code})"
        is_routine = subject.declaration.routine
        told = (_IN_WORDS if meaning.is_worded else _DEVICE_ERROR).fill(code=code, text=subject.name)
        text = join(" ", [told, _ROUTINE if is_routine else in_call, quotation(meaning), _NO_BYTES])
        advice = None if is_routine else advice_on(meaning) or _SEE_THE_STATE
        return Finding(
            "device-error", INFO if is_routine else ERROR, text, advice, None, event, subject.code, facts, subject.name
        )
    on_link = _ON_LINK.fill(name=printable(link_name)) if link_name and meaning.is_of_link else NO_TEXT
    text = join(" ", [explanation(meaning), in_call, on_link, quotation(meaning)])
    topic_of_result = subject.spelled, link_name if meaning.is_of_link else ""
    advice = advice_on(meaning) or _READ_AROUND
    if meaning.cause == "port" and event.chunk.link.transport != "serial":
        advice = _CHECK_THE_ADDRESS
    return Finding("driver-error", ERROR, text, advice, None, event, topic_of_result, facts, subject.name)
