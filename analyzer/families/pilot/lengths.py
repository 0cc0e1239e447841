"""Why a request does not fit its command: each usual slip is undone, to see whether it then fits exactly.

406  30 30 30 30  00  00 10  F0 03 ...      is too short for 4,096 bytes of tags
406  30 30 30 30  00  10 00  F0 03 ...      fits, so the length of the HDATA was sent high byte first
"""

from collections.abc import Iterator
from dataclasses import replace

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, Finding
from analyzer.rules.decoding import LengthMismatch
from analyzer.rules.rule import Rule
from dissectors.declaration import Layout
from dissectors.language import Phrase, join
from dissectors.pilot.fields import PASSWORD
from dissectors.pilot.kinds import PackedDecimal

_PASSWORD = b"0000"
_ONE_BYTE_MORE, _SIZE_BITS = 0x08, 0x38

_FITS = Phrase("It fits exactly if {slip}.", "Он точно сходится с форматом, если {slip}.")
_NO_PASSWORD = Phrase("the password was left out", "пропущен пароль")
_EXTRA_PASSWORD = Phrase("a password was sent, which this command does not take", "передан лишний пароль")
_HIGH_BYTE_FIRST = Phrase(
    "the bytes of the HDATA's length are in reverse order", "байты длины HDATA идут в обратном порядке"
)
_SHORT_LENGTH = Phrase("the HDATA's length was sent as one byte", "длина HDATA передана одним байтом")
_DECIMAL_SIZE = Phrase("each DECIMAL gives its number of bytes as it is", "в DECIMAL число байтов указано как есть")
_WHO_HAS_PASSWORD = Phrase(
    "Commands from 200 up begin with the four characters of the password; lower ones have none.",
    "Команды с кодом от 200 начинаются с четырёх символов пароля; у остальных его нет.",
)
_HDATA = Phrase(
    "Send the length of an HDATA as two bytes, low byte first.",
    "Передавайте длину HDATA двумя байтами, младшим вперёд.",
)
_ADVICE = {
    _NO_PASSWORD: _WHO_HAS_PASSWORD,
    _EXTRA_PASSWORD: _WHO_HAS_PASSWORD,
    _HIGH_BYTE_FIRST: Phrase(
        "Send the length low byte first. The document's example has it high byte first, and misleads.",
        "Передавайте длину младшим байтом вперёд. В примере из документации первым идёт старший: он неточен.",
    ),
    _SHORT_LENGTH: _HDATA,
    _DECIMAL_SIZE: Phrase(
        "Bits 5 to 3 of a DECIMAL's first byte are the number of bytes less one.",
        "Биты 5–3 первого байта DECIMAL — это число байтов минус один.",
    ),
}


def _mended(data: bytes, layout: Layout) -> Iterator[tuple[Phrase, bytes]]:
    has_digits = data[:4].isalnum() and len(data) >= len(_PASSWORD)
    if PASSWORD not in layout.fields and has_digits:
        yield _EXTRA_PASSWORD, data[4:]
    elif PASSWORD in layout.fields and not has_digits:
        yield _NO_PASSWORD, _PASSWORD + data
    # An HDATA is always the last field, so its length is that of all the rest.
    if any(field.kind.holds_tags or field.key in ("data", "text") for field in layout.fields):
        for at in range(len(data) - 2):
            if int.from_bytes(data[at : at + 2], "big") == len(data) - at - 2:
                yield _HIGH_BYTE_FIRST, data[:at] + data[at : at + 2][::-1] + data[at + 2 :]
            elif data[at] == len(data) - at - 1 and at > len(_PASSWORD) - 1:
                yield _SHORT_LENGTH, data[: at + 1] + b"\0" + data[at + 1 :]
    yield _DECIMAL_SIZE, _with_shorter_decimals(data, layout)


def _with_shorter_decimals(data: bytes, layout: Layout) -> bytes:
    """Each one that is mended shows where the next begins."""
    mended = bytearray(data)
    for field in layout.fields:
        if isinstance(field.kind, PackedDecimal):
            before = [span for span in layout.walk(bytes(mended) + bytes(9)).spans if span.key == field.key]
            if not before or before[0].start >= len(mended) or not mended[before[0].start] & _SIZE_BITS:
                return data
            mended[before[0].start] -= _ONE_BYTE_MORE
    return bytes(mended)


class LengthSlips(Rule):
    runs_after = LengthMismatch
    sees_trouble = True

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request = exchange.request
        misfit = next((each for each in exchange.findings if each.id == "length-mismatch"), None)
        if request is None or request.fits or misfit is None or misfit.severity == INFO or misfit.headline:
            return
        layout = request.layout
        for slip, data in _mended(request.frame.payload[request.head.size :], layout):
            if layout.parse(data)[1:] == (len(data), None):
                text, facts = join(" ", [misfit.text, _FITS.fill(slip=slip)]), {**misfit.facts, "slip": slip.en}
                headline = Phrase("{title} is malformed: {slip}", "Запрос {title} составлен неверно: {slip}")
                yield replace(
                    misfit, severity=ERROR if exchange.error else misfit.severity, text=text, advice=_ADVICE[slip],
                    facts=facts, headline=headline.fill(title=exchange.title, slip=slip), supersedes=misfit,
                )  # fmt: skip
                return
