"""The register's protocol, and how it is told from that of the Shtrih-Print scale, which shares its framing."""

from collections.abc import Mapping
from typing import Any

from dissectors.declaration import DeviceError
from dissectors.framings.base import Frame
from dissectors.language import Phrase
from dissectors.message import Head, Message
from dissectors.protocol import Protocol, Resemblance
from dissectors.shtrih_kkt import heads
from dissectors.shtrih_kkt.channel_framing import CHANNEL
from dissectors.shtrih_kkt.commands import COMMANDS, legacy
from dissectors.shtrih_kkt.commands.model import DEVICE_TYPE, EXTENDED_QUERY, MODEL_QUERY, REGISTER_TYPE
from dissectors.shtrih_kkt.commands.service import SET_PORT
from dissectors.shtrih_kkt.errors import ERRORS
from dissectors.shtrih_kkt.errors.current import CURRENT_ERRORS
from dissectors.shtrih_kkt.errors.legacy import EKLZ_CODES, LEGACY_ERRORS
from dissectors.shtrih_kkt.fields import PASSWORD
from dissectors.shtrih_kkt.line import SOCKET_PORT, SPEEDS, timeout_ms
from dissectors.shtrih_kkt.memory import TableMemory
from dissectors.shtrih_kkt.probes import EXPECTED_REFUSALS, is_probe, is_refused_probe
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from dissectors.shtrih_serial.framing import LRC

_PASSWORD_SIZE = 4
_LARGEST_PASSWORD = 99_999_999
_TWO_BYTE_ECHO_SIZE = 3

_NOT_OF_EKLZ = Phrase(
    "Its meaning on a register with a fiscal storage is not known", "Значение этого кода для ККТ с ФН неизвестно"
)
_LEGACY_CODES = frozenset(command.code for command in legacy.COMMANDS)
# The scale has no reply with both the code and the length of one of these.
_TELLING_REPLIES = frozenset({0x10, 0x11, 0x2D, 0x2E, 0xF7})


class ShtrihKktProtocol(Protocol):
    id = "shtrih-kkt"
    name = Phrase("Shtrih-M cash register", "ККТ «Штрих-М»")
    short_name = Phrase("Shtrih", "Штрих")
    commands = COMMANDS
    errors = ERRORS
    framings = (LRC, STUFFED, CHANNEL)
    speeds = (115200, 4800, 9600, 19200, 57600, 38400, 2400, 230400, 460800, 921600)
    # Hardware registers, and cashcore firmware.
    ports = (7778, 12345)
    byte_timeout_ms = 50
    seen_on_wire = True

    def request_head(self, payload: bytes) -> Head:
        return heads.request_head(payload)

    def reply_head(self, payload: bytes, asked: int | None) -> Head:
        return heads.reply_head(payload, asked)

    def build_head(self, code: int, error: int | None, fields: Mapping[str, Any]) -> bytes:
        return heads.build_head(code, error)

    def new_memory(self) -> TableMemory:
        return TableMemory()

    def error_in(self, reply: Message) -> DeviceError | None:
        """A command that only one generation of registers has settles what a reused code means."""
        code, error, size, _ = reply.head
        if not error:
            return None
        meanings = CURRENT_ERRORS if size == _TWO_BYTE_ECHO_SIZE else LEGACY_ERRORS if code in _LEGACY_CODES else ERRORS
        found = meanings.get(error) or self.error(error)
        if meanings is CURRENT_ERRORS and error not in meanings and error in EKLZ_CODES:
            found = DeviceError(error, _NOT_OF_EKLZ)
        return found._replace(routine=True) if (code, error) in EXPECTED_REFUSALS else found

    def disowns(self, request: Message) -> bool:
        """The scale's password is four ASCII digits. As a number that has nine digits, one more than a register's."""
        start = request.head.size
        password = request.frame.payload[start : start + _PASSWORD_SIZE]
        return password.isdigit() and len(password) == _PASSWORD_SIZE

    def is_probe(self, request: Message) -> bool:
        return is_probe(request)

    def is_refused_probe(self, request: Message, reply: Message) -> bool:
        return is_refused_probe(request, reply)

    def line_settings(self, request: Message) -> tuple[int | None, int | None]:
        if request.command is not SET_PORT or not request.fits or request.fields["port"] >= SOCKET_PORT:
            return None, None
        speed_code = request.fields["speed_code"]
        return SPEEDS[speed_code] if speed_code < len(SPEEDS) else None, timeout_ms(request.fields["timeout_code"])

    def resemblance(self, frame: Frame, is_request: bool) -> Resemblance:
        if frame.framing is STUFFED and not frame.payload and frame.checksum == "ok":
            # A sync request has no packet number, and its reply has nothing else.
            return Resemblance.DISTINCTIVE if is_request == (frame.number is None) else Resemblance.NONE
        found = self._as_request(frame) if is_request else self._as_reply(frame)
        if frame.checksum == "bad":
            return max(Resemblance.NONE, min(found, Resemblance.FITS))
        return found

    def _as_request(self, frame: Frame) -> Resemblance:
        request = self.read_request(frame)
        if self.disowns(request):
            return Resemblance.CONTRADICTS
        if request.command is None:
            return Resemblance.NONE
        data = frame.payload[request.head.size :]
        # A successful reply has a zero in that place.
        could_be_reply = data[:1] == b"\0"
        if not request.fits:
            return Resemblance.NONE if could_be_reply else Resemblance.KNOWN_CODE
        if request.command is EXTENDED_QUERY:
            return Resemblance.DISTINCTIVE if data[0] == MODEL_QUERY else Resemblance.KNOWN_CODE
        if PASSWORD not in request.layout.nodes:
            return Resemblance.FITS
        if request.fields["password"] > _LARGEST_PASSWORD:
            return Resemblance.KNOWN_CODE
        if not could_be_reply:
            return Resemblance.DISTINCTIVE
        is_doubtful = request.fields["password"] or self.read_reply(frame).fits
        return Resemblance.KNOWN_CODE if is_doubtful else Resemblance.FITS

    def _as_reply(self, frame: Frame) -> Resemblance:
        reply = self.read_reply(frame)
        code, error, size, _ = reply.head
        if reply.command is None or error is None:
            return Resemblance.NONE
        if not reply.fits:
            # Bytes after an error code are rather the rest of a password.
            return Resemblance.NONE if error else Resemblance.KNOWN_CODE
        if error and (error not in self.errors or self._as_request(frame) >= Resemblance.FITS):
            return Resemblance.KNOWN_CODE
        if reply.command is DEVICE_TYPE and not error:
            return Resemblance.CONCLUSIVE if reply.fields["device_type"] == REGISTER_TYPE else Resemblance.CONTRADICTS
        is_telling = size == _TWO_BYTE_ECHO_SIZE or (code in _TELLING_REPLIES and not error)
        return Resemblance.DISTINCTIVE if is_telling else Resemblance.FITS
