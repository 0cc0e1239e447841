"""Commands that drivers send only to find out what a register can do. A refusal is then an answer, not a fault."""

from collections.abc import Callable
from typing import Any

from dissectors.message import Message
from dissectors.shtrih_kkt.fields import PASSWORD

_UNSUPPORTED = 0x37
_WRONG_PARAMETER = 0x33
_NO_SUCH_TABLE = 0x5D
_WRONG_MODE = 0x73
# Unsupported, a wrong parameter, password, mode or length.
_PROBE_REFUSALS = frozenset({_UNSUPPORTED, _WRONG_PARAMETER, 0x4F, _WRONG_MODE, 0x7E})

# Sound queries whose refusal tells a driver that there is no such feature, or that it has listed all tables or fonts.
EXPECTED_REFUSALS = frozenset(
    {(code, _UNSUPPORTED) for code in (0x0F, 0x26, 0x6B, 0xD1, 0xF7, 0xFF, 0xFF01)}
    | {(0x2D, _NO_SUCH_TABLE), (0x26, _WRONG_PARAMETER)}
)

_EMPTY_CLOSE = 0xFF45
_EMPTY_CLOSE_SIZE = 133
_CLOSE_SUMS_AT = 6
_TEST_BARCODE_SIZE = 12

Fields = dict[str, Any]


def _is_blank(fields: Fields) -> bool:
    return not fields["image"].strip("0")


def _loads_blank_first_line(fields: Fields) -> bool:
    return fields["line"] == 1 and fields.get("line_count", 1) == 1 and _is_blank(fields)


def _prints_first_lines(fields: Fields) -> bool:
    return (fields["first_line"], fields["last_line"]) in ((1, 1), (1, 2))


def _loads_test_barcode(fields: Fields) -> bool:
    data = bytes.fromhex(fields["data"])
    return len(data) == _TEST_BARCODE_SIZE and data.isdigit()


# What the javapos driver sends as it starts (seen on the wire).
_TRIAL_PRINTS: dict[int | None, Callable[[Fields], bool]] = {
    **dict.fromkeys((0x4E, 0xC0, 0xC4), _loads_blank_first_line),
    **dict.fromkeys((0x4D, 0x4F, 0xC1, 0xC3), _prints_first_lines),
    0xC5: lambda fields: fields["repeats"] == 1 and _is_blank(fields),
    0xCB: lambda fields: fields["height"] == 1,
    0xDD: _loads_test_barcode,
    0xDE: lambda fields: (fields["data_length"], fields.get("dot_size")) == (_TEST_BARCODE_SIZE, 2),
}


def _has_no_sums(close: Message) -> bool:
    return not any(close.frame.payload[_CLOSE_SUMS_AT:])


def is_probe(request: Message) -> bool:
    """Whether a request has the form of a driver's probe.

    An all-zero FF45h also really closes a receipt of free goods, so to excuse an error use `is_refused_probe`.
    """
    payload, head = request.frame.payload, request.head
    if request.command is None or request.frame.damaged:
        return False
    if len(payload) == head.size:
        # The OPOS driver sends a bare code, and takes any error but "unsupported" for a yes.
        return PASSWORD in request.layout.nodes
    if head.code == _EMPTY_CLOSE:
        return len(payload) == _EMPTY_CLOSE_SIZE and _has_no_sums(request)
    is_trial = _TRIAL_PRINTS.get(head.code)
    return is_trial is not None and request.fits and is_trial(request.fields)


def is_refused_probe(request: Message, reply: Message) -> bool:
    """A probe that met one of the errors that it was sent to draw."""
    # A close of nothing, with no receipt open, whatever the length of its empty text.
    if (request.head.code, reply.head.error) == (_EMPTY_CLOSE, _WRONG_MODE) and _has_no_sums(request):
        return True
    return reply.head.error in _PROBE_REFUSALS and is_probe(request)
