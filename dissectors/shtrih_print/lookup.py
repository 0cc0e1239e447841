"""The scale's driver DrvLP, known from programs that call it, and the document's words for errors."""

from dissectors.drivers.handshake import HANDSHAKE_TERMS
from dissectors.drivers.system import CHECK_LINK, CHECK_PORT, FREE_PORT
from dissectors.language import NO_TEXT, verbatim
from dissectors.lookup import Glossary, Lookup, constant, described, field_property, method, methods, result

_SENDERS = {
    0x13: "Beep", 0x18: "ClearGoodsDB", 0x50: "SetPLUData", 0x51: "GetPLUData", 0x52: "SetMessageData",
    0x53: "GetMessageData", 0x54: "ClearPLU", 0x55: "SetPLUBlockData", 0x56: "SetLoadMode", 0x57: "SetPLUDataEx",
    0x58: "GetPLUDataEx", 0x5A: "GetPLUNumberByCode", 0x5B: "GetEmptyPLUNumber", 0xFC: "GetDeviceMetrics",
}  # fmt: skip

_PLU = (0x57, 0x50, 0x55)
_DRIVER = [
    *methods(_SENDERS),
    method("Connect", text=("Opens the link and asks the scale what it is", "Открывает связь и опрашивает весы")),
    *described("method", "AddPLUToBlock ClearBlock", "Changes the block in the driver; SetPLUBlockData sends it",
               "Меняет блок в драйвере; в весы его отправляет SetPLUBlockData"),
    *described("method", "AddLD DeleteLD EnumLD GetActiveLD SetActiveLD SetParamLD",
               "Works on the driver's list of scales; nothing is sent",
               "Работает со списком весов в драйвере; в весы ничего не уходит"),
    field_property("PLUNumber", "plu", *_PLU),
    field_property("ItemCode", "goods_code", *_PLU),
    field_property("Price", "price", *_PLU),
    field_property("ShelfLife", "shelf_life", *_PLU),
    field_property("Tare", "tare", *_PLU),
    field_property("GroupCode", "group_code", *_PLU),
    field_property("MessageNumber", "message", *_PLU),
    *described("property", "NameFirst NameSecond", "A line of the goods' name in a PLU",
               "Строка наименования товара в ПЛУ"),
    *described("property", "PLUCount", "How many PLUs the scale holds", "Сколько ПЛУ вмещают весы"),
    *described("property", "RemoteHost RemotePort", "Where the scale is on the network",
               "Сетевой адрес или порт весов"),
    *described("property", "Invader InvaderPort", "The host that holds the scale", "Хост, захвативший весы"),
]  # fmt: skip

_DEVICE_LIST = ("Check the driver's list of logical devices", "Проверьте список логических устройств в драйвере")
_PROPERTIES = ("Check the properties set before the call", "Проверьте свойства, заданные перед вызовом")
# From one public program's table. It has -2 and -3 the other way round from the register's driver.
_RESULTS = [
    result(-1, "", "no-link", ("No link with the scale", "Нет связи с весами"), CHECK_LINK, "связь нет"),
    result(-2, "", "port", ("Another program holds the COM port", "COM-порт занят другой программой"), FREE_PORT),
    result(-3, "", "port", ("The COM port is not available", "COM-порт недоступен"), CHECK_PORT),
    result(-9, "", "bad-argument", ("The driver found a value out of range", "Драйвер счёл значение недопустимым"),
           _PROPERTIES, "параметр вне диапазона"),
    result(-10, "", "setup",
           ("There is no logical device with this number", "Нет логического устройства с таким номером"),
           _DEVICE_LIST, "логическое устройство номер неверен"),
    result(-11, "", "bad-argument", ("This command cannot be broadcast", "Эта команда не широковещательная"),
           ("Send it to each scale by its address", "Отправьте её каждым весам по их адресу")),
    result(-12, "", "no-link", ("The previous command has not been answered", "На предыдущую команду нет ответа"),
           ("Collect that reply first; the command may have run",
            "Сначала получите этот ответ; команда могла выполниться")),
    result(-13, "", "port", ("Another host holds the scale", "Весы захвачены другим хостом"),
           ("Invader and InvaderPort name it: let it finish, or stop it",
            "Его адрес — в Invader и InvaderPort: дождитесь его или остановите"), "устройство занято"),
    result(-14, "", "setup", ("This logical device cannot be deleted", "Это логическое устройство нельзя удалить"),
           _DEVICE_LIST),
    result(-15, "", "unsupported", ("This version lacks the command", "В этой версии команда не реализована"),
           ("Compare the versions of the driver and the scale's protocol",
            "Сверьте версии драйвера и протокола весов")),
    result(-16, "", "setup", ("No logical device is active", "Не выбрано активное логическое устройство"),
           _DEVICE_LIST),
    result(-17, "", "bad-argument", ("The barcode's height is wrong", "Недопустимая высота штрихкода"), _PROPERTIES),
    result(-18, "", "unsupported", ("The device is of the wrong type", "Устройство неверного типа"),
           ("Check that this port or address is the scale's", "Проверьте, что этот порт или адрес принадлежит весам")),
    result(-19, "", "port", ("Another program holds the network port", "Сетевой порт занят другой программой"),
           ("Close it, or choose another local port", "Закройте её или выберите другой локальный порт"),
           "tcp порт занят другим приложением"),
    result(-20, "", "wrong-state", ("The driver is not connected", "Драйвер не установил соединение"),
           ("Call Connect first, and check its result", "Сначала вызовите Connect и проверьте результат"),
           "соединение не установлено"),
    result(-21, "", "bad-argument", ("The block of PLUs is full", "Блок ПЛУ заполнен"),
           ("Send it with SetPLUBlockData, then call ClearBlock",
            "Отправьте его через SetPLUBlockData и вызовите ClearBlock"),
           "блок данные длина максимальная"),
]  # fmt: skip

_LINK = [
    *HANDSHAKE_TERMS,
    constant("STE", 0x03, "Begins a datagram in sync mode", "Начало датаграммы в режиме синхронизации"),
    constant("BUSY", 0x0B, "Another host holds the scale in sync mode", "Весы в режиме синхронизации с другим хостом"),
]

_WORDS = {
    4: "этикетка отпечатанная не снята",
    9: "печать прервана | печать неполная",
    11: "дата паковка распаковка ошибка",
    13: "накопления чтение ошибка",
    15: "количество значение ошибка",
    16: "вес значение ошибка",
    17: "тара значение ошибка",
    18: "цена значение ошибка",
    19: "стоимость значение ошибка",
    104: "префикс весовой товар совпадает итоговая этикетка",
    105: "префикс штучный товар совпадает итоговая этикетка",
    108: "групповой код номер товар неверен",
    113: "этикетка формат номер неверен",
    114: "шк формат номер неверен",
    115: "печать запрещена опционально",
    120: "команда неизвестна",
    121: "команда данные длина неверна",
    123: "режим команда не реализуется",
    124: "параметр значение неверно",
    125: "порт не поддерживается",
    128: "плу номер неверен",
    129: "сообщение строка номер неверен",
    131: "товар цена неверна",
    133: "товар тара неверна",
    134: "товар групповой код неверен",
    135: "сообщение номер неверен",
    136: "изображение номер неверен",
    140: "плу пусто",
    147: "сумматор добавление невозможно",
    161: "изображение размер больше лимита",
    162: "символ номер неверен",
    164: "блок номер неверен",
    167: "интерфейс не реализуется",
    168: "база структура ошибка",
    170: "пароль неверен попытки лимит исчерпан",
}

LOOKUP = Lookup(
    glossaries=(Glossary(verbatim("DrvLP"), [*_DRIVER, *_RESULTS]), Glossary(NO_TEXT, _LINK)),
    marks=r"\b(?:shtrih|штрих)(?:.?(?:print|принт)\w*|\b(?!\W*(?:[mм]\b|код)))"
    r"|\w*DrvLP\w*|\bвес(?:ы|ов|ах|ами)\b|\bscales?\b",
    error_words=_WORDS,
)
