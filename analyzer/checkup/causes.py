"""Which findings explain which. From this a report knows what to tell first, and what to tell as one story."""

from dissectors.declaration import Role

REFUSAL = "device-error"
# These say that something is amiss and never what. A report tells them with their cause, or else after its equals.
SYMPTOMS = ("nak", "noise", "retransmission")
# Money that moved twice comes before all else, even as a warning: what led to it matters less.
COSTLY = frozenset({"double-receipt", "repeated-operation"})
# These tell how it came to that, and are one story with it.
LEAD_TO_REPEATS = frozenset({"no-reply", "link-rule"})
# These come last in a capture, and nothing works until they are dealt with, so they go before earlier equals.
BLOCKING = frozenset({"password-lockout"})
# Even as information, a report tells these in full.
WORTH_TELLING = frozenset({"port-changed"})

_SILENCE = ("no-reply", "no-ack", "retransmission")
_NO_CONTACT = ("no-link", *_SILENCE)
_DAMAGE = ("nak", "noise", *_SILENCE)
_BROKEN_FRAME = ("bad-checksum", "truncated-frame")
_REFUSED = (REFUSAL, "broadcast-failed")

# Each id stands before all that it explains.
EXPLAINS: dict[str, tuple[str, ...]] = {
    "double-receipt": _REFUSED,
    "repeated-operation": ("sum-mismatch", *_REFUSED),
    "device-restart": (
        "port-unplugged", "wrong-baud", "line-error", "reply-mismatch", "wrong-state", "no-link",
        *_BROKEN_FRAME, *_DAMAGE, REFUSAL,
    ),
    "port-unplugged": ("truncated-frame", *_NO_CONTACT),
    "wrong-baud": ("no-link", "line-error", *_BROKEN_FRAME, *_DAMAGE),
    "scale-busy": ("retry-loop", *_NO_CONTACT),
    "link-rule": ("late-reply", "reply-mismatch", "no-link", "retry-loop", *_BROKEN_FRAME, *_DAMAGE, REFUSAL),
    "late-reply": ("reply-mismatch", "unasked-reply", *_NO_CONTACT, REFUSAL),
    "late-syn": _SILENCE,
    "byte-timeout": ("retry-loop", *_BROKEN_FRAME, *_DAMAGE),
    "line-error": (*_BROKEN_FRAME, *_DAMAGE),
    "no-link": _SILENCE,
    "bad-checksum": ("retry-loop", *_DAMAGE, REFUSAL),
    "truncated-frame": ("retry-loop", *_DAMAGE, REFUSAL),
    "reply-mismatch": _SILENCE,
    "password-lockout": _REFUSED,
    "shift-expired": ("wrong-state", REFUSAL),
    "stuck-state": ("retry-loop", "no-reply", REFUSAL),
    "unknown-command": _REFUSED,
    "length-mismatch": _REFUSED,
    "wrong-encoding": _REFUSED,
    "duplicate-tag": _REFUSED,
    "bad-tag-value": _REFUSED,
    "operation-mismatch": _REFUSED,
    "bad-value": _REFUSED,
    "wrong-state": _REFUSED,
    "sum-mismatch": _REFUSED,
    "retry-loop": ("nak", *_SILENCE),
    "no-reply": (),
    "no-ack": (),
    REFUSAL: (),
}  # fmt: skip

# These often show only after the trouble on the link that they cause.
SHOW_LATE = frozenset(
    {"device-restart", "port-unplugged", "wrong-baud", "scale-busy", "link-rule", "late-reply", "no-link"}
)
LINK_TROUBLE = frozenset({"port-unplugged", "reply-mismatch", "no-link", *_BROKEN_FRAME, *_DAMAGE})

# States that last until a command with this role succeeds. They explain a refusal that only says "not in this mode".
LASTS_UNTIL = {"shift-expired": Role.CLOSES_SHIFT}

_STAGES = {id: place for place, id in enumerate(EXPLAINS)}
_STAGES |= {id: len(EXPLAINS) + place for place, id in enumerate(SYMPTOMS, 1)}


def stage(id: str) -> int:
    """Causes, then failed commands, then whatever is not listed, then mere symptoms."""
    return _STAGES.get(id, len(EXPLAINS))


def explains(cause: str, effect: str) -> bool:
    return effect in EXPLAINS.get(cause, ())
