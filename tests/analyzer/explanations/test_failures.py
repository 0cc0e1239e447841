import pytest

from analyzer.explanations.failures import failures_in
from dissectors.registry import protocol_by_id

REGISTER = protocol_by_id("shtrih-kkt")


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("[02.03.2026 10:00:06.200] [00001000] [ERROR] TFiscalPrinter (77, 4Dh) text", 0x4D),
        ('#0311 [after]  КОМАНДА ККТ 51h: "Код ошибки 37h (55) от ККТ: text <0x00370006: text>"', 0x37),
        ("JposException. ErrorCode: 114, ErrorCodeExtended: 407, 'text'", 0x6B),
        ("2026-03-02 10:00:00 [main] ERROR Till - Не хватает наличности в кассе", 0x46),
        ("[D] command FF46 return code: 250 execution took 3ms", 250),
    ],
)
def test_the_devices_error(line, code):
    subject = failures_in(line, REGISTER)[0].subject
    assert (subject.topic, subject.code) == ("error", code)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("[D] command FF61 return code: -1 execution took 5003ms", "no-link"),
        ("[ERROR] TFiscalPrinter (-2) text", "port"),
        ("[E] read problem: End of file", "port"),
        ("[I] io_url looks bad", "setup"),
        ("[E] Device is not supported by the driver", "unsupported"),
        ("failed to connect to /192.0.2.20 (port 7778) after 5000ms: ECONNREFUSED", "no-link"),
        ("ToleFiscalPrinter.PrintRecItem('a', 10)=106", "bad-argument"),
    ],
)
def test_the_drivers_own_failure(line, cause):
    term = failures_in(line, REGISTER)[0].subject.declaration
    assert term.cause == cause
    assert term.advice


@pytest.mark.parametrize(
    "line",
    [
        "[D] command 10 return code: 0 execution took 24ms",
        "#0046 КОМАНДА FF46H: ОШИБОК НЕТ",
        "[ERROR] TSharedPrinter.Close.0",
        "ToleFiscalPrinter.PrintRecItem('a', -1)=0",
        "[T] Set_Summ1(-1)",
        "TDrvFR Set_Timeout: 100",
        "printRecMessage: OK",
        "2026-03-02 10:00:00 [pool-1] INFO opened 3 files",
        "barcode: 46",
    ],
)
def test_a_healthy_line_names_nothing(line):
    assert failures_in(line) == []


def test_words_that_several_families_have_name_each_ones_error():
    found = {(match.subject.protocol.id, match.subject.code) for match in failures_in("Неверный пароль")}
    assert found >= {("shtrih-kkt", 0x4F), ("shtrih-print", 122), ("pilot", 0x0F)}
