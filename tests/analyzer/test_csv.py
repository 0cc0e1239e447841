import csv
import io

import pytest

from analyzer.reports.csv_rows import LONGEST_CELL, CsvWriter, cell
from scripts.synthetic import Script
from tests.support.analysis import exchanges_of, tillscope


def test_rows():
    tags = [{"tag": 1021, "value": 'Иванова; "А"\n'}]
    script = Script("shtrih-kkt").exchange(0x50, {"password": 30, "amount": "12.50"}, error=0x4E, takes=25.5)
    stream = io.BytesIO()
    writer = CsvWriter(stream, "ru")
    for exchange in exchanges_of(script.exchange(0xFF0C, {"tags": tags})):
        writer.write(exchange)
    data = stream.getvalue()
    assert data.startswith("\ufeff№;Время;".encode()) and data.count(b"\xef\xbb\xbf") == 1
    assert data.count(b"\r\n") == data.count(b"\n") == 3
    cash, tagged = csv.DictReader(io.StringIO(data.decode("utf-8-sig")), delimiter=";")
    assert [cash[key] for key in ("Код", "Значения", "Код ошибки", "Ответ, мс")] == ["50h", "12,50", "4Eh", "27,500"]
    assert cash["Байты ответа"] == "0x0202504E1C"
    assert '1021 Кассир: Иванова; "А"\\x0a' in tagged["Поля запроса"]


@pytest.mark.parametrize(
    "text",
    [
        "=1+1",
        "+7",
        "-A1",
        "@SUM(A1)",
        " " * 50 + "=A1",
        "1-2",
        "1E5",
        "007",
        "770708389312",
        "5 мая",
        "10:30",
        "ИСТИНА",
    ],
)
def test_excel_converts_nothing(text):
    assert cell(text) == "'" + text


@pytest.mark.parametrize("text", ["80h", "0x0201", "2 × 45.00 Чай", "402", "e", ""])
def test_plain_text_is_left_alone(text):
    assert cell(text) == text


def test_control_characters_and_length():
    assert cell("\t=A1") == "\\x09=A1"
    assert len(cell("=" * 40000)) == LONGEST_CELL


def test_command_line():
    result = tillscope("decode", "-", "--format", "csv", "--lang", "en", stdin="-> 02 05 10 1E 00 00 00 0B\n")
    heading, row = result.stdout.splitlines()
    assert heading.startswith("\ufeffNo.;Time;") and ";10h;Short status;" in row
