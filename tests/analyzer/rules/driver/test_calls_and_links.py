"""The calls, ports and threads of a driver's log, and what an export keeps of them. All the logs are synthetic."""

import io
from itertools import chain

import pytest

from analyzer.explanations.subjects import subjects
from analyzer.filtering import compile_filter
from analyzer.redaction import redacted
from analyzer.reports.csv_rows import CsvWriter
from analyzer.reports.exchange_text import circumstances
from analyzer.reports.pcap_export import export
from analyzer.rules.driver.meaning import meaning_of, redacted_note
from analyzer.wording.calls import call_of
from captures.text.detection.recognition import reader, recognise
from captures.text.document import Document
from dissectors.registry import all_protocols
from tests.support.analysis import exchanges_in, standing
from tests.support.driver_logs import (
    CASH_IN,
    PAID_IN,
    STATUS,
    asked,
    drvfr,
    faults,
    fr_drv_ng,
    home_made,
    javapos,
    opos,
    read_log,
)

DEAD = [*chain.from_iterable(("-> 05", 1, f"<- timeout {attempt}/3") for attempt in (1, 2, 3))]
NO_LINK = "E com.shtrih.fiscalprinter.DeviceException: Нет связи"


def names(exchanges):
    return [exchange.conversation.name for exchange in exchanges if exchange.request]


@pytest.mark.parametrize(
    ("text", "calls"),
    [
        (javapos("printRecCash(1250)", *PAID_IN, "printRecCash: OK", *STATUS), ["printRecCash(1250)", ""]),
        (fr_drv_ng("Set_Summ1(`1250`)", "Set_Summ1() ok", "CashIncome()", *PAID_IN, "CashIncome() ok", *STATUS),
         ["CashIncome(Summ1=1250)", ""]),
        (fr_drv_ng("Connect()", "Beep()", *STATUS, "Beep() ok", *STATUS, "Connect() ok"), ["Beep", "Connect"]),
        (drvfr("TDrvFR CashIncome", *PAID_IN, "TDrvFR Get_ResultCode", "TDrvFR GetShortECRStatus", *STATUS),
         ["CashIncome", "GetShortECRStatus"]),
        (drvfr("TDrvFR CashIncome", *PAID_IN, *(f"2 {line}" for line in STATUS)), ["CashIncome", ""]),
        (opos("ToleFiscalPrinter.PrintRecCash(12,5)", *PAID_IN, "ToleFiscalPrinter.PrintRecCash(12,5)=0", *STATUS),
         ["PrintRecCash(12,5)", ""]),
    ],
)  # fmt: skip
def test_an_exchange_has_the_call_that_caused_it(tmp_path, text, calls):
    assert [call_of(exchange) for exchange in read_log(tmp_path, text)] == calls


def test_the_call_is_in_text_csv_and_filters(tmp_path):
    cash, status = read_log(tmp_path, javapos("printRecCash(1250)", *PAID_IN, "printRecCash: OK", *STATUS))
    assert "printRecCash(1250)" in circumstances(cash, "ru")
    stream = io.BytesIO()
    CsvWriter(stream, "en").write(cash)
    assert stream.getvalue().rstrip().endswith(b";printRecCash(1250)")
    for expression in ("call", "call = printreccash", "call ~ 1250", "RecCash"):
        assert [compile_filter(expression)(each) for each in (cash, status)] == [True, False]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (javapos('portName: "COM7"', *STATUS, 'portName: "192.0.2.9:7778"', *STATUS), ["COM7", "192.0.2.9:7778"]),
        (javapos(*STATUS, "connectDevice(COM3, 115200, 0)", *STATUS), ["COM3", "COM3"]),
        (drvfr("TComPort Open COM1", *STATUS, "TComPort Open COM2", *STATUS, "TComPort Open COM1", *STATUS),
         ["COM1", "COM2", "COM1"]),
        (fr_drv_ng("io_url looks good: tcp://192.0.2.9:7778?timeout=1", *STATUS, io="TcpSocketIO_0x55d0c1a2c400"),
         ["192.0.2.9:7778"]),
        (home_made("Открываем порт COM2", *STATUS, 60, "Подключение к ККТ 192.0.2.9:7778", *STATUS),
         ["COM2", "192.0.2.9:7778"]),
        (drvfr(*STATUS, *(f"2 {line}" for line in STATUS), *STATUS), ["till.log"] * 3),
        (drvfr(*STATUS[:4], *(f"2 {line}" for line in STATUS), *STATUS[4:]), ["till.log", "till.log [00000002]"]),
        (drvfr("TComPort Open COM1", "2 TComPort Open COM2", *STATUS[:4], *(f"2 {line}" for line in STATUS),
               *STATUS[4:], *STATUS), ["COM1", "COM2", "COM1"]),
    ],
)  # fmt: skip
def test_links_are_named_by_the_port_in_use(tmp_path, text, expected):
    exchanges = read_log(tmp_path, text)
    assert names(exchanges) == expected
    assert len({exchange.conversation for exchange in exchanges}) == len(set(expected))
    assert faults(exchanges) == []


def test_it_failed_on_one_port_and_then_worked_on_another(tmp_path):
    first = ['portName: "COM1"', *DEAD, NO_LINK, "E jpos.JposException: Нет связи"]
    exchanges = read_log(tmp_path, javapos(*first, 60, 'portName: "COM3"', *STATUS, *STATUS))
    assert [finding.id for finding in faults(exchanges)] == ["no-link"]
    (change,) = (finding for finding in standing(exchanges) if finding.id == "port-changed")
    assert change.text.en == "The driver failed on COM1, and then it worked on COM3."


def test_a_search_is_no_error_only_if_it_succeeds(tmp_path):
    tries = [
        *("connectDevice(COM1, 4800, 0)", *DEAD, NO_LINK),
        *("connectDevice(COM2, 4800, 0)", "E gnu.io.PortInUseException"),
        *("connectDevice(COM3, 4800, 0)", *["-> 05", "<- F8"] * 3, NO_LINK),
    ]
    exchanges = read_log(tmp_path, javapos(*tries, "connectDevice(COM3, 115200, 0)", *STATUS))
    assert faults(exchanges) == []
    (change,) = (finding for finding in standing(exchanges) if finding.id == "port-changed")
    assert change.facts == {"failed": ["COM1 (4800)", "COM2 (4800)", "COM3 (4800)"], "working": "COM3"}
    assert change.text.en.endswith("found it on COM3 (115200).")
    assert faults(read_log(tmp_path, javapos(*tries)))


@pytest.mark.parametrize("label", ["[T{}]", "tid={}", "[worker-{}] DEBUG"])
def test_threads_of_any_program_are_told_apart_where_they_overlap(tmp_path, label):
    overlapping = "".join(f"{label.format(thread)} {line}\n" for line in STATUS * 3 for thread in (1, 2))
    reader_and_writer = "".join(f"{label.format(1 + (line[0] == '<'))} {line}\n" for line in STATUS * 3)
    for text, devices in (overlapping, 2), (reader_and_writer, 1):
        exchanges = read_log(tmp_path, text)
        assert (len(set(names(exchanges))), len(exchanges), faults(exchanges)) == (devices, 3 * devices, [])


def test_a_restart_of_the_program_ends_the_open_exchange(tmp_path):
    exchanges = read_log(tmp_path, javapos(*STATUS, *asked(CASH_IN), 30, "open(ShtrihFptr)", *STATUS))
    assert exchanges[1].ending[0] == "restart"


SECRETS = javapos(
    *('portName: "COM1"', "printRecMessage(Ivanov)", *STATUS, "printRecMessage: OK"),
    *("printRecItem(Petrov)", "E jpos.JposException: Sidorov is not a number", 5),
    *("printRecCash(1250)", *asked(CASH_IN), 5, "E java.net.SocketException: Connection reset by Kuznetsov"),
    *("E jpos.JposException: Нет связи", 5, "printZReport()", "E jpos.JposException: 107, Нет ленты у Smirnov"),
)


def exported(tmp_path, exchanges):
    with (tmp_path / "out.pcapng").open("wb") as stream:
        export(exchanges, stream, "en", as_captured=False)
    return exchanges_in(tmp_path / "out.pcapng")


def test_an_export_keeps_the_account(tmp_path):
    original = read_log(tmp_path, SECRETS)
    again = exported(tmp_path, original)
    assert [each.id for each in faults(original)] == ["driver-error", "no-reply", "device-error"]
    assert [(each.id, each.text) for each in faults(again)] == [(each.id, each.text) for each in faults(original)]
    assert list(map(call_of, again)) == list(map(call_of, original))


def test_redaction_keeps_the_diagnosis_and_none_of_the_words(tmp_path):
    original = read_log(tmp_path, SECRETS)
    again = exported(tmp_path, redacted(original))
    assert [(each.id, each.advice) for each in faults(again)] == [(each.id, each.advice) for each in faults(original)]
    assert call_of(again[0]) == "printRecMessage(…)"
    written = (tmp_path / "out.pcapng").read_bytes()
    assert not [name for name in (b"Ivanov", b"Petrov", b"Sidorov", b"Kuznetsov", b"Smirnov") if name in written]


@pytest.mark.parametrize("protocol", [None, *all_protocols()])
def test_every_result_of_a_driver_survives_redaction(protocol):
    for subject in (each for each in subjects(protocol, "result") if each.code != 0):
        note = subject.spelled if subject.code is None else subject.alias or f"error {subject.code}"
        meant = meaning_of(note, protocol, "").subject
        assert meant is not None, note
        assert meaning_of(redacted_note(note, protocol, ""), None, "").subject.name == meant.name, note


def test_a_growing_log_gives_a_failure_before_any_traffic():
    def lines():
        yield drvfr("E TFiscalPrinter (-3) Занят")
        pytest.fail("the reader waited for more")

    document = Document("till.log", [])
    assert next(reader(recognise(document, lines(), None)).read(document)).mark == "failure"
