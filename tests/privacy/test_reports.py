"""Private values and hostile text, planted in synthetic faults, through every command and format."""

import csv
import io
import json
import zipfile
from contextlib import redirect_stderr, redirect_stdout

import pytest

from analyzer.redaction import redacted
from captures.files import open_files
from tests.analyzer.test_redaction import disguises
from tests.literal.as_offline import test_faults as as_faults
from tests.literal.pilot import test_causes as pilot_faults
from tests.literal.prim import test_causes as prim_faults
from tests.literal.shtrih_kkt import test_causes as kkt
from tests.literal.shtrih_print import shop
from tests.support import as_till, driver_logs, prim_talk
from tests.support import pilot_till as pilot
from tests.support.analysis import exchanges_in, exchanges_of
from tests.support.timeline import Timeline
from tests.support.viewer import viewing
from tui.cli import main

NAME, ADDRESS, EMAIL, PHONE = "Сидорова", "Тверская 13", "zorro@mail.test", "+79161234567"
INN, WRONG_INN, SERIAL, PASSWORD = "7707083893", "500100732250", "91827364", "Zq7w"
CODE_SERIAL = "5Qx!pZ"
CODE = f"010460123456789321{CODE_SERIAL}"
FOLDER = "Ромашка"
SECRETS = (NAME, ADDRESS, EMAIL, PHONE[2:], INN, WRONG_INN, SERIAL, CODE_SERIAL, FOLDER, "48151623")
MARKUP, ESCAPES = "=1<img>[/]", "\x1b[2J\x07"

REPORTS = [
    "check --verbose --strict --lang ru", "check --format json", "check --format html", "decode --lang ru",
    "decode --format jsonl", "decode --format csv", "receipts", "receipts --format json",
]  # fmt: skip


def pilot_log(text):
    code = CODE.encode()
    steps = [
        pilot.command(121, b"", pilot.pchar(SERIAL) + pilot.pchar(text) + bytes(4)),
        pilot.refused(pilot.register(inn=WRONG_INN), 12),
        pilot.refused(pilot.command(400, b"\7" + pilot.pchar(NAME.encode()) + bytes(2), password=b"Zq7w"), 15),
        pilot.parameter(100, text),
        pilot.refused(pilot.begin(cashier=NAME, contact=f"{EMAIL},{PHONE}"), 12),
        pilot.begin(cashier=NAME, contact=EMAIL),
        pilot.refused(pilot.add_tags(pilot.tag(1228, WRONG_INN.encode())), 12),
        pilot.refused(pilot.add_tags(pilot.number(1009) + b"\0\x0b" + ADDRESS.encode("cp866")), 12),
        pilot.refused(pilot.marked(1, pilot.tag(2000, b"]d2" + code + b"93dGVz"), name=text), 12),
        pilot.lost(pilot.item(name=text)), pilot.item(name=text, total="201"),
        pilot.pay(), pilot.refused(pilot.close(), 3),
    ]  # fmt: skip
    log = Timeline("pilot")
    for exchange in exchanges_of(pilot.played(steps)):
        for event in exchange.events:
            (log.host if event.side == "host" else log.device)(event.data, at=5 * exchange.index)
    return log.text()


def prim_log(text):
    tags = f"<105901>{text}|1|1|01010401|", f"<1008>{EMAIL} {PHONE}", f"<1228>{WRONG_INN}", f"<1009>{ADDRESS}"
    return prim_talk.timeline([
        prim_talk.say("97", "", f"{text};v1;{SERIAL};0000000001012345;{INN};LPC1105;9999078900001234;"),
        prim_talk.say("01", prim_talk.DT, error="0500", password=PASSWORD),
        prim_talk.say("10", f"{prim_talk.DT}{NAME};;;01;;", error="0100"),
        prim_talk.say("10", f"{prim_talk.DT}{NAME};00;;;01;;", error="0203"),
        prim_talk.say("11", f"{text};;{text};{SERIAL}x;шт;01;;", error="0203"),
        prim_talk.whole(*tags, cashier=f"{NAME}|{WRONG_INN}", error="6527"),
        prim_talk.whole(*tags, cashier=f"{NAME}|{WRONG_INN}", total="1.00"),
    ]).text()  # fmt: skip


def kkt_log(text):
    spelled = text.encode("cp1251").hex()
    return Timeline("shtrih-kkt").talk(
        ("FC", f"FC 00 00 01 0E FA 00 {spelled}"),
        kkt.refused(kkt.ok("13", password=48151623), "4F"),
        kkt.refused(kkt.registration(inn=WRONG_INN), "33"),
        kkt.ok("17", f"02 utf8'{NAME} Анна':40"),
        kkt.refused(kkt.check_code(f"']d2{CODE}93Mdlr'"), "33"),
        kkt.ok("8D", "00"),
        kkt.refused(kkt.tag(1008, f"'{EMAIL},{PHONE}'", 28), "33"),
        kkt.tag(1009, f"'{ADDRESS}'", 11), kkt.tag(1009, f"'{ADDRESS}'", 11),
        kkt.refused(kkt.item(department=17, name=spelled), "33"), kkt.item(name=spelled), kkt.close(),
    ).text()  # fmt: skip


def scale_log(text):
    goods = shop.record(name=f"{text.encode('cp1251').ljust(28, bytes(1)).hex()}", group=10000)
    label = shop.record(name=f"'{PHONE}':28", code=0)
    return Timeline("shtrih-print").talk(
        shop.device(), shop.status(), shop.ask("13", error=122, password=f"'{PASSWORD}'"),
        shop.ask("57", goods, 135), shop.ask("57", label, 130),
    ).text()  # fmt: skip


def as_log(text):
    status = bytearray(as_till.status()[1][1][4:-3].replace(bytes.fromhex("12345678"), bytes.fromhex(SERIAL)))
    address = f"02 {SERIAL}"
    parts = [
        as_till.talk("u", "", status, address=address),
        as_faults.inn(digits=WRONG_INN, error=0x35, address=address),
        as_faults.inn(error=0x37, address="02 48151623"),
        as_till.item(name=text, address=address), as_till.pay(100, kind=4, address=address),
        as_till.talk("u", "", status, 0x1E, address),
    ]  # fmt: skip
    return "".join(f"{arrow} {frame.hex(' ')}\n" for part in parts for arrow, frame in part)


def driver_log(text):
    return driver_logs.javapos(
        f"setPOSID({INN}, {NAME})", *driver_logs.STATUS, f"printRecMessage({text} {EMAIL} {CODE})",
        *driver_logs.SHIFT_EXPIRED, f"E jpos.JposException: 78, {NAME} {PHONE} {text}",
        f"E com.shtrih.fiscalprinter.DeviceException: Нет связи {text} {ADDRESS} {SERIAL}",
        f"-> 02 05 {NAME} {WRONG_INN}", *driver_logs.STATUS,
    )  # fmt: skip


LOGS = [pilot_log, prim_log, kkt_log, scale_log, as_log, driver_log]


def printed(*arguments, with_notices=True):
    stream = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with redirect_stdout(stream), redirect_stderr(stream if with_notices else io.StringIO()):
        assert main(list(map(str, arguments))) in (0, 1)
    return stream.buffer.getvalue()


def written(folder, text):
    path = folder / FOLDER / "till.log"
    path.parent.mkdir()
    path.write_text(text, encoding="utf-8")
    return path


def leaks(output):
    forms = {secret: disguises(secret) for secret in SECRETS} | {PASSWORD: {PASSWORD.encode(), b"5A 71 37 77"}}
    return [secret for secret, each in forms.items() if any(form in output for form in each)]


@pytest.mark.parametrize("log", LOGS)
def test_no_report_holds_a_private_value(log, tmp_path):
    path = written(tmp_path, log("Чай"))
    other, archive = tmp_path / "other.log", tmp_path / "logs.zip"
    other.write_text(driver_logs.javapos(*driver_logs.STATUS), encoding="utf-8")
    with zipfile.ZipFile(archive, "w") as packed:
        packed.write(path, f"{FOLDER}/till.log")
        packed.writestr(f"{FOLDER}/notes.txt", f"{NAME} {PHONE}")
    commands = [[*each.split(), path] for each in REPORTS]
    commands += [["diff", path, other], ["diff", "--format", "json", other, path], ["export", path, "-o", "-"]]
    commands += [[*each.split(), archive] for each in ("check --verbose", "check --format json", "decode")]
    assert len(leaks(printed("decode", path) + printed("check", "--verbose", path))) > 1
    assert {" ".join(map(str, each)): found for each in commands if (found := leaks(printed(*each, "--redact")))} == {}


@pytest.mark.parametrize("log", LOGS)
def test_text_from_the_wire_stays_text(log, tmp_path):
    # A control byte breaks a PRIM frame.
    path = written(tmp_path, log(MARKUP if log is prim_log else MARKUP + ESCAPES))
    outputs = {each: printed(*each.split(), path).decode("utf-8-sig") for each in REPORTS}
    assert "<img>" in outputs["decode --lang ru"]
    assert [each for each, text in outputs.items() if "\x1b" in text or "\x07" in text] == []
    assert "<img>" not in outputs["check --format html"]
    for delimiter in ",;":
        rows = csv.reader(io.StringIO(outputs["decode --format csv"]), delimiter=delimiter)
        assert not any(cell.startswith("=") for row in rows for cell in row)


@pytest.mark.parametrize("log", LOGS)
def test_a_redacted_check_has_the_same_findings(log, tmp_path):
    path = written(tmp_path, log("Чай"))
    plain, hidden = (
        [
            (each["id"], each["severity"])
            for each in json.loads(printed("check", "--format=json", path, *flag, with_notices=False))["findings"]
        ]
        for flag in ([], ["--redact"])
    )
    assert plain
    assert hidden == plain


def found_in(exchanges):
    return [finding for exchange in exchanges for finding in exchange.findings]


def hidden_details(exchanges):
    original, changed = found_in(exchanges), found_in(redacted(exchanges, secret=b"fixed"))
    assert [(each.id, each.severity, each.placement) for each in changed] == [
        (each.id, each.severity, each.placement) for each in original
    ]
    return [each.id for each in changed if "--redact" in each.text.en]


def test_stand_ins_keep_nearly_every_fault_in_the_bytes(tmp_path):
    def in_text(text):
        (tmp_path / "till.log").write_text(text)
        return exchanges_in(tmp_path / "till.log")

    stories = {name: exchanges_of(pilot.played(steps)) for name, (steps, *_) in pilot_faults.FAULTS.items()}
    stories |= {
        f"prim {name}": in_text(prim_talk.timeline(steps).text()) for name, (steps, *_) in prim_faults.FAULTS.items()
    }
    for name, (before, faulty, error, *_) in kkt.FAULTS.items():
        stories[f"kkt {name}"] = in_text(Timeline("shtrih-kkt").talk(*before, kkt.refused(faulty, error)).text())
    for name, (_, fault, _) in as_faults.FAULTS.items():
        stories[f"as {name}"] = exchanges_in(as_till.write_log(tmp_path, fault))
    # These mistakes are in a printed line or a password, all of which is private.
    assert [name for name, exchanges in stories.items() if hidden_details(exchanges)] == [
        "picture",
        "needless password",
        "kkt password reversed",
    ]


def test_a_fault_in_blanked_bytes_is_still_named():
    misprinted = 530, *pilot.refused(pilot.begin(cashier=NAME), 1)[1:]
    exchanges = exchanges_of(pilot.played([pilot.status(), misprinted, pilot.refused(pilot.printed("[p9]"), 12)]))
    assert hidden_details(exchanges) == ["bad-value"]


@pytest.mark.parametrize("log", [pilot_log, driver_log])
async def test_text_from_the_wire_stays_text_in_the_viewer(log, tmp_path):
    async with viewing(open_files([written(tmp_path, log(MARKUP + ESCAPES))]), (160, 60)) as user:
        screens = []
        for key in ("home", "down", "end", "up", "up", "2", "3", "4"):
            await user.press(key)
            screens += user.lines
        assert all(line.isprintable() for line in screens)
        assert any(MARKUP in line for line in screens)
