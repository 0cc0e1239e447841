"""What a scale has told of itself, where that decides how later bytes are read."""

from collections.abc import Mapping
from typing import Any

from dissectors.declaration.layout import Context
from dissectors.framings.base import Control
from dissectors.language import Phrase
from dissectors.memory import Memory
from dissectors.message import Head, Message
from dissectors.shtrih_print.availability import ONLY_IN_1_6
from dissectors.shtrih_print.commands.goods import (
    AS_PRODUCTION_DATE,
    GET_GROUP_CODE_USE,
    READ_EXTENDED,
    SET_GROUP_CODE_USE,
    WRITE_BLOCK,
    WRITE_EXTENDED,
)
from dissectors.shtrih_print.commands.keyboard import KEYPAD, KEYPAD_S, KEYPAD_S_4_5
from dissectors.shtrih_print.commands.status import GET_DEVICE_TYPE, GET_STATUS, SCALE, VARIANT_S
from dissectors.shtrih_print.plu import FORMAT_1_6, FORMAT_1_6_DATED, PLU_FORMAT, PRICE_AT, RECORD_SIZE
from dissectors.shtrih_print.scanner import CR, DIGITS, LF, SCAN, SCAN_END, may_be_scan

_READ_AS_1_6 = Phrase(
    "The scale reports protocol 1.6 or later, so extended PLU records are read in the 1.6 layout, "
    "which is known from a driver's code only.",
    "Весы сообщают о протоколе 1.6 или новее, поэтому расширенные записи ПЛУ читаются в формате 1.6, "
    "известном только по коду драйвера.",
)
_READ_AS_1_3 = Phrase(
    "The scale reports a protocol between 1.3 and 1.6. Its PLU layout is not known, so that of 1.3 is used.",
    "Весы сообщают о протоколе между 1.3 и 1.6. Его формат ПЛУ неизвестен, поэтому используется формат 1.3.",
)
_NOT_KOPECKS = Phrase(
    "The scale is not set to two decimal places. Amounts are shown with two all the same: "
    "the digits are right, but its display puts the point elsewhere.",
    "На весах задано не два знака после точки. Суммы всё равно показаны с двумя: "
    "цифры верны, но на табло точка стоит в другом месте.",
)
_TAKEN_FOR_1_6 = Phrase(
    "The scale took what only protocol 1.6 allows, so from there on extended PLU records are read in the 1.6 layout, "
    "which is known from a driver's code only.",
    "Весы приняли то, что допустимо только в протоколе 1.6, поэтому дальше расширенные записи ПЛУ читаются "
    "в формате 1.6, известном только по коду драйвера.",
)
_GUESSED_1_6 = Phrase(
    "No scale has told its version, and the broadcast records fit only the 1.6 layout, so they are read in it.",
    "Весы не сообщили свою версию, а разосланные записи имеют смысл только в формате 1.6, поэтому читаются в нём.",
)

# Where the first record's PLU number is in the payload, or would be: the reply to 58h has none.
RECORD_AT = {WRITE_BLOCK: 6, WRITE_EXTENDED: 5, READ_EXTENDED: 0}
HIGHEST_PRICE = 999_999


def _needs_1_6(payload: bytes, first: int) -> bool:
    """Some record has a fourth byte after a price that is whole without it."""
    price = first + PRICE_AT
    return any(payload[price + 3 :: RECORD_SIZE]) and all(
        int.from_bytes(payload[at : at + 3], "little") <= HIGHEST_PRICE
        for at in range(price, len(payload), RECORD_SIZE)
    )


class ScaleMemory(Memory):
    watches = frozenset({GET_STATUS, GET_DEVICE_TYPE, GET_GROUP_CODE_USE, SET_GROUP_CODE_USE, *RECORD_AT, *ONLY_IN_1_6})
    claims = True
    claim_starts = frozenset({*DIGITS, CR, LF})

    def __init__(self) -> None:
        super().__init__()
        # Replaced, never changed: earlier messages hold on to it.
        self.context: dict[str, str | None] = {}
        self.knows_layout = False
        # The byte that may complete the line end of the last scan.
        self._second_line_end: int | None = None

    def request_context(self, head: Head, payload: bytes) -> Context:
        return self.context

    def reply_context(self, head: Head, payload: bytes, request: Message | None) -> Context:
        return self.context

    def learn(self, request: Message | None, reply: Message) -> None:
        code = reply.head.code
        if code in RECORD_AT or code in ONLY_IN_1_6:
            message = reply if code == READ_EXTENDED else request
            if self.knows_layout or reply.head.error != 0 or code is None or message is None:
                return
            if code in ONLY_IN_1_6 or (
                _needs_1_6(message.frame.payload, RECORD_AT[code]) and message.fits and not message.frame.damaged
            ):
                self._take_for_1_6(message)
        elif code == SET_GROUP_CODE_USE:
            if request and request.head.code == code and request.fits and reply.head.error == 0:
                self._learn_group_code_use(request.fields)
        elif reply.fields and reply.fits:
            # Beside an error, a status may stop short and still fit.
            if code == GET_STATUS and "decimal_places" in reply.fields:
                self._learn_status(reply.fields)
            elif code == GET_DEVICE_TYPE and reply.fields["device_type"] == SCALE:
                self._learn_version(reply.fields)
            elif code == GET_GROUP_CODE_USE:
                self._learn_group_code_use(reply.fields)

    def inherit(self, earlier: "ScaleMemory") -> None:
        """A host may send each command from a new port, which is a new conversation with the same scale."""
        self.context = {**earlier.context, **self.context}
        self.knows_layout |= earlier.knows_layout

    def guess_layout(self, broadcast: Message) -> None:
        """No reply will confirm it, but a price byte that only 1.6 has is likelier than a price of millions."""
        first = RECORD_AT.get(broadcast.head.code or 0)
        if first and not self.context.get(PLU_FORMAT) and broadcast.fits and _needs_1_6(broadcast.frame.payload, first):
            self._remember(PLU_FORMAT, FORMAT_1_6)
            self._infer(_GUESSED_1_6)

    def claim(self, data: bytes, start: int, from_host: bool | None) -> Control | None:
        first = data[start]
        if first in DIGITS:
            return SCAN if from_host is not False and may_be_scan(data, start) else None
        return SCAN_END if first == self._second_line_end and from_host is not False else None

    def claimed(self, control: Control, data: bytes) -> None:
        self._second_line_end = {CR: LF, LF: CR}.get(data[-1]) if control is SCAN else None

    def _take_for_1_6(self, accepted: Message) -> None:
        self.knows_layout = True
        self._remember(PLU_FORMAT, FORMAT_1_6)
        self._infer(_TAKEN_FOR_1_6)
        accepted.read_again(self.context)

    def _learn_status(self, status: Mapping[str, Any]) -> None:
        keypad = None
        if status["variant"] == VARIANT_S:
            keypad = KEYPAD_S_4_5 if (status["firmware_major"], status["firmware_minor"]) == ("4", "5") else KEYPAD_S
        self._remember(KEYPAD, keypad)
        if status["decimal_places"] != 2:
            self._infer(_NOT_KOPECKS)

    def _learn_version(self, device: Mapping[str, Any]) -> None:
        version = device["protocol_version"], device["protocol_subversion"]
        self.knows_layout = True
        if version >= (1, 6):
            self._remember(PLU_FORMAT, self.context.get(PLU_FORMAT) or FORMAT_1_6)
            self._infer(_READ_AS_1_6)
        else:
            self._remember(PLU_FORMAT, None)
            if version > (1, 3):
                self._infer(_READ_AS_1_3)

    def _learn_group_code_use(self, setting: Mapping[str, Any]) -> None:
        # A scale that takes 8Ch or 8Dh has the newer record, whether or not FCh was captured.
        self.knows_layout = True
        self._remember(PLU_FORMAT, FORMAT_1_6_DATED if setting["group_code_use"] == AS_PRODUCTION_DATE else FORMAT_1_6)

    def _remember(self, key: str, value: str | None) -> None:
        if self.context.get(key) != value:
            self.context = self.context | {key: value}

    def _infer(self, inference: Phrase) -> None:
        if inference not in self.inferences:
            self.inferences.append(inference)
