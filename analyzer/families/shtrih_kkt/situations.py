"""The situations that keep a Shtrih register from a command, each with the way out of it."""

from analyzer.families.shtrih_kkt.readings import (
    DATE_TO_CONFIRM,
    ITEM_CODE,
    MARKING_CHECK,
    MODE,
    OPENED_BY,
    STORAGE_PHASE,
    SUBMODE,
    TRANSFER,
    WORKING,
)
from analyzer.model.aspects import CASH
from analyzer.model.behaviour import Situation
from dissectors.declaration import Role

DUMPING = Situation(MODE, [1], ("the register is sending a dump", "ККТ выдаёт данные"), [0x03], patience=120)
LOCKED = Situation(
    MODE,
    [5],
    ("it is locked by a wrong tax inspector's password", "ККТ заблокирована из-за пароля налогового инспектора"),
    advice=(
        "Run a command that takes the tax inspector's password, with the right one.",
        "Выполните с верным паролем любую команду налогового инспектора.",
    ),
)
DATE_UNCONFIRMED = Situation(
    MODE, [6], ("the register waits for its date to be confirmed", "ККТ ждёт подтверждения даты"), [0x23], patience=30
)
NO_DATE_SET = Situation(MODE, [WORKING], ("no date awaits confirmation", "дата не ждёт подтверждения"), [0x22])
OTHER_DATE = Situation(
    DATE_TO_CONFIRM,
    None,
    ("22h had set another date, {value}", "командой 22h задана другая дата, {value}"),
    advice=("Confirm with 23h the same date that 22h set.", "Подтвердите командой 23h ту же дату, что задана в 22h."),
)
POINT_MOVABLE = Situation(
    MODE,
    [7],
    ("the register waits for the decimal point to be set", "ККТ ждёт установки десятичной точки"),
    [0x20],
    patience=120,
)
MEMORY_LOST = Situation(
    MODE,
    [9],
    ("the register's memory is corrupt and it waits for a reset", "память ККТ повреждена и она ждёт обнуления"),
    advice=(
        "Call the service centre: the way out is a technological reset, which may erase the settings.",
        "Обратитесь в сервисный центр: нужно технологическое обнуление, а оно может стереть настройки.",
    ),
    patience=0,
)
# Unlike a long report, it never ends by itself.
TEST_RUN = Situation(MODE, [10], ("a test run is going on", "идёт тестовый прогон"), [0x2B], patience=120)
FISCAL_REPORT = Situation(
    MODE, [11], ("a full fiscal report is printing", "печатается полный фискальный отчёт"), [0x68]
)
EKLZ_REPORT = Situation(MODE, [12], ("an EKLZ report is printing", "печатается отчёт ЭКЛЗ"), [0xA7])
SLIP = Situation(
    MODE,
    [13, 14, 15],
    ("a slip is being made or printed", "идёт работа с подкладным документом"),
    advice=("Finish the slip and take it out first.", "Сначала завершите подкладной документ и извлеките его."),
    patience=600,
)

NO_PAPER = Situation(
    SUBMODE,
    [1, 2],
    ("there is no paper", "нет бумаги"),
    advice=(
        "Load paper; if the submode is then 3, send B0h.",
        "Заправьте бумагу; если после этого подрежим равен 3, подайте B0h.",
    ),
    shows=dict.fromkeys((1, 2), "paper-out"),
)
AWAITS_CONTINUE = Situation(
    SUBMODE, [3], ("the register waits to continue printing", "ККТ ждёт продолжения печати"), Role.CONTINUES_PRINTING
)
PRINTING = Situation(
    SUBMODE,
    [4, 5],
    ("the register is printing", "идёт печать"),
    advice=(
        "Poll with 10h until the submode is 0, then repeat the command.",
        "Опрашивайте ККТ командой 10h, пока подрежим не станет 0, затем повторите команду.",
    ),
)
NOTHING_TO_CONTINUE = Situation(
    SUBMODE,
    [0],
    ("no printing was interrupted", "печать не прерывалась"),
    advice=("Send B0h only in submode 3.", "Подавайте B0h только в подрежиме 3."),
)
PRINTER_SITUATIONS = [NO_PAPER, AWAITS_CONTINUE, PRINTING, NOTHING_TO_CONTINUE]

TOO_LITTLE_CASH = Situation(
    CASH,
    None,
    ("the drawer holds only {value}", "в кассе только {value} наличными"),
    advice=(
        "Pay out less; or, if the cash is really in the drawer, enter it with 50h first.",
        "Уменьшите сумму или, если наличные в ящике есть, сначала проведите внесение командой 50h.",
    ),
    finding_id="sum-mismatch",
)
OTHER_OPERATOR = Situation(
    OPENED_BY,
    None,
    ("the open receipt is that of operator {value}", "чек открыт оператором {value}"),
    advice=(
        "Use one password for the whole receipt, or cancel it with 88h as the system administrator.",
        "Ведите весь чек с одним паролем или аннулируйте его командой 88h с паролем системного администратора.",
    ),
)
UNDECIDED = Situation(
    MARKING_CHECK,
    ["undecided"],
    ("a checked marking code is neither accepted nor rejected", "проверенный код маркировки не принят и не отвергнут"),
    [0xFF69],
)
NOTHING_CHECKED = Situation(
    MARKING_CHECK, ["none"], ("no marking code awaits a decision", "нет кода маркировки, ждущего решения"), [0xFF61]
)
CODE_BOUND = Situation(
    ITEM_CODE,
    ["bound"],
    ("the item already has its marking code", "к позиции уже привязан код маркировки"),
    advice=(
        "Send the item, then all its tags with FF4Dh, and FF67h last and once.",
        "Передавайте позицию, затем все её теги командой FF4Dh и последней, один раз, — FF67h.",
    ),
)
NO_DUMP = Situation(MODE, [WORKING], ("no dump has been asked for", "дамп не запрошен"), [0x01])
NO_TEST_RUN = Situation(MODE, [WORKING], ("no test run is going on", "тестовый прогон не идёт"), [0x19])
NO_TAGS_ASKED = Situation(
    TRANSFER, ["buffer"], ("no document has been chosen for reading", "документ для чтения не выбран"), [0xFF3A]
)
NO_WRITE_BEGUN = Situation(TRANSFER, ["tags"], ("no write has been begun", "запись в буфер не начата"), [0xFF32])
UNREGISTERED = Situation(
    STORAGE_PHASE,
    ["new"],
    ("the fiscal storage is not registered", "ФН не фискализирован"),
    advice=("The register has to be registered first.", "Сначала нужно зарегистрировать ККТ."),
)
REGISTERED = Situation(
    STORAGE_PHASE,
    ["fiscal"],
    ("the fiscal storage is already registered", "ФН уже фискализирован"),
    advice=(
        "To change its details, use a re-registration report: FF05h with type 2, then FF34h.",
        "Чтобы изменить реквизиты, нужен отчёт о перерегистрации: FF05h с типом 2, затем FF34h.",
    ),
)
STORAGE_CLOSED = Situation(
    STORAGE_PHASE,
    ["closed"],
    ("the fiscal storage is closed", "ФН закрыт"),
    advice=("A closed storage signs nothing: a new one is needed.", "Закрытый ФН ничего не подписывает: нужен новый."),
)
