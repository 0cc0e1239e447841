"""Marking codes, and the exchange with the marking system (OISM). Only FW21 has these commands."""

from dissectors.declaration import (
    DOCUMENT,
    INFERRED,
    POLL,
    ByLength,
    Command,
    Enum,
    Field,
    Private,
    Required,
    Role,
    Switch,
    Tail,
    When,
)
from dissectors.fiscal.storage_marking import ITEM_CHECK, LOCAL_CHECK, MARKING_STATUS, NOTICE_QUEUE, NOTICES_SUMMARY
from dissectors.pilot.block import Block
from dissectors.pilot.commands.ofd import STORAGE_VERDICT
from dissectors.pilot.fields import PASSWORD, PCHAR, RESERVED_MODE, TAGS, opaque, with_pilot_types

_STEPS = {
    1: ("check in the storage", "проверить в ФН"),
    2: ("ask the OISM", "запросить ОИСМ"),
    3: ("keep the result", "сохранить результат"),
    4: ("discard the result", "удалить результат"),
    5: ("make a request for the OISM", "сформировать запрос для ОИСМ"),
    6: ("pass on the OISM's answer", "передать ответ ОИСМ"),
}

_NOTICE = opaque("data", "Notice for the OISM", "Уведомление для ОИСМ")
_OISM_ANSWER = opaque("data", "The OISM's answer", "Ответ ОИСМ")

# A block is read only where it is as long as the answer of the storage command that the step wraps.
_UNKNOWN_RESULT = [Tail(STORAGE_VERDICT)]
_STEP_RESULT = Switch(
    "mode",
    {
        1: [ByLength({4: [Block(*LOCAL_CHECK)]}, _UNKNOWN_RESULT)],
        (3, 4): [ByLength({3: [Block(ITEM_CHECK)]}, _UNKNOWN_RESULT)],
    },
    _UNKNOWN_RESULT,
)


COMMANDS = [
    Command(119, "Get OISM exchange status", "Запрос статуса обмена с ОИСМ",
            [RESERVED_MODE], with_pilot_types(NOTICE_QUEUE), effect=POLL, reply_summary=NOTICES_SUMMARY),
    Command(330, "Start reading a notice for the OISM", "Начало чтения уведомления для ОИСМ", [PASSWORD], [_NOTICE]),
    Command(331, "Go on reading a notice for the OISM", "Продолжение чтения уведомления", [PASSWORD], [_NOTICE]),
    Command(332, "Finish reading a notice for the OISM", "Завершение чтения уведомления для ОИСМ", [PASSWORD]),
    Command(333, "Cancel reading a notice for the OISM", "Отмена чтения уведомления для ОИСМ", [PASSWORD]),
    Command(335, "Pass on the OISM's acknowledgement", "Передача квитанции ОИСМ",
            [PASSWORD, _OISM_ANSWER], [STORAGE_VERDICT]),
    Command(414, "Get marking status", "Запрос статуса работы с маркировкой",
            [PASSWORD, RESERVED_MODE], [Block(*with_pilot_types(MARKING_STATUS))],
            effect=POLL, evidence=(DOCUMENT, INFERRED), reply_summary="{check_state}"),
    Command(415, "Check a marking code", "Проверка кода маркировки",
            [PASSWORD, Field("mode", Enum(1, _STEPS), "Step", "Шаг"),
             Field("marking_code", PCHAR, "Marking code", "Код маркировки", private=Private.MARKING_CODE,
                   limit=When("mode", {1: Required()})),
             Switch("mode", {6: [_OISM_ANSWER]}, default=[TAGS])],
            [_STEP_RESULT], evidence=(DOCUMENT, INFERRED),
            summary="{mode} {marking_code}", reply_summary="{local_reason}{item_check}",
            note=("The document does not describe the data of the reply. For steps 1, 3 and 4 it is read as the "
                  "storage's answer to B1h or B2h, if it has that length; otherwise it is shown as bytes.",
                  "Данные ответа в документации не описаны. Для шагов 1, 3 и 4 они читаются как ответ ФН на B1h или "
                  "B2h, если совпадает длина; иначе показаны байтами."), role=Role.CHECKS_MARKING_CODE),
    Command(416, "Clear marking check results", "Очистка результатов проверки маркировки", [PASSWORD, RESERVED_MODE]),
]  # fmt: skip
