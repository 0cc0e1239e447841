"""The codes in which 14h and 15h give a port's settings."""

SPEEDS = (2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)

# Lower port numbers are serial ports.
SOCKET_PORT = 128


def timeout_ms(code: int) -> int:
    """The scale has three steps: 1 ms up to 150 ms, 150 ms up to 15 s, then 15 s."""
    if code <= 150:
        return code
    return (code - 149) * 150 if code < 250 else (code - 248) * 15_000


def tcp_port(code: int) -> int:
    """The code's two hex digits become the first and last of the port: XY is port X03Yh."""
    return (code & 0xF0) << 8 | 0x30 | code & 0x0F
