"""A driver's own words about what went wrong. All the logs are synthetic."""

import pytest

from tests.support.analysis import exchanges_in, standing, tillscope
from tests.support.driver_logs import (
    CASH_IN,
    PAID_IN,
    SHIFT_EXPIRED,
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

DRIVER, DEVICE = "driver-error", "device-error"
PASTES = [
    (DRIVER, "code -9", fr_drv_ng("FNOperation()", "FNOperation() fail", "Get_ResultCode() -> `-9`")),
    (DRIVER, "Price=-5", fr_drv_ng("Set_Price(`-5`)", "FNOperation()", "FNOperation() fail", "E Something is odd")),
    (DRIVER, "went away", fr_drv_ng("E read problem: End of file", "command 10 return code: -1 execution took 2ms")),
    (DRIVER, "/dev/ttyS3", fr_drv_ng("io_url looks good: serial://ttyS3?baudrate=4800", "open() false")),
    (DRIVER, "malformed", "[I] io_url looks bad\n"),
    (DRIVER, "already been sold", "[D] command FF61 (Проверка) return code: -103 execution took 90ms\n"),
    (DRIVER, "-999", "[D] command FF61 return code: -999 execution took 90ms\n"),
    (DEVICE, "6Bh", "[D] command 17 return code: 107 execution took 9ms\n"),
    (DRIVER, "holds the COM port", drvfr("TDrvFR Connect", "TComPort Open COM4", *["E TFiscalPrinter (-3) Занят"] * 4)),
    (DRIVER, "code -2", drvfr("TDrvFR Beep", "TDrvFR Beep: -2")),
    (DEVICE, "4Dh", drvfr("TDrvFR FNCloseCheckEx", *["E TFiscalPrinter (77, 4Dh) Вносимая сумма больше"] * 4)),
    (DEVICE, "4Eh", drvfr("TDrvFR OpenCheck", "TDrvFR OpenCheck: 78")),
    (DRIVER, "code 207", opos("ToleFiscalPrinter.PrintRecItem(45)", "ToleFiscalPrinter.PrintRecItem(45)=114",
                              "ToleFiscalPrinter.GetPropertyNumber('PIDX_ResultCodeExtended')=207")),
    (DRIVER, "code 107", opos("ToleFiscalPrinter.ClaimDevice(1000)", "ToleFiscalPrinter.ClaimDevice(1000)=107")),
    (DEVICE, "33h", "JposException. ErrorCode: 114, ErrorCodeExtended: 351, 'Некорректные параметры в команде'\n"),
    (DRIVER, "could not reach", "jpos.JposException: Нет связи\n\tat com.shtrih.jpos.Handler.get(Handler.java:90)\n"),
    (DRIVER, "could not reach", "JposException. ErrorCode: 111, ErrorCodeExtended: 0, 'Нет связи'\n"),
    (DRIVER, "Another program", "gnu.io.PortInUseException: Unknown Application\n"),
    (DRIVER, "did not open", "serial.serialutil.SerialException: could not open port 'COM7': FileNotFoundError\n"),
    (DRIVER, "COM3", "System.UnauthorizedAccessException: Access to the port 'COM3' is denied.\n"),
    (DRIVER, "COM3", "Доступ к порту 'COM3' закрыт.\n"),
    (DRIVER, "COM9", "System.IO.IOException: The port 'COM9' does not exist.\n"),
    (DRIVER, "went away", "java.io.IOException: Input/output error in writeArray /dev/ttyACM0\n"),
    (DRIVER, "cannot be reached", "java.net.NoRouteToHostException: No route to host\n"),
    (DRIVER, "broken off", "Весы 192.0.2.7:1111: удаленный хост принудительно разорвал существующее подключение\n"),
    (DRIVER, "Lost the thread", "jpos.JposException: Lost the thread\n"),
    (DEVICE, "8Eh", "Ошибка: 142-ККТ: Нулевой итог чека\n"),
    (DEVICE, "12", "13:24:44.465\t13:24:44.459 Код ответа FW16: [12] Неверные параметры команды.\n"),
    (DEVICE, "37h", '#0311 [after]  КОМАНДА ККТ 51h: "Код ошибки 37h (55) от ККТ: Нет <0x00370006: нет в ФФД 1.2>"\n'),
    (DEVICE, "93h", "147, Восстановление ОЗУ прошло успешно, 16\n"),
    (DEVICE, "4Eh", "Касса пишет: ошибка 78, смена превысила 24 часа\n"),
    (DEVICE, "4Eh", "Смена превысила 24 часа\n"),
    (DEVICE, "7Ah", "Весы Штрих-Принт: ошибка 122, неверный пароль\n"),
    (DEVICE, "--protocol", "Printer error 17\n"),
    (DEVICE, "6Bh", "Нет чековой ленты\n"),
    (DEVICE, "answered with error 33h", "51, Некорректные параметры в команде\n"),
    (DEVICE, "45h", "При закрытии чека получаем 69, Сумма всех типов оплаты меньше итога чека\n"),
    (DEVICE, "18h", "ПРИМ-08: ошибка 0x18\n"),
    (DRIVER, "Nothing answered", "dial tcp 192.0.2.5:7778: i/o timeout\n"),
    (DRIVER, "NullPointer", "java.lang.NullPointerException\n\tat com.shtrih.jpos.Impl.print(Impl.java:1)\n"),
    (DRIVER, "could not open", fr_drv_ng("Connect()", "open() false", "Connect() fail", "Get_ResultCode() -> `-1`")),
    (DRIVER, "No link", "Ошибка: -1, Нет связи\n"),
]  # fmt: skip


@pytest.mark.parametrize(("finding_id", "words", "text"), PASTES)
def test_a_paste_with_no_bytes_is_diagnosed_once(tmp_path, finding_id, words, text):
    (finding,) = (each for each in standing(read_log(tmp_path, text)))
    assert finding.id == finding_id
    assert words in f"{finding.text.en} {finding.advice and finding.advice.en}"
    assert finding.severity == "info" or "logging" not in finding.advice.en


@pytest.mark.parametrize(
    "text",
    [
        javapos("getData(1)", *SHIFT_EXPIRED[:2], *STATUS[2:], "getData: OK"),
        javapos(*STATUS, "-> 05", 1, "<- timeout 1/3", *STATUS),
        javapos("setDeviceEnabled(true)", *STATUS, "E Cannot read models.xml", *STATUS, "setDeviceEnabled: OK"),
        fr_drv_ng("Connect()", "command C5 return code: 55 execution took 2ms", *STATUS, "Connect() ok"),
        fr_drv_ng("<-", *STATUS[:4], "<-", *STATUS[4:], "<-", "Get_ResultCode() -> `0`", "timeout: 1000"),
        fr_drv_ng(*STATUS, *asked(CASH_IN), "command 50 return code: 0 execution took 9ms", *STATUS),
        drvfr("TDrvFR Connect", "TPrinterProtocol SetCmdTimeout: 1200", *STATUS, "TDrvFR Connect: 0"),
        opos(*STATUS, "E TSharedPrinter.Close.0", "E TSharedPrinter.Close.1"),
        home_made(*STATUS, "Ошибка: 0", "errors=0", "Таймаут: 3000", "Ошибок нет", *PAID_IN),
        home_made(*STATUS, "ERROR jdbc: Connection refused", "HTTP error 107", "Order error 17", *PAID_IN),
        home_made(*STATUS, "Открыт порт сканера COM5", "Чек не найден", "Товар не найден", *PAID_IN),
        home_made(*STATUS, *asked(CASH_IN), "Ответ получен", *STATUS),
    ],
)
def test_a_healthy_log_raises_nothing(tmp_path, text):
    exchanges = read_log(tmp_path, text)
    assert faults(exchanges) == []
    assert len({exchange.conversation for exchange in exchanges}) == 1


@pytest.mark.parametrize("text", ["Build failed: error 17\n", "12, Ivanov, 45\n", "Ошибка\n", "no error\n"])
def test_a_text_about_other_things_is_no_log(tmp_path, text):
    assert read_log(tmp_path, text) == []


@pytest.mark.parametrize(
    "text",
    [
        javapos(*SHIFT_EXPIRED, "E 78, Смена превысила 24 часа, 501E000000E204000000", *STATUS, *STATUS,
                "E JposException. ErrorCode: 114, ErrorCodeExtended: 378, 'Смена превысила 24 часа'"),
        fr_drv_ng("CashIncome()", *SHIFT_EXPIRED, "command 50 return code: 78 execution took 9ms", "CashIncome() fail",
                  "E Shift is too long", "Get_ResultCode() -> `78`"),
        drvfr("TDrvFR CashIncome", *SHIFT_EXPIRED, *["E TFiscalPrinter (78, 4Eh) Смена"] * 4, "TDrvFR CashIncome: 78"),
        opos("ToleFiscalPrinter.EndFiscalReceipt(1)", *SHIFT_EXPIRED, "E (78) Смена", *STATUS,
             "ToleFiscalPrinter.EndFiscalReceipt(1)=114"),
        home_made(*STATUS, *SHIFT_EXPIRED, "Ошибка ККТ 78"),
        home_made("Ошибка: 78-ККТ: Смена", "Низкоуровневые команды:", *STATUS, *SHIFT_EXPIRED),
    ],
)  # fmt: skip
def test_a_refusal_that_the_bytes_show_is_told_once(tmp_path, text):
    ids = [finding.id for finding in faults(read_log(tmp_path, text))]
    assert ids.count(DEVICE) == 1
    assert DRIVER not in ids


@pytest.mark.parametrize(
    ("write", "last_words"),
    [
        (javapos, ["E com.shtrih.fiscalprinter.DeviceException: Нет связи", "E jpos.JposException: Нет связи"]),
        (javapos, ["E java.net.SocketTimeoutException: Read timed out"]),
        (fr_drv_ng, ["<-"]),
        (fr_drv_ng, ["<-", "command 50 return code: -1 execution took 5003ms", "E Inout error"]),
        (drvfr, ["E TFiscalPrinter (-1) Нет связи"] * 4),
        (opos, ["E Нет связи"]),
        (home_made, ["Истекло время ожидания"]),
        (home_made, ["Timeout"]),
    ],
)
def test_a_logged_timeout_ends_the_exchange_even_as_the_last_line(tmp_path, write, last_words):
    (finding,) = faults(read_log(tmp_path, write(*STATUS, *STATUS, *asked(CASH_IN), 5, *last_words)))
    assert (finding.id, finding.severity) == ("no-reply", "error")
    assert "50h" in finding.text.en


def test_a_port_that_went_away_is_the_cause_of_the_silence(tmp_path):
    words = ["E read problem: End of file", "command 50 return code: -1 execution took 3ms"]
    (finding,) = faults(read_log(tmp_path, fr_drv_ng(*STATUS, *asked(CASH_IN), *words)))
    assert "went away" in finding.text.en
    assert "USB" in finding.advice.en


def test_a_call_that_the_driver_refused_is_not_excused_by_an_earlier_refusal(tmp_path):
    text = drvfr("TDrvFR CashIncome", *SHIFT_EXPIRED, "TDrvFR Sale", "E TFiscalPrinter (-9) Price")
    (finding,) = (each for each in faults(read_log(tmp_path, text)) if each.id == DRIVER)
    assert finding.facts["call"] == "Sale"


def test_an_error_in_a_home_made_log_counts_where_the_bytes_lack_it(tmp_path):
    (finding,) = faults(read_log(tmp_path, home_made(*STATUS, *STATUS, 9, "Ошибка ККТ 107: нет чековой ленты")))
    assert (finding.id, finding.facts["code"]) == (DEVICE, 0x6B)


def test_cashcore_adds_its_detail_to_the_refusal(tmp_path):
    text = (
        "#0310 [before] КОМАНДА ККТ 50h запрос длиной 10: 50 1E 00 00 00 50 C3 00 00 00\n"
        "#0310 КОМАНДА 50H: ОШИБОК НЕТ\n"
        "#0311 [before] КОМАНДА ККТ 41h запрос длиной 5: 41 1E 00 00 00\n"
        '#0311 [after]  КОМАНДА ККТ 41h: "Код ошибки 73h (115) от ККТ: Режим <0x00730002: смена закрыта>"\n'
    )
    first, second = read_log(tmp_path, text)
    assert first.host_heard
    assert [("смена закрыта" in each.text.en) for each in faults([first, second]) if each.id == DEVICE] == [True]


def test_a_failure_far_above_the_traffic_is_kept(tmp_path):
    text = drvfr("E TFiscalPrinter (-3) Занят", *["TPrinterProtocol ReadAckChar try"] * 5000, 5, *STATUS)
    assert [finding.facts["code"] for finding in faults(read_log(tmp_path, text))] == [-3]


@pytest.mark.parametrize("name", ["javapos.log", "opos-tcp.log", "drvfr.log", "drvfr-stuffed.log", "pilot-fw16.log"])
def test_the_real_logs_have_no_failure_of_the_driver(cases, name):
    found = standing(exchanges_in(cases / "driver-logs" / name))
    assert [each for each in found if each.id == DRIVER or "logged" in each.facts] == []


def test_the_link_to_the_ofd_is_not_taken_for_the_devices(tmp_path):
    words = ["connect to 192.0.2.50:7790", "E java.net.ConnectException: Connection refused"]
    ofd = javapos(*words).replace("FiscalPrinterService", "FSService")
    exchanges = read_log(tmp_path, javapos(*STATUS) + ofd + javapos(1, *STATUS))
    assert [(each.id, each.facts["cause"]) for each in faults(exchanges)] == [(DRIVER, None)]
    assert len({exchange.conversation for exchange in exchanges}) == 1


@pytest.mark.parametrize("row", ["x|1A|2B|3C|4D|5E|6F|70|81|92", "10:00:00 TX: 1A2B3C4D5E6F708192"])
def test_a_file_that_looks_like_traffic_and_has_none_exits_with_2(tmp_path, row):
    (tmp_path / "till.log").write_text(f"{row}\n" * 3)
    assert tillscope("check", tmp_path / "till.log").returncode == 2
