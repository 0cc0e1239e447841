"""The serial ports and network interfaces of this machine, and who is using a port."""

import logging
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class SerialPortInfo(NamedTuple):
    name: str
    description: str
    # Vendor and product, as "0403:6001".
    usb_id: str | None
    used_by: str | None


class InterfaceInfo(NamedTuple):
    name: str
    description: str
    addresses: list[str]


def serial_ports() -> list[SerialPortInfo]:
    return [port._replace(used_by=user_of(port.name)) for port in listed_ports()]


def listed_ports() -> list[SerialPortInfo]:
    """Without their users, who take long to find."""
    from serial.tools.list_ports import comports

    listed = [
        SerialPortInfo(
            port.device,
            "" if port.description in ("n/a", port.name) else port.description,
            None if port.vid is None else f"{port.vid:04x}:{port.pid:04x}",
            None,
        )
        for port in sorted(comports())
    ]
    known = {port.name.upper() for port in listed}
    return listed + [port for port in _registered_ports() if port.name.upper() not in known]


def _registered_ports() -> list[SerialPortInfo]:
    """pyserial knows the device classes Ports and Modem. A virtual port of another class is only in the registry."""
    found: list[SerialPortInfo] = []
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"HARDWARE\DEVICEMAP\SERIALCOMM") as key:
            for number in range(winreg.QueryInfoKey(key)[1]):
                device, name, _ = winreg.EnumValue(key, number)
                if isinstance(name, str) and name:
                    found.append(SerialPortInfo(name, device.rpartition("\\")[2], None, None))
    return sorted(found)


def network_interfaces() -> list[InterfaceInfo]:
    load_scapy()
    from scapy.config import conf

    return [
        InterfaceInfo(each.name, "" if each.description == each.name else each.description, each.ips[4] + each.ips[6])
        for each in conf.ifaces.values()
    ]


def load_scapy() -> None:
    """Load Scapy's sockets and interfaces, without its hundreds of layers and without its warnings."""
    logging.getLogger("scapy").setLevel(logging.CRITICAL)
    import scapy.arch
    import scapy.layers.l2  # noqa: F401


def user_of(path: str) -> str | None:
    """Name another process that has a port open. Only Linux tells, and of other users' processes only to root."""
    if sys.platform != "linux":
        # On Windows, resolving the name of a port would open it.
        return None
    device = os.path.realpath(path)
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if int(process.name) != os.getpid() and any(_leads_to(fd, device) for fd in (process / "fd").iterdir()):
                program = (process / "comm").read_text(encoding="utf-8", errors="replace")
                return f"{''.join(filter(str.isprintable, program))} (pid {process.name})"
    return None


def _leads_to(descriptor: Path, device: str) -> bool:
    try:
        return os.readlink(descriptor) == device
    except OSError:
        return False
