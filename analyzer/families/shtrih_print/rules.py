"""The scale's own rules, and advice in its own terms."""

from analyzer.families.shtrih_print.barcodes import BarcodeSettings
from analyzer.families.shtrih_print.broadcast import BroadcastAudience, BroadcastResult
from analyzer.families.shtrih_print.goods import GoodsWrites
from analyzer.families.shtrih_print.hints import HINTS
from analyzer.families.shtrih_print.lockout import PasswordFault, PasswordLockout
from analyzer.families.shtrih_print.repeats import RepeatedSale, ResentAllowBroadcast
from analyzer.families.shtrih_print.requests import BarcodePrefix, BlockLength, UnreportedLimit
from analyzer.families.shtrih_print.watch import FastUploadLeftOn, LabelOutOfPosition, LateCollisions
from analyzer.families.shtrih_print.weighing import GoodsOnThePlatter
from analyzer.rules.device.states import CLEARING_FAILED, HARDWARE_FAULT, PRINTER_NOT_READY
from dissectors.language import Phrase

__all__ = ["ADVICE", "HINTS", "RULES"]

RULES = (
    BroadcastAudience,
    PasswordLockout,
    PasswordFault,
    BarcodePrefix,
    BlockLength,
    UnreportedLimit,
    GoodsOnThePlatter,
    BarcodeSettings,
    RepeatedSale,
    ResentAllowBroadcast,
    GoodsWrites,
    FastUploadLeftOn,
    LabelOutOfPosition,
    LateCollisions,
    BroadcastResult,
)
ADVICE = {
    CLEARING_FAILED: Phrase(
        "Clear again, and wait for the end with 12h. If it fails again, have the scale's memory checked.",
        "Повторите очистку и дождитесь её конца по 12h. Если она снова не удастся, нужна проверка памяти весов.",
    ),
    HARDWARE_FAULT: Phrase(
        "Empty the platter and see that nothing touches it. If the flag stays, switch the scale off and on with the "
        "platter empty; if it still does, call for service.",
        "Освободите платформу и убедитесь, что её ничто не касается. Если признак остался, выключите и включите весы с "
        "пустой платформой; если и это не помогло, обратитесь в сервис.",
    ),
    PRINTER_NOT_READY: Phrase(
        "Take the printed label, latch the print head, feed one label, and clean the label sensor.",
        "Снимите напечатанную этикетку, защёлкните головку, выполните промотку и очистите датчик этикетки.",
    ),
}
