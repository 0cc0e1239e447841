"""The states of a register: modes with their statuses, and submodes."""

from dissectors.declaration import State
from dissectors.declaration.numbers import Names

# Document 1.16 leaves out the EKLZ report and so numbers the three slip modes 12 to 14. Its own introduction gives a
# status to modes 8, 13 and 14, and the vendor's Windows and javapos drivers have the slip modes at 13 to 15.
MODES: Names = {
    0: ("Working mode", "Рабочий режим"),
    1: ("Sending a dump", "Выдача данных"),
    2: ("Shift open", "Смена открыта"),
    3: ("Shift open for over 24 hours", "Смена открыта более 24 часов"),
    4: ("Shift closed", "Смена закрыта"),
    5: ("Locked by a wrong tax inspector's password", "Блокировка из-за неверного пароля налогового инспектора"),
    6: ("Waiting for the date to be confirmed", "Ожидание подтверждения даты"),
    7: ("Decimal point may be moved", "Разрешена смена положения десятичной точки"),
    8: ("Open document", "Открыт документ"),
    9: ("Technological reset allowed", "Разрешено технологическое обнуление"),
    10: ("Test run", "Тестовый прогон"),
    11: ("Printing a full fiscal report", "Печать полного фискального отчёта"),
    12: ("Printing an EKLZ report", "Печать отчёта ЭКЛЗ"),
    13: ("Open fiscal slip", "Открыт фискальный подкладной документ"),
    14: ("Printing a slip", "Печать подкладного документа"),
    15: ("Fiscal slip is ready", "Фискальный подкладной документ сформирован"),
}

MODE_STATES = {
    3: State.SHIFT_EXPIRED,
    5: State.INSPECTOR_LOCKOUT,
    11: State.LONG_REPORT,
    12: State.LONG_REPORT,
}

RECEIPT_TYPES: Names = {
    0: ("sale", "продажа"),
    1: ("purchase", "покупка"),
    2: ("sale return", "возврат продажи"),
    3: ("purchase return", "возврат покупки"),
}

MODE_STATUSES: dict[int, Names] = {
    8: {**RECEIPT_TYPES, 4: ("non-fiscal", "нефискальный")},
    13: RECEIPT_TYPES,
    14: {
        0: ("waiting for paper", "ожидание загрузки"),
        1: ("loading and positioning", "загрузка и позиционирование"),
        2: ("positioning", "позиционирование"),
        3: ("printing", "печать"),
        4: ("printed", "печать закончена"),
        5: ("ejecting", "выброс документа"),
        6: ("waiting to be taken out", "ожидание извлечения"),
    },
}

SUBMODES: Names = {
    0: ("paper present", "бумага есть"),
    1: ("out of paper", "нет бумаги"),
    2: ("paper ran out while printing", "бумага кончилась во время печати"),
    3: ("waiting for B0h to continue printing", "ожидание команды продолжения печати B0h"),
    4: ("printing a long report", "печать длинного отчёта"),
    5: ("printing", "идёт печать"),
}
SUBMODE_STATES = {
    1: State.NO_PAPER,
    2: State.NO_PAPER,
    3: State.AWAITING_CONTINUE,
    4: State.PRINTING_REPORT,
    5: State.PRINTING,
}
