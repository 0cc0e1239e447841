"""Other devices that stand at a till and get captured by mistake. They are named, and never decoded.

The envelopes are as public drivers build them, or as public standards give them. None has been checked against a
capture of the device, so a report says only "looks like". The first that matches wins: the strict ones come first.
"""

from collections.abc import Iterable
from functools import reduce
from operator import xor

from dissectors.language import Phrase
from dissectors.signatures import LookAlike

# A few messages are enough to name a device.
_MOST_EXAMINED = 2048
# EOT, ENQ, ACK, DC1 and NAK. Many protocols have these between their messages, so they speak for none.
_HANDSHAKE = b"\x04\x05\x06\x11\x15"


def _xor_is_last(message: bytes) -> bool:
    return reduce(xor, message[1:]) == 0


def _xor_is_last_in_hex(message: bytes) -> bool:
    return reduce(xor, message[1:-2]) == int(message[-2:], 16)


def _sum_is_before_etx(message: bytes) -> bool:
    return sum(message[1:-3]) & 0xFF == int(message[-3:-1], 16)


def _atol_length_holds(message: bytes) -> bool:
    unescaped = len(message) - message.count(0xFD, 4)
    return unescaped == 5 + (message[1] | message[2] << 7)


def _modbus_crc_holds(stream: bytes) -> bool:
    """Nothing marks the end of a frame, so the pattern takes all that follows, and each usual length is tried."""
    sizes = (5, 8, 5 + stream[2], 9 + stream[6] if len(stream) > 6 else 8)
    return any(size <= len(stream) and not _modbus_crc(stream[:size]) for size in sizes)


def _modbus_crc(frame: bytes) -> int:
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return crc


FOREIGN_DEVICES = (
    LookAlike(
        "pirit", Phrase("a Pirit or Viki Print register, or one with its protocol",
                        "ККТ «Пирит», «Вики Принт» или другая с тем же протоколом"),
        rb"\x02(?:[ -~]{4})?[ -\xff][0-9A-Fa-f]{2}[^\x02\x03]*\x03[0-9A-Fa-f]{2}", _xor_is_last_in_hex),
    LookAlike(
        "mercury", Phrase("an Incotex Mercury register", "ККТ «Меркурий» («Инкотекс»)"),
        rb"\x02[^\x02\x03]{5,}\0[0-9A-Fa-f]{2}\x03", _sum_is_before_etx),
    LookAlike(
        "atol-3", Phrase("an ATOL register (protocol 3 or later)", "ККТ АТОЛ (протокол 3 или новее)"),
        rb"\xfe[\0-\x7f][\0-\x1f][^\xfe]{2,}", _atol_length_holds, least_share=0.7),
    # A request begins with a password, by default zeros; most replies begin with "U", "D" or "E".
    LookAlike(
        "atol-2", Phrase("an ATOL register (protocol 2)", "ККТ АТОЛ (протокол 2)"),
        rb"\x02(?:\0\0|[UDE])(?:\x10[\x10\x03]|[^\x10\x03])+\x03.", _xor_is_last, least_share=0.3),
    LookAlike(
        "massa-k", Phrase("a Massa-K scale", "весы «Масса-К»"),
        rb"\xf8\x55\xce.[\0-\x07](?:(?!\xf8\x55\xce).){3,}"),
    LookAlike(
        "cas", Phrase("a CAS scale, or one with its protocol", "весы CAS или другие с тем же протоколом"),
        rb"\x01\x02[A-Z][ \-F][ \d.F]{6}[A-Za-z ]{2}.\x03\x04"),
    LookAlike(
        "modbus-rtu", Phrase("a Modbus RTU device", "устройство Modbus RTU"),
        rb"\A[\x01-\xf7][\x01-\x06\x0f\x10\x81-\x86].{3,}", _modbus_crc_holds),
    LookAlike(
        "http", Phrase("an HTTP server", "сервер HTTP"),
        rb"\A(?:[A-Z]{3,7} \S+ HTTP/1\.[01]\r\n|HTTP/1\.[01] \d{3}).*"),
    LookAlike(
        "at-modem", Phrase("a modem (AT commands)", "модем (AT-команды)"),
        rb"(?<![!-~])AT(?:[+&^A-Z][ -~]*)?\r|\r\n(?:OK|ERROR|RING|NO CARRIER|\+[A-Z ]+: [ -~]*)\r\n", least_share=0.3),
    # ESC Q A and ESC Q B write a line of a CD5220; US $ moves the cursor of an Epson display.
    LookAlike(
        "customer-display", Phrase("a customer display", "дисплей покупателя"),
        rb"\x1bQ[AB][ -\xff]{1,40}\r|\x1f\$[\x01-\x14][\x01\x02][ -\xff]{1,40}", least_share=0.3),
    # Commands are a small part of a print job. A reset at the very start, or a picture, speaks for all behind it.
    LookAlike(
        "esc-pos", Phrase("an ESC/POS printer or display", "принтер или дисплей с командами ESC/POS"),
        rb"\A\x1b@.*|\x1dv0[\0-\x03].[\0\x01].*"),
    LookAlike(
        "esc-pos", Phrase("an ESC/POS printer or display", "принтер или дисплей с командами ESC/POS"),
        rb"\x1b(?:@|[aEMG%\-][\0-\x02012]|[dtR][\0-\x30]|[!3J].|p[\0\x0101]..|&\x03..)|\x1d(?:V[\0\x0101AB]|[!hw].|\(k)"
        rb"|\x10\x04[\x01-\x04]", least_share=0.02, least_count=2),
    LookAlike(
        "text-scale", Phrase("a scale that sends its weight as text", "весы, передающие вес текстом"),
        rb"[A-Z, ]{0,8}[+\-]? {0,8}\d{1,6}\.\d{1,3} ?(?:kg|KG|g|lb)\b ?\r?\n?"),
    # An EAN or an ITF, or a marking code, which begins with 01, a GTIN and 21.
    LookAlike(
        "barcode-scanner", Phrase("a barcode scanner", "сканер штрихкодов"),
        rb"(?<![ -~])(?:\][A-Za-z]\d)?(?:\d{8}|\d{12,14}|01\d{14}21[!-~\x1d]{6,130})(?:\r\n?|\n)", least_share=0.6),
    # Payment terminals have many protocols, and most have this envelope. So have other devices.
    LookAlike(
        "stx-etx-lrc", Phrase("a device with STX/ETX/LRC frames, as many payment terminals have",
                              "устройство с кадрами STX/ETX/LRC, как у многих платёжных терминалов"),
        rb"\x02[^\x02\x03]{2,}\x03.", _xor_is_last, least_share=0.7, least_count=2),
)  # fmt: skip


def foreign_device(streams: Iterable[bytes]) -> LookAlike | None:
    """What the traffic looks like, given all that each side sent."""
    samples = [stream[:_MOST_EXAMINED] for stream in streams]
    size = sum(len(sample.translate(None, _HANDSHAKE)) for sample in samples)
    for device in FOREIGN_DEVICES:
        messages = [message for sample in samples for message in device.messages_in(sample)]
        if len(messages) >= device.least_count and sum(map(len, messages)) >= device.least_share * size:
            return device
    return None
