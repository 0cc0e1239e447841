"""The rules of the link: what harmed the bytes, and then what became of each request.

They know no protocol's habits: they read the meanings and the states that the link's table has left on the exchange.
"""

from analyzer.rules.link import (
    breaches,
    capture,
    damage,
    misuse,
    outcomes,
    pauses,
    recovery,
    refusals,
    repeats,
    replies,
    silence,
)
from analyzer.rules.rule import Rule

DAMAGE_RULES: tuple[type[Rule], ...] = (
    capture.CaptureTrouble,
    capture.Echo,
    misuse.SentAsText,
    pauses.ByteTimeout,
    damage.DamagedFrame,
)
DELIVERY_RULES: tuple[type[Rule], ...] = (
    misuse.WrongFraming,
    misuse.PrinterMode,
    breaches.TableBreach,
    breaches.ShortWait,
    replies.LateReply,
    silence.Silence,
    pauses.LateSyn,
    refusals.RefusedFrame,
    refusals.ScaleBusy,
    refusals.NotReady,
    replies.ReplyMismatch,
    repeats.RetryLoop,
    repeats.Retransmission,
    recovery.Recovery,
    outcomes.ShownOutcome,
)
