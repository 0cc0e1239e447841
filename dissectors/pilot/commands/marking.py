"""Marking codes, and the exchange with the marking system (OISM). Only FW21 has these commands."""

from dissectors.declaration import DOCUMENT, INFERRED, POLL, Bit, Bits, Command, Enum, Field, Int, Private, Switch, Tail
from dissectors.fiscal.storage import NO_YES
from dissectors.pilot.block import Block
from dissectors.pilot.commands.ofd import QUEUE_SUMMARY, STORAGE_VERDICT
from dissectors.pilot.fields import DATETIME, PASSWORD, PCHAR, RESERVED_MODE, TAGS, opaque

_STEPS = {
    1: ("check in the storage", "проверить в ФН"),
    2: ("ask the OISM", "запросить ОИСМ"),
    3: ("keep the result", "сохранить результат"),
    4: ("discard the result", "удалить результат"),
    5: ("make a request for the OISM", "сформировать запрос для ОИСМ"),
    6: ("pass on the OISM's answer", "передать ответ ОИСМ"),
}
_CHECK_STATES = {
    0: ("blocked for now", "временно заблокирована"),
    1: ("no code is being checked", "нет кода на проверке"),
    2: ("a code has been passed in", "код передан в ФН"),
    3: ("a request has been made", "запрос сформирован"),
    4: ("an answer has come", "ответ получен"),
}
_FILL_LEVELS = {
    0: ("under 50%", "меньше 50%"),
    1: ("50 to 80%", "от 50 до 80%"),
    2: ("80 to 90%", "от 80 до 90%"),
    3: ("over 90%", "больше 90%"),
}
_ALLOWED_COMMANDS = Bits(
    1,
    Bit(0, "check", "B1h check a code", "B1h проверить код"),
    Bit(1, "keep", "B2h keep the result", "B2h сохранить результат"),
    Bit(2, "clear", "B3h clear results", "B3h очистить результаты"),
    Bit(3, "request", "B5h make a request", "B5h сформировать запрос"),
    Bit(4, "answer", "B6h take an answer", "B6h принять ответ"),
    Bit(5, "notice_1", "B7h, step 1", "B7h, шаг 1"),
    Bit(6, "notice_2", "B7h, step 2", "B7h, шаг 2"),
    Bit(7, "notice_3", "B7h, step 3", "B7h, шаг 3"),
)

_UNSENT_NOTICES = Field("unsent_count", Int(2), "Notices for the OISM", "Уведомлений для ОИСМ", volatile=True)
_NOTICE = opaque("data", "Notice for the OISM", "Уведомление для ОИСМ")
_OISM_ANSWER = opaque("data", "The OISM's answer", "Ответ ОИСМ")

# The document only says that this is the storage's answer to B0h. The javapos driver for Shtrih reads that so.
_MARKING_STATUS = Block(
    Field("check_state", Enum(1, _CHECK_STATES), "State of the check", "Состояние проверки"),
    Field("notice_begun", NO_YES, "A notice is being made", "Формируется уведомление"),
    Field("allowed", _ALLOWED_COMMANDS, "Allowed storage commands", "Разрешённые команды ФН"),
    Field("kept_count", Int(1), "Results kept", "Сохранено результатов"),
    Field("notice_code_count", Int(1), "Codes in the notice", "Кодов в уведомлении"),
    Field("fill_level", Enum(1, _FILL_LEVELS), "Space taken by notices", "Занято уведомлениями", volatile=True),
    _UNSENT_NOTICES,
)

COMMANDS = [
    Command(119, "Get OISM exchange status", "Запрос статуса обмена с ОИСМ",
            [RESERVED_MODE],
            [Field("exchange_state", Int(1), "State of the exchange", "Состояние обмена", volatile=True),
             _UNSENT_NOTICES,
             Field("first_unsent_number", Int(4), "First notice in the queue", "Первое в очереди", volatile=True),
             Field("first_unsent_datetime", DATETIME, "Its date and time", "Его дата и время", volatile=True),
             Field("fill_percent", Int(1, unit=("%", "%")), "Space taken", "Занято места", volatile=True)],
            effect=POLL, reply_summary=QUEUE_SUMMARY),
    Command(330, "Start reading a notice for the OISM", "Начало чтения уведомления для ОИСМ", [PASSWORD], [_NOTICE]),
    Command(331, "Go on reading a notice for the OISM", "Продолжение чтения уведомления", [PASSWORD], [_NOTICE]),
    Command(332, "Finish reading a notice for the OISM", "Завершение чтения уведомления для ОИСМ", [PASSWORD]),
    Command(333, "Cancel reading a notice for the OISM", "Отмена чтения уведомления для ОИСМ", [PASSWORD]),
    Command(335, "Pass on the OISM's acknowledgement", "Передача квитанции ОИСМ",
            [PASSWORD, _OISM_ANSWER], [STORAGE_VERDICT]),
    Command(414, "Get marking status", "Запрос статуса работы с маркировкой",
            [PASSWORD, RESERVED_MODE], [_MARKING_STATUS],
            effect=POLL, evidence=(DOCUMENT, INFERRED), reply_summary="{check_state}"),
    Command(415, "Check a marking code", "Проверка кода маркировки",
            [PASSWORD, Field("mode", Enum(1, _STEPS), "Step", "Шаг"),
             Field("marking_code", PCHAR, "Marking code", "Код маркировки", private=Private.MARKING_CODE),
             Switch("mode", {6: [_OISM_ANSWER]}, default=[TAGS])],
            [Tail(STORAGE_VERDICT)], summary="{mode} {marking_code}",
            note=("The document does not describe the data of the reply, so it is shown as bytes.",
                  "Данные ответа в документации не описаны, поэтому показаны байтами.")),
    Command(416, "Clear marking check results", "Очистка результатов проверки маркировки", [PASSWORD, RESERVED_MODE]),
]  # fmt: skip
