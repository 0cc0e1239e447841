"""The fiscal storage's records about marked goods, as drivers of registers that pass them on read them."""

from dissectors.declaration import Bit, Bits, Enum, Field, Int, Node, State
from dissectors.fiscal import vocabulary
from dissectors.fiscal.storage import DATE_TIME, NO_YES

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
_REASONS_UNCHECKED = {
    0: ("checked in the storage", "проверен в ФН"),
    1: ("this type is not checked in the storage", "код этого типа в ФН не проверяется"),
    2: ("the storage has no key for it", "в ФН нет ключа проверки"),
    3: ("groups 91 and 92 are missing or malformed", "группы 91 и 92 отсутствуют или неверны"),
    4: ("not checked for another reason", "не проверен по другой причине"),
}

NOTICE_COUNT = Field("notice_count", Int(2), "Notices for the OISM", "Уведомлений для ОИСМ", volatile=True)
NOTICES_SUMMARY = ("{notice_count} in the queue", "в очереди: {notice_count}")

# The answer to B0h.
MARKING_STATUS: list[Node] = [
    Field(
        "check_state",
        Enum(1, _CHECK_STATES),
        "State of the check",
        "Состояние проверки",
        means={0: State.MARKING_BACKLOG},
    ),
    Field("notice_begun", NO_YES, "A notice is being made", "Формируется уведомление"),
    Field("allowed", _ALLOWED_COMMANDS, "Allowed storage commands", "Разрешённые команды ФН"),
    Field("kept_count", Int(1), "Results kept", "Сохранено результатов"),
    Field("notice_code_count", Int(1), "Codes in the notice", "Кодов в уведомлении"),
    Field(
        "fill_level",
        Enum(1, _FILL_LEVELS),
        "Space taken by notices",
        "Занято уведомлениями",
        volatile=True,
        means={range(2, 5): State.MARKING_BACKLOG},
    ),
    NOTICE_COUNT,
]

# The answer to B1h.
LOCAL_CHECK: list[Node] = [
    Field("code_check", Bits(1, *vocabulary.CODE_CHECK), "Local check, tag 2004", "Локальная проверка, тег 2004"),
    Field("local_reason", Enum(1, _REASONS_UNCHECKED), "Why it was not checked", "Причина отсутствия проверки"),
]

# The answer to B2h.
ITEM_CHECK = Field(
    "item_check", Bits(1, *vocabulary.ITEM_CHECK), "Check result, tag 2106", "Результат проверки, тег 2106"
)

EXCHANGE_STATE = Field("exchange_state", Int(1), "State of the exchange", "Состояние обмена", volatile=True)
FIRST_NOTICE = (
    Field("first_unsent_number", Int(4), "First notice in the queue", "Первое уведомление в очереди", volatile=True),
    Field("first_unsent_datetime", DATE_TIME.kind, "Its date and time", "Его дата и время", volatile=True),
)

# The answer to BAh.
NOTICE_QUEUE: list[Node] = [
    EXCHANGE_STATE,
    NOTICE_COUNT,
    *FIRST_NOTICE,
    Field(
        "fill_percent",
        Int(1, unit=("%", "%")),
        "Space taken",
        "Занято места",
        volatile=True,
        means={range(80, 101): State.MARKING_BACKLOG},
    ),
]
