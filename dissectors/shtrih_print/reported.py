"""The limits that a scale tells of itself: in its status, its device type and the queries of its capacity."""

from collections.abc import Mapping
from typing import Any

from dissectors.declaration import Reported
from dissectors.declaration.limits.reported import ReportSource

PLU_COUNT = Reported("plu_count", "the size of the goods table", "размер таблицы товаров")
MESSAGE_COUNT = Reported("message_count", "the size of the message table", "размер таблицы сообщений")
LINE_COUNT = Reported("line_count", "the lines in a message", "число строк в сообщении", widest=8)
HOT_KEY_COUNT = Reported("hot_key_count", "the number of hot keys", "число клавиш быстрого доступа", widest=240)
DECIMALS = Reported("decimals", "decimal places in prices", "знаков после точки в ценах")
FIRMWARE = Reported("firmware", "the firmware", "версия ПО")
MODEL = Reported("model", "the model", "модель")
PAK110 = 1

MAX_WEIGHT = Reported("max_weight", "the maximum weight, kg", "наибольший предел взвешивания, кг")
MAX_GRAMS = MAX_WEIGHT.derived(lambda kilograms: 1000 * kilograms, "the maximum weight", "НПВ")
MAX_TARE = MAX_WEIGHT.derived(lambda kilograms: 100 * kilograms, "a tenth of the maximum weight", "десятая часть НПВ")

# Any version from 1.6 on is told as this one. Until a scale has told its version, the 1.3 document holds.
NEWER = "1.6"
VERSION = Reported("version", "the protocol version", "версия протокола")
LAST_LABEL_FORMAT = VERSION.derived(
    lambda version: 14 if version == NEWER else 12, "the last format", "последний формат", widest=12
)
LAST_IMAGE = VERSION.derived(
    lambda version: 4 if version == NEWER else 2, "the number of images", "число изображений", widest=2
)

# By variant: in firmware 4.0 to 4.4, and in 4.5.
_HOT_KEYS = {0: (90, 90), 1: (64, 240), 2: (80, 90), 3: (0, 36)}


def _firmware(status: Mapping[str, Any]) -> str:
    return f"{status['firmware_major']}.{status['firmware_minor']}"


def _hot_keys(status: Mapping[str, Any]) -> int | None:
    firmware, counts = _firmware(status), _HOT_KEYS.get(status["variant"])
    return counts[firmware == "4.5"] if counts and "4.0" <= firmware <= "4.5" else None


def _version(device: Mapping[str, Any]) -> str:
    version = device["protocol_version"], device["protocol_subversion"]
    return NEWER if version >= (1, 6) else "{}.{}".format(*version)


IN_STATUS: Mapping[Reported, ReportSource] = {
    PLU_COUNT: "plu_capacity",
    MESSAGE_COUNT: "message_capacity",
    LINE_COUNT: "message_lines",
    # A labelling printer reports 0 for a scale that it cannot describe.
    MAX_WEIGHT: lambda status: status["max_weight"] or None,
    DECIMALS: "decimal_places",
    FIRMWARE: _firmware,
    HOT_KEY_COUNT: _hot_keys,
}
IN_DEVICE_TYPE: Mapping[Reported, ReportSource] = {VERSION: _version, MODEL: "model"}
