"""What can be known of a Pilot register beside its shift and receipt, and the states in which it refuses commands."""

from functools import partial

from analyzer.model.aspects import DOCUMENT
from analyzer.model.behaviour import Situation
from analyzer.model.registers import NON_FISCAL_OPEN, RECEIPT_OPEN, SHIFT_OPEN
from analyzer.state import Aspect

_NO_YES = {False: ("no", "нет"), True: ("yes", "да")}

SERIAL_SET = Aspect("serial_set", "Serial number set", "Заводской номер задан", _NO_YES)
CLOCK_SET = Aspect("clock_set", "Clock set", "Часы установлены", _NO_YES)
REGISTERED = Aspect("registered", "Registered", "ККТ зарегистрирована", _NO_YES)
STORAGE = Aspect("storage", "Fiscal storage", "ФН", {
    "sound": ("connected", "подключён"),
    "absent": ("not connected", "не подключён"),
    "foreign": ("does not match the register", "не соответствует ККТ"),
    "blocked": ("blocked", "заблокирован"),
})  # fmt: skip
STORAGE_PHASE = Aspect("storage_phase", "Storage phase", "Фаза жизни ФН", {
    "new": ("not yet registered", "ещё не зарегистрирован"),
    "fiscal": ("fiscal mode", "фискальный режим"),
    "closed": ("closed", "закрыт"),
})  # fmt: skip
PRINTER = Aspect("printer", "Printer", "Принтер", {
    "ready": ("is ready", "готов"),
    "paper_out": ("has no paper", "остался без бумаги"),
    "cover_open": ("has its cover open", "стоит с открытой крышкой"),
    "printer_silent": ("does not answer", "не отвечает"),
    "no_printer": ("is not connected", "не подключён"),
})  # fmt: skip
NON_FISCAL_TYPE = Aspect("non_fiscal_type", "Non-fiscal document", "Нефискальный документ", {
    1: ("cash in", "внесение"), 2: ("cash out", "изъятие"), 3: ("report", "отчёт"),
})  # fmt: skip
DUE = Aspect("due", "Left to pay", "Осталось оплатить")
ROUNDED = Aspect("rounded", "Total rounded", "Итог округлён", _NO_YES)
MARKED_ITEM = Aspect("marked_item", "A marked item is begun", "Начат маркированный товар", _NO_YES)
CODE_CHECK = Aspect("code_check", "Check of a marking code", "Проверка кода маркировки", {
    "blocked": ("blocked", "заблокирована"),
    "idle": ("none", "нет"),
    "begun": ("begun", "начата"),
    "asked": ("the OISM is being asked", "идёт запрос к ОИСМ"),
    "answered": ("the OISM has answered", "получен ответ ОИСМ"),
})  # fmt: skip
OFD_READ = Aspect("ofd_read", "A message for the OFD is being read", "Идёт чтение сообщения для ОФД", _NO_YES)
OISM_READ = Aspect("oism_read", "A notice for the OISM is being read", "Идёт чтение уведомления для ОИСМ", _NO_YES)
LOGO_LOAD = Aspect("logo_load", "A logo is being loaded", "Идёт загрузка логотипа", _NO_YES)
OFD_RELAYED = Aspect("ofd_relayed", "The host relays to the OFD", "Обмен с ОФД идёт через хост", _NO_YES, lasting=True)
UNSENT = Aspect("unsent", "Documents not sent to the OFD", "Не отправлено в ОФД")

_condition = partial(Situation, is_hosts_fault=False)
_RIGHT_REGISTER = (
    "Make sure that this is the right register. Registration (201) cannot be undone: leave it to the service centre.",
    "Убедитесь, что это нужная ККТ. Регистрацию (201) отменить нельзя: поручите её сервисному центру.",
)

NO_SERIAL = _condition(SERIAL_SET, [False], ("the serial number is not set", "не задан заводской номер"), advice=(
    "A service centre must set it (207); that can be done only once.",
    "Его должен записать сервисный центр (207); это делается один раз.",
))  # fmt: skip
HAS_SERIAL = Situation(SERIAL_SET, [True], ("the serial number is already set", "заводской номер уже задан"), advice=(
    "Leave it as it is: it can be set only once.", "Оставьте его как есть: он записывается один раз.",
))  # fmt: skip
NO_CLOCK = Situation(CLOCK_SET, [False], ("the clock is not set", "часы не установлены"), [301])
NOT_REGISTERED = _condition(
    REGISTERED, [False], ("the register is not registered", "ККТ не зарегистрирована"), advice=_RIGHT_REGISTER
)
IS_REGISTERED = Situation(REGISTERED, [True], ("the register is already registered", "ККТ уже зарегистрирована"),
    advice=("Type 0 is for the first registration only; a change of details is type 1 to 4.",
            "Вид 0 — только для первичной регистрации; для перерегистрации есть виды с 1 по 4."))  # fmt: skip
NEVER_REGISTERED = NOT_REGISTERED._replace(is_hosts_fault=True, advice=(
    "Types 1 to 4 change a registration; the first one is type 0.",
    "Виды с 1 по 4 — это перерегистрация; первичная регистрация — вид 0.",
))  # fmt: skip
STORAGE_ABSENT = _condition(STORAGE, ["absent"], ("the fiscal storage is not connected", "ФН не подключён"), advice=(
    "Switch the register off, check the storage's connector and switch it on: it looks for the storage only then.",
    "Выключите ККТ, проверьте разъём ФН и включите её: ФН ищется только при включении.",
))  # fmt: skip
STORAGE_PRESENT = Situation(
    STORAGE, ["sound", "foreign", "blocked"], ("a fiscal storage is connected", "подключён ФН"),
    advice=("With a storage in place the details can only be copied from it: action 2 or 3.",
            "При установленном ФН данные можно только скопировать из него: действие 2 или 3."))  # fmt: skip
STORAGE_FOREIGN = _condition(
    STORAGE, ["foreign"], ("the storage's details differ from the register's", "реквизиты ФН и ККТ не совпадают"),
    advice=("Compare the replies to 115 and 120, and check that this is the register's own storage.",
            "Сравните ответы на 115 и 120 и проверьте, что в ККТ стоит её собственный ФН."))  # fmt: skip
STORAGE_BLOCKED = _condition(
    STORAGE, ["blocked"], ("the storage is blocked by a critical error", "ФН заблокирован из-за критической ошибки"),
    advice=("Read the storage's status (111) and errors (114), and pass them to the service centre.",
            "Запросите состояние ФН (111) и его ошибки (114) и передайте их сервисному центру."))  # fmt: skip
STORAGE_NEW = _condition(
    STORAGE_PHASE, ["new"], ("the fiscal storage is not yet registered", "ФН ещё не зарегистрирован"),
    advice=_RIGHT_REGISTER)  # fmt: skip
STORAGE_IN_USE = Situation(
    STORAGE_PHASE, ["fiscal"], ("the storage is already in fiscal mode", "ФН уже в фискальном режиме"),
    advice=("Types 0 and 1 are for a new storage; a change of details on this one is type 2, 3 or 4.",
            "Виды 0 и 1 — для нового ФН; данные на действующем меняют видами 2, 3 и 4."))  # fmt: skip
STORAGE_CLOSED = _condition(STORAGE_PHASE, ["closed"], ("the fiscal storage is closed", "ФН закрыт"), advice=(
    "A closed storage signs nothing more. Once its documents have reached the OFD, the service centre fits a new one.",
    "Закрытый ФН больше ничего не подпишет. Когда его документы уйдут в ОФД, сервисный центр установит новый.",
))  # fmt: skip
PRINTER_DOWN = _condition(
    PRINTER, ["paper_out", "cover_open", "printer_silent", "no_printer"], ("the printer {value}", "принтер {value}"),
    advice=("Check the paper, the cover and the printer's cable, and wait for a clear status (101) before printing.",
            "Проверьте бумагу, крышку и кабель принтера и перед печатью дождитесь чистого статуса (101)."),
    shows={"paper_out": "paper-out"})  # fmt: skip
DOCUMENTS_UNSENT = Situation(
    UNSENT, range(1, 2**32), ("documents still wait for the OFD: {value}", "в ОФД не отправлено документов: {value}"),
    advice=("Restore the link to the OFD, and wait until 117 shows an empty queue.",
            "Восстановите связь с ОФД и дождитесь, пока 117 не покажет пустую очередь."))  # fmt: skip

SHIFT_ALREADY_OPEN = SHIFT_OPEN._replace(missing=(), advice=(
    "Read the status (101) first, and go on in the open shift; close it (401) only if it is over 24 hours old.",
    "Сначала запросите статус (101) и работайте в открытой смене; закрывать её (401) нужно, если она старше 24 часов.",
))  # fmt: skip
_TWO_CLOSES = (
    "A receipt is closed with 407, and a non-fiscal document with 421.",
    "Чек закрывают командой 407, а нефискальный документ — командой 421.",
)
IS_A_RECEIPT = RECEIPT_OPEN._replace(missing=(), advice=_TWO_CLOSES)
IS_NON_FISCAL = NON_FISCAL_OPEN._replace(missing=(), advice=_TWO_CLOSES)
NO_DOCUMENT = Situation(DOCUMENT, ["none"], ("no document is open", "нет открытого документа"), [402, 420])
REPORT_OPEN = Situation(
    NON_FISCAL_TYPE, [3], ("the open document is a report, which takes no money", "открыт отчёт, а в нём нет сумм"),
    advice=("Open the document with type 1 for cash in, or 2 for cash out.",
            "Открывайте документ с типом 1 для внесения или 2 для изъятия."))  # fmt: skip
TOTAL_ROUNDED = Situation(ROUNDED, [True], ("the total has already been rounded", "итог уже округлён"), advice=(
    "Send 411 after the last item and before the first payment.",
    "Подавайте 411 после последней позиции и до первой оплаты.",
))  # fmt: skip

ITEM_UNFINISHED = Situation(
    MARKED_ITEM, [True], ("a marked item is begun and not finished", "маркированный товар начат и не закончен"),
    advice=("After 403 with mode 1, send 403 with mode 2 for the same item.",
            "После 403 с режимом 1 подайте 403 с режимом 2 для того же товара."))  # fmt: skip
ITEM_NOT_BEGUN = Situation(
    MARKED_ITEM, [False], ("no marked item has been begun", "маркированный товар не начат"),
    advice=("Send 403 with mode 1 and the marking code first, and then 403 with mode 2.",
            "Сначала подайте 403 с режимом 1 и кодом маркировки, затем 403 с режимом 2."))  # fmt: skip
MARKING_BLOCKED = _condition(CODE_CHECK, ["blocked"], ("marking is blocked", "работа с маркировкой заблокирована"),
    advice=("Restore the link to the OISM (parameters 24 and 25), and let the notices go; 119 shows the queue.",
            "Восстановите связь с ОИСМ (параметры 24 и 25) и дождитесь отправки уведомлений; очередь покажет 119."),
)  # fmt: skip
NO_CHECK = Situation(CODE_CHECK, ["idle"], ("no marking code is being checked", "проверка кода маркировки не начата"),
    advice=("Begin each check with 415, step 1.", "Начинайте каждую проверку с шага 1 команды 415."))  # fmt: skip
CHECK_UNFINISHED = Situation(
    CODE_CHECK, ["begun", "asked", "answered"],
    ("the check of a marking code is not finished", "проверка кода маркировки не завершена"),
    advice=("End each check with 415, step 3 to keep its result or step 4 to discard it.",
            "Завершайте каждую проверку командой 415: шаг 3 сохраняет результат, шаг 4 удаляет."))  # fmt: skip
NO_OISM_REQUEST = Situation(
    CODE_CHECK, ["begun", "answered"], ("no request awaits the OISM's answer", "нет запроса, ждущего ответа ОИСМ"),
    advice=("Make the request with 415, step 5, before passing on the answer with step 6.",
            "Сформируйте запрос шагом 5 команды 415 и только потом передавайте ответ шагом 6."))  # fmt: skip

NO_OFD_READ = Situation(OFD_READ, [False], ("no message is being read", "чтение сообщения не начато"), [320])
NO_OISM_READ = Situation(OISM_READ, [False], ("no notice is being read", "чтение уведомления не начато"), [330])
OISM_READ_UNFINISHED = Situation(
    OISM_READ, [True], ("a notice is still being read", "чтение уведомления не завершено"), [332, 333]
)
NO_LOGO_LOAD = Situation(LOGO_LOAD, [False], ("no logo is being loaded", "загрузка логотипа не начата"), advice=(
    "Set bit 01h of the mode in the logo's first part.", "В первой части логотипа установите бит 01h режима.",
))  # fmt: skip
NOT_RELAYED = Situation(
    OFD_RELAYED, [False], ("parameter 4 is not 2, relay by the host", "параметр 4 не равен 2 (обмен через хост)"),
    advice=("Set parameter 4 to 2 if the host is to relay; otherwise do not send these commands.",
            "Если обмен должен идти через хост, задайте параметру 4 значение 2; иначе не подавайте эти команды."),
)  # fmt: skip
