"""Marked goods: checking codes, binding them to items, and the notices of their sale."""

from dissectors.declaration import (
    ANY_VALUE,
    DEVICE_DECIDES,
    POLL,
    READ,
    WIRE,
    Binary,
    ByLength,
    Command,
    Enum,
    Field,
    Int,
    OneOf,
    Private,
    Range,
    Raw,
    Role,
    SizedBy,
    Switch,
    Tail,
    Text,
)
from dissectors.fiscal import vocabulary
from dissectors.fiscal.storage import NO_YES
from dissectors.fiscal.storage_marking import (
    EXCHANGE_STATE,
    FIRST_NOTICE,
    ITEM_CHECK,
    LOCAL_CHECK,
    MARKING_STATUS,
    NOTICE_COUNT,
    NOTICE_QUEUE,
    NOTICES_SUMMARY,
)
from dissectors.fiscal.tag_places import TagsOf
from dissectors.fiscal.tags import Tags
from dissectors.shtrih_kkt.fields import PASSWORD, REQUEST_SEEN, TAGS

_CODE_LENGTH = Field("code_length", Int(1), "Code length", "Длина кода", limit=Range(1, 255))
_CODE = Field(
    "marking_code",
    Text(SizedBy("code_length")),
    "Marking code",
    "Код маркировки",
    private=Private.MARKING_CODE,
    limit=ANY_VALUE,
)

_CHECK = [
    Field("planned_status", Enum(1, vocabulary.ITEM_STATUSES), "Planned status", "Планируемый статус"),
    Field("processing_mode", Int(1), "Processing mode", "Режим обработки", limit=OneOf(0, firm=False)),
    _CODE_LENGTH,
    Field("tags_length", Int(1), "Length of the tags", "Длина тегов", limit=ANY_VALUE),
    _CODE,
    Field(
        TAGS.key,
        Tags(SizedBy("tags_length")),
        *TAGS.label,
        limit=TagsOf(None, only=(1023, 1291, 1292, 1293, 1294, 2108)),
    ),
]
_ONLINE_RESULTS = {0: ("no error", "ошибок нет"), 0xFF: ("the server did not answer", "сервер не ответил")}
_CHECK_RESULT = [
    *LOCAL_CHECK,
    Field("marking_code_type", Enum(1, vocabulary.MARKING_CODE_TYPES), "Code type, tag 2100", "Тип кода, тег 2100"),
    Field("online_length", Int(1), "Length of the online result", "Длина результата онлайн-проверки"),
    Tail(Field("online_result", Int(1, names=_ONLINE_RESULTS, in_hex=True), "Storage's answer", "Код ответа ФН")),
    Tail(ITEM_CHECK, TAGS),
]

# The form of document 1.16, from before marking came into force. The code is loaded beforehand with DDh.
_EARLY_STATUSES = {
    1: ("created", "сформирован"),
    2: ("ready", "готов"),
    3: ("issued", "выдан"),
    4: ("released", "выпущен"),
    5: ("not used", "не использован"),
    6: ("packed", "упакован"),
    7: ("unpacked", "распакован"),
    8: ("withdrawn", "выбыл"),
    9: ("sold at retail", "выбыл через розничную сеть"),
    10: ("being sold by measure", "в состоянии выбытия"),
    11: ("lost", "утерян"),
    12: ("sale suspended", "оборот приостановлен"),
    13: ("sale forbidden", "оборот запрещён"),
    14: ("consumed", "потреблён"),
    15: ("duplicated", "дублирован"),
}
_EARLY_MODES = {0: ("full", "полная"), 1: ("online only", "только онлайн"), 2: ("local only", "только локальная")}
_EARLY_CHECK = [
    Field("new_status", Enum(1, _EARLY_STATUSES), "New status", "Новый статус"),
    _CODE_LENGTH,
    Field("check_mode", Enum(1, _EARLY_MODES), "Check", "Режим проверки"),
]
_EARLY_LOCAL_RESULTS = {
    0: ("not checked: symmetric code", "не проверялся: симметричный код"),
    1: ("genuine", "достоверный"),
    2: ("not genuine", "недостоверный"),
    3: ("not checked: no key", "не проверялся: нет ключа"),
}
_EARLY_SERVER_ERRORS = {
    0: ("status changed", "статус изменён"),
    1: ("code not in the database", "кода нет в базе"),
    2: ("bad code format", "неверный формат кода"),
    3: ("cryptographic check failed", "криптографическая проверка не пройдена"),
    4: ("this change of status is forbidden", "такая смена статуса запрещена"),
    5: ("errors in the list of contents", "ошибки в списке вложения"),
}
_EARLY_SYMBOLOGIES = {0: ("asymmetric", "асимметричная"), 1: ("symmetric", "симметричная"), 2: ("tobacco", "табачная")}
_EARLY_CHECK_RESULT = [
    Field("local_result", Enum(1, _EARLY_LOCAL_RESULTS), "Local check", "Локальная проверка"),
    Field("processing_code", Int(1), "Processing code", "Код обработки пакета"),
    Field("sale_forbidden", NO_YES, "Sale forbidden", "Продажа запрещена"),
    Field("status", Enum(1, _EARLY_STATUSES), "Code status", "Статус кода"),
    Field("server_error", Enum(1, _EARLY_SERVER_ERRORS), "Server's answer", "Ответ сервера"),
    Field("server_status", Int(1, names={0: ("passed", "пройдены")}), "Server's checks", "Проверки сервера"),
    Field("symbology", Enum(1, _EARLY_SYMBOLOGIES), "Symbology", "Тип символики"),
]

_PRODUCT_CODE_TYPES = {
    0x0000: ("not recognised", "не распознан"),
    0x444D: ("GS1 Data Matrix", "GS1 Data Matrix"),
    0x4508: ("EAN-8", "EAN-8"),
    0x450D: ("EAN-13", "EAN-13"),
    0x490E: ("ITF-14", "ITF-14"),
    0x5246: ("fur tag", "метка мехового изделия"),
    0xC514: ("EGAIS 2.0", "ЕГАИС 2.0"),
    0xC51E: ("EGAIS 3.0", "ЕГАИС 3.0"),
    **dict.fromkeys(range(0x4F00, 0x5000), ("volume accounting", "объёмно-сортовой учёт")),
}
_DATA_MATRIX_KINDS = {
    0: ("88-character check code", "код проверки 88 символов"),
    1: ("symmetric", "симметричный"),
    2: ("tobacco", "табачный"),
    3: ("44-character check code", "код проверки 44 символа"),
}
_DECISIONS = {
    0: ("reject", "отвергнуть"),
    1: ("accept", "принять"),
    2: ("clear checked codes", "очистить проверенные коды"),
}

_NOTICE = Field("notice_number", Int(4), "Notice number", "Номер уведомления", volatile=True, limit=DEVICE_DECIDES)
_NOTICE_SIZE = Field("notice_size", Int(2), "Bytes in the notice", "Размер уведомления", volatile=True)
_NOTICE_SUMMARY = ("notice {notice_number}", "уведомление {notice_number}")
_EARLY_EXCHANGE_STATUS = [
    EXCHANGE_STATE,
    Field("reading_message", NO_YES, "A message is being read", "Идёт чтение сообщения", volatile=True),
    NOTICE_COUNT,
    *FIRST_NOTICE,
    Field(
        "free_space", Int(4, unit=("KB", "КБ")), "Free notice memory", "Свободно в области уведомлений", volatile=True
    ),
]


def _crc(size: int) -> list[Field]:
    return [
        Field(
            "crc",
            Int(size, in_hex=True),
            "Checksum of the notice",
            "Контрольная сумма уведомления",
            volatile=True,
            limit=DEVICE_DECIDES,
        )
    ]


COMMANDS = [
    Command(
        0xFF61,
        "Check marking code",
        "Проверка маркированного товара",
        [PASSWORD, ByLength({3: _EARLY_CHECK}, _CHECK)],
        [Switch("new_status", {tuple(_EARLY_STATUSES): _EARLY_CHECK_RESULT}, _CHECK_RESULT)],
        evidence=WIRE,
        summary="{planned_status}{new_status} {marking_code}",
        reply_summary="{local_reason}{local_result}, {item_check}",
        note=(
            "The nine-byte form of document 1.16 is obsolete. The javapos driver swaps the storage's answer "
            "and tag 2106.",
            "Девятибайтовая форма из протокола 1.16 устарела. Драйвер javapos читает код ответа ФН и тег "
            "2106 в обратном порядке.",
        ),
        role=Role.CHECKS_MARKING_CODE,
    ),
    Command(
        0xFF67,
        "Bind marking code to the item",
        "Привязка кода маркировки к позиции",
        [
            PASSWORD,
            _CODE_LENGTH,
            _CODE,
            Tail(
                Field(
                    "volume_accounting",
                    Int(1, names={0xFF: ("yes", "да")}),
                    "Volume accounting",
                    "Объёмно-сортовой учёт",
                    limit=OneOf(0, 0xFF, firm=False),
                )
            ),
        ],
        [
            Field(
                "product_code_type",
                Enum(Binary(2, big_endian=True), _PRODUCT_CODE_TYPES, in_hex=True),
                "Code type",
                "Тип кода",
            ),
            Field("data_matrix_kind", Enum(1, _DATA_MATRIX_KINDS), "Data Matrix kind", "Тип Data Matrix"),
            Tail(*_CHECK_RESULT),
        ],
        evidence=REQUEST_SEEN,
        summary="{marking_code}",
        reply_summary="{product_code_type}",
        note=("It must follow all the tags of its item.", "Подаётся после всех тегов своего предмета расчёта."),
        role=Role.BINDS_MARKING_CODE,
    ),
    Command(
        0xFF68,
        "Marking notice exchange status",
        "Статус передачи уведомлений",
        [PASSWORD],
        [ByLength({17: _EARLY_EXCHANGE_STATUS}, NOTICE_QUEUE)],
        effect=POLL,
        reply_summary=NOTICES_SUMMARY,
    ),
    Command(
        0xFF69,
        "Accept or reject marking code",
        "Принять или отвергнуть код маркировки",
        [PASSWORD, Field("decision", Enum(1, _DECISIONS), "Decision", "Решение")],
        [Tail(ITEM_CHECK)],
        summary="{decision}",
        reply_summary="{item_check}",
    ),
    Command(
        0xFF70,
        "Marking status",
        "Статус работы с кодами маркировки",
        [PASSWORD],
        MARKING_STATUS,
        effect=POLL,
        reply_summary="{check_state}",
    ),
    Command(
        0xFF71,
        "Begin unloading notices",
        "Начать выгрузку уведомлений",
        [PASSWORD],
        [NOTICE_COUNT, _NOTICE, _NOTICE_SIZE],
        effect=READ,
        reply_summary=NOTICES_SUMMARY,
    ),
    Command(
        0xFF72,
        "Read notice block",
        "Прочитать блок уведомления",
        [PASSWORD],
        [
            _NOTICE,
            _NOTICE_SIZE,
            Field("offset", Int(2), "Offset", "Смещение", volatile=True),
            Field("data", Raw(), "Data", "Данные", private=Private.CONTENT, volatile=True),
        ],
        effect=READ,
        reply_summary=_NOTICE_SUMMARY,
        note=(
            "The javapos driver takes the first two bytes of the data for the block's size.",
            "Драйвер javapos считает первые два байта данных размером блока.",
        ),
    ),
    Command(
        0xFF73,
        "Confirm notice unloaded",
        "Подтвердить выгрузку уведомления",
        [PASSWORD, _NOTICE, ByLength({2: _crc(2)}, _crc(4))],
        summary=_NOTICE_SUMMARY,
    ),
]
