"""A serial port or pyserial URL as an end of a line, and why one does not open."""

import errno
import select
import sys
from contextlib import suppress
from threading import Lock

import serial

from captures.chunk import MILLISECOND
from captures.live import ports, ptys
from captures.live.ends import POLL_SECONDS, READ_SIZE, End
from captures.live.settings import DEFAULT_BAUD, PARITIES, LineSettings
from captures.source import CaptureError

# pyserial lets through what the system raises for a setting that the port does not take.
_REFUSALS: tuple[type[Exception], ...] = (OSError, ValueError, OverflowError, NotImplementedError)
if sys.platform != "win32":
    import termios

    _REFUSALS += (termios.error,)

# How long a USB adapter may keep bytes before it hands them over. Any real port may be one.
_ADAPTER_LATENCY = 16 * MILLISECOND
_WINDOWS_BUFFER = 1 << 20
_SEND_WAIT_SECONDS = 1.0


class SerialPort(End):
    def __init__(self, name: str, settings: LineSettings, passive: bool = False) -> None:
        """A passive port keeps DTR and RTS down."""
        self.name = name
        self.baud = settings.baud or DEFAULT_BAUD
        self.has_speed = not name.lower().startswith("socket://")
        self._settings = settings
        self._passive = passive
        self._is_pty = ptys.is_pty(name)
        if self.has_speed and not self._is_pty:
            self.resolution = _ADAPTER_LATENCY
        self._sending = Lock()
        self._port: serial.Serial | None = None
        self._open()

    def receive(self, timeout: float) -> bytes:
        port = self._opened()
        if port.timeout == 0:
            return port.read(READ_SIZE) if select.select([port], [], [], timeout)[0] else b""
        # Asking for more than is there would wait out the timeout, and spoil the stamp.
        data = port.read(1) if timeout or port.in_waiting else b""
        with suppress(OSError):
            if data and (waiting := port.in_waiting):
                data += port.read(waiting)
        return data

    def send(self, data: bytes) -> None:
        with self._sending:
            self._opened().write(data)

    def set_baud(self, baud: int) -> bool:
        """Return whether the port took the speed. One that is unplugged will take it when it returns."""
        with self._sending:
            try:
                if port := self._port:
                    port.baudrate = baud
            except _REFUSALS:
                return False
        self.baud = baud
        return True

    def reopen(self) -> bool:
        if self._is_pty and ptys.is_stale(self.name):
            return False
        try:
            self._open()
        except CaptureError:
            return False
        return True

    def close(self) -> None:
        port, self._port = self._port, None
        if port is None:
            return
        with suppress(OSError, AttributeError):
            port.cancel_write()
        sender_left = self._sending.acquire(timeout=_SEND_WAIT_SECONDS)
        with suppress(OSError):
            port.close()
        if sender_left:
            self._sending.release()

    def _opened(self) -> serial.Serial:
        if port := self._port:
            return port
        raise OSError(errno.ENODEV, self.name)

    def _open(self) -> None:
        # Merely opening a port that the POS program has would change its speed and steal its bytes.
        # A pty is exempt: whoever made it commonly keeps it open.
        if sys.platform == "linux" and not self._is_pty and (user := ports.user_of(self.name)):
            raise _busy(self.name, user)
        try:
            port = serial.serial_for_url(
                self.name,
                self.baud,
                parity=PARITIES[self._settings.parity],
                stopbits=self._settings.stop_bits,
                timeout=0 if self._is_selectable() else POLL_SECONDS,
                exclusive=True,
                do_not_open=True,
            )
            port.dtr = port.rts = not self._passive
            port.open()
        except _REFUSALS as error:
            raise _refusal(self.name, error) from error
        # Each exists on one system only, and there not for every driver.
        with suppress(AttributeError, *_REFUSALS):
            port.set_low_latency_mode(True)  # type: ignore[attr-defined, unused-ignore]
        with suppress(AttributeError, *_REFUSALS):
            port.set_buffer_size(_WINDOWS_BUFFER)  # type: ignore[attr-defined, unused-ignore]
        self._port = port

    def _is_selectable(self) -> bool:
        return not self.has_speed or (sys.platform != "win32" and "://" not in self.name)


def _busy(name: str, user: str | None = None) -> CaptureError:
    return CaptureError(
        f"{name} is busy: {user or 'another program'} has it open. Two readers would steal each other's bytes. "
        "Close that program; to watch it, point it at `tillscope proxy` or use a tap cable on other ports.",
        f"Порт {name} занят: его открыла {f'программа {user}' if user else 'другая программа'}. Два читателя отнимали "
        "бы байты друг у друга. Закройте её; чтобы видеть её обмен, направьте её на `tillscope proxy` или подключите "
        "кабель-отвод к другим портам.",
    )


def _refusal(name: str, error: Exception) -> CaptureError:
    # On Windows pyserial keeps only the text of the system's error, and a busy port is "access denied".
    code, text = getattr(error, "errno", None), str(error)
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError(" in text:
        return _busy(name)
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError(" in text:
        return CaptureError(
            f"There is no port {name}. Is the adapter plugged in? `tillscope ports` lists what there is.",
            f"Порта {name} нет. Подключён ли адаптер? Список портов выводит `tillscope ports`.",
        )
    if code in (errno.EACCES, errno.EPERM):
        return CaptureError(
            f"No permission to open {name}. Join its group (`sudo usermod -aG dialout $USER`) and log in again.",
            f"Нет прав на порт {name}. Войдите в его группу (`sudo usermod -aG dialout $USER`) и перезайдите.",
        )
    if code == errno.EISDIR or text.startswith(f"Could not configure port: ({errno.ENOTTY},"):
        return CaptureError(
            f"{name} is not a serial port. To read a saved file, use `tillscope decode`.",
            f"{name} — не последовательный порт. Сохранённый файл читает `tillscope decode`.",
        )
    return CaptureError(f"Cannot open {name}: {text}", f"Не удаётся открыть {name}: {text}")
