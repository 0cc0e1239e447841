"""What can be known of a scale."""

from analyzer.state import Aspect
from dissectors.shtrih_print.commands.labels import PREFIX_TYPES
from dissectors.shtrih_print.commands.printing import PRINT_MODES
from dissectors.shtrih_print.commands.status import MODE_BITS, MODELS
from dissectors.shtrih_print.fields import OFF_ON

_NO_YES = {False: ("no", "нет"), True: ("yes", "да")}
_NONE = ("none", "нет")

# Any command ends the advertising line, and fast upload is the host's doing, so it has an aspect of its own.
OPERATOR_MODES = {bit.key: bit.label for bit in MODE_BITS.bits if bit.key not in ("advertising", "fast_upload")}

MODE = Aspect("mode", "Mode", "Режим", {"idle": ("idle", "обычный"), **OPERATOR_MODES})
FAST_UPLOAD = Aspect("fast_upload", "Fast upload", "Быстрая загрузка", OFF_ON)
CLEARING = Aspect(
    "clearing",
    "Clearing",
    "Очистка",
    {"none": _NONE, "goods": ("goods and messages", "базу товаров и сообщений"), "totals": ("sales totals", "итоги")},
)
URGENT_MESSAGE = Aspect("urgent_message", "Urgent message", "Срочное сообщение", _NO_YES)
BROADCAST = Aspect("broadcast", "Listens to broadcasts", "Приём широковещания", _NO_YES)
ACCESS = Aspect(
    "access",
    "Password",
    "Пароль",
    {"accepted": ("accepted", "принят"), "refused": ("refused", "отвергнут"), "locked": ("locked", "заблокирован")},
)

VERSION = Aspect("version", "Protocol version", "Версия протокола", lasting=True)
MODEL = Aspect("model", "Model", "Модель", MODELS, lasting=True)
PLU_CAPACITY = Aspect("plu_capacity", "Size of the goods table", "Размер таблицы товаров", lasting=True)
MESSAGE_CAPACITY = Aspect("message_capacity", "Size of the message table", "Размер таблицы сообщений", lasting=True)
MAX_WEIGHT = Aspect("max_weight", "Maximum weight, kg", "НПВ, кг", lasting=True)

PRINT_MODE = Aspect("print_mode", "Print mode", "Режим печати", PRINT_MODES)
PAPER = Aspect("paper", "Paper present", "Бумага есть", _NO_YES)
LABEL_POSITIONED = Aspect("label_positioned", "Label in position", "Этикетка спозиционирована", _NO_YES)
LABEL_WAITING = Aspect("label_waiting", "A printed label is waiting", "Этикетка не снята", _NO_YES)
COPY_POSSIBLE = Aspect("copy_possible", "A copy can be printed", "Копия возможна", _NO_YES)
LABEL_NUMBER = Aspect("label_number", "Label number", "Номер этикетки")
LABEL_FORMAT = Aspect("label_format", "Label format", "Формат этикетки")
BARCODE_FORMAT = Aspect("barcode_format", "Barcode format", "Формат ШК")
SCALE_NUMBER = Aspect("scale_number", "Scale number", "Номер весов")
PREFIX_TYPE = Aspect("prefix_type", "Barcode prefix type", "Тип префикса ШК", PREFIX_TYPES)
WEIGHT_PREFIX = Aspect("weight_prefix", "Prefix of weighed goods", "Префикс весового товара")
PIECE_PREFIX = Aspect("piece_prefix", "Prefix of piece goods", "Префикс штучного товара")
TOTAL_PREFIX = Aspect("total_prefix", "Prefix of the total label", "Префикс итоговой этикетки")
# In the order in which 77h numbers them.
PREFIXES = (WEIGHT_PREFIX, PIECE_PREFIX, TOTAL_PREFIX)

SELECTED_PLU = Aspect("selected_plu", "Selected PLU", "Выбранное ПЛУ", {0: _NONE})
PRICE = Aspect("price", "Price", "Цена")
LOAD = Aspect("load", "Weight in grams, or pieces", "Вес в граммах или штуки")
GOODS_TYPE = Aspect(
    "goods_type", "Goods type", "Тип товара", {0: ("by weight", "весовой"), 1: ("by the piece", "штучный")}
)
WEIGHT_FIXED = Aspect("weight_fixed", "Weight fixed", "Вес зафиксирован", _NO_YES)
OVERLOAD = Aspect("overload", "Overload", "Перегрузка", _NO_YES)
TARE = Aspect("tare", "Tare, g", "Тара, г")
PURCHASES = Aspect("purchases", "Purchases in the running total", "Покупок в сумматоре")
LATE_COLLISIONS = Aspect("late_collisions", "Late Ethernet collisions", "Поздних коллизий Ethernet")
