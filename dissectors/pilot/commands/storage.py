"""The fiscal storage's state and archive, and the register's registration."""

from dissectors.declaration import (
    ANY_VALUE,
    POLL,
    READ,
    WIRE,
    ByLength,
    Command,
    Enum,
    Fact,
    Field,
    Int,
    Length,
    Private,
    Relation,
    Role,
    Satisfies,
    Tail,
    reserved,
)
from dissectors.fiscal import storage
from dissectors.fiscal.tag_places import Level, TagsOf
from dissectors.pilot.fields import (
    CASHIER_INN_TAG,
    CLOCK,
    DATETIME,
    DOCUMENT_SUMMARY,
    ENDING,
    OPERATOR,
    PASSWORD,
    PCHAR,
    RESERVED_MODE,
    SERVICE_KEY,
    SIGNED_DOCUMENT,
    TAGS,
    opaque,
    recoded,
    with_pilot_types,
)
from dissectors.pilot.limits import WithoutTags

_REGISTRATION = [
    recoded(storage.INN, PCHAR),
    recoded(storage.REGISTRATION_NUMBER, PCHAR),
    storage.TAX_SYSTEMS.limited(
        Satisfies(lambda systems: any(systems.values()), "at least one system", "хотя бы одна система")
    ),
    storage.MODES,
]
_OWNER = [
    Field("owner", PCHAR, "Owner", "Пользователь", private=Private.NAME, limit=ANY_VALUE),
    Field("address", PCHAR, "Address", "Адрес расчётов", private=Private.ADDRESS, limit=ANY_VALUE),
]
_OFD_INN = recoded(storage.OFD_INN, PCHAR)
_TELLS_SYSTEMS = {storage.REGISTERED_TAX_SYSTEMS: storage.TAX_SYSTEMS.key}
_REGISTRATION_TAGS = TAGS.limited(
    WithoutTags({1001, 1002, 1009, 1017, 1018, 1021, 1037, 1048, 1056, 1062, 1108, 1109, 1110, 1126, 1193, 1207})
)
_NAMES_THE_OFD = Relation(
    ("ofd_inn", "modes.offline"),
    lambda inn, is_offline: is_offline or inn.strip("0"),
    "A register that is not offline needs the INN of its OFD",
    "Если режим не автономный, нужен ИНН ОФД",
    firm=False,
)
_REQUIRED_DETAILS = (1046, 1057, 1117, 1126, 1187, 1193, 1207, 1221)
_DETAILS = TAGS.limited(TagsOf(None, only=[*_REQUIRED_DETAILS, 1036]), Length(512))
_ALL_DETAILS = Relation(
    ("tags", "action"),
    lambda tags, action: action != 3 or not tags or {entry["tag"] for entry in tags} >= set(_REQUIRED_DETAILS),
    f"Added details must have all of the tags {', '.join(map(str, _REQUIRED_DETAILS))}",
    f"В дополнительных данных обязательны теги {', '.join(map(str, _REQUIRED_DETAILS))}",
    firm=False,
)

_FIRMWARE_TYPES = {0: ("debug", "отладочная"), 1: ("production", "серийная")}
_REGISTRATION_TYPES = {
    0: ("first registration", "первичная регистрация"),
    1: ("new storage", "замена ФН"),
    2: ("new OFD", "смена ОФД"),
    3: ("new address or owner's details", "изменение адреса или сведений о пользователе"),
    4: ("new OFD, and new address or owner's details", "смена ОФД и изменение адреса или сведений о пользователе"),
}
_ACTIONS = {
    1: ("erase", "стереть"),
    2: ("copy from the storage", "скопировать из ФН"),
    3: ("copy from the storage and add to them", "скопировать из ФН и дополнить"),
}

PRINT_DOCUMENT = Command(
    204, "Print a document from the storage", "Печать документа из ФН",
    [PASSWORD, ENDING, storage.DOCUMENT_NUMBER], summary="{document_number}",
)  # fmt: skip

COMMANDS = [
    Command(111, "Get storage status", "Запрос состояния ФН",
            [RESERVED_MODE], with_pilot_types(storage.STATUS),
            effect=POLL, evidence=WIRE, reply_summary="{phase}"),
    Command(112, "Get storage lifetime", "Запрос срока действия ФН",
            [RESERVED_MODE], [Field("datetime", DATETIME, "Valid until", "Действует до")],
            effect=READ, evidence=WIRE, reply_summary="{datetime}", tells={Fact.STORAGE_EXPIRY: "datetime"}),
    Command(113, "Get storage version", "Запрос версии ФН",
            [RESERVED_MODE],
            [Field("version", PCHAR, "Storage firmware", "Прошивка ФН"),
             Field("firmware_type", Enum(1, _FIRMWARE_TYPES), "Type of firmware", "Тип прошивки")],
            effect=READ, evidence=WIRE, reply_summary="{version}"),
    Command(114, "Get the storage's last errors", "Запрос последних ошибок ФН",
            [RESERVED_MODE], [opaque("data", "Diagnostic data", "Диагностические данные")], effect=READ,
            note=("The data is the storage's answer to 35h, whose format the document leaves open.",
                  "Данные — это ответ ФН на команду 35h; его формат в документации не определён.")),
    Command(115, "Get registration from the storage", "Запрос параметров регистрации из ФН",
            [RESERVED_MODE], [CLOCK, *_REGISTRATION, *SIGNED_DOCUMENT],
            effect=READ, evidence=WIRE, reply_summary="{datetime}, {tax_systems}", reports=_TELLS_SYSTEMS),
    Command(118, "Count unacknowledged documents", "Запрос числа неподтверждённых ФД",
            [RESERVED_MODE], [recoded(storage.UNSENT_COUNT, Int(2))], effect=POLL, reply_summary="{unsent_count}"),
    Command(120, "Get registration details", "Запрос регистрационных данных",
            [], [CLOCK, *_REGISTRATION, *SIGNED_DOCUMENT, reserved(1), *_OWNER, _OFD_INN, TAGS],
            effect=READ, evidence=WIRE, reply_summary="{datetime}, {tax_systems}", misprinted_as=109,
            reports=_TELLS_SYSTEMS),
    Command(201, "Register", "Регистрация ККТ",
            [PASSWORD, ENDING,
             Field("registration_type", Enum(1, _REGISTRATION_TYPES), "Type of registration", "Вид регистрации"),
             *_REGISTRATION, storage.EXTRA_MODES, *_OWNER, OPERATOR.limited(ANY_VALUE), _OFD_INN,
             _REGISTRATION_TAGS],
            SIGNED_DOCUMENT, summary="{registration_type}", reply_summary=DOCUMENT_SUMMARY,
            role=Role.ISSUES_REPORT | Role.CHANGES_MODE, limits=[_NAMES_THE_OFD], reports=_TELLS_SYSTEMS),
    Command(202, "Settlement state report", "Отчёт о состоянии расчётов",
            [PASSWORD, ENDING, CASHIER_INN_TAG],
            [*SIGNED_DOCUMENT, storage.UNSENT_COUNT,
             ByLength({3: [storage.FIRST_UNSENT_DATE]}, [recoded(storage.FIRST_UNSENT_DATE, DATETIME)])],
            reply_summary=DOCUMENT_SUMMARY,
            note=("The document leaves the date's type undefined; it is read as three bytes or as Unix time.",
                  "Тип даты в документации не определён; она читается как три байта или как время Unix."),
            role=Role.ISSUES_REPORT),
    Command(203, "Close the fiscal storage", "Закрытие ФН",
            [PASSWORD, ENDING, OPERATOR, TAGS.limited(TagsOf(Level.DOCUMENT, only=[1084]))],
            SIGNED_DOCUMENT, reply_summary=DOCUMENT_SUMMARY,
            role=Role.ISSUES_REPORT | Role.CHANGES_MODE),
    PRINT_DOCUMENT,
    Command(205, "Print the registration report", "Печать отчёта о регистрации", [PASSWORD, ENDING]),
    Command(206, "Update the storage's keys", "Обновление ключей ФН", [PASSWORD, RESERVED_MODE]),
    Command(208, "Set registration details", "Запись регистрационных данных",
            [PASSWORD, RESERVED_MODE, Field("action", Enum(1, _ACTIONS), "Action", "Действие"), SERVICE_KEY,
             Tail(*(each.limited(Length(64)) for each in _OWNER), _OFD_INN, Tail(_DETAILS))],
            summary="{action}", limits=[_ALL_DETAILS], reports={storage.REGISTERED_TAX_SYSTEMS: lambda _: None}),
]  # fmt: skip
