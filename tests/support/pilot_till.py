"""Synthetic Pilot traffic, written from the vendor's document as bytes and not through the declarations.

A step is `(code, request data, reply data)`, with the return code first in the reply; None is a reply that was lost.
"""

from binascii import crc_hqx
from datetime import UTC, datetime
from decimal import Decimal

from scripts.synthetic import Script

CODE = b"0104600000000015215abcde\x1d93dGVz"
READY, IN_SHIFT = 0x0F, 0x2F


def number(value, size=2):
    return value.to_bytes(size, "little")


def decimal(text):
    sign, digits, exponent = Decimal(text).as_tuple()
    magnitude = int("".join(map(str, digits)))
    size = max(1, (magnitude.bit_length() + 7) // 8)
    return bytes([sign << 7 | size - 1 << 3 | -exponent]) + number(magnitude, size)


def pchar(text):
    raw = text if isinstance(text, bytes) else text.encode("cp866")
    return bytes([len(raw)]) + raw


def hdata(raw):
    return number(len(raw)) + raw


def tag(tag_number, raw):
    return number(tag_number) + hdata(raw)


def moment(text):
    return number(int(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()), 4)


def command(code, data=b"", reply=b"", password=b"0000"):
    return code, password * (code >= 200) + data, b"\0" + reply


def refused(step, error):
    return *step[:2], bytes([error])


def lost(step):
    return *step[:2], None


def status(bits=IN_SHIFT):
    return command(101, b"\0", number(bits, 4))


def storage(phase=3, shift=1, last="2026-03-02 09:00", document=70):
    return command(
        111, b"\0", bytes([phase, 0, 0, shift, 0]) + moment(last) + pchar("9999078900000001") + number(document, 4)
    )


def clock(text):
    return command(123, b"", moment(text))


def set_clock(text):
    return command(301, moment(text))


def shift_details(is_open=1, document=70, receipts=1):
    return command(
        125, b"", bytes([is_open]) + number(15) + moment("2026-03-02 08:00") + number(document, 4) + number(receipts)
    )


def registration(systems):
    details = moment("2025-12-27 17:01") + pchar("7700000009") + pchar("0000000001000001") + bytes([systems, 0])
    return command(115, b"\0", details + signed(1))


def signed(document):
    return number(document, 4) + number(123456789, 4)


def shift(code, tags=b"", document=69):
    return command(code, b"\7" + pchar("Иванова") + hdata(tags), number(15) + signed(document))


def begin(operation=1, system=1, contact="", cashier="Иванова", mode=0):
    return command(402, bytes([mode, operation, system]) + pchar(cashier) + pchar(contact) + pchar("") + hdata(b""))


def item(price="100.50", quantity="1", *, total=None, name="Чай", vat=1, mode=0, tags=b"", code=403, amount="0"):
    cost = str((Decimal(price) * Decimal(quantity)).quantize(Decimal("0.01")))
    data = bytes([mode]) + pchar("") + pchar(name) + decimal(price) + decimal(quantity) + decimal(amount)
    reply = number(1) + decimal(cost) + decimal("0") + decimal(total or cost)
    return command(code, data + bytes([vat]) + hdata(tags), reply)


def marked(step, tags=None, **more):
    usual = tag(2000, CODE) if step == 1 else tag(2106, b"\x0f") + tag(2108, b"\0")
    return item(mode=step, tags=usual if tags is None else tags, **more)


def check_code(step, code=CODE):
    return command(415, bytes([step]) + pchar(code) + hdata(b""), hdata(b"\3\0" if step == 1 else b"\x0f"))


def pay(amount="100.50", due="0", tender=0, code=409):
    return command(code, bytes([0, tender]) + decimal(amount), decimal(due))


def rounding(amount, total="100.00"):
    return command(411, b"\0" + decimal(amount) + pchar("Округление"), decimal(total))


def close(total="100.50", document=71):
    return command(407, b"\7" + hdata(b""), number(1) + signed(document) + number(1) + decimal(total))


def correction(operation=1, total="100", cash="100", tags=b""):
    data = bytes([7, operation, 1]) + pchar("Иванова") + decimal(total) + decimal(cash) + decimal("0") + hdata(tags)
    return command(413, data, number(1) + signed(72))


def non_fiscal(kind):
    return command(420, bytes([0, kind]) + pchar(""))


def register(kind=0, inn="7700000009", systems=1, tags=b""):
    data = bytes([7, kind]) + pchar(inn) + pchar("0000000001000001") + bytes([systems, 0, 0])
    names = b"".join(map(pchar, ("ООО Ромашка", "Москва", "Иванова", "7700000009")))
    return command(201, data + names + hdata(tags), signed(1))


def parameter(index, value):
    return command(130, number(index), pchar(value))


def set_parameter(index, value):
    return command(310, number(index) + pchar(value))


def totalizer(index, value):
    return command(128, number(index), decimal(value))


def counter(index, value):
    return command(129, number(index), number(value))


def add_tags(tags):
    return command(406, b"\0" + hdata(tags))


def printed(text, mode=0):
    return command(422, bytes([mode]) + pchar(text))


CANCEL, CLOSE_NON_FISCAL = command(408, b"\7"), command(421, b"\7")
SALE = [begin(), item(), pay(), close()]
CHECKED = [check_code(1), check_code(2), check_code(3)]


def frame(sequence, payload):
    body = number(len(payload) + 3) + bytes([sequence & 0xFF]) + payload
    return b"\1" + body + number(crc_hqx(body, 0xFFFF))


def played(steps):
    script = Script("pilot")
    for sequence, (code, data, reply) in enumerate(steps, 1):
        script.host(frame(sequence, number(code) + data), 40).device("06")
        if reply is None:
            script.wait(5000)
        else:
            script.device(frame(sequence, number(code) + reply), 25)
    return script
