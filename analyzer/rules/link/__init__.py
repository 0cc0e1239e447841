"""The rules of the link: what harmed the bytes, and then what became of each request."""

from analyzer.rules import damage, delivery, silence
from analyzer.rules.rule import Rule

DAMAGE_RULES: tuple[type[Rule], ...] = (damage.CaptureTrouble, damage.ByteTimeout, damage.DamagedFrame)
DELIVERY_RULES: tuple[type[Rule], ...] = (
    silence.NoLink,
    silence.NoAnswer,
    delivery.RefusedFrame,
    delivery.ScaleBusy,
    delivery.ReplyMismatch,
    delivery.Retransmission,
)
