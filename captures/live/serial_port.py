"""A serial port or pyserial URL as an end of a line, and why one does not open."""

import errno
import os
import select
import sys
import time
from contextlib import suppress
from threading import Lock

import serial

from captures.chunk import MILLISECOND
from captures.live import addresses, ports, ptys
from captures.live.ends import POLL_SECONDS, READ_SIZE, End, write_some
from captures.live.settings import DEFAULT_BAUD, PARITIES, LineSettings
from captures.live.socket_ends import send_some
from captures.source import CaptureError

# pyserial lets through what the system raises for a setting that the port does not take.
_REFUSALS: tuple[type[Exception], ...] = (OSError, ValueError, OverflowError, NotImplementedError)
if sys.platform != "win32":
    import fcntl
    import termios

    _REFUSALS += (termios.error,)

# How long a USB adapter may keep bytes before it hands them over. Any real port may be one.
_ADAPTER_LATENCY = 16 * MILLISECOND
_WINDOWS_BUFFER = 1 << 20
# Where a write cannot be tried without waiting, as on Windows, it is given up after this long. com0com takes nothing
# while the other port of its pair is closed.
_WRITE_SECONDS = 1.0
# One such write is no longer than the line carries in about half of that time.
_BAUD_PER_BYTE_WRITTEN = 20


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
        self._selectable = not self.has_speed or (sys.platform != "win32" and "://" not in name)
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

    def send(self, data: bytes, timeout: float) -> int:
        if not self.has_speed:
            return send_some(self._opened()._socket, data, timeout)  # type: ignore[attr-defined]
        if self._selectable:
            with self._sending:
                return write_some(self._opened().fileno(), data, timeout)
        if not timeout:
            return 0
        piece = data[: max(1, self.baud // _BAUD_PER_BYTE_WRITTEN)]
        try:
            with self._sending:
                self._opened().write(piece)
        except serial.SerialTimeoutException:
            raise TimeoutError from None
        return len(piece)

    def discard_unsent(self) -> None:
        with suppress(*_REFUSALS):
            self._opened().reset_output_buffer()

    def set_baud(self, baud: int) -> bool:
        """Return whether the port took the speed. One that is unplugged will take it when it returns."""
        try:
            if port := self._port:
                port.baudrate = baud
        except _REFUSALS:
            return False
        self.baud = baud
        return True

    def reopen(self) -> bool:
        # Looking for a port's user is too much work to do ten times a second for a port that is not there.
        is_absent = self.name.startswith("/") and not os.path.exists(self.name)
        if is_absent or (self._is_pty and ptys.is_stale(self.name)):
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
        sender_left = self._sending.acquire(timeout=2 * POLL_SECONDS)
        with suppress(AttributeError, *_REFUSALS):
            # Closing waits up to 30 s for a port that does not send what it was given.
            if port.out_waiting:
                time.sleep(POLL_SECONDS)
                port.reset_output_buffer()
        self._claim(port, exclusive=False)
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
                system_name(self.name),
                self.baud,
                parity=PARITIES[self._settings.parity],
                stopbits=self._settings.stop_bits,
                timeout=0 if self._selectable else POLL_SECONDS,
                # pyserial refuses the setting for RFC 2217, where the socket has a timeout of its own.
                write_timeout=None if self._selectable or "rfc2217://" in self.name.lower() else _WRITE_SECONDS,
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
        if not self.has_speed:
            with suppress(OSError):
                addresses.without_delay(port._socket)  # type: ignore[attr-defined]
        self._claim(port, exclusive=True)
        self._port = port

    def _claim(self, port: serial.Serial, exclusive: bool) -> None:
        """pyserial's `exclusive` is a lock that only binds those who ask for it. This one bars all but root."""
        if sys.platform != "win32" and self.has_speed and self._selectable:
            with suppress(OSError):
                fcntl.ioctl(port.fileno(), termios.TIOCEXCL if exclusive else termios.TIOCNXCL)


def system_name(name: str) -> str:
    """Windows opens only COM1 to COM9 by their bare names, and pyserial helps with no others but COM10 and up."""
    if sys.platform != "win32" or "://" in name or name.startswith(("\\", "/")):
        return name
    return "\\\\.\\" + name.removesuffix(":")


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
