"""The errors of what keeps a register's records: fiscal memory, the EKLZ, the control tape store, a fiscal storage."""

from dissectors.declaration import Category, error
from dissectors.fiscal.storage_errors import STORAGE_ERRORS

CLOCK_FIELDS = ("date", "time")

SERVICE = ("Call a service centre", "Обратитесь в сервисный центр")
_EKLZ_LINK = (
    "Restart the register; if the error stays, have the EKLZ and its cable checked",
    "Перезапустите кассу; если ошибка осталась, нужно проверить ЭКЛЗ и её кабель",
)
_REPLACE_EKLZ = (
    "Restart the register; if the error stays, let a service centre decide whether the EKLZ must be replaced",
    "Перезапустите кассу; если ошибка осталась, о замене ЭКЛЗ должен решить сервисный центр",
)
_CHECK_DATE = ("Check the date and time that the host sends", "Проверьте дату и время, которые передаёт компьютер")

# Drivers list these codes of the storage with 70h added, which a comparison of the two tables shows.
_STORAGE_OFFSET = 0x70
_STORAGE_CODES = (*range(0x01, 0x0A), 0x10, 0x11, 0x12, 0x14, 0x15, 0x16, 0x17, 0x20)

# fmt: off
MEMORY_ERRORS = [
    error(0x30, "The fiscal memory is faulty", "Фискальная память неисправна", SERVICE, category=Category.DEVICE_FAULT),
    error(0x31, "The last fiscal record is later than this operation", "Последняя запись в ФП позже этой операции",
        _CHECK_DATE, category=Category.BAD_VALUE, fields=CLOCK_FIELDS),
    error(0x32, "The fiscal memory or storage is not initialised", "Фискальная память или ФН не инициализированы",
        SERVICE, category=Category.DEVICE_FAULT),
    error(0x33, "The fiscal memory is full", "Фискальная память заполнена", SERVICE, category=Category.DEVICE_FAULT),
    error(0x35, "EKLZ: its reply is not understood", "ЭКЛЗ: ответ не распознан", _EKLZ_LINK,
        category=Category.DEVICE_FAULT),
    error(0x36, "EKLZ: unknown command", "ЭКЛЗ: неизвестная команда", _EKLZ_LINK, category=Category.DEVICE_FAULT),
    error(0x37, "EKLZ: wrong state", "ЭКЛЗ: неверное состояние", SERVICE, category=Category.WRONG_STORAGE_STATE),
    error(0x38, "EKLZ: receiving timed out", "ЭКЛЗ: таймаут приёма", _EKLZ_LINK, category=Category.DEVICE_FAULT),
    error(0x39, "EKLZ: sending timed out", "ЭКЛЗ: таймаут передачи", _EKLZ_LINK, category=Category.DEVICE_FAULT),
    error(0x3A, "EKLZ: wrong checksum of its reply", "ЭКЛЗ: неверная контрольная сумма ответа", _EKLZ_LINK,
        category=Category.DEVICE_FAULT),
    error(0x3B, "EKLZ: failure", "ЭКЛЗ: авария", _REPLACE_EKLZ, category=Category.DEVICE_FAULT),
    error(0x3C, "EKLZ: out of space", "ЭКЛЗ: нет места", _REPLACE_EKLZ, category=Category.DEVICE_FAULT),
    error(0x3D, "EKLZ: wrong checksum of a command", "ЭКЛЗ: неверная контрольная сумма команды", _EKLZ_LINK,
        category=Category.DEVICE_FAULT),
    error(0x3E, "EKLZ: not found", "ЭКЛЗ: не обнаружена", _EKLZ_LINK, category=Category.DEVICE_FAULT),
    error(0x3F, "EKLZ: no such data", "ЭКЛЗ: нет таких данных",
        ("Check the dates or numbers that are asked for", "Проверьте запрошенные даты или номера"),
        category=Category.NO_DATA),
    error(0x40, "EKLZ: out of step with the register", "ЭКЛЗ: данные расходятся с кассой", SERVICE,
        category=Category.DEVICE_FAULT),
    error(0x41, "EKLZ: crypto unit failure", "ЭКЛЗ: авария криптопроцессора", _REPLACE_EKLZ,
        category=Category.DEVICE_FAULT),
    error(0x42, "EKLZ: wrong date or time", "ЭКЛЗ: неверные дата или время", _CHECK_DATE,
        category=Category.BAD_VALUE, fields=CLOCK_FIELDS),
    error(0x43, "EKLZ: expired", "ЭКЛЗ: истёк срок службы", _REPLACE_EKLZ, category=Category.DEVICE_FAULT),
    error(0x44, "EKLZ: overflow", "ЭКЛЗ: переполнение", SERVICE, category=Category.DEVICE_FAULT),
    error(0x45, "No EKLZ activations are left", "Активизаций ЭКЛЗ не осталось", SERVICE,
        category=Category.DEVICE_FAULT),
    error(0x50, "The control tape store (SKL) is in the wrong state", "Неверное состояние СКЛ", SERVICE,
        category=Category.WRONG_STORAGE_STATE),
    error(0x51, "The control tape store (SKL) has to be printed", "Нужно распечатать СКЛ",
        ("Print it. Clear it (85h) only once the printout is whole: that cannot be undone",
        "Распечатайте её. Очищайте (85h), только убедившись, что распечатка полная: отменить очистку нельзя"),
        category=Category.WRONG_STORAGE_STATE),
    error(0x52, "The control tape store (SKL) has failed", "Авария СКЛ", SERVICE, category=Category.DEVICE_FAULT),
    error(0x70, "The fiscal storage reports an error", "Ошибка фискального накопителя",
        ("Read its status (29h) and restart the register", "Запросите его состояние (29h) и перезапустите кассу"),
        category=Category.DEVICE_FAULT),
    *(STORAGE_ERRORS[code]._replace(code=code + _STORAGE_OFFSET) for code in _STORAGE_CODES),
]
# fmt: on
