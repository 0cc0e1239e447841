"""Synthetic faults, each with the finding that must come first and a healthy twin that raises nothing."""

import json
import random

import pytest

from tests.support.as_till import (
    ask,
    bcd,
    binary,
    cancel,
    cash,
    damaged,
    discount,
    item,
    line,
    lost_status,
    pause,
    pay,
    run,
    status,
    step,
    talk,
)

IDLE, DONE, OPEN = status(), status(42), status(state=1)
FAILED, DROPPED = status(state=1, error=0x1E), status(error=0x1E)
TEA, BREAD = item(), item(4500, 1000, "Хлеб белый")
SALE = TEA + pay()
ELSEWHERE = "02 87654321"
LAST = talk("a", "", "29000000 190126 1000 01")
TITLE = talk("r", "00", b"0" + line("ОТЧЕТ ПО КТ")[1:])


def text(parameter, number, row, error=0, action=0, flags=1, font=b"0"):
    place = bytes([parameter, number])
    request = bytes([action]) + place + bytes([row]) + line("Иванова", font=font)
    return talk("p", request, place + bytes([flags, row]) + line("Иванова"), error)


def form(settings, error=0):
    return talk("F", settings, "01 01 00 00", error)


def inn(date="190126", group=1, digits="007707083893", error=0, address="02 12345678"):
    return talk("N", f"00000000 {date} {group:02x} {digits}", "", error, address)


def goods(price=4500, error=0, **text):
    record = binary(7, 2) + line("Хлеб белый", **text) + bytes.fromhex("460123456789") + binary(price, 5) + b"\1"
    return talk("T", b"\0" + record, record, error)


def stored(letter, number, error=0, last=0):
    return talk(letter, binary(number), bytes([0, last]) + line("ИТОГ"), error)


def report_line(last=0, error=0):
    return talk("R", "00", bytes([last]) + line("Хлеб 45.00")[1:], error)


NO_INN = status(inn="00" * 6)

# fmt: off
FAULTS = {
    "short, next sale": ("sum-mismatch error 417.00 17.00 unfinished", [IDLE, TEA, BREAD, pay(40000), OPEN, SALE, DONE],
        [IDLE, TEA, BREAD, pay(40000), OPEN, pay(1700, 1), DONE]),
    "short, error": ("sum-mismatch error 372.00 1Eh", [IDLE, TEA, pay(30000), FAILED],
        [IDLE, TEA, pay(30000), OPEN, cancel(), IDLE]),
    "short, at the end": ("sum-mismatch warning 72.00", [IDLE, TEA, pay(30000), OPEN], [IDLE, TEA, pay(30000)]),
    "short, no status": ("sum-mismatch warning 72.00", [TEA, pay(30000), SALE], [TEA, pay(30000), pay(7200, 2), SALE]),
    "short by rounding": ("sum-mismatch error 0.01", [IDLE, item(9990, 1255), pay(12536), FAILED],
        [IDLE, item(9990, 1255), pay(12536), DONE]),
    "short, surcharge": ("sum-mismatch error 409.20", [IDLE, TEA, discount(kind=1), pay(), FAILED],
        [IDLE, TEA, discount(kind=1), pay(40920), DONE]),
    "short, in BCD": ("sum-mismatch error 372.00", [IDLE, item(coding=bcd), pay(30000, coding=bcd), FAILED],
        [IDLE, item(coding=bcd), pay(coding=bcd), DONE]),
    "paid in roubles": ("sum-mismatch error roubles", [IDLE, TEA, pay(372), FAILED],
        [IDLE, TEA, discount(10), pay(33480), SALE, status(43)]),
    "card above total": ("sum-mismatch error 128.00", [IDLE, TEA, pay(50000, 1), FAILED],
        [IDLE, TEA, pay(50000), DONE]),
    "card above, taken": ("sum-mismatch warning 128.00", [IDLE, TEA, pay(50000, 1), DONE],
        [IDLE, item(quantity=2), pay(kind=1), DONE]),
    "leftover card sum": ("sum-mismatch warning 90.00", [IDLE, TEA, pay(9000, 1), pay(), DONE],
        [IDLE, TEA, pay(9000, 1), pay(30000), DONE]),
    "payment type": ("bad-value error Payment 1Eh", [IDLE, TEA, pay(kind=3), FAILED], [IDLE, TEA, pay(kind=2), DONE]),
    "payment type, silent": ("bad-value error unfinished", [IDLE, TEA, pay(kind=3), OPEN, SALE],
        [IDLE, SALE, OPEN, DONE, SALE]),
    "operation": ("bad-value error Operation 16h", [IDLE, step(8), status(error=0x16)], [IDLE, cancel(), IDLE]),
    "adjustment": ("bad-value error 33h", [IDLE, TEA, discount(kind=2), status(state=1, error=0x33)],
        [IDLE, TEA, discount(kind=1), OPEN]),
    "discount of 150%": ("bad-value error 150", [IDLE, TEA, discount(15000), FAILED],
        [IDLE, TEA, discount(10000), pay(0), DONE]),
    "no font": ("bad-value warning letter", [IDLE, item(font=b""), pay(), DONE], [IDLE, item(font=b"\1"), pay(), DONE]),
    "no quantity": ("bad-value error Хлеб", [IDLE, TEA, item(4500, 0, "Хлеб"), pay(), FAILED],
        [IDLE, TEA, item(0, 1000, "Пакет"), pay(), DONE]),
    "department": ("bad-value error 99", [IDLE, item(tail=b"\x63\1"), DROPPED],
        [IDLE, item(tail=b"\x63\1"), pay(), DONE]),
    "price": ("bad-value error 999999.00 Шуба 3Bh",
        [IDLE, TEA, item(99999900, 1000, "Шуба"), BREAD, status(state=1, error=0x3B)],
        [IDLE, item(99999900, 1000), pay(99999900), DONE]),
    "overflow": ("bad-value error 1860000.00", [IDLE, item(quantity=10_000_000), status(error=0x20)],
        [IDLE, SALE, DONE]),
    "damaged step": ("bad-checksum error 15h", [IDLE, TEA, damaged(BREAD), status(state=1, error=0x15)],
        [IDLE, TEA, BREAD, OPEN]),
    "34 bytes of data": ("length-mismatch error 16h", [IDLE, ask("q", b"\1" + bytes(34)), status(error=0x16)],
        [IDLE, SALE, DONE]),
    "payment first": ("wrong-state error item 1Eh", [IDLE, pay(), DROPPED], [pay(), DONE]),
    "discount first": ("wrong-state error discount", [IDLE, discount(), SALE, FAILED],
        [IDLE, TEA, discount(), pay(), DONE]),
    "discount last": ("wrong-state warning full", [IDLE, SALE, discount(), DONE],
        [IDLE, SALE, step(2, line("Спасибо")), pay(0, 1), DONE]),
    "payment after cancel": ("wrong-state warning cancelled", [IDLE, TEA, cancel(), pay()],
        [IDLE, TEA, cancel(), SALE, DONE]),
    "cash inside": ("wrong-state error open", [IDLE, TEA, cash(), FAILED], [IDLE, SALE, cash(), status(43)]),
    "refund in a sale": ("operation-mismatch error refund", [IDLE, TEA, item(4500, 1000, "Хлеб", 6), FAILED],
        [IDLE, TEA, BREAD, item(operation=6), pay(4500), DONE]),
    "into an old document": ("wrong-state error earlier", [OPEN, SALE, FAILED], [OPEN, cancel(), step(6), SALE, DONE]),
    "mode P": ("wrong-state error mode", [status(mode=3), SALE, status(mode=3, error=0x16)],
        [status(mode=3), SALE, status(42, mode=3)]),
    "never paid": ("unfinished-receipt warning Чай", [IDLE, TEA, OPEN, pause(60), OPEN],
        [IDLE, TEA, OPEN, pause(300), OPEN, pay(), DONE]),
    "paid, unfinished": ("unfinished-receipt warning 372.00", [IDLE, SALE, OPEN, pause(20), OPEN],
        [IDLE, SALE, OPEN, pause(20), OPEN, DONE]),
    "not registered": ("unfinished-receipt warning 41", [IDLE, SALE, IDLE], [IDLE, SALE, IDLE, DONE]),
    "one of two lost": ("unfinished-receipt warning 42", [IDLE, SALE, BREAD, pay(4500), DONE],
        [status(9999), SALE, SALE, status(2)]),
    "steps to another": ("bad-value warning 87 12345678", [IDLE, item(address=ELSEWHERE), pay(address=ELSEWHERE), IDLE],
        [IDLE, item(address=ELSEWHERE), pay(address=ELSEWHERE), DONE]),
    "receipt twice": ("double-receipt error 372.00 41 43", [IDLE, SALE, lost_status(), SALE, status(43)],
        [IDLE, SALE, DONE, SALE, status(43)]),
    "twice, BCD number": ("double-receipt error", [status("0029"), SALE, damaged(status("0030")), SALE, status("0031")],
        [status("0029"), SALE, SALE, status("0031")]),
    "twice, no paper": ("double-receipt error paper", [IDLE, SALE, status(42, error=0x23), DONE, SALE, status(43)],
        [IDLE, SALE, OPEN, DONE, SALE, status(43)]),
    "perhaps twice": ("double-receipt warning may", [IDLE, SALE, lost_status(), SALE], [IDLE, SALE, SALE]),
    "cash twice": ("repeated-operation error 500.00", [IDLE, cash(), lost_status(), cash(), status(43)],
        [IDLE, cash(), DONE, cash(), status(43)]),
    "item twice": ("repeated-operation error 744.00", [IDLE, TEA, SALE, FAILED], [IDLE, TEA, TEA, pay(74400), DONE]),
    "item again": ("repeated-operation warning Чай", [IDLE, TEA, lost_status(), TEA, pay(100000), DONE],
        [IDLE, TEA, OPEN, TEA, pay(100000), DONE]),
    "items again": ("repeated-operation warning paper",
        [IDLE, TEA, BREAD, status(state=1, error=0x23), OPEN, TEA, BREAD, pay(100000), DONE],
        [IDLE, TEA, BREAD, OPEN, TEA, BREAD, pay(100000), DONE]),
    "items twice": ("repeated-operation warning 417.00 834.00", [IDLE, TEA, BREAD, TEA, BREAD, pay(41700), OPEN],
        [IDLE, TEA, BREAD, cancel(), TEA, BREAD, pay(41700), DONE]),
    "lost with the paper": ("unfinished-receipt error paper", [IDLE, SALE, status(error=0x23), IDLE],
        [IDLE, SALE, OPEN, BREAD, pay(4500), status(43)]),
    "capital Q": ("unknown-command error 16h", [IDLE, ask("Q", bytes(36)), status(error=0x16)], [IDLE, cash(), DONE]),
    "payment twice": ("repeated-operation warning 372.00", [IDLE, SALE, pay(), DONE],
        [IDLE, TEA, pay(18600), pay(18600), DONE]),
    "UTF-8": ("wrong-encoding warning UTF-8", [IDLE, item(encoding="utf-8"), pay(), DONE],
        [IDLE, item(encoding="cp1251"), pay(), DONE]),
    "not its code page": ("wrong-encoding warning CP1251", [TITLE, goods(encoding="cp1251")], [TITLE, goods()]),
    "operator 9": ("bad-value error 9", [text(0, 9, 1, 0x33)], [text(3, 15, 3)]),
    "line 0": ("bad-value error Line", [text(2, 1, 0, 0x33)], [text(4, 2, 8)]),
    "header 3": ("bad-value error 3", [text(4, 3, 1, 0x39)], [text(1, 1, 1)]),
    "font 2": ("bad-value error Font", [text(0, 1, 1, 0x33, font=b"2")], [text(0, 8, 2, font=b"\1")]),
    "record in use": ("wrong-state error use", [text(0, 1, 1, action=1, flags=0), text(0, 1, 1, 0x34)],
        [text(0, 1, 1, action=1), text(0, 1, 1)]),
    "form 0": ("bad-value error Form", [form("00 00 01 00 00", 0x33)], [form("00 08 06 0F 03")]),
    "variant 7": ("bad-value error Variant", [form("00 01 07 00 00", 0x33)], [form("01 01 00 00 00")]),
    "form in use": ("wrong-state error use", [form("01 01 00 00 00"), form("00 01 02 00 00", 0x34)],
        [form("00 01 02 00 00")]),
    "group 4": ("bad-value error Group", [NO_INN, inn(group=4, error=0x33)], [NO_INN, inn(group=3)]),
    "date in binary": ("bad-value error Date", [NO_INN, inn("13011A", error=0x36)], [inn("13011A")]),
    "no such date": ("bad-value error Date", [inn("321326", error=0x36)], [inn()]),
    "INN check digit": ("bad-value error INN", [NO_INN, inn(digits="007707083890", error=0x33)],
        [NO_INN, inn(digits="500100732259")]),
    "INN again": ("wrong-state error already", [IDLE, inn(error=0x35)], [NO_INN, inn(), IDLE]),
    "another serial": ("bad-value error 12345678", [NO_INN, inn(error=0x37, address=ELSEWHERE)],
        [NO_INN, inn(address=ELSEWHERE)]),
    "maker": ("bad-value error Maker", [IDLE, inn(error=0x37, address="01 12345678")],
        [talk("u", "", IDLE[1][1][4:-3], address="00" * 5)]),
    "password": ("device-error error leaves", [NO_INN, inn(error=0x37)], [NO_INN, inn()]),
    "stored price": ("bad-value error 45.00 20000000.00", [goods(), goods(2_000_000_000, 0x3B)],
        [goods(2_000_000_000)]),
    "write in mode R": ("wrong-state error mode", [IDLE, goods(error=0x16)], [IDLE, goods()]),
    "report in a receipt": ("wrong-state error unfinished",
        [OPEN, talk("r", "00", b"1" + line("ОШИБКА ПО КТ")[1:], 0x16)],
        [IDLE, SALE, TITLE]),
    "past the report": ("wrong-state error lines", [TITLE, report_line(1), report_line(1, 0x16)],
        [TITLE, report_line(), report_line(1)]),
    "no such document": ("bad-value error 42 41", [LAST, stored("b", 42, 0x33)], [LAST, SALE, stored("b", 42)]),
    "another document": ("wrong-state error 40", [stored("b", 40), stored("d", 41, 0x33)],
        [stored("b", 40), stored("d", 40, last=1)]),
    "journal full": ("device-error error Чай", [IDLE, TEA, status(state=1, error=0x1F)], [IDLE, TEA, OPEN]),
    "unexplained error": ("device-error error Чай", [IDLE, SALE, DROPPED, IDLE], [IDLE, TEA, IDLE, pay(), DONE]),
    "flat battery": ("hardware-fault warning charger", [status(power="0001")], [status(power="0101")]),
    "clock reset": ("hardware-fault warning 2000-01-01", [IDLE, status(date="010100")], [IDLE, status(date="200126")]),
    "fiscal memory": ("hardware-fault warning 12", [status(health="0C 01 00")], [IDLE]),
}
# fmt: on


@pytest.mark.parametrize("name", FAULTS)
def test_the_cause_comes_first(name, tmp_path, capsys):
    expected, fault, _ = FAULTS[name]
    finding_id, severity, *words = expected.split()
    first = json.loads(run(tmp_path, capsys, fault, "check", "--format", "json")[1])["findings"][0]
    assert (first["id"], first["severity"]) == (finding_id, severity), first["text"]
    assert all(word in first["text"] for word in words), first["text"]


@pytest.mark.parametrize("name", FAULTS)
def test_the_healthy_twin_raises_nothing(name, tmp_path, capsys):
    code, printed = run(tmp_path, capsys, FAULTS[name][2], "check", "--strict")
    assert code == 0, printed


@pytest.mark.parametrize("seed", range(8))
def test_any_mixture_of_steps_gets_a_verdict(seed, tmp_path, capsys):
    parts = [part for _, *sides in FAULTS.values() for side in sides for part in side]
    mixture = random.Random(seed).choices(parts, k=200)
    assert run(tmp_path, capsys, mixture, "check")[0] == 1
    assert run(tmp_path, capsys, mixture, "receipts")[0] == 0


def test_a_total_below_zero_is_no_excess_of_a_card(tmp_path, capsys):
    day = [IDLE, TEA, item(quantity=5000, operation=6), pay(100), DONE]
    assert run(tmp_path, capsys, day, "check")[0] == 0


def test_redaction_keeps_the_network_number_equal_to_the_serial_number(tmp_path, capsys):
    _, printed = run(tmp_path, capsys, [NO_INN, inn(error=0x37)], "check", "--redact")
    assert "leaves the password" in " ".join(printed.split())
    assert "12345678" not in printed


@pytest.mark.parametrize("address", ["12345678", "78563412", "4E61BC00", "00BC614E"])
def test_redaction_keeps_the_serial_number_the_same_in_any_coding(address, tmp_path, capsys):
    day = [talk("u", "", NO_INN[1][1][4:-3], address=f"02 {address}"), inn(error=0x37, address=f"02 {address}")]
    assert "leaves the password" in " ".join(run(tmp_path, capsys, day, "check", "--redact")[1].split())


def test_an_error_that_stands_in_every_status_is_one_problem(tmp_path, capsys):
    def errors(*day):
        found = json.loads(run(tmp_path, capsys, [IDLE, *day], "check", "--format", "json")[1])["findings"]
        return [each["id"] for each in found if each["severity"] == "error"]

    failed = status(error=0x1E)
    assert errors(pay(), failed, failed, failed) == ["wrong-state", "device-error"]
    assert errors(pay(), failed, pay(), failed).count("device-error") == 2


@pytest.mark.parametrize(("amount", "is_told"), [(33480, True), (33000, False)])
def test_a_surcharge_that_was_meant_as_a_discount(amount, is_told, tmp_path, capsys):
    printed = run(tmp_path, capsys, [IDLE, TEA, discount(kind=1), pay(amount), OPEN], "check")[1]
    assert ("were a discount" in " ".join(printed.split())) == is_told


def test_a_limit_names_the_field_that_it_depends_on(tmp_path, capsys):
    printed = run(tmp_path, capsys, [text(4, 3, 1, error=0x39)], "check", "--lang", "ru")[1]
    assert "когда «Параметр» — клише" in " ".join(printed.split())


def test_a_resent_receipt_that_the_number_counts_once_is_no_fault(tmp_path, capsys):
    _, printed = run(tmp_path, capsys, [IDLE, SALE, lost_status(), SALE, DONE], "check", "--format", "json")
    found = {each["id"]: each["severity"] for each in json.loads(printed)["findings"]}
    assert found["double-receipt"] == "info"
    assert "unfinished-receipt" not in found


@pytest.mark.parametrize("coding", [binary, bcd, lambda value, size=4: bcd(value, size)[::-1]])
@pytest.mark.parametrize("rate", [1000, 100, 10])
def test_a_varied_day_is_healthy_however_it_is_coded(coding, rate, tmp_path, capsys):
    chance, day, totals = random.Random(rate), [IDLE], []
    for number in range(42, 82):
        basket = [
            (chance.randrange(1, 900) * 100, chance.choice((1000, 1000, 2000, 500, 1500)))
            for _ in range(chance.randint(1, 4))
        ]
        total = sum(price * quantity // 1000 for price, quantity in basket)
        day += [cancel()] * (chance.random() < 0.2) + [item(*each, coding=coding) for each in basket]
        if chance.random() < 0.3:
            day.append(discount(rate, coding=coding))
            total -= total // 10
        card = chance.choice((0, total // 2, total))
        day += [status(number - 1, 1)] * (chance.random() < 0.3) + [pay(card, 1, coding)] * bool(card)
        day += (
            [pay(total - card, coding=coding)] * (card < total)
            + [status(number)] * (chance.random() < 0.7)
            + [pause(40)]
        )
        totals.append(f"{total / 100:.2f}")
    code, printed = run(tmp_path, capsys, day, "check", "--strict")
    assert code == 0, printed
    receipts = json.loads(run(tmp_path, capsys, day, "receipts", "--format", "json")[1])["receipts"]
    assert [(each["outcome"], each["total"]) for each in receipts] == [("closed", total) for total in totals]


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ([SALE], [("closed", "372.00")]),
        ([TEA, pay(50000)], [("closed", None)]),
        ([cancel(), TEA, pay(50000)], [("closed", "372.00")]),
        ([LAST, TEA, pay(50000)], [("closed", "372.00")]),
        ([IDLE, TEA, BREAD, discount(), pay(50000)], [("closed", None)]),
        ([IDLE, TEA, BREAD, discount(), pay(41250)], [("closed", "412.50")]),
        ([IDLE, SALE, OPEN, DONE], [("closed", "372.00")]),
        ([IDLE, SALE, DROPPED], [("failed", "372.00")]),
        ([IDLE, TEA, pay(50000, 1), FAILED, pay(kind=1), DONE], [("closed", "372.00")]),
        ([OPEN, cancel(), IDLE, pay()], []),
    ],
)
def test_outcomes_and_totals(day, expected, tmp_path, capsys):
    receipts = json.loads(run(tmp_path, capsys, day, "receipts", "--format", "json")[1])["receipts"]
    assert [(each["outcome"], each["total"]) for each in receipts] == expected


@pytest.mark.parametrize(("meant", "is_suggested"), [(41, True), (42, False)])
def test_reversed_bytes_are_suggested_only_for_a_document_that_exists(meant, is_suggested, tmp_path, capsys):
    printed = run(tmp_path, capsys, [LAST, stored("b", meant << 24, 0x33)], "check", "--format", "json")[1]
    assert (f"reverse order: then it is {meant}" in json.loads(printed)["findings"][0]["text"]) == is_suggested
