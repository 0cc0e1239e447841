"""How the rows of an upload read in a table."""

from analyzer.receipts.collector import RowFormat
from analyzer.receipts.model import PluRow
from dissectors.language import Phrase, printable


def _cells(row: PluRow, *keys: str) -> list[str]:
    return ["" if (value := row.fields.get(key)) is None else printable(str(value)) for key in keys]


def _plu(row: PluRow) -> str:
    plu, code, price, *names = _cells(row, "plu", "goods_code", "price", "name_1", "name_2")
    return f"{plu:>5} {code:>7} {price:>10}  {' '.join(names)}".rstrip()


def _message(row: PluRow) -> str:
    message, line, text = _cells(row, "message", "line", "text")
    return f"{message:>5} {line:>2}  {text}".rstrip()


ROWS = RowFormat(Phrase("  PLU    Code      Price  Name", "  ПЛУ     Код       Цена  Наименование"), _plu)
MESSAGES = RowFormat(Phrase("Message, line and text", "Сообщение, строка и текст"), _message)
