"""How a Pilot payload begins, and how a request is told from a reply."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from dissectors.declaration import Bit, DeviceError, Fact, Field, Int, Layout
from dissectors.framings.base import Frame
from dissectors.language import Phrase
from dissectors.message import Head, Message
from dissectors.pilot.commands import COMMANDS
from dissectors.pilot.commands.pass_through import PASS_THROUGH, STORAGE_ANSWER
from dissectors.pilot.commands.settings import SET_PARAMETER
from dissectors.pilot.commands.storage import PRINT_DOCUMENT
from dissectors.pilot.errors import ERRORS, STORAGE_BASE
from dissectors.pilot.framing import PILOT
from dissectors.pilot.kinds import HighBits
from dissectors.pilot.parameters import PARAMETER, SERIAL_SPEED, SPEED_CODES
from dissectors.pilot.probes import is_probe
from dissectors.protocol import COMMAND_BYTE, COMMAND_LABEL, ERROR_BYTE, NO_HEAD, Protocol, Resemblance

_CODE_MASK = 0x0FFF
_LAST_ERROR_PARAMETER = 100
_SPEED_BY_SETTING = {str(setting): speed for code, speed in SPEED_CODES.items() for setting in (code, speed)}

# The alerts share the second byte of a reply with the top of the command code.
ALERTS = Field(
    "alerts",
    HighBits(
        1,
        Bit(4, "storage", "Fiscal storage warning", "Предупреждение ФН"),
        Bit(5, "ofd", "Message from the OFD", "Сообщение от ОФД"),
        Bit(6, "controller", "Message from the fiscal controller", "Сообщение фискального контроллера"),
        Bit(7, "debug", "Debug message", "Отладочное сообщение"),
    ),
    "Alerts",
    "Оповещения",
    volatile=True,
)
_REQUEST_HEAD = Layout([Field("command", Int(2), *COMMAND_LABEL, hidden=True)])
_REPLY_HEAD = Layout([COMMAND_BYTE, ALERTS, ERROR_BYTE])

# A request with one byte of data is as long as a refusal. That byte is zero, but for a drawer or a payment type.
_LARGEST_ARGUMENT = {127: 1, 131: 7}


@lru_cache(maxsize=1024)
def _request_head(start: bytes) -> Head:
    return Head(int.from_bytes(start, "little"), None, 2, _REQUEST_HEAD) if len(start) == 2 else NO_HEAD


@lru_cache(maxsize=1024)
def _reply_head(start: bytes, asked: int | None) -> Head:
    if len(start) < 2:
        return NO_HEAD
    # The vendor's driver takes code 0 as the answer to whatever it asked.
    code = int.from_bytes(start[:2], "little") & _CODE_MASK or asked or 0
    return Head(code, start[2] if len(start) > 2 else None, len(start), _REPLY_HEAD)


def _likelier_a_request(payload: bytes) -> bool:
    """For a payload that fits both sides."""
    if len(payload) == 3:
        return payload[2] <= _LARGEST_ARGUMENT.get(payload[0] | payload[1] << 8, 0)
    return payload[2] != 0


class PilotProtocol(Protocol):
    id = "pilot"
    name = Phrase("Pilot FW16/FW21 register", "ККТ «Пилот» FW16/FW21")
    short_name = Phrase("Pilot", "Пилот")
    commands = COMMANDS
    errors = ERRORS
    framings = (PILOT,)
    speeds = (57600, 115200, 19200)
    ports = (7777,)
    transport = "udp"
    byte_timeout_ms = 200
    seen_on_wire = True

    def request_head(self, payload: bytes) -> Head:
        return _request_head(payload[:2])

    def reply_head(self, payload: bytes, asked: int | None) -> Head:
        return _reply_head(payload[:3], asked)

    def build_head(self, code: int, error: int | None, fields: Mapping[str, Any]) -> bytes:
        if error is None:
            return code.to_bytes(2, "little")
        alerts = ALERTS.kind.write(fields.get(ALERTS.key))[0]
        return (code | alerts << 8).to_bytes(2, "little") + bytes([error])

    def pairing_key(self, code: int, number: int) -> bytes:
        """A reply may have code 0, but always echoes the number."""
        return bytes([number & 0xFF])

    def spell(self, code: int) -> str:
        return str(code)

    def spell_error(self, code: int) -> str:
        return str(code)

    def error_in(self, reply: Message) -> DeviceError | None:
        if reply.head.error:
            refusal = self.error(reply.head.error)
            # "No such data" ends a read in healthy work, but here it means that nothing was printed.
            return refusal._replace(routine=False) if reply.command is PRINT_DOCUMENT else refusal
        # The register reports success when it has passed a command on, whatever the storage made of it.
        answer = reply.fields.get(STORAGE_ANSWER.key) if reply.command is PASS_THROUGH else None
        return self.error(STORAGE_BASE + answer["code"]) if answer and answer["code"] else None

    def is_probe(self, request: Message) -> bool:
        return is_probe(request)

    def told(self, fact: Fact, request: Message | None, reply: Message) -> Any:
        """The account of the last error is one parameter among many."""
        if fact is Fact.LAST_ERROR and (request is None or request.fields.get(PARAMETER.key) != _LAST_ERROR_PARAMETER):
            return None
        return super().told(fact, request, reply)

    def line_settings(self, request: Message) -> tuple[int | None, int | None]:
        if request.command is SET_PARAMETER and request.fields.get(PARAMETER.key) == SERIAL_SPEED:
            return _SPEED_BY_SETTING.get(request.fields.get("value", "")), None
        return None, None

    def resemblance(self, frame: Frame, is_request: bool) -> Resemblance:
        if is_request and int.from_bytes(frame.payload[:2], "little") > _CODE_MASK:
            return Resemblance.CONTRADICTS
        score = super().resemblance(frame, is_request)
        if score != Resemblance.FITS:
            return score
        fits_both = super().resemblance(frame, not is_request) == Resemblance.FITS
        if fits_both and _likelier_a_request(frame.payload) != is_request:
            return Resemblance.KNOWN_CODE
        # No other family has this framing, so there is no look-alike to rule out.
        return Resemblance.DISTINCTIVE
