"""Synthetic conversations with an AS device, as lines of a plain log. Every byte is laid out from its document."""

from tui.cli import main

ADDRESS = "02 12345678"


def _framed(start, body):
    frame = bytes([start, *body, 0x19])
    return frame + sum(frame).to_bytes(2, "little")


def ask(letter, data=b"", address=ADDRESS):
    data = bytes.fromhex(data) if isinstance(data, str) else data
    return [("->", _framed(0x17, bytes.fromhex(address) + letter.encode() + bytes([len(data) + 11]) + data))]


def talk(letter, data, answer, error=0, address=ADDRESS):
    answer = bytes.fromhex(answer) if isinstance(answer, str) else answer
    head = bytes([ord("R" if letter == "R" else letter.swapcase()), len(answer) + 7, error])
    return [*ask(letter, data, address), ("<-", _framed(0x18, head + answer))]


def damaged(frames):
    *earlier, (arrow, frame) = frames
    return [*earlier, (arrow, frame[:-1] + bytes([frame[-1] ^ 0x40]))]


def pause(seconds):
    return [("pause", seconds)]


def status(number=41, state=0, error=0, mode=1, health="00 01 00", date="190126", power="0105", inn="007707083893"):
    """`number` may be its two bytes in hex."""
    number = number if isinstance(number, str) else number.to_bytes(2, "little").hex()
    return talk("u", "", f"{mode:02x} {health} {number} {state:02x} {date} 1000 12345678 {power} {inn}", error)


def lost_status():
    return ask("u") + pause(2)


def binary(value, size=4):
    return value.to_bytes(size, "little")


def bcd(value, size=4):
    return bytes.fromhex(str(value).zfill(2 * size))


def line(text, encoding="cp866", font=b"0"):
    return (font + text.encode(encoding)).ljust(25)[:25]


def step(operation, data=b"", address=ADDRESS):
    return ask("q", bytes([operation]) + data.ljust(35, b"\0"), address)


def item(
    price=18600, quantity=2000, name="Чай зелёный", operation=0, coding=binary, tail=b"\1\1", address=ADDRESS, **text
):
    return step(operation, line(name, **text) + coding(quantity) + coding(price) + tail, address)


def pay(amount=37200, kind=0, coding=binary, address=ADDRESS):
    return step(1, bytes([kind]) + coding(amount), address)


def discount(rate=1000, kind=0, coding=binary):
    return step(3, bytes([kind]) + coding(rate, 2))


def cancel():
    return step(7)


def cash(amount=50000, operation=4):
    return step(operation, binary(amount))


def write_log(folder, parts):
    time, lines = 36_000.0, []
    for arrow, frame in (each for part in parts for each in part):
        time += frame if arrow == "pause" else 0.3 if arrow == "->" else 0.05
        if arrow != "pause":
            lines.append(f"{time // 3600:02.0f}:{time // 60 % 60:02.0f}:{time % 60:06.3f} {arrow} {frame.hex(' ')}")
    path = folder / "till.log"
    path.write_text("\n".join(lines).upper() + "\n")
    return path


def run(folder, capsys, parts, command, *options):
    """The exit status, and what was printed."""
    code = main([command, str(write_log(folder, parts)), *options])
    return code, capsys.readouterr().out
