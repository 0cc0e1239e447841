"""Which findings explain which, and so the order in which a report lists problems that are equally grave."""

_SILENCE = ("no-ack", "no-reply", "retransmission")
_DAMAGE = ("nak", "noise", *_SILENCE)
_REFUSAL = ("device-error",)

# A cause comes before what it explains.
EXPLAINS: dict[str, tuple[str, ...]] = {
    # It follows from a lost reply, but it is the one that costs money.
    "double-receipt": ("no-reply",),
    "wrong-baud": ("no-link", "line-error", "bad-checksum", "truncated-frame", *_DAMAGE),
    "port-unplugged": ("no-link", *_SILENCE),
    "scale-busy": _SILENCE,
    "no-link": _SILENCE,
    "byte-timeout": ("bad-checksum", "truncated-frame", *_DAMAGE),
    "line-error": ("bad-checksum", "truncated-frame", *_DAMAGE),
    "bad-checksum": (*_DAMAGE, *_REFUSAL),
    "truncated-frame": (*_DAMAGE, *_REFUSAL),
    "reply-mismatch": _SILENCE,
    "password-lockout": _REFUSAL,
    "duplicate-tag": _REFUSAL,
    "bad-tag-value": _REFUSAL,
    "operation-mismatch": _REFUSAL,
    "sum-mismatch": _REFUSAL,
    "unknown-command": _REFUSAL,
    "length-mismatch": _REFUSAL,
    "stuck-state": _REFUSAL,
}

# These rank with the errors even as warnings: the error that leads to them comes first, and matters less.
COSTLY = frozenset({"double-receipt"})

_ORDER = {id: place for place, id in enumerate([*EXPLAINS, "no-reply", "no-ack", "device-error"])}
_LAST = {id: len(_ORDER) + 1 + place for place, id in enumerate(("nak", "noise", "retransmission"))}


def stage(id: str) -> int:
    """Causes, then failed commands, then whatever is not listed, then mere symptoms."""
    return _ORDER.get(id, _LAST.get(id, len(_ORDER)))
