"""The fiscal storage's own answer codes. A register may report them with an offset added."""

from dissectors.declaration import Category, DeviceError, error

# Closing a storage cannot be undone, so no code alone is ground for advising it.
_CONFIRM_FIRST = (
    "Confirm it by the storage's status and warnings, and let the unsent documents reach the OFD. Only then plan a "
    "replacement with the service centre: it cannot be undone",
    "Проверьте это по статусу и предупреждениям ФН и дождитесь отправки документов в ОФД. Только потом планируйте "
    "замену с сервисным центром: отменить её нельзя",
)
_SERVICE = (
    "Switch the register off, check the storage's connector and switch it on; if it persists, call the service centre",
    "Выключите ККТ, проверьте разъём ФН и включите её; если ошибка повторяется, обратитесь в сервисный центр",
)
_REACH_OFD = (
    "Restore the link to the OFD (network, address, port, paid contract) and let the queue drain",
    "Восстановите связь с ОФД (сеть, адрес, порт, оплата договора) и дождитесь отправки документов",
)
_CHECK_TAGS = (
    "Check the document's tags against the FFD version and the modes that the register is registered with",
    "Сверьте теги документа с версией ФФД и режимами, с которыми зарегистрирована ККТ",
)
_ADD_TAGS = (
    "Send every tag that this FFD version requires before closing the document",
    "Передайте до закрытия документа все теги, обязательные в этой версии ФФД",
)
_SPLIT = ("Split the sale into several receipts", "Разбейте продажу на несколько чеков")
_UPDATE_KEYS = (
    "Check the link to the key update server and run the update again",
    "Проверьте связь с сервером обновления ключей и повторите обновление",
)

_ERRORS = [
    error(0x01, "The storage does not know the command or its format", "ФН не знает команду или её формат", (
        "Check that the register's firmware supports this storage and FFD version",
        "Проверьте, поддерживает ли прошивка ККТ этот ФН и версию ФФД",
    ), category=Category.UNSUPPORTED | Category.BAD_VALUE),
    error(0x02, "The storage is in the wrong state for this command", "Состояние ФН не допускает эту команду", (
        "Read the storage's status: its phase, the shift and any open document",
        "Запросите статус ФН: фазу жизни, состояние смены и открытый документ",
    ), category=Category.WRONG_STORAGE_STATE),
    error(0x03, "Storage failure", "Отказ ФН", _SERVICE, category=Category.DEVICE_FAULT),
    error(0x04, "The storage's crypto unit has failed", "Отказ криптографического сопроцессора ФН", _SERVICE,
          category=Category.DEVICE_FAULT),
    error(0x05, "The storage's lifetime is unsuitable or over", "Срок действия ФН истёк или не подходит", (
        "Read the storage's expiry date and check the register's clock. At a registration it means that the taxation "
        "systems or modes do not suit this storage's term: correct them. Do nothing irreversible on this code alone",
        "Запросите срок действия ФН и проверьте часы ККТ. При регистрации код означает, что системы налогообложения "
        "или режимы не подходят к сроку этого ФН: исправьте их. Не делайте ничего необратимого по одному этому коду",
    ), category=Category.WRONG_STORAGE_STATE),
    error(0x06, "The storage's archive is full", "Архив ФН заполнен", _CONFIRM_FIRST, category=Category.DEVICE_FAULT),
    error(0x07, "The storage refuses the date or time", "ФН не принимает дату или время", (
        "Check the register's clock: it must not be behind the last fiscal document",
        "Проверьте часы ККТ: они не должны отставать от последнего фискального документа",
    ), category=Category.BAD_VALUE, fields=("date", "time", "datetime")),
    error(0x08, "The storage has no such data", "В ФН нет запрошенных данных", (
        "Normal at the end of a read; otherwise check the document number",
        "В конце чтения это нормально; в остальных случаях проверьте номер документа",
    ), routine=True, category=Category.NO_DATA),
    error(0x09, "The storage refuses a parameter's value", "ФН не принимает значение параметра", (
        "Check the command's values and the length and format of each tag",
        "Проверьте значения в команде, длину и формат каждого тега",
    ), category=Category.BAD_VALUE),
    error(0x0A, "Not allowed in the storage's mode", "Команда недопустима в этом режиме ФН", _CHECK_TAGS,
          category=Category.WRONG_STORAGE_STATE | Category.BAD_VALUE),
    error(0x0B, "The storage does not allow this tag", "ФН не допускает этот реквизит", _CHECK_TAGS,
          category=Category.BAD_VALUE),
    error(0x0C, "The storage already has this data", "Эти данные уже переданы в ФН", (
        "Send each tag once; the register adds some itself, such as the cashier",
        "Передавайте каждый тег один раз; некоторые, например кассира, ККТ добавляет сама",
    ), category=Category.BAD_VALUE),
    error(0x0D, "The storage lacks required data", "В ФН не переданы обязательные данные", _ADD_TAGS,
          category=Category.BAD_VALUE | Category.MISSING_TAGS),
    error(0x0E, "Too many items in the document", "В документе слишком много позиций", _SPLIT,
          category=Category.OUT_OF_ROOM),
    error(0x10, "The TLV data is too large for the storage", "Превышен размер TLV-данных для ФН", _SPLIT,
          category=Category.BAD_VALUE),
    error(0x11, "No transport connection to the OFD", "Нет транспортного соединения с ОФД", _REACH_OFD,
          category=Category.NO_SERVER),
    error(0x12, "The storage's crypto resource is used up", "Исчерпан ресурс криптосопроцессора ФН", _CONFIRM_FIRST,
          category=Category.DEVICE_FAULT),
    error(0x14, "No room is left for unsent documents", "Исчерпан ресурс хранения непереданных документов", _REACH_OFD,
          category=Category.NO_SERVER),
    error(0x15, "Documents have waited too long for the OFD", "Истёк срок ожидания передачи в ОФД", _REACH_OFD,
          category=Category.NO_SERVER),
    error(0x16, "The shift is over 24 hours old", "Смена длится больше 24 часов", (
        "Close the shift and open a new one",
        "Закройте смену и откройте новую",
    ), category=Category.WRONG_STORAGE_STATE),
    error(0x17, "The time since the last document is implausible", "Неверный интервал времени между документами", (
        "Check the register's clock; set it only while the shift is closed",
        "Проверьте часы ККТ; переводите их только при закрытой смене",
    ), category=Category.BAD_VALUE, fields=("date", "time", "datetime")),
    error(0x18, "A tag is invalid", "Некорректный реквизит", _CHECK_TAGS, category=Category.BAD_VALUE),
    error(0x19, "Excise goods contradict the registration", "Подакцизный товар не соответствует регистрации", (
        "Check the item kind. If the shop does sell excise goods, its registration must say so",
        "Проверьте признак предмета расчёта. Если магазин продаёт подакцизные товары, это должно быть в регистрации",
    ), category=Category.BAD_VALUE),
    error(0x20, "The storage rejects the OFD's message", "ФН не принял сообщение ОФД", (
        "Check that the OFD's address is that of the registered OFD, and that a test storage uses a test server",
        "Проверьте, что указан адрес ОФД из регистрации, а тестовый ФН работает с тестовым сервером",
    ), category=Category.NO_SERVER),
    error(0x23, "The key update server has refused", "Сервер обновления ключей ответил отказом", _UPDATE_KEYS,
          category=Category.NO_SERVER),
    error(0x24, "The key update reply is not understood", "Непонятный ответ сервера обновления ключей", _UPDATE_KEYS,
          category=Category.NO_SERVER),
    error(0x30, "The key update must be repeated", "Нужно повторить обновление ключей", _UPDATE_KEYS,
          category=Category.NO_SERVER),
    error(0x32, "Marked goods are not allowed", "Работа с маркированными товарами запрещена", (
        "Read the registration: marked goods need FFD 1.2 and the marked goods mode",
        "Проверьте регистрацию: для маркировки нужны ФФД 1.2 и признак торговли маркированными товарами",
    ), category=Category.WRONG_STORAGE_STATE),
    error(0x33, "Marking commands are out of order", "Нарушен порядок команд маркировки", (
        "Finish or cancel the check of one code before starting the next",
        "Завершите или отмените проверку одного кода, прежде чем начинать следующую",
    ), category=Category.WRONG_STORAGE_STATE),
    error(0x34, "Marking is blocked for now", "Работа с маркировкой временно заблокирована", (
        "Restore the link to the marking system and let the unsent notices go",
        "Восстановите связь с ОИСМ и дождитесь отправки уведомлений",
    ), category=Category.NO_SERVER),
    error(0x35, "The table of checked marking codes is full", "Таблица проверенных кодов маркировки заполнена", (
        "Finish this receipt first: clearing the table discards the checks of its codes",
        "Сначала завершите этот чек: очистка таблицы удалит результаты проверки его кодов",
    ), category=Category.WRONG_STORAGE_STATE),
    error(0x36, "The checking keys are over 90 days old", "Ключи проверки не обновлялись больше 90 дней", _UPDATE_KEYS,
          category=Category.NO_SERVER),
    error(0x3C, "Required tags are missing", "Не хватает обязательных реквизитов", _ADD_TAGS,
          category=Category.BAD_VALUE | Category.MISSING_TAGS),
    error(0x3E, "Tag 2007 holds an unchecked marking code", "В теге 2007 непроверенный код маркировки", (
        "Check and accept each code before adding it to the receipt",
        "Проверьте и подтвердите каждый код, прежде чем добавлять его в чек",
    ), category=Category.WRONG_STORAGE_STATE),
]  # fmt: skip

STORAGE_ERRORS: dict[int, DeviceError] = {entry.code: entry for entry in _ERRORS}
