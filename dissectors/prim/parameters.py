"""The two words of settings in 4Ch and 4Dh: bits 0-15 and 16-31 of table 6.1 in the vendor's OPOS manual.

That split is deduced: a driver's masks for the second word land on the table's bits 16, 23, 24 and 26.
"""

from dissectors.declaration import Bit, Bits, Field, KnownBits
from dissectors.prim.fields import W

# fmt: off
FIRST_WORD = (
    Bit(0, "no_footer", "No footer", "Без окончания документа"),
    Bit(1, "no_blank_lines", "No blank line between items", "Без пустой строки между продажами"),
    Bit(2, "no_zero_counters", "No zero counters in reports", "Без нулевых счётчиков в отчётах"),
    Bit(3, "free_form_flipped", "Free-form documents upside down", "Произвольный документ перевёрнут"),
    Bit(4, "header_first", "Header before the document", "Заголовок перед документом"),
    Bit(5, "no_resources", "Resources are not printed", "Ресурсы не печатаются"),
    Bit(6, "no_single_quantity", "A quantity of 1 is not printed", "Количество 1 не печатается"),
    Bit(7, "no_session_needed", "No session start needed", "Начало сеанса не нужно"),
    Bit(8, "document_opens_shift", "The first document opens the shift", "Смену открывает первый документ"),
    Bit(9, "session_opens_shift", "Session start opens the shift", "Смену открывает начало сеанса"),
    Bit(10, "free_form_on_journal", "Free-form documents go on the journal", "Произвольный документ идёт на КЛ"),
    Bit(12, "paper_journal", "Paper journal", "Бумажная контрольная лента"),
    Bit(14, "free_form_journal_buffer", "Journal of free-form documents is buffered",
        "КЛ произвольных документов копится в буфере"),
)

SECOND_WORD = (
    Bit(0, "auto_cash_out", "Cash out when the shift closes", "Инкассация при закрытии смены"),
    Bit(1, "graphic_header", "Graphic header", "Графический заголовок"),
    Bit(2, "discount_on_list_price", "Discounts apply to the list price", "Скидки от прейскурантной цены"),
    Bit(3, "auto_print_buffer", "The buffer prints by itself", "Буфер печатается автоматически"),
    Bit(4, "no_currency_name", "The currency is not printed", "Без надписи «РУБ»"),
    Bit(5, "no_cut", "The paper is not cut", "Лента не отрезается"),
    Bit(6, "discount_line", "An extra line for a discount", "Дополнительная строка для скидки"),
    Bit(7, "free_form_header", "Header on free-form receipts", "Заголовок в произвольном чеке"),
    Bit(8, "department_report", "Departments in reports", "Отделы в отчётах"),
    Bit(9, "auto_slip", "A slip is asked for automatically", "Автоматический запрос слипа"),
    # The manual gives this bit the same meaning as bit 24.
    Bit(10, "department_report_2", "Departments in reports (second flag)", "Отделы в отчётах (второй флаг)"),
    Bit(11, "shift_opening_receipt", "A receipt when the shift opens", "Чек открытия смены"),
    Bit(12, "journal_line_breaks", "A line for each value on the journal", "На КЛ каждый параметр с новой строки"),
    Bit(13, "operation_counts", "Operation counts in reports", "Число операций в отчётах"),
    Bit(14, "wait_for_start_byte", "Wait for the start byte", "Ждать стартовый символ"),
    Bit(15, "buffer_receipt", "The receipt is accumulated", "Чек накапливается"),
)
# fmt: on

# The manual's own example sets the reserved bit 13.
PARAMETERS_1 = Field(
    "parameters_1", Bits(W, *FIRST_WORD), "Parameters, word 1", "Параметры, слово 1", limit=KnownBits(seen=1 << 13)
)
PARAMETERS_2 = Field("parameters_2", Bits(W, *SECOND_WORD), "Parameters, word 2", "Параметры, слово 2")
