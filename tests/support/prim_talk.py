"""Synthetic conversations with a PRIM register, written field by field. `;` stands for the separator, 1Ch."""

from tests.support.prim import wire
from tests.support.timeline import Timeline

DT = "150326;1200;"
PLACE = "0100;0200;01;"
TEA = "Чай;;186.11;2.000;шт;01;;"
TEA_TAG = "<105901>Чай|186.11|2.000|01010401|"


def say(
    code, request="", reply="", *, state=0, error="0000", flags="09", permanent="88", printer="12" * 5, password="AERF"
):
    """`state` is the status's low byte, with the document's state. A reply of None is lost."""
    answer = None if reply is None else f"{code};{permanent};{state:02X}{flags};{error};{printer};{reply}"
    return password, f"{code};{request}", answer


def whole(*texts, total="372.22", count=None, cashier="Иванова|770000000082", kind="00;00;", **reply):
    """Command 73h, with a free field for each text."""
    fixed = f"{kind}00;01;01;01;0000;0000;00;{PLACE * 6}{cashier};{PLACE}{total};{count or f'{len(texts):02X}'};"
    return say("73", fixed + "".join(f"{PLACE}01;00;{text};" for text in texts), **reply)


def timeline(steps):
    log = Timeline("prim")
    for number, (password, request, reply) in enumerate(steps):
        differing = chr(0x40 + number % 60)
        log.host(wire(f"{password}{differing}{request}".replace(";", "¦")), at=15 * number)
        if reply is not None:
            log.device(wire(f"{differing}{reply}".replace(";", "¦")), at=15 * number + 0.1)
    return log


def cash(amount):
    return say("37", "", "0.00;" * 14 + f"{amount};")


def storage(document="2B010000", phase="03"):
    return say("29", "", f"{phase};00;00;01;00;1503261200;9999078900001234;{document};231128;fn 1.0;1;0700;")


START = say("01", DT)
OPEN = say("10", DT + "00;Иванова;;;01;;", "0100;", state=1)
REFUND = say("10", DT + "02;Иванова;;;01;;", "0100;", state=1)
ITEM = say("11", TEA, "372.22;372.22;", state=2)
TOTAL = say("12", state=3)
PAY = say("13", "00;400.00;;", state=5)
CLOSE = say("14")
SALE = [OPEN, ITEM, TOTAL, PAY, CLOSE]
OLD_MODEL = say("97", "", "ПРИМ-08ТК;3.2;")
NEW_MODEL = say("97", "", "ПРИМ 21-ФА;v1;1234567;0000000001012345;7700000016;LPC1105;9999078900001234;")
