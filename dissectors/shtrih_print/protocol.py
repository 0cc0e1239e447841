"""How a scale's payload begins, and how it differs from that of a Shtrih-M register, which shares its framing."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from dissectors.declaration import WRITE, Category, DeviceError, Enum, Layout, Way
from dissectors.framings.base import Frame
from dissectors.language import Phrase
from dissectors.message import Head, Message
from dissectors.protocol import COMMAND_BYTE, ERROR_BYTE, NO_HEAD, Protocol, Resemblance
from dissectors.shtrih_print.commands import COMMANDS
from dissectors.shtrih_print.commands.link import LONGEST_BYTE_TIMEOUT_MS, SET_LINE, SPEED_BY_CODE
from dissectors.shtrih_print.commands.status import GET_DEVICE_TYPE, LABELLING_SCALE, SCALE
from dissectors.shtrih_print.datagram_framing import SCALE_DATAGRAM, STE
from dissectors.shtrih_print.errors import ERRORS, advised_for
from dissectors.shtrih_print.fields import PASSWORD
from dissectors.shtrih_print.memory import ScaleMemory
from dissectors.shtrih_serial.framing import LRC

_CODE = Layout([COMMAND_BYTE])
_CODE_AND_ERROR = Layout([COMMAND_BYTE, ERROR_BYTE])
_REQUEST_HEADS = [Head(code, None, 1, _CODE) for code in range(256)]
# Every request is asked for its way, and an enum is slow to give a member.
_BY_SERIAL, _BY_NETWORK, _IN_SYNC_MODE = Way.SERIAL, Way.NETWORK, Way.NETWORK | Way.SYNC
_PASSWORD_END = 5

# Finding nothing to clear is no failure.
_CLEARING = frozenset({0x18, 0x19, 0x54, 0xE3})


@lru_cache(maxsize=512)
def _reply_head(code: int, error: int) -> Head:
    return Head(code, error, 2, _CODE_AND_ERROR)


def _has_digit_password(payload: bytes) -> bool:
    """A register's password is a binary number of at most eight digits; four ASCII digits would make nine."""
    return len(payload) >= _PASSWORD_END and payload[1:_PASSWORD_END].isdigit()


def _is_unknown_choice(reply: Message) -> bool:
    """The reply is one byte that picks from a list, and the list has no such entry."""
    if reply.layout.size != 1 or len(reply.layout.fields) != 1:
        return False
    (field,) = reply.layout.fields
    return isinstance(field.kind, Enum) and reply.fields[field.key] not in field.kind.names


class ShtrihPrintProtocol(Protocol):
    id = "shtrih-print"
    name = Phrase("Shtrih-Print scale", "Весы «Штрих-Принт»")
    short_name = Phrase("Scale", "Весы")
    commands = COMMANDS
    errors = ERRORS
    framings = (LRC, SCALE_DATAGRAM)
    speeds = (9600, 115200, 57600, 38400, 19200, 4800, 2400)
    ports = (1111,)
    transport = "udp"
    byte_timeout_ms = 100
    hosts_wait_idly = True

    def request_head(self, payload: bytes) -> Head:
        return _REQUEST_HEADS[payload[0]] if payload else NO_HEAD

    def reply_head(self, payload: bytes, asked: int | None) -> Head:
        return _reply_head(payload[0], payload[1]) if len(payload) > 1 else self.request_head(payload)

    def build_head(self, code: int, error: int | None, fields: Mapping[str, Any]) -> bytes:
        return bytes([code] if error is None else [code, error])

    def new_memory(self) -> ScaleMemory:
        return ScaleMemory()

    def error_in(self, reply: Message) -> DeviceError | None:
        if not reply.head.error:
            return None
        found, command = self.error(reply.head.error), reply.command
        if command is None:
            return found
        # An empty PLU or an unsettled weight is routine as the answer to a question, but not when it stops an action.
        stops_action = command.effect is WRITE and Category.RAN_BUT_NOT_PRINTED not in found.category
        if found.routine and stops_action and command.code not in _CLEARING:
            found = found._replace(routine=False)
        return advised_for(command, found)

    def resemblance(self, frame: Frame, is_request: bool) -> Resemblance:
        return self._request_resemblance(frame) if is_request else self._reply_resemblance(frame)

    def _request_resemblance(self, frame: Frame) -> Resemblance:
        request = self.read_request(frame)
        if _has_digit_password(frame.payload):
            if request.command is None:
                return Resemblance.KNOWN_CODE
            return Resemblance.DISTINCTIVE if request.fits else Resemblance.FITS
        if request.command is None or not request.fits:
            return Resemblance.NONE
        return Resemblance.KNOWN_CODE if PASSWORD in request.layout.nodes else Resemblance.FITS

    def _reply_resemblance(self, frame: Frame) -> Resemblance:
        usual = super().resemblance(frame, is_request=False)
        reply = self.read_reply(frame)
        if usual is not Resemblance.FITS:
            # Stray bytes after an error code are rather the rest of a register's password.
            return Resemblance.NONE if reply.head.error else usual
        if reply.head.code == GET_DEVICE_TYPE and not reply.head.error:
            if reply.fields["device_type"] != SCALE:
                return Resemblance.CONTRADICTS
            # Scales of other subtypes have protocols of their own.
            labels = reply.fields["device_subtype"] == LABELLING_SCALE
            return Resemblance.CONCLUSIVE if labels else Resemblance.KNOWN_CODE
        # Where the scale answers with an on/off setting, a register answers the same code with an operator number.
        return Resemblance.KNOWN_CODE if _is_unknown_choice(reply) else usual

    def ways_of(self, frame: Frame) -> Way:
        if not frame.framing.datagram_only:
            return _BY_SERIAL
        return _IN_SYNC_MODE if frame.wire[0] == STE else _BY_NETWORK

    def disowns(self, request: Message) -> bool:
        payload = request.frame.payload
        return not payload[1:_PASSWORD_END].isdigit() and len(payload) >= _PASSWORD_END

    def line_settings(self, request: Message) -> tuple[int | None, int | None]:
        if request.head.code != SET_LINE or not request.fits:
            return None, None
        return SPEED_BY_CODE.get(request.fields["speed"]), request.fields["byte_timeout"] or LONGEST_BYTE_TIMEOUT_MS


PROTOCOL = ShtrihPrintProtocol()
